//! Finds out whether a grammar is LL(1), and builds its configuration graph if it is.

use super::configurations::Configurations;
use super::predict::{self, Conflict};
use crate::grammar::cfg::Cfg;
use crate::grammar::network::Network;
use crate::limits::{Limit, Limits};

/// Looking for conflicts tries each edge with each terminal. So many tries count as one transition against the limit.
const TRIES_PER_TRANSITION: usize = 16;

pub(in crate::grammar) enum Ll1 {
    Graph(Box<Configurations>),
    /// The first conflict that keeps the grammar from being LL(1).
    Conflict(Conflict),
    /// The search for conflicts, or the graph, would pass the limit on transitions.
    TooLarge,
}

impl Ll1 {
    /// `limits` are the user's, and `graph_limits` the smaller ones for the graph.
    pub(in crate::grammar) fn new(cfg: &Cfg, node_network: &Network, limits: &Limits, graph_limits: &Limits) -> Ll1 {
        let tries = node_network.graph.edge_count().saturating_mul(node_network.terminals);
        if limits.check(Limit::Transitions, tries / TRIES_PER_TRANSITION).is_err() {
            return Ll1::TooLarge;
        }
        if let Some(conflict) = predict::conflicts(node_network).next() {
            return Ll1::Conflict(conflict);
        }
        match Configurations::new(cfg, node_network, graph_limits) {
            Ok(graph) => Ll1::Graph(Box::new(graph)),
            Err(_) => Ll1::TooLarge,
        }
    }
}
