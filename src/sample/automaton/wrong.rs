//! The character that a slip brings into a text of a regular language: one that is nearly right at its place.
//!
//! It always lies in the automaton's universe, so it keeps to the alphabet that was asked for.

use super::table::PoolId;
use super::walker::Walker;
use crate::automaton::StateId;
use crate::sample::chars::slip;
use crate::sample::rng::Rng;

/// How many characters are tried for one that the state refuses. Some states refuse none, so the search must give up.
const TRIES: usize = 5;

/// What library routines let through before a number or a word, and how often a slip at the start tries one of them.
const LEADING: [char; 5] = ['+', '+', '+', '-', ' '];
const LEADING_PERCENT: usize = 25;

/// Where a wrong character comes from. A roll from 0 to 99 takes the first source that it is below, and a stray
/// character if there is none.
struct Sources {
    /// A sign that is easily taken for the right one, or a neighbour if there is no such sign.
    confusable: usize,
    /// A character just outside a range of the right ones.
    neighbour: usize,
    /// A character that is right one place earlier or later.
    close_by: usize,
    any_class: usize,
}

/// In place of a right character, a neighbour shows a range that is off by one.
const REPLACING: Sources = Sources {
    confusable: 25,
    neighbour: 60,
    close_by: 68,
    any_class: 78,
};
/// On top of the right ones, a character that is valid close by shows a repeat that is too loose.
const INSERTING: Sources = Sources {
    confusable: 0,
    neighbour: 15,
    close_by: 55,
    any_class: 78,
};

/// Where a wrong character goes.
#[derive(Clone, Copy)]
pub(super) struct SlipSite {
    pub(super) state: StateId,
    /// Whether it stands in for the right character, or comes on top.
    pub(super) replaces: bool,
    /// The pool of the right character.
    pub(super) pool: PoolId,
    /// The pool of the character before it.
    pub(super) before: PoolId,
    /// The state after the right character.
    pub(super) after: StateId,
}

/// What is known about the path of a text at the place of its slip.
#[derive(Clone, Copy)]
pub(super) enum Evidence {
    /// The path cannot reach acceptance from there.
    Refused,
    /// Only running the rest of the text can tell.
    Inconclusive,
}

pub(super) struct WrongChar {
    pub(super) c: char,
    pub(super) evidence: Evidence,
}

impl Walker {
    /// A character that the state of `site` refuses, or else the last one tried that it reads.
    #[inline]
    pub(super) fn wrong_char(&self, rng: &mut Rng, site: SlipSite) -> Option<WrongChar> {
        let machine = &*self.machine;
        let mut readable = None;
        let mut tried = 0;
        while tried < TRIES {
            tried += 1;
            let Some(c) = self.nearly_right(rng, site) else {
                continue;
            };
            match machine.step(site.state, c) {
                Some(_) => {
                    readable = Some(WrongChar {
                        c,
                        evidence: Evidence::Inconclusive,
                    })
                }
                None if machine.alphabet.symbol(c).is_some() => {
                    return Some(WrongChar {
                        c,
                        evidence: Evidence::Refused,
                    });
                }
                // It lies outside the universe.
                None => {}
            }
        }
        readable
    }

    /// One candidate, or `None` if the source that was rolled has nothing.
    #[inline(always)]
    fn nearly_right(&self, rng: &mut Rng, site: SlipSite) -> Option<char> {
        let own = match self.pool(site.pool) {
            Some(pool) => pool,
            None => self.any_class(rng)?,
        };
        let roll = rng.below(100);
        if site.state.0 == StateId::START.0 && rng.percent(LEADING_PERCENT) {
            return Some(*rng.pick(&LEADING));
        }
        let sources = if site.replaces { REPLACING } else { INSERTING };
        if roll < sources.neighbour {
            let similar = slip::confusable(own.any_ascii(rng));
            if roll < sources.confusable && !similar.is_empty() {
                return Some(*rng.pick(similar) as char);
            }
            own.neighbour(rng)
        } else if roll < sources.close_by {
            let pool = if roll & 1 == 0 {
                self.pool(site.before)?
            } else {
                self.any_pool(rng, site.after)?
            };
            Some(pool.pick(rng))
        } else if roll < sources.any_class {
            Some(self.any_class(rng)?.pick(rng))
        } else {
            let right = own.pick(rng);
            Some(slip::stray(rng, Some(right)))
        }
    }
}
