//! The conditions on a rule: where in the text it applies, and what must or must not follow its match.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::longest_match::{Mark, is_marked};
use crate::automaton::{CharAutomaton, StateId};

/// Where a match must start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Anchor {
    #[default]
    Anywhere,
    /// At the start of the text, or after a line feed.
    LineStart,
    Start,
}

impl Anchor {
    pub(super) fn holds(self, text: &str, at: usize) -> bool {
        match self {
            Anchor::Anywhere => true,
            Anchor::LineStart => at == 0 || text.as_bytes()[at - 1] == b'\n',
            Anchor::Start => at == 0,
        }
    }
}

/// Whether the text after a match must begin with some pattern, or must not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Polarity {
    FollowedBy,
    NotFollowedBy,
}

#[derive(Clone)]
pub(crate) struct LookAhead {
    pub(crate) dfa: Arc<CharAutomaton>,
    pub(crate) polarity: Polarity,
}

/// Tests one look-ahead at any offsets of one text, in time linear in the text for all of them together.
pub(super) struct LookAheadTest<'a> {
    look_ahead: &'a LookAhead,
    text: &'a str,
    /// For the marks that earlier tests passed, whether the pattern went on to match.
    outcomes: FxHashMap<Mark, bool>,
}

impl<'a> LookAheadTest<'a> {
    pub(super) fn new(look_ahead: &'a LookAhead, text: &'a str) -> LookAheadTest<'a> {
        LookAheadTest {
            look_ahead,
            text,
            outcomes: FxHashMap::default(),
        }
    }

    pub(super) fn holds(&mut self, at: usize) -> bool {
        self.matches_at(at) == (self.look_ahead.polarity == Polarity::FollowedBy)
    }

    fn matches_at(&mut self, mut at: usize) -> bool {
        let dfa = &*self.look_ahead.dfa;
        let mut chars = self.text[at..].chars();
        let mut state = StateId::START;
        let mut passed = Vec::new();
        let matches = loop {
            if dfa.automaton.is_accepting(state) {
                break true;
            }
            let Some(c) = chars.next() else { break false };
            let Some(next) = dfa.step(state, c) else { break false };
            state = next;
            at += c.len_utf8();
            if is_marked(dfa, state, at, c) {
                let mark = Mark { at, state };
                if let Some(&known) = self.outcomes.get(&mark) {
                    break known;
                }
                passed.push(mark);
            }
        };
        self.outcomes.extend(passed.into_iter().map(|mark| (mark, matches)));
        matches
    }
}
