//! The picture of an LL(1) grammar's configuration graph. Each state is the node of the same number.
//!
//! A let-node calls a run, which is a numbered part of the graph, and goes on when that has finished. It has the dashed
//! links "first", to the run, and "then".

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Link, Node, Shape};
use super::labels::Labels;
use crate::automaton::{StateId, Symbol};
use crate::error::Result;
use crate::grammar::{CompiledGrammar, Configurations, Network};

impl Graph {
    /// The path of `marked` is marked as far as it goes.
    pub(crate) fn of_configurations(
        grammar: &CompiledGrammar,
        configurations: &Configurations,
        marked: Option<&str>,
    ) -> Result<Graph> {
        let network = &configurations.network;
        let path = match marked {
            Some(text) => Path::of(configurations, &grammar.terminals.read(text).word),
            None => Path::default(),
        };
        let run_numbers = run_numbers(network);

        let mut labels = Labels::new(&grammar.limits);
        let mut graph = Graph::default();
        for state in network.graph.states() {
            labels.count_part()?;
            let solid = |to: StateId, label: String| Link {
                from: state.index(),
                to: to.index(),
                label,
                dashed: false,
                marked: path.links.contains(&(state, to)),
            };
            let dashed = |to: StateId, label: &str| Link {
                dashed: true,
                ..solid(to, label.to_owned())
            };
            let mut called_run = None;
            for (target, symbols) in network.graph.branches(state) {
                labels.count_part()?;
                let Some(run) = network.callee(symbols[0]) else {
                    graph.links.push(solid(target, labels.terminals(grammar, symbols)));
                    continue;
                };
                called_run = Some(run);
                // A link back to an earlier node would cross the whole picture, so that one is only named by its
                // number.
                if network.entry(run) > state {
                    graph.links.push(dashed(network.entry(run), "first"));
                }
                graph.links.push(dashed(target, "then"));
            }

            let mut label = match called_run {
                Some(run) => format!("run #{}", run.0 + 1),
                None => labels.stack(grammar, &configurations.stacks[state.index()]),
            };
            if let Some(number) = run_numbers.get(&state) {
                label = format!("#{number}\n{label}");
            }
            graph.nodes.push(Node {
                label,
                shape: if called_run.is_some() { Shape::Let } else { Shape::Stack },
                is_final: network.graph.is_accepting(state),
                marked: path.nodes.contains(&state),
            });
        }
        Ok(graph)
    }
}

/// The number, from 1, that is shown at the entry of each run. A graph without let-nodes needs none.
fn run_numbers(network: &Network) -> FxHashMap<StateId, usize> {
    let mut numbers = FxHashMap::default();
    let has_calls = network.graph.symbol_bound() > network.terminals;
    if has_calls {
        for (index, &entry) in network.entries.iter().enumerate() {
            // Of several runs with one entry, the first gives the number.
            numbers.entry(entry).or_insert(index + 1);
        }
    }
    numbers
}

/// The nodes and links that a word takes, those to both parts of each let-node among them.
#[derive(Default)]
struct Path {
    nodes: FxHashSet<StateId>,
    links: FxHashSet<(StateId, StateId)>,
    /// The "then" link of each let-node whose run has not finished.
    pending: Vec<(StateId, StateId)>,
}

impl Path {
    fn of(configurations: &Configurations, word: &[Symbol]) -> Path {
        let network = &configurations.network;
        let mut path = Path::default();
        path.arrive(network, network.start());
        configurations.trace(word, |state, _, at| {
            if let Some(&symbol) = word.get(at)
                && let Some(next) = network.graph.step(state, symbol)
            {
                path.links.insert((state, next));
                path.arrive(network, next);
            } else if network.graph.is_accepting(state)
                && let Some((let_node, next)) = path.pending.pop()
            {
                path.links.insert((let_node, next));
                path.arrive(network, next);
            }
        });
        path
    }

    /// Comes to a node, and from a let-node goes on into its run, since the trace does not stop at let-nodes.
    fn arrive(&mut self, network: &Network, mut state: StateId) {
        self.nodes.insert(state);
        while let Some(edge) = network.graph.edges(state).first()
            && let Some(run) = network.callee(edge.symbol)
        {
            self.pending.push((state, edge.target));
            self.links.insert((state, network.entry(run)));
            state = network.entry(run);
            self.nodes.insert(state);
        }
    }
}
