//! Dijkstra's search forwards from a state, by the length of what surrounds each state that it reaches.
//!
//! Going along an edge costs the shortest word of its symbol. Going into a callee costs the finish of the edge's
//! target, which has to be written after the callee. States without a finish are never reached.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Arrival, NO_WORD, ShortestWords, add_lengths};
use crate::automaton::StateId;
use crate::grammar::network::Network;

/// The least length found for each state. A search of a few states should not cost a table of them all.
pub(super) trait Distances {
    fn of(&mut self, state: StateId) -> &mut usize;
}

impl Distances for &mut Vec<usize> {
    fn of(&mut self, state: StateId) -> &mut usize {
        &mut self[state.index()]
    }
}

impl Distances for FxHashMap<StateId, usize> {
    fn of(&mut self, state: StateId) -> &mut usize {
        self.entry(state).or_insert(NO_WORD)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub(super) state: StateId,
    pub(super) length: usize,
    /// `None` for the state that the search starts from.
    pub(super) arrival: Option<Arrival>,
}

/// Yields each state once, nearest first.
pub(super) struct Search<'a, D> {
    words: &'a ShortestWords,
    network: &'a Network,
    distances: D,
    offers: Vec<Reached>,
    /// Lengths and indices of offers, so the earlier offer wins a tie.
    heap: BinaryHeap<Reverse<(usize, usize)>>,
}

impl<'a, D: Distances> Search<'a, D> {
    pub(super) fn new(words: &'a ShortestWords, network: &'a Network, from: StateId, distances: D) -> Search<'a, D> {
        let mut search = Search {
            words,
            network,
            distances,
            offers: Vec::new(),
            heap: BinaryHeap::new(),
        };
        search.offer(from, 0, None);
        search
    }

    #[inline(always)]
    fn offer(&mut self, state: StateId, length: usize, arrival: Option<Arrival>) {
        if self.words.finish(state) == NO_WORD {
            return;
        }
        let known = self.distances.of(state);
        if length < *known {
            *known = length;
            self.heap.push(Reverse((length, self.offers.len())));
            self.offers.push(Reached { state, length, arrival });
        }
    }
}

impl<D: Distances> Iterator for Search<'_, D> {
    type Item = Reached;

    fn next(&mut self) -> Option<Reached> {
        while let Some(Reverse((length, index))) = self.heap.pop() {
            let reached = self.offers[index];
            let from = reached.state;
            if length > *self.distances.of(from) {
                continue;
            }
            for &edge in self.network.graph.edges(from) {
                if let Some(called) = self.network.called_state(edge.symbol) {
                    let inside = add_lengths(length, self.words.finish(edge.target));
                    self.offer(called, inside, Some(Arrival::entering(from, edge)));
                }
                let beyond = add_lengths(length, self.words.length(self.network, edge.symbol));
                self.offer(edge.target, beyond, Some(Arrival::along(from, edge)));
            }
            return Some(reached);
        }
        None
    }
}
