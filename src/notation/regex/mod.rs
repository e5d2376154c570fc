//! Compiles patterns in the regex crate's syntax to automata that match a text as a whole.
//!
//! `parse` gives regex-syntax's tree once `cost` has found it affordable, `utf8` rewrites that if the language is one
//! of bytes, and `thompson` makes an NFA of it.

mod closing;
mod cost;
mod parse;
mod parts;
mod slashes;
mod thompson;
mod utf8;
mod written;

use regex_syntax::hir::{Hir, HirKind};

use super::nodes::exact_literal;
use crate::automaton::{CharAutomaton, CharSet, StateId};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::limits::{Limit, Limits};
use crate::request::Units;
use crate::source::{Source, Span};
pub(crate) use closing::ClosingText;
use cost::Copies;
use parse::Assertions;
pub(crate) use parse::lazy_repeat;
pub(crate) use parts::Parts;
pub(crate) use written::as_written;

/// For a pattern that is rewritten class by class, over bytes or as a grammar. Every use of a class is then copied
/// again, where an NFA over characters keeps each distinct class once.
const REWRITTEN: Copies = Copies {
    of_each_use: 5,
    of_each_class: 0,
};

/// The texts that the pattern matches as a whole.
pub(crate) fn compile(pattern: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    compile_with(pattern, Assertions::Allowed, units, limits)
}

/// The same for a pattern that the user gives as a language, and may have pasted from another tool.
pub(crate) fn compile_language(pattern: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    let machine = compile(pattern, units, limits)?;
    if machine.automaton.is_empty() {
        slashes::check(pattern)?;
    }
    Ok(machine)
}

/// The same for a pattern that stands for part of a text, such as a token.
pub(crate) fn compile_part(pattern: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    compile_with(pattern, Assertions::Refused, units, limits)
}

fn compile_with(pattern: &Span, assertions: Assertions, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    let hir = match units {
        Units::Chars => parse::to_hir(pattern, assertions, units, Copies::default(), limits)?,
        Units::Bytes => parse_over_bytes(pattern, assertions, limits)?,
    };
    build(&hir, pattern, units, limits)
}

/// The automaton of one text, in which no character is special.
pub(crate) fn literal(text: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    limits.check(Limit::DescriptionSize, text.range.len())?;
    build(&Hir::literal(text.text().as_bytes()), text, units, limits)
}

/// The characters of a pattern that is one class, such as `[a-z]` or `\p{Greek}`.
pub(crate) fn class(pattern: &str, units: Units, limits: &Limits) -> Result<CharSet> {
    let flags = if units == Units::Bytes { "(?-u)" } else { "" };
    let pattern = Source::new("alphabet", format!("{flags}{pattern}")).whole();
    let machine = compile(&pattern, units, limits)?;
    if !machine.automaton.is_empty() && !has_only_single_characters(&machine) {
        let error = Error::new(ErrorKind::Syntax, "an alphabet must be one character class");
        return Err(error
            .at(&pattern, "this does not match exactly one character")
            .help("list the characters in brackets, as in `[a-z0-9 ]`"));
    }
    Ok(machine.readable(&[StateId::START]))
}

fn has_only_single_characters(machine: &CharAutomaton) -> bool {
    let paths = machine.shortest_paths();
    let start = StateId::START.index();
    paths.nearest[start] == 1 && paths.farthest[start] == 1
}

/// The pattern as a grammar of one rule, to draw. Assertions become marks that match anywhere.
pub(crate) fn as_syntax(pattern: &Span, limits: &Limits) -> Result<(Syntax, NameId)> {
    let hir = parse::to_hir(pattern, Assertions::Allowed, Units::Chars, REWRITTEN, limits)?;
    let mut syntax = Syntax::default();
    let body = limits.with_stack(depth(&hir), || Ok(add_nodes(&hir, &mut syntax, pattern)))?;
    let start = syntax.define("regex", pattern, None, body);
    Ok((syntax, start))
}

/// Recurses as deep as the pattern nests. The tree has no spans, so every node gets that of the whole pattern.
fn add_nodes(hir: &Hir, syntax: &mut Syntax, span: &Span) -> ExprId {
    let mut add_each = |subs: &[Hir]| subs.iter().map(|sub| add_nodes(sub, syntax, span)).collect();
    let expr = match hir.kind() {
        HirKind::Empty => Expr::EMPTY,
        HirKind::Literal(literal) => exact_literal(String::from_utf8_lossy(&literal.0).into_owned()),
        HirKind::Class(class) => Expr::Chars(thompson::chars_of(class)),
        HirKind::Look(look) => Expr::Action(format!("{look:?}")),
        HirKind::Capture(capture) => return add_nodes(&capture.sub, syntax, span),
        HirKind::Concat(subs) => Expr::Sequence(add_each(subs)),
        HirKind::Alternation(subs) => Expr::Choice(add_each(subs)),
        HirKind::Repetition(repeat) => Expr::Repeat {
            item: add_nodes(&repeat.sub, syntax, span),
            min: repeat.min,
            max: repeat.max,
        },
    };
    syntax.add(expr, span.clone())
}

/// The pattern rewritten so that each byte is the character of its number.
fn parse_over_bytes(pattern: &Span, assertions: Assertions, limits: &Limits) -> Result<Hir> {
    let hir = parse::to_hir(pattern, assertions, Units::Bytes, REWRITTEN, limits)?;
    if hir.properties().look_set().contains_word_unicode() {
        let message = "a pattern over bytes cannot hold a Unicode word boundary";
        let error = Error::new(ErrorKind::Unsupported, message).at(pattern, "");
        return Err(error.help(r"write `(?-u:\b)` for the ASCII one"));
    }
    utf8::check_size(&hir, limits).map_err(|error| error.or_at(pattern))?;
    limits.with_stack(depth(&hir), || Ok(utf8::over_octets(&hir)))
}

fn build(hir: &Hir, pattern: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    let locate = |error: Error| error.or_at(pattern);
    let nfa = limits
        .with_stack(depth(hir), || thompson::compile(hir, limits))
        .map_err(locate)?;
    nfa.into_machine(&units.all(), limits).map_err(locate)
}

/// How deep a pattern nests. This sizes the stack for the functions that recurse, so it must not recurse itself.
fn depth(hir: &Hir) -> usize {
    let mut deepest = 0;
    let mut pending = vec![(hir, 1)];
    while let Some((hir, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        for sub in hir.kind().subs() {
            pending.push((sub, depth + 1));
        }
    }
    deepest
}
