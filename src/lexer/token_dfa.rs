//! The labelled DFA of one mode, with the language of each of its labels.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, CharAutomaton, Edge, Label, StateId};

pub(crate) struct TokenDfa {
    pub(crate) dfa: Arc<CharAutomaton>,
    /// By label.
    tokens: Vec<Token>,
}

#[derive(Clone, Default)]
struct Token {
    /// The states that have the label, in order.
    ends: Vec<StateId>,
    language: OnceCell<Arc<CharAutomaton>>,
    simplest: OnceCell<String>,
}

impl TokenDfa {
    pub(super) fn new(dfa: Arc<CharAutomaton>) -> TokenDfa {
        let mut tokens = Vec::<Token>::new();
        for state in dfa.automaton.states() {
            if let Some(label) = dfa.automaton.label(state) {
                tokens.resize(tokens.len().max(label.index() + 1), Token::default());
                tokens[label.index()].ends.push(state);
            }
        }
        TokenDfa { dfa, tokens }
    }

    /// The labels that win on some text.
    pub(crate) fn labels(&self) -> impl Iterator<Item = Label> + '_ {
        (0..self.tokens.len())
            .filter(|&index| !self.tokens[index].ends.is_empty())
            .map(Label::new)
    }

    /// The simplest text on which a label wins. States are numbered breadth first, so it leads to the first end.
    pub(crate) fn simplest(&self, label: Label) -> Option<&str> {
        let token = self.tokens.get(label.index())?;
        let &first = token.ends.first()?;
        Some(
            token
                .simplest
                .get_or_init(|| self.dfa.access(first).into_iter().collect()),
        )
    }

    /// The minimal DFA of the texts that are one token with this label, if there are any.
    pub(crate) fn language(&self, label: Label) -> Option<&Arc<CharAutomaton>> {
        let token = self.tokens.get(label.index()).filter(|token| !token.ends.is_empty())?;
        Some(token.language.get_or_init(|| {
            let part = self.leading_to(&token.ends, label);
            Arc::new(CharAutomaton::from_minimal(&self.dfa.alphabet, part.minimize()))
        }))
    }

    /// The part of the DFA that leads to `ends`. It is found backwards, so that a keyword costs its length and not the
    /// size of the lexer.
    fn leading_to(&self, ends: &[StateId], label: Label) -> Automaton {
        let mut states = vec![StateId::START];
        states.extend(ends.iter().filter(|&&end| end != StateId::START));
        let mut numbers: FxHashMap<StateId, usize> = states.iter().copied().zip(0..).collect();
        let mut edges = vec![Vec::new(); states.len()];
        let mut done = 0;
        while let Some(&state) = states.get(done) {
            for edge in self.dfa.shortest_paths().reversed.edges(state) {
                let source = *numbers.entry(edge.target).or_insert_with(|| {
                    states.push(edge.target);
                    edges.push(Vec::new());
                    states.len() - 1
                });
                edges[source].push(Edge {
                    symbol: edge.symbol,
                    target: StateId::new(done),
                });
            }
            done += 1;
        }
        let mut part = Automaton::new();
        for (&state, edges) in states.iter().zip(&mut edges) {
            let accepts = self.dfa.automaton.label(state) == Some(label);
            part.push_state(accepts.then_some(Label::ACCEPT), edges);
        }
        part
    }
}
