//! Makes a derived text obey pest's stack: where the grammar reads pushed texts again, they are written in.

use super::Draft;
use crate::grammar::Parser;
use crate::grammar::peg::Peg;

/// Rewrites `draft.text`, and moves the recorded spans along. Fails if the derivation takes more than it pushes.
pub(super) fn replay(parser: &Parser, peg: &Peg, draft: &mut Draft) -> Option<()> {
    let (old, mut text, mut stack) = (&draft.text, String::new(), Vec::<(usize, usize)>::new());
    // For each part that is replaced, its old and its new range. They are in order, as spans are recorded at their ends.
    let mut replaced = vec![(0..0, 0..0)];
    let moved = |replaced: &[(std::ops::Range<usize>, std::ops::Range<usize>)], at: usize| {
        let (old, new) = &replaced[replaced.partition_point(|(old, _)| old.start < at).saturating_sub(1)];
        new.end + at.saturating_sub(old.end)
    };
    for (node, span) in &draft.record.spans {
        let Some(op) = parser.origin(*node).and_then(|origin| peg.stack_nodes.get(&origin)) else { continue };
        let copied = replaced.last()?.0.end;
        text.push_str(old.get(copied..if op.is_some() { span.start } else { span.end })?);
        let start = text.len();
        if let Some(op) = op {
            let (parts, dropped) = op.apply(&stack)?;
            parts.into_iter().try_for_each(|(from, to)| {
                (text.len() + to - from <= 4 * parser.limits.string_length).then(|| text.extend_from_within(from..to))
            })?;
            stack.truncate(stack.len() - dropped);
            replaced.push((span.clone(), start..text.len()));
        } else {
            stack.push((moved(&replaced, span.start), start));
            replaced.push((span.end..span.end, start..start));
        }
    }
    text.push_str(&old[replaced.last()?.0.end..]);
    for (_, span) in &mut draft.record.spans {
        *span = moved(&replaced, span.start)..moved(&replaced, span.end);
    }
    draft.text = text;
    Some(())
}
