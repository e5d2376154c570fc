//! Reads attributes, and decides `#[cfg]`.

use rustc_hash::FxHashSet;

use super::ast::Associativity;
use super::{error, lexical};
use crate::error::Result;
use crate::notation::cursor::Cursor;
use crate::source::Span;

/// `name`, `name = "value"` or `name(arguments)`.
pub(super) struct Attribute<'a> {
    name: &'a str,
    span: Span,
    value: Option<String>,
    arguments: Vec<Attribute<'a>>,
}

/// The attributes that come next.
pub(super) fn read<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<Attribute<'a>>> {
    let mut attributes = Vec::new();
    while lexical::eat(cursor, "#")? {
        lexical::expect(cursor, "[")?;
        attributes.push(inside(cursor)?);
        lexical::expect(cursor, "]")?;
    }
    Ok(attributes)
}

fn inside<'a>(cursor: &mut Cursor<'a>) -> Result<Attribute<'a>> {
    let name = lexical::expect_word(cursor, "the name of an attribute")?;
    let start = cursor.at - name.len();
    let mut value = None;
    let mut arguments = Vec::new();
    if lexical::eat(cursor, "=")? {
        value = Some(lexical::string(cursor)?);
    } else if lexical::eat(cursor, "(")? {
        cursor.enter()?;
        lexical::comma_list(cursor, ")", &mut |cursor| {
            arguments.push(inside(cursor)?);
            Ok(())
        })?;
        cursor.leave();
    }
    Ok(Attribute {
        name,
        span: cursor.span_from(start),
        value,
        arguments,
    })
}

/// Refuses an attribute that is not `known`, since it might change the language.
pub(super) fn allow_only(attributes: &[Attribute], known: &[&str]) -> Result<()> {
    match attributes.iter().find(|attribute| !known.contains(&attribute.name)) {
        Some(unknown) => {
            let message = format!("expected the attribute `{}` here", known.join("` or `"));
            Err(error(&unknown.span, message))
        }
        None => Ok(()),
    }
}

fn find<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute<'a>> {
    attributes.iter().find(|attribute| attribute.name == name)
}

impl Attribute<'_> {
    /// The value of its first argument, if that is called `key`.
    fn argument(&self, key: &str) -> Option<&str> {
        self.arguments
            .first()
            .filter(|first| first.name == key)?
            .value
            .as_deref()
    }
}

pub(super) fn level(attributes: &[Attribute]) -> Result<Option<u32>> {
    let Some(attribute) = find(attributes, "precedence") else {
        return Ok(None);
    };
    match attribute.argument("level").and_then(|level| level.parse().ok()) {
        Some(level) => Ok(Some(level)),
        None => Err(
            error(&attribute.span, "a precedence needs a level that is a whole number")
                .help(r#"write it as in `#[precedence(level="1")]`"#),
        ),
    }
}

pub(super) fn associativity(attributes: &[Attribute]) -> Result<Option<(Associativity, Span)>> {
    let Some(attribute) = find(attributes, "assoc") else {
        return Ok(None);
    };
    let side = match attribute.argument("side") {
        Some("left") => Associativity::Left,
        Some("right") => Associativity::Right,
        Some("none") => Associativity::None,
        Some("all") => Associativity::All,
        _ => {
            let message = "an associativity needs the side `left`, `right`, `none` or `all`";
            return Err(error(&attribute.span, message).help(r#"write it as in `#[assoc(side="left")]`"#));
        }
    };
    Ok(Some((side, attribute.span.clone())))
}

/// The first place at which the grammar asks for a feature.
pub(super) struct FeatureTest {
    pub(super) name: String,
    pub(super) span: Span,
}

/// The features that are on, and those that the grammar has asked for so far.
pub(super) struct Features<'a> {
    enabled: &'a [&'a str],
    tested: Vec<FeatureTest>,
    seen: FxHashSet<String>,
}

impl<'a> Features<'a> {
    pub(super) fn new(enabled: &'a [&'a str]) -> Features<'a> {
        Features {
            enabled,
            tested: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    pub(super) fn tested(&self) -> &[FeatureTest] {
        &self.tested
    }

    /// Whether every `cfg` among the attributes holds.
    pub(super) fn allow(&mut self, attributes: &[Attribute]) -> Result<bool> {
        let mut all_hold = true;
        for attribute in attributes.iter().filter(|attribute| attribute.name == "cfg") {
            let [predicate] = &attribute.arguments[..] else {
                return Err(error(&attribute.span, "`cfg` takes one condition"));
            };
            all_hold &= self.holds(predicate)?;
        }
        Ok(all_hold)
    }

    /// Every argument is looked at, so that the features which are tested do not depend on those which are on.
    fn holds(&mut self, predicate: &Attribute) -> Result<bool> {
        let mut values = Vec::new();
        for argument in &predicate.arguments {
            values.push(self.holds(argument)?);
        }
        match (predicate.name, &predicate.value, &values[..]) {
            ("feature", Some(name), _) => {
                if self.seen.insert(name.clone()) {
                    self.tested.push(FeatureTest {
                        name: name.clone(),
                        span: predicate.span.clone(),
                    });
                }
                Ok(self.enabled.contains(&name.as_str()))
            }
            ("not", None, [value]) => Ok(!value),
            ("all", None, _) => Ok(!values.contains(&false)),
            ("any", None, _) => Ok(values.contains(&true)),
            _ => Err(error(&predicate.span, "LALRPOP has no such condition")
                .help(r#"write `feature = "name"`, or `not`, `all` or `any` of such conditions"#)),
        }
    }
}
