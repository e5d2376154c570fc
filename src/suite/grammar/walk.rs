//! Short sentences that together take every terminal edge of a network, by always heading for the nearest open edge:
//! one that no sentence has taken yet.
//!
//! Calls make this harder than the postman's problem, so the result is short but not proved shortest. A small graph
//! is walked with several fixed orders of ties, and the best walk is kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::words::{Word, Words};
use crate::automaton::{Edge, StateId, Symbol};
use crate::grammar::{Arrival, Network, ShortestWords};

/// A sentence heads for its end once it has this many terminals, to stay readable.
const READABLE_LENGTH: usize = 40;
/// How many states are searched for an open edge before the walk gives up on its surroundings. More would give
/// longer and fewer sentences, at the cost of a longer search for each edge.
const SEARCHED_STATES: usize = 200;
/// A graph with at most `SMALL_GRAPH` edges is walked in `TIE_ORDERS` orders. Each costs a whole walk, and may give
/// a shorter suite.
const SMALL_GRAPH: usize = 150;
const TIE_ORDERS: u64 = 24;
/// An order of ties is a multiplicative hash of a state and a symbol, which are packed with this many bits for the
/// symbol. The multiplier is a multiple of 2⁶⁴ over the golden ratio.
const SYMBOL_BITS: u32 = 20;
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) fn sentences(words: Words) -> Vec<Word> {
    let is_small = words.network.graph.edge_count() <= SMALL_GRAPH;
    let orders = if is_small { TIE_ORDERS } else { 1 };
    let cost = |sentences: &Vec<Word>| {
        let terminals: usize = sentences.iter().map(Vec::len).sum();
        (terminals, sentences.len())
    };
    let walks = (0..orders).map(|order| walk_in_order(words, order));
    walks.min_by_key(cost).unwrap_or_default()
}

fn walk_in_order(words: Words, order: u64) -> Vec<Word> {
    let edges = terminal_edges(words);
    let mut walk = Walk {
        network: words.network,
        shortest: words.shortest,
        tie_multiplier: order.wrapping_mul(GOLDEN_RATIO),
        open: edges.iter().copied().collect(),
        word: Word::new(),
        state: words.network.start(),
        returns: Vec::new(),
    };
    let mut sentences = Vec::new();
    for (state, symbol) in edges {
        // A sentence takes some open edge of the state, but not always this one.
        while walk.open.contains(&(state, symbol)) {
            sentences.push(walk.sentence_along(words.way_to(state).collect()));
        }
    }
    sentences
}

/// The edges that read a terminal in some sentence, each as its state and its symbol.
fn terminal_edges(words: Words) -> Vec<(StateId, Symbol)> {
    let graph = &words.network.graph;
    let mut edges = Vec::new();
    for state in graph.states().filter(|&state| words.is_reached(state)) {
        for edge in graph.edges(state) {
            if words.network.callee(edge.symbol).is_none() {
                edges.push((state, edge.symbol));
            }
        }
    }
    edges
}

struct Walk<'a> {
    network: &'a Network,
    shortest: &'a ShortestWords,
    tie_multiplier: u64,
    open: FxHashSet<(StateId, Symbol)>,
    /// The sentence so far.
    word: Word,
    state: StateId,
    /// Where to go on after each call that is under way, innermost last.
    returns: Vec<StateId>,
}

impl Walk<'_> {
    /// One sentence, which begins with a way to a state that has an open edge.
    fn sentence_along(&mut self, way: Vec<Arrival>) -> Word {
        debug_assert!(self.word.is_empty() && self.returns.is_empty());
        self.state = self.network.start();
        self.follow(way);
        self.take_open_edge();
        while self.word.len() < READABLE_LENGTH && self.advance() {}
        self.return_from_calls(self.returns.len());
        self.finish_entry();
        std::mem::take(&mut self.word)
    }

    fn open_edges(&self, state: StateId) -> impl Iterator<Item = Edge> + '_ {
        let edges = self.network.graph.edges(state).iter().copied();
        edges.filter(move |edge| self.open.contains(&(state, edge.symbol)))
    }

    /// Goes along an edge, through the shortest word of its callee if it has one.
    fn take(&mut self, edge: Edge) {
        if let Some(callee) = self.network.callee(edge.symbol) {
            self.state = self.network.entry(callee);
            self.finish_entry();
        } else {
            self.open.remove(&(self.state, edge.symbol));
            self.word.push(edge.symbol);
        }
        self.state = edge.target;
    }

    /// Takes the open edge of the current state that comes first in this walk's order, if there is one.
    fn take_open_edge(&mut self) {
        let rank = |edge: &Edge| {
            let packed = u64::from(self.state.0) << SYMBOL_BITS | u64::from(edge.symbol.0);
            packed.wrapping_mul(self.tie_multiplier)
        };
        let first = self.open_edges(self.state).min_by_key(rank);
        if let Some(edge) = first {
            self.take(edge);
        }
    }

    /// Takes a way that is given from its last step back.
    fn follow(&mut self, way: Vec<Arrival>) {
        for step in way.into_iter().rev() {
            match self.network.callee(step.edge.symbol) {
                Some(callee) if step.enters => {
                    self.returns.push(step.edge.target);
                    self.state = self.network.entry(callee);
                }
                _ => self.take(step.edge),
            }
        }
    }

    /// The next edge on a shortest way to the end of the current entry. It is an open one if one is as short.
    fn edge_towards_end(&self) -> Option<Edge> {
        let remaining = self.shortest.finish(self.state);
        if remaining == 0 {
            return None;
        }
        let is_as_short = |edge: &Edge| {
            let length = self.shortest.length(self.network, edge.symbol);
            length.saturating_add(self.shortest.finish(edge.target)) == remaining
        };
        let open = self.open_edges(self.state).find(is_as_short);
        open.or(self.shortest.onward(self.state))
    }

    /// Goes a shortest way to the end of the current entry. It keeps its own stack, since calls may nest to any depth.
    fn finish_entry(&mut self) {
        let mut inner_returns = Vec::new();
        loop {
            if let Some(edge) = self.edge_towards_end() {
                match self.network.callee(edge.symbol) {
                    Some(callee) => {
                        inner_returns.push(edge.target);
                        self.state = self.network.entry(callee);
                    }
                    None => self.take(edge),
                }
            } else if let Some(state) = inner_returns.pop() {
                self.state = state;
            } else {
                return;
            }
        }
    }

    fn return_from_calls(&mut self, calls: usize) {
        for _ in 0..calls {
            self.finish_entry();
            if let Some(state) = self.returns.pop() {
                self.state = state;
            }
        }
    }

    /// Goes to the nearest open edge, from here or after as few returns as will do, and takes it. Says whether there
    /// was one.
    fn advance(&mut self) -> bool {
        for calls in 0..=self.returns.len() {
            let from = match calls {
                0 => self.state,
                _ => self.returns[self.returns.len() - calls],
            };
            if let Some(way) = self.way_to_open_edge(from) {
                self.return_from_calls(calls);
                self.follow(way);
                self.take_open_edge();
                return true;
            }
        }
        false
    }

    fn way_to_open_edge(&self, from: StateId) -> Option<Vec<Arrival>> {
        let mut arrivals = FxHashMap::default();
        for (state, _, arrival) in self.shortest.search(self.network, from, SEARCHED_STATES) {
            arrivals.insert(state, arrival);
            if self.open_edges(state).next().is_some() {
                return Some(std::iter::successors(arrival, |step| arrivals[&step.from]).collect());
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::EntryId;
    use crate::sample::Rng;
    use crate::suite::random_dfa::{SYMBOLS, random_dfa};

    #[test]
    fn the_sentences_of_a_dfa_are_accepted_and_take_every_edge() {
        let examples = [Some("a".to_owned()), Some("bb".to_owned())];
        for seed in 0..100 {
            let dfa = random_dfa(&mut Rng::seeded(seed), 8);
            if dfa.is_empty() {
                continue;
            }
            let network = &Network::of_parts([&dfa], SYMBOLS.len(), EntryId(0));
            let shortest = &ShortestWords::new(network, &examples);
            let mut taken = FxHashSet::default();
            for sentence in sentences(Words { network, shortest }) {
                let mut state = StateId::START;
                for symbol in sentence {
                    taken.insert((state, symbol));
                    state = dfa.step(state, symbol).unwrap();
                }
                assert!(dfa.is_accepting(state), "seed {seed}");
            }
            assert_eq!(taken.len(), dfa.edge_count(), "seed {seed}");
        }
    }
}
