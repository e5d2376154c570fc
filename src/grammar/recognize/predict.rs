//! FOLLOW sets and the predictive table of a grammar as written, or the conflicts that keep it from being LL(1).
//!
//! The table has a row for each state of the node network, so options and repetitions predict as alternatives do.

use crate::automaton::{Edge, StateId, Symbol};
use crate::grammar::cfg::NodeId;
use crate::grammar::network::sets::{Inclusion, SymbolRows, SymbolSets};
use crate::grammar::network::{Network, Next};

/// Two ways on from `state`, which belongs to `node`, fit one look-ahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict {
    pub(crate) node: NodeId,
    pub(in crate::grammar) state: StateId,
    pub(in crate::grammar) next: Next,
    pub(in crate::grammar) kind: ConflictKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grammar) enum ConflictKind {
    /// Both ways can read the look-ahead.
    First,
    /// At least one way reads nothing, so the conflict shows only where the look-ahead can follow the node.
    Follow,
}

/// The node that a state of the node network belongs to.
pub(crate) fn owner(node_network: &Network, state: StateId) -> NodeId {
    let entries_up_to_state = node_network.entries.partition_point(|&entry| entry <= state);
    NodeId::new(entries_up_to_state - 1)
}

/// One conflict for each state that has any.
pub(crate) fn conflicts(node_network: &Network) -> impl Iterator<Item = Conflict> + '_ {
    let table = Table::new(node_network);
    let follow = table.follow_sets();
    node_network
        .graph
        .states()
        .filter_map(move |state| table.conflict_at(state, &follow))
}

/// The predictive table. Its entries are not stored, but worked out from the FIRST sets.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    network: &'a Network,
    first_sets: SymbolRows<'a>,
    nullable: &'a [bool],
}

impl<'a> Table<'a> {
    pub(super) fn new(node_network: &'a Network) -> Table<'a> {
        let firsts = node_network.firsts();
        Table {
            network: node_network,
            first_sets: firsts.sets.rows(),
            nullable: &firsts.nullable,
        }
    }

    #[inline(always)]
    pub(super) fn can_start_with(&self, state: StateId, symbol: Symbol) -> bool {
        self.first_sets.contains(state.index(), symbol)
    }

    #[inline(always)]
    pub(super) fn is_nullable(&self, state: StateId) -> bool {
        self.nullable[state.index()]
    }

    /// The edge to take for a terminal that the state itself can read.
    pub(super) fn predict(&self, state: StateId, symbol: Symbol) -> Option<Edge> {
        let edges = self.network.graph.edges(state);
        edges
            .iter()
            .find(|edge| self.edge_can_start_with(edge, symbol))
            .copied()
    }

    /// Whether `symbol` can be the first that is read on the way that starts with `edge`.
    fn edge_can_start_with(&self, edge: &Edge, symbol: Symbol) -> bool {
        let Some(called) = self.network.called_state(edge.symbol) else {
            return edge.symbol == symbol;
        };
        self.can_start_with(called, symbol) || (self.is_nullable(called) && self.can_start_with(edge.target, symbol))
    }

    /// Whether the way that starts with `edge` can finish without reading.
    fn edge_is_nullable(&self, edge: &Edge) -> bool {
        match self.network.called_state(edge.symbol) {
            Some(called) => self.is_nullable(called) && self.is_nullable(edge.target),
            None => false,
        }
    }

    /// In a FOLLOW set, the symbol after the last terminal stands for the end of input.
    fn end_of_input(&self) -> Symbol {
        Symbol::new(self.network.terminals)
    }

    /// By node.
    fn follow_sets(&self) -> SymbolSets {
        let network = self.network;
        let mut sets = SymbolSets::new(network.entries.len(), network.terminals + 1);
        let mut inclusions = Vec::new();
        sets.insert(network.root.index(), self.end_of_input());
        for state in network.graph.states() {
            for edge in network.graph.edges(state) {
                let Some(callee) = network.callee(edge.symbol) else {
                    continue;
                };
                sets.include_from(callee.index(), self.first_sets, edge.target.index());
                if self.is_nullable(edge.target) {
                    inclusions.push(Inclusion {
                        row: callee.index(),
                        source: owner(network, state).index(),
                    });
                }
            }
        }
        sets.close(&inclusions);
        sets
    }

    /// The conflict on the least look-ahead that the state can read, or else on the least that can follow it.
    fn conflict_at(&self, state: StateId, follow: &SymbolSets) -> Option<Conflict> {
        let edges = self.network.graph.edges(state);
        // To stop at an accepting state is a way on too, and an empty one.
        let stops = usize::from(self.network.graph.is_accepting(state));
        if edges.len() + stops < 2 {
            return None;
        }
        let node = owner(self.network, state);
        let conflict = |symbol: Symbol, kind: ConflictKind| {
            let next = if symbol == self.end_of_input() {
                None
            } else {
                Some(symbol)
            };
            Conflict {
                node,
                state,
                next,
                kind,
            }
        };
        let empty_ways = stops + edges.iter().filter(|edge| self.edge_is_nullable(edge)).count();
        for symbol in self.network.firsts().sets.symbols(state.index()) {
            let mut reading_ways = 0;
            let mut other_empty_ways = empty_ways;
            for edge in edges {
                if self.edge_can_start_with(edge, symbol) {
                    reading_ways += 1;
                    other_empty_ways -= usize::from(self.edge_is_nullable(edge));
                }
            }
            if reading_ways > 1 {
                return Some(conflict(symbol, ConflictKind::First));
            }
            if other_empty_ways > 0 && follow.contains(node.index(), symbol) {
                return Some(conflict(symbol, ConflictKind::Follow));
            }
        }
        if empty_ways < 2 {
            return None;
        }
        let symbol = follow.symbols(node.index()).next()?;
        Some(conflict(symbol, ConflictKind::Follow))
    }
}
