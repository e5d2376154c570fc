//! The texts that a lexer splits into a given regular set of token sequences.
//!
//! The automaton guesses where each token ends. Longest match makes that guess right only if reading on from there
//! never reaches another match, so each state carries the overshoots that are still alive, and dies if one accepts.

use crate::automaton::{Automaton, CharAutomaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::{Interner, SharedSort};

/// A state of the product.
struct State {
    /// Where the tokens so far lead among the sequences.
    sequence: StateId,
    /// The lexer's state within the current token, or `None` between two tokens.
    token: Option<StateId>,
    /// The lexer's states had it read on past the ends of earlier tokens.
    overshoots: Vec<StateId>,
}

impl State {
    /// Stands for `None` in a key.
    const BETWEEN: u32 = u32::MAX;

    fn number(mut self, keys: &mut Interner) -> StateId {
        self.overshoots.order_by(Ord::cmp);
        self.overshoots.dedup();
        let mut key = vec![self.sequence.0, self.token.map_or(State::BETWEEN, |state| state.0)];
        key.extend(self.overshoots.iter().map(|state| state.0));
        StateId::new(keys.intern(&key))
    }

    fn from_key(key: &[u32]) -> State {
        State {
            sequence: StateId(key[0]),
            token: (key[1] != State::BETWEEN).then_some(StateId(key[1])),
            overshoots: key[2..].iter().copied().map(StateId).collect(),
        }
    }

    /// The states after an edge of the lexer's DFA: with the token going on, and with the token ending there.
    fn after(&self, edge: &Edge, dfa: &Automaton, sequences: &Automaton) -> Vec<State> {
        let mut overshoots: Vec<StateId> = self
            .overshoots
            .iter()
            .filter_map(|&state| dfa.step(state, edge.symbol))
            .collect();
        if overshoots.iter().any(|&state| dfa.is_accepting(state)) {
            return Vec::new();
        }
        let mut next = Vec::new();
        if !dfa.edges(edge.target).is_empty() {
            next.push(State {
                sequence: self.sequence,
                token: Some(edge.target),
                overshoots: overshoots.clone(),
            });
            overshoots.push(edge.target);
        }
        let ended = dfa
            .label(edge.target)
            .and_then(|label| sequences.step(self.sequence, Symbol(label.0)));
        if let Some(sequence) = ended {
            next.push(State {
                sequence,
                token: None,
                overshoots,
            });
        }
        next
    }
}

/// `sequences` is a DFA whose symbols are the labels of `lexer`.
pub(super) fn texts_of(lexer: &CharAutomaton, sequences: &Automaton, limits: &Limits) -> Result<CharAutomaton> {
    let dfa = &lexer.automaton;
    let mut keys = Interner::new();
    let mut product = Automaton::new();
    let mut edges = Vec::new();
    State {
        sequence: StateId::START,
        token: None,
        overshoots: Vec::new(),
    }
    .number(&mut keys);
    while product.len() < keys.len() {
        let state = State::from_key(keys.get(product.len()));
        for edge in dfa.edges(state.token.unwrap_or(StateId::START)) {
            for next in state.after(edge, dfa, sequences) {
                edges.push(Edge {
                    symbol: edge.symbol,
                    target: next.number(&mut keys),
                });
            }
        }
        let accepts = state.token.is_none() && sequences.is_accepting(state.sequence);
        product.push_state(accepts.then_some(Label::ACCEPT), &mut edges);
        limits.check(Limit::Transitions, product.edge_count())?;
    }
    Ok(CharAutomaton::new(lexer.alphabet.clone(), product.trim()))
}
