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
    /// The target by state, then symbol. It is empty if the automaton is too large or not deterministic.
    dense: Box<[Option<StateId>]>,
    /// The length of a row of `dense`, which is the number of classes.
    width: usize,
    shortest_paths: OnceCell<ShortestPaths>,
}

/// Where a text stops being the beginning of an accepted one.
pub(crate) struct Stop {
    /// In bytes.
    pub(crate) offset: usize,
    /// The states that the text before `offset` leads to.
    pub(crate) states: Vec<StateId>,
}

fn dense_table(dfa: &Automaton, width: usize) -> Box<[Option<StateId>]> {
    let mut table = vec![None; dfa.len() * width];
    for state in dfa.states() {
        for edge in dfa.edges(state) {
            table[state.index() * width + edge.symbol.index()] = Some(edge.target);
        }
    }
    table.into()
}

impl CharAutomaton {
    pub(crate) fn new(alphabet: Alphabet, automaton: Automaton) -> CharAutomaton {
        let deterministic = automaton.is_deterministic();
        let width = alphabet.len();
        let dense = if deterministic && automaton.len().saturating_mul(width) <= DENSE_ENTRIES {
            dense_table(&automaton, width)
        } else {
            Box::default()
        };
        CharAutomaton {
            alphabet,
            automaton,
            deterministic,
            dense,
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

    /// The minimal DFA over the fewest classes. Equal languages give equal results.
    pub(crate) fn to_minimal(&self, limits: &Limits) -> Result<CharAutomaton> {
        let dfa = self.automaton.to_minimal(limits)?;
        Ok(CharAutomaton::from_minimal(&self.alphabet, dfa))
    }

    /// A minimal DFA over the fewest classes that `alphabet` can be merged to.
    pub(crate) fn from_minimal(alphabet: &Alphabet, dfa: Automaton) -> CharAutomaton {
        // The column of a class lists the source and the target of each edge that reads it.
        let mut columns = vec![Vec::new(); alphabet.len()];
        for state in dfa.states() {
            for edge in dfa.edges(state) {
                columns[edge.symbol.index()].extend_from_slice(&[state.0, edge.target.0]);
            }
        }
        // Classes with equal columns merge. Each group keeps the rank of its first, so the states keep their numbers.
        let mut distinct = Interner::new();
        let mut groups = Vec::new();
        let mut images = Vec::new();
        for column in &columns {
            let known = distinct.len();
            let group = Symbol::new(distinct.intern(column));
            groups.push(group);
            // The edges of the first class of a group stand for those of the others.
            let is_first = group.index() == known;
            images.push(if is_first { vec![group] } else { Vec::new() });
        }
        if distinct.len() == alphabet.len() {
            return CharAutomaton::new(alphabet.clone(), dfa);
        }
        CharAutomaton::new(alphabet.merge(&groups), dfa.map_symbols(&images))
    }

    /// The automaton over another alphabet, each of whose classes lies within one of this one's or outside all.
    pub(crate) fn over(&self, alphabet: &Alphabet) -> Automaton {
        let classes = self.alphabet.classes();
        let images: Vec<_> = classes.iter().map(|class| alphabet.symbols_in(class)).collect();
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

    /// Whether a DFA accepts `text` when it starts in `state`.
    pub(crate) fn accepts_from(&self, mut state: StateId, text: &str) -> bool {
        for c in text.chars() {
            match self.step(state, c) {
                Some(next) => state = next,
                None => return false,
            }
        }
        self.automaton.is_accepting(state)
    }

    /// Runs all paths at once, and says where a rejected text stops.
    pub(crate) fn run(&self, text: &str) -> Result<(), Stop> {
        let mut states = vec![StateId::START];
        let mut next = Vec::new();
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

    /// Fills `next`, which must be empty, with the distinct states that `symbol` leads to.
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
        let edges = states.iter().flat_map(|&state| self.automaton.edges(state));
        let mut symbols: Vec<Symbol> = edges.map(|edge| edge.symbol).collect();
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
        // An NFA can be in several states after the simplest prefix. Those that lie on a shortest path are all kept.
        let mut states = vec![StateId::START];
        let mut text = String::new();
        for left in (0..nearest[StateId::START.index()]).rev() {
            let edges = states.iter().flat_map(|&state| self.automaton.edges(state));
            let onward = edges.filter(|edge| nearest[edge.target.index()] == left);
            let symbol = onward.map(|edge| edge.symbol).min()?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::testing::{random_char_nfa, texts};
    use crate::sample::Rng;

    #[test]
    fn merging_classes_and_restricting_keep_the_verdicts() {
        let mut rng = Rng::new(1);
        let texts = texts(4);
        let allowed = CharSet::range('a', 'b');
        for _ in 0..100 {
            let nfa = random_char_nfa(&mut rng);
            let dfa = nfa.to_minimal(&Limits::new()).unwrap();
            let restricted = nfa.restrict(&allowed);
            for text in &texts {
                let accepted = nfa.accepts(text);
                assert_eq!(dfa.accepts(text), accepted);
                assert_eq!(
                    restricted.accepts(text),
                    accepted && text.chars().all(|c| allowed.contains(c))
                );
            }
        }
    }

    #[test]
    fn the_simplest_text_of_an_nfa_is_the_first_that_it_accepts() {
        let mut rng = Rng::new(2);
        // A shortest text is shorter than the number of states.
        let texts = texts(5);
        for _ in 0..100 {
            let nfa = random_char_nfa(&mut rng);
            assert_eq!(nfa.simplest().as_ref(), texts.iter().find(|text| nfa.accepts(text)));
        }
    }
}
