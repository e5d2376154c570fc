//! Sets of characters, as sorted ranges that neither touch nor span the surrogate gap.
//!
//! regex-syntax has such a type, but its `negate` goes wrong across the gap.

use std::fmt::{self, Write};

use super::order;
use crate::diagnostic::visible;

/// The first and the last of the surrogates, the code points that are no characters.
const GAP_START: u32 = 0xD800;
const GAP_END: u32 = 0xDFFF;

/// A class in a message is cut off after this many ranges, since a Unicode class can have hundreds.
const RANGES_SHOWN: usize = 12;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct CharSet {
    ranges: Vec<(char, char)>,
}

/// Adds the code points `lo..=hi`, if there are any, to ranges of which none starts later. They must not span the gap.
fn push_codes(ranges: &mut Vec<(char, char)>, lo: u32, hi: u32) {
    if lo > hi {
        return;
    }
    let (Some(first), Some(last)) = (char::from_u32(lo), char::from_u32(hi)) else {
        return;
    };
    match ranges.last_mut() {
        Some((_, end)) if lo <= *end as u32 + 1 => *end = last.max(*end),
        _ => ranges.push((first, last)),
    }
}

/// Writes a character as it would stand in a regex class.
fn write_member(f: &mut fmt::Formatter<'_>, c: char) -> fmt::Result {
    match c {
        '\\' | ']' | '[' | '^' | '-' => write!(f, "\\{c}"),
        '\t' | '\n' | '\r' => write!(f, "{}", c.escape_default()),
        ' '..='~' => f.write_char(c),
        '\0'..='\u{ff}' => write!(f, "\\x{:02X}", c as u32),
        _ => write!(f, "\\u{{{:X}}}", c as u32),
    }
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
        CharSet::from_listed_codes(codes.into_iter().collect())
    }

    fn from_listed_codes(mut codes: Vec<(u32, u32)>) -> CharSet {
        codes.sort_unstable();
        let mut ranges: Vec<(char, char)> = Vec::with_capacity(codes.len());
        // The parts below the gap come first, and then those above it.
        for &(lo, hi) in &codes {
            push_codes(&mut ranges, lo, hi.min(GAP_START - 1));
        }
        for &(lo, hi) in &codes {
            push_codes(&mut ranges, lo.max(GAP_END + 1), hi.min(char::MAX as u32));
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

    /// The first member in `lo..=hi` by code point.
    #[inline(always)]
    pub(super) fn first_within(&self, lo: char, hi: char) -> Option<char> {
        self.first_from(lo).filter(|&c| c <= hi)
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

    /// The first member in the order of [`order`].
    pub(crate) fn simplest(&self) -> Option<char> {
        order::RANGES.iter().find_map(|&(lo, hi)| self.first_within(lo, hi))
    }

    pub(crate) fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges.iter().flat_map(|&(lo, hi)| lo..=hi)
    }

    pub(crate) fn ascii_chars(&self) -> impl Iterator<Item = char> + '_ {
        self.chars().take_while(char::is_ascii)
    }

    /// The first and the last character of each range, or its only one.
    pub(crate) fn ends(&self) -> impl Iterator<Item = char> + '_ {
        let ends = |&(lo, hi): &(char, char)| [lo, hi].into_iter().take(if lo == hi { 1 } else { 2 });
        self.ranges.iter().flat_map(ends)
    }

    /// The characters just outside each range.
    pub(crate) fn neighbours(&self) -> impl Iterator<Item = char> + '_ {
        let around = |&(lo, hi): &(char, char)| [(lo as u32).wrapping_sub(1), hi as u32 + 1];
        self.ranges.iter().flat_map(around).filter_map(char::from_u32)
    }

    pub(crate) fn intersection(&self, other: &CharSet) -> CharSet {
        let mut ranges = Vec::new();
        let mut i = 0;
        let mut j = 0;
        while let (Some(&(own_lo, own_hi)), Some(&(other_lo, other_hi))) = (self.ranges.get(i), other.ranges.get(j)) {
            let lo = own_lo.max(other_lo);
            let hi = own_hi.min(other_hi);
            if lo <= hi {
                ranges.push((lo, hi));
            }
            // The range that ends first can meet no later one.
            if own_hi < other_hi {
                i += 1;
            } else {
                j += 1;
            }
        }
        CharSet { ranges }
    }

    pub(crate) fn complement(&self) -> CharSet {
        let mut codes = Vec::new();
        let mut next = 0;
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
        f.write_str(opening)?;
        for (index, &(lo, hi)) in self.ranges.iter().enumerate().take(RANGES_SHOWN) {
            // A hyphen on its own needs no escape at either end.
            let at_an_end = index == 0 || index == self.ranges.len() - 1;
            if lo == '-' && hi == '-' && at_an_end {
                f.write_char('-')?;
                continue;
            }
            write_member(f, lo)?;
            if hi as u32 > lo as u32 + 1 {
                f.write_char('-')?;
            }
            if hi > lo {
                write_member(f, hi)?;
            }
        }
        if self.ranges.len() > RANGES_SHOWN {
            f.write_char('…')?;
        }
        f.write_char(']')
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
    fn set_operations_agree_with_membership() {
        let mut rng = crate::sample::Rng::new(1);
        for _ in 0..200 {
            let mut letter = || rng.between(b'a'.into(), b'z'.into()) as u8 as char;
            let ranges = [(); 6].map(|()| (letter(), letter()));
            let (left, right) = ranges.split_at(3);
            let a = CharSet::from_ranges(left.iter().copied());
            let b = CharSet::from_ranges(right.iter().copied());
            for c in 'a'..='z' {
                assert_eq!(a.contains(c), left.iter().any(|&(lo, hi)| lo <= c && c <= hi));
                assert_eq!(a.intersection(&b).contains(c), a.contains(c) && b.contains(c));
                assert_eq!(CharSet::union_of([&a, &b]).contains(c), a.contains(c) || b.contains(c));
            }
            assert!((0..=a.len()).filter_map(|index| a.nth(index)).eq(a.chars()));
            assert!(a.neighbours().all(|c| !a.contains(c)));
        }
    }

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
