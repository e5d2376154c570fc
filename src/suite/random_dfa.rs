//! Small seeded automata for the unit tests of suites.

use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::sample::Rng;

pub(super) const SYMBOLS: [Symbol; 2] = [Symbol(0), Symbol(1)];

/// A trimmed DFA over [`SYMBOLS`]. It need not be minimal, and it may accept nothing.
pub(super) fn random_dfa(rng: &mut Rng, most_states: usize) -> Automaton {
    let states = rng.between(1, most_states);
    let mut dfa = Automaton::new();
    for _ in 0..states {
        let mut edges = Vec::new();
        for symbol in SYMBOLS {
            if rng.percent(70) {
                let target = StateId::new(rng.below(states));
                edges.push(Edge { symbol, target });
            }
        }
        let label = if rng.percent(50) { Some(Label::ACCEPT) } else { None };
        dfa.push_state(label, &mut edges);
    }
    dfa.trim()
}
