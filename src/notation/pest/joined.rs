//! The files of one pest grammar as the one text that pest checks, and pest's errors at their places in those files.

use std::ops::Range;
use std::sync::Arc;

use pest::error::InputLocation;
use pest::iterators::Pairs;
use pest_meta::parser::Rule;

use crate::error::{Error, ErrorKind, Result};
use crate::notation::peg::DEFINE_OR_ADD_FILE;
use crate::source::{Source, Span};
use crate::util::SharedSort;

/// The most of pest's errors that one message shows, so that it stays readable.
const MOST_ERRORS: usize = 12;

#[derive(Default)]
pub(super) struct Joined<'a> {
    text: String,
    /// Each source, after the offset in `text` at which it starts.
    sources: Vec<(usize, &'a Arc<Source>)>,
}

/// One of pest's errors.
struct Complaint {
    range: Range<usize>,
    message: String,
}

impl Complaint {
    fn new(error: pest::error::Error<Rule>) -> Complaint {
        let range = match error.location {
            InputLocation::Pos(at) => at..at + 1,
            InputLocation::Span((start, end)) => start..end,
        };
        let readable = error.renamed_rules(pest_meta::parser::rename_meta_rule);
        Complaint {
            range,
            message: readable.variant.message().into_owned(),
        }
    }

    fn is_of_undefined_rule(&self) -> bool {
        self.message.ends_with("is undefined")
    }
}

impl<'a> Joined<'a> {
    /// Adds a text that has the offsets of `source`.
    pub(super) fn push(&mut self, source: &'a Arc<Source>, text: &str) {
        // The text before may end in a comment.
        if !self.sources.is_empty() {
            self.text.push('\n');
        }
        self.sources.push((self.text.len(), source));
        self.text.push_str(text);
    }

    pub(super) fn parse(&self) -> Result<Pairs<'_, Rule>> {
        pest_meta::parser::parse(Rule::grammar_rules, &self.text).map_err(|error| self.explain(vec![error]))
    }

    /// Refuses what pest refuses.
    pub(super) fn validate(&self) -> Result<()> {
        let pairs = self.parse()?;
        pest_meta::validator::validate_pairs(pairs.clone()).map_err(|errors| self.explain(errors))?;
        pest_meta::parser::consume_rules(pairs).map_err(|errors| self.explain(errors))?;
        Ok(())
    }

    fn span(&self, range: &Range<usize>) -> Span {
        let begun = self.sources.partition_point(|&(start, _)| start <= range.start);
        let (start, source) = self.sources[begun - 1];
        source.span(range.start - start..range.end - start)
    }

    /// Joins pest's errors into one. The earliest gives the message, and the others are labels.
    fn explain(&self, errors: Vec<pest::error::Error<Rule>>) -> Error {
        let mut complaints: Vec<Complaint> = errors.into_iter().map(Complaint::new).collect();
        complaints.order_by_key(|complaint| complaint.range.start);
        complaints.truncate(MOST_ERRORS);
        let Some((first, others)) = complaints.split_first() else {
            return Error::new(ErrorKind::Syntax, "pest refuses the grammar");
        };
        let mut error = if first.is_of_undefined_rule() {
            Error::new(ErrorKind::Undefined, &first.message).help(DEFINE_OR_ADD_FILE)
        } else {
            Error::new(ErrorKind::Syntax, &first.message)
        };
        error = error.at(&self.span(&first.range), "");
        for other in others {
            error = error.at(&self.span(&other.range), &other.message);
        }
        error
    }
}
