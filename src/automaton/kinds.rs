//! Groups the states that look alike from close by.
//!
//! `[a-z]{3,60}` has 61 states but few kinds: too short, just long enough, the middle, nearly full, full.
//! Bugs sit at the rare kinds, so sampling and suites spend their effort by kind rather than by state.

use super::{CharAutomaton, StateId};
use crate::util::Interner;

impl CharAutomaton {
    /// States are of one kind when they, their parents and their successors have the same shapes. A shape is a
    /// state's label, its symbols, and which of those share a target.
    pub(crate) fn kinds(&self) -> Vec<Vec<StateId>> {
        let automaton = &self.automaton;
        let (mut interner, mut key, mut shapes) = (Interner::new(), Vec::new(), Vec::new());
        // For each target: the state that last led to it, and the first symbol that did.
        let mut first = vec![(u32::MAX, 0); automaton.len()];
        for state in automaton.states() {
            key.clear();
            key.push(automaton.label(state).map_or(u32::MAX, |label| label.0));
            for edge in automaton.edges(state) {
                let slot = &mut first[edge.target.index()];
                if slot.0 != state.0 {
                    *slot = (state.0, edge.symbol.0);
                }
                key.push(edge.symbol.0);
                key.push(slot.1);
            }
            shapes.push(interner.intern(&key) as u32);
        }
        let (mut interner, mut kinds) = (Interner::new(), Vec::<Vec<StateId>>::new());
        for state in automaton.states() {
            key.clear();
            key.push(shapes[state.index()]);
            key.push(self.shortest_paths().parent[state.index()].map_or(u32::MAX, |edge| shapes[edge.target.index()]));
            for edge in automaton.edges(state) {
                key.push(shapes[edge.target.index()]);
            }
            let kind = interner.intern(&key);
            kinds.resize(interner.len(), Vec::new());
            kinds[kind].push(state);
        }
        kinds
    }
}
