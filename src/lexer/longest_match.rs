//! Longest match in linear time.
//!
//! A lexer that reads far ahead and backs up, again and again, is quadratic. So each overshoot leaves marks, as in
//! Reps's method: a later match that reaches a marked state at a marked offset can stop there.

use rustc_hash::FxHashSet;

use crate::automaton::{CharAutomaton, Label, StateId, UNREACHABLE};

/// Marks are this many bytes apart, which bounds the rereading by a constant and keeps them few.
const SPACING: usize = 16;

/// Matches in one text, at rising offsets.
pub(crate) struct LongestMatch<'a> {
    dfa: &'a CharAutomaton,
    text: &'a str,
    hopeless: FxHashSet<(usize, StateId)>,
    last_mark: usize,
    overshoot: Vec<(usize, StateId)>,
}

impl<'a> LongestMatch<'a> {
    pub(crate) fn new(dfa: &'a CharAutomaton, text: &'a str) -> LongestMatch<'a> {
        LongestMatch {
            dfa,
            text,
            hopeless: FxHashSet::default(),
            last_mark: 0,
            overshoot: Vec::new(),
        }
    }

    /// The label and the end of the longest match of at least one character at `start`.
    pub(crate) fn longest(&mut self, start: usize) -> Option<(Label, usize)> {
        if start >= self.last_mark && !self.hopeless.is_empty() {
            self.hopeless = FxHashSet::default();
        }
        let (mut state, mut at, mut best) = (StateId::START, start, None);
        for c in self.text[start..].chars() {
            let Some(next) = self.dfa.step(state, c) else { break };
            (state, at) = (next, at + c.len_utf8());
            if let Some(label) = self.dfa.automaton.label(state) {
                best = Some((label, at));
                self.overshoot.clear();
            } else if at % SPACING < c.len_utf8() && self.dfa.shortest_paths().farthest[state.index()] == UNREACHABLE {
                if self.hopeless.contains(&(at, state)) {
                    break;
                }
                self.overshoot.push((at, state));
            }
        }
        if let Some(&(at, _)) = self.overshoot.last() {
            self.last_mark = self.last_mark.max(at);
            self.hopeless.extend(self.overshoot.drain(..));
        }
        best
    }
}
