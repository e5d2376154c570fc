//! What a finished run says beyond its verdict: where a rejected text goes wrong, and the parse of an accepted one.

use std::ops::Range;

use super::calls::{CallId, Child};
use super::{Furthest, Interpreter};
use crate::automaton::CharSet;
use crate::grammar::recognize::tree::{Match, View};
use crate::grammar::syntax::literal_sets;
use crate::grammar::syntax::peg::{Op, Step};
use crate::rejection::{Expected, Rejection};

/// A step of the walk over the calls.
enum Visit {
    Enter(CallId),
    /// All descendants of the match at this index have been listed.
    Leave(usize),
}

impl Interpreter<'_> {
    /// The verdict, with an error at the furthest leaf that failed, or where the start rule ended if that is further.
    pub(crate) fn check(mut self) -> Result<(), Rejection> {
        self.furthest = Some(Furthest::default());
        if self.accepts() {
            return Ok(());
        }
        let furthest = self.furthest.take().unwrap_or_default();
        let offset = if self.matched {
            furthest.at.max(self.at)
        } else {
            furthest.at
        };
        let mut may_end = self.matched && self.at == offset;
        let mut sets = Vec::new();
        if offset == furthest.at {
            for &leaf in &furthest.leaves {
                match self.peg.op(leaf) {
                    Op::Chars(set) => sets.push(set.clone()),
                    Op::Text { text, any_case } => sets.extend(literal_sets(text, *any_case).take(1)),
                    Op::End => may_end = true,
                    _ => {}
                }
            }
        }
        let expected = Expected {
            chars: CharSet::union_of(&sets),
            end: may_end,
            ..Expected::default()
        };
        Err(Rejection { offset, expected })
    }

    /// The steps of the parse with their bytes, in no order. The run must have recorded them, and accepted.
    pub(crate) fn steps(&self) -> Vec<(Step, Range<usize>)> {
        let mut steps = Vec::new();
        // A remembered call that reads nothing can be in the parse many times.
        let mut is_listed = vec![false; self.calls.len()];
        let mut pending: Vec<&[Child]> = vec![&self.children];
        while let Some(children) = pending.pop() {
            for child in children {
                match child {
                    Child::Step(step, span) => steps.push((*step, span.clone())),
                    Child::Call(id) if is_listed[id.index()] => {}
                    Child::Call(id) => {
                        is_listed[id.index()] = true;
                        pending.push(&self.calls[id.index()].children);
                    }
                }
            }
        }
        steps
    }

    /// The start rule, even if it is silent, and below it the calls that are kept. The run must have accepted.
    pub(crate) fn tree(&self) -> Vec<Match> {
        // The start rule is the last to end.
        let root = CallId::new(self.calls.len() - 1);
        let mut tree: Vec<Match> = Vec::new();
        let mut pending = vec![Visit::Enter(root)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(index) => tree[index].end = tree.len(),
                Visit::Enter(id) => {
                    let call = &self.calls[id.index()];
                    let view = if call.is_shown || id == root {
                        View::Shown
                    } else {
                        View::Hidden
                    };
                    if view == View::Shown || self.record.has_hidden_calls() {
                        pending.push(Visit::Leave(tree.len()));
                        tree.push(Match {
                            rule: call.rule,
                            span: call.span.clone(),
                            end: 0,
                            view,
                        });
                    }
                    for child in call.children.iter().rev() {
                        if let Child::Call(id) = *child {
                            pending.push(Visit::Enter(id));
                        }
                    }
                }
            }
        }
        tree
    }
}
