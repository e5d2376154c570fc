//! Makes a derived text obey pest's stack: where the grammar reads pushed texts again, they are written in.

use super::Draft;
use crate::grammar::Parser;
use crate::grammar::peg::{Peg, StackNode};

#[derive(Clone, Copy)]
enum Pushed<'a> {
    /// These bytes of the new text.
    Written {
        from: usize,
        to: usize,
    },
    Literal(&'a str),
}

/// Rewrites `draft.text`, and moves the recorded spans along. Fails if the derivation takes more than it pushes.
pub(super) fn replay(parser: &Parser, peg: &Peg, draft: &mut Draft) -> Option<()> {
    let old = &draft.text;
    let mut text = String::new();
    let mut stack = Vec::<Pushed>::new();
    // For each part that is replaced, its old and its new range. They are in order, as spans are recorded at their ends.
    let mut replaced = vec![(0..0, 0..0)];
    let moved = |replaced: &[(std::ops::Range<usize>, std::ops::Range<usize>)], at: usize| {
        let (old, new) = &replaced[replaced.partition_point(|(old, _)| old.start < at).saturating_sub(1)];
        new.end + at.saturating_sub(old.end)
    };
    for (node, span) in &draft.record.spans {
        let Some(action) = parser.origin(*node).and_then(|origin| peg.stack_nodes.get(&origin)) else { continue };
        let copied = replaced.last()?.0.end;
        match action {
            StackNode::PushLiteral(literal) => stack.push(Pushed::Literal(literal)),
            StackNode::Push => {
                text.push_str(old.get(copied..span.end)?);
                stack.push(Pushed::Written { from: moved(&replaced, span.start), to: text.len() });
                replaced.push((span.end..span.end, text.len()..text.len()));
            }
            StackNode::Read(op) => {
                text.push_str(old.get(copied..span.start)?);
                let start = text.len();
                let (parts, dropped) = op.apply(&stack)?;
                for part in parts {
                    match part {
                        Pushed::Written { from, to } => text.extend_from_within(from..to),
                        Pushed::Literal(literal) => text.push_str(literal),
                    }
                    if text.len() > parser.limits.string_length.saturating_mul(4) {
                        return None;
                    }
                }
                stack.truncate(stack.len() - dropped);
                replaced.push((span.clone(), start..text.len()));
            }
        }
    }
    text.push_str(&old[replaced.last()?.0.end..]);
    for (_, span) in &mut draft.record.spans {
        *span = moved(&replaced, span.start)..moved(&replaced, span.end);
    }
    draft.text = text;
    Some(())
}
