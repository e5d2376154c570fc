//! Finds where each part of the listing of optimised rules stands in the user's text.
//!
//! The optimiser keeps names and most literals, and their order. It may copy them, as where `x+` becomes `x ~ x*`, or
//! merge them. So the terms of a rule are matched by their spelling, and one that is not found takes the place of the
//! term before it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::source::{Span, WrittenPlace};

/// The place of each term of `listing`. `bodies` has the range of each rule's body there, and `heads` the span of its
/// name in the user's text.
pub(super) fn of_terms(listing: &str, bodies: &[Range<usize>], heads: &[Span]) -> Vec<WrittenPlace> {
    let mut places = Vec::new();
    for (body, head) in bodies.iter().zip(heads) {
        let source = &head.source;
        let written = by_spelling(&source.text, &terms(&source.text, head.range.end..source.text.len()));
        let listed_terms = terms(listing, body.clone());
        let listed = by_spelling(listing, &listed_terms);
        let mut at = head.range.start;
        let mut copies: FxHashMap<usize, usize> = FxHashMap::default();
        for term in listed_terms {
            let spelling = &listing[term.clone()];
            if let Some(originals) = written.get(spelling) {
                let twins = &listed[spelling];
                let rank = twins.partition_point(|&twin| twin < term.start);
                at = originals[rank * originals.len() / twins.len()];
            }
            let copy = copies.entry(at).or_default();
            *copy += 1;
            places.push(WrittenPlace {
                listed_at: term.start,
                written: source.span(at..at),
                copy: *copy,
            });
        }
    }
    places
}

fn by_spelling<'a>(text: &'a str, terms: &[Range<usize>]) -> FxHashMap<&'a str, Vec<usize>> {
    let mut starts: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for term in terms {
        starts.entry(&text[term.clone()]).or_default().push(term.start);
    }
    starts
}

/// The names and the literals in `range`, up to the brace that closes a rule.
fn terms(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let bytes = &text.as_bytes()[..range.end];
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    let mut terms = Vec::new();
    let mut open_braces = 0;
    let mut at = range.start;
    while at < bytes.len() {
        let rest = &bytes[at..];
        let mut length = 1;
        match rest {
            [b'/', b'/', ..] => length = rest.iter().take_while(|&&byte| byte != b'\n').count(),
            [b'/', b'*', ..] => length = text[at..].find("*/").map_or(rest.len(), |end| end + "*/".len()),
            [b'{', ..] => open_braces += 1,
            [b'}', ..] if open_braces <= 1 => break,
            [b'}', ..] => open_braces -= 1,
            [b'"' | b'\'', ..] => {
                length = quoted_length(rest);
                terms.push(at..at + length);
            }
            [first, ..] if is_in_name(&first) => {
                length = rest.iter().take_while(is_in_name).count();
                terms.push(at..at + length);
            }
            _ => {}
        }
        at += length;
    }
    terms
}

/// The length of the literal that `rest` starts with, with both its quotes.
fn quoted_length(rest: &[u8]) -> usize {
    let mut at = 1;
    while at < rest.len() && rest[at] != rest[0] {
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    rest.len().min(at + 1)
}
