//! The ways to break the UTF-8 of a text at one character.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Break {
    Truncated,
    Overlong,
    BadContinuation,
    /// These bytes in the character's place.
    Other(&'static str, &'static [u8]),
}

pub(crate) const BREAKS: [Break; 10] = [
    Break::Truncated,
    Break::Overlong,
    Break::BadContinuation,
    Break::Other("a stray continuation byte", b"\x80"),
    Break::Other("a Latin-1 letter", b"\xE9"),
    Break::Other("the first surrogate", b"\xED\xA0\x80"),
    Break::Other("the last surrogate", b"\xED\xBF\xBF"),
    Break::Other("a pair of surrogates", b"\xED\xA0\xBD\xED\xB8\x80"),
    Break::Other("a value above U+10FFFF", b"\xF4\x90\x80\x80"),
    Break::Other("the byte FF", b"\xFF"),
];

impl Break {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Break::Truncated => "a character that is cut short",
            Break::Overlong => "an overlong form",
            Break::BadContinuation => "a bad continuation byte",
            Break::Other(name, _) => name,
        }
    }

    /// `text` with this at `place`, which is one character or empty. The result is never UTF-8.
    pub(crate) fn apply(self, text: &str, place: Range<usize>) -> Vec<u8> {
        let own = &text[place.clone()];
        let (code, wide) = (
            own.chars().next().map_or(0, u32::from),
            if own.len() > 1 { own } else { "é" }.as_bytes(),
        );
        let middle = match self {
            Break::Truncated => wide[..wide.len() - 1].to_vec(),
            Break::BadContinuation => [&wide[..wide.len() - 1], &[wide[wide.len() - 1] | 0x40]].concat(),
            Break::Overlong => {
                let tail = own.len().max(1) as u32;
                let byte = |index: u32| {
                    (code >> (6 * index)) as u8 & 0x3F | if index == tail { !(0x7F >> tail) } else { 0x80 }
                };
                (0..=tail).rev().map(byte).collect()
            }
            Break::Other(_, bytes) => bytes.to_vec(),
        };
        [&text.as_bytes()[..place.start], &middle, &text.as_bytes()[place.end..]].concat()
    }
}

/// The characters of a text that are worth breaking: those beyond ASCII, where a lenient parser takes any byte. If it
/// has none, all of them and its end.
pub(crate) fn places(text: &str) -> Vec<Range<usize>> {
    let all = text.char_indices().map(|(at, c)| at..at + c.len_utf8());
    if text.is_ascii() {
        all.chain(std::iter::once(text.len()..text.len())).collect()
    } else {
        all.filter(|place| place.len() > 1).collect()
    }
}
