//! Reads pest grammars. `pest_meta` checks and optimises them, since its optimised form is what pest's parsers run.
//!
//! What `pest_meta` does depends on its feature `grammar-extras`, which any crate in the build may turn on. So it is
//! only ever given what it treats alike with and without the feature, and either dialect can be read in either build.
//!
//! In order: `guard` checks the limits, `ast` builds the rules for pest's optimiser, `convert` turns its output into
//! the [`Peg`] that gives verdicts, and `outline` makes the context-free grammar from which strings are derived.

mod ast;
mod convert;
mod extras;
mod guard;
mod line_ends;
mod outline;
mod places;
mod prefixes;
#[cfg(test)]
mod random;
mod spacing;

use std::sync::Arc;

use pest::error::InputLocation;
use pest::iterators::Pairs;
use pest_meta::parser::Rule;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::Syntax;
use crate::grammar::syntax::peg::{Dialect, Peg};
use crate::limits::Limits;
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};
use extras::Usage;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The most of pest's errors that one message shows, so that it stays readable.
const MOST_ERRORS: usize = 12;

/// Reads a grammar whose dialect the user has not named.
pub(crate) fn read(source: &Arc<Source>, limits: &Limits) -> Result<Syntax> {
    read_as(source, None, limits)
}

pub(crate) fn read_as(source: &Arc<Source>, dialect: Option<Dialect>, limits: &Limits) -> Result<Syntax> {
    let survey = guard::survey(source, limits)?;
    let false_end = line_ends::in_comments(source, &survey.line_comments);
    let read = limits
        .nesting(survey.levels)
        .with_stack(survey.levels, || read_rules(source, dialect));
    let mut syntax = line_ends::explain(source, read, false_end)?;
    if source.text.starts_with(BYTE_ORDER_MARK) {
        let warning = Warning::new(
            WarningKind::Ignored,
            "the byte-order mark is skipped here, but pest refuses it",
        );
        syntax.warnings.push(
            warning
                .at(&source.span(0..0), "")
                .help("save the file as UTF-8 without the mark"),
        );
    }
    Ok(syntax)
}

fn read_rules(source: &Arc<Source>, named: Option<Dialect>) -> Result<Syntax> {
    // Blanks of the mark's width keep the offsets.
    let text = match source.text.strip_prefix(BYTE_ORDER_MARK) {
        Some(rest) => " ".repeat(BYTE_ORDER_MARK.len_utf8()) + rest,
        None => source.text.clone(),
    };
    let pairs = parse(source, &text)?;
    let usage = Usage::of(source, pairs.clone());
    let dialect = usage.dialect(named)?;
    let (rules, heads) = ast::rules(source, pairs.clone(), dialect)?;
    validate(source, &extras::plain_text(&text, pairs.clone()))?;

    let mut peg = optimise(rules, &heads)?;
    if named.is_none() && usage.leaves_dialect_open() {
        let (rules, _) = ast::rules(source, pairs, dialect.other())?;
        peg.other_dialect = Some(Box::new(optimise(rules, &heads)?));
    }
    peg.source = Some(source.clone());
    Ok(outline::outline(peg, &heads))
}

fn parse<'a>(source: &Arc<Source>, text: &'a str) -> Result<Pairs<'a, Rule>> {
    pest_meta::parser::parse(Rule::grammar_rules, text).map_err(|error| explain(source, vec![error]))
}

/// Refuses what pest refuses. `text` has the offsets of the source.
fn validate(source: &Arc<Source>, text: &str) -> Result<()> {
    let pairs = parse(source, text)?;
    pest_meta::validator::validate_pairs(pairs.clone()).map_err(|errors| explain(source, errors))?;
    pest_meta::parser::consume_rules(pairs).map_err(|errors| explain(source, errors))?;
    Ok(())
}

fn optimise(rules: Vec<pest_meta::ast::Rule>, heads: &[Span]) -> Result<Peg> {
    convert::convert(&pest_meta::optimizer::optimize(rules), heads)
}

fn span_of(source: &Arc<Source>, pair: &pest::iterators::Pair<'_, Rule>) -> Span {
    source.span(pair.as_span().start()..pair.as_span().end())
}

/// One of pest's errors.
struct Complaint {
    span: Span,
    message: String,
}

impl Complaint {
    fn new(source: &Arc<Source>, error: pest::error::Error<Rule>) -> Complaint {
        let span = match error.location {
            InputLocation::Pos(at) => source.span(at..at + 1),
            InputLocation::Span((start, end)) => source.span(start..end),
        };
        let readable = error.renamed_rules(pest_meta::parser::rename_meta_rule);
        Complaint {
            span,
            message: readable.variant.message().into_owned(),
        }
    }
}

/// Joins pest's errors into one. The earliest gives the message, and the others are labels.
fn explain(source: &Arc<Source>, errors: Vec<pest::error::Error<Rule>>) -> Error {
    let mut complaints: Vec<Complaint> = errors.into_iter().map(|error| Complaint::new(source, error)).collect();
    complaints.sort_by_key(|complaint| complaint.span.range.start);
    complaints.truncate(MOST_ERRORS);
    let Some((first, others)) = complaints.split_first() else {
        return Error::new(ErrorKind::Syntax, "pest refuses the grammar");
    };
    let kind = if first.message.ends_with("is undefined") {
        ErrorKind::Undefined
    } else {
        ErrorKind::Syntax
    };
    let mut error = Error::new(kind, &first.message).at(&first.span, "");
    for other in others {
        error = error.at(&other.span, &other.message);
    }
    error
}
