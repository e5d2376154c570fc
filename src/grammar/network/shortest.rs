//! Shortest ways through a network: from each state to the end of its entry, and from the start through each state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Network, User};
use crate::automaton::{Edge, StateId, Symbol, order};

/// The length where there is no way. Real lengths saturate just below it.
pub(crate) const NO_WORD: usize = usize::MAX;

fn plus(a: usize, b: usize) -> usize {
    if a == NO_WORD || b == NO_WORD {
        NO_WORD
    } else {
        a.saturating_add(b).min(NO_WORD - 1)
    }
}

/// Orders words by length in characters, and then by their first few terminals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    length: usize,
    /// The ranks of the first terminals, from the top bits down.
    ranks: u128,
    bits: u32,
}

const RANK_BITS: u32 = 10;

impl Cost {
    fn then(self, other: Cost) -> Cost {
        Cost {
            length: plus(self.length, other.length),
            ranks: self.ranks | other.ranks.checked_shr(self.bits).unwrap_or(0),
            bits: (self.bits + other.bits).min(u128::BITS),
        }
    }
}

/// How the shortest way from the start gets to a state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrival {
    pub(crate) from: StateId,
    pub(crate) edge: Edge,
    /// Whether it goes into the edge's callee, and not along the edge.
    pub(crate) enters: bool,
}

pub(crate) struct ShortestWords {
    /// By terminal.
    lengths: Vec<usize>,
    finish: Vec<usize>,
    onward: Vec<Option<Edge>>,
    /// The length of all that surrounds a state: what comes before it, and what its callers still need.
    around: Vec<usize>,
    arrivals: Vec<Option<Arrival>>,
    /// By state, the next one on its finish, and on the way back to the start, whose step adds to the word.
    ahead: Vec<StateId>,
    behind: Vec<StateId>,
}

/// For each of `count` states, where following `skip` ends. It must have no cycle. Words that are read off through
/// such a table cost their length, however long the chains of rules that only call the next.
pub(crate) fn shortcuts(count: usize, skip: impl Fn(StateId) -> Option<StateId>) -> Vec<StateId> {
    let (mut ends, mut path) = (vec![None; count], Vec::new());
    let end_of = |mut state: StateId| {
        while let Some(next) = skip(state).filter(|_| ends[state.index()].is_none()) {
            path.push(std::mem::replace(&mut state, next));
        }
        let end = ends[state.index()].unwrap_or(state);
        path.drain(..)
            .for_each(|passed: StateId| ends[passed.index()] = Some(end));
        end
    };
    (0..count).map(StateId::new).map(end_of).collect()
}

/// The least length found for each state. A search of a few states should not cost a table of them all.
trait Distances {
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

impl ShortestWords {
    /// `examples` has the simplest text of each terminal that may be used.
    pub(crate) fn new(network: &Network, examples: &[Option<String>]) -> ShortestWords {
        let mut sorted: Vec<usize> = (0..examples.len()).collect();
        sorted.sort_by_key(|&index| {
            examples[index]
                .as_ref()
                .map(|text| text.chars().map(order::rank).collect::<Vec<_>>())
        });
        let mut costs = vec![None; examples.len()];
        for (rank, index) in sorted.into_iter().enumerate() {
            let ranks = (rank.min((1 << RANK_BITS) - 1) as u128) << (u128::BITS - RANK_BITS);
            costs[index] = examples[index].as_ref().map(|text| Cost {
                length: text.chars().count().max(1),
                ranks,
                bits: RANK_BITS,
            });
        }
        let (finish, onward) = finishes(network, &costs);
        let lengths = costs
            .iter()
            .map(|cost| cost.map_or(NO_WORD, |cost| cost.length))
            .collect();
        let mut ways = ShortestWords {
            lengths,
            finish,
            onward,
            around: Vec::new(),
            arrivals: Vec::new(),
            ahead: Vec::new(),
            behind: Vec::new(),
        };
        let (mut around, mut arrivals) = (vec![NO_WORD; network.graph.len()], vec![None; network.graph.len()]);
        for (state, _, arrival) in ways.search_with(network, network.start(), &mut around) {
            arrivals[state.index()] = arrival;
        }
        (ways.around, ways.arrivals) = (around, arrivals);
        ways.ahead = shortcuts(network.graph.len(), |state| {
            let edge = ways.onward(state).filter(|edge| ways.finish(edge.target) == 0)?;
            network.callee(edge.symbol).map(|callee| network.entry(callee))
        });
        ways.behind = shortcuts(network.graph.len(), |state| {
            ways.arrival(state)
                .filter(|step| step.enters && ways.finish(step.edge.target) == 0)
                .map(|step| step.from)
        });
        ways
    }

    /// The states that `from` leads to, nearest first by the length of their surroundings, with that length.
    pub(crate) fn search<'a>(
        &'a self,
        network: &'a Network,
        from: StateId,
        most: usize,
    ) -> impl Iterator<Item = (StateId, usize, Option<Arrival>)> + 'a {
        self.search_with(network, from, FxHashMap::default()).take(most)
    }

    fn search_with<'a>(
        &'a self,
        network: &'a Network,
        from: StateId,
        mut distances: impl Distances + 'a,
    ) -> impl Iterator<Item = (StateId, usize, Option<Arrival>)> + 'a {
        let (mut heap, mut arrivals) = (BinaryHeap::new(), vec![(from, None)]);
        if self.finish(from) != NO_WORD {
            *distances.of(from) = 0;
            heap.push(Reverse((0, 0)));
        }
        std::iter::from_fn(move || {
            loop {
                let Reverse((length, index)) = heap.pop()?;
                let (state, arrival) = arrivals[index];
                if length > *distances.of(state) {
                    continue;
                }
                for &edge in network.graph.edges(state) {
                    let mut offer = |to: StateId, more: usize, enters: bool| {
                        if self.finish(to) != NO_WORD && plus(length, more) < *distances.of(to) {
                            *distances.of(to) = plus(length, more);
                            heap.push(Reverse((plus(length, more), arrivals.len())));
                            arrivals.push((
                                to,
                                Some(Arrival {
                                    from: state,
                                    edge,
                                    enters,
                                }),
                            ));
                        }
                    };
                    if let Some(callee) = network.callee(edge.symbol) {
                        offer(network.entry(callee), self.finish(edge.target), true);
                    }
                    offer(edge.target, self.length(network, edge.symbol), false);
                }
                return Some((state, length, arrival));
            }
        })
    }

    /// The fewest characters from `state` to the end of its entry.
    pub(crate) fn finish(&self, state: StateId) -> usize {
        self.finish[state.index()]
    }

    /// The first edge on that way.
    pub(crate) fn onward(&self, state: StateId) -> Option<Edge> {
        self.onward[state.index()]
    }

    /// The fewest characters of a sentence through `state`.
    pub(crate) fn through(&self, state: StateId) -> usize {
        plus(self.around[state.index()], self.finish(state))
    }

    /// The same, less the way from `state` to the end of its entry.
    pub(crate) fn around_length(&self, state: StateId) -> usize {
        self.around[state.index()]
    }

    pub(crate) fn arrival(&self, state: StateId) -> Option<Arrival> {
        self.arrivals[state.index()]
    }

    /// The fewest characters of a terminal or a call.
    pub(crate) fn length(&self, network: &Network, symbol: Symbol) -> usize {
        network.callee(symbol).map_or_else(
            || self.lengths[symbol.index()],
            |callee| self.finish(network.entry(callee)),
        )
    }

    /// Appends the simplest word from `state` to the end of its entry. The caller must see that it is not too long.
    pub(crate) fn push_finish(&self, network: &Network, state: StateId, word: &mut Vec<Symbol>) {
        let mut stack = vec![state];
        while let Some(state) = stack.pop().map(|state| self.ahead[state.index()]) {
            // An empty finish is skipped, since its derivation can be of any size.
            let Some(edge) = self.onward(state).filter(|_| self.finish(state) > 0) else {
                continue;
            };
            stack.push(edge.target);
            match network.callee(edge.symbol) {
                Some(callee) => stack.push(network.entry(callee)),
                None => word.push(edge.symbol),
            }
        }
    }

    /// Appends a terminal, or the simplest word of a call.
    pub(crate) fn push_symbol(&self, network: &Network, symbol: Symbol, word: &mut Vec<Symbol>) {
        match network.callee(symbol) {
            Some(callee) => self.push_finish(network, network.entry(callee), word),
            None => word.push(symbol),
        }
    }

    /// The word before `state` in the shortest sentence through it, and the word after the end of its entry.
    pub(crate) fn around(&self, network: &Network, state: StateId) -> (Vec<Symbol>, Vec<Symbol>) {
        let last_step = |state: StateId| self.arrival(self.behind[state.index()]);
        self.surround(
            network,
            std::iter::successors(last_step(state), |step| last_step(step.from)),
        )
    }

    /// The same for any way, given from its last step back.
    pub(crate) fn surround(&self, network: &Network, way: impl Iterator<Item = Arrival>) -> (Vec<Symbol>, Vec<Symbol>) {
        let (way, mut before, mut after) = (Vec::from_iter(way), Vec::new(), Vec::new());
        way.iter()
            .rev()
            .filter(|step| !step.enters)
            .for_each(|step| self.push_symbol(network, step.edge.symbol, &mut before));
        way.iter()
            .filter(|step| step.enters)
            .for_each(|step| self.push_finish(network, step.edge.target, &mut after));
        (before, after)
    }
}

/// Knuth's generalisation of Dijkstra's algorithm: an edge is ready once its target and its callee are settled.
fn finishes(network: &Network, costs: &[Option<Cost>]) -> (Vec<usize>, Vec<Option<Edge>>) {
    let (graph, users) = (&network.graph, network.users());
    let mut ends: Vec<StateId> = graph
        .states()
        .rev()
        .filter(|&state| graph.is_accepting(state))
        .collect();
    let mut settled: Box<[bool]> = graph.states().map(|state| graph.is_accepting(state)).collect();
    let mut best: Box<[Cost]> = settled
        .iter()
        .map(|&ends| Cost {
            length: if ends { 0 } else { NO_WORD },
            ..Cost::default()
        })
        .collect();
    let (mut onward, mut heap) = (vec![None; graph.len()], BinaryHeap::new());
    while let Some(state) = ends.pop().or_else(|| settle_next(&mut heap, &mut settled)) {
        for &User { source, edge, .. } in users.get(state.index()) {
            let first = match network.callee(edge.symbol).map(|callee| network.entry(callee).index()) {
                _ if settled[source.index()] || !settled[edge.target.index()] => None,
                Some(callee) => settled[callee].then(|| best[callee]),
                None => costs[edge.symbol.index()],
            };
            if let Some(cost) = first.map(|first| first.then(best[edge.target.index()]))
                && (cost, Some(edge)) < (best[source.index()], onward[source.index()])
            {
                (best[source.index()], onward[source.index()]) = (cost, Some(edge));
                // A state with one way on need not wait for a better one.
                if graph.edges(source).len() == 1 {
                    settled[source.index()] = true;
                    ends.push(source);
                } else {
                    heap.push(Reverse((cost, source)));
                }
            }
        }
    }
    (best.iter().map(|cost| cost.length).collect(), onward)
}

fn settle_next(heap: &mut BinaryHeap<Reverse<(Cost, StateId)>>, settled: &mut [bool]) -> Option<StateId> {
    std::iter::from_fn(|| heap.pop())
        .map(|next| next.0.1)
        .find(|state| !std::mem::replace(&mut settled[state.index()], true))
}
