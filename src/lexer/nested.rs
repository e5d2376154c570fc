//! Tokens between two literals that nest, such as the block comments of Rust.
//!
//! The text after the opening is read from left to right. At each place a closing is looked for first, then an opening,
//! and each is passed as a whole. So `/*/` is not closed, and `/**/` is.

use rustc_hash::FxHashMap;

use super::explore::{Explored, explore};
use crate::automaton::{CharAutomaton, CharSet};
use crate::error::Result;
use crate::limits::Limits;

/// How deep the DFA of a nested token goes. Three levels show a lexer that miscounts, and probes go deeper.
const UNROLLED_DEPTH: usize = 3;

/// Neither literal is empty, and `open` does not start with `close`.
#[derive(Clone, Debug)]
pub(crate) struct Nested {
    pub(crate) open: String,
    pub(crate) close: String,
}

/// A state of the DFA.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Reading {
    depth: usize,
    /// The characters that may be the beginning of a literal.
    undecided: String,
    is_closed: bool,
}

impl Nested {
    /// The DFA of the tokens that nest only a few levels deep.
    pub(super) fn unroll(&self, universe: &CharSet, limits: &Limits) -> Result<CharAutomaton> {
        let start = Reading {
            depth: 0,
            undecided: String::new(),
            is_closed: false,
        };
        let letters = self.open.chars().chain(self.close.chars());
        explore(start, letters, universe, limits, |state, c| {
            let next = self.read(state, c)?;
            Some(Explored {
                accepts: next.is_closed,
                state: next,
            })
        })
    }

    fn read(&self, state: &Reading, c: char) -> Option<Reading> {
        if state.is_closed {
            return None;
        }
        let mut depth = state.depth;
        let read = format!("{}{c}", state.undecided);
        let mut rest = read.as_str();
        while !rest.is_empty() {
            if depth > 0
                && let Some(after) = rest.strip_prefix(&self.close)
            {
                depth -= 1;
                rest = after;
                if depth == 0 {
                    return rest.is_empty().then(|| Reading {
                        depth,
                        undecided: String::new(),
                        is_closed: true,
                    });
                }
            } else if depth > 0 && self.close.starts_with(rest) {
                break;
            } else if let Some(after) = rest.strip_prefix(&self.open) {
                depth += 1;
                rest = after;
            } else if self.open.starts_with(rest) {
                break;
            } else if depth == 0 {
                return None;
            } else {
                rest = &rest[rest.chars().next()?.len_utf8()..];
            }
        }
        (depth <= UNROLLED_DEPTH).then(|| Reading {
            depth,
            undecided: rest.to_owned(),
            is_closed: false,
        })
    }
}

/// Finds the nested tokens of one text.
pub(super) struct NestedMatch<'a> {
    nested: &'a Nested,
    text: &'a str,
    /// By the offset of an inner opening, the end of its token, or `None` if it is never closed. Without this, a text
    /// of unclosed openings would be read to its end from each of them.
    ends: FxHashMap<usize, Option<usize>>,
}

impl<'a> NestedMatch<'a> {
    pub(super) fn new(nested: &'a Nested, text: &'a str) -> NestedMatch<'a> {
        NestedMatch {
            nested,
            text,
            ends: FxHashMap::default(),
        }
    }

    /// The end of the token at `start`.
    pub(super) fn end(&mut self, start: usize) -> Option<usize> {
        // UTF-8 needs no decoding here: a literal never matches inside a character.
        let text = self.text.as_bytes();
        let open = self.nested.open.as_bytes();
        let close = self.nested.close.as_bytes();
        if !text[start..].starts_with(open) {
            return None;
        }
        if let Some(&known) = self.ends.get(&start) {
            return known;
        }
        let mut inner = Vec::new();
        let mut at = start + open.len();
        while at < text.len() {
            if text[at..].starts_with(close) {
                at += close.len();
                let Some(opening) = inner.pop() else { return Some(at) };
                self.ends.insert(opening, Some(at));
            } else if text[at..].starts_with(open) {
                match self.ends.get(&at) {
                    Some(&Some(end)) => at = end,
                    Some(None) => break,
                    None => {
                        inner.push(at);
                        at += open.len();
                    }
                }
            } else {
                at += 1;
            }
        }
        self.ends.extend(inner.into_iter().map(|opening| (opening, None)));
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dfa_and_the_matcher_agree_on_all_short_texts() {
        for (open, close) in [("ab", "ba"), ("a", "ab"), ("aab", "b"), ("ab", "ac")] {
            let nested = Nested {
                open: open.to_owned(),
                close: close.to_owned(),
            };
            let dfa = nested.unroll(&CharSet::all(), &Limits::new()).unwrap();
            let mut texts = vec![String::new()];
            while let Some(text) = texts.pop() {
                let is_token = NestedMatch::new(&nested, &text).end(0) == Some(text.len());
                assert_eq!(dfa.accepts(&text), is_token, "{text:?} between {open} and {close}");
                if text.len() < 8 {
                    texts.extend(['a', 'b', 'c'].map(|c| format!("{text}{c}")));
                }
            }
        }
    }
}
