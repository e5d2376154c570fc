//! The names that a sentence has so far, so that it can use one again: a declared variable, or a duplicate key.

use std::ops::Range;

use crate::sample::Rng;

/// Only the latest names are kept, so that a long sentence takes no longer for each.
const CAPACITY: usize = 16;

/// What a name is a text of: a rule's body or a label of the lexer. It can stand wherever that does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kind(pub(super) u32);

#[derive(Clone, Copy, Debug, Default)]
struct Name {
    kind: Kind,
    start: u32,
    end: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    names: [Name; CAPACITY],
    noted: usize,
}

impl Memory {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.noted = 0;
    }

    /// Notes the bytes of a name in the sentence.
    #[inline(always)]
    pub(super) fn note(&mut self, kind: Kind, bytes: Range<usize>) {
        if bytes.end <= u32::MAX as usize {
            self.names[self.noted % CAPACITY] = Name {
                kind,
                start: bytes.start as u32,
                end: bytes.end as u32,
            };
            self.noted += 1;
        }
    }

    /// An earlier name of this kind that has at most `room` bytes.
    #[inline]
    pub(super) fn recall(&self, rng: &mut Rng, kind: Kind, room: usize) -> Option<Range<usize>> {
        let count = self.noted.min(CAPACITY);
        let mut index = rng.below(count);
        let mut tried = 0;
        while tried < count {
            let name = self.names[index];
            if name.kind.0 == kind.0 && (name.end - name.start) as usize <= room {
                return Some(name.start as usize..name.end as usize);
            }
            index = if index + 1 == count { 0 } else { index + 1 };
            tried += 1;
        }
        None
    }
}
