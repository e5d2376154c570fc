//! The lengths that a draw may have.

use std::ops::{Bound, RangeBounds};

use crate::limits::Limits;

/// An inclusive range of lengths in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LengthRange {
    pub(crate) min: usize,
    pub(crate) max: usize,
    /// Whether `max` was asked for. If not, it is the `string_length` limit, and no draw aims at it.
    pub(crate) closed: bool,
}

impl LengthRange {
    /// How far beyond the shortest a string gets when nothing asks for more.
    pub(crate) const TAIL: usize = 1100;

    pub(crate) fn open(limits: &Limits) -> LengthRange {
        LengthRange::new(.., limits)
    }

    pub(crate) fn new(range: impl RangeBounds<usize>, limits: &Limits) -> LengthRange {
        let min = match range.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let max = match range.end_bound() {
            Bound::Included(&max) => max,
            Bound::Excluded(0) => {
                return LengthRange {
                    min: min.max(1),
                    max: 0,
                    closed: true,
                };
            }
            Bound::Excluded(&above) => above - 1,
            Bound::Unbounded => usize::MAX,
        };
        LengthRange {
            min,
            max: max.min(limits.string_length),
            closed: max <= limits.string_length,
        }
    }

    /// The lengths for one step from a text. A text that is beyond the `longest` of the limits may stay as long.
    pub(crate) fn for_step_from(text: &str, longest: usize) -> LengthRange {
        LengthRange {
            min: 0,
            max: longest.max(text.len()),
            closed: false,
        }
    }

    /// Whether the user has asked for no length.
    pub(crate) fn is_unrestricted(&self) -> bool {
        self.min == 0 && !self.closed
    }

    /// The range under quickcheck's bound on the size, which gives way to the least length.
    pub(crate) fn capped(self, size: usize) -> LengthRange {
        LengthRange {
            max: self.max.min(size.max(self.min)),
            closed: self.closed || size <= self.max,
            ..self
        }
    }

    /// The lengths from which one slip can land in this range.
    #[inline(always)]
    pub(crate) fn widened(self) -> LengthRange {
        LengthRange {
            min: self.min - (self.min > 0) as usize,
            max: self.max + self.closed as usize,
            ..self
        }
    }

    /// The same in a language whose strings have at least `shortest` characters. Where all are too long, a slip may
    /// still cut one short enough.
    #[inline(always)]
    pub(crate) fn of_bases(self, shortest: usize) -> LengthRange {
        let bases = self.widened();
        if shortest > bases.max && shortest <= self.max + LengthRange::TAIL {
            LengthRange { max: shortest, ..bases }
        } else {
            bases
        }
    }

    #[inline]
    pub(crate) fn holds(&self, text: &str) -> bool {
        // A character takes one to four bytes, which mostly settles it without counting.
        (text.len() <= self.max && text.len() / 4 >= self.min) || (self.min..=self.max).contains(&text.chars().count())
    }

    /// The range as the end of a phrase, or nothing if it is no restriction.
    pub(crate) fn describe(&self) -> String {
        match (self.min, self.max) {
            _ if self.is_unrestricted() => String::new(),
            (min, _) if !self.closed => format!(" of at least {min} characters"),
            (min, max) if min == max => format!(" of length {min}"),
            (min, max) if min > max => " with a length in an empty range".to_owned(),
            (min, max) => format!(" of {min} to {max} characters"),
        }
    }
}
