//! An automaton together with its alphabet: a regular language of texts.
//!
//! The automaton is trimmed and numbered breadth first. It need not be deterministic.

use once_cell::sync::OnceCell;

use super::shortest::ShortestPaths;
use super::{Alphabet, Automaton, CharSet, StateId, Symbol};
use crate::error::Result;
use crate::limits::Limits;
use crate::util::Interner;

/// The most entries in a dense transition table. A larger DFA searches its edge lists.
const DENSE_ENTRIES: usize = 1 << 22;

#[derive(Clone, Debug)]
pub(crate) struct CharAutomaton {
    pub(crate) alphabet: Alphabet,
    pub(crate) automaton: Automaton,
    deterministic: bool,
    /// By state, then symbol. Empty if the machine is too large or not deterministic.
    dense: Box<[Option<StateId>]>,
    width: usize,
    shortest_paths: OnceCell<ShortestPaths>,
}

/// Where a text stops being the beginning of an accepted one.
pub(crate) struct Stop {
    pub(crate) offset: usize,
    pub(crate) states: Vec<StateId>,
}

impl CharAutomaton {
    pub(crate) fn new(alphabet: Alphabet, automaton: Automaton) -> CharAutomaton {
        let (deterministic, width) = (automaton.is_deterministic(), alphabet.len());
        let mut dense = Vec::new();
        if deterministic && automaton.len().saturating_mul(width) <= DENSE_ENTRIES {
            dense = vec![None; automaton.len() * width];
            for state in automaton.states() {
                for edge in automaton.edges(state) {
                    dense[state.index() * width + edge.symbol.index()] = Some(edge.target);
                }
            }
        }
        CharAutomaton {
            alphabet,
            automaton,
            deterministic,
            dense: dense.into(),
            width,
            shortest_paths: OnceCell::new(),
        }
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.deterministic
    }

    pub(crate) fn shortest_paths(&self) -> &ShortestPaths {
        self.shortest_paths.get_or_init(|| ShortestPaths::new(&self.automaton))
    }

    /// The minimal DFA over the fewest classes. Equal languages give equal machines.
    pub(crate) fn to_minimal(&self, limits: &Limits) -> Result<CharAutomaton> {
        Ok(CharAutomaton::from_minimal(
            &self.alphabet,
            self.automaton.to_minimal(limits)?,
        ))
    }

    /// A minimal DFA over the fewest classes that `alphabet` can be merged to.
    pub(crate) fn from_minimal(alphabet: &Alphabet, dfa: Automaton) -> CharAutomaton {
        let mut columns = vec![Vec::new(); alphabet.len()];
        for state in dfa.states() {
            for edge in dfa.edges(state) {
                columns[edge.symbol.index()].extend_from_slice(&[state.0, edge.target.0]);
            }
        }
        // Classes with equal columns merge. Each group keeps the rank of its first, so the states keep their numbers.
        let (mut distinct, mut groups, mut images) = (Interner::new(), Vec::new(), Vec::new());
        for column in &columns {
            let (known, group) = (distinct.len(), Symbol::new(distinct.intern(column)));
            groups.push(group);
            images.push(Vec::from_iter((group.index() == known).then_some(group)));
        }
        if distinct.len() == alphabet.len() {
            return CharAutomaton::new(alphabet.clone(), dfa);
        }
        CharAutomaton::new(alphabet.merge(&groups), dfa.map_symbols(&images))
    }

    /// The automaton over another alphabet, each of whose classes lies within one of this machine's or outside all.
    pub(crate) fn over(&self, alphabet: &Alphabet) -> Automaton {
        let images: Vec<_> = self
            .alphabet
            .classes()
            .iter()
            .map(|class| alphabet.symbols_in(class))
            .collect();
        self.automaton.map_symbols(&images)
    }

    /// The accepted texts that use only `chars`, which becomes the universe.
    pub(crate) fn restrict(&self, chars: &CharSet) -> CharAutomaton {
        let alphabet = Alphabet::from_classes(self.alphabet.classes().iter().map(|class| class.intersection(chars)));
        let automaton = self.over(&alphabet).trim();
        CharAutomaton::new(alphabet, automaton)
    }

    /// The state after `c`. If there are several, the first.
    #[inline(always)]
    pub(crate) fn step(&self, state: StateId, c: char) -> Option<StateId> {
        match self.alphabet.symbol(c) {
            Some(symbol) if !self.dense.is_empty() => self.dense[state.index() * self.width + symbol.index()],
            Some(symbol) => self.automaton.step(state, symbol),
            None => None,
        }
    }

    pub(crate) fn accepts(&self, text: &str) -> bool {
        if self.deterministic {
            self.accepts_from(StateId::START, text)
        } else {
            self.run(text).is_ok()
        }
    }

    /// For a DFA only.
    pub(crate) fn accepts_from(&self, mut state: StateId, text: &str) -> bool {
        for c in text.chars() {
            match self.step(state, c) {
                Some(next) => state = next,
                None => return false,
            }
        }
        self.automaton.is_accepting(state)
    }

    /// Runs all paths at once.
    pub(crate) fn run(&self, text: &str) -> Result<(), Stop> {
        let (mut states, mut next) = (vec![StateId::START], Vec::new());
        for (offset, c) in text.char_indices() {
            if let Some(symbol) = self.alphabet.symbol(c) {
                self.advance(&states, symbol, &mut next);
            }
            if next.is_empty() {
                return Err(Stop { offset, states });
            }
            std::mem::swap(&mut states, &mut next);
            next.clear();
        }
        if states.iter().any(|&state| self.automaton.is_accepting(state)) {
            Ok(())
        } else {
            Err(Stop {
                offset: text.len(),
                states,
            })
        }
    }

    fn advance(&self, states: &[StateId], symbol: Symbol, next: &mut Vec<StateId>) {
        for &state in states {
            for edge in self.automaton.edges_on(state, symbol) {
                next.push(edge.target);
            }
        }
        if next.len() > 1 {
            next.sort_unstable();
            next.dedup();
        }
    }

    /// The characters that any of `states` can read.
    pub(crate) fn readable(&self, states: &[StateId]) -> CharSet {
        let mut symbols: Vec<Symbol> = states
            .iter()
            .flat_map(|&state| self.automaton.edges(state))
            .map(|edge| edge.symbol)
            .collect();
        symbols.sort_unstable();
        symbols.dedup();
        self.alphabet.chars_of(symbols)
    }

    /// The simplest accepted text.
    pub(crate) fn simplest(&self) -> Option<String> {
        if self.automaton.is_empty() {
            return None;
        }
        let nearest = &self.shortest_paths().nearest;
        let (mut states, mut text) = (vec![StateId::START], String::new());
        for left in (0..nearest[0]).rev() {
            let edges = states.iter().flat_map(|&state| self.automaton.edges(state));
            let symbol = edges
                .filter(|edge| nearest[edge.target.index()] == left)
                .map(|edge| edge.symbol)
                .min()?;
            let mut next = Vec::new();
            self.advance(&states, symbol, &mut next);
            next.retain(|state| nearest[state.index()] == left);
            states = next;
            text.push(self.alphabet.simplest(symbol));
        }
        Some(text)
    }

    /// A shortest text that leads to `state`.
    pub(crate) fn access(&self, state: StateId) -> Vec<char> {
        self.alphabet.spell(&self.shortest_paths().access(state))
    }

    /// A shortest text that `state` accepts.
    pub(crate) fn completion(&self, state: StateId) -> Vec<char> {
        self.alphabet.spell(&self.shortest_paths().completion(state))
    }
}
