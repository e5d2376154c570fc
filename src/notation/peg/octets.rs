//! Finds the characters that a sequence spells in UTF-8, as `[\302-\337] [\200-\277]` does.
//!
//! Tools that read bytes need such rules. Over characters, the sequence is one class.

use super::names::Definitions;
use super::tree::{Kind, Term};
use crate::automaton::CharSet;

/// The most rules through which a name is followed to its class. The bound ends the search in a cycle.
const MOST_ALIASES: usize = 8;

/// The bits of the code point that a continuation byte holds.
const CONTINUATION_BITS: u32 = 6;

/// The characters that some terms spell.
pub(super) struct Spelled<'a> {
    pub(super) set: CharSet,
    /// How many terms that takes.
    pub(super) length: usize,
    /// The rules that stand for its bytes.
    pub(super) rules: Vec<&'a str>,
}

/// What the first few of `terms` spell, if they are the bytes of one character.
pub(super) fn spelled<'a>(terms: &'a [Term], definitions: &Definitions<'a>) -> Option<Spelled<'a>> {
    let mut rules = Vec::new();
    let lead = octets(terms.first()?, definitions, &mut rules)?;
    let length = utf8_length(lead.chars().next()?)?;
    if lead.chars().any(|byte| utf8_length(byte) != Some(length)) {
        return None;
    }
    let lead_mask = 0x7F >> length;
    let mut ranges: Vec<(u32, u32)> = low_bits(&lead, lead_mask).collect();
    for term in terms.get(1..length)? {
        let bytes = octets(term, definitions, &mut rules)?;
        if bytes.intersection(&CharSet::range('\u{80}', '\u{BF}')) != bytes {
            return None;
        }
        ranges = append(&ranges, &bytes);
    }
    // An overlong form is in no text.
    let shortest_forms = match length {
        2 => CharSet::range('\u{80}', '\u{7FF}'),
        3 => CharSet::range('\u{800}', '\u{FFFF}'),
        _ => CharSet::range('\u{10000}', char::MAX),
    };
    let set = CharSet::from_codes(ranges).intersection(&shortest_forms);
    Some(Spelled { set, length, rules })
}

/// The length of the character that starts with this byte.
fn utf8_length(lead: char) -> Option<usize> {
    match u32::from(lead) {
        0xC0..=0xDF => Some(2),
        0xE0..=0xEF => Some(3),
        0xF0..=0xF7 => Some(4),
        _ => None,
    }
}

fn low_bits(bytes: &CharSet, mask: u32) -> impl Iterator<Item = (u32, u32)> {
    let ranges = bytes.ranges().iter();
    ranges.map(move |&(first, last)| (u32::from(first) & mask, u32::from(last) & mask))
}

/// The numbers that have one of `heads` in their high bits, and a continuation byte in their low ones.
fn append(heads: &[(u32, u32)], bytes: &CharSet) -> Vec<(u32, u32)> {
    let mask = (1 << CONTINUATION_BITS) - 1;
    let mut ranges = Vec::new();
    for &(first, last) in heads {
        if bytes.len() > mask {
            ranges.push((first << CONTINUATION_BITS, last << CONTINUATION_BITS | mask));
            continue;
        }
        for head in (first..=last).map(|head| head << CONTINUATION_BITS) {
            ranges.extend(low_bits(bytes, mask).map(|(low, high)| (head | low, head | high)));
        }
    }
    ranges
}

/// The bytes of which a term reads one. The rules on the way are added to `rules`.
fn octets<'a>(mut term: &'a Term, definitions: &Definitions<'a>, rules: &mut Vec<&'a str>) -> Option<CharSet> {
    for _ in 0..MOST_ALIASES {
        match &term.kind {
            Kind::Class { set, has_octets: true } => return Some(set.clone()),
            Kind::Literal(literal) if literal.has_octets => return literal.text.parse().ok().map(CharSet::single),
            Kind::Name { name, arguments } if arguments.is_empty() => {
                rules.push(name.text());
                term = &definitions.get(name.text())?.body;
            }
            _ => return None,
        }
    }
    None
}
