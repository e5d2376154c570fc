//! The configuration graph of an LL(1) grammar: its predictive parser, run on unknown input.
//!
//! A node is a parser stack, an edge reads one terminal, and equal stacks are one node. Recursion is folded with
//! let-nodes, each of which runs the top of its stack to the end and then goes on with the rest. Any such split keeps
//! the language, so stacks that match by accident do no harm. The result is a network whose calls are the let-nodes.
//! It is deterministic: a node either has one call, or at most one edge for each terminal.

mod builder;

use crate::automaton::{StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::Cfg;
use crate::grammar::network::Network;
use crate::limits::Limits;
use builder::{Builder, Folding};

/// A graph that folds only where it must is the plainest to read, but it can be exponential. This bounds the attempt.
const SPARING: Folding = Folding {
    longest_stack: 64,
    most_nodes: 2000,
};
/// Splitting every stack below its top keeps the graph about as large as the grammar.
const EVERYWHERE: Folding = Folding {
    longest_stack: 1,
    most_nodes: usize::MAX,
};

pub(crate) struct Configurations {
    pub(crate) network: Network,
    /// By node: states of the node network, top first.
    pub(crate) stacks: Vec<Vec<StateId>>,
}

impl Configurations {
    /// The grammar must have no conflicts.
    pub(super) fn new(cfg: &Cfg, node_network: &Network, limits: &Limits) -> Result<Configurations> {
        let build = |folding: Folding| Builder::new(cfg, node_network, folding, limits).build();
        build(SPARING).or_else(|_| build(EVERYWHERE))
    }

    pub(super) fn accepts(&self, word: &[Symbol]) -> bool {
        self.trace(word, |_, _, _| ())
    }

    /// Reads `word` in one pass, and says whether it is a sentence. `visit` gets each node that a terminal or the end
    /// is offered to, the nodes to return to, and the terminal's index.
    #[inline]
    pub(crate) fn trace(&self, word: &[Symbol], mut visit: impl FnMut(StateId, &[StateId], usize)) -> bool {
        let network = &self.network;
        let graph = &network.graph;
        let mut state = network.start();
        let mut returns = Vec::new();
        let mut at = 0;
        loop {
            if let [edge] = graph.edges(state)
                && let Some(callee) = network.callee(edge.symbol)
            {
                returns.push(edge.target);
                state = network.entry(callee);
                continue;
            }
            visit(state, &returns, at);
            if at < word.len()
                && let [edge, ..] = graph.edges_on(state, word[at])
            {
                state = edge.target;
                at += 1;
            } else if !graph.is_accepting(state) {
                return false;
            } else if let Some(next) = returns.pop() {
                state = next;
            } else {
                return at == word.len();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::{LONGEST, random_grammars, short_texts};

    #[test]
    fn splitting_every_stack_keeps_the_language() {
        let texts = short_texts(LONGEST);
        let mut checked = 0;
        for example in random_grammars(8).filter(|example| example.grammar.ll1_graph().is_some()) {
            let grammar = &example.grammar;
            let builder = Builder::new(&grammar.cfg, &grammar.node_network, EVERYWHERE, &grammar.limits);
            let graph = builder.build().unwrap();
            for text in &texts {
                let expected = example.sentences.contains(text);
                assert_eq!(graph.accepts(&example.word(text)), expected, "{text:?} in {example}");
            }
            checked += 1;
        }
        assert!(checked >= 20, "only {checked} grammars are LL(1)");
    }
}
