//! Makes a derived text obey pest's stack: where the grammar reads pushed texts again, they are written in.
//!
//! The spans of a derivation are recorded at their ends, so they come in the order in which pest would push and read.

use std::ops::Range;

use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::peg::{Peg, StackNode, StackOp};

/// A text with more bytes than this for each character that the limit allows is surely too long.
const MAX_BYTES_PER_CHAR: usize = 4;

/// Rewrites `derived`, and moves the recorded spans along. It changes nothing and returns `false` if the derivation
/// takes more than it pushes, or if the text grows too long.
pub(in crate::grammar::recognize) fn replay(
    grammar: &CompiledGrammar,
    peg: &Peg,
    derived: &mut String,
    spans: &mut [(NodeId, Range<usize>)],
) -> bool {
    let mut replay = Replay {
        old: derived,
        new: String::new(),
        most_bytes: grammar.limits.string_length.saturating_mul(MAX_BYTES_PER_CHAR),
        stack: Vec::new(),
        anchors: vec![Anchor { old: 0..0, new_end: 0 }],
    };
    for (node, span) in spans.iter() {
        if let Some(origin) = grammar.origin(*node)
            && let Some(action) = peg.stack_nodes.get(&origin)
            && replay.perform(action, span).is_err()
        {
            return false;
        }
    }
    replay.new.push_str(&replay.old[replay.copied()..]);
    for (_, span) in spans {
        *span = replay.moved(span.start)..replay.moved(span.end);
    }
    *derived = replay.new;
    true
}

/// The derivation cannot be made to obey the stack.
struct Unfit;

#[derive(Clone, Copy)]
enum Pushed<'a> {
    /// These bytes of the new text.
    Written {
        from: usize,
        to: usize,
    },
    Literal(&'a str),
}

/// A part of the old text that was replaced, or an empty one that ends a push, and where it ends in the new text.
struct Anchor {
    old: Range<usize>,
    new_end: usize,
}

struct Replay<'a> {
    old: &'a str,
    new: String,
    most_bytes: usize,
    stack: Vec<Pushed<'a>>,
    /// In order, and never empty. Between two of them, both texts are the same.
    anchors: Vec<Anchor>,
}

impl<'a> Replay<'a> {
    fn perform(&mut self, action: &'a StackNode, span: &Range<usize>) -> Result<(), Unfit> {
        match action {
            StackNode::PushLiteral(literal) => self.stack.push(Pushed::Literal(literal)),
            StackNode::Push => {
                self.copy_up_to(span.end)?;
                self.stack.push(Pushed::Written {
                    from: self.moved(span.start),
                    to: self.new.len(),
                });
                self.anchors.push(Anchor {
                    old: span.end..span.end,
                    new_end: self.new.len(),
                });
            }
            StackNode::Read(op) => {
                self.copy_up_to(span.start)?;
                self.write_from_stack(*op)?;
                self.anchors.push(Anchor {
                    old: span.clone(),
                    new_end: self.new.len(),
                });
            }
        }
        Ok(())
    }

    /// How much of the old text has been copied or replaced.
    fn copied(&self) -> usize {
        self.anchors.last().map_or(0, |anchor| anchor.old.end)
    }

    fn copy_up_to(&mut self, end: usize) -> Result<(), Unfit> {
        let unchanged = self.old.get(self.copied()..end).ok_or(Unfit)?;
        self.new.push_str(unchanged);
        Ok(())
    }

    fn write_from_stack(&mut self, op: StackOp) -> Result<(), Unfit> {
        let effect = op.apply(&self.stack).ok_or(Unfit)?;
        for text in effect.texts {
            match text {
                Pushed::Written { from, to } => self.new.extend_from_within(from..to),
                Pushed::Literal(literal) => self.new.push_str(literal),
            }
            if self.new.len() > self.most_bytes {
                return Err(Unfit);
            }
        }
        self.stack.truncate(self.stack.len() - effect.dropped);
        Ok(())
    }

    /// The offset in the new text for one in the old.
    fn moved(&self, at: usize) -> usize {
        let anchors_before = self.anchors.partition_point(|anchor| anchor.old.start < at);
        let anchor = &self.anchors[anchors_before.saturating_sub(1)];
        anchor.new_end + at.saturating_sub(anchor.old.end)
    }
}
