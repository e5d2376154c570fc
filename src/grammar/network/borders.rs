//! The terminals that the finishes of each state can start with, or end with, and a search for one such finish.
//!
//! It answers what [`Pinned`](super::pinned::Pinned) does, with one bit for each state and terminal in the place of a
//! table entry. That suits a caller with few questions about a grammar that has thousands of terminals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Network;
use super::pinned::End;
use super::sets::{Inclusion, SymbolSets};
use super::shortest::{Arrival, NO_WORD, ShortestWords, add_lengths};
use crate::automaton::{Edge, StateId, Symbol};

pub(crate) struct Borders {
    end: End,
    /// A row for each state, and then one for each terminal, which holds that terminal alone.
    sets: SymbolSets,
}

/// By terminal, those that can stand just after it.
pub(crate) struct Neighbours {
    /// Its rows are those of [`Borders`].
    sets: SymbolSets,
    states: usize,
}

/// The row of a terminal, or of the entry that a symbol calls.
fn row_of(network: &Network, symbol: Symbol) -> usize {
    match network.called_state(symbol) {
        Some(called) => called.index(),
        None => network.graph.len() + symbol.index(),
    }
}

/// Where on an edge the terminal at one end of a finish can lie.
struct Sides {
    /// In what the edge reads.
    within: bool,
    /// In the finish of its target.
    beyond: bool,
}

impl Sides {
    #[inline]
    fn of(network: &Network, words: &ShortestWords, edge: Edge, end: End) -> Sides {
        let read = words.length(network, edge.symbol);
        let rest = words.finish(edge.target);
        let has_word = read != NO_WORD && rest != NO_WORD;
        let is_first = matches!(end, End::First);
        Sides {
            within: has_word && (is_first || rest == 0),
            beyond: has_word && (!is_first || read == 0),
        }
    }
}

/// For each row, the rows whose terminals at `end` are also its own.
fn inclusions(network: &Network, words: &ShortestWords, end: End) -> Vec<Inclusion> {
    let mut inclusions = Vec::new();
    for state in network.graph.states() {
        let row = state.index();
        for &edge in network.graph.edges(state) {
            let sides = Sides::of(network, words, edge, end);
            if sides.within {
                let source = row_of(network, edge.symbol);
                inclusions.push(Inclusion { row, source });
            }
            if sides.beyond {
                let source = edge.target.index();
                inclusions.push(Inclusion { row, source });
            }
        }
    }
    inclusions
}

fn empty_sets(network: &Network) -> SymbolSets {
    SymbolSets::new(network.graph.len() + network.terminals, network.terminals)
}

impl Borders {
    pub(crate) fn new(network: &Network, words: &ShortestWords, end: End) -> Borders {
        let mut sets = empty_sets(network);
        for terminal in (0..network.terminals).map(Symbol::new) {
            sets.insert(row_of(network, terminal), terminal);
        }
        sets.close(&inclusions(network, words, end));
        Borders { end, sets }
    }

    /// Whether some finish from `state` has `terminal` at this end.
    #[inline]
    pub(crate) fn has(&self, state: StateId, terminal: Symbol) -> bool {
        self.sets.rows().contains(state.index(), terminal)
    }

    /// How many terminals that holds for.
    pub(crate) fn count(&self, state: StateId) -> usize {
        self.sets.count(state.index())
    }

    /// The shortest finish from `start` that has `terminal` at this end. The search is A*, and enters only the states
    /// that have such a finish.
    pub(crate) fn word(
        &self,
        network: &Network,
        words: &ShortestWords,
        start: StateId,
        terminal: Symbol,
    ) -> Option<Vec<Symbol>> {
        let rows = self.sets.rows();
        let mut steps: Vec<Arrival> = Vec::new();
        // An offer is the least length of a word that goes its way, its last step, and the length around its state.
        // Of equal ones the latest is taken, which is the deepest.
        let mut offers = BinaryHeap::from([(Reverse(0), None::<usize>, 0)]);
        let mut arrivals: FxHashMap<StateId, Option<Arrival>> = FxHashMap::default();
        while let Some((_, step, around)) = offers.pop() {
            let arrival = step.map(|step| steps[step]);
            let state = match arrival {
                None => start,
                Some(Arrival { edge, enters, .. }) if !enters => edge.target,
                Some(Arrival { edge, .. }) => match network.called_state(edge.symbol) {
                    Some(called) => called,
                    None => {
                        let way = std::iter::successors(arrival, |step| arrivals[&step.from]);
                        let (before, after) = words.surround(network, way);
                        return Some([&before[..], &[terminal], &after].concat());
                    }
                },
            };
            if arrivals.contains_key(&state) {
                continue;
            }
            arrivals.insert(state, arrival);
            for &edge in network.graph.edges(state) {
                let is_within = rows.contains(row_of(network, edge.symbol), terminal);
                let is_beyond = rows.contains(edge.target.index(), terminal);
                if !is_within && !is_beyond {
                    continue;
                }
                let sides = Sides::of(network, words, edge, self.end);
                let read = words.length(network, edge.symbol);
                let rest = words.finish(edge.target);
                let least = Reverse(add_lengths(around, add_lengths(read, rest)));
                if is_beyond && sides.beyond {
                    offers.push((least, Some(steps.len()), add_lengths(around, read)));
                    steps.push(Arrival::along(state, edge));
                }
                if is_within && sides.within {
                    offers.push((least, Some(steps.len()), add_lengths(around, rest)));
                    steps.push(Arrival::entering(state, edge));
                }
            }
        }
        None
    }
}

impl Neighbours {
    /// The pairs that meet at the end of one of `edges`. `firsts` must be for [`End::First`].
    pub(crate) fn new(network: &Network, words: &ShortestWords, firsts: &Borders, edges: &[Edge]) -> Neighbours {
        let mut sets = empty_sets(network);
        for edge in edges {
            sets.include_from(row_of(network, edge.symbol), firsts.sets.rows(), edge.target.index());
        }
        // What follows a word also follows the last part of that word.
        let mut inclusions = inclusions(network, words, End::Last);
        for Inclusion { row, source } in &mut inclusions {
            std::mem::swap(row, source);
        }
        sets.close(&inclusions);
        let states = network.graph.len();
        Neighbours { sets, states }
    }

    #[inline]
    pub(crate) fn has(&self, first: Symbol, second: Symbol) -> bool {
        self.sets.rows().contains(self.states + first.index(), second)
    }

    /// How many terminals can stand just after one.
    pub(crate) fn count(&self, first: Symbol) -> usize {
        self.sets.count(self.states + first.index())
    }
}

#[cfg(test)]
mod tests {
    use super::super::pinned::Pinned;
    use super::*;
    use crate::grammar::testing::random_grammars;

    #[test]
    fn the_search_finds_words_as_short_as_those_of_the_tables() {
        for example in random_grammars(2) {
            let grammar = &example.grammar;
            let network = &grammar.node_network;
            let words = grammar.shortest_words();
            for end in [End::First, End::Last] {
                let borders = Borders::new(network, words, end);
                for (terminal, pinned) in grammar.terminals.symbols().zip(Pinned::all(network, words, end)) {
                    for state in network.graph.states() {
                        let word = borders.word(network, words, state, terminal);
                        assert_eq!(borders.has(state, terminal), word.is_some(), "{example}");
                        assert_eq!(
                            word.as_ref().map_or(NO_WORD, Vec::len),
                            pinned.length(state),
                            "{example}"
                        );
                        let Some(word) = word else { continue };
                        let at_end = if end == End::First { word.first() } else { word.last() };
                        assert_eq!(at_end, Some(&terminal), "{example}");
                        assert!(state != network.start() || grammar.accepts_word(&word), "{example}");
                    }
                }
            }
        }
    }
}
