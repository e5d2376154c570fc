//! Builds a configuration graph: drives the predictive parser from each stack with each terminal, and folds the stacks
//! that would grow without end.
//!
//! A stack is a list of states of the node network, top first. The interner holds them as plain numbers.

use rustc_hash::FxHashMap;

use super::Configurations;
use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId};
use crate::grammar::network::{EntryId, Network};
use crate::grammar::recognize::predict::{Table, owner};
use crate::limits::{Limit, Limits};
use crate::util::{Interner, id};

/// Copying or comparing so many items of a stack or a path counts as one step of the parser against the limit.
const ITEMS_PER_STEP: usize = 4;

id! {
    /// A stack, and so a node of the graph that is being built. Not all of them end up in the graph.
    StackId
}

const ROOT: StackId = StackId(0);

/// How eagerly stacks are split.
#[derive(Clone, Copy)]
pub(super) struct Folding {
    /// Stacks longer than this are split below their top, whatever their ancestors.
    pub(super) longest_stack: usize,
    /// The build gives up past so many nodes.
    pub(super) most_nodes: usize,
}

#[derive(Clone)]
enum Node {
    /// It is yet to be explored.
    Open,
    Reads(Vec<(Symbol, StackId)>),
    /// It runs the stack `upper` to its end, and then goes on with `lower`.
    Let {
        upper: StackId,
        lower: StackId,
    },
}

/// A node that is to become a let-node.
struct Split {
    node: StackId,
    /// The node's depth in the search.
    depth: usize,
    /// How many items of its stack are the upper part.
    upper_length: usize,
}

/// A node that the depth-first search has yet to visit.
struct Visit {
    node: StackId,
    depth: usize,
}

/// The nodes that the root reaches, numbered breadth first.
struct Numbering {
    order: Vec<StackId>,
    /// By node.
    states: Vec<Option<StateId>>,
}

impl Numbering {
    fn state(&self, node: StackId) -> StateId {
        self.states[node.index()].expect("the successors of numbered nodes are numbered")
    }
}

pub(super) struct Builder<'a> {
    cfg: &'a Cfg,
    node_network: &'a Network,
    table: Table<'a>,
    folding: Folding,
    limits: &'a Limits,
    stacks: Interner,
    /// By stack.
    nodes: Vec<Node>,
    /// What counts against the limit on transitions.
    work: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(cfg: &'a Cfg, node_network: &'a Network, folding: Folding, limits: &'a Limits) -> Builder<'a> {
        Builder {
            cfg,
            node_network,
            table: Table::new(node_network),
            folding,
            limits,
            stacks: Interner::new(),
            nodes: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn build(mut self) -> Result<Configurations> {
        let root = match self.item(self.cfg.root()) {
            Some(item) => self.intern(&[item.0]),
            None => self.intern(&[]),
        };
        debug_assert_eq!(root, ROOT);
        let numbering = self.explore_reachable()?;
        let states_of = |&node: &StackId| self.stack(node).iter().copied().map(StateId).collect();
        Ok(Configurations {
            network: self.network(&numbering),
            stacks: numbering.order.iter().map(states_of).collect(),
        })
    }

    #[inline(always)]
    fn stack(&self, node: StackId) -> &[u32] {
        self.stacks.get(node.index())
    }

    /// The node of a stack, which is open if it is new.
    fn intern(&mut self, stack: &[u32]) -> StackId {
        let index = self.stacks.intern(stack);
        self.work += stack.len() / ITEMS_PER_STEP;
        self.nodes.resize(self.stacks.len(), Node::Open);
        StackId::new(index)
    }

    /// A node of the grammar as an item of a stack. Calls of one rule are one item.
    /// An empty rule is an item too, as it is for a parser, but an empty group or an action is none.
    fn item(&self, mut node: NodeId) -> Option<StateId> {
        let is_rule = matches!(self.cfg.form(node), Form::Call(_));
        while let Form::Call(rule) = self.cfg.form(node) {
            node = self.cfg.rule(*rule).body;
        }
        let entry = self.node_network.entry(EntryId(node.0));
        if is_rule || self.has_edges(entry) {
            Some(entry)
        } else {
            None
        }
    }

    fn has_edges(&self, state: StateId) -> bool {
        !self.node_network.graph.edges(state).is_empty()
    }

    /// The index of the item that reads `symbol`, when all above it can be empty.
    fn reader_of(&self, stack: &[u32], symbol: Symbol) -> Option<usize> {
        for (index, &item) in stack.iter().enumerate() {
            if self.table.can_start_with(StateId(item), symbol) {
                return Some(index);
            }
            if !self.table.is_nullable(StateId(item)) {
                break;
            }
        }
        None
    }

    /// The stack after the parser has read `symbol`, if it can.
    fn drive(&mut self, from: StackId, symbol: Symbol) -> Option<Vec<u32>> {
        let items = self.stack(from);
        let reader = self.reader_of(items, symbol)?;
        // The top is last here, so that it can be pushed and popped.
        let mut stack: Vec<StateId> = items[reader..].iter().rev().copied().map(StateId).collect();
        loop {
            self.work += 1;
            let top = stack.pop()?;
            let Some(edge) = self.table.predict(top, symbol) else {
                continue;
            };
            // A sequence gives way to all its items at once, as a production does in a textbook parser.
            if let Form::Sequence(items) = self.cfg.form(owner(self.node_network, top)) {
                stack.extend(items.iter().rev().filter_map(|&item| self.item(item)));
                continue;
            }
            if self.has_edges(edge.target) {
                stack.push(edge.target);
            }
            let Some(callee) = self.node_network.callee(edge.symbol) else {
                return Some(stack.iter().rev().map(|item| item.0).collect());
            };
            if let Some(item) = self.item(NodeId(callee.0)) {
                stack.push(item);
            }
        }
    }

    /// What to split, if the stack of `node` is too long or has grown out of that of an ancestor on `path`.
    fn find_split(&self, node: StackId, path: &[StackId]) -> Option<Split> {
        let stack = self.stack(node);
        if stack.len() > self.folding.longest_stack {
            return Some(Split {
                node,
                depth: path.len(),
                upper_length: 1,
            });
        }
        for (depth, &ancestor) in path.iter().enumerate().rev() {
            let older = self.stack(ancestor);
            if older.len() >= stack.len() {
                continue;
            }
            let shared = older.iter().zip(stack).take_while(|(old, new)| old == new).count();
            if shared == 0 {
                continue;
            }
            // Nesting: the ancestor's whole stack is on top of this one.
            if shared == older.len() {
                return Some(Split {
                    node,
                    depth: path.len(),
                    upper_length: shared,
                });
            }
            // Turchin's relation: this stack is the ancestor's with something put in the middle.
            if stack.ends_with(&older[shared..]) {
                return Some(Split {
                    node: ancestor,
                    depth,
                    upper_length: shared,
                });
            }
        }
        None
    }

    fn split(&mut self, split: &Split) {
        let stack = self.stack(split.node).to_vec();
        let upper = self.intern(&stack[..split.upper_length]);
        let lower = self.intern(&stack[split.upper_length..]);
        self.nodes[split.node.index()] = Node::Let { upper, lower };
    }

    /// Each terminal that a node can read, with the node that it leads to.
    fn reads(&mut self, node: StackId) -> Vec<(Symbol, StackId)> {
        let mut reads = Vec::new();
        for symbol in (0..self.node_network.terminals).map(Symbol::new) {
            if let Some(stack) = self.drive(node, symbol) {
                reads.push((symbol, self.intern(&stack)));
            }
        }
        reads
    }

    /// Explores depth first from an open node. The parts of a let-node are left open, since the search for ancestors
    /// stops there.
    fn explore(&mut self, root: StackId) -> Result<()> {
        let mut path = Vec::new();
        let mut pending = vec![Visit { node: root, depth: 0 }];
        while let Some(Visit { node, depth }) = pending.pop() {
            if !matches!(self.nodes[node.index()], Node::Open) {
                continue;
            }
            self.work += depth / ITEMS_PER_STEP;
            self.limits.check(Limit::Transitions, self.work)?;
            if self.nodes.len() > self.folding.most_nodes {
                return Err(self.limits.exceeded(Limit::Transitions));
            }
            path.truncate(depth);
            if let Some(split) = self.find_split(node, &path) {
                // What grew below an ancestor that is split is dropped, unless something else leads to it.
                let kept = pending.partition_point(|visit| visit.depth <= split.depth);
                pending.truncate(kept);
                self.split(&split);
                continue;
            }
            let reads = self.reads(node);
            for &(_, target) in reads.iter().rev() {
                pending.push(Visit {
                    node: target,
                    depth: depth + 1,
                });
            }
            self.nodes[node.index()] = Node::Reads(reads);
            path.push(node);
        }
        Ok(())
    }

    fn successors(&self, node: StackId) -> Vec<StackId> {
        match &self.nodes[node.index()] {
            Node::Open => Vec::new(),
            Node::Reads(reads) => reads.iter().map(|&(_, target)| target).collect(),
            &Node::Let { upper, lower } => vec![upper, lower],
        }
    }

    /// Numbers the nodes that the root reaches, and explores the open ones on the way. Exploring splits only nodes of
    /// its own path, so those that have been passed stay as they are.
    fn explore_reachable(&mut self) -> Result<Numbering> {
        let mut order = vec![ROOT];
        let mut states = vec![Some(StateId::START)];
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            self.explore(node)?;
            states.resize(self.nodes.len(), None);
            for next in self.successors(node) {
                if states[next.index()].is_none() {
                    states[next.index()] = Some(StateId::new(order.len()));
                    order.push(next);
                }
            }
            done += 1;
        }
        Ok(Numbering { order, states })
    }

    /// The numbered nodes as a network, with an entry for the root and for the upper part of each let-node.
    fn network(&self, numbering: &Numbering) -> Network {
        let terminals = self.node_network.terminals;
        let mut graph = Automaton::new();
        let mut entries = vec![StateId::START];
        let mut entry_of = FxHashMap::from_iter([(ROOT, EntryId(0))]);
        let mut edges = Vec::new();
        for &node in &numbering.order {
            match &self.nodes[node.index()] {
                &Node::Let { upper, lower } => {
                    let entry = *entry_of.entry(upper).or_insert_with(|| {
                        entries.push(numbering.state(upper));
                        EntryId::new(entries.len() - 1)
                    });
                    edges.push(Edge {
                        symbol: Symbol::new(terminals + entry.index()),
                        target: numbering.state(lower),
                    });
                    graph.push_state(None, &mut edges);
                }
                Node::Reads(reads) => {
                    for &(symbol, target) in reads {
                        edges.push(Edge {
                            symbol,
                            target: numbering.state(target),
                        });
                    }
                    let may_end = self
                        .stack(node)
                        .iter()
                        .all(|&item| self.table.is_nullable(StateId(item)));
                    let label = if may_end { Some(Label::ACCEPT) } else { None };
                    graph.push_state(label, &mut edges);
                }
                Node::Open => unreachable!("every numbered node was explored"),
            }
        }
        Network::new(graph, terminals, entries, EntryId(0))
    }
}
