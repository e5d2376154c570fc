//! The characters at which code for a set of characters is most likely to be wrong.

use crate::automaton::{CharSet, order};
use crate::util::SharedSort;

/// A set with at most this many ranges beyond ASCII may have been written by hand, so each range is tested. One with
/// more, such as `\w`, comes from a table and would swamp the suite.
const FEW_WIDE_RANGES: usize = 24;
/// Of a set with more, this many ranges beyond ASCII are tested at each end.
const WIDE_RANGES_AT_EACH_END: usize = 3;

/// The ranges of a set whose ends are worth testing: all that start in ASCII, and some or all of the others.
pub(in crate::suite) fn tested_ranges(set: &CharSet) -> CharSet {
    let ranges = set.ranges();
    let first_wide = ranges.partition_point(|(low, _)| low.is_ascii());
    if ranges.len() - first_wide <= FEW_WIDE_RANGES {
        return set.clone();
    }
    let first = &ranges[..first_wide + WIDE_RANGES_AT_EACH_END];
    let last = &ranges[ranges.len() - WIDE_RANGES_AT_EACH_END..];
    CharSet::from_ranges(first.iter().chain(last).copied())
}

/// The characters that code for `set` is most likely to take as well, simplest first: those just outside a range,
/// and the other case of the first letter in a range.
pub(in crate::suite) fn near_outside(set: &CharSet) -> Vec<char> {
    let tested = tested_ranges(set);
    let mut chars: Vec<char> = tested.neighbours().collect();
    for &(low, high) in tested.ranges() {
        let mut letters = ('A'..='Z').chain('a'..='z');
        if let Some(letter) = letters.find(|c| (low..=high).contains(c)) {
            chars.push(other_case(letter));
        }
    }
    chars.retain(|&c| !set.contains(c));
    chars.order_by_key(|&c| order::rank(c));
    chars.dedup();
    chars
}

fn other_case(letter: char) -> char {
    if letter.is_ascii_uppercase() {
        letter.to_ascii_lowercase()
    } else {
        letter.to_ascii_uppercase()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_outside_has_the_neighbours_and_the_other_case() {
        let mut found = near_outside(&CharSet::from_ranges([('0', '9'), ('a', 'f')]));
        found.sort_by(Ord::cmp);
        assert_eq!(found, ['/', ':', 'A', '`', 'g']);
    }

    #[test]
    fn only_a_set_with_many_wide_ranges_is_thinned() {
        let wide: Vec<(char, char)> = ('\u{100}'..'\u{200}').step_by(2).map(|c| (c, c)).collect();
        let with_letters = |wide: &[(char, char)]| CharSet::from_ranges([&[('a', 'z')], wide].concat());

        let few = with_letters(&wide[..24]);
        assert_eq!(tested_ranges(&few).ranges(), few.ranges());

        let many = with_letters(&wide[..25]);
        let ends = with_letters(&[&wide[..3], &wide[22..25]].concat());
        assert_eq!(tested_ranges(&many).ranges(), ends.ranges());
    }
}
