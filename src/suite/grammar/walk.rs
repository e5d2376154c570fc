//! Short sentences that together take every edge of a network, by always heading for the nearest edge not yet taken.
//!
//! Calls make this harder than the postman's problem, so the result is short but not proved shortest. A small graph
//! is walked with several fixed orders of ties, and the best walk is kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::Word;
use crate::automaton::{Edge, StateId, Symbol};
use crate::grammar::{Arrival, NO_WORD, Network, ShortestWords};

/// A sentence heads for its end once it has this many terminals, to stay readable.
const READABLE: usize = 40;
/// How many states are searched for an open edge before the walk gives up on its surroundings.
const SEARCHED: usize = 200;

struct Walk<'a> {
    network: &'a Network,
    ways: &'a ShortestWords,
    order: u64,
    open: FxHashSet<(StateId, Symbol)>,
    word: Word,
    state: StateId,
    returns: Vec<StateId>,
}

pub(super) fn sentences(network: &Network, ways: &ShortestWords) -> Vec<Word> {
    let orders = if network.graph.edge_count() <= 150 { 24 } else { 1 };
    (0..orders)
        .map(|order| walk(network, ways, order))
        .min_by_key(|words| (words.iter().map(Vec::len).sum::<usize>(), words.len()))
        .unwrap_or_default()
}

fn walk(network: &Network, ways: &ShortestWords, order: u64) -> Vec<Word> {
    let reached = network.graph.states().filter(|&state| ways.through(state) != NO_WORD);
    let edges: Vec<(StateId, Symbol)> = reached
        .flat_map(|state| network.graph.edges(state).iter().map(move |edge| (state, edge.symbol)))
        .filter(|&(_, symbol)| network.callee(symbol).is_none())
        .collect();
    let mut walk = Walk {
        network,
        ways,
        order,
        open: edges.iter().copied().collect(),
        word: Word::new(),
        state: network.start(),
        returns: Vec::new(),
    };
    let mut words = Vec::new();
    for &(state, symbol) in &edges {
        while walk.open.contains(&(state, symbol)) {
            walk.state = network.start();
            walk.follow(std::iter::successors(ways.arrival(state), |step| ways.arrival(step.from)).collect());
            walk.take_open();
            while walk.word.len() < READABLE && walk.advance() {}
            walk.finish_levels(walk.returns.len());
            walk.finish();
            words.push(std::mem::take(&mut walk.word));
        }
    }
    words
}

impl Walk<'_> {
    fn open_edges(&self, state: StateId) -> impl Iterator<Item = Edge> + '_ {
        self.network
            .graph
            .edges(state)
            .iter()
            .copied()
            .filter(move |edge| self.open.contains(&(state, edge.symbol)))
    }

    /// Goes along an edge, through the shortest word of its callee if it has one.
    fn take(&mut self, edge: Edge) {
        if let Some(callee) = self.network.callee(edge.symbol) {
            self.state = self.network.entry(callee);
            self.finish();
        } else {
            self.open.remove(&(self.state, edge.symbol));
            self.word.push(edge.symbol);
        }
        self.state = edge.target;
    }

    fn take_open(&mut self) {
        let tie = |edge: &Edge| {
            (u64::from(self.state.0) << 20 | u64::from(edge.symbol.0))
                .wrapping_mul(self.order.wrapping_mul(0x9E37_79B9_7F4A_7C15))
        };
        let edge = self.open_edges(self.state).min_by_key(tie);
        edge.into_iter().for_each(|edge| self.take(edge));
    }

    /// Takes a way that is given from its last step back.
    fn follow(&mut self, way: Vec<Arrival>) {
        for step in way.into_iter().rev() {
            match self.network.callee(step.edge.symbol).filter(|_| step.enters) {
                Some(callee) => {
                    self.returns.push(step.edge.target);
                    self.state = self.network.entry(callee);
                }
                None => self.take(step.edge),
            }
        }
    }

    /// Goes the shortest way to the end of the current entry, by open edges where they are as short.
    fn finish(&mut self) {
        let mut inner = Vec::new();
        loop {
            let left = self.ways.finish(self.state);
            let as_short = self.open_edges(self.state).find(|edge| {
                self.ways
                    .length(self.network, edge.symbol)
                    .saturating_add(self.ways.finish(edge.target))
                    == left
            });
            match as_short
                .or(self.ways.onward(self.state))
                .filter(|_| left > 0)
                .map(|edge| (edge, self.network.callee(edge.symbol)))
            {
                Some((edge, Some(callee))) => {
                    inner.push(edge.target);
                    self.state = self.network.entry(callee);
                }
                Some((edge, None)) => self.take(edge),
                None if inner.is_empty() => return,
                None => self.state = inner.pop().unwrap_or(self.state),
            }
        }
    }

    fn finish_levels(&mut self, levels: usize) {
        for _ in 0..levels {
            self.finish();
            self.state = self.returns.pop().unwrap_or(self.state);
        }
    }

    /// Goes to the nearest open edge, here or after some returns, and takes it.
    fn advance(&mut self) -> bool {
        let starts: Vec<StateId> = [self.state]
            .into_iter()
            .chain(self.returns.iter().rev().copied())
            .collect();
        for (levels, start) in starts.into_iter().enumerate() {
            let mut arrivals = FxHashMap::default();
            let mut near = self
                .ways
                .search(self.network, start, SEARCHED)
                .inspect(|&(state, _, arrival)| _ = arrivals.insert(state, arrival));
            let Some((.., last)) = near.find(|&(state, ..)| self.open_edges(state).next().is_some()) else {
                continue;
            };
            drop(near);
            self.finish_levels(levels);
            self.follow(std::iter::successors(last, |step| arrivals[&step.from]).collect());
            self.take_open();
            return true;
        }
        false
    }
}
