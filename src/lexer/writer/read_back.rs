//! Scans the end of a text that is being written, to see that it gives the tokens that were meant.
//!
//! No DFA state tells what a look-ahead, an anchor or the off-side rule makes of a text, so the scanner is asked. Only
//! the last few tokens are read again, which keeps writing linear.

use std::ops::Range;
use std::sync::Arc;

use crate::automaton::{StateId, Symbol};
use crate::lexer::{CompiledLexer, ScanState, Scanner};

/// At least this many tokens are read again. A look-ahead seldom sees further, and each one more slows every token.
const TOKENS_IN_VIEW: usize = 3;

/// How many first characters of one look-ahead are tried, and how many characters of it may be written already.
const MOST_FIRST_CHARACTERS: usize = 6;
const MOST_WRITTEN_CHARACTERS: usize = 4;

/// A token as it should be read.
#[derive(Clone)]
pub(super) enum Meant {
    Match(Symbol, Range<usize>),
    LineEnd(Symbol),
    /// An indent or a dedent, which shows only once a token follows it.
    Shift(Symbol),
}

#[derive(Clone)]
pub(super) struct ReadBack {
    /// The texts that may decide a look-ahead, to be tried after what is written.
    sequels: Arc<[String]>,
    /// The end of the last token that counts as settled, and the scanner's state there.
    start: usize,
    state: ScanState,
    /// The tokens after it.
    meant: Vec<Meant>,
}

impl ReadBack {
    pub(super) fn new(lexer: &CompiledLexer) -> ReadBack {
        ReadBack {
            sequels: sequels(lexer).into(),
            start: 0,
            state: ScanState::default(),
            meant: Vec::new(),
        }
    }

    /// The texts that an anchor or a look-ahead may be waiting for.
    pub(super) fn telling_gaps(&self) -> Vec<String> {
        let mut gaps = vec!["\n".to_owned()];
        gaps.extend(self.sequels.iter().filter(|sequel| *sequel != "\n").cloned());
        gaps
    }

    /// Adds what the end of `text` is meant to be, a token or else skipped text, unless nothing that may follow would
    /// make it so. Says which.
    pub(super) fn add(&mut self, lexer: &CompiledLexer, text: &mut String, token: Option<Meant>) -> bool {
        let count_before = self.meant.len();
        self.meant.extend(token);
        let may_hold = self.holds_before(lexer, text, "")
            || self.sequels.iter().any(|sequel| self.holds_before(lexer, text, sequel));
        if may_hold {
            self.settle(lexer, text);
        } else {
            self.meant.truncate(count_before);
        }
        may_hold
    }

    /// Whether `text` is read as meant if `sequel` follows it. The text is left as it was.
    pub(super) fn holds_before(&self, lexer: &CompiledLexer, text: &mut String, sequel: &str) -> bool {
        let written = text.len();
        text.push_str(sequel);
        let mut scanner = Scanner::resume(lexer, text, self.start, self.state.clone());
        scanner.stop_at(written);
        let mut unread = self.meant.iter();
        let mut is_as_meant = true;
        let error = scanner.run(&mut |lexeme| {
            if let Some(found) = lexeme.token
                && lexeme.range.start < written
            {
                is_as_meant &= match unread.next() {
                    Some(Meant::Match(token, range)) => *token == found && *range == lexeme.range,
                    Some(Meant::LineEnd(token) | Meant::Shift(token)) => *token == found,
                    None => false,
                };
            }
        });
        text.truncate(written);
        error.is_none() && is_as_meant && unread.all(|meant| matches!(meant, Meant::Shift(_)))
    }

    /// Moves the start past the older tokens. That takes a scan, so it is done for several at once.
    fn settle(&mut self, lexer: &CompiledLexer, text: &str) {
        let matches = self.meant.iter().enumerate().filter_map(|(index, meant)| match meant {
            Meant::Match(_, range) => Some((index, range.end)),
            Meant::LineEnd(_) | Meant::Shift(_) => None,
        });
        if matches.clone().count() < 2 * TOKENS_IN_VIEW {
            return;
        }
        let Some((index, end)) = matches.rev().nth(TOKENS_IN_VIEW) else {
            return;
        };
        let mut scanner = Scanner::resume(lexer, text, self.start, std::mem::take(&mut self.state));
        scanner.stop_at(end);
        scanner.run(&mut drop);
        self.state = scanner.state;
        self.start = end;
        self.meant.drain(..=index);
    }
}

/// Short matches of each look-ahead, with their tails.
fn sequels(lexer: &CompiledLexer) -> Vec<String> {
    let mut found = Vec::<String>::new();
    for look_ahead in lexer.special_rules.iter().flat_map(|rule| &rule.look_aheads) {
        let dfa = &look_ahead.dfa;
        for edge in dfa.automaton.edges(StateId::START).iter().take(MOST_FIRST_CHARACTERS) {
            let mut text = String::from(dfa.alphabet.simplest(edge.symbol));
            text.extend(dfa.completion(edge.target));
            for (start, _) in text.char_indices().take(MOST_WRITTEN_CHARACTERS + 1) {
                if !found.iter().any(|known| *known == text[start..]) {
                    found.push(text[start..].to_owned());
                }
            }
        }
    }
    found
}
