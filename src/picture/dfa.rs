//! The picture of a DFA. Each state is the node of the same number, and all edges between two states are one link.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Link, Node, Shape};
use super::labels::Labels;
use crate::automaton::{CharAutomaton, StateId};
use crate::error::Result;
use crate::limits::Limits;

impl Graph {
    /// The path of `marked` is marked as far as it goes.
    pub(crate) fn of_dfa(dfa: &CharAutomaton, marked: Option<&str>, limits: &Limits) -> Result<Graph> {
        let path = marked.map(|text| path_of(dfa, text)).unwrap_or_default();
        let visited: FxHashSet<StateId> = path.iter().copied().collect();
        let taken: FxHashSet<(StateId, StateId)> = path.windows(2).map(|pair| (pair[0], pair[1])).collect();

        let mut labels = Labels::new(limits);
        let mut graph = Graph::default();
        for state in dfa.automaton.states() {
            labels.count_part()?;
            graph.nodes.push(Node {
                label: state.0.to_string(),
                shape: Shape::State,
                is_final: dfa.automaton.is_accepting(state),
                marked: visited.contains(&state),
            });
            for (target, symbols) in dfa.automaton.branches(state) {
                labels.count_part()?;
                graph.links.push(Link {
                    from: state.index(),
                    to: target.index(),
                    label: labels.class(&dfa.alphabet, symbols),
                    dashed: false,
                    marked: taken.contains(&(state, target)),
                });
            }
        }
        Ok(graph)
    }
}

/// The states that a text passes through, up to its first character without an edge.
fn path_of(dfa: &CharAutomaton, text: &str) -> Vec<StateId> {
    let mut state = StateId::START;
    let mut path = vec![state];
    for c in text.chars() {
        let Some(next) = dfa.step(state, c) else { break };
        state = next;
        path.push(state);
    }
    path
}
