//! The UTF-8 of an automaton's texts, as an automaton in which each byte is the character of its number.
//!
//! The states keep their numbers in the NFA that is built, and further states lie between the bytes of one character.

use regex_syntax::utf8::{Utf8Range, Utf8Sequences};
use rustc_hash::FxHashMap;

use super::{CharAutomaton, CharNfa, CharSet, Label, LeafId, Move, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

struct Encoder {
    bytes: CharNfa,
    /// The state whose only move reads a given leaf into a given target.
    tails: FxHashMap<(LeafId, StateId), StateId>,
    /// How many moves there would be if none were shared.
    size: usize,
}

impl Encoder {
    /// Adds paths that read the encoding of each member of `set`.
    fn add_set(&mut self, from: StateId, set: &CharSet, to: StateId) {
        for &(first, last) in set.ranges() {
            for sequence in Utf8Sequences::new(first, last) {
                self.add_sequence(from, sequence.as_slice(), to);
            }
        }
    }

    fn add_sequence(&mut self, from: StateId, ranges: &[Utf8Range], to: StateId) {
        let mut leaves = Vec::with_capacity(ranges.len());
        for range in ranges {
            let set = CharSet::range(range.start.into(), range.end.into());
            leaves.push(self.bytes.leaf(&set));
        }
        // The path is built from the last byte back, so that sequences share their ends.
        let mut next = to;
        for &leaf in leaves[1..].iter().rev() {
            next = self.tail(leaf, next);
        }
        self.bytes.nfa.add_move(from, Move::Read(leaves[0]), next);
        self.size += leaves.len();
    }

    fn tail(&mut self, leaf: LeafId, to: StateId) -> StateId {
        *self.tails.entry((leaf, to)).or_insert_with(|| {
            let from = self.bytes.nfa.add_state();
            self.bytes.nfa.add_move(from, Move::Read(leaf), to);
            from
        })
    }
}

impl CharAutomaton {
    /// The result is not deterministic as a rule.
    pub(crate) fn to_utf8(&self, limits: &Limits) -> Result<CharAutomaton> {
        let mut encoder = Encoder {
            bytes: CharNfa::new(),
            tails: FxHashMap::default(),
            size: 0,
        };
        while encoder.bytes.nfa.len() < self.automaton.len() {
            encoder.bytes.nfa.add_state();
        }
        for state in self.automaton.states() {
            if self.automaton.is_accepting(state) {
                encoder.bytes.nfa.accept(state, Label::ACCEPT);
            }
            for (target, symbols) in self.automaton.branches(state) {
                encoder.add_set(state, &self.alphabet.chars_of(symbols), target);
                limits.check(Limit::Transitions, encoder.size)?;
            }
        }
        encoder.bytes.into_machine(&CharSet::range('\0', '\u{ff}'), limits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::Rng;

    #[test]
    fn the_encoding_of_all_texts_is_what_std_takes_for_utf8() {
        const BYTES: [u8; 14] = [
            0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xf0, 0xf4,
        ];
        let utf8 = CharAutomaton::everything(&CharSet::all())
            .to_utf8(&Limits::new())
            .unwrap();
        let mut rng = Rng::new(1);
        for _ in 0..5000 {
            let bytes: Vec<u8> = (0..rng.below(5)).map(|_| *rng.pick(&BYTES)).collect();
            let text: String = bytes.iter().copied().map(char::from).collect();
            assert_eq!(utf8.accepts(&text), std::str::from_utf8(&bytes).is_ok(), "{bytes:x?}");
        }
    }
}
