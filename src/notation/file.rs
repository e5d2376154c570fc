//! Reads a grammar file as people save it: in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, Syntax};
use crate::limits::{Limit, Limits};
use crate::source::Source;

pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Arc<Source>> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(limits.description_size as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read {}: {cause}", path.display())))?;
    limits.check(Limit::DescriptionSize, bytes.len())?;
    let (text, damaged) = decode(&bytes);
    Ok(Source::decoded(path.display().to_string(), text, damaged))
}

/// The text, and whether U+FFFD stands in it for bytes that were none.
fn decode(bytes: &[u8]) -> (String, bool) {
    // Grammars are mostly ASCII, so without a mark the zero bytes show the width.
    let (width, big_endian) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => (4, true),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => (2, false),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => (2, true),
        _ => {
            return (
                String::from_utf8_lossy(bytes).into_owned(),
                std::str::from_utf8(bytes).is_err(),
            );
        }
    };
    let number = |unit: &[u8]| {
        let shift = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if big_endian {
            unit.iter().fold(0, shift)
        } else {
            unit.iter().rev().fold(0, shift)
        }
    };
    let units = bytes.chunks_exact(width).map(number);
    let mut chars: Vec<Option<char>> = if width == 4 {
        units.map(char::from_u32).collect()
    } else {
        char::decode_utf16(units.map(|unit| unit as u16))
            .map(Result::ok)
            .collect()
    };
    chars.extend((!bytes.len().is_multiple_of(width)).then_some(None));
    (
        chars.iter().map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
        chars.contains(&None),
    )
}

/// Bytes of an unknown encoding do no harm in a comment. Anywhere else their meaning would be a guess.
pub(crate) fn refuse_damage(syntax: &Syntax) -> Result<()> {
    let leaves = syntax
        .nodes
        .iter()
        .filter(|node| matches!(node.expr, Expr::Literal { .. } | Expr::Chars(_) | Expr::Regular(_)));
    for span in leaves.map(|node| &node.span).filter(|span| span.source.damaged) {
        if let Some(at) = span.text().find(char::REPLACEMENT_CHARACTER) {
            return Err(Error::new(
                ErrorKind::Syntax,
                "this character is not in UTF-8, and its encoding is unknown",
            )
            .at(&span.part(at..at + 1), "")
            .help("save the file as UTF-8"));
        }
    }
    Ok(())
}
