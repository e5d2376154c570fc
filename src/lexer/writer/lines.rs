//! Writes the tokens of the off-side rule.
//!
//! An indent or a dedent has no text of its own. It changes the blanks that go before the first token of later lines.

use std::ops::Range;

use super::read_back::Meant;
use super::{Growing, LexemeSource, TokenWriter};
use crate::automaton::{Label, Symbol};
use crate::lexer::Layout;

/// What a block adds to the indentation of the one around it, the simplest first.
const STEPS: [&str; 6] = [" ", "  ", "  ", "    ", "    ", "\t"];

/// One in so many line ends has a carriage return.
const CARRIAGE_RETURN_ODDS: usize = 12;

/// One in so many gaps tries to go on to a new line, as it can within brackets.
const LINE_BREAK_ODDS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Lines {
    /// What each open block adds to the indentation, the outermost first.
    steps: Vec<&'static str>,
    /// Whether the current line has a token.
    has_token: bool,
}

impl TokenWriter<'_> {
    fn is_given_by(&self, token: Symbol, label: Label) -> bool {
        self.lexer.effects[label.index()].output.token() == Some(token)
    }

    /// [`token`](Self::token) under the off-side rule.
    pub(super) fn token_in_lines(
        &mut self,
        layout: &Layout,
        token: Symbol,
        source: &mut impl LexemeSource,
    ) -> Option<Range<usize>> {
        if self.is_given_by(token, layout.indent) {
            let range = self.shift(token)?;
            self.state.lines.steps.push(STEPS[source.first_of(STEPS.len())]);
            return Some(range);
        }
        if self.is_given_by(token, layout.dedent) {
            self.state.lines.steps.last()?;
            let range = self.shift(token)?;
            self.state.lines.steps.pop();
            return Some(range);
        }
        if self.is_given_by(token, layout.newline) {
            let line_end = if source.happens(CARRIAGE_RETURN_ODDS) {
                "\r\n"
            } else {
                "\n"
            };
            let write = |writer: &mut Self| writer.end_line(token, line_end);
            return write(self).or_else(|| self.after_a_telling_gap(write));
        }
        if self.state.lines.has_token {
            return self.token_of_a_rule(token, source);
        }
        let earlier = self.state.clone();
        if self.blanks(&self.state.lines.steps.concat(), None)
            && let Some(range) = self.token_of_a_rule(token, source)
        {
            self.state.lines.has_token = true;
            return Some(range);
        }
        self.go_back(earlier);
        None
    }

    /// Writes a match of `skip` where the layout allows it. Before the first token of a line it would change the
    /// indentation, so there it gets a line of its own.
    pub(super) fn gap_in_lines(&mut self, skip: Label, source: &mut impl LexemeSource) -> bool {
        if !self.piece(skip, 0, source) {
            return false;
        }
        if !self.state.lines.has_token {
            return self.blanks("\n", None);
        }
        if source.happens(LINE_BREAK_ODDS) {
            // Outside brackets this would give a token, and is refused.
            self.blanks("\n", None);
        }
        true
    }

    /// Whether the current line has a token. Without the off-side rule it never counts as having one.
    pub(super) fn is_within_line(&self) -> bool {
        self.state.lines.has_token
    }

    fn shift(&mut self, token: Symbol) -> Option<Range<usize>> {
        let at = self.text.len();
        self.blanks("", Some(Meant::Shift(token))).then_some(at..at)
    }

    fn end_line(&mut self, token: Symbol, line_end: &str) -> Option<Range<usize>> {
        let start = self.text.len();
        if !self.blanks(line_end, Some(Meant::LineEnd(token))) {
            return None;
        }
        self.state.lines.has_token = false;
        Some(start..self.text.len())
    }

    /// Writes text that belongs to the layout and to no rule, or changes nothing. Says which.
    fn blanks(&mut self, text: &str, token: Option<Meant>) -> bool {
        self.text.push_str(text);
        if !self.is_read_back(token) {
            self.text.truncate(self.state.length);
            return false;
        }
        self.state.length = self.text.len();
        if !text.is_empty() {
            self.state.growing = Growing::default();
        }
        true
    }
}
