//! Rewrites a regex over bytes so that each byte is the character of its number.
//!
//! A class of Unicode characters becomes the choice of their encodings in UTF-8. After that, the stages that work on
//! characters serve bytes too.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};
use regex_syntax::utf8::{Utf8Range, Utf8Sequence, Utf8Sequences};
use rustc_hash::FxHashMap;

use super::thompson;
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// Each class of bytes becomes a state of the NFA, which takes the room of at least this many transitions.
const TRANSITIONS_PER_STATE: usize = 3;

/// Refuses a pattern whose NFA would be too large, before its classes are rewritten.
pub(super) fn check_size(hir: &Hir, limits: &Limits) -> Result<()> {
    let mut sizes = FxHashMap::default();
    let mut states = 0;
    let mut pending = vec![hir];
    while let Some(hir) = pending.pop() {
        pending.extend(hir.kind().subs());
        if let HirKind::Class(class) = hir.kind() {
            states += *sizes
                .entry(thompson::chars_of(class))
                .or_insert_with(|| count_states(&over_octets(hir)));
            limits.check(Limit::Transitions, states * TRANSITIONS_PER_STATE)?;
        }
    }
    Ok(())
}

/// For one rewritten class, which nests only as deep as a character has bytes.
fn count_states(hir: &Hir) -> usize {
    let own = usize::from(!matches!(hir.kind(), HirKind::Concat(_)));
    own + hir.kind().subs().iter().map(count_states).sum::<usize>()
}

/// Recurses as deep as the pattern nests.
pub(super) fn over_octets(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => hir.clone(),
        HirKind::Literal(literal) => {
            let text: String = literal.0.iter().map(|&byte| char::from(byte)).collect();
            Hir::literal(text.into_bytes())
        }
        HirKind::Class(Class::Bytes(class)) => octets(class.iter().map(|range| (range.start(), range.end()))),
        HirKind::Class(Class::Unicode(class)) => encodings(class),
        HirKind::Capture(capture) => over_octets(&capture.sub),
        HirKind::Concat(subs) => Hir::concat(subs.iter().map(over_octets).collect()),
        HirKind::Alternation(subs) => Hir::alternation(subs.iter().map(over_octets).collect()),
        HirKind::Repetition(repeat) => Hir::repetition(Repetition {
            sub: Box::new(over_octets(&repeat.sub)),
            ..*repeat
        }),
    }
}

/// The class of the characters that stand for some ranges of bytes.
fn octets(ranges: impl IntoIterator<Item = (u8, u8)>) -> Hir {
    let range = |(first, last): (u8, u8)| ClassUnicodeRange::new(first.into(), last.into());
    Hir::class(Class::Unicode(ClassUnicode::new(ranges.into_iter().map(range))))
}

fn encodings(class: &ClassUnicode) -> Hir {
    let mut sequences = Vec::new();
    for range in class.iter() {
        sequences.extend(Utf8Sequences::new(range.start(), range.end()));
    }
    let slices: Vec<&[Utf8Range]> = sequences.iter().map(Utf8Sequence::as_slice).collect();
    trie(&slices)
}

/// The choice of some sorted sequences of byte ranges, with their common beginnings shared.
fn trie(sequences: &[&[Utf8Range]]) -> Hir {
    let mut last_bytes = Vec::new();
    let mut longer = Vec::new();
    for &sequence in sequences {
        match sequence {
            [only] => last_bytes.push((only.start, only.end)),
            _ => longer.push(sequence),
        }
    }
    let mut branches = Vec::new();
    if !last_bytes.is_empty() {
        branches.push(octets(last_bytes));
    }
    for group in longer.chunk_by(|left, right| left[0] == right[0]) {
        let head = group[0][0];
        let tails: Vec<&[Utf8Range]> = group.iter().map(|sequence| &sequence[1..]).collect();
        branches.push(Hir::concat(vec![octets([(head.start, head.end)]), trie(&tails)]));
    }
    Hir::alternation(branches)
}

#[cfg(test)]
mod tests {
    use crate::limits::Limits;
    use crate::notation::regex::compile;
    use crate::request::Units;
    use crate::sample::Rng;
    use crate::source::Source;

    #[test]
    fn a_class_over_bytes_accepts_the_encodings_of_its_characters() {
        // The code points at which the length of an encoding or the range of a byte changes.
        const EDGES: [u32; 9] = [
            0x80, 0x800, 0x1000, 0xD000, 0xD800, 0xE000, 0x1_0000, 0x4_0000, 0x10_0000,
        ];
        let codes = EDGES.into_iter().flat_map(|edge| [edge - 2, edge - 1, edge, edge + 1]);
        let chars: Vec<char> = codes.filter_map(char::from_u32).collect();
        let as_text = |bytes: &[u8]| -> String { bytes.iter().map(|&byte| char::from(byte)).collect() };
        let mut rng = Rng::new(1);
        for _ in 0..40 {
            let mut ends = [(); 4].map(|()| chars[rng.below(chars.len())]);
            ends.sort_unstable();
            let [a, b, c, d] = ends;
            let pattern = Source::new("test", format!("[{a}-{b}{c}-{d}]")).whole();
            let machine = compile(&pattern, Units::Bytes, &Limits::new()).unwrap();
            for probe in &chars {
                let bytes = probe.to_string().into_bytes();
                let is_member = (a..=b).contains(probe) || (c..=d).contains(probe);
                assert_eq!(machine.accepts(&as_text(&bytes)), is_member, "{probe:?} in {ends:?}");
                assert!(
                    !machine.accepts(&as_text(&bytes[1..])),
                    "the rest of {probe:?} in {ends:?}"
                );
            }
        }
    }
}
