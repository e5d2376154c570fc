//! Reads a grammar file as people save it: in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
//!
//! Decoding never fails. Bytes that are no character become U+FFFD and the source is marked as damaged, so that they
//! are an error only where they would change the language.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, Syntax};
use crate::limits::{Limit, Limits};
use crate::source::Source;

pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Arc<Source>> {
    // One byte more than the limit is enough to tell that the file is too large.
    let bytes = read_at_most(path, limits.description_size as u64 + 1)
        .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read {}: {cause}", path.display())))?;
    limits.check(Limit::DescriptionSize, bytes.len())?;
    let decoded = decode(&bytes);
    Ok(Source::decoded(
        path.display().to_string(),
        decoded.text,
        decoded.damaged,
    ))
}

fn read_at_most(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
}

#[derive(Clone, Copy)]
enum ByteOrder {
    Little,
    Big,
}

impl Encoding {
    /// Each line has the byte-order mark first. Grammars are mostly ASCII, so without a mark the zero bytes of the
    /// first character show the width and the order.
    fn detect(bytes: &[u8]) -> Encoding {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => Encoding::Utf32(ByteOrder::Little),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => Encoding::Utf32(ByteOrder::Big),
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Encoding::Utf16(ByteOrder::Little),
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Encoding::Utf16(ByteOrder::Big),
            _ => Encoding::Utf8,
        }
    }
}

impl ByteOrder {
    fn value_of(self, unit: &[u8]) -> u32 {
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        match self {
            ByteOrder::Big => unit.iter().fold(0, append),
            ByteOrder::Little => unit.iter().rev().fold(0, append),
        }
    }
}

#[derive(Default)]
struct Decoded {
    text: String,
    /// Whether U+FFFD stands in the text for bytes that were no character.
    damaged: bool,
}

impl Decoded {
    fn from_chars(chars: impl Iterator<Item = Option<char>>, leftover_bytes: &[u8]) -> Decoded {
        let mut decoded = Decoded::default();
        for c in chars {
            decoded.push(c);
        }
        if !leftover_bytes.is_empty() {
            decoded.push(None);
        }
        decoded
    }

    fn push(&mut self, c: Option<char>) {
        self.text.push(c.unwrap_or(char::REPLACEMENT_CHARACTER));
        self.damaged |= c.is_none();
    }
}

fn decode(bytes: &[u8]) -> Decoded {
    match Encoding::detect(bytes) {
        Encoding::Utf8 => Decoded {
            text: String::from_utf8_lossy(bytes).into_owned(),
            damaged: std::str::from_utf8(bytes).is_err(),
        },
        Encoding::Utf16(order) => {
            let (units, leftover) = bytes.as_chunks::<2>();
            let values = units.iter().map(|unit| order.value_of(unit) as u16);
            Decoded::from_chars(char::decode_utf16(values).map(Result::ok), leftover)
        }
        Encoding::Utf32(order) => {
            let (units, leftover) = bytes.as_chunks::<4>();
            let values = units.iter().map(|unit| order.value_of(unit));
            Decoded::from_chars(values.map(char::from_u32), leftover)
        }
    }
}

/// Bytes of an unknown encoding do no harm in a comment. In a terminal their meaning would be a guess.
pub(crate) fn refuse_damage(syntax: &Syntax) -> Result<()> {
    for node in &syntax.nodes {
        let is_terminal = matches!(node.expr, Expr::Literal { .. } | Expr::Chars(_) | Expr::Regular(_));
        if !is_terminal || !node.span.source.damaged {
            continue;
        }
        if let Some(at) = node.span.text().find(char::REPLACEMENT_CHARACTER) {
            let message = "this character is not in UTF-8, and its encoding is unknown";
            let error = Error::new(ErrorKind::Syntax, message).at(&node.span.part(at..at + 1), "");
            return Err(error.help("save the file as UTF-8"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::decode;

    fn in_every_encoding(text: &str) -> [Vec<u8>; 5] {
        [
            text.as_bytes().to_vec(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ]
    }

    #[test]
    fn every_encoding_is_read_back_with_and_without_a_mark() {
        for text in ["a = \"é€😀\"", "\u{feff}é = \"\u{fffd}\""] {
            for bytes in in_every_encoding(text) {
                let decoded = decode(&bytes);
                assert_eq!(decoded.text, text);
                assert!(!decoded.damaged, "{bytes:?}");
            }
        }
    }

    #[test]
    fn a_character_that_is_cut_short_is_damage() {
        for mut bytes in in_every_encoding("a = €") {
            bytes.pop();
            let decoded = decode(&bytes);
            assert_eq!(decoded.text, "a = \u{fffd}");
            assert!(decoded.damaged, "{bytes:?}");
        }
    }
}
