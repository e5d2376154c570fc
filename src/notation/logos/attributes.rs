//! Reads what the attributes of an enum declare. An option that is not known is an error, since it may change tokens.

use proc_macro2::Delimiter;
use syn::Lit;

use super::search::Enum;
use super::tokens::{self, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::source::Span;

/// The options of `#[logos(...)]` that have no effect on which tokens a text has.
const IDLE_OPTIONS: [&str; 5] = ["error", "export_dir", "extras", "lifetime", "type"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Token,
    Regex,
    Skip,
}

pub(super) enum Value {
    Text(String),
    Bytes(Vec<u8>),
}

pub(super) struct Literal {
    pub(super) value: Value,
    pub(super) span: Span,
}

/// One `token`, `regex` or `skip`.
pub(super) struct Definition {
    /// The variant, or `skip 1` for the first `skip`.
    pub(super) name: String,
    pub(super) form: Form,
    pub(super) literal: Literal,
    pub(super) priority: Option<u64>,
    pub(super) callback: Option<Vec<Token>>,
    /// Where it says `ignore(case)`.
    pub(super) ignore_case: Option<Span>,
    /// The `cfg` that it depends on.
    pub(super) condition: Option<Span>,
    /// Whether its variant carries a value.
    pub(super) has_field: bool,
}

#[derive(Default)]
pub(super) struct Declaration {
    /// The skips, and then the rules of the variants.
    pub(super) definitions: Vec<Definition>,
    /// Each with its name.
    pub(super) subpatterns: Vec<(Token, Literal)>,
    /// Where it says that its input is bytes.
    pub(super) over_bytes: Option<Span>,
    /// The path of logos, if it gives one.
    pub(super) crate_path: Option<String>,
    /// Where it has the `#[error]` of logos 0.12.
    pub(super) error_variant: Option<Span>,
    /// The condition under which `Logos` is derived, which holds wherever there is a lexer to test.
    given: Option<String>,
}

/// An attribute whose path is one word.
struct Attribute {
    name: Token,
    /// What is in its parentheses, if it has any.
    arguments: Option<Vec<Token>>,
    /// The conditions of the `cfg_attr`s around it.
    conditions: Vec<Span>,
}

fn malformed(message: impl Into<String>, span: &Span) -> Error {
    Error::new(ErrorKind::Syntax, message).at(span, "")
}

/// The attributes in some pairs of brackets, in order, with each `cfg_attr` opened.
fn open(brackets: &[Token]) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    let mut pending: Vec<(Vec<Token>, Vec<Span>)> = Vec::new();
    pending.extend(brackets.iter().rev().map(|pair| (pair.contents(), Vec::new())));
    while let Some((content, mut conditions)) = pending.pop() {
        let (name, arguments) = match &content[..] {
            [name] => (name.clone(), None),
            [name, group] if group.delimiter().is_some() => (name.clone(), Some(group.contents())),
            [name, equals, ..] if equals.is_sign('=') => (name.clone(), None),
            _ => continue,
        };
        if let (true, Some(arguments)) = (name.is_word("cfg_attr"), &arguments) {
            let mut items = tokens::arguments(arguments);
            conditions.extend(items.next().map(tokens::span_of));
            // One condition may be that of the derive, so two are enough to tell that there is another.
            conditions.dedup_by(|later, earlier| later.text() == earlier.text());
            conditions.truncate(2);
            let inner: Vec<&[Token]> = items.collect();
            pending.extend(inner.iter().rev().map(|item| (item.to_vec(), conditions.clone())));
        } else {
            attributes.push(Attribute {
                name,
                arguments,
                conditions,
            });
        }
    }
    attributes
}

fn without_spaces(span: &Span) -> String {
    span.text().split_whitespace().collect()
}

impl Attribute {
    fn arguments(&self) -> Result<&[Token]> {
        let name = &self.name.span;
        let missing = || malformed(format!("expected `#[{}(...)]`", name.text()), name);
        self.arguments.as_deref().ok_or_else(missing)
    }

    fn derives_logos(&self) -> bool {
        self.name.is_word("derive") && self.arguments.iter().flatten().any(|token| token.is_word("Logos"))
    }
}

impl Declaration {
    pub(super) fn read(item: &Enum) -> Result<Declaration> {
        let attributes = open(&item.attributes);
        let derive = attributes.iter().find(|attribute| attribute.derives_logos());
        let mut declaration = Declaration {
            given: derive.and_then(|derive| derive.conditions.first()).map(without_spaces),
            ..Declaration::default()
        };
        for attribute in attributes.iter().filter(|attribute| attribute.name.is_word("logos")) {
            let condition = declaration.open_condition(&attribute.conditions);
            for option in tokens::arguments(attribute.arguments()?) {
                declaration.read_option(option, &condition)?;
            }
        }
        let body = item.body.contents();
        let mut rest = &body[..];
        while !rest.is_empty() {
            declaration.read_variant(&mut rest, &item.body.span)?;
        }
        if declaration.definitions.is_empty() {
            let message = format!("`{}` has no rules for logos", item.name.span.text());
            return Err(malformed(message, &item.name.span)
                .help("name an enum with `#[token(...)]` or `#[regex(...)]` on its variants"));
        }
        Ok(declaration)
    }

    /// The first of some conditions that is not known to hold.
    fn open_condition(&self, conditions: &[Span]) -> Option<Span> {
        let is_open = |condition: &&Span| self.given != Some(without_spaces(condition));
        conditions.iter().find(is_open).cloned()
    }

    /// One item of `#[logos(...)]`.
    fn read_option(&mut self, option: &[Token], condition: &Option<Span>) -> Result<()> {
        let span = tokens::span_of(option);
        match (option[0].word().unwrap_or_default(), &option[1..]) {
            ("skip", [value]) => {
                let arguments = match value.delimiter() {
                    Some(_) => value.contents(),
                    None => vec![value.clone()],
                };
                let name = format!("skip {}", self.definitions.len() + 1);
                let mut definition = Definition::read(name, Form::Skip, &arguments, &span)?;
                definition.condition = condition.clone();
                self.definitions.push(definition);
            }
            ("subpattern", [name, equals, value @ ..]) if name.word().is_some() && equals.is_sign('=') => {
                self.subpatterns.push((name.clone(), Literal::read(value, &span)?));
            }
            ("utf8", [equals, value]) if equals.is_sign('=') && value.is_word("true") => {}
            ("utf8", [equals, value]) if equals.is_sign('=') && value.is_word("false") => self.over_bytes = Some(span),
            ("source", [equals, source @ ..]) if equals.is_sign('=') => {
                if tokens::spelling(source).contains("[u8") {
                    self.over_bytes = Some(span);
                }
            }
            ("crate", [equals, path @ ..]) if equals.is_sign('=') => self.crate_path = Some(tokens::spelling(path)),
            (name, _) if IDLE_OPTIONS.contains(&name) => {}
            _ => {
                return Err(malformed("this option of `logos` is unknown or malformed", &span).help(format!(
                    "the options are `skip \"...\"`, `skip(...)`, `subpattern name = \"...\"`, `utf8 = false`, source, \
                     crate, {}",
                    IDLE_OPTIONS.join(", ")
                )));
            }
        }
        Ok(())
    }

    /// Takes one variant and its comma off the front of `rest`.
    fn read_variant(&mut self, rest: &mut &[Token], body: &Span) -> Result<()> {
        let attributes = open(&tokens::take_attributes(rest));
        let Some(name) = rest.first().and_then(Token::word) else {
            let closing_brace = body.part(body.range.len() - 1..body.range.len());
            let span = rest.first().map_or(&closing_brace, |token| &token.span);
            return Err(malformed("expected the name of a variant", span));
        };
        *rest = &rest[1..];
        let has_field = rest
            .first()
            .and_then(Token::delimiter)
            .is_some_and(|kind| kind != Delimiter::Bracket);
        if has_field {
            *rest = &rest[1..];
        }
        skip_to_next_variant(rest)?;

        let mut variant_conditions = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.name.is_word("cfg")) {
            variant_conditions.extend(tokens::arguments(attribute.arguments()?).map(tokens::span_of));
        }
        let variant_condition = self.open_condition(&variant_conditions);
        for attribute in &attributes {
            let form = match attribute.name.word() {
                Some("token") => Form::Token,
                Some("regex") => Form::Regex,
                Some("error") if attribute.arguments.is_none() => {
                    self.error_variant = Some(attribute.name.span.clone());
                    continue;
                }
                _ => continue,
            };
            let mut definition = Definition::read(name.to_owned(), form, attribute.arguments()?, &attribute.name.span)?;
            definition.has_field = has_field;
            definition.condition = self.open_condition(&attribute.conditions).or(variant_condition.clone());
            self.definitions.push(definition);
        }
        Ok(())
    }
}

/// Passes over a discriminant and a comma.
fn skip_to_next_variant(rest: &mut &[Token]) -> Result<()> {
    match rest.first() {
        None => {}
        Some(token) if token.is_sign(',') => *rest = &rest[1..],
        // An expression may hold commas. The variants that are passed over with it have no attributes, and so no rules.
        Some(token) if token.is_sign('=') => {
            let next = rest.iter().position(|token| token.is_sign('#'));
            *rest = &rest[next.unwrap_or(rest.len())..];
        }
        Some(token) => return Err(malformed("expected a comma after the variant", &token.span)),
    }
    Ok(())
}

impl Definition {
    /// `place` is for the error if there are no arguments.
    fn read(name: String, form: Form, arguments: &[Token], place: &Span) -> Result<Definition> {
        let mut items = tokens::arguments(arguments);
        let mut definition = Definition {
            name,
            form,
            literal: Literal::read(items.next().unwrap_or_default(), place)?,
            priority: None,
            callback: None,
            ignore_case: None,
            condition: None,
            has_field: false,
        };
        for (position, item) in items.enumerate() {
            let span = tokens::span_of(item);
            match item {
                [name, equals, value @ ..] if equals.is_sign('=') && !value.is_empty() => {
                    definition.assign(name, value)?
                }
                [name, flags] if name.is_word("ignore") => {
                    check_flags(flags)?;
                    definition.ignore_case = Some(span);
                }
                _ if position == 0 => definition.callback = Some(item.to_vec()),
                _ => {
                    return Err(malformed("expected a named argument", &span)
                        .help("a callback comes right after the pattern, or is written `callback = ...`"));
                }
            }
        }
        Ok(definition)
    }

    fn assign(&mut self, name: &Token, value: &[Token]) -> Result<()> {
        let is_repeated = match name.word() {
            Some("priority") => {
                let span = tokens::span_of(value);
                let Ok(priority) = span.text().parse() else {
                    return Err(malformed("a priority must be a whole number, in plain digits", &span));
                };
                self.priority.replace(priority).is_some()
            }
            Some("callback") => self.callback.replace(value.to_vec()).is_some(),
            // This only silences a check of speed.
            Some("allow_greedy") => false,
            _ => {
                return Err(malformed("this argument is unknown", &name.span)
                    .help("the arguments are `priority`, `callback`, `ignore(case)` and `allow_greedy`"));
            }
        };
        if is_repeated {
            return Err(malformed(format!("`{}` is given twice", name.span.text()), &name.span));
        }
        Ok(())
    }
}

/// The parentheses of `ignore` must hold `case`.
fn check_flags(group: &Token) -> Result<()> {
    let flags = group.contents();
    if let Some(flag) = flags.iter().find(|flag| flag.is_word("ascii_case")) {
        return Err(Error::new(ErrorKind::Unsupported, "logos 0.16 has no `ascii_case`")
            .at(&flag.span, "")
            .help(r#"write `ignore(case)`, or for ASCII alone `#[regex("(?i-u)...")]`"#));
    }
    if flags.is_empty() || !flags.iter().all(|flag| flag.is_word("case") || flag.is_sign(',')) {
        return Err(malformed("expected `ignore(case)`", &group.span));
    }
    Ok(())
}

impl Literal {
    /// `place` is for the error if there are no tokens.
    fn read(tokens: &[Token], place: &Span) -> Result<Literal> {
        let span = if tokens.is_empty() {
            place.clone()
        } else {
            tokens::span_of(tokens)
        };
        let parsed = match tokens {
            // The compiler sees every line end as a line feed, also within a raw string.
            [token] if token.is_literal() => syn::parse_str(&span.text().replace("\r\n", "\n")).ok(),
            _ => None,
        };
        let value = match parsed {
            Some(Lit::Str(text)) => Value::Text(text.value()),
            Some(Lit::ByteStr(bytes)) => Value::Bytes(bytes.value()),
            _ => return Err(malformed("expected a string or a byte string", &span)),
        };
        Ok(Literal { value, span })
    }
}
