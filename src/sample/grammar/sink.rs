//! Where a derivation writes its leaves. A grammar without a lexer writes them straight into a text.

use std::ops::Range;

use super::lexemes::PlainText;
use super::style::Style;
use super::table::Op;
use crate::sample::Rng;
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walk::WalkBias;

pub(super) trait Sink {
    /// The length so far in characters, which budgets count.
    fn chars(&self) -> usize;

    /// The length so far in bytes, which spans count.
    fn bytes(&self) -> usize;

    /// Writes a leaf whose shortest text has `min` characters. The leaf should take about `budget`, and the whole text
    /// should stay within `max_length`. Says whether the derivation can go on.
    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, max_length: usize) -> bool;

    /// Writes an ASCII text for a whole node, if the sink takes characters. Says whether it did.
    fn write_ascii(&mut self, _text: &str) -> bool {
        false
    }

    /// The same for some bytes that it has written before.
    fn repeat(&mut self, _bytes: Range<usize>) -> bool {
        false
    }
}

pub(super) struct CharSink<'a> {
    text: &'a mut String,
    trail: &'a mut Trail,
    style: Style,
    /// One bias holds for all the leaves, as a part of the style.
    bias: WalkBias,
    chars: usize,
}

impl<'a> CharSink<'a> {
    /// A sink that overwrites `text`.
    #[inline(always)]
    pub(super) fn new(rng: &mut Rng, style: Style, text: &'a mut String, trail: &'a mut Trail) -> CharSink<'a> {
        text.clear();
        CharSink {
            text,
            trail,
            style,
            bias: style.walk_bias(rng),
            chars: 0,
        }
    }
}

impl Sink for CharSink<'_> {
    #[inline(always)]
    fn chars(&self) -> usize {
        self.chars
    }

    #[inline(always)]
    fn bytes(&self) -> usize {
        self.text.len()
    }

    #[inline(always)]
    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, max_length: usize) -> bool {
        let written = match leaf {
            Op::Text(text) => {
                self.text.push_str(text);
                min
            }
            Op::Char(pool) => {
                pool.push(rng.next(), self.bias.char_bias, self.text);
                min
            }
            Op::Words(words) if self.style.is_plain => {
                let plain = PlainText {
                    walker: &words.walker,
                    class: &words.class,
                    uses_stock: self.style.uses_stock,
                    budget,
                    room: max_length.saturating_sub(self.chars),
                    bias: self.bias,
                };
                plain.append(rng, self.text, self.trail)
            }
            Op::Words(words) => {
                let room = max_length.saturating_sub(self.chars);
                words
                    .walker
                    .append_about(rng, budget, room, self.bias, self.text, self.trail)
            }
            _ => return false,
        };
        self.chars += written;
        true
    }

    #[inline(always)]
    fn write_ascii(&mut self, text: &str) -> bool {
        self.text.push_str(text);
        self.chars += text.len();
        true
    }

    fn repeat(&mut self, bytes: Range<usize>) -> bool {
        self.chars += self.text[bytes.clone()].chars().count();
        self.text.extend_from_within(bytes);
        true
    }
}
