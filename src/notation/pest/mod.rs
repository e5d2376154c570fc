//! Reads pest grammars through `pest_meta`, whose optimised form is what pest's parsers run.

mod convert;
mod guard;
mod outline;
mod prefixes;

use std::sync::Arc;

use pest::error::InputLocation;
use pest_meta::parser::Rule;
use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::Syntax;
use crate::limits::Limits;
use crate::source::{Source, Span};

pub(crate) fn read(source: &Arc<Source>, limits: &Limits) -> Result<Syntax> {
    let levels = guard::levels(source, limits)?;
    limits.nesting(levels).with_stack(levels, || {
        // pest has no place for a byte-order mark. Blanks of its width keep the offsets.
        let text = source.text.strip_prefix('\u{feff}').map_or(source.text.clone(), |rest| format!("   {rest}"));
        let heads = heads(source, &text)?;
        let (_, rules) = pest_meta::parse_and_optimize(&text).map_err(|errors| explain(source, errors))?;
        let heads: Vec<Span> =
            rules.iter().map(|rule| heads.get(&*rule.name).cloned().unwrap_or(source.span(0..0))).collect();
        let (peg, spans) = convert::convert(&rules, &heads)?;
        Ok(outline::outline(peg, &spans, &heads))
    })
}

/// Where each rule is named. This also refuses the escapes and numbers on which `pest_meta` panics.
fn heads<'a>(source: &Arc<Source>, text: &'a str) -> Result<FxHashMap<&'a str, Span>> {
    let pairs = pest_meta::parser::parse(Rule::grammar_rules, text).map_err(|error| explain(source, vec![error]))?;
    let (mut heads, mut previous) = (FxHashMap::default(), Rule::EOI);
    for pair in pairs.flatten() {
        let (written, span) = (pair.as_str(), source.span(pair.as_span().start()..pair.as_span().end()));
        let problem = match pair.as_rule() {
            Rule::string | Rule::character if source.damaged && written.contains(char::REPLACEMENT_CHARACTER) => {
                Some("this is not in UTF-8, and its encoding is unknown")
            }
            Rule::string | Rule::character => {
                let plain = written.replace(r"\\", "");
                let mut codes = plain.split(r"\u{").skip(1).map(|rest| rest.split('}').next().unwrap_or_default());
                let is_char = |digits| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).is_some();
                (!codes.all(is_char)).then_some("an escape here is no Unicode character")
            }
            Rule::integer => written.parse::<i32>().is_err().then_some("this index is too large"),
            Rule::identifier if previous == Rule::grammar_rule => heads.insert(written, span.clone()).and(None),
            _ => None,
        };
        if let Some(problem) = problem {
            return Err(Error::new(ErrorKind::Syntax, problem).at(&span, ""));
        }
        previous = pair.as_rule();
    }
    Ok(heads)
}

fn explain(source: &Arc<Source>, errors: Vec<pest::error::Error<Rule>>) -> Error {
    let describe = |error: pest::error::Error<Rule>| {
        let span = match error.location {
            InputLocation::Pos(at) => source.span(at..at + 1),
            InputLocation::Span((start, end)) => source.span(start..end),
        };
        (span, error.renamed_rules(pest_meta::parser::rename_meta_rule).variant.message().into_owned())
    };
    let mut found: Vec<(Span, String)> = errors.into_iter().map(describe).collect();
    found.sort_by_key(|(span, _)| span.range.start);
    let first = found.first().map_or("pest refuses the grammar", |(_, message)| message);
    let kind = if first.ends_with("is undefined") { ErrorKind::Undefined } else { ErrorKind::Syntax };
    let marks = found.iter().take(12).enumerate();
    marks.fold(Error::new(kind, first), |error, (index, (span, label))| {
        error.at(span, if index > 0 { label } else { "" })
    })
}
