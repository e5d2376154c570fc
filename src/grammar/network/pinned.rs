//! For each state, the shortest finish that starts with a given terminal, or that ends with it.
//!
//! A finish is a word that leads from a state to the end of its entry. The search is Dijkstra's, backwards from the
//! edges that read the pinned terminal. All that lies between that terminal and its end of the word must be empty.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest::{NO_WORD, ShortestWords, add_lengths, shortcuts};
use super::{Network, Role, Use};
use crate::automaton::{Edge, StateId, Symbol};

/// The end of a word at which the terminal is pinned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

/// Where the pinned terminal lies, as seen from the first edge of a finish.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum PinSide {
    /// The edge reads it.
    Edge,
    /// It is in the word of the entry that the edge calls.
    Callee,
    /// It is in the finish of the edge's target.
    Beyond,
}

/// The first step of a finish.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    edge: Edge,
    side: PinSide,
}

/// A finish that was found for a state. The fields after the length break ties.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    length: usize,
    state: StateId,
    step: Step,
}

/// For each state, the shortest finish that has one terminal at one end.
pub(crate) struct Pinned {
    lengths: Vec<usize>,
    steps: Vec<Option<Step>>,
    /// By state, the next one on its finish that does more than call another.
    ahead: Vec<StateId>,
}

impl Pinned {
    /// One for each terminal.
    pub(crate) fn all(network: &Network, words: &ShortestWords, end: End) -> Vec<Pinned> {
        let search = Search { network, words, end };
        let mut offers: Vec<Vec<Reverse<Offer>>> = (0..network.terminals).map(|_| Vec::new()).collect();
        for state in network.graph.states() {
            for &edge in network.graph.edges(state) {
                if network.callee(edge.symbol).is_some() {
                    continue;
                }
                let step = Step {
                    edge,
                    side: PinSide::Edge,
                };
                if let Some(length) = search.length_with(step, words.length(network, edge.symbol)) {
                    offers[edge.symbol.index()].push(Reverse(Offer { length, state, step }));
                }
            }
        }
        offers.into_iter().map(|offers| search.run(offers.into())).collect()
    }

    /// The number of characters in the finish from a state, or [`NO_WORD`].
    pub(crate) fn length(&self, state: StateId) -> usize {
        self.lengths[state.index()]
    }

    /// The finish from a state that has one.
    pub(crate) fn word(&self, network: &Network, words: &ShortestWords, mut state: StateId) -> Vec<Symbol> {
        let mut word = Vec::new();
        let mut returns = Vec::new();
        while let Some(Step { edge, side }) = self.steps[self.ahead[state.index()].index()] {
            if side == PinSide::Callee
                && let Some(called) = network.called_state(edge.symbol)
            {
                returns.push(edge.target);
                state = called;
                continue;
            }
            words.push_symbol(network, edge.symbol, &mut word);
            state = edge.target;
            if side == PinSide::Edge {
                break;
            }
        }
        // The pinned terminal is written, so any finish will do for the calls that are still open.
        words.push_finish(network, state, &mut word);
        for &state in returns.iter().rev() {
            words.push_finish(network, state, &mut word);
        }
        word
    }
}

struct Search<'a> {
    network: &'a Network,
    words: &'a ShortestWords,
    end: End,
}

impl Search<'_> {
    /// A step has two parts, its symbol and the finish of its target. Given the length of the part with the pinned
    /// terminal, this is the length of both, or `None` if the other part would keep the terminal from its end.
    fn length_with(&self, step: Step, pinned_length: usize) -> Option<usize> {
        let (other_length, other_end) = match step.side {
            PinSide::Beyond => (self.words.length(self.network, step.edge.symbol), End::First),
            PinSide::Edge | PinSide::Callee => (self.words.finish(step.edge.target), End::Last),
        };
        let length = add_lengths(pinned_length, other_length);
        if length == NO_WORD || (other_end == self.end && other_length > 0) {
            return None;
        }
        Some(length)
    }

    fn run(&self, mut offers: BinaryHeap<Reverse<Offer>>) -> Pinned {
        let states = self.network.graph.len();
        let uses = self.network.uses();
        let mut lengths = vec![NO_WORD; states];
        let mut steps = vec![None; states];
        while let Some(Reverse(best)) = offers.pop() {
            if steps[best.state.index()].is_some() {
                continue;
            }
            lengths[best.state.index()] = best.length;
            steps[best.state.index()] = Some(best.step);
            for &Use { source, edge, role } in uses.get(best.state.index()) {
                let side = match role {
                    Role::Callee => PinSide::Callee,
                    Role::Target => PinSide::Beyond,
                };
                let step = Step { edge, side };
                if steps[source.index()].is_none()
                    && let Some(length) = self.length_with(step, best.length)
                {
                    offers.push(Reverse(Offer {
                        length,
                        state: source,
                        step,
                    }));
                }
            }
        }
        let ahead = shortcuts(states, |state| {
            let Step { edge, side } = steps[state.index()]?;
            let only_calls = side == PinSide::Callee && self.words.finish(edge.target) == 0;
            if only_calls {
                self.network.called_state(edge.symbol)
            } else {
                None
            }
        });
        Pinned { lengths, steps, ahead }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::{LONGEST, random_grammars};

    #[test]
    fn a_pinned_word_is_the_shortest_sentence_with_that_end() {
        for example in random_grammars(2) {
            let grammar = &example.grammar;
            let network = &grammar.node_network;
            let words = grammar.shortest_words();
            for end in [End::First, End::Last] {
                for (symbol, pinned) in grammar.terminals.symbols().zip(Pinned::all(network, words, end)) {
                    let is_pinned = |word: &[Symbol]| match end {
                        End::First => word.first() == Some(&symbol),
                        End::Last => word.last() == Some(&symbol),
                    };
                    let fitting = example.sentences.iter().filter(|text| is_pinned(&example.word(text)));
                    let Some(shortest) = fitting.map(String::len).min() else {
                        assert!(pinned.length(network.start()) > LONGEST, "{example}");
                        continue;
                    };
                    assert_eq!(pinned.length(network.start()), shortest, "{example}");
                    let word = pinned.word(network, words, network.start());
                    assert_eq!(word.len(), shortest, "{example}");
                    assert!(is_pinned(&word) && grammar.accepts_word(&word), "{example}");
                }
            }
        }
    }
}
