//! The one alphabet of a description and all its variants.
//!
//! A letter is a class of characters that none of them tells apart, or the call of a rule. Letters are numbered with the
//! plainest first, so the least of a set is the one to write.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use crate::automaton::{Alphabet, CharSet, Side, StandIns, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::notation::written::{Class, PartId, SetId, Shape, Written};
use crate::suite::plain::{plain_char, plainness};
use crate::util::{SharedSort, id};

id! {
    /// A letter of [`Letters`].
    Letter
}

/// A set of letters.
pub(super) type Mask = FixedBitSet;

pub(super) struct Letters {
    alphabet: Alphabet,
    /// By symbol of the alphabet.
    letters: Vec<Letter>,
    /// By letter, for those that are no calls.
    chars: Vec<char>,
    /// By set of the description.
    masks: Vec<Rc<Mask>>,
    /// The letters of each side that an assertion may tell from another.
    pub(super) sides: Vec<(Side, Mask)>,
    count: usize,
}

impl Letters {
    /// The description must have all its variants. `calls` is the number of rules that stand as letters.
    pub(super) fn new(written: &Written, universe: &CharSet, calls: usize, limits: &Limits) -> Result<Letters> {
        let assertions = (0..written.len()).filter_map(|index| match written.shape(PartId::new(index)) {
            Shape::Assert(assertion) => Some(assertion),
            _ => None,
        });
        let stand_ins = StandIns::new(&Vec::from_iter(assertions));
        let side_sets = stand_ins.sets();
        let sets: Vec<&CharSet> = written.sets.iter().chain(&side_sets).collect();
        limits.check(Limit::Ranges, Alphabet::count_pieces(&sets, []))?;
        let alphabet = Alphabet::partition(universe, sets);

        let mut by_plainness: Vec<(char, Symbol)> = Vec::new();
        for symbol in alphabet.symbols() {
            by_plainness.extend(plain_char(alphabet.class(symbol)).map(|c| (c, symbol)));
        }
        by_plainness.order_by_key(|&(c, _)| plainness(c));
        let mut letters = vec![Letter::default(); alphabet.len()];
        for (index, &(_, symbol)) in by_plainness.iter().enumerate() {
            letters[symbol.index()] = Letter::new(index);
        }
        let count = alphabet.len() + calls;
        limits.check(
            Limit::Transitions,
            count.saturating_mul(written.len()) / usize::BITS as usize,
        )?;

        let mask_of = |set: &CharSet| {
            let mut mask = Mask::with_capacity(count);
            mask.extend(
                alphabet
                    .symbols_in(set)
                    .iter()
                    .map(|symbol| letters[symbol.index()].index()),
            );
            Rc::new(mask)
        };
        let masks = written.sets.iter().map(mask_of).collect();
        let chars: Vec<char> = by_plainness.into_iter().map(|(c, _)| c).collect();
        let mut sides: Vec<(Side, Mask)> = vec![(Side::Other, Mask::with_capacity(count))];
        sides[0].1.insert_range(chars.len()..);
        for (index, &c) in chars.iter().enumerate() {
            let side = stand_ins.get(Side::of(c));
            let known = sides.iter().position(|(own, _)| *own == side).unwrap_or_else(|| {
                sides.push((side, Mask::with_capacity(count)));
                sides.len() - 1
            });
            sides[known].1.insert(index);
        }
        Ok(Letters {
            alphabet,
            letters,
            chars,
            masks,
            sides,
            count,
        })
    }

    pub(super) fn none(&self) -> Mask {
        Mask::with_capacity(self.count)
    }

    pub(super) fn of_char(&self, c: char) -> Option<Letter> {
        Some(self.letters[self.alphabet.symbol(c)?.index()])
    }

    pub(super) fn of_call(&self, index: usize) -> Letter {
        Letter::new(self.chars.len() + index)
    }

    /// The index of the call that a letter is, if it is one.
    pub(super) fn call(&self, letter: Letter) -> Option<usize> {
        letter.index().checked_sub(self.chars.len())
    }

    /// The characters of a word without calls.
    pub(super) fn spell(&self, word: &[Letter]) -> String {
        word.iter().map(|letter| self.chars[letter.index()]).collect()
    }

    pub(super) fn of_set(&self, set: SetId) -> &Rc<Mask> {
        &self.masks[set.index()]
    }

    pub(super) fn of_class(&self, written: &Written, class: &Class) -> Rc<Mask> {
        let mut sets = class
            .members
            .iter()
            .map(|member| self.of_set(written.matched(member, class.case)));
        if class.members.len() == 1
            && !class.is_negated
            && class.toggled.is_none()
            && let Some(only) = sets.next()
        {
            return only.clone();
        }
        let mut mask = self.none();
        for set in sets {
            mask.union_with(set);
        }
        if class.is_negated {
            mask.toggle_range(..self.chars.len());
        }
        if let Some(toggled) = class.toggled {
            mask.symmetric_difference_with(self.of_set(toggled));
        }
        Rc::new(mask)
    }
}
