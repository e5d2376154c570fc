//! The shortest ways from the start to each state, kept apart by whether one look-ahead can follow the state's entry.
//!
//! What can follow an entry depends on the calls that are open, and so on the way there. The search is Dijkstra's, over
//! pairs of a state and that one fact.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest::{Arrival, NO_WORD, ShortestWords};
use super::{Network, Next};
use crate::automaton::StateId;

/// A node of the search.
#[derive(Clone, Copy)]
struct Visit {
    state: StateId,
    /// Whether the look-ahead can follow the end of the state's entry.
    follows: bool,
}

/// How the shortest way gets to a [`Visit`].
#[derive(Clone, Copy)]
enum LastStep {
    Unreached,
    /// The way is empty.
    Start,
    Arrives {
        arrival: Arrival,
        followed_before: bool,
    },
}

pub(crate) struct Followed {
    /// By state, and then by whether the look-ahead can follow.
    steps: Vec<[LastStep; 2]>,
}

impl Followed {
    pub(crate) fn new(network: &Network, words: &ShortestWords, next: Next) -> Followed {
        let firsts = network.firsts();
        let first_sets = firsts.sets.rows();
        let mut found = Followed {
            steps: vec![[LastStep::Unreached; 2]; network.graph.len()],
        };
        let start = Visit {
            state: network.start(),
            follows: next.is_none(),
        };
        let mut offers = vec![(start, LastStep::Start)];
        // The heap holds lengths and indices of offers, so the earlier offer wins a tie.
        let mut heap = BinaryHeap::from([Reverse((0usize, 0))]);
        while let Some(Reverse((length, index))) = heap.pop() {
            let (visit, last_step) = offers[index];
            if found.has_reached(visit) {
                continue;
            }
            found.steps[visit.state.index()][usize::from(visit.follows)] = last_step;
            let mut offer = |to: Visit, added: usize, arrival: Arrival| {
                if added != NO_WORD && !found.has_reached(to) {
                    heap.push(Reverse((length.saturating_add(added), offers.len())));
                    offers.push((
                        to,
                        LastStep::Arrives {
                            arrival,
                            followed_before: visit.follows,
                        },
                    ));
                }
            };
            for &edge in network.graph.edges(visit.state) {
                if let Some(called) = network.called_state(edge.symbol) {
                    let after = edge.target.index();
                    let is_read_after = next.is_some_and(|symbol| first_sets.contains(after, symbol));
                    let follows = is_read_after || (visit.follows && firsts.nullable[after]);
                    let inside = Visit { state: called, follows };
                    offer(inside, words.finish(edge.target), Arrival::entering(visit.state, edge));
                }
                let beyond = Visit {
                    state: edge.target,
                    follows: visit.follows,
                };
                offer(
                    beyond,
                    words.length(network, edge.symbol),
                    Arrival::along(visit.state, edge),
                );
            }
        }
        found
    }

    #[inline(always)]
    fn last_step(&self, visit: Visit) -> LastStep {
        self.steps[visit.state.index()][usize::from(visit.follows)]
    }

    #[inline(always)]
    fn has_reached(&self, visit: Visit) -> bool {
        !matches!(self.last_step(visit), LastStep::Unreached)
    }

    /// The way to `state` from its last step back, if there is one after which the look-ahead can, or cannot, follow.
    pub(crate) fn way(&self, state: StateId, follows: bool) -> Option<Vec<Arrival>> {
        let mut visit = Visit { state, follows };
        let mut way = Vec::new();
        loop {
            match self.last_step(visit) {
                LastStep::Unreached => return None,
                LastStep::Start => return Some(way),
                LastStep::Arrives {
                    arrival,
                    followed_before,
                } => {
                    way.push(arrival);
                    visit = Visit {
                        state: arrival.from,
                        follows: followed_before,
                    };
                }
            }
        }
    }
}
