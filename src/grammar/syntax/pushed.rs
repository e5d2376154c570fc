//! Narrows what the outline of a PEG derives where the stack is read.
//!
//! Whatever is on the stack was read by a `PUSH` or is the text of a `PUSH_LITERAL`. So it has only their characters,
//! and the length of one of them.

use rustc_hash::FxHashMap;

use super::peg::{StackNode, StackOp};
use super::{Expr, ExprId, Syntax, literal_sets};
use crate::automaton::CharSet;

/// Lengths are told apart up to this one. A bound makes a state for each count.
const LONGEST_COUNTED: u32 = 16;
/// The most nodes that are visited to measure one push. Calls are followed, so a recursive rule would not end.
const MOST_VISITS: usize = 200;

/// Bounds on a number of characters.
#[derive(Clone, Copy)]
struct Lengths {
    min: u32,
    max: Option<u32>,
}

impl Lengths {
    const ANY: Lengths = Lengths { min: 0, max: None };

    fn new(min: u32, max: Option<u32>) -> Lengths {
        Lengths {
            min: min.min(LONGEST_COUNTED),
            max: max.filter(|&max| max <= LONGEST_COUNTED),
        }
    }

    fn exactly(count: usize) -> Lengths {
        let count = u32::try_from(count).unwrap_or(u32::MAX);
        Lengths::new(count, Some(count))
    }

    fn or(self, other: Lengths) -> Lengths {
        let max = self.max.zip(other.max).map(|(own, other)| own.max(other));
        Lengths::new(self.min.min(other.min), max)
    }

    fn plus(self, other: Lengths) -> Lengths {
        let max = self.max.zip(other.max).map(|(own, other)| own + other);
        Lengths::new(self.min + other.min, max)
    }
}

impl Syntax {
    /// Each read among `stack_nodes` must be a sequence of one repetition of a set, which derives any text so far.
    pub(crate) fn narrow_stack_reads(&mut self, stack_nodes: &FxHashMap<ExprId, StackNode>) {
        let chars = self.pushed_chars(stack_nodes);
        let of_push = |(&id, node): (&ExprId, &StackNode)| match node {
            StackNode::Push => Some(self.lengths(id, &mut 0)),
            StackNode::PushLiteral(text) => Some(Lengths::exactly(text.chars().count())),
            StackNode::Read(_) => None,
        };
        let of_one_text = stack_nodes.iter().filter_map(of_push).reduce(Lengths::or);
        for (&id, node) in stack_nodes {
            let lengths = match node {
                StackNode::Read(StackOp::Peek | StackOp::Pop) => of_one_text.unwrap_or(Lengths::ANY),
                StackNode::Read(StackOp::PeekAll | StackOp::PopAll | StackOp::PeekSlice(..)) => Lengths::ANY,
                StackNode::Read(StackOp::Drop) | StackNode::Push | StackNode::PushLiteral(_) => continue,
            };
            if let [run] = self.node(id).expr.children()[..]
                && let Expr::Repeat { item, .. } = self.node(run).expr
            {
                let Lengths { min, max } = lengths;
                self.nodes[run.index()].expr = Expr::Repeat { item, min, max };
                self.nodes[item.index()].expr = Expr::Chars(chars.clone());
            }
        }
    }

    /// A read inside a push adds no character of its own.
    fn pushed_chars(&self, stack_nodes: &FxHashMap<ExprId, StackNode>) -> CharSet {
        let mut sets = Vec::new();
        let mut pending = Vec::new();
        for (&id, node) in stack_nodes {
            match node {
                StackNode::Push => pending.push(id),
                StackNode::PushLiteral(text) => sets.extend(literal_sets(text, false)),
                StackNode::Read(_) => {}
            }
        }
        let mut seen = vec![false; self.nodes.len()];
        while let Some(id) = pending.pop() {
            let is_read = matches!(stack_nodes.get(&id), Some(StackNode::Read(_)));
            if std::mem::replace(&mut seen[id.index()], true) || is_read {
                continue;
            }
            match &self.node(id).expr {
                Expr::Literal { text, any_case } => sets.extend(literal_sets(text, *any_case)),
                Expr::Chars(set) => sets.push(set.clone()),
                Expr::Name(name) => pending.extend(self.rule(*name).parts()),
                Expr::Except { item, .. } => pending.push(*item),
                expr => pending.extend(expr.children()),
            }
        }
        CharSet::union_of(&sets)
    }

    fn lengths(&self, id: ExprId, visits: &mut usize) -> Lengths {
        *visits += 1;
        if *visits > MOST_VISITS {
            return Lengths::ANY;
        }
        let mut lengths_of = |item: ExprId| self.lengths(item, visits);
        let lengths = match &self.node(id).expr {
            Expr::Literal { text, .. } => Some(Lengths::exactly(text.chars().count())),
            Expr::Chars(_) => Some(Lengths::exactly(1)),
            Expr::Name(name) => self.rule(*name).parts().map(lengths_of).reduce(Lengths::or),
            Expr::Choice(items) => items.iter().copied().map(lengths_of).reduce(Lengths::or),
            Expr::Sequence(items) => items.iter().copied().map(lengths_of).reduce(Lengths::plus),
            &Expr::Except { item, .. } => Some(lengths_of(item)),
            &Expr::Repeat { item, min, max } => {
                let turn = lengths_of(item);
                let most = turn.max.zip(max).map(|(length, turns)| length.saturating_mul(turns));
                Some(Lengths::new(turn.min.saturating_mul(min), most))
            }
            _ => None,
        };
        lengths.unwrap_or(Lengths::ANY)
    }
}
