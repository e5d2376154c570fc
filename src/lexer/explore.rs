//! Builds the DFA of a matcher that is given as a step function over a few letters.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Label, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// Where a step leads.
pub(super) struct Explored<S> {
    pub(super) state: S,
    pub(super) accepts: bool,
}

/// The minimal DFA of all that `step` reaches from `start`, which does not accept. `step` must treat all characters
/// alike that are not among `letters`.
pub(super) fn explore<S: Clone + Eq + Hash>(
    start: S,
    letters: impl Iterator<Item = char>,
    universe: &CharSet,
    limits: &Limits,
    step: impl Fn(&S, char) -> Option<Explored<S>>,
) -> Result<CharAutomaton> {
    let sets: Vec<CharSet> = letters.map(CharSet::single).collect();
    let alphabet = Alphabet::partition(universe, &sets);
    let mut numbers = FxHashMap::from_iter([(start.clone(), StateId::START)]);
    let mut states = vec![Explored {
        state: start,
        accepts: false,
    }];
    let mut dfa = Automaton::new();
    let mut edges = Vec::new();
    while dfa.len() < states.len() {
        for symbol in alphabet.symbols() {
            let Some(next) = step(&states[dfa.len()].state, alphabet.simplest(symbol)) else {
                continue;
            };
            let target = *numbers.entry(next.state.clone()).or_insert_with(|| {
                states.push(next);
                StateId::new(states.len() - 1)
            });
            edges.push(Edge { symbol, target });
        }
        dfa.push_state(states[dfa.len()].accepts.then_some(Label::ACCEPT), &mut edges);
        limits.check(Limit::States, states.len())?;
        limits.check(Limit::Transitions, dfa.edge_count())?;
    }
    Ok(CharAutomaton::from_minimal(&alphabet, dfa.trim().to_minimal(limits)?))
}
