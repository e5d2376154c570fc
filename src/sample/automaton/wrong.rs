//! The character that a slip brings into a text of a regular language: one that is nearly right at its place.

use super::table::PoolId;
use super::walker::Walker;
use crate::automaton::StateId;
use crate::sample::chars::slip;
use crate::sample::rng::Rng;

/// Where a wrong character goes.
#[derive(Clone, Copy)]
pub(crate) struct SlipSite {
    pub(crate) state: StateId,
    /// Whether it stands in for the right character, or comes on top.
    pub(crate) replaces: bool,
    /// The pools of the right character, and of the one before it.
    pub(crate) pool: PoolId,
    pub(crate) before: PoolId,
    /// The state after the right character.
    pub(crate) after: StateId,
}

impl Walker {
    /// A character for a place, and whether its state refuses it. It does if a few tries find such a one.
    #[inline]
    pub(crate) fn wrong_char(&self, rng: &mut Rng, place: SlipSite) -> Option<(char, bool)> {
        let (machine, mut found, mut tries) = (&*self.machine, None, 5);
        while tries > 0 {
            if let Some(c) = self.nearly_right(rng, place) {
                match machine.step(place.state, c) {
                    Some(_) => found = Some((c, false)),
                    None if machine.alphabet.symbol(c).is_some() => return Some((c, true)),
                    None => {}
                }
            }
            tries -= 1;
        }
        found
    }

    /// Mostly, a character just outside a range stands in for one inside, and one that is valid close by comes on top.
    #[inline(always)]
    fn nearly_right(&self, rng: &mut Rng, place: SlipSite) -> Option<char> {
        let (own, roll) = (self.pool(place.pool).or_else(|| self.any_class(rng))?, rng.below(100));
        let (neighbours, close_by) = if place.replaces { (60, 68) } else { (15, 55) };
        Some(if place.state.0 == StateId::START.0 && rng.percent(25) {
            // What library routines let through before a number or a word.
            *rng.pick(&['+', '+', '+', '-', ' '])
        } else if roll < neighbours {
            match slip::confusable(own.any_ascii(rng)) {
                similar @ [_, ..] if place.replaces && roll < 25 => *rng.pick(similar) as char,
                _ => own.neighbour(rng)?,
            }
        } else if roll < close_by {
            if roll % 2 == 0 {
                self.pool(place.before)
            } else {
                self.any_pool(rng, place.after)
            }?
            .pick(rng)
        } else if roll < 78 {
            self.any_class(rng)?.pick(rng)
        } else {
            let right = own.pick(rng);
            slip::stray(rng, Some(right))
        })
    }
}
