//! Narrows what the outline of a PEG derives where the stack is read.
//!
//! Whatever is on the stack was read by a `PUSH` or is the text of a `PUSH_LITERAL`. So it has only their characters,
//! and the length of one of them. A push that its own sequence pops again counts only for the reads in between.

use rustc_hash::{FxHashMap, FxHashSet};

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

type StackNodes = FxHashMap<ExprId, StackNode>;

/// What some texts on the stack can be.
#[derive(Clone, Default)]
struct Texts {
    chars: CharSet,
    /// `None` if there is no such text.
    lengths: Option<Lengths>,
}

impl Texts {
    fn add(&mut self, other: &Texts) {
        self.chars = CharSet::union_of([&self.chars, &other.chars]);
        self.lengths = self.lengths.into_iter().chain(other.lengths).reduce(Lengths::or);
    }
}

impl Syntax {
    /// Each read among `stack_nodes` must be a sequence of one repetition of a set, which derives any text so far.
    pub(crate) fn narrow_stack_reads(&mut self, stack_nodes: &StackNodes) {
        let scopes = self.scopes(stack_nodes);
        let mut anywhere = Texts::default();
        for &push in stack_nodes.keys().filter(|id| !scopes.contains_key(id)) {
            anywhere.add(&self.pushed_by(push, stack_nodes, &CharSet::default()));
        }
        let mut by_read: FxHashMap<ExprId, Texts> = FxHashMap::default();
        for (&push, reads) in &scopes {
            let texts = self.pushed_by(push, stack_nodes, &anywhere.chars);
            for &read in reads {
                by_read.entry(read).or_insert_with(|| anywhere.clone()).add(&texts);
            }
        }
        for (&id, node) in stack_nodes {
            let texts = by_read.get(&id).unwrap_or(&anywhere);
            let lengths = match node {
                StackNode::Read(StackOp::Peek | StackOp::Pop) => texts.lengths.unwrap_or(Lengths::ANY),
                StackNode::Read(StackOp::PeekAll | StackOp::PopAll | StackOp::PeekSlice(..)) => Lengths::ANY,
                StackNode::Read(StackOp::Drop) | StackNode::Push | StackNode::PushLiteral(_) => continue,
            };
            if let [run] = self.node(id).expr.children()[..]
                && let Expr::Repeat { item, .. } = self.node(run).expr
            {
                let Lengths { min, max } = lengths;
                self.nodes[run.index()].expr = Expr::Repeat { item, min, max };
                self.nodes[item.index()].expr = Expr::Chars(texts.chars.clone());
            }
        }
    }

    /// For each push that a later item of its sequence removes, with no other push between, the reads that can see it.
    fn scopes(&self, stack_nodes: &StackNodes) -> FxHashMap<ExprId, Vec<ExprId>> {
        let is_push = |id: &ExprId| matches!(stack_nodes.get(id), Some(StackNode::Push | StackNode::PushLiteral(_)));
        let removes = |id: &ExprId| matches!(stack_nodes.get(id), Some(StackNode::Read(StackOp::Pop | StackOp::Drop)));
        let mut scopes = FxHashMap::default();
        for node in &self.nodes {
            let Expr::Sequence(items) = &node.expr else { continue };
            for (index, &push) in items.iter().enumerate().filter(|(_, id)| is_push(id)) {
                let rest = &items[index + 1..];
                let Some(last) = rest.iter().position(removes) else {
                    continue;
                };
                let mut between = self.reach(&rest[..=last], |_| true);
                between.retain(|id| stack_nodes.contains_key(id));
                if !between.iter().any(is_push) {
                    scopes.insert(push, between);
                }
            }
        }
        scopes
    }

    /// What a node pushes. A read inside it sees the pushes inside it, and otherwise texts of `read_chars`.
    fn pushed_by(&self, push: ExprId, stack_nodes: &StackNodes, read_chars: &CharSet) -> Texts {
        match &stack_nodes[&push] {
            StackNode::Push => Texts {
                chars: self.chars(push, stack_nodes, read_chars),
                lengths: Some(self.lengths(push, &mut 0)),
            },
            StackNode::PushLiteral(text) => Texts {
                chars: CharSet::from_ranges(text.chars().map(|c| (c, c))),
                lengths: Some(Lengths::exactly(text.chars().count())),
            },
            StackNode::Read(_) => Texts::default(),
        }
    }

    fn chars(&self, push: ExprId, stack_nodes: &StackNodes, read_chars: &CharSet) -> CharSet {
        let mut sets = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![push];
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            match stack_nodes.get(&id) {
                Some(StackNode::Read(_)) => {
                    sets.push(read_chars.clone());
                    continue;
                }
                Some(StackNode::PushLiteral(text)) => sets.extend(literal_sets(text, false)),
                Some(StackNode::Push) | None => {}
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
