//! Lists the texts of a DFA, simplest first.

use std::sync::Arc;

use super::{CharAutomaton, Lengths, StateId, UNREACHABLE, order};

/// The strings of a language, simplest first. Made by [`Language::enumerate`](crate::Language::enumerate).
#[derive(Clone)]
pub struct Enumeration {
    machine: Arc<CharAutomaton>,
    lengths: Lengths,
    /// The text last yielded, each character with the state before it.
    path: Vec<(StateId, char)>,
    /// The length to start on when this one runs out.
    next_length: usize,
}

/// Past this much work on the table of exact lengths, distances alone prune the search.
const TABLE_BUDGET: usize = 1 << 22;

impl Enumeration {
    pub(crate) fn new(machine: Arc<CharAutomaton>) -> Enumeration {
        let next_length = machine.shortest_paths().nearest[0] as usize;
        Enumeration {
            lengths: Lengths::new(&machine),
            machine,
            path: Vec::new(),
            next_length,
        }
    }

    fn may_accept(&self, state: StateId, length: usize) -> bool {
        let shortest_paths = self.machine.shortest_paths();
        if self.lengths.knows(length) {
            self.lengths.allows(state, length)
        } else {
            (shortest_paths.nearest[state.index()] as usize..=shortest_paths.farthest[state.index()] as usize)
                .contains(&length)
        }
    }

    /// The simplest character after `last` that leaves room for exactly `left` more.
    fn next_char(&self, state: StateId, last: Option<char>, left: usize) -> Option<(char, StateId)> {
        let edges = self
            .machine
            .automaton
            .edges(state)
            .iter()
            .filter(|edge| self.may_accept(edge.target, left));
        let choices = edges.filter_map(|edge| {
            let class = self.machine.alphabet.class(edge.symbol);
            let found = order::RANGES.iter().find_map(|&(lo, hi)| {
                let from = match last {
                    Some(last) if order::rank(last) >= order::rank(hi) => return None,
                    Some(last) if (lo..hi).contains(&last) => char::from_u32(last as u32 + 1)?,
                    _ => lo,
                };
                class.first_from(from).filter(|&c| c <= hi)
            });
            Some((found?, edge.target))
        });
        choices.min_by_key(|&(c, _)| order::rank(c))
    }

    /// Searches depth first for the next text of `length`, going on from `state` with a character after `last`.
    fn search(&mut self, length: usize, mut state: StateId, mut last: Option<char>) -> Option<String> {
        while self.path.len() < length {
            if let Some((c, target)) = self.next_char(state, last, length - self.path.len() - 1) {
                self.path.push((state, c));
                (state, last) = (target, None);
            } else {
                (state, last) = self.path.pop().map(|(state, c)| (state, Some(c)))?;
            }
        }
        Some(self.path.iter().map(|&(_, c)| c).collect())
    }
}

impl Iterator for Enumeration {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        if let Some((state, c)) = self.path.pop()
            && let Some(text) = self.search(self.next_length - 1, state, Some(c))
        {
            return Some(text);
        }
        let farthest = self.machine.shortest_paths().farthest[0];
        while farthest == UNREACHABLE || self.next_length <= farthest as usize {
            let length = self.next_length;
            self.next_length += 1;
            self.lengths.extend(&self.machine, length, TABLE_BUDGET);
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
