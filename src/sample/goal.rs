//! The choice of a length for one string to aim at.

use super::rng::{Rng, weighted};
use crate::request::LengthRange;

/// Stand-ins for a spread: the upper bound itself, and any length up to it. In an open window they are plain spreads.
const AT_MOST: u16 = 25;
const ANYWHERE: u16 = 26;

/// How far beyond the shortest a string may get, each as often as it should be chosen.
static SPREADS: [u16; 200] = weighted(&[
    (0, 6),
    (3, 14),
    (8, 58),
    (24, 72),
    (AT_MOST, 4),
    (ANYWHERE, 10),
    (64, 26),
    (300, 8),
    (LengthRange::TAIL as u16, 2),
]);

impl LengthRange {
    /// A length to aim at, for a language whose lengths run from `shortest` to `longest`: mostly short, with
    /// a long tail. `None` if the window misses them all.
    #[inline]
    pub(crate) fn choose(&self, rng: &mut Rng, shortest: usize, longest: usize) -> Option<usize> {
        let least = if shortest > self.min { shortest } else { self.min };
        let most = if longest < self.max { longest } else { self.max };
        if least >= most {
            return if least == most { Some(least) } else { None };
        }
        let room = most - least;
        let spread = match SPREADS[rng.below(SPREADS.len())] {
            AT_MOST if self.closed => return Some(most),
            ANYWHERE if self.closed => room,
            spread => spread as usize,
        };
        Some(least + rng.below(if spread < room { spread } else { room } + 1))
    }
}
