//! The passes that need no knowledge of the language.

use super::automaton::route::letters;
use super::{Pass, Proposals, Structure, Text, chunk, splice};
use crate::automaton::order::{self, rank};

/// The first character of each kind, and of each length in UTF-8.
const FIRSTS: [char; 9] = ['0', 'a', 'A', ' ', '\0', '\n', '\u{80}', '\u{800}', '\u{10000}'];

/// The longest text for the passes whose cost is its square.
const SHORT: usize = 16;

pub(super) fn propose(pass: Pass, structure: &dyn Structure, text: &[char], place: usize) -> Proposals {
    let range = chunk(pass, text, place)?;
    let (at, here) = (range.start, text[range.start]);
    let with = |c: char| splice(text, at..at + 1, &[c]);
    Some(match pass {
        Pass::Cut(_) | Pass::Slide(_) => vec![splice(text, range, &[])],
        Pass::Lower => ladder(structure, text, at).into_iter().map(with).collect(),
        Pass::LowerAll if !text[..at].contains(&here) && text[at + 1..].contains(&here) => {
            let all = |to: char| text.iter().map(|&c| if c == here { to } else { c }).collect();
            ladder(structure, text, at).into_iter().map(all).collect()
        }
        Pass::LowerAll => Vec::new(),
        Pass::Reorder => reorder(text, at),
        Pass::Bisect => {
            let distance = here as u32 - first_of_kind(here) as u32;
            let steps = (1..u32::BITS)
                .map(|halved| distance >> halved)
                .take_while(|&step| step > 0);
            steps
                .filter_map(|step| char::from_u32(here as u32 - step))
                .map(with)
                .collect()
        }
        Pass::Borrow => {
            let end = at + text[at..].iter().take_while(|c| c.is_ascii_digit()).count();
            let lower = || [vec![(here as u8 - 1) as char], vec!['9'; end - at - 1]].concat();
            Vec::from_iter((end > at + 1 && here != '0').then(|| splice(text, at..end, &lower())))
        }
        Pass::Scan
            if text[..at]
                .iter()
                .filter(|&&c| !FIRSTS.contains(&c) && c != here)
                .count()
                <= 3
                && !text[..at].contains(&here) =>
        {
            let lower = order::RANGES
                .iter()
                .flat_map(|&(lo, hi)| lo..=hi)
                .take(128)
                .take_while(|&c| rank(c) < rank(here));
            lower.map(with).collect()
        }
        Pass::Scan => Vec::new(),
        Pass::CutPair if text.len() <= SHORT => (at + 2..text.len())
            .map(|to| [&text[..at], &text[at + 1..to], &text[to + 1..]].concat())
            .collect(),
        Pass::Crop if text.len() <= SHORT => (at + 1..text.len())
            .filter(|_| at > 0)
            .map(|to| text[at..to].to_vec())
            .collect(),
        Pass::Merge if text.len() <= SHORT && at + 2 <= text.len() => letters(&[text, &['0']])
            .into_iter()
            .map(|c| splice(text, at..at + 2, &[c]))
            .collect(),
        _ => return None,
    })
}

fn first_of_kind(c: char) -> char {
    order::RANGES
        .iter()
        .find(|&&(lo, hi)| (lo..=hi).contains(&c))
        .map_or(c, |range| range.0)
}

/// The simpler characters to try at `at`, simplest first.
fn ladder(structure: &dyn Structure, text: &[char], at: usize) -> Vec<char> {
    let mut chars = structure.alternatives(text, at);
    chars.extend(FIRSTS);
    chars.retain(|&c| rank(c) < rank(text[at]));
    chars.sort_by_key(|&c| rank(c));
    chars.dedup();
    chars
}

/// Swaps a character with a later and simpler one, or moves it or the stretch that it starts further back.
fn reorder(text: &[char], at: usize) -> Vec<Text> {
    let simpler: Vec<usize> = (at + 1..text.len())
        .filter(|&to| rank(text[to]) < rank(text[at]))
        .collect();
    let mut proposals = Vec::new();
    for &to in simpler.iter().rev().take(3).chain(simpler.iter().take(3)) {
        let mut swapped = text.to_vec();
        swapped.swap(at, to);
        proposals.push([&text[..at], &text[to..], &text[at..to]].concat());
        proposals.push([&text[..at], &text[at + 1..=to], &text[at..=at], &text[to + 1..]].concat());
        proposals.push([&text[..at], &text[to..=to], &text[at..to], &text[to + 1..]].concat());
        proposals.push(swapped);
    }
    proposals.sort_by(|a, b| order::compare(a, b));
    proposals
}
