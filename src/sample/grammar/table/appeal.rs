//! Finds where a grammar is rich, so that a tour can go there without searching.
//!
//! A *feature* is an alternative or an optional part. Its *interest* is high if it has terminals that few others have,
//! and if it holds nested parts: that is what sets a statement or a clause apart from a modifier or a bracket. It is
//! lower outside the *core*, which is all that some recursion reaches.
//!
//! Each feature's interest flows up to the root, and divides among the uses of a rule as a random walk from the root would
//! come by them. The *appeal* of a node is all that flows through it.
//!
//! So a descent that takes each child in proportion to its appeal ends at each feature in proportion to its interest,
//! however deep that lies, and gets there by the usual ways. Odd nodes have no appeal.

use rustc_hash::FxHashMap;

use super::{DerivationTable, ENDLESS, Op};
use crate::automaton::Symbol;
use crate::grammar::cfg::NodeId;
use crate::sample::grammar::tuning;

/// Each sweep carries a flow once more round the recursions. What would nest deeper than this is left out.
const SWEEPS: usize = 8;

/// The first walk is blind. Each other follows the appeal that the one before gave, so that expressions are mostly reached
/// through the statements and clauses that are themselves of interest.
const WALKS: usize = 3;

/// Keeps a flow that has been halved at a thousand choices from becoming zero.
const LEAST_FLOW: f64 = 1e-100;

/// What tells two terminals apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Terminal<'a> {
    Text(&'a str),
    Token(Symbol),
}

struct Edge {
    parent: usize,
    child: usize,
    /// The chance that a walk at the parent goes to the child.
    chance: f64,
}

impl DerivationTable {
    /// `is_recursive` tells by node whether it is part of a recursion.
    pub(super) fn find_appeal(&mut self, is_recursive: &[bool]) {
        let order = self.plain_nodes_in_postorder();
        let mut interest = self.interest(&order);
        let mut is_in_core = is_recursive.to_vec();
        for &id in order.iter().rev() {
            if is_in_core[id.index()] {
                self.children(id)
                    .iter()
                    .for_each(|child| is_in_core[child.index()] = true);
            } else {
                interest[id.index()] *= tuning::OUTER_INTEREST;
            }
        }
        let mut appeal: Option<Vec<f64>> = None;
        for _ in 0..WALKS {
            let mut edges = Vec::new();
            for &id in &order {
                self.add_edges(id, appeal.as_deref(), is_recursive, &mut edges);
            }
            appeal = Some(flow_up(&order, &edges, &interest));
        }
        for (index, appeal) in appeal.into_iter().flatten().enumerate() {
            self.nodes[index].interest = interest[index] as f32;
            self.nodes[index].appeal = appeal as f32;
            let odds = tuning::FILLER_ODDS_SCALE * appeal;
            if !self.nodes[index].is_odd {
                self.nodes[index].filler_odds = odds.clamp(1.0, tuning::MOST_FILLER_ODDS) as u8;
            }
        }
    }

    fn plain_children(&self, id: NodeId) -> Vec<NodeId> {
        let mut children = self.children(id);
        children.retain(|&child| !self.node(child).is_odd && self.node(child).weight > 0);
        children
    }

    fn plain_nodes_in_postorder(&self) -> Vec<NodeId> {
        let mut order = Vec::new();
        let mut is_seen = vec![false; self.nodes.len()];
        is_seen[self.root.index()] = true;
        let mut stack = vec![(self.root, self.plain_children(self.root))];
        while let Some((id, children)) = stack.last_mut() {
            match children.pop() {
                Some(child) if is_seen[child.index()] => {}
                Some(child) => {
                    is_seen[child.index()] = true;
                    stack.push((child, self.plain_children(child)));
                }
                None => {
                    order.push(*id);
                    stack.pop();
                }
            }
        }
        order
    }

    fn terminal(&self, id: NodeId) -> Option<Terminal<'_>> {
        match &self.node(id).op {
            Op::Text(text) if !text.trim().is_empty() => Some(Terminal::Text(text)),
            Op::Token(tokens) if tokens.len() == 1 => Some(Terminal::Token(tokens[0])),
            _ => None,
        }
    }

    /// By node, its interest as a feature.
    fn interest(&self, order: &[NodeId]) -> Vec<f64> {
        let mut uses = FxHashMap::<Terminal, usize>::default();
        let mut callers = vec![0_usize; self.nodes.len()];
        for &id in order {
            if let Some(terminal) = self.terminal(id) {
                *uses.entry(terminal).or_default() += 1;
            }
            for child in self.children(id) {
                callers[child.index()] += 1;
            }
        }
        // The rarity of a node is that of the rarest terminal that it must have. A rule shares it among its callers.
        let mut rarity = vec![0.0_f64; self.nodes.len()];
        let mut interest = vec![0.0; self.nodes.len()];
        for &id in order {
            let children = self.plain_children(id);
            let of_children = children
                .iter()
                .map(|child| rarity[child.index()] / callers[child.index()] as f64);
            rarity[id.index()] = match (&self.node(id).op, self.terminal(id)) {
                (_, Some(terminal)) => 1.0 / uses[&terminal] as f64,
                (Op::Call(_) | Op::Sequence(_), _) => of_children.fold(0.0, f64::max),
                _ => 0.0,
            };
        }
        for &id in order {
            if matches!(self.node(id).op, Op::Choice { .. } | Op::Repeat(_)) {
                for child in self.plain_children(id) {
                    interest[child.index()] = self.interest_of(child, rarity[child.index()]);
                }
            }
        }
        interest
    }

    fn interest_of(&self, feature: NodeId, rarity: f64) -> f64 {
        let node = self.node(feature);
        let is_character = self.lexer.is_none() && node.max <= 1;
        let scale = match node.level {
            _ if node.is_gap => return 0.0,
            _ if self.is_name(feature) => return tuning::NAME_INTEREST,
            _ if self.is_value(feature) => return tuning::VALUE_INTEREST,
            _ if is_character => tuning::CHARACTER_INTEREST,
            level if level < tuning::NESTED_LEVEL => tuning::FLAT_INTEREST,
            _ => 1.0,
        };
        scale * (tuning::COMMON_INTEREST + rarity)
    }

    /// Whether a node is a token with texts of any length, such as a number or a string.
    fn is_value(&self, id: NodeId) -> bool {
        let node = self.node(self.callee(id));
        matches!(&node.op, Op::Token(tokens) if tokens.len() == 1) && node.max == ENDLESS
    }

    /// Adds the steps of a walk from `id`, by the appeal found so far if there is any.
    fn add_edges(&self, id: NodeId, appeal: Option<&[f64]>, is_recursive: &[bool], edges: &mut Vec<Edge>) {
        let is_sequence = matches!(self.node(id).op, Op::Sequence(_));
        let odds_of = |child: NodeId| match (&self.node(child).op, appeal) {
            (op, _) if is_sequence && (op.is_leaf() || self.node(child).is_gap) => 0.0,
            (_, Some(appeal)) => appeal[child.index()],
            // Without this, a walk down a ladder of precedence would take every other operator.
            (Op::Repeat(repetition), None) if is_sequence && repetition.min == 0 && is_recursive[child.index()] => {
                tuning::OPTIONAL_WALK_ODDS
            }
            (_, None) => 1.0,
        };
        let children = self.plain_children(id);
        let total: f64 = children.iter().map(|&child| odds_of(child)).sum();
        for child in children {
            edges.push(Edge {
                parent: id.index(),
                child: child.index(),
                chance: (odds_of(child) / total.max(LEAST_FLOW)).max(LEAST_FLOW),
            });
        }
    }
}

/// By node, the interest that flows through it. `edges` are grouped by parent, in the postorder `order`.
fn flow_up(order: &[NodeId], edges: &[Edge], interest: &[f64]) -> Vec<f64> {
    let mut rank = vec![0; interest.len()];
    for (position, id) in order.iter().enumerate() {
        rank[id.index()] = position;
    }
    let goes_back = |edge: &Edge| rank[edge.child] >= rank[edge.parent];

    // How often the walk visits each node. What goes back round a recursion arrives in the next sweep.
    let mut visits = vec![0.0; interest.len()];
    let mut arriving = vec![0.0; interest.len()];
    if let Some(root) = order.last() {
        arriving[root.index()] = 1.0;
    }
    for _ in 0..SWEEPS {
        let mut flow = std::mem::replace(&mut arriving, vec![0.0; interest.len()]);
        for edge in edges.iter().rev() {
            let passed = flow[edge.parent] * edge.chance;
            if goes_back(edge) {
                arriving[edge.child] += passed * tuning::RECURSION_WALK_CHANCE;
            } else {
                flow[edge.child] += passed;
            }
        }
        for (total, more) in visits.iter_mut().zip(flow) {
            *total += more;
        }
    }

    // The share of a child's visits that comes by each edge.
    let mut shares = Vec::with_capacity(edges.len());
    let mut inflow = vec![0.0; interest.len()];
    for edge in edges {
        let damping = if goes_back(edge) {
            tuning::RECURSION_WALK_CHANCE
        } else {
            1.0
        };
        let passed = visits[edge.parent].max(LEAST_FLOW) * edge.chance * damping;
        inflow[edge.child] += passed;
        shares.push(passed);
    }
    for (share, edge) in shares.iter_mut().zip(edges) {
        *share /= inflow[edge.child];
    }

    let mut appeal = interest.to_vec();
    for _ in 0..SWEEPS {
        let earlier = std::mem::replace(&mut appeal, interest.to_vec());
        for (edge, share) in edges.iter().zip(&shares) {
            let below = if goes_back(edge) { &earlier } else { &appeal }[edge.child];
            appeal[edge.parent] += share * below;
        }
    }
    appeal
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{LISTS, accepted, ebnf, statements};

    #[test]
    fn nearly_all_interest_flows_to_the_root_and_no_more() {
        for grammar in [
            ebnf(LISTS),
            statements(),
            ebnf("s ::= s '+' s | s '*' s | '(' s ')' | 'x'"),
        ] {
            let mut table = DerivationTable::new(&grammar, &accepted());
            table.find_appeal(&vec![true; table.nodes.len()]);
            let interest: f32 = table.nodes.iter().map(|node| node.interest).sum();
            let arrived = table.node(table.root).appeal / interest;
            assert!((0.9..1.001).contains(&arrived), "{arrived}");
        }
    }
}
