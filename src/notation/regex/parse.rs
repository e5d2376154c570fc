//! Parses a pattern with regex-syntax, within the limits, and words its errors.
//!
//! All checks are made on the syntax tree, before translation spells out the classes.

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::{self, Hir};

use super::cost::{Copies, Meter};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::request::Units;
use crate::source::Span;

/// In a part of a text, an assertion would be about the text around it, which its automaton does not see.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Assertions {
    Allowed,
    Refused,
    /// Refused, in a rule of a token list. Errors then point to the builder's calls.
    InRule,
}

/// The syntax tree of a pattern that is within the limits. Its classes are charged to `meter`.
pub(super) fn to_ast(pattern: &Span, assertions: Assertions, meter: &mut Meter, limits: &Limits) -> Result<Ast> {
    let text = pattern.text();
    limits.check(Limit::DescriptionSize, text.len())?;
    let mut parser = ast::parse::ParserBuilder::new()
        .nest_limit(limits.nesting as u32)
        .build();
    let ast = parser
        .parse(text)
        .map_err(|error| syntax_error(pattern, &error, assertions, limits))?;
    let check = Check {
        pattern,
        assertions,
        limits,
    };
    ast::visit(&ast, check)?;
    meter.charge(pattern, &ast, limits)?;
    Ok(ast)
}

/// The pattern with its flags applied and its classes spelled out.
pub(super) fn to_hir(
    pattern: &Span,
    assertions: Assertions,
    units: Units,
    copies: Copies,
    limits: &Limits,
) -> Result<Hir> {
    let ast = to_ast(pattern, assertions, &mut Meter::new(copies), limits)?;
    let mut translator = hir::translate::TranslatorBuilder::new()
        .utf8(units == Units::Chars)
        .build();
    translator
        .translate(pattern.text(), &ast)
        .map_err(|error| translation_error(pattern, &error))
}

pub(super) fn span_in(pattern: &Span, span: &ast::Span) -> Span {
    pattern.part(span.start.offset..span.end.offset)
}

pub(super) fn translation_error(pattern: &Span, cause: &hir::Error) -> Error {
    let error = Error::new(ErrorKind::Syntax, cause.kind().to_string()).at(&span_in(pattern, cause.span()), "");
    if *cause.kind() == hir::ErrorKind::InvalidUtf8 {
        error.help("a language of text has only whole characters: drop `(?-u)` here, or use `bytes::Language`")
    } else {
        error
    }
}

fn syntax_error(pattern: &Span, error: &ast::Error, assertions: Assertions, limits: &Limits) -> Error {
    use ast::ErrorKind::*;
    let span = span_in(pattern, error.span());
    let (kind, help) = match error.kind() {
        NestLimitExceeded(_) => return limits.exceeded(Limit::Nesting).at(&span, ""),
        UnsupportedLookAround if assertions == Assertions::InRule => {
            (ErrorKind::Unsupported, look_around_in_rule(span.text()))
        }
        UnsupportedBackreference if assertions == Assertions::InRule => (
            ErrorKind::Unsupported,
            r#"use `delimited`, whose closing text can repeat a group: `.delimited(kind, r"\[(=*)\[", "]$1]")`"#,
        ),
        UnsupportedLookAround if span.text().contains('!') => (
            ErrorKind::Unsupported,
            "use `difference`: for `(?!if)[a-z]+`, write `Language::regex(\"[a-z]+\")?.difference(&Language::regex(\"if.*\")?)`; \
             `intersection` does the same for `(?=...)`",
        ),
        UnsupportedLookAround => (
            ErrorKind::Unsupported,
            "use `intersection`: for `(?=.*[0-9])\\w+`, write `Language::regex(r\"\\w+\")?.intersection(&Language::regex(\".*[0-9].*\")?)`; \
             `difference` does the same for `(?!...)`",
        ),
        UnsupportedBackreference => (
            ErrorKind::Unsupported,
            "write out the cases, as in `'a*'|\"a*\"` for `(['\"])a*\\1`; `union`, `intersection` and `difference` combine whole patterns",
        ),
        GroupUnclosed | GroupUnopened => (
            ErrorKind::Syntax,
            "pair the parentheses, or write `\\(` and `\\)` for literal ones",
        ),
        ClassUnclosed => (
            ErrorKind::Syntax,
            "close it with `]`, or write `\\[` for a literal bracket",
        ),
        ClassRangeInvalid | RepetitionCountInvalid => (ErrorKind::Syntax, "put the lower end first"),
        RepetitionMissing | RepetitionCountUnclosed | RepetitionCountDecimalEmpty => (
            ErrorKind::Syntax,
            "a repeat follows an item, as in `a*` or `a{0,3}`; put `\\` before the sign to match it literally",
        ),
        _ => (ErrorKind::Syntax, "patterns use the syntax of the regex crate"),
    };
    Error::new(kind, error.kind().to_string()).at(&span, "").help(help)
}

/// The remedy for a look-around in a rule of a token list, by the sign that starts it.
fn look_around_in_rule(sign: &str) -> &'static str {
    if sign.contains('<') {
        "a rule cannot look behind; use `at_start`, `at_line_start`, or a `mode` that the token before it enters"
    } else if sign.contains('!') {
        r#"for `a(?!b)`, write `.regex(kind, "a").not_followed_by("b")`; to take texts out of a token, give `language` a `difference`"#
    } else {
        r#"for `a(?=b)`, write `.regex(kind, "a").followed_by("b")`; `not_followed_by` does the same for `(?!b)`"#
    }
}

/// The first repeat of a sound pattern that is written as lazy, and has a choice of counts.
pub(crate) fn lazy_repeat(pattern: &Span, limits: &Limits) -> Option<Span> {
    struct Search;

    impl ast::Visitor for Search {
        type Output = ();
        /// A find ends the visit.
        type Err = ast::Span;

        fn finish(self) -> Result<(), ast::Span> {
            Ok(())
        }

        fn visit_pre(&mut self, ast: &Ast) -> Result<(), ast::Span> {
            let Ast::Repetition(repetition) = ast else {
                return Ok(());
            };
            let is_fixed = matches!(repetition.op.kind, RepetitionKind::Range(RepetitionRange::Exactly(_)));
            if repetition.greedy || is_fixed {
                Ok(())
            } else {
                Err(repetition.op.span)
            }
        }
    }

    if !pattern.text().contains('?') {
        return None;
    }
    let mut parser = ast::parse::ParserBuilder::new()
        .nest_limit(limits.nesting as u32)
        .build();
    let found = ast::visit(&parser.parse(pattern.text()).ok()?, Search).err()?;
    Some(span_in(pattern, &found))
}

/// Refuses assertions where they are not allowed, and repeat counts above the limit.
struct Check<'a> {
    pattern: &'a Span,
    assertions: Assertions,
    limits: &'a Limits,
}

impl ast::Visitor for Check<'_> {
    type Output = ();
    type Err = Error;

    fn finish(self) -> Result<()> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<()> {
        use RepetitionRange::*;
        if let Ast::Assertion(assertion) = ast
            && self.assertions != Assertions::Allowed
        {
            let error = Error::new(
                ErrorKind::Unsupported,
                "a token's pattern cannot hold an anchor or a word boundary",
            )
            .at(&span_in(self.pattern, &assertion.span), "")
            .help("drop it: a token starts where the last one ended, and the longest match decides where it ends");
            return Err(match self.assertions {
                Assertions::InRule => {
                    error.help(r#"if it matters, call `at_start`, `at_line_start`, `not_followed_by(r"\w")` or, for the end of input, `not_followed_by("(?s:.)")`"#)
                }
                _ => error,
            });
        }
        if let Ast::Repetition(repetition) = ast
            && let RepetitionKind::Range(Exactly(count) | AtLeast(count) | Bounded(_, count)) = repetition.op.kind
        {
            self.limits
                .check(Limit::Repeat, count as usize)
                .map_err(|error| error.at(&span_in(self.pattern, &repetition.op.span), ""))?;
        }
        Ok(())
    }
}
