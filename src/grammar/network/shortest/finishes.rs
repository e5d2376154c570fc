//! The simplest finish of every state, by Knuth's generalisation of Dijkstra's algorithm.
//!
//! The search runs backwards from the accepting states. An edge is ready once its target and its callee are settled,
//! so following first edges never leads round a cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{NO_WORD, add_lengths};
use crate::automaton::{Edge, StateId, order};
use crate::grammar::network::{Network, Use};
use crate::util::SharedSort;

/// The bits for the rank of one terminal. More would tell more terminals apart, and fewer would let more of a word's
/// terminals fit in a [`Cost`]. Beyond either bound, words of one length tie.
const RANK_BITS: u32 = 10;
const LAST_RANK: usize = (1 << RANK_BITS) - 1;

/// Orders words by length in characters, and then by their first few terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    length: usize,
    /// The ranks of the first terminals, from the top bits down.
    ranks: u128,
    /// How many bits of `ranks` are in use.
    bits: u32,
}

impl Cost {
    const EMPTY: Cost = Cost {
        length: 0,
        ranks: 0,
        bits: 0,
    };
    const UNKNOWN: Cost = Cost {
        length: NO_WORD,
        ranks: 0,
        bits: 0,
    };

    /// `rank` is the terminal's place in the order of simplest texts.
    fn of_terminal(text: &str, rank: usize) -> Cost {
        Cost {
            // A length of zero must mean that the word has no terminals.
            length: text.chars().count().max(1),
            ranks: (rank.min(LAST_RANK) as u128) << (u128::BITS - RANK_BITS),
            bits: RANK_BITS,
        }
    }

    fn followed_by(self, other: Cost) -> Cost {
        Cost {
            length: add_lengths(self.length, other.length),
            ranks: self.ranks | other.ranks.checked_shr(self.bits).unwrap_or(0),
            bits: (self.bits + other.bits).min(u128::BITS),
        }
    }
}

fn terminal_costs(examples: &[Option<String>]) -> Vec<Option<Cost>> {
    let char_ranks = |text: &str| text.chars().map(order::rank).collect::<Vec<_>>();
    let mut simplest_first: Vec<usize> = (0..examples.len()).collect();
    simplest_first.order_by_key(|&terminal| examples[terminal].as_deref().map(char_ranks));
    let mut costs = vec![None; examples.len()];
    for (rank, terminal) in simplest_first.into_iter().enumerate() {
        if let Some(text) = &examples[terminal] {
            costs[terminal] = Some(Cost::of_terminal(text, rank));
        }
    }
    costs
}

pub(super) struct Finishes {
    pub(super) terminal_lengths: Vec<usize>,
    /// By state.
    pub(super) lengths: Vec<usize>,
    /// By state, the first edge of its finish.
    pub(super) onward: Vec<Option<Edge>>,
}

impl Finishes {
    /// `examples` has the simplest text of each terminal that may be used.
    pub(super) fn new(network: &Network, examples: &[Option<String>]) -> Finishes {
        let mut search = Search::new(network, terminal_costs(examples));
        let uses = network.uses();
        while let Some(state) = search.next_settled() {
            for &Use { source, edge, .. } in uses.get(state.index()) {
                search.relax(source, edge);
            }
        }
        let length_of = |cost: &Option<Cost>| cost.unwrap_or(Cost::UNKNOWN).length;
        Finishes {
            terminal_lengths: search.terminal_costs.iter().map(length_of).collect(),
            lengths: search.best.iter().map(|cost| cost.length).collect(),
            onward: search.onward,
        }
    }
}

struct Search<'a> {
    network: &'a Network,
    terminal_costs: Vec<Option<Cost>>,
    /// By state, whether `best` and `onward` are final.
    is_settled: Box<[bool]>,
    best: Box<[Cost]>,
    onward: Vec<Option<Edge>>,
    /// Settled states whose uses are yet to be relaxed.
    ready: Vec<StateId>,
    /// States that may still get a better finish.
    waiting: BinaryHeap<Reverse<(Cost, StateId)>>,
}

impl<'a> Search<'a> {
    fn new(network: &'a Network, terminal_costs: Vec<Option<Cost>>) -> Search<'a> {
        let graph = &network.graph;
        let mut search = Search {
            network,
            terminal_costs,
            is_settled: vec![false; graph.len()].into(),
            best: vec![Cost::UNKNOWN; graph.len()].into(),
            onward: vec![None; graph.len()],
            ready: Vec::new(),
            waiting: BinaryHeap::new(),
        };
        for state in graph.states().rev() {
            if graph.is_accepting(state) {
                search.is_settled[state.index()] = true;
                search.best[state.index()] = Cost::EMPTY;
                search.ready.push(state);
            }
        }
        search
    }

    fn next_settled(&mut self) -> Option<StateId> {
        if let Some(state) = self.ready.pop() {
            return Some(state);
        }
        while let Some(Reverse((_, state))) = self.waiting.pop() {
            if !self.is_settled[state.index()] {
                self.is_settled[state.index()] = true;
                return Some(state);
            }
        }
        None
    }

    /// Takes the finish through `edge` for `source`, if the edge is ready and that finish is the best so far.
    #[inline(always)]
    fn relax(&mut self, source: StateId, edge: Edge) {
        if self.is_settled[source.index()] || !self.is_settled[edge.target.index()] {
            return;
        }
        let symbol_cost = match self.network.called_state(edge.symbol) {
            Some(called) if self.is_settled[called.index()] => Some(self.best[called.index()]),
            Some(_) => None,
            None => self.terminal_costs[edge.symbol.index()],
        };
        let Some(symbol_cost) = symbol_cost else {
            return;
        };
        let cost = symbol_cost.followed_by(self.best[edge.target.index()]);
        // The lesser edge wins a tie, so the result does not depend on which was ready first.
        if (cost, Some(edge)) >= (self.best[source.index()], self.onward[source.index()]) {
            return;
        }
        self.best[source.index()] = cost;
        self.onward[source.index()] = Some(edge);
        // A state with one edge need not wait for a better one.
        if self.network.graph.edges(source).len() == 1 {
            self.is_settled[source.index()] = true;
            self.ready.push(source);
        } else {
            self.waiting.push(Reverse((cost, source)));
        }
    }
}
