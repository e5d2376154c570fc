//! Reads pest grammars. `pest_meta` checks and optimises them, since its optimised form is what pest's parsers run.
//!
//! What `pest_meta` does depends on its feature `grammar-extras`, which any crate in the build may turn on. So it is
//! only ever given what it treats alike with and without the feature, and either dialect can be read in either build.

mod ast;
mod convert;
mod extras;
mod guard;
mod line_ends;
mod outline;
mod prefixes;

use std::sync::Arc;

use pest::error::InputLocation;
use pest::iterators::Pairs;
use pest_meta::parser::Rule;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::recognize::peg::{Dialect, Peg};
use crate::grammar::syntax::Syntax;
use crate::limits::Limits;
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};
use extras::Usage;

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

const BYTE_ORDER_MARK: char = '\u{feff}';

fn read_rules(source: &Arc<Source>, named: Option<Dialect>) -> Result<Syntax> {
    // Blanks of the mark's width keep the offsets.
    let text = source
        .text
        .strip_prefix(BYTE_ORDER_MARK)
        .map_or(source.text.clone(), |rest| format!("   {rest}"));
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

fn explain(source: &Arc<Source>, errors: Vec<pest::error::Error<Rule>>) -> Error {
    let describe = |error: pest::error::Error<Rule>| {
        let span = match error.location {
            InputLocation::Pos(at) => source.span(at..at + 1),
            InputLocation::Span((start, end)) => source.span(start..end),
        };
        (
            span,
            error
                .renamed_rules(pest_meta::parser::rename_meta_rule)
                .variant
                .message()
                .into_owned(),
        )
    };
    let mut found: Vec<(Span, String)> = errors.into_iter().map(describe).collect();
    found.sort_by_key(|(span, _)| span.range.start);
    let first = found.first().map_or("pest refuses the grammar", |(_, message)| message);
    let kind = if first.ends_with("is undefined") {
        ErrorKind::Undefined
    } else {
        ErrorKind::Syntax
    };
    let marks = found.iter().take(12).enumerate();
    marks.fold(Error::new(kind, first), |error, (index, (span, label))| {
        error.at(span, if index > 0 { label } else { "" })
    })
}
