//! The texts that a lexer splits into a given regular set of token sequences.
//!
//! The automaton guesses where each token ends. Longest match makes that guess right only if reading on from there
//! never reaches another match, so each state carries the overshoots that are still alive, and dies if one accepts.

use crate::automaton::{Automaton, CharAutomaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::Interner;

/// Stands for the lexer's state between two tokens.
const BETWEEN: u32 = u32::MAX;

/// `sequences` is a DFA whose symbols are the labels of `lexer`.
pub(crate) fn texts_of(lexer: &CharAutomaton, sequences: &Automaton, limits: &Limits) -> Result<CharAutomaton> {
    let dfa = &lexer.automaton;
    // A key is a state of `sequences`, one of the lexer, and the overshoots in order.
    let (mut keys, mut result, mut edges) = (Interner::new(), Automaton::new(), Vec::new());
    keys.intern(&[StateId::START.0, BETWEEN]);
    while result.len() < keys.len() {
        let key = keys.get(result.len()).to_vec();
        let (outer, inner) = (
            StateId(key[0]),
            if key[1] == BETWEEN {
                StateId::START
            } else {
                StateId(key[1])
            },
        );
        for edge in dfa.edges(inner) {
            let mut alive: Vec<StateId> = key[2..]
                .iter()
                .filter_map(|&state| dfa.step(StateId(state), edge.symbol))
                .collect();
            if alive.iter().any(|&state| dfa.is_accepting(state)) {
                continue;
            }
            let mut go = |outer: StateId, inner: u32, alive: &mut Vec<StateId>| {
                alive.sort_unstable();
                alive.dedup();
                let key: Vec<u32> = [outer.0, inner]
                    .into_iter()
                    .chain(alive.iter().map(|state| state.0))
                    .collect();
                edges.push(Edge {
                    symbol: edge.symbol,
                    target: StateId::new(keys.intern(&key)),
                });
            };
            let goes_on = !dfa.edges(edge.target).is_empty();
            if goes_on {
                go(outer, edge.target.0, &mut alive);
            }
            if let Some(after) = dfa
                .label(edge.target)
                .and_then(|token| sequences.step(outer, Symbol(token.0)))
            {
                alive.extend(goes_on.then_some(edge.target));
                go(after, BETWEEN, &mut alive);
            }
        }
        result.push_state(
            (key[1] == BETWEEN && sequences.is_accepting(outer)).then_some(Label::ACCEPT),
            &mut edges,
        );
        limits.check(Limit::Transitions, result.edge_count())?;
    }
    Ok(CharAutomaton::new(lexer.alphabet.clone(), result.trim()))
}
