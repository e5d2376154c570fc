//! `Coverage::Errors` on a DFA: every state with every class that it refuses, and with an early end.
//!
//! A recogniser that lets a wrong character pass is caught only if it goes on to accept the text. So each wrong
//! character is followed by the completion of the states where such a recogniser is likely to be.

use super::names::Names;
use super::paths;
use crate::automaton::{CharAutomaton, StateId, Symbol};
use crate::error::Result;
use crate::suite::Collector;

pub(super) fn cover(names: &Names, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    out.check_room_for(least_size(dfa))?;
    for state in dfa.automaton.states() {
        add_early_end(names, state, out)?;
        for symbol in paths::refused(dfa, state) {
            for resume_at in lenient_states(dfa, state, symbol) {
                add_wrong_class(names, state, symbol, resume_at, out)?;
            }
        }
    }
    Ok(())
}

/// The size of a suite with one case for each state and each class that it refuses.
pub(super) fn least_size(dfa: &CharAutomaton) -> usize {
    if dfa.automaton.is_empty() {
        return 0;
    }
    let shortest = dfa.shortest_paths();
    let mut size = 0usize;
    for state in dfa.automaton.states() {
        let refused = dfa.alphabet.len() - dfa.automaton.edges(state).len();
        let before = shortest.depth[state.index()] as usize;
        let from_wrong_character = shortest.nearest[state.index()].saturating_add(1) as usize;
        size = size.saturating_add(refused.saturating_mul(before + from_wrong_character));
    }
    size
}

/// Adds the text that stops at `state`, unless the state accepts.
pub(super) fn add_early_end(names: &Names, state: StateId, out: &mut Collector) -> Result<()> {
    if names.dfa.automaton.is_accepting(state) {
        return Ok(());
    }
    out.add(names.filler.access(state), [names.early_end(state)])
}

/// Adds a text that has the wrong class `symbol` at `state`, and then goes on as from `resume_at`.
pub(super) fn add_wrong_class(
    names: &Names,
    state: StateId,
    symbol: Symbol,
    resume_at: StateId,
    out: &mut Collector,
) -> Result<()> {
    let wrong = names.dfa.alphabet.simplest(symbol);
    let text = names.filler.splice(state, &[wrong], resume_at);
    out.add(text, [names.wrong_class(state, symbol)])
}

/// Where a lenient recogniser might be after a wrong `symbol`. The list is never empty, and callers that want only
/// one state take the first.
///
/// For `ab`, the symbol may stand in for the right one (`ax`), be an extra one (`axb`), or come after a right one
/// that was left out (`b`). Where there is a choice, the state nearest to acceptance keeps the text short.
pub(super) fn lenient_states(dfa: &CharAutomaton, state: StateId, symbol: Symbol) -> Vec<StateId> {
    let distance_to_accept = |state: &StateId| dfa.shortest_paths().nearest[state.index()];
    let successors = dfa.automaton.edges(state).iter().map(|edge| edge.target);
    let as_stand_in = successors.clone().min_by_key(distance_to_accept);
    let as_extra = Some(state);
    let after_left_out = successors
        .filter_map(|successor| dfa.automaton.step(successor, symbol))
        .min_by_key(distance_to_accept);
    [as_stand_in, as_extra, after_left_out].into_iter().flatten().collect()
}
