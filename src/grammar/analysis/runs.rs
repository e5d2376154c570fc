//! The leftmost derivations of a grammar, as a finite graph.
//!
//! A node is a place in a rule with the context state there. An edge goes down into a part, or on past a part that has
//! finished; none goes back up. So the paths from the root are the unfinished runs, and a cycle is a run without end.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef, Visitable, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Result;
use crate::grammar::lower::exits::ExitStates;
use crate::grammar::lower::split::Passage;
use crate::grammar::lower::tracker::{ContextState, Tracker};
use crate::grammar::syntax::{Expr, ExprId, NameId};
use crate::limits::Limit;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RunState {
    expr: ExprId,
    /// How many of its items or turns are done. The turns of a repetition without a bound are not counted.
    done: u32,
    context: ContextState,
}

impl RunState {
    fn start_of(expr: ExprId, context: ContextState) -> RunState {
        RunState { expr, done: 0, context }
    }
}

#[derive(Clone, Copy)]
enum Advance {
    /// Down into a part.
    Enter,
    /// On past a part that has finished.
    Pass(Passage),
}

/// A node at which a rule is about to run.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) node: NodeIndex,
    pub(super) rule: NameId,
    pub(super) context: ContextState,
}

/// A run without end, by the parts that finish before its cycle and on it.
pub(super) struct Lasso {
    pub(super) stem: Vec<Passage>,
    pub(super) cycle: Vec<Passage>,
}

pub(super) struct Runs {
    /// Nodes are numbered breadth first, so a lower number is never further from the root.
    graph: DiGraph<RunState, Advance>,
    /// The last edge of a shortest path to each node. The root has none.
    arrivals: Vec<Option<EdgeIndex>>,
}

impl Runs {
    /// `exits` must be settled for `root`.
    pub(super) fn new(exits: &mut ExitStates, root: ExprId) -> Result<Runs> {
        let start = RunState::start_of(root, Tracker::START);
        let mut graph = DiGraph::new();
        let mut nodes = FxHashMap::default();
        nodes.insert(start, graph.add_node(start));
        let mut arrivals = vec![None];
        let mut expanded = 0;
        while expanded < graph.node_count() {
            let from = NodeIndex::new(expanded);
            for (next, advance) in successors(exits, graph[from])? {
                let to = *nodes.entry(next).or_insert_with(|| graph.add_node(next));
                let edge = graph.add_edge(from, to, advance);
                if to.index() == arrivals.len() {
                    arrivals.push(Some(edge));
                }
            }
            exits.limits.check(Limit::Transitions, graph.edge_count())?;
            expanded += 1;
        }
        debug_assert_eq!(arrivals.len(), graph.node_count());
        Ok(Runs { graph, arrivals })
    }

    /// All calls, the nearest first. The name of a token is a leaf, and no call.
    pub(super) fn calls<'a>(&'a self, exits: &'a ExitStates) -> impl Iterator<Item = Call> + 'a {
        self.graph.node_indices().filter_map(|node| {
            let RunState { expr, context, .. } = self.graph[node];
            let rule = exits.syntax.named(expr)?;
            if exits.leaves.contains_key(&expr) {
                return None;
            }
            Some(Call { node, rule, context })
        })
    }

    /// The nodes that a run can be at before one of some calls has returned.
    pub(super) fn nodes_within(&self, calls: impl Iterator<Item = Call>) -> FxHashSet<NodeIndex> {
        let bodies = calls.flat_map(|call| self.graph.neighbors(call.node));
        let search = Dfs::from_parts(bodies.collect(), self.graph.visit_map());
        search.iter(&self.graph).collect()
    }

    /// The parts that finish on a shortest path to a node.
    pub(super) fn path_to(&self, mut node: NodeIndex) -> Vec<Passage> {
        let mut backwards = Vec::new();
        while let Some(edge) = self.arrivals[node.index()] {
            backwards.push(edge);
            node = self.source(edge);
        }
        self.passages(&backwards)
    }

    /// A shortest way to the nearest node that lies on a cycle and whose state `counts`, and a shortest cycle from
    /// there.
    ///
    /// `counts` must be the same all round a cycle, as whether a state is marked is.
    pub(super) fn lasso(&self, counts: impl Fn(ContextState) -> bool) -> Option<Lasso> {
        let mut heads = Vec::new();
        for component in petgraph::algo::kosaraju_scc(&self.graph) {
            let nearest = *component.iter().min()?;
            let has_cycle = component.len() > 1 || self.graph.contains_edge(nearest, nearest);
            if has_cycle && counts(self.graph[nearest].context) {
                heads.push(nearest);
            }
        }
        let head = heads.into_iter().min()?;
        Some(Lasso {
            stem: self.path_to(head),
            cycle: self.shortest_cycle(head)?,
        })
    }

    /// The parts that finish on a shortest cycle through a node, by breadth-first search.
    fn shortest_cycle(&self, head: NodeIndex) -> Option<Vec<Passage>> {
        let mut arrivals = FxHashMap::default();
        let mut queue = VecDeque::from([head]);
        while !arrivals.contains_key(&head) {
            for edge in self.graph.edges(queue.pop_front()?) {
                if let Entry::Vacant(arrival) = arrivals.entry(edge.target()) {
                    arrival.insert(edge.id());
                    queue.push_back(edge.target());
                }
            }
        }
        let mut backwards = Vec::new();
        let mut node = head;
        loop {
            let edge = arrivals[&node];
            backwards.push(edge);
            node = self.source(edge);
            if node == head {
                return Some(self.passages(&backwards));
            }
        }
    }

    fn source(&self, edge: EdgeIndex) -> NodeIndex {
        self.graph.raw_edges()[edge.index()].source()
    }

    /// The parts that finish along a path, whose edges are given from last to first.
    fn passages(&self, backwards: &[EdgeIndex]) -> Vec<Passage> {
        let mut passages = Vec::new();
        for &edge in backwards.iter().rev() {
            if let Advance::Pass(passage) = self.graph[edge] {
                passages.push(passage);
            }
        }
        passages
    }
}

fn successors(exits: &mut ExitStates, state: RunState) -> Result<Vec<(RunState, Advance)>> {
    let RunState { expr, done, context } = state;
    if exits.leaves.contains_key(&expr) {
        return Ok(Vec::new());
    }
    match exits.syntax.node(expr).expr {
        Expr::Name(name) => {
            let inside = exits.enter(name, context);
            Ok(enter_each(&exits.bodies(name, inside), inside))
        }
        Expr::Choice(ref items) => Ok(enter_each(items, context)),
        Expr::Except { item, without } => {
            let inside = exits.tracker.open(context, without).inside;
            Ok(enter_each(&[item], inside))
        }
        Expr::Sequence(ref items) if (done as usize) < items.len() => {
            enter_or_pass(exits, state, items[done as usize], done + 1)
        }
        Expr::Repeat { item, max: None, .. } => enter_or_pass(exits, state, item, 0),
        Expr::Repeat {
            item, max: Some(max), ..
        } if done < max => enter_or_pass(exits, state, item, done + 1),
        _ => Ok(Vec::new()),
    }
}

fn enter_each(parts: &[ExprId], context: ContextState) -> Vec<(RunState, Advance)> {
    parts
        .iter()
        .map(|&part| (RunState::start_of(part, context), Advance::Enter))
        .collect()
}

/// A run is either still inside the next part, or has finished it in one of its exit states and then has `done` parts.
fn enter_or_pass(exits: &mut ExitStates, state: RunState, part: ExprId, done: u32) -> Result<Vec<(RunState, Advance)>> {
    let before = state.context;
    let mut successors = enter_each(&[part], before);
    for &after in exits.of(part, before)?.iter() {
        let next = RunState {
            expr: state.expr,
            done,
            context: after,
        };
        successors.push((
            next,
            Advance::Pass(Passage {
                expr: part,
                before,
                after,
            }),
        ));
    }
    Ok(successors)
}
