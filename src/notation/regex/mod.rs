//! Reads the regex crate's syntax, and words its errors.

mod cost;
mod parts;
mod thompson;
mod utf8;

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::{self, Hir, HirKind};

use crate::automaton::{CharAutomaton, CharSet};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::limits::{Limit, Limits};
use crate::request::Units;
use crate::source::{Source, Span};
use cost::{Copies, Meter};
pub(crate) use parts::Parts;

/// For a pattern that is rewritten class by class, over bytes or as a grammar.
const REWRITTEN: Copies = Copies {
    of_each_use: 5,
    of_each_class: 0,
};

/// The texts that the pattern matches as a whole.
pub(crate) fn compile(pattern: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    let copies = if units == Units::Bytes {
        REWRITTEN
    } else {
        Copies::default()
    };
    let hir = parse(pattern, Assertions::Allowed, units, copies, limits)?;
    if units == Units::Chars {
        return build(&hir, pattern, units, limits);
    } else if hir.properties().look_set().contains_word_unicode() {
        return Err(Error::new(
            ErrorKind::Unsupported,
            "a pattern over bytes cannot hold a Unicode word boundary",
        )
        .at(pattern, "")
        .help(r"write `(?-u:\b)` for the ASCII one"));
    }
    utf8::check_size(&hir, limits).map_err(|error| error.or_at(pattern))?;
    build(
        &limits.with_stack(depth(&hir), || Ok(utf8::over_octets(&hir)))?,
        pattern,
        units,
        limits,
    )
}

/// The same for a pattern that stands for part of a text, such as a token.
pub(crate) fn compile_part(pattern: &Span, limits: &Limits) -> Result<CharAutomaton> {
    let hir = parse(pattern, Assertions::Refused, Units::Chars, Copies::default(), limits)?;
    build(&hir, pattern, Units::Chars, limits)
}

pub(crate) fn literal(text: &Span, limits: &Limits) -> Result<CharAutomaton> {
    limits.check(Limit::DescriptionSize, text.range.len())?;
    build(&Hir::literal(text.text().as_bytes()), text, Units::Chars, limits)
}

/// The pattern as a grammar of one rule, to draw. Assertions become marks that match anywhere.
pub(crate) fn as_syntax(pattern: &Span, limits: &Limits) -> Result<(Syntax, NameId)> {
    fn add(hir: &Hir, syntax: &mut Syntax, span: &Span) -> ExprId {
        let mut all = |subs: &[Hir]| subs.iter().map(|sub| add(sub, syntax, span)).collect();
        let expr = match hir.kind() {
            HirKind::Empty => Expr::EMPTY,
            HirKind::Literal(literal) => Expr::Literal {
                text: String::from_utf8_lossy(&literal.0).into_owned(),
                any_case: false,
            },
            HirKind::Class(class) => Expr::Chars(thompson::chars_of(class)),
            HirKind::Look(look) => Expr::Action(format!("{look:?}")),
            HirKind::Capture(capture) => return add(&capture.sub, syntax, span),
            HirKind::Concat(subs) => Expr::Sequence(all(subs)),
            HirKind::Alternation(subs) => Expr::Choice(all(subs)),
            HirKind::Repetition(repeat) => Expr::Repeat {
                item: add(&repeat.sub, syntax, span),
                min: repeat.min,
                max: repeat.max,
            },
        };
        syntax.add(expr, span.clone())
    }
    let hir = parse(pattern, Assertions::Allowed, Units::Chars, REWRITTEN, limits)?;
    let mut syntax = Syntax::default();
    let body = limits.with_stack(depth(&hir), || Ok(add(&hir, &mut syntax, pattern)))?;
    let start = syntax.define("regex", pattern, None, body);
    Ok((syntax, start))
}

fn build(hir: &Hir, pattern: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    let nfa = limits.with_stack(depth(hir), || thompson::compile(hir, limits));
    nfa.and_then(|nfa| nfa.into_machine(&units.all(), limits))
        .map_err(|error| error.or_at(pattern))
}

/// In a part of a text, an assertion would be about the text around it, which its automaton does not see.
#[derive(Clone, Copy, PartialEq)]
enum Assertions {
    Allowed,
    Refused,
}

/// The characters of a pattern that is one class, such as `[a-z]` or `\p{Greek}`.
pub(crate) fn class(pattern: &str, units: Units, limits: &Limits) -> Result<CharSet> {
    let pattern = Source::new(
        "alphabet",
        format!("{}{pattern}", if units == Units::Bytes { "(?-u)" } else { "" }),
    )
    .whole();
    let machine = compile(&pattern, units, limits)?;
    let shortest_paths = machine.shortest_paths();
    if machine.automaton.is_empty() || (shortest_paths.nearest[0], shortest_paths.farthest[0]) == (1, 1) {
        return Ok(machine.readable(&[crate::automaton::StateId::START]));
    }
    Err(Error::new(ErrorKind::Syntax, "an alphabet must be one character class")
        .at(&pattern, "this does not match exactly one character")
        .help("list the characters in brackets, as in `[a-z0-9 ]`"))
}

/// The syntax tree of a pattern that is within the limits.
fn read(pattern: &Span, assertions: Assertions, meter: &mut Meter, limits: &Limits) -> Result<Ast> {
    let text = pattern.text();
    limits.check(Limit::DescriptionSize, text.len())?;
    let mut parser = ast::parse::ParserBuilder::new()
        .nest_limit(limits.nesting as u32)
        .build();
    let ast = parser
        .parse(text)
        .map_err(|error| syntax_error(pattern, &error, limits))?;
    ast::visit(
        &ast,
        Check {
            pattern,
            assertions,
            limits,
        },
    )?;
    meter.charge(pattern, &ast, limits)?;
    Ok(ast)
}

fn parse(pattern: &Span, assertions: Assertions, units: Units, copies: Copies, limits: &Limits) -> Result<Hir> {
    let text = pattern.text();
    let ast = read(pattern, assertions, &mut Meter::new(copies), limits)?;
    hir::translate::TranslatorBuilder::new()
        .utf8(units == Units::Chars)
        .build()
        .translate(text, &ast)
        .map_err(|error| {
            let found = Error::new(ErrorKind::Syntax, error.kind().to_string()).at(&place(pattern, error.span()), "");
            match error.kind() {
                hir::ErrorKind::InvalidUtf8 => found
                    .help("a language of text has only whole characters: drop `(?-u)` here, or use `bytes::Language`"),
                _ => found,
            }
        })
}

fn place(pattern: &Span, span: &ast::Span) -> Span {
    pattern.part(span.start.offset..span.end.offset)
}

fn syntax_error(pattern: &Span, error: &ast::Error, limits: &Limits) -> Error {
    use ast::ErrorKind::*;
    let span = place(pattern, error.span());
    let (kind, help) = match error.kind() {
        NestLimitExceeded(_) => return limits.exceeded(Limit::Nesting).at(&span, ""),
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
        if let (Ast::Assertion(assertion), Assertions::Refused) = (ast, self.assertions) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a token's pattern cannot hold an anchor or a word boundary",
            )
            .at(&place(self.pattern, &assertion.span), "")
            .help("drop it: a token starts where the last one ended, and the longest match decides where it ends"));
        }
        if let Ast::Repetition(repetition) = ast
            && let RepetitionKind::Range(Exactly(count) | AtLeast(count) | Bounded(_, count)) = repetition.op.kind
        {
            self.limits
                .check(Limit::Repeat, count as usize)
                .map_err(|error| error.at(&place(self.pattern, &repetition.op.span), ""))?;
        }
        Ok(())
    }
}

fn depth(hir: &Hir) -> usize {
    let (mut deepest, mut stack) = (0, vec![(hir.kind(), 1)]);
    while let Some((kind, depth)) = stack.pop() {
        deepest = deepest.max(depth);
        stack.extend(HirKind::subs(kind).iter().map(|sub| (sub.kind(), depth + 1)));
    }
    deepest
}
