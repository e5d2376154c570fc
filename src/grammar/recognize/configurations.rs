//! The configuration graph of an LL(1) grammar: its predictive parser, run on unknown input.
//!
//! A node is a parser stack, an edge reads one terminal, and equal stacks are one node. Recursion is folded with
//! let-nodes, each of which runs the top of its stack to the end and then goes on with the rest. Any such split keeps
//! the language, so stacks that match by accident do no harm. The result is a network whose calls are the let-nodes.

use super::predict::{owner, predict};
use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId};
use crate::grammar::network::{EntryId, Network};
use crate::limits::{Limit, Limits};
use crate::util::Interner;

pub(crate) struct Configurations {
    pub(crate) network: Network,
    /// By node: states of the written network, top first.
    pub(crate) stacks: Vec<Vec<StateId>>,
}

#[derive(Clone)]
enum Node {
    Open,
    Reads(Vec<(Symbol, usize)>),
    Let { upper: usize, lower: usize },
}

struct Builder<'a> {
    cfg: &'a Cfg,
    node_network: &'a Network,
    /// Top first.
    stacks: Interner,
    nodes: Vec<Node>,
    /// Stacks longer than this are split below their top, whatever their ancestors.
    longest: usize,
    work: usize,
}

/// A graph that folds only where it must can be exponential. Past this size, every stack is split instead.
const UNFOLDED_NODES: usize = 2000;

impl Configurations {
    /// The grammar must have no conflicts.
    pub(crate) fn new(cfg: &Cfg, node_network: &Network, limits: &Limits) -> Result<Configurations> {
        let build = |longest: usize, most: usize| {
            let mut builder = Builder {
                cfg,
                node_network,
                stacks: Interner::new(),
                nodes: Vec::new(),
                longest,
                work: 0,
            };
            let root = builder.item(cfg.root()).map(|item| item.0);
            builder.node(root.as_slice());
            builder.finish(most, limits)
        };
        build(64, UNFOLDED_NODES).or_else(|_| build(1, usize::MAX))
    }

    pub(crate) fn accepts(&self, word: &[Symbol]) -> bool {
        self.trace(word, |_, _, _| ())
    }

    /// Reads `word` in one pass, and says whether it is a sentence. `visit` gets each node that a terminal or the end
    /// is offered to, the nodes to return to, and the terminal's index.
    #[inline]
    pub(crate) fn trace(&self, word: &[Symbol], mut visit: impl FnMut(StateId, &[StateId], usize)) -> bool {
        let (network, graph) = (&self.network, &self.network.graph);
        let (mut state, mut returns, mut at) = (network.start(), Vec::new(), 0);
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
                (state, at) = (edge.target, at + 1);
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

impl Builder<'_> {
    /// A node of the grammar as an item of a stack. Calls of one rule are one item.
    /// An empty rule is an item too, as it is for a parser, but an empty group or an action is none.
    fn item(&self, mut node: NodeId) -> Option<StateId> {
        let is_rule = matches!(self.cfg.form(node), Form::Call(_));
        while let Form::Call(rule) = self.cfg.form(node) {
            node = self.cfg.rule(*rule).body;
        }
        Some(self.node_network.entry(EntryId(node.0))).filter(|&entry| is_rule || self.unfinished(entry).is_some())
    }

    fn unfinished(&self, state: StateId) -> Option<StateId> {
        (!self.node_network.graph.edges(state).is_empty()).then_some(state)
    }

    fn node(&mut self, stack: &[u32]) -> usize {
        let index = self.stacks.intern(stack);
        self.work += stack.len() / 4;
        self.nodes.resize(self.stacks.len(), Node::Open);
        index
    }

    fn nullable(&self, stack: &[u32]) -> bool {
        stack
            .iter()
            .all(|&item| self.node_network.firsts().nullable[item as usize])
    }

    /// The stack after the parser has read `symbol`, if it can.
    fn drive(&mut self, from: usize, symbol: Symbol) -> Option<Vec<u32>> {
        let (firsts, items) = (self.node_network.firsts(), self.stacks.get(from));
        let reads = items
            .iter()
            .position(|&item| firsts.sets.contains(item as usize, symbol) || !firsts.nullable[item as usize])?;
        firsts.sets.contains(items[reads] as usize, symbol).then_some(())?;
        let mut stack: Vec<StateId> = items[reads..].iter().rev().map(|&item| StateId(item)).collect();
        loop {
            self.work += 1;
            let top = stack.pop()?;
            let Some(edge) = predict(self.node_network, top, symbol) else {
                continue;
            };
            if let Form::Sequence(items) = self.cfg.form(owner(self.node_network, top)) {
                stack.extend(items.iter().rev().filter_map(|&item| self.item(item)));
                continue;
            }
            stack.extend(self.unfinished(edge.target));
            match self.node_network.callee(edge.symbol) {
                Some(callee) => stack.extend(self.item(NodeId(callee.0))),
                None => return Some(stack.iter().rev().map(|item| item.0).collect()),
            }
        }
    }

    fn split(&mut self, node: usize, top: usize) {
        let stack = self.stacks.get(node).to_vec();
        let (upper, lower) = (self.node(&stack[..top]), self.node(&stack[top..]));
        self.nodes[node] = Node::Let { upper, lower };
    }

    /// The place on `path` of an ancestor to fold with, the node to split, and how much of its stack is the top.
    fn fold(&self, node: usize, path: &[usize]) -> Option<(usize, usize, usize)> {
        let stack = self.stacks.get(node);
        if stack.len() > self.longest {
            return Some((path.len(), node, 1));
        }
        path.iter().enumerate().rev().find_map(|(place, &ancestor)| {
            let older = Some(self.stacks.get(ancestor)).filter(|older| older.len() < stack.len())?;
            let top = older.iter().zip(stack).take_while(|(a, b)| a == b).count();
            match top {
                0 => None,
                // Nesting: the ancestor's whole stack is on top of this one.
                _ if top == older.len() => Some((path.len(), node, top)),
                // Turchin's relation: this stack is the ancestor's with something put in the middle.
                _ => stack.ends_with(&older[top..]).then_some((place, ancestor, top)),
            }
        })
    }

    /// Explores depth first from an open node. A let-node's parts start anew, since the search for ancestors stops there.
    fn explore(&mut self, root: usize, most: usize, limits: &Limits) -> Result<()> {
        let (mut path, mut pending) = (Vec::new(), vec![(root, 0)]);
        while let Some((node, depth)) = pending.pop() {
            if !matches!(self.nodes[node], Node::Open) {
                continue;
            }
            self.work += depth / 4;
            limits.check(
                Limit::Transitions,
                if self.nodes.len() > most { usize::MAX } else { self.work },
            )?;
            path.truncate(depth);
            if let Some((place, node, top)) = self.fold(node, &path) {
                // What grew below an ancestor that is split is dropped, unless something else leads to it.
                pending.truncate(pending.partition_point(|&(_, depth)| depth <= place));
                self.split(node, top);
                continue;
            }
            let mut edges = Vec::new();
            for symbol in (0..self.node_network.terminals).map(Symbol::new) {
                edges.extend(self.drive(node, symbol).map(|stack| (symbol, self.node(&stack))));
            }
            pending.extend(edges.iter().rev().map(|&(_, target)| (target, depth + 1)));
            self.nodes[node] = Node::Reads(edges);
            path.push(node);
        }
        Ok(())
    }

    fn successors(&self, node: usize) -> Vec<usize> {
        match &self.nodes[node] {
            Node::Open => Vec::new(),
            Node::Reads(edges) => edges.iter().map(|&(_, target)| target).collect(),
            &Node::Let { upper, lower } => vec![upper, lower],
        }
    }

    /// The nodes that the root reaches, breadth first, with the open ones explored on the way.
    fn reach(&mut self, most: usize, limits: &Limits) -> Result<(Vec<usize>, Vec<Option<StateId>>)> {
        let (mut order, mut numbers, mut done) = (vec![0], vec![Some(StateId::START)], 0);
        while let Some(&node) = order.get(done) {
            self.explore(node, most, limits)?;
            numbers.resize(self.nodes.len(), None);
            for next in self.successors(node) {
                numbers[next].get_or_insert_with(|| {
                    order.push(next);
                    StateId::new(order.len() - 1)
                });
            }
            done += 1;
        }
        Ok((order, numbers))
    }

    fn finish(mut self, most: usize, limits: &Limits) -> Result<Configurations> {
        // Exploring splits only nodes of its own path, so what the walk has passed stays as it is.
        let (order, numbers) = self.reach(most, limits)?;
        let (number, terminals) = (
            |node: usize| numbers[node].unwrap_or_default(),
            self.node_network.terminals,
        );
        let (mut graph, mut entries, mut entry_of) = (
            Automaton::new(),
            vec![StateId::START],
            rustc_hash::FxHashMap::from_iter([(0, 0)]),
        );
        for &node in &order {
            let (label, mut edges) = match &self.nodes[node] {
                &Node::Let { upper, lower } => {
                    let entry = *entry_of.entry(upper).or_insert_with(|| {
                        entries.push(number(upper));
                        entries.len() - 1
                    });
                    (
                        None,
                        vec![Edge {
                            symbol: Symbol::new(terminals + entry),
                            target: number(lower),
                        }],
                    )
                }
                Node::Reads(edges) => {
                    let edges = edges.iter().map(|&(symbol, target)| Edge {
                        symbol,
                        target: number(target),
                    });
                    (
                        self.nullable(self.stacks.get(node)).then_some(Label::ACCEPT),
                        edges.collect(),
                    )
                }
                Node::Open => unreachable!("every node in the order was explored"),
            };
            graph.push_state(label, &mut edges);
        }
        let stacks = order
            .iter()
            .map(|&node| self.stacks.get(node).iter().map(|&item| StateId(item)).collect())
            .collect();
        Ok(Configurations {
            network: Network::new(graph, terminals, entries, EntryId(0)),
            stacks,
        })
    }
}
