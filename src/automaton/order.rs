//! The one order that defines "simpler": fewer characters, then character by character.
//!
//! Characters go digits, `a`-`z`, `A`-`Z`, other printable ASCII, then the rest by code point.

use std::cmp::Ordering;

/// All characters as ranges, simplest first.
pub(crate) const RANGES: [(char, char); 10] = [
    ('0', '9'),
    ('a', 'z'),
    ('A', 'Z'),
    (' ', '/'),
    (':', '@'),
    ('[', '`'),
    ('{', '~'),
    ('\0', '\x1f'),
    ('\x7f', '\u{d7ff}'),
    ('\u{e000}', char::MAX),
];

/// A key that sorts characters simplest first.
#[inline]
pub(crate) fn rank(c: char) -> u32 {
    let group = match c {
        '0'..='9' => 0,
        'a'..='z' => 1,
        'A'..='Z' => 2,
        ' '..='~' => 3,
        // The keys above have two bits for the group on top of ASCII's seven, so all of these are higher.
        _ => return (c as u32) << 10 | 4 << 7,
    };
    group << 7 | c as u32
}

/// A key that sorts texts simplest first.
pub(crate) fn key(text: &str) -> (usize, Vec<u32>) {
    (text.chars().count(), text.chars().map(rank).collect())
}

/// Compares two texts as their [`key`]s would, without allocating.
pub(crate) fn compare(a: &[char], b: &[char]) -> Ordering {
    if a.len() != b.len() {
        return a.len().cmp(&b.len());
    }
    match a.iter().zip(b).find(|(x, y)| x != y) {
        Some((&x, &y)) => rank(x).cmp(&rank(y)),
        None => Ordering::Equal,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_rise_along_the_ranges() {
        let all: Vec<char> = RANGES.iter().flat_map(|&(lo, hi)| lo..=hi).collect();
        assert_eq!(all.len(), ('\0'..=char::MAX).count());
        assert!(all.windows(2).all(|pair| rank(pair[0]) < rank(pair[1])));
    }
}
