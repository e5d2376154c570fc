//! The labelled DFA of one mode, with the language of each of its labels.
//!
//! Where the mode has contextual rules, there are two DFAs. The one that scans leaves those rules out, and is exact. The
//! one that texts are written and covered from has them without their conditions, and only proposes.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, CharAutomaton, CharSet, Edge, Label, StateId};

#[derive(Clone)]
pub(crate) struct TokenDfa {
    /// With all rules.
    pub(crate) dfa: Arc<CharAutomaton>,
    /// Without the contextual rules.
    pub(super) scanning: Arc<CharAutomaton>,
    /// By label.
    tokens: Vec<Token>,
}

#[derive(Clone, Default)]
struct Token {
    /// The states of the scanning DFA that have the label, in order.
    ends: Vec<StateId>,
    /// The texts of a label that the scanning DFA does not have, or that was narrowed.
    given: Option<Arc<CharAutomaton>>,
    language: OnceCell<Arc<CharAutomaton>>,
    simplest: OnceCell<String>,
}

impl Token {
    fn has_text(&self) -> bool {
        !self.ends.is_empty() || self.given.is_some()
    }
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
        TokenDfa {
            scanning: dfa.clone(),
            dfa,
            tokens,
        }
    }

    /// Gives its texts to a label that the scanning DFA does not have. `texts` is a minimal DFA.
    pub(super) fn give(&mut self, label: Label, texts: CharAutomaton) {
        if !texts.automaton.is_empty() {
            self.tokens
                .resize(self.tokens.len().max(label.index() + 1), Token::default());
            self.tokens[label.index()].given = Some(Arc::new(texts));
        }
    }

    /// Lets only `texts` be written for a label. It is a minimal DFA, and scanning stays as it is.
    pub(super) fn narrow(&mut self, label: Label, texts: CharAutomaton) {
        self.forget(label);
        self.give(label, texts);
    }

    fn forget(&mut self, label: Label) {
        if let Some(token) = self.tokens.get_mut(label.index()) {
            *token = Token::default();
        }
    }

    /// The same on the texts that use only `chars`.
    pub(super) fn restrict(&self, chars: &CharSet) -> TokenDfa {
        let mut restricted = TokenDfa::new(Arc::new(self.scanning.restrict(chars)));
        if !Arc::ptr_eq(&self.dfa, &self.scanning) {
            restricted.dfa = Arc::new(self.dfa.restrict(chars));
        }
        for (index, token) in self.tokens.iter().enumerate() {
            if let Some(texts) = &token.given {
                restricted.narrow(Label::new(index), texts.restrict(chars));
            } else if !token.has_text() {
                restricted.forget(Label::new(index));
            }
        }
        restricted
    }

    /// The labels that win on some text.
    pub(crate) fn labels(&self) -> impl Iterator<Item = Label> + '_ {
        (0..self.tokens.len())
            .filter(|&index| self.tokens[index].has_text())
            .map(Label::new)
    }

    /// The simplest text on which a label wins. States are numbered breadth first, so it leads to the first end.
    pub(crate) fn simplest(&self, label: Label) -> Option<&str> {
        let token = self.tokens.get(label.index()).filter(|token| token.has_text())?;
        Some(token.simplest.get_or_init(|| match &token.given {
            Some(texts) => texts.simplest().unwrap_or_default(),
            None => self.scanning.access(token.ends[0]).into_iter().collect(),
        }))
    }

    /// The minimal DFA of the texts that are one token with this label, if there are any.
    pub(crate) fn language(&self, label: Label) -> Option<&Arc<CharAutomaton>> {
        let token = self.tokens.get(label.index()).filter(|token| token.has_text())?;
        let from_dfa = || {
            let part = self.leading_to(&token.ends, label);
            Arc::new(CharAutomaton::from_minimal(&self.scanning.alphabet, part.minimize()))
        };
        Some(
            token
                .given
                .as_ref()
                .unwrap_or_else(|| token.language.get_or_init(from_dfa)),
        )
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
            for edge in self.scanning.shortest_paths().reversed.edges(state) {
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
            let accepts = self.scanning.automaton.label(state) == Some(label);
            part.push_state(accepts.then_some(Label::ACCEPT), edges);
        }
        part
    }
}
