//! Which states can reach acceptance in exactly so many symbols.
//!
//! Layer `n + 1` is the predecessors of layer `n`, so the layers repeat sooner or later, and the table
//! then answers for every length.

use super::{CharAutomaton, StateId};
use crate::util::Interner;

#[derive(Clone, Debug)]
pub(crate) struct Lengths {
    /// Layer `n` is the sorted states that accept a word of `n` symbols.
    layers: Interner,
    /// The layer that follows the last, once one has come round again.
    repeats_from: Option<usize>,
    /// How many edges and layers have been looked at.
    work: usize,
}

impl Lengths {
    pub(crate) fn new(machine: &CharAutomaton) -> Lengths {
        let automaton = &machine.automaton;
        let accepting = automaton.states().filter(|&state| automaton.is_accepting(state));
        let first_layer: Vec<u32> = accepting.map(|state| state.0).collect();
        let mut layers = Interner::new();
        layers.intern(&first_layer);
        Lengths {
            layers,
            repeats_from: None,
            work: 0,
        }
    }

    /// Makes the table answer up to `length`, unless that brings the edges looked at above `budget`. Returns
    /// whether it does.
    pub(crate) fn extend(&mut self, machine: &CharAutomaton, length: usize, budget: usize) -> bool {
        let reversed = &machine.shortest_paths().reversed;
        while !self.knows(length) {
            if self.work > budget {
                return false;
            }
            let mut layer = Vec::new();
            for &state in self.layers.get(self.layers.len() - 1) {
                layer.extend(reversed.edges(StateId(state)).iter().map(|edge| edge.target.0));
            }
            self.work += layer.len() + 1;
            layer.sort_unstable();
            layer.dedup();
            let known = self.layers.len();
            let index = self.layers.intern(&layer);
            if index < known {
                self.repeats_from = Some(index);
            }
        }
        true
    }

    pub(crate) fn knows(&self, length: usize) -> bool {
        self.repeats_from.is_some() || length < self.layers.len()
    }

    /// Whether `state` accepts a word of `length` symbols. The table must know that length.
    pub(crate) fn allows(&self, state: StateId, length: usize) -> bool {
        let index = match self.repeats_from {
            Some(from) if length >= from => from + (length - from) % (self.layers.len() - from),
            _ => length,
        };
        self.layers.get(index).binary_search(&state.0).is_ok()
    }

    /// The least length in `from..=to` that the start accepts, among those that the table knows.
    pub(crate) fn first_in(&self, from: usize, to: usize) -> Option<usize> {
        // After as many lengths as there are layers, the answers only repeat.
        for length in (from..=to).take(self.layers.len() + 1) {
            if !self.knows(length) {
                break;
            }
            if self.allows(StateId::START, length) {
                return Some(length);
            }
        }
        None
    }
}
