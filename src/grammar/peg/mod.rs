//! A parsing expression grammar with pest's semantics. It gives the verdicts, while a context-free grammar of a
//! slightly larger language proposes the strings.
#![cfg_attr(not(feature = "pest"), allow(dead_code, reason = "only the pest reader builds a PEG"))]

mod run;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{ExprId, NameId};
use crate::automaton::CharSet;
use crate::id::id;
pub(crate) use run::Match;

id! {
    /// An operation of a [`Peg`].
    OpId
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    /// `any_case` is for ASCII letters only.
    Text {
        text: String,
        any_case: bool,
    },
    Chars(CharSet),
    Call(NameId),
    Start,
    End,
    /// White space and comments may stand between the items, outside atomic rules.
    Sequence(Vec<OpId>),
    Choice(Vec<OpId>),
    Optional(OpId),
    Repeat(OpId),
    Ahead {
        item: OpId,
        wanted: bool,
    },
    /// Everything before the first of these texts, or up to the end.
    Until(Vec<String>),
    Push(OpId),
    Stack(StackOp),
    /// Leaves the stack as it was if its item fails.
    Restoring(OpId),
}

/// What reads or drops the texts that were pushed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StackOp {
    Peek,
    PeekAll,
    /// Counted from the bottom, or from the top if negative.
    PeekSlice(i32, Option<i32>),
    Pop,
    PopAll,
    Drop,
}

impl StackOp {
    /// The texts to read, in order, and how many to drop. `None` if the stack is too low.
    pub(crate) fn apply<T: Copy>(self, stack: &[T]) -> Option<(Vec<T>, usize)> {
        let index = |at: i32| {
            if at < 0 { stack.len().checked_sub(at.unsigned_abs() as usize) } else { Some(at as usize) }
                .filter(|&index| index <= stack.len())
        };
        Some(match self {
            StackOp::Peek => (vec![*stack.last()?], 0),
            StackOp::Pop => (vec![*stack.last()?], 1),
            StackOp::Drop => stack.last().map(|_| (Vec::new(), 1))?,
            StackOp::PeekAll => (stack.iter().rev().copied().collect(), 0),
            StackOp::PopAll => (stack.iter().rev().copied().collect(), stack.len()),
            StackOp::PeekSlice(from, to) => {
                (stack.get(index(from)?..to.map_or(Some(stack.len()), index)?).unwrap_or_default().to_vec(), 0)
            }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atomicity {
    /// White space and comments are skipped.
    Spaced,
    /// Nothing is skipped.
    Compound,
    /// Nothing is skipped, and the rules inside are not in the tree.
    Atomic,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) body: OpId,
    /// What holds inside it, unless that is what holds around it.
    pub(crate) inside: Option<Atomicity>,
    pub(crate) silent: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Peg {
    pub(crate) ops: Vec<Op>,
    /// By name.
    pub(crate) rules: Vec<Rule>,
    pub(crate) whitespace: Option<NameId>,
    pub(crate) comment: Option<NameId>,
    /// The built-ins that rules of the same name replace. `pest_derive` runs the rule, but `pest_vm` the built-in.
    pub(crate) replaced: FxHashMap<NameId, OpId>,
    /// The nodes of the context-free grammar that stand for a stack operation, or with `None` for a push.
    pub(crate) stack_nodes: FxHashMap<ExprId, Option<StackOp>>,
}

impl Peg {
    /// The rules that `start` can run, in predicates too.
    pub(crate) fn reach(&self, start: NameId) -> FxHashSet<NameId> {
        let mut found: FxHashSet<NameId> = [Some(start), self.whitespace, self.comment].into_iter().flatten().collect();
        let mut pending: Vec<OpId> = found.iter().map(|name| self.rules[name.index()].body).collect();
        while let Some(id) = pending.pop() {
            match self.op(id) {
                Op::Call(name) if found.insert(*name) => pending.push(self.rules[name.index()].body),
                Op::Sequence(items) | Op::Choice(items) => pending.extend(items),
                Op::Optional(item)
                | Op::Repeat(item)
                | Op::Ahead { item, .. }
                | Op::Push(item)
                | Op::Restoring(item) => pending.push(*item),
                _ => {}
            }
        }
        found
    }

    pub(crate) fn op(&self, id: OpId) -> &Op {
        &self.ops[id.index()]
    }
}
