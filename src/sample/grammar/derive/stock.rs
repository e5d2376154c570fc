//! Writes a node of a grammar without a lexer in one piece: a letter as it was written, a numeral, or an earlier name.

use super::{Deriver, Pending, Task};
use crate::sample::grammar::memory::Kind;
use crate::sample::grammar::sink::Sink;
use crate::sample::grammar::table::{Node, Stock};
use crate::sample::grammar::tuning;

impl<S: Sink, const RECORD: bool> Deriver<'_, S, RECORD> {
    /// Writes the whole node of a new task in a plain sentence, or leaves it to be derived. Says which.
    #[inline]
    pub(super) fn write_stock(&mut self, task: &Task, node: &Node) -> bool {
        let room = task.max_length.saturating_sub(self.sink.chars());
        let style = self.plan.style;
        match &node.stock {
            Stock::None => false,
            Stock::Letter(letter) => self.sink.write_ascii(letter.encode_utf8(&mut [0; 4])),
            // A piece has no spans for the nodes within it, and cannot pass through an aim.
            _ if RECORD || !style.uses_stock || task.path_left > 0 => false,
            Stock::Number(number) => {
                self.rng.percent(number.percent)
                    && match self.table.numerals(task.node, number).pick(self.rng, room) {
                        Some(numeral) => self.sink.write_ascii(numeral),
                        None => false,
                    }
            }
            Stock::Name if style.reuse_percent == 0 => false,
            Stock::Name => {
                let kind = Kind(task.node.0);
                if self.rng.percent(style.reuse_percent / tuning::OTHER_REUSE_DIVISOR)
                    && let Some(earlier) = self.memory.recall(self.rng, kind, room)
                {
                    return self.sink.repeat(earlier);
                }
                let start = self.sink.bytes();
                self.stack.push(Pending::Remember { kind, start });
                false
            }
        }
    }
}
