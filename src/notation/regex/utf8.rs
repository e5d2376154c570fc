//! Rewrites a regex over bytes so that each byte is the character of its number.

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
        HirKind::Literal(literal) => Hir::literal(
            literal
                .0
                .iter()
                .copied()
                .map(char::from)
                .collect::<String>()
                .into_bytes(),
        ),
        HirKind::Class(Class::Bytes(class)) => octets(class.iter().map(|range| (range.start(), range.end()))),
        HirKind::Class(Class::Unicode(class)) => {
            let all: Vec<Utf8Sequence> = class
                .iter()
                .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
                .collect();
            tree(&Vec::from_iter(all.iter().map(Utf8Sequence::as_slice)))
        }
        HirKind::Capture(capture) => over_octets(&capture.sub),
        HirKind::Concat(subs) => Hir::concat(subs.iter().map(over_octets).collect()),
        HirKind::Alternation(subs) => Hir::alternation(subs.iter().map(over_octets).collect()),
        HirKind::Repetition(repeat) => Hir::repetition(Repetition {
            sub: Box::new(over_octets(&repeat.sub)),
            ..*repeat
        }),
    }
}

fn octets(ranges: impl IntoIterator<Item = (u8, u8)>) -> Hir {
    let range = |(first, last): (u8, u8)| ClassUnicodeRange::new(first.into(), last.into());
    Hir::class(Class::Unicode(ClassUnicode::new(ranges.into_iter().map(range))))
}

/// The choice of some sorted sequences, with their common beginnings shared.
fn tree(sequences: &[&[Utf8Range]]) -> Hir {
    let (last, longer): (Vec<&[Utf8Range]>, Vec<_>) = sequences.iter().partition(|sequence| sequence.len() == 1);
    let branch = |group: &[&[Utf8Range]]| {
        let rest = tree(&Vec::from_iter(group.iter().map(|sequence| &sequence[1..])));
        Hir::concat(vec![octets([(group[0][0].start, group[0][0].end)]), rest])
    };
    let ends = (!last.is_empty()).then(|| octets(last.iter().map(|sequence| (sequence[0].start, sequence[0].end))));
    Hir::alternation(
        ends.into_iter()
            .chain(longer.chunk_by(|a, b| a[0] == b[0]).map(branch))
            .collect(),
    )
}
