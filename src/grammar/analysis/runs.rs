//! The leftmost derivations of a grammar, as a finite graph.
//!
//! A node is a place in a rule with the past before it. An edge goes down into a part, or on past a part that has
//! finished; none goes back up. So the paths from the root are the unfinished runs, and a cycle is a run without end.

use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::grammar::lower::ends::ExitStates;
use crate::grammar::lower::tracker::{ContextState, Tracker};
use crate::grammar::syntax::{Expr, ExprId, NameId};
use crate::limits::Limit;

/// A part that has finished, with the pasts before and after it.
pub(crate) type Finished = (ExprId, ContextState, ContextState);

/// A node of the syntax, and how many of its items or turns are done.
type RunState = (ExprId, u32, ContextState);

pub(crate) struct Runs {
    pub(crate) graph: DiGraph<RunState, Option<Finished>>,
    /// The last edge of a shortest path to each node. Nodes are numbered breadth first.
    parents: Vec<Option<EdgeIndex>>,
}

impl Runs {
    /// `ends` must be settled for `root`.
    pub(crate) fn new(ends: &mut ExitStates, root: ExprId) -> Result<Runs> {
        let (mut graph, mut parents, mut numbers) = (DiGraph::new(), vec![None], FxHashMap::default());
        numbers.insert((root, 0, Tracker::START), graph.add_node((root, 0, Tracker::START)));
        let mut done = 0;
        while let Some(&place) = graph.node_weight(NodeIndex::new(done)) {
            for (next, finished) in successors(ends, place)? {
                let to = *numbers.entry(next).or_insert_with(|| graph.add_node(next));
                let edge = graph.add_edge(NodeIndex::new(done), to, finished);
                parents.resize(graph.node_count(), Some(edge));
            }
            ends.limits.check(Limit::Transitions, graph.edge_count())?;
            done += 1;
        }
        Ok(Runs { graph, parents })
    }

    /// Each node at which a rule is about to run, with the rule and the past.
    pub(crate) fn steps<'a>(
        &'a self,
        ends: &'a ExitStates,
    ) -> impl Iterator<Item = (NodeIndex, NameId, ContextState)> + 'a {
        self.graph.node_indices().filter_map(|node| {
            match (self.graph[node], &ends.syntax.node(self.graph[node].0).expr) {
                ((id, _, past), Expr::Name(name)) if !ends.leaves.contains_key(&id) => Some((node, *name, past)),
                _ => None,
            }
        })
    }

    /// The parts that finish on a shortest way to a node.
    pub(crate) fn way_to(&self, node: NodeIndex) -> Vec<Finished> {
        let source = |edge: &EdgeIndex| self.parents[self.graph.edge_endpoints(*edge)?.0.index()];
        let back: Vec<_> = std::iter::successors(self.parents[node.index()], source)
            .filter_map(|edge| self.graph[edge])
            .collect();
        back.into_iter().rev().collect()
    }

    /// The nearest node that `counts` and lies on a cycle, and the parts that finish on a shortest such cycle.
    pub(crate) fn cycle(&self, counts: impl Fn(ContextState) -> bool) -> Option<(NodeIndex, Vec<Finished>)> {
        let groups = petgraph::algo::kosaraju_scc(&self.graph)
            .into_iter()
            .filter(|group| group.len() > 1 || self.graph.contains_edge(group[0], group[0]));
        let head = groups
            .filter_map(|group| group.into_iter().min())
            .filter(|&node| counts(self.graph[node].2))
            .min()?;
        let (mut arrivals, mut queue, mut done) = (FxHashMap::default(), vec![head], 0);
        while !arrivals.contains_key(&head) {
            for edge in self.graph.edges(*queue.get(done)?) {
                arrivals.entry(edge.target()).or_insert_with(|| {
                    queue.push(edge.target());
                    edge
                });
            }
            done += 1;
        }
        let back = std::iter::successors(Some(arrivals[&head]), |edge| {
            (edge.source() != head).then(|| arrivals[&edge.source()])
        });
        Some((
            head,
            back.filter_map(|edge| *edge.weight())
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect(),
        ))
    }
}

fn successors(ends: &mut ExitStates, (id, done, past): RunState) -> Result<Vec<(RunState, Option<Finished>)>> {
    let into = |part: ExprId, past: ContextState| ((part, 0, past), None);
    let (part, next) = match ends.syntax.node(id).expr {
        _ if ends.leaves.contains_key(&id) => return Ok(Vec::new()),
        Expr::Name(name) => {
            let inside = ends.enter(name, past);
            return Ok(ends
                .bodies(name, inside)
                .into_iter()
                .map(|body| into(body, inside))
                .collect());
        }
        Expr::Choice(ref items) => return Ok(items.iter().map(|&item| into(item, past)).collect()),
        Expr::Except { item, without } => return Ok(vec![into(item, ends.tracker.open(past, without).inside)]),
        Expr::Sequence(ref items) if (done as usize) < items.len() => (items[done as usize], done + 1),
        Expr::Repeat { item, max: None, .. } => (item, 0),
        Expr::Repeat {
            item, max: Some(max), ..
        } if done < max => (item, done + 1),
        _ => return Ok(Vec::new()),
    };
    let onward = ends
        .of(part, past)?
        .iter()
        .map(|&after| ((id, next, after), Some((part, past, after))))
        .collect::<Vec<_>>();
    Ok([into(part, past)].into_iter().chain(onward).collect())
}
