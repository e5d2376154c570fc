//! Compiles the pattern of a definition, and computes its priority.

use std::sync::Arc;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

use super::assertions::{self, Piece};
use super::attributes::{Definition, Form, Literal, Value};
use super::not_utf8;
use super::tokens::Token;
use crate::automaton::CharAutomaton;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::notation::regex;
use crate::request::Units;
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};

/// What logos adds to a priority for each character that a match must have.
const PRIORITY_PER_CHARACTER: u64 = 2;

pub(super) struct Compiled {
    pub(super) pieces: Vec<Piece>,
    /// The pattern with its flags and its subpatterns written out.
    pub(super) regex: Span,
    /// The priority that logos gives where none is written.
    pub(super) priority: u64,
    pub(super) warnings: Vec<Warning>,
}

pub(super) struct Compiler<'a> {
    units: Units,
    limits: &'a Limits,
    parts: regex::Parts<'a>,
    /// By name, each as a group in which no other is left.
    subpatterns: FxHashMap<String, String>,
    /// The bytes that substitution has added so far. Each subpattern can double them.
    substituted: usize,
}

impl Compiler<'_> {
    pub(super) fn new(units: Units, limits: &Limits) -> Compiler<'_> {
        Compiler {
            units,
            limits,
            parts: regex::Parts::new(limits),
            subpatterns: FxHashMap::default(),
            substituted: 0,
        }
    }

    /// A subpattern keeps the Unicode mode of its own literal, wherever it is used.
    pub(super) fn define(&mut self, name: &Token, literal: &Literal) -> Result<()> {
        let flag = match literal.value {
            Value::Text(_) => "u",
            Value::Bytes(_) => "-u",
        };
        let group = format!("(?{flag}:{})", self.substitute(literal)?);
        if self.subpatterns.insert(name.span.text().to_owned(), group).is_some() {
            let message = format!("the subpattern `{}` is defined twice", name.span.text());
            return Err(Error::new(ErrorKind::Syntax, message).at(&name.span, ""));
        }
        Ok(())
    }

    /// A literal as a pattern, with each `(?&name)` replaced. As in logos, that is done on the text, even in a class.
    fn substitute(&mut self, literal: &Literal) -> Result<String> {
        let written = spell(&literal.value, str::to_owned);
        let mut fragments = written.split("(?&");
        let mut pattern = fragments.next().unwrap_or_default().to_owned();
        for fragment in fragments {
            let after_name = fragment.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
            let name = &fragment[..fragment.len() - after_name.len()];
            let Some(rest) = after_name.strip_prefix(')').filter(|_| !name.is_empty()) else {
                pattern += "(?&";
                pattern += fragment;
                continue;
            };
            let Some(group) = self.subpatterns.get(name) else {
                return Err(
                    Error::new(ErrorKind::Syntax, format!("there is no subpattern `{name}`"))
                        .at(&literal.span, "")
                        .help(format!(
                            r#"define it before its use: `#[logos(subpattern {name} = "...")]`"#
                        )),
                );
            };
            self.substituted += group.len();
            self.limits
                .check(Limit::DescriptionSize, self.substituted)
                .map_err(|error| error.at(&literal.span, "with its subpatterns written out"))?;
            pattern += group;
            pattern += rest;
        }
        Ok(pattern)
    }

    pub(super) fn compile(&mut self, definition: &Definition) -> Result<Compiled> {
        let literal = &definition.literal;
        let mut warnings = Vec::new();
        let mut text = String::new();
        if let Value::Bytes(_) = literal.value {
            text += "(?-u)";
        }
        match &definition.ignore_case {
            Some(span) if definition.form == Form::Skip => warnings.push(
                Warning::new(WarningKind::Ignored, "logos does not apply `ignore(case)` to a `skip`")
                    .at(span, "")
                    .help("start the pattern with `(?i)`"),
            ),
            Some(_) => text += "(?i)",
            None => {}
        }
        text += &match definition.form {
            Form::Token => spell(&literal.value, regex_syntax::escape),
            Form::Regex | Form::Skip => self.substitute(literal)?,
        };
        let pattern = Source::new(format!("the pattern of {}", definition.name), text).whole();

        let (hir, pieces) = self.compile_pattern(&pattern, &literal.span)?;
        if regex::lazy_repeat(&pattern, self.limits).is_some() {
            let message = format!(
                "`{}` has a lazy repeat, but logos takes the longest match all the same",
                definition.name
            );
            let help = r#"keep the closing text out of the repeat, as `"[^"]*"` does"#;
            warnings.push(
                Warning::new(WarningKind::Ignored, message)
                    .at(&literal.span, "")
                    .help(help),
            );
        }
        // A token counts its bytes, where a regex counts characters.
        let priority = match (definition.form, &literal.value) {
            (Form::Token, Value::Text(text)) => PRIORITY_PER_CHARACTER * text.len() as u64,
            (Form::Token, Value::Bytes(bytes)) => PRIORITY_PER_CHARACTER * bytes.len() as u64,
            (Form::Regex | Form::Skip, _) => priority(&hir),
        };
        Ok(Compiled {
            pieces,
            regex: pattern,
            priority,
            warnings,
        })
    }

    fn compile_pattern(&mut self, pattern: &Span, origin: &Span) -> Result<(Hir, Vec<Piece>)> {
        let placed = |error: Error| error.first_at(origin, "in this rule");
        // The limits are checked before any class is spelled out. Other faults are worded further down.
        let compiled = match self.parts.announce(pattern) {
            Err(error) if error.kind() == ErrorKind::Limit => Err(error),
            _ => regex::compile(pattern, self.units, self.limits),
        };
        let compiled = match compiled {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(placed(error)),
            other => other,
        };
        let hir = match self.parse(pattern.text()) {
            Ok(hir) => hir,
            Err(error) => return Err(placed(compiled.err().unwrap_or(error))),
        };
        if self.units == Units::Chars && !hir.properties().is_utf8() {
            return Err(not_utf8(
                "this pattern can match bytes that are not UTF-8".to_owned(),
                origin,
            ));
        }
        let pieces = if hir.properties().look_set().is_empty() {
            let texts = compiled.or_else(|error| self.compile_respelled(&hir).ok_or(error));
            vec![Piece::anywhere(Arc::new(texts.map_err(placed)?))]
        } else {
            assertions::check(&hir, origin)?;
            compiled.map_err(placed)?;
            assertions::split(pattern, self.units, self.limits).map_err(placed)?
        };
        for piece in &pieces {
            self.parts.keep(origin, &piece.texts)?;
        }
        Ok((hir, pieces))
    }

    fn parse(&self, pattern: &str) -> Result<Hir> {
        let mut builder = ParserBuilder::new();
        builder.utf8(false).nest_limit(self.limits.nesting as u32);
        let parsed = builder.build().parse(pattern);
        parsed.map_err(|cause| Error::new(ErrorKind::Syntax, cause.to_string()))
    }

    /// logos takes bytes that spell whole characters, as in `b"\xC3\xA9"`, for text. Printing joins them.
    fn compile_respelled(&self, hir: &Hir) -> Option<CharAutomaton> {
        let printed = Source::new("", hir.to_string()).whole();
        if self.parse(printed.text()).ok()? != *hir {
            return None;
        }
        regex::compile(&printed, self.units, self.limits).ok()
    }
}

/// A literal in the syntax of patterns. `write` is for its characters, and a byte beyond ASCII becomes an escape.
fn spell(value: &Value, write: impl Fn(&str) -> String) -> String {
    let spell_byte = |&byte: &u8| {
        if byte.is_ascii() {
            write(&char::from(byte).to_string())
        } else {
            format!(r"\x{byte:02X}")
        }
    };
    match value {
        Value::Text(text) => write(text),
        Value::Bytes(bytes) => bytes.iter().map(spell_byte).collect(),
    }
}

/// Twice the characters of a shortest match. A run of bytes that is not UTF-8 counts byte by byte.
fn priority(hir: &Hir) -> u64 {
    let of_parts = hir.kind().subs().iter().map(priority);
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => 0,
        HirKind::Class(_) => PRIORITY_PER_CHARACTER,
        HirKind::Literal(literal) => {
            let length = std::str::from_utf8(&literal.0).map_or(literal.0.len(), |text| text.chars().count());
            PRIORITY_PER_CHARACTER * length as u64
        }
        HirKind::Repetition(repeat) => priority(&repeat.sub).saturating_mul(repeat.min.into()),
        HirKind::Capture(_) | HirKind::Concat(_) => of_parts.fold(0, u64::saturating_add),
        HirKind::Alternation(_) => of_parts.min().unwrap_or(0),
    }
}

#[cfg(test)]
mod tests {
    use super::priority;

    #[test]
    fn a_priority_is_twice_the_characters_of_a_shortest_match() {
        let cases = [
            ("[a-z]+", 2),
            ("é€", 4),
            ("(ab|cde)x?", 4),
            ("(a[bc]){3,}$", 12),
            ("a*", 0),
        ];
        for (pattern, expected) in cases {
            assert_eq!(priority(&regex_syntax::parse(pattern).unwrap()), expected, "{pattern}");
        }
    }
}
