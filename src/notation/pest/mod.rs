//! Reads pest grammars. `pest_meta` checks and optimises them, since its optimised form is what pest's parsers run.
//!
//! What `pest_meta` does depends on its feature `grammar-extras`, which any crate in the build may turn on. So it is
//! only ever given what it treats alike with and without the feature, and either dialect can be read in either build.
//!
//! In order: `guard` checks the limits, `joined` has pest check the files, `ast` builds the rules for pest's optimiser,
//! `convert` turns its output into the [`Peg`] that gives verdicts, and `peg::outline` makes the context-free grammar
//! from which strings are derived. `written` keeps the rules as they were before the optimiser, for a lint.

mod ast;
mod convert;
mod extras;
mod guard;
mod joined;
mod line_ends;
mod places;
#[cfg(test)]
pub(super) mod random;
mod written;

use std::sync::Arc;

use pest::iterators::Pairs;
use pest_meta::parser::Rule;

use super::peg::outline;
use crate::error::Result;
use crate::grammar::syntax::Syntax;
use crate::grammar::syntax::peg::{Dialect, Peg};
use crate::limits::Limits;
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};
use extras::Usage;
use joined::Joined;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// One file of a grammar, as pest parses it.
struct File<'a> {
    source: &'a Arc<Source>,
    pairs: Pairs<'a, Rule>,
}

/// Reads the sources as one grammar, whose dialect the user has not named.
pub(crate) fn read(sources: &[Arc<Source>], limits: &Limits) -> Result<Syntax> {
    read_as(sources, None, limits)
}

pub(crate) fn read_as(sources: &[Arc<Source>], dialect: Option<Dialect>, limits: &Limits) -> Result<Syntax> {
    let survey = guard::survey(sources, limits)?;
    let false_end = line_ends::in_comments(&survey.line_comments);
    let read = limits
        .nesting(survey.levels)
        .with_stack(survey.levels, || read_rules(sources, dialect));
    let mut syntax = line_ends::explain(read, false_end)?;
    for source in sources.iter().filter(|source| source.text.starts_with(BYTE_ORDER_MARK)) {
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

fn read_rules(sources: &[Arc<Source>], named: Option<Dialect>) -> Result<Syntax> {
    let texts: Vec<Joined> = sources.iter().map(without_mark).collect();
    let mut files = Vec::new();
    for (source, text) in sources.iter().zip(&texts) {
        let pairs = text.parse()?;
        files.push(File { source, pairs });
    }
    let usage = Usage::of(&files);
    let dialect = usage.dialect(named)?;
    let (rules, heads) = ast::rules(&files, dialect)?;
    let mut whole = Joined::default();
    for file in &files {
        whole.push(
            file.source,
            &extras::plain_text(file.pairs.get_input(), file.pairs.clone()),
        );
    }
    whole.validate()?;

    let mut peg = optimise(rules, &heads)?;
    if named.is_none() && usage.leaves_dialect_open() {
        let (rules, _) = ast::rules(&files, dialect.other())?;
        peg.other_dialect = Some(Box::new(optimise(rules, &heads)?));
    }
    peg.sources = sources.to_vec();
    peg.as_written = Some(Box::new(written::as_written(&files, &peg, &heads)?));
    Ok(outline::outline(peg, &heads))
}

/// One source alone. Blanks of the width of its byte-order mark keep the offsets.
fn without_mark(source: &Arc<Source>) -> Joined<'_> {
    let text = match source.text.strip_prefix(BYTE_ORDER_MARK) {
        Some(rest) => " ".repeat(BYTE_ORDER_MARK.len_utf8()) + rest,
        None => source.text.clone(),
    };
    let mut alone = Joined::default();
    alone.push(source, &text);
    alone
}

fn optimise(rules: Vec<pest_meta::ast::Rule>, heads: &[Span]) -> Result<Peg> {
    convert::convert(&pest_meta::optimizer::optimize(rules), heads)
}

fn span_of(source: &Arc<Source>, pair: &pest::iterators::Pair<'_, Rule>) -> Span {
    source.span(pair.as_span().start()..pair.as_span().end())
}
