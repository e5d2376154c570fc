//! Shortest ways through a network with one terminal pinned: as the first of a finish, as its last, or as what follows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest::{Arrival, NO_WORD, ShortestWords, shortcuts};
use super::{Network, Next, User};
use crate::automaton::{Edge, StateId, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

/// Where along an edge the pinned terminal lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum PinSide {
    Edge,
    Callee,
    Beyond,
}

/// For each state, the shortest finish that has one terminal at one end.
pub(crate) struct Pinned {
    lengths: Vec<usize>,
    steps: Vec<Option<(Edge, PinSide)>>,
    /// By state, the next one on its finish that does more than call another.
    ahead: Vec<StateId>,
}

impl Pinned {
    /// One for each terminal.
    pub(crate) fn all(network: &Network, ways: &ShortestWords, end: End) -> Vec<Pinned> {
        let (users, mut seeds) = (network.users(), vec![Vec::new(); network.terminals]);
        for state in network.graph.states() {
            network
                .graph
                .edges(state)
                .iter()
                .filter(|edge| network.callee(edge.symbol).is_none())
                .for_each(|&edge| seeds[edge.symbol.index()].push((state, edge)));
        }
        // What lies on the pinned side of the terminal must be empty.
        let extend = |length: usize, edge: Edge, place: PinSide| {
            let other = if place == PinSide::Beyond {
                ways.length(network, edge.symbol)
            } else {
                ways.finish(edge.target)
            };
            let outside = (place == PinSide::Beyond) == (end == End::First);
            (length != NO_WORD && other != NO_WORD && (other == 0 || !outside))
                .then(|| length.saturating_add(other).min(NO_WORD - 1))
        };
        let pin = |seeds: &Vec<(StateId, Edge)>| {
            let first = |&(state, edge): &(StateId, Edge)| {
                Some(Reverse((
                    extend(ways.length(network, edge.symbol), edge, PinSide::Edge)?,
                    state,
                    edge,
                    PinSide::Edge,
                )))
            };
            let mut heap: BinaryHeap<_> = seeds.iter().filter_map(first).collect();
            let mut pinned = Pinned {
                lengths: vec![NO_WORD; network.graph.len()],
                steps: vec![None; network.graph.len()],
                ahead: Vec::new(),
            };
            while let Some(Reverse((length, state, edge, place))) = heap.pop() {
                if pinned.steps[state.index()].is_none() {
                    (pinned.lengths[state.index()], pinned.steps[state.index()]) = (length, Some((edge, place)));
                    for &User { source, edge, calls } in users.get(state.index()) {
                        let place = if calls { PinSide::Callee } else { PinSide::Beyond };
                        if pinned.steps[source.index()].is_none()
                            && let Some(length) = extend(length, edge, place)
                        {
                            heap.push(Reverse((length, source, edge, place)));
                        }
                    }
                }
            }
            pinned.ahead = shortcuts(network.graph.len(), |state| {
                let (edge, place) = pinned.steps[state.index()]?;
                network
                    .callee(edge.symbol)
                    .filter(|_| place == PinSide::Callee && ways.finish(edge.target) == 0)
                    .map(|callee| network.entry(callee))
            });
            pinned
        };
        seeds.iter().map(pin).collect()
    }

    pub(crate) fn length(&self, state: StateId) -> usize {
        self.lengths[state.index()]
    }

    /// The finish from a state that has one.
    pub(crate) fn word(&self, network: &Network, ways: &ShortestWords, mut state: StateId) -> Vec<Symbol> {
        let (mut word, mut returns) = (Vec::new(), Vec::new());
        while let Some((edge, place)) = self.steps[self.ahead[state.index()].index()] {
            if let Some(callee) = network.callee(edge.symbol).filter(|_| place == PinSide::Callee) {
                returns.push(edge.target);
                state = network.entry(callee);
                continue;
            }
            ways.push_symbol(network, edge.symbol, &mut word);
            state = edge.target;
            if place == PinSide::Edge {
                break;
            }
        }
        [state]
            .iter()
            .chain(returns.iter().rev())
            .for_each(|&state| ways.push_finish(network, state, &mut word));
        word
    }
}

/// The shortest ways from the start to each state, apart by whether one look-ahead can follow the end of its entry.
pub(crate) struct Followed {
    /// By state and by whether it can follow, where there is such a way.
    steps: Vec<[Option<LastStep>; 2]>,
}

/// The last step of a way, if it has any, and whether the look-ahead could follow before that step.
type LastStep = Option<(Arrival, bool)>;

impl Followed {
    pub(crate) fn new(network: &Network, ways: &ShortestWords, next: Next) -> Followed {
        let (firsts, mut steps, mut offers) = (network.firsts(), vec![[None; 2]; network.graph.len()], vec![None]);
        let mut heap = BinaryHeap::from([Reverse((0usize, 0, network.start(), next.is_none()))]);
        while let Some(Reverse((length, offer, state, follows))) = heap.pop() {
            if steps[state.index()][usize::from(follows)].is_some() {
                continue;
            }
            steps[state.index()][usize::from(follows)] = Some(offers[offer]);
            for &edge in network.graph.edges(state) {
                let after = edge.target.index();
                let inner = next.is_some_and(|symbol| firsts.sets.contains(after, symbol))
                    || (follows && firsts.nullable[after]);
                let into = network
                    .callee(edge.symbol)
                    .map(|callee| (network.entry(callee), inner, ways.finish(edge.target), true));
                for (to, flag, more, enters) in
                    into.into_iter()
                        .chain([(edge.target, follows, ways.length(network, edge.symbol), false)])
                {
                    if more != NO_WORD && steps[to.index()][usize::from(flag)].is_none() {
                        heap.push(Reverse((length.saturating_add(more), offers.len(), to, flag)));
                        offers.push(Some((
                            Arrival {
                                from: state,
                                edge,
                                enters,
                            },
                            follows,
                        )));
                    }
                }
            }
        }
        Followed { steps }
    }

    /// The way to `state` from its last step back, if there is one after which the look-ahead can, or cannot, follow.
    pub(crate) fn way(&self, state: StateId, follows: bool) -> Option<Vec<Arrival>> {
        let last = self.steps[state.index()][usize::from(follows)]?;
        Some(
            std::iter::successors(last, |&(step, follows)| {
                self.steps[step.from.index()][usize::from(follows)]?
            })
            .map(|(step, _)| step)
            .collect(),
        )
    }
}
