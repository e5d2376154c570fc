//! Tokens that run from an opening to the first closing text after it, which may repeat parts of the opening.
//!
//! The opening is the longest match of its pattern. If its closing text never comes, the rule does not match.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::LongestMatch;
use super::examples::examples;
use super::explore::{Explored, explore};
use crate::automaton::{CharAutomaton, CharSet};
use crate::error::Result;
use crate::limits::Limits;
use crate::util::Shareable;

/// How many openings the DFA of a delimited token has. Each has a closing text of its own, and so a copy of the body.
const UNROLLED_OPENINGS: usize = 6;

/// Gives the text that closes an opening.
pub(crate) trait Closer: Shareable {
    fn closing_text(&self, opening: &str) -> String;
}

#[derive(Clone)]
pub(crate) struct Delimited {
    /// A DFA.
    pub(crate) open: Arc<CharAutomaton>,
    pub(crate) closer: Arc<dyn Closer>,
}

/// An opening with the text that closes it.
pub(super) struct Pair {
    pub(super) open: String,
    pub(super) close: String,
}

/// A state of the DFA.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Reading {
    Opening(String),
    /// In the body after the pair at this index, with the longest beginning of its closing text that was just read.
    Body(usize, String),
}

impl Delimited {
    /// A few openings that differ in their ways through the pattern.
    pub(super) fn pairs(&self) -> Vec<Pair> {
        let pair = |open: String| Pair {
            close: self.closer.closing_text(&open),
            open,
        };
        examples(&self.open, UNROLLED_OPENINGS).into_iter().map(pair).collect()
    }

    /// A DFA of the tokens with those openings. It serves to write tokens, and need not be exact.
    pub(super) fn unroll(&self, universe: &CharSet, limits: &Limits) -> Result<CharAutomaton> {
        let pairs = self.pairs();
        let letters = pairs
            .iter()
            .flat_map(|pair| pair.open.chars().chain(pair.close.chars()));
        let in_body = |index: usize, read: &str| {
            let close = &pairs[index].close;
            let mut suffixes = read.char_indices().map(|(at, _)| &read[at..]);
            let begun = suffixes.find(|suffix| close.starts_with(suffix)).unwrap_or_default();
            Some(Explored {
                accepts: begun == close,
                state: Reading::Body(index, begun.to_owned()),
            })
        };
        explore(
            Reading::Opening(String::new()),
            letters,
            universe,
            limits,
            |state, c| match state {
                Reading::Body(index, begun) if *begun == pairs[*index].close => None,
                Reading::Body(index, begun) => in_body(*index, &format!("{begun}{c}")),
                Reading::Opening(before) => {
                    let read = format!("{before}{c}");
                    if pairs.iter().any(|pair| pair.open.starts_with(&read)) {
                        let accepts = pairs.iter().any(|pair| pair.open == read && pair.close.is_empty());
                        return Some(Explored {
                            state: Reading::Opening(read),
                            accepts,
                        });
                    }
                    let index = pairs
                        .iter()
                        .position(|pair| pair.open == *before && !pair.close.is_empty())?;
                    in_body(index, &c.to_string())
                }
            },
        )
    }
}

/// The last search for one closing text.
struct Search {
    from: usize,
    found: Option<usize>,
}

/// Finds the delimited tokens of one text, at rising offsets.
pub(super) struct DelimitedMatch<'a> {
    closer: &'a dyn Closer,
    text: &'a str,
    opening: LongestMatch<'a>,
    /// By closing text. Without this, a text of unclosed openings would be read to its end from each of them.
    searches: FxHashMap<String, Search>,
}

impl<'a> DelimitedMatch<'a> {
    pub(super) fn new(delimited: &'a Delimited, text: &'a str) -> DelimitedMatch<'a> {
        let opening = LongestMatch::new(&delimited.open, text);
        DelimitedMatch {
            closer: &*delimited.closer,
            text,
            opening,
            searches: FxHashMap::default(),
        }
    }

    /// The end of the token at `start`.
    pub(super) fn end(&mut self, start: usize) -> Option<usize> {
        let (_, body) = self.opening.longest(start)?;
        let close = self.closer.closing_text(&self.text[start..body]);
        let length = close.len();
        let still_holds = |last: &&Search| last.from <= body && last.found.is_none_or(|found| body <= found);
        let found = match self.searches.get(&close).filter(still_holds) {
            Some(last) => last.found,
            None => {
                let found = self.text[body..].find(&close).map(|offset| body + offset);
                self.searches.insert(close, Search { from: body, found });
                found
            }
        };
        Some(found? + length)
    }
}
