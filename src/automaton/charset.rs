//! Sets of characters, as sorted ranges that neither touch nor span the surrogate gap.
//!
//! regex-syntax has such a type, but its `negate` goes wrong across the gap.

use std::fmt::{self, Write};

use super::order;
use crate::diagnostic::visible;

const GAP_START: u32 = 0xD800;
const GAP_END: u32 = 0xDFFF;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct CharSet {
    ranges: Vec<(char, char)>,
}

impl CharSet {
    pub(crate) fn all() -> CharSet {
        CharSet::range('\0', char::MAX)
    }

    pub(crate) fn single(c: char) -> CharSet {
        CharSet { ranges: vec![(c, c)] }
    }

    pub(crate) fn range(first: char, last: char) -> CharSet {
        CharSet::from_ranges([(first, last)])
    }

    pub(crate) fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        CharSet::from_codes(ranges.into_iter().map(|(lo, hi)| (lo as u32, hi as u32)))
    }

    /// The characters in some inclusive ranges of numbers. Numbers that are no character are left out.
    pub(crate) fn from_codes(codes: impl IntoIterator<Item = (u32, u32)>) -> CharSet {
        let mut codes: Vec<_> = codes.into_iter().collect();
        codes.sort_unstable();
        let mut ranges: Vec<(char, char)> = Vec::with_capacity(codes.len());
        let mut add = |lo: u32, hi: u32| {
            let (true, Some(first), Some(last)) = (lo <= hi, char::from_u32(lo), char::from_u32(hi)) else {
                return;
            };
            match ranges.last_mut() {
                Some(previous) if lo <= previous.1 as u32 + 1 => previous.1 = previous.1.max(last),
                _ => ranges.push((first, last)),
            }
        };
        for &(lo, hi) in &codes {
            add(lo, hi.min(GAP_START - 1));
        }
        for &(lo, hi) in &codes {
            add(lo.max(GAP_END + 1), hi.min(char::MAX as u32));
        }
        CharSet { ranges }
    }

    pub(crate) fn union_of<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> CharSet {
        CharSet::from_ranges(sets.into_iter().flat_map(|set| set.ranges.iter().copied()))
    }

    pub(crate) fn ranges(&self) -> &[(char, char)] {
        &self.ranges
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    pub(crate) fn len(&self) -> u32 {
        self.ranges.iter().map(|&(lo, hi)| hi as u32 - lo as u32 + 1).sum()
    }

    pub(crate) fn contains(&self, c: char) -> bool {
        self.first_from(c) == Some(c)
    }

    /// The first member at or above `c` by code point.
    pub(crate) fn first_from(&self, c: char) -> Option<char> {
        let at = self.ranges.partition_point(|&(_, hi)| hi < c);
        self.ranges.get(at).map(|&(lo, _)| lo.max(c))
    }

    /// The member with `index` others below it by code point.
    pub(crate) fn nth(&self, mut index: u32) -> Option<char> {
        for &(lo, hi) in &self.ranges {
            match index.checked_sub(hi as u32 - lo as u32 + 1) {
                Some(rest) => index = rest,
                None => return char::from_u32(lo as u32 + index),
            }
        }
        None
    }

    pub(crate) fn simplest(&self) -> Option<char> {
        order::RANGES
            .iter()
            .find_map(|&(lo, hi)| self.first_from(lo).filter(|&c| c <= hi))
    }

    pub(crate) fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges.iter().flat_map(|&(lo, hi)| lo..=hi)
    }

    /// The first and the last character of each range.
    pub(crate) fn ends(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges
            .iter()
            .flat_map(|&(lo, hi)| [Some(lo), (lo != hi).then_some(hi)])
            .flatten()
    }

    /// The characters just outside each range.
    pub(crate) fn neighbours(&self) -> impl Iterator<Item = char> + '_ {
        let around = |&(lo, hi): &(char, char)| [(lo as u32).wrapping_sub(1), hi as u32 + 1];
        self.ranges.iter().flat_map(around).filter_map(char::from_u32)
    }

    pub(crate) fn intersection(&self, other: &CharSet) -> CharSet {
        let (mut i, mut j, mut ranges) = (0, 0, Vec::new());
        while let (Some(a), Some(b)) = (self.ranges.get(i), other.ranges.get(j)) {
            if a.0.max(b.0) <= a.1.min(b.1) {
                ranges.push((a.0.max(b.0), a.1.min(b.1)));
            }
            if a.1 < b.1 { i += 1 } else { j += 1 }
        }
        CharSet { ranges }
    }

    pub(crate) fn complement(&self) -> CharSet {
        let (mut next, mut codes) = (0, Vec::new());
        for &(lo, hi) in &self.ranges {
            if lo as u32 > next {
                codes.push((next, lo as u32 - 1));
            }
            next = hi as u32 + 1;
        }
        codes.push((next, char::MAX as u32));
        CharSet::from_codes(codes)
    }

    fn write_class(&self, f: &mut fmt::Formatter<'_>, opening: &str) -> fmt::Result {
        const SHOWN: usize = 12;
        let member = |f: &mut fmt::Formatter<'_>, c: char| match c {
            '\\' | ']' | '[' | '^' | '-' => write!(f, "\\{c}"),
            '\t' | '\n' | '\r' => write!(f, "{}", c.escape_default()),
            ' '..='~' => f.write_char(c),
            '\0'..='\u{ff}' => write!(f, "\\x{:02X}", c as u32),
            _ => write!(f, "\\u{{{:X}}}", c as u32),
        };
        f.write_str(opening)?;
        for &(lo, hi) in self.ranges.iter().take(SHOWN) {
            // A hyphen on its own needs no escape at either end.
            let bare = (lo, hi) == ('-', '-') && (self.ranges[0].0 == lo || self.ranges[self.ranges.len() - 1].0 == lo);
            if bare { f.write_char('-') } else { member(f, lo) }?;
            if hi as u32 > lo as u32 + 1 {
                f.write_char('-')?;
            }
            if hi > lo {
                member(f, hi)?;
            }
        }
        f.write_str(if self.ranges.len() > SHOWN { "…]" } else { "]" })
    }
}

/// A quoted character or a regex class, whichever way round is shorter, cut off if it is long.
impl fmt::Display for CharSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let others = self.complement();
        match self.ranges[..] {
            [('"', '"')] => f.write_str("'\"'"),
            [(lo, hi)] if lo == hi => f.write_str(&visible(&format!("{lo:?}"))),
            _ if others.is_empty() => f.write_str("any character"),
            _ if others.ranges.len() < self.ranges.len() => others.write_class(f, "[^"),
            _ => self.write_class(f, "["),
        }
    }
}

impl fmt::Debug for CharSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn complement_is_right_at_the_surrogate_gap() {
        let edges = ['\0', 'a', '\u{d7fe}', '\u{d7ff}', '\u{e000}', '\u{e001}', char::MAX];
        for lo in edges {
            for hi in edges {
                let set = CharSet::range(lo, hi);
                assert_eq!(set.complement().complement(), set);
                for c in edges {
                    assert_eq!(set.contains(c), (lo..=hi).contains(&c));
                    assert_ne!(set.complement().contains(c), set.contains(c));
                }
            }
        }
    }
}
