//! Where a derivation writes its leaves. A grammar without a lexer writes them straight into a text.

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
}

pub(super) struct CharSink<'a> {
    text: &'a mut String,
    trail: &'a mut Trail,
    /// One bias holds for all the leaves, so that a sentence has a style.
    bias: WalkBias,
    chars: usize,
}

impl<'a> CharSink<'a> {
    /// A sink that overwrites `text`.
    #[inline(always)]
    pub(super) fn new(rng: &mut Rng, text: &'a mut String, trail: &'a mut Trail) -> CharSink<'a> {
        text.clear();
        CharSink {
            text,
            trail,
            bias: WalkBias::choose(rng),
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
            Op::Words(walker) => {
                let room = max_length.saturating_sub(self.chars);
                walker.append_about(rng, budget, room, self.bias, self.text, self.trail)
            }
            _ => return false,
        };
        self.chars += written;
        true
    }
}
