//! Shortest ways through a trimmed automaton: from the start to each state, and from each to acceptance.

use super::graph::Reversed;
use super::{Automaton, Edge, StateId, Symbol};

/// The distance where there is no path, and the longest path where there is a loop.
pub(crate) const UNREACHABLE: u32 = u32::MAX;

/// In a DFA, each way is also the simplest of its length.
#[derive(Clone, Debug)]
pub(crate) struct ShortestPaths {
    /// The fewest symbols from the start.
    pub(crate) depth: Vec<u32>,
    /// The fewest symbols to acceptance.
    pub(crate) nearest: Vec<u32>,
    /// The most symbols to acceptance.
    pub(crate) farthest: Vec<u32>,
    /// The last edge on the way from the start, turned round.
    pub(crate) parent: Vec<Option<Edge>>,
    /// The first edge on the way to acceptance.
    pub(crate) onward: Vec<Option<Edge>>,
    pub(crate) reversed: Reversed,
}

impl Automaton {
    pub(crate) fn distances_to_accept(&self, reversed: &Reversed) -> Vec<u32> {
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

    /// Peels off states whose successors are all done. Those that are left reach a loop.
    fn longest_to_accept(&self, reversed: &Reversed) -> Vec<u32> {
        let mut longest = vec![UNREACHABLE; self.len()];
        let mut waiting: Vec<usize> = self.states().map(|state| self.edges(state).len()).collect();
        let mut ready: Vec<StateId> = self.states().filter(|state| waiting[state.index()] == 0).collect();
        while let Some(state) = ready.pop() {
            longest[state.index()] = self
                .edges(state)
                .iter()
                .map(|edge| longest[edge.target.index()] + 1)
                .max()
                .unwrap_or(0);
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
    pub(crate) fn new(automaton: &Automaton) -> ShortestPaths {
        let reversed = automaton.reversed();
        let nearest = automaton.distances_to_accept(&reversed);
        let farthest = automaton.longest_to_accept(&reversed);
        let (mut depth, mut parent, mut onward) = (vec![0], vec![None], Vec::new());
        for state in automaton.states() {
            if state != StateId::START {
                let edge = reversed.edges(state)[0];
                depth.push(depth[edge.target.index()] + 1);
                parent.push(Some(edge));
            }
            onward.push(
                automaton
                    .edges(state)
                    .iter()
                    .find(|edge| nearest[edge.target.index()] < nearest[state.index()])
                    .copied(),
            );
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

    pub(crate) fn access(&self, mut state: StateId) -> Vec<Symbol> {
        let mut word = Vec::new();
        while let Some(edge) = self.parent[state.index()] {
            word.push(edge.symbol);
            state = edge.target;
        }
        word.reverse();
        word
    }

    pub(crate) fn completion(&self, mut state: StateId) -> Vec<Symbol> {
        let mut word = Vec::new();
        while let Some(edge) = self.onward[state.index()] {
            word.push(edge.symbol);
            state = edge.target;
        }
        word
    }
}
