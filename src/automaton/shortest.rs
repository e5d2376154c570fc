//! Shortest paths through a trimmed automaton: from the start to each state, and from each to acceptance.

use super::graph::Reversed;
use super::{Automaton, Edge, StateId, Symbol};

/// The distance where there is no path, and the longest path where there is a loop.
pub(crate) const UNREACHABLE: u32 = u32::MAX;

/// Tables by state. In a DFA, each path is also the simplest of its length.
#[derive(Clone, Debug)]
pub(crate) struct ShortestPaths {
    /// The fewest symbols from the start.
    pub(crate) depth: Vec<u32>,
    /// The fewest symbols to acceptance.
    pub(crate) nearest: Vec<u32>,
    /// The most symbols to acceptance.
    pub(crate) farthest: Vec<u32>,
    /// The last edge on the path from the start, turned round.
    pub(crate) parent: Vec<Option<Edge>>,
    /// The first edge on the path to acceptance.
    pub(crate) onward: Vec<Option<Edge>>,
    pub(crate) reversed: Reversed,
}

impl Automaton {
    /// The fewest symbols from each state to acceptance, by a breadth-first search backwards.
    pub(super) fn distances_to_accept(&self, reversed: &Reversed) -> Vec<u32> {
        let mut distances = vec![UNREACHABLE; self.len()];
        let table = distances.as_mut_slice();
        let mut queue: Vec<StateId> = self.states().filter(|&state| self.is_accepting(state)).collect();
        for state in &queue {
            table[state.index()] = 0;
        }
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            for edge in reversed.edges(state) {
                if table[edge.target.index()] == UNREACHABLE {
                    table[edge.target.index()] = table[state.index()] + 1;
                    queue.push(edge.target);
                }
            }
            done += 1;
        }
        distances
    }

    /// A shortest word of a trimmed automaton that accepts any.
    pub(crate) fn shortest_word(&self) -> Vec<Symbol> {
        ShortestPaths::new(self).completion(StateId::START)
    }

    /// The most symbols from each state to acceptance. It peels off the states whose successors are all done, and those
    /// that are left reach a loop.
    fn longest_to_accept(&self, reversed: &Reversed) -> Vec<u32> {
        let mut longest = vec![UNREACHABLE; self.len()];
        let mut waiting: Vec<usize> = self.states().map(|state| self.edges(state).len()).collect();
        let mut ready: Vec<StateId> = self.states().filter(|state| waiting[state.index()] == 0).collect();
        while let Some(state) = ready.pop() {
            let lengths = self.edges(state).iter().map(|edge| longest[edge.target.index()] + 1);
            longest[state.index()] = lengths.max().unwrap_or(0);
            for edge in reversed.edges(state) {
                waiting[edge.target.index()] -= 1;
                if waiting[edge.target.index()] == 0 {
                    ready.push(edge.target);
                }
            }
        }
        longest
    }
}

impl ShortestPaths {
    /// `automaton` must be numbered breadth first, as `trim` and `minimize` leave it.
    pub(super) fn new(automaton: &Automaton) -> ShortestPaths {
        let reversed = automaton.reversed();
        let nearest = automaton.distances_to_accept(&reversed);
        let farthest = automaton.longest_to_accept(&reversed);
        let mut depth = vec![0];
        let mut parent = vec![None];
        for state in automaton.states().skip(1) {
            // The source with the lowest number is the one from which the breadth-first search found this state.
            let back = reversed.edges(state)[0];
            debug_assert!(back.target.0 < state.0, "states are numbered breadth first");
            depth.push(depth[back.target.index()] + 1);
            parent.push(Some(back));
        }
        let mut onward = Vec::with_capacity(automaton.len());
        for state in automaton.states() {
            let gets_closer = |edge: &&Edge| nearest[edge.target.index()] < nearest[state.index()];
            onward.push(automaton.edges(state).iter().find(gets_closer).copied());
        }
        ShortestPaths {
            depth,
            nearest,
            farthest,
            parent,
            onward,
            reversed,
        }
    }

    /// A shortest word that leads to `state`.
    pub(crate) fn access(&self, state: StateId) -> Vec<Symbol> {
        let mut word = follow(&self.parent, state);
        word.reverse();
        word
    }

    /// A shortest word that `state` accepts.
    pub(crate) fn completion(&self, state: StateId) -> Vec<Symbol> {
        follow(&self.onward, state)
    }
}

/// The symbols along `links` from `state` to a state that has no link.
fn follow(links: &[Option<Edge>], mut state: StateId) -> Vec<Symbol> {
    let mut word = Vec::new();
    while let Some(edge) = links[state.index()] {
        word.push(edge.symbol);
        state = edge.target;
    }
    word
}
