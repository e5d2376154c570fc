//! Longest match in linear time.
//!
//! A lexer that reads far ahead and backs up, again and again, is quadratic. So each overshoot leaves marks, as in
//! Reps's method: a later match that reaches a marked state at a marked offset can stop there.

use rustc_hash::FxHashSet;

use crate::automaton::{CharAutomaton, Label, StateId, UNREACHABLE};

/// Marks are this many bytes apart, which bounds the rereading by a constant and keeps them few.
const SPACING: usize = 16;

/// A state at an offset of the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Mark {
    pub(super) at: usize,
    pub(super) state: StateId,
}

/// Whether there is a mark in `state` at the offset `at`, just after `c`. Only a state that reaches a loop needs any, as
/// only it can overshoot without bound.
#[inline(always)]
pub(super) fn is_marked(dfa: &CharAutomaton, state: StateId, at: usize, c: char) -> bool {
    at % SPACING < c.len_utf8() && dfa.shortest_paths().farthest[state.index()] == UNREACHABLE
}

/// Finds the matches of one DFA in one text, at rising offsets.
pub(crate) struct LongestMatch<'a> {
    dfa: &'a CharAutomaton,
    text: &'a str,
    /// The marks from which the text leads to no accepting state, and the highest offset among them.
    hopeless: FxHashSet<Mark>,
    last_hopeless: usize,
    /// The marks that the current match has passed since it last accepted.
    overshoot: Vec<Mark>,
}

impl<'a> LongestMatch<'a> {
    pub(crate) fn new(dfa: &'a CharAutomaton, text: &'a str) -> LongestMatch<'a> {
        LongestMatch {
            dfa,
            text,
            hopeless: FxHashSet::default(),
            last_hopeless: 0,
            overshoot: Vec::new(),
        }
    }

    /// The label and the end of the longest match of at least one character at `start`.
    #[inline(always)]
    pub(crate) fn longest(&mut self, start: usize) -> Option<(Label, usize)> {
        self.longest_where(start, None)
    }

    /// The same among the matches that end where `may_end` allows. It must be the same in every call.
    pub(super) fn longest_where(
        &mut self,
        start: usize,
        mut may_end: Option<&mut dyn FnMut(usize) -> bool>,
    ) -> Option<(Label, usize)> {
        if start >= self.last_hopeless && !self.hopeless.is_empty() {
            self.hopeless = FxHashSet::default();
        }
        let mut state = StateId::START;
        let mut at = start;
        let mut best = None;
        for c in self.text[start..].chars() {
            let Some(next) = self.dfa.step(state, c) else { break };
            state = next;
            at += c.len_utf8();
            if let Some(label) = self.dfa.automaton.label(state)
                && match &mut may_end {
                    Some(may_end) => may_end(at),
                    None => true,
                }
            {
                best = Some((label, at));
                self.overshoot.clear();
            } else if is_marked(self.dfa, state, at, c) {
                let mark = Mark { at, state };
                if self.hopeless.contains(&mark) {
                    break;
                }
                self.overshoot.push(mark);
            }
        }
        if let Some(last) = self.overshoot.last() {
            self.last_hopeless = self.last_hopeless.max(last.at);
            self.hopeless.extend(self.overshoot.drain(..));
        }
        best
    }
}
