//! Tells whether the `|` in a file that shows no tool is an ordered choice.
//!
//! cpp-peglib takes `|` only between literals, where it binds tighter than a sequence and chooses the longest. So one
//! bar that stands elsewhere settles the question for the file, and without one the two readings must agree.

use super::tree::{Literal, Term};
use crate::error::Result;
use crate::notation::cursor::Cursor;

const QUOTES: [char; 2] = ['"', '\''];

/// To compare the literals of a choice takes quadratic time, so one with more than these counts as doubtful.
const MOST_COMPARED: usize = 2000;

#[derive(Default)]
pub(super) struct Bars {
    /// The offset of the first bar on which the readings differ.
    first_doubtful: Option<usize>,
    /// Whether some bar has another term than a literal beside it.
    are_ordered: bool,
}

impl Bars {
    /// Notes the bar at offset `at`. The `earlier` alternatives are joined by bars too.
    pub(super) fn note(&mut self, at: usize, earlier: &[Term], next: &Term) {
        let Some(previous) = earlier.last() else { return };
        let is_doubtful = if let (Some(_), Some(longer)) = (previous.literal(), next.literal()) {
            let mut words = earlier.iter().rev().map_while(Term::literal);
            let is_shorter =
                |word: &Literal| longer.text.len() > word.text.len() && longer.text.starts_with(&word.text);
            earlier.len() > MOST_COMPARED || words.any(is_shorter)
        } else {
            let follows_literal = previous.span.text().trim_end_matches('i').ends_with(QUOTES);
            let is_between_literals = follows_literal && next.span.text().starts_with(QUOTES);
            self.are_ordered |= !is_between_literals;
            is_between_literals
        };
        if is_doubtful {
            self.first_doubtful.get_or_insert(at);
        }
    }

    pub(super) fn check(&self, cursor: &Cursor) -> Result<()> {
        let Some(at) = self.first_doubtful.filter(|_| !self.are_ordered) else {
            return Ok(());
        };
        let message = "this `|` could be an ordered choice, or take the longest literal as in cpp-peglib";
        let remedy = "write `/`; for the longest literal, list the longer ones first and put them in parentheses";
        Err(cursor.error_at(at, message).help(remedy))
    }
}
