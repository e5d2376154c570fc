//! `Coverage::Errors` on a DFA: wrong characters, each carried on as a lenient recogniser might take it.

use super::names::Names;
use crate::automaton::{CharAutomaton, StateId, Symbol};
use crate::error::Result;
use crate::suite::Collector;

pub(super) fn cover(names: &Names, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    out.expect(least_size(dfa))?;
    for state in dfa.automaton.states() {
        early_end(names, state, out)?;
        for symbol in refused(dfa, state) {
            for next in lenient_states(dfa, state, symbol) {
                out.add(
                    spell(dfa, state, &[dfa.alphabet.simplest(symbol)], next),
                    [names.wrong_class(state, symbol)],
                )?;
            }
        }
    }
    Ok(())
}

/// The size of one case for each state and class that it refuses.
pub(super) fn least_size(dfa: &CharAutomaton) -> usize {
    let shortest_paths = dfa.shortest_paths();
    let length = |state: StateId| {
        shortest_paths.depth[state.index()] as usize + shortest_paths.nearest[state.index()].saturating_add(1) as usize
    };
    let states = dfa.automaton.states().filter(|_| !dfa.automaton.is_empty());
    states.fold(0, |size, state| {
        size.saturating_add((dfa.alphabet.len() - dfa.automaton.edges(state).len()).saturating_mul(length(state)))
    })
}

pub(super) fn refused(dfa: &CharAutomaton, state: StateId) -> impl Iterator<Item = Symbol> + '_ {
    dfa.alphabet
        .symbols()
        .filter(move |&symbol| dfa.automaton.step(state, symbol).is_none())
}

pub(super) fn early_end(names: &Names, state: StateId, out: &mut Collector) -> Result<()> {
    if names.dfa.automaton.is_accepting(state) {
        return Ok(());
    }
    out.add(names.dfa.access(state).into_iter().collect(), [names.early_end(state)])
}

/// The simplest way to `state`, then `middle`, then the simplest way on from `next`.
pub(super) fn spell(dfa: &CharAutomaton, state: StateId, middle: &[char], next: StateId) -> String {
    dfa.access(state)
        .iter()
        .chain(middle)
        .chain(&dfa.completion(next))
        .collect()
}

/// Where a lenient recogniser might be after a wrong `symbol`: having taken it as a stand-in for a right one, as an
/// extra, or as following a right one that was left out.
pub(super) fn lenient_states(dfa: &CharAutomaton, state: StateId, symbol: Symbol) -> Vec<StateId> {
    let edges = dfa.automaton.edges(state);
    let nearest = |state: &StateId| dfa.shortest_paths().nearest[state.index()];
    let stand_in = edges.iter().map(|edge| edge.target).min_by_key(nearest);
    let left_out = edges
        .iter()
        .filter_map(|edge| dfa.automaton.step(edge.target, symbol))
        .min_by_key(nearest);
    stand_in.into_iter().chain([state]).chain(left_out).collect()
}
