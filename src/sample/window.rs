//! The lengths that a draw may have, and the choice of one to aim at.

use std::ops::{Bound, RangeBounds};

use super::rng::{Rng, weighted};
use crate::limits::Limits;

/// An inclusive range of lengths in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) min: usize,
    pub(crate) max: usize,
    /// Whether `max` was asked for. If not, it is the `string_length` limit, and no draw aims at it.
    pub(crate) closed: bool,
}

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
    (Window::TAIL as u16, 2),
]);

impl Window {
    /// How far beyond the shortest a string gets when nothing asks for more.
    pub(crate) const TAIL: usize = 1100;

    pub(crate) fn open(limits: &Limits) -> Window {
        Window::new(.., limits)
    }

    pub(crate) fn new(range: impl RangeBounds<usize>, limits: &Limits) -> Window {
        let min = match range.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let max = match range.end_bound() {
            Bound::Included(&max) => max,
            Bound::Excluded(0) => return Window { min: min.max(1), max: 0, closed: true },
            Bound::Excluded(&above) => above - 1,
            Bound::Unbounded => usize::MAX,
        };
        Window { min, max: max.min(limits.string_length), closed: max <= limits.string_length }
    }

    pub(crate) fn capped(self, size: usize) -> Window {
        Window { max: self.max.min(size.max(self.min)), closed: self.closed || size <= self.max, ..self }
    }

    /// The lengths from which one slip can land in this window.
    #[inline(always)]
    pub(crate) fn widened(self) -> Window {
        Window { min: self.min - (self.min > 0) as usize, max: self.max + self.closed as usize, ..self }
    }

    /// The same in a language whose strings have at least `shortest` characters. Where all are too long, a slip may
    /// still cut one short enough.
    #[inline(always)]
    pub(crate) fn of_bases(self, shortest: usize) -> Window {
        let bases = self.widened();
        if shortest > bases.max && shortest <= self.max + Window::TAIL {
            Window { max: shortest, ..bases }
        } else {
            bases
        }
    }

    #[inline]
    pub(crate) fn holds(&self, text: &str) -> bool {
        // A character takes one to four bytes, which mostly settles it without counting.
        (text.len() <= self.max && text.len() / 4 >= self.min) || (self.min..=self.max).contains(&text.chars().count())
    }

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

    /// The window as the end of a phrase, or nothing if it is no restriction.
    pub(crate) fn describe(&self) -> String {
        match (self.min, self.max) {
            (0, _) if !self.closed => String::new(),
            (min, _) if !self.closed => format!(" of at least {min} characters"),
            (min, max) if min == max => format!(" of length {min}"),
            (min, max) if min > max => " with a length in an empty range".to_owned(),
            (min, max) => format!(" of {min} to {max} characters"),
        }
    }
}
