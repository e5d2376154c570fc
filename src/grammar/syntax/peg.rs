//! A parsing expression grammar (PEG) with pest's semantics, as plain data.
//!
//! Where a [`Syntax`](super::Syntax) has one, the PEG gives the verdicts, and the context-free rules only propose the
//! strings. Both number their rules alike. The interpreter is in `grammar::recognize::peg`.
#![cfg_attr(
    not(feature = "pest"),
    allow(dead_code, reason = "only the pest reader uses the stack, atomicity and dialects")
)]

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::openings::Openings;
use super::{ExprId, NameId};
use crate::automaton::CharSet;
use crate::source::{Source, Span};
use crate::util::id;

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
    /// The start of the input.
    Start,
    /// The end of the input.
    End,
    /// White space and comments may stand between the items, outside atomic rules.
    Sequence(Vec<OpId>),
    Choice(Vec<OpId>),
    Optional(OpId),
    Repeat(OpId, Repetition),
    /// `&item` if it is `wanted`, and otherwise `!item`.
    Ahead {
        item: OpId,
        wanted: bool,
    },
    /// Everything before the first of these texts, or up to the end.
    Until(Vec<String>),
    /// Pushes the text that its item reads onto the stack.
    Push(OpId),
    PushLiteral(String),
    Stack(StackOp),
    /// Leaves the stack as it was if its item fails.
    Restoring(OpId),
}

impl Op {
    /// The operations right below this one, leaving out the body of a rule that it calls.
    pub(crate) fn items(&self) -> &[OpId] {
        match self {
            Op::Sequence(items) | Op::Choice(items) => items,
            Op::Optional(item)
            | Op::Repeat(item, _)
            | Op::Ahead { item, .. }
            | Op::Push(item)
            | Op::Restoring(item) => std::slice::from_ref(item),
            _ => &[],
        }
    }

    /// [`Op::Until`] counts as the `!` that it was written with.
    pub(crate) fn is_predicate(&self) -> bool {
        matches!(self, Op::Ahead { .. } | Op::Until(_))
    }
}

/// A part of a run that reads a stretch of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Op(OpId),
    /// The skipping of white space and comments before an item of a sequence or a loop.
    SkipBefore(OpId),
}

/// The loops that `pest_derive` generates. Besides their least count, they differ in whether a turn that fails gives
/// back what it popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repetition {
    /// `x*`. Every turn but the first does.
    Star,
    /// `x*` in a rule that is written as atomic. No turn does, though in `pest_vm` it is like `Star`.
    AtomicStar,
    /// `x+` with `grammar-extras`. Every turn does.
    Plus,
}

/// Whether pest has its feature `grammar-extras`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Default,
    Extras,
}

impl Dialect {
    pub(crate) fn other(self) -> Dialect {
        match self {
            Dialect::Default => Dialect::Extras,
            Dialect::Extras => Dialect::Default,
        }
    }
}

/// What a node of the context-free grammar does with pest's stack.
#[derive(Clone, Debug)]
pub(crate) enum StackNode {
    /// It pushes its own text.
    Push,
    PushLiteral(String),
    Read(StackOp),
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

/// What a [`StackOp`] means on some stack.
pub(crate) struct StackEffect<T> {
    /// The texts that the input must go on with, in order.
    pub(crate) texts: Vec<T>,
    /// How many texts leave the stack.
    pub(crate) dropped: usize,
}

impl StackOp {
    /// `stack` has its top last. The result is `None` if it is too low.
    pub(crate) fn apply<T: Copy>(self, stack: &[T]) -> Option<StackEffect<T>> {
        let texts = match self {
            StackOp::Peek | StackOp::Pop => vec![*stack.last()?],
            StackOp::PeekAll | StackOp::PopAll => stack.iter().rev().copied().collect(),
            StackOp::Drop if stack.is_empty() => return None,
            StackOp::Drop => Vec::new(),
            StackOp::PeekSlice(from, to) => {
                let from = slice_bound(from, stack.len())?;
                let to = match to {
                    Some(to) => slice_bound(to, stack.len())?,
                    None => stack.len(),
                };
                if from < to {
                    stack[from..to].to_vec()
                } else {
                    Vec::new()
                }
            }
        };
        let dropped = match self {
            StackOp::Peek | StackOp::PeekAll | StackOp::PeekSlice(..) => 0,
            StackOp::Pop | StackOp::Drop => 1,
            StackOp::PopAll => stack.len(),
        };
        Some(StackEffect { texts, dropped })
    }
}

/// A bound of a slice as an index from the bottom, or `None` if it lies outside a stack of this height.
fn slice_bound(bound: i32, height: usize) -> Option<usize> {
    let distance = bound.unsigned_abs() as usize;
    if distance > height {
        return None;
    }
    Some(if bound < 0 { height - distance } else { distance })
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

/// Where a rule shows in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visibility {
    Silent,
    OutsideAtomic,
    Always,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) body: OpId,
    /// What holds inside it, unless that is what holds around it.
    pub(crate) inside: Option<Atomicity>,
    pub(crate) visibility: Visibility,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Peg {
    pub(crate) ops: Vec<Op>,
    /// By operation, its place in the grammar. That of a pest grammar is in a listing of its optimised form.
    pub(crate) spans: Vec<Span>,
    /// By name.
    pub(crate) rules: Vec<Rule>,
    pub(crate) whitespace: Option<NameId>,
    pub(crate) comment: Option<NameId>,
    /// The built-ins that rules of the same name replace. `pest_derive` runs the rule, but `pest_vm` the built-in.
    pub(crate) replaced: FxHashMap<NameId, OpId>,
    /// Whether `pest_vm` may give other verdicts than a generated parser.
    pub(crate) differs_in_vm: bool,
    /// The same rules in the other dialect, while the user's parser may be of either.
    pub(crate) other_dialect: Option<Box<Peg>>,
    /// The files of a pest grammar, to read again in another dialect. A plain PEG has none.
    pub(crate) sources: Vec<Arc<Source>>,
    /// The rules of a pest grammar before it is optimised, for lints.
    pub(crate) as_written: Option<Box<Peg>>,
    /// The nodes of the context-free rules that stand for a use of the stack.
    pub(crate) stack_nodes: FxHashMap<ExprId, StackNode>,
    /// By node of the context-free rules, the step that it stands for.
    pub(crate) steps: Vec<Option<Step>>,
    /// Built for the first run.
    pub(crate) openings: OnceCell<Openings>,
}

impl Peg {
    pub(crate) fn openings(&self) -> &Openings {
        self.openings.get_or_init(|| Openings::new(self))
    }

    /// The rules that `start` can run, in predicates too.
    pub(crate) fn reach(&self, start: NameId) -> FxHashSet<NameId> {
        let mut found = FxHashSet::from_iter([start]);
        found.extend(self.whitespace);
        found.extend(self.comment);
        let mut pending: Vec<OpId> = found.iter().map(|&name| self.body(name)).collect();
        while let Some(id) = pending.pop() {
            match self.op(id) {
                Op::Call(name) if found.insert(*name) => pending.push(self.body(*name)),
                op => pending.extend(op.items()),
            }
        }
        found
    }

    /// The operations of a rule's body, in the order in which they are written.
    pub(crate) fn ops_of(&self, name: NameId) -> Vec<OpId> {
        let mut found = Vec::new();
        let mut pending = vec![self.body(name)];
        while let Some(id) = pending.pop() {
            found.push(id);
            pending.extend(self.op(id).items().iter().rev());
        }
        found
    }

    pub(crate) fn body(&self, name: NameId) -> OpId {
        self.rules[name.index()].body
    }

    pub(crate) fn op_ids(&self) -> impl DoubleEndedIterator<Item = OpId> + use<> {
        (0..self.ops.len()).map(OpId::new)
    }

    #[inline(always)]
    pub(crate) fn op(&self, id: OpId) -> &Op {
        &self.ops.as_slice()[id.index()]
    }
}
