//! FOLLOW sets and the predictive table of a grammar as written, or the conflict that keeps it from being LL(1).
//!
//! The table has a row for each state of the written network, so options and repetitions predict as alternatives do.

use crate::automaton::{Edge, StateId, Symbol};
use crate::grammar::cfg::NodeId;
use crate::grammar::network::sets::SymbolSets;
use crate::grammar::network::{Network, Next};

/// Two ways on from `state`, which belongs to `node`, fit one look-ahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict {
    pub(crate) node: NodeId,
    pub(crate) state: StateId,
    pub(crate) next: Next,
    /// Whether it shows only where `next` can follow the node.
    pub(crate) needs_follow: bool,
}

/// The node that a state of the written network belongs to.
pub(crate) fn owner(node_network: &Network, state: StateId) -> NodeId {
    NodeId::new(node_network.entries.partition_point(|&entry| entry <= state) - 1)
}

/// By node. The symbol after the last terminal stands for the end of input.
fn follow(node_network: &Network) -> SymbolSets {
    let firsts = node_network.firsts();
    let (mut sets, mut sources) = (
        SymbolSets::new(node_network.entries.len(), node_network.terminals + 1),
        Vec::new(),
    );
    sets.insert(node_network.root.index(), Symbol::new(node_network.terminals));
    for state in node_network.graph.states() {
        for edge in node_network.graph.edges(state) {
            let Some(callee) = node_network.callee(edge.symbol) else {
                continue;
            };
            sets.include_from(callee.index(), &firsts.sets, edge.target.index());
            sources.extend(
                firsts.nullable[edge.target.index()].then(|| (callee.index(), owner(node_network, state).index())),
            );
        }
    }
    sets.close(&sources);
    sets
}

/// Whether `symbol` can be the first that is read along `edge`.
fn starts(node_network: &Network, edge: &Edge, symbol: Symbol) -> bool {
    let firsts = node_network.firsts();
    node_network
        .callee(edge.symbol)
        .map_or(edge.symbol == symbol, |callee| {
            let entry = node_network.entry(callee).index();
            firsts.sets.contains(entry, symbol)
                || (firsts.nullable[entry] && firsts.sets.contains(edge.target.index(), symbol))
        })
}

/// The table's entry for a terminal that the state itself can read.
pub(crate) fn predict(node_network: &Network, state: StateId, symbol: Symbol) -> Option<Edge> {
    node_network
        .graph
        .edges(state)
        .iter()
        .find(|edge| starts(node_network, edge, symbol))
        .copied()
}

/// One conflict for each state that has any.
pub(crate) fn conflicts(node_network: &Network) -> impl Iterator<Item = Conflict> + '_ {
    let (follow, firsts, graph) = (follow(node_network), node_network.firsts(), &node_network.graph);
    let has_choice = |&state: &StateId| graph.edges(state).len() + usize::from(graph.is_accepting(state)) > 1;
    graph.states().filter(has_choice).filter_map(move |state| {
        let (node, edges) = (owner(node_network, state), graph.edges(state));
        let nullable = |edge: &&Edge| {
            node_network.callee(edge.symbol).is_some_and(|callee| {
                firsts.nullable[node_network.entry(callee).index()] && firsts.nullable[edge.target.index()]
            })
        };
        let empty_ways = edges.iter().filter(nullable).count() + usize::from(graph.is_accepting(state));
        let shared = firsts.sets.symbols(state.index()).find_map(|symbol| {
            let ways = edges.iter().filter(|edge| starts(node_network, edge, symbol));
            let also_empty =
                empty_ways > ways.clone().filter(nullable).count() && follow.contains(node.index(), symbol);
            let twice = ways.count() > 1;
            (twice || also_empty).then_some((symbol, !twice))
        });
        let (symbol, needs_follow) =
            shared.or_else(|| Some((follow.symbols(node.index()).next().filter(|_| empty_ways > 1)?, true)))?;
        Some(Conflict {
            node,
            state,
            next: (symbol.index() < node_network.terminals).then_some(symbol),
            needs_follow,
        })
    })
}
