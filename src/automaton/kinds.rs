//! Groups the states that look alike from close by.
//!
//! `[a-z]{3,60}` has 61 states but few kinds: too short, just long enough, the middle, nearly full, full.
//! Bugs sit at the rare kinds, so sampling and suites spend their effort by kind rather than by state.

use super::{Automaton, CharAutomaton, StateId, Symbol};
use crate::util::Interner;

/// Stands for a missing label or parent in an interner's key, which holds only numbers.
const ABSENT: u32 = u32::MAX;

/// The latest state that was seen to lead to some target, and the first of its symbols that does.
#[derive(Clone, Copy)]
struct Arrival {
    from: StateId,
    first_symbol: Symbol,
}

/// The number of each state's shape. A shape is a state's label, its symbols, and which of those share a target.
fn shapes(automaton: &Automaton) -> Vec<u32> {
    let mut interner = Interner::new();
    let mut shapes = Vec::new();
    let mut key = Vec::new();
    let mut arrivals: Vec<Option<Arrival>> = vec![None; automaton.len()];
    for state in automaton.states() {
        key.clear();
        key.push(automaton.label(state).map_or(ABSENT, |label| label.0));
        for edge in automaton.edges(state) {
            // A target is named by the first symbol that leads to it, so that its number is no part of the shape.
            let arrival = &mut arrivals[edge.target.index()];
            let first_symbol = match *arrival {
                Some(earlier) if earlier.from.0 == state.0 => earlier.first_symbol,
                _ => edge.symbol,
            };
            *arrival = Some(Arrival {
                from: state,
                first_symbol,
            });
            key.push(edge.symbol.0);
            key.push(first_symbol.0);
        }
        shapes.push(interner.intern(&key) as u32);
    }
    shapes
}

impl CharAutomaton {
    /// The states by kind. States are of one kind when they, their parents and their successors have the same shapes.
    pub(crate) fn kinds(&self) -> Vec<Vec<StateId>> {
        let shapes = shapes(&self.automaton);
        let parents = &self.shortest_paths().parent;
        let mut interner = Interner::new();
        let mut kinds: Vec<Vec<StateId>> = Vec::new();
        let mut key = Vec::new();
        for state in self.automaton.states() {
            key.clear();
            key.push(shapes[state.index()]);
            key.push(parents[state.index()].map_or(ABSENT, |back| shapes[back.target.index()]));
            for edge in self.automaton.edges(state) {
                key.push(shapes[edge.target.index()]);
            }
            let kind = interner.intern(&key);
            if kind == kinds.len() {
                kinds.push(Vec::new());
            }
            kinds[kind].push(state);
        }
        kinds
    }
}
