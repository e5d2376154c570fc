//! Drops and merges states.
//!
//! Every result is numbered breadth first from the start, with each state's edges taken in order. In a DFA that is the
//! order of the simplest words that lead to the states, so the numbers depend only on the shape of the automaton.

use super::{Automaton, Edge, StateId, UNREACHABLE};

impl Automaton {
    /// Keeps the states that lie on an accepting path, and the start.
    pub(crate) fn trim(&self) -> Automaton {
        let distances = self.distances_to_accept(&self.reversed());
        let own_block = |state: StateId| match distances[state.index()] {
            UNREACHABLE => None,
            _ => Some(state.index()),
        };
        self.quotient(self.len(), own_block)
    }

    /// Merges the states of each block, and drops those without one. Blocks are numbered below `blocks`, and the states
    /// of one must be equivalent.
    pub(super) fn quotient(&self, blocks: usize, block_of: impl Fn(StateId) -> Option<usize>) -> Automaton {
        // The new state of each block that has been reached.
        let mut numbers: Vec<Option<StateId>> = vec![None; blocks];
        let numbers = numbers.as_mut_slice();
        if let Some(start) = block_of(StateId::START) {
            numbers[start] = Some(StateId::START);
        }
        // An old state for each new one. This is also the queue of the search.
        let mut representatives = vec![StateId::START];
        let mut result = Automaton::new();
        let mut edges = Vec::new();
        while let Some(&state) = representatives.get(result.len()) {
            for edge in self.edges(state) {
                let Some(block) = block_of(edge.target) else { continue };
                let target = *numbers[block].get_or_insert_with(|| {
                    representatives.push(edge.target);
                    StateId::new(representatives.len() - 1)
                });
                edges.push(Edge {
                    symbol: edge.symbol,
                    target,
                });
            }
            result.push_state(self.label(state), &mut edges);
        }
        result
    }
}
