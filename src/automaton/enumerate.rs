//! Lists the texts of a DFA, simplest first.
//!
//! For each length in turn, a depth-first search tries the characters in order. It enters only states that may accept
//! the rest of that length, so it seldom has to back out.

use std::sync::Arc;

use super::{CharAutomaton, CharSet, Lengths, StateId, UNREACHABLE, order};

/// The strings of a language, simplest first. Made by [`Language::enumerate`](crate::Language::enumerate).
#[derive(Clone)]
pub struct Enumeration {
    dfa: Arc<CharAutomaton>,
    lengths: Lengths,
    /// The text last yielded.
    path: Vec<Step>,
    /// The length to start on when this one runs out.
    next_length: usize,
}

/// Past this much work on the table of exact lengths, distances alone prune the search.
const TABLE_BUDGET: usize = 1 << 22;

/// A character, and the state in which it was read.
#[derive(Clone, Copy)]
struct Step {
    from: StateId,
    read: char,
}

/// The simplest member of `class` that is less simple than `last`.
fn member_after(class: &CharSet, last: Option<char>) -> Option<char> {
    order::RANGES.iter().find_map(|&(lo, hi)| {
        let from = match last {
            Some(last) if order::rank(last) >= order::rank(hi) => return None,
            Some(last) if (lo..hi).contains(&last) => char::from_u32(last as u32 + 1)?,
            _ => lo,
        };
        class.first_within(from, hi)
    })
}

impl Enumeration {
    pub(crate) fn new(dfa: Arc<CharAutomaton>) -> Enumeration {
        debug_assert!(dfa.is_deterministic());
        let next_length = dfa.shortest_paths().nearest[StateId::START.index()] as usize;
        Enumeration {
            lengths: Lengths::new(&dfa),
            dfa,
            path: Vec::new(),
            next_length,
        }
    }

    /// Whether `state` accepts a text of `length`. Beyond the table of exact lengths, it errs towards yes.
    fn may_accept(&self, state: StateId, length: usize) -> bool {
        if self.lengths.knows(length) {
            return self.lengths.allows(state, length);
        }
        let paths = self.dfa.shortest_paths();
        let shortest = paths.nearest[state.index()] as usize;
        let longest = paths.farthest[state.index()] as usize;
        (shortest..=longest).contains(&length)
    }

    /// The simplest character after `last` that leaves room for exactly `left` more, and the state that it leads to.
    fn next_char(&self, state: StateId, last: Option<char>, left: usize) -> Option<(char, StateId)> {
        let mut best = None;
        for edge in self.dfa.automaton.edges(state) {
            if self.may_accept(edge.target, left)
                && let Some(c) = member_after(self.dfa.alphabet.class(edge.symbol), last)
                && best.is_none_or(|(other, _)| order::rank(c) < order::rank(other))
            {
                best = Some((c, edge.target));
            }
        }
        best
    }

    /// Searches depth first for the next text of `length`, going on from `state` with a character after `last`.
    fn search(&mut self, length: usize, mut state: StateId, mut last: Option<char>) -> Option<String> {
        while self.path.len() < length {
            let left = length - self.path.len() - 1;
            if let Some((read, target)) = self.next_char(state, last, left) {
                self.path.push(Step { from: state, read });
                state = target;
                last = None;
            } else {
                let undone = self.path.pop()?;
                state = undone.from;
                last = Some(undone.read);
            }
        }
        Some(self.path.iter().map(|step| step.read).collect())
    }
}

impl Iterator for Enumeration {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        if let Some(undone) = self.path.pop()
            && let Some(text) = self.search(self.next_length - 1, undone.from, Some(undone.read))
        {
            return Some(text);
        }
        let farthest = self.dfa.shortest_paths().farthest[StateId::START.index()];
        while farthest == UNREACHABLE || self.next_length <= farthest as usize {
            let length = self.next_length;
            self.next_length += 1;
            self.lengths.extend(&self.dfa, length, TABLE_BUDGET);
            if self.may_accept(StateId::START, length)
                && let Some(text) = self.search(length, StateId::START, None)
            {
                return Some(text);
            }
        }
        None
    }
}

impl std::fmt::Debug for Enumeration {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Enumeration").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::testing::{random_char_dfa, texts};
    use crate::sample::Rng;

    #[test]
    fn lists_the_accepted_texts_in_order() {
        let mut rng = Rng::new(1);
        let texts = texts(4);
        for _ in 0..100 {
            let dfa = Arc::new(random_char_dfa(&mut rng));
            let expected: Vec<String> = texts.iter().filter(|text| dfa.accepts(text)).cloned().collect();
            let listed: Vec<String> = Enumeration::new(dfa)
                .take_while(|text| text.chars().count() <= 4)
                .collect();
            assert_eq!(listed, expected);
        }
    }
}
