//! Makes a derived text obey pest's stack: where the grammar reads pushed texts again, they are written in.

use std::ops::Range;

use super::{Peg, StackNode};
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;

#[derive(Clone, Copy)]
enum Pushed<'a> {
    /// These bytes of the new text.
    Written {
        from: usize,
        to: usize,
    },
    Literal(&'a str),
}

/// Rewrites `derived`, and moves the recorded spans along. Fails if the derivation takes more than it pushes.
pub(crate) fn replay(
    grammar: &CompiledGrammar,
    peg: &Peg,
    derived: &mut String,
    spans: &mut [(NodeId, Range<usize>)],
) -> Option<()> {
    let old = &*derived;
    let mut text = String::new();
    let mut stack = Vec::<Pushed>::new();
    // For each part that is replaced, its old and its new range. They are in order, as spans are recorded at their ends.
    let mut replaced = vec![(0..0, 0..0)];
    let moved = |replaced: &[(std::ops::Range<usize>, std::ops::Range<usize>)], at: usize| {
        let (old, new) = &replaced[replaced.partition_point(|(old, _)| old.start < at).saturating_sub(1)];
        new.end + at.saturating_sub(old.end)
    };
    for (node, span) in spans.iter() {
        let Some(action) = grammar.origin(*node).and_then(|origin| peg.stack_nodes.get(&origin)) else {
            continue;
        };
        let copied = replaced.last()?.0.end;
        match action {
            StackNode::PushLiteral(literal) => stack.push(Pushed::Literal(literal)),
            StackNode::Push => {
                text.push_str(old.get(copied..span.end)?);
                stack.push(Pushed::Written {
                    from: moved(&replaced, span.start),
                    to: text.len(),
                });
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
                    if text.len() > grammar.limits.string_length.saturating_mul(4) {
                        return None;
                    }
                }
                stack.truncate(stack.len() - dropped);
                replaced.push((span.clone(), start..text.len()));
            }
        }
    }
    text.push_str(&old[replaced.last()?.0.end..]);
    for (_, span) in spans {
        *span = moved(&replaced, span.start)..moved(&replaced, span.end);
    }
    *derived = text;
    Some(())
}
