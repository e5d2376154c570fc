//! The UTF-8 of a machine's texts, as a machine in which each byte is the character of its number.

use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashMap;

use super::{CharAutomaton, CharNfa, CharSet, Label, Move, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

impl CharAutomaton {
    /// The result is not deterministic as a rule.
    pub(crate) fn to_utf8(&self, limits: &Limits) -> Result<CharAutomaton> {
        let (mut octets, mut tails, mut size) = (CharNfa::new(), FxHashMap::default(), 0);
        (1..self.automaton.len()).for_each(|_| _ = octets.nfa.add_state());
        for state in self.automaton.states() {
            if self.automaton.is_accepting(state) {
                octets.nfa.accept(state, Label::ACCEPT);
            }
            for (target, symbols) in self.automaton.branches(state) {
                let set = self.alphabet.chars_of(symbols);
                for sequence in set
                    .ranges()
                    .iter()
                    .flat_map(|&(first, last)| Utf8Sequences::new(first, last))
                {
                    let leaves: Vec<_> = sequence
                        .as_slice()
                        .iter()
                        .map(|range| octets.leaf(&CharSet::range(range.start.into(), range.end.into())))
                        .collect();
                    // From the last byte back, so that sequences share their ends.
                    let after_first = leaves[1..].iter().rev().fold(target, |to: StateId, &leaf| {
                        *tails.entry((leaf, to)).or_insert_with(|| {
                            let from = octets.nfa.add_state();
                            octets.nfa.add_move(from, Move::Read(leaf), to);
                            from
                        })
                    });
                    octets.nfa.add_move(state, Move::Read(leaves[0]), after_first);
                    size += leaves.len();
                }
                limits.check(Limit::Transitions, size)?;
            }
        }
        octets.into_machine(&CharSet::range('\0', '\u{ff}'), limits)
    }
}
