//! The passes that need no knowledge of the language: they cut, lower and move characters.
//!
//! They serve every kind of language. Most of what they propose has the wrong verdict, and the driver drops it.

use super::automaton::route::distinct_chars;
use super::{Pass, Proposals, Structure, Text, chunk, splice};
use crate::automaton::order::{self, rank};
use crate::util::SharedSort;

/// The first character of each kind, and of each length in UTF-8. A failure that depends on the kind of a character
/// mostly shows with one of these.
const FIRSTS: [char; 9] = ['0', 'a', 'A', ' ', '\0', '\n', '\u{80}', '\u{800}', '\u{10000}'];

/// The longest text for the passes that try every pair of places, or every character at every place.
const SHORT: usize = 16;

/// Scanning tries each ASCII character. That is costly, so it stops after the first few characters that are not yet
/// the first of their kind.
const SCANNED_CHARS: usize = 128;
const MOST_UNUSUAL_BEFORE_SCAN: usize = 3;

/// A character is reordered with this many of the nearest simpler ones, and as many of the farthest. With all of them
/// the pass would cost the square of the text.
const REORDER_PARTNERS: usize = 3;

pub(super) fn propose(pass: Pass, structure: &dyn Structure, text: &[char], place: usize) -> Proposals {
    let range = chunk(pass, text, place)?;
    let at = range.start;
    let is_short = text.len() <= SHORT;
    let proposals = match pass {
        Pass::Cut(_) | Pass::Slide(_) => vec![splice(text, range, &[])],
        Pass::Lower => replace_with_each(text, at, simpler_chars(structure, text, at)),
        Pass::LowerAll => lower_all(structure, text, at),
        Pass::MoveCharacter => reorder(text, at),
        Pass::Bisect => bisect(text, at),
        Pass::Borrow => Vec::from_iter(borrow(text, at)),
        Pass::Scan => scan(text, at),
        Pass::CutPair if is_short => cut_pair(text, at),
        Pass::Crop if is_short => crop(text, at),
        Pass::Merge if is_short && at + 2 <= text.len() => merge(text, at),
        _ => return None,
    };
    Some(proposals)
}

/// Sorts proposals into the order in which they should be tried.
pub(super) fn sort_simplest_first(texts: &mut [Text]) {
    texts.order_by(|a, b| order::compare(a, b));
}

fn replace_with_each(text: &[char], at: usize, chars: impl IntoIterator<Item = char>) -> Vec<Text> {
    chars.into_iter().map(|c| splice(text, at..at + 1, &[c])).collect()
}

/// The characters worth trying at `at` that are simpler than the one there, simplest first.
fn simpler_chars(structure: &dyn Structure, text: &[char], at: usize) -> Vec<char> {
    let mut chars = structure.alternatives(text, at);
    chars.extend(FIRSTS);
    chars.retain(|&c| rank(c) < rank(text[at]));
    chars.order_by_key(|&c| rank(c));
    chars.dedup();
    chars
}

/// Lowers all copies of a character together, for a failure that needs them equal. It acts at the first copy.
fn lower_all(structure: &dyn Structure, text: &[char], at: usize) -> Vec<Text> {
    let old = text[at];
    if text[..at].contains(&old) || !text[at + 1..].contains(&old) {
        return Vec::new();
    }
    let replace_all = |new: char| text.iter().map(|&c| if c == old { new } else { c }).collect();
    simpler_chars(structure, text, at)
        .into_iter()
        .map(replace_all)
        .collect()
}

/// Swaps a character with a later and simpler one, or moves one of the two past the other.
fn reorder(text: &[char], at: usize) -> Vec<Text> {
    let simpler: Vec<usize> = (at + 1..text.len())
        .filter(|&to| rank(text[to]) < rank(text[at]))
        .collect();
    let farthest = simpler.iter().rev().take(REORDER_PARTNERS);
    let nearest = simpler.iter().take(REORDER_PARTNERS);
    let mut proposals = Vec::new();
    for &to in farthest.chain(nearest) {
        let head = &text[..at];
        let own = &text[at..=at];
        let between = &text[at + 1..to];
        let other = &text[to..=to];
        let tail = &text[to + 1..];
        proposals.push([head, other, tail, own, between].concat());
        proposals.push([head, between, other, own, tail].concat());
        proposals.push([head, other, own, between, tail].concat());
        proposals.push([head, other, between, own, tail].concat());
    }
    sort_simplest_first(&mut proposals);
    proposals
}

/// Lowers a character by half its distance from the first of its kind, then by a quarter, and so on. The driver stays
/// in place after a success, which makes this a binary search.
fn bisect(text: &[char], at: usize) -> Vec<Text> {
    let code = u32::from(text[at]);
    let mut step = (code - u32::from(first_of_kind(text[at]))) / 2;
    let mut lower = Vec::new();
    while step > 0 {
        lower.extend(char::from_u32(code - step));
        step /= 2;
    }
    replace_with_each(text, at, lower)
}

fn first_of_kind(c: char) -> char {
    match order::RANGES.iter().find(|&&(first, last)| (first..=last).contains(&c)) {
        Some(&(first, _)) => first,
        None => c,
    }
}

/// Counts a number down at one digit and fills the later ones with nines.
fn borrow(text: &[char], at: usize) -> Option<Text> {
    let digits = text[at..].iter().take_while(|c| c.is_ascii_digit()).count();
    if digits < 2 || text[at] == '0' {
        return None;
    }
    let mut lower = vec!['9'; digits];
    lower[0] = char::from(text[at] as u8 - 1);
    Some(splice(text, at..at + digits, &lower))
}

/// Tries every simpler ASCII character, at the first copy of a character.
fn scan(text: &[char], at: usize) -> Vec<Text> {
    let before = &text[..at];
    let unusual = before.iter().filter(|c| !FIRSTS.contains(c)).count();
    if unusual > MOST_UNUSUAL_BEFORE_SCAN || before.contains(&text[at]) {
        return Vec::new();
    }
    let ascii = order::RANGES
        .iter()
        .flat_map(|&(first, last)| first..=last)
        .take(SCANNED_CHARS);
    replace_with_each(text, at, ascii.take_while(|&c| rank(c) < rank(text[at])))
}

/// Cuts this character and a later one that is not its neighbour, such as a pair of brackets.
fn cut_pair(text: &[char], at: usize) -> Vec<Text> {
    let without = |other: usize| [&text[..at], &text[at + 1..other], &text[other + 1..]].concat();
    (at + 2..text.len()).map(without).collect()
}

/// Keeps a stretch that starts here and touches neither end. Other passes cut one end alone.
fn crop(text: &[char], at: usize) -> Vec<Text> {
    if at == 0 {
        return Vec::new();
    }
    (at + 1..text.len()).map(|end| text[at..end].to_vec()).collect()
}

/// Replaces two neighbours with one of the text's own characters, or with the simplest of all.
fn merge(text: &[char], at: usize) -> Vec<Text> {
    let chars = distinct_chars(&[text, &['0']]);
    chars.into_iter().map(|c| splice(text, at..at + 2, &[c])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shrink::automaton::leaves::Leaves;

    fn proposed(pass: Pass, text: &str, place: usize) -> Vec<String> {
        let proposals = propose(pass, &Leaves::default(), &Vec::from_iter(text.chars()), place);
        proposals.unwrap().iter().map(String::from_iter).collect()
    }

    #[test]
    fn each_pass_proposes_its_own_change() {
        assert_eq!(proposed(Pass::Lower, "xB", 1), ["x0", "xa", "xA"]);
        assert_eq!(proposed(Pass::LowerAll, "x=x", 0), ["0=0", "a=a"]);
        assert_eq!(proposed(Pass::Bisect, "8", 0), ["4", "6", "7"]);
        assert_eq!(proposed(Pass::Borrow, "a300b", 1), ["a299b"]);
        assert_eq!(proposed(Pass::Scan, "3", 0), ["0", "1", "2"]);
        assert_eq!(proposed(Pass::CutPair, "(a)b", 0), ["ab", "a)"]);
        assert_eq!(proposed(Pass::Crop, "abcd", 1), ["b", "bc"]);
        assert_eq!(proposed(Pass::Merge, "ba", 0), ["0", "a", "b"]);
    }

    #[test]
    fn reordering_moves_a_character_in_four_ways() {
        let mut proposals = proposed(Pass::MoveCharacter, "bcad", 0);
        proposals.dedup();
        assert_eq!(proposals, ["abcd", "acbd", "adbc", "cabd"]);
    }
}
