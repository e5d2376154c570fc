//! What a finished run says beyond its verdict: where a rejected text goes wrong, and the tree of an accepted one.

use super::{CallId, Calls, Interpreter};
use crate::automaton::CharSet;
use crate::grammar::recognize::tree::{Match, View};
use crate::grammar::syntax::literal_sets;
use crate::grammar::syntax::peg::Op;
use crate::rejection::{Expected, Rejection};

/// A step of the walk over the calls.
enum Visit {
    Enter(CallId),
    /// All descendants of the match at this index have been listed.
    Leave(usize),
}

impl Interpreter<'_> {
    /// The error is at the furthest leaf that failed, or where the start rule ended if that is further.
    pub(crate) fn rejection(&self) -> Rejection {
        let offset = if self.matched {
            self.furthest.at.max(self.at)
        } else {
            self.furthest.at
        };
        let mut may_end = self.matched && self.at == offset;
        let mut sets = Vec::new();
        if offset == self.furthest.at {
            for &leaf in &self.furthest.leaves {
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
        Rejection { offset, expected }
    }

    /// The start rule, even if it is silent, and below it the calls that are kept. The run must have accepted.
    pub(crate) fn tree(&self) -> Option<Vec<Match>> {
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
                    if view == View::Shown || matches!(self.kept_calls, Calls::All) {
                        pending.push(Visit::Leave(tree.len()));
                        tree.push(Match {
                            rule: call.rule,
                            span: call.span.clone()?,
                            end: 0,
                            view,
                        });
                    }
                    pending.extend(call.children.iter().rev().copied().map(Visit::Enter));
                }
            }
        }
        Some(tree)
    }
}
