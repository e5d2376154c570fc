//! The choice of a length for one string to aim at.

use super::rng::{Rng, weighted};
use crate::request::LengthRange;

/// How far beyond the shortest length a goal may lie. Where the request sets no upper bound, the last two fall back on
/// the distance that they hold.
#[derive(Clone, Copy)]
enum Spread {
    Within(u16),
    /// Exactly at the upper bound, where off-by-one errors show.
    AtBound(u16),
    /// Anywhere up to the upper bound.
    UpToBound(u16),
}

/// Each spread as often as it should be chosen. Short strings are quick to draw and to read, and only long ones show
/// the bugs of buffers and counters.
static SPREADS: [Spread; 200] = weighted(&[
    (Spread::Within(0), 6),
    (Spread::Within(3), 14),
    (Spread::Within(8), 58),
    (Spread::Within(24), 72),
    (Spread::AtBound(25), 4),
    (Spread::UpToBound(26), 10),
    (Spread::Within(64), 26),
    (Spread::Within(300), 8),
    (Spread::Within(LengthRange::TAIL as u16), 2),
]);

impl LengthRange {
    /// A length to aim at, for a language whose lengths run from `shortest` to `longest`: mostly short, with
    /// a long tail. `None` if this range misses them all.
    #[inline]
    pub(crate) fn choose(&self, rng: &mut Rng, shortest: usize, longest: usize) -> Option<usize> {
        // `min` and `max` would be function calls in an unoptimised build.
        let least = if shortest > self.min { shortest } else { self.min };
        let most = if longest < self.max { longest } else { self.max };
        if least >= most {
            return if least == most { Some(least) } else { None };
        }
        let room = most - least;
        let spread = match SPREADS[rng.below(SPREADS.len())] {
            Spread::AtBound(_) if self.closed => return Some(most),
            Spread::UpToBound(_) if self.closed => room,
            Spread::Within(spread) | Spread::AtBound(spread) | Spread::UpToBound(spread) => spread as usize,
        };
        let reach = if spread < room { spread } else { room };
        Some(least + rng.below(reach + 1))
    }
}
