//! Warns of rules that spell UTF-8 byte by byte, as many RFCs do. Read as characters, they give mojibake.

use super::characters::Spelling;
use crate::automaton::CharSet;
use crate::grammar::syntax::{Expr, ExprId, Syntax};
use crate::warning::{Warning, WarningKind};

/// The continuation bytes of UTF-8 come in ranges of at least this many. Fewer are more likely signs of Latin-1.
const FEWEST_CONTINUATIONS: u32 = 16;

pub(super) fn warning(syntax: &Syntax) -> Option<Warning> {
    if syntax.peg.is_some() || syntax.lexer_rules.is_some() {
        return None;
    }
    let greatest: Vec<char> = syntax
        .nodes
        .iter()
        .filter_map(|node| greatest_value(&node.expr))
        .collect();
    if greatest.iter().all(char::is_ascii) {
        return None;
    }
    let id = (0..syntax.nodes.len())
        .map(ExprId::new)
        .find(|&id| spells_utf8(syntax, id))?;
    let message = "labels may be wrong: these rules spell the octets of UTF-8, but each value is read as a character";
    let warning =
        Warning::new(WarningKind::Octets, message).at(&syntax.node(id).span, "these are the bytes of one character");
    Some(if greatest.iter().all(|&c| c <= '\u{ff}') {
        warning.help("read the grammar as bytes, with `byte_language` or `--bytes`")
    } else {
        warning.help("write code points in the place of the bytes, since other values of the grammar are above FF")
    })
}

fn greatest_value(expr: &Expr) -> Option<char> {
    match expr {
        Expr::Literal { text, .. } => text.chars().max(),
        Expr::Chars(set) => set.ranges().last().map(|&(_, last)| last),
        _ => None,
    }
}

fn spells_utf8(syntax: &Syntax, id: ExprId) -> bool {
    let node = syntax.node(id);
    match &node.expr {
        // What is written as characters is meant as characters.
        Expr::Literal { text, .. } => !text.is_ascii() && node.span.text().is_ascii() && is_utf8_as_bytes(text),
        Expr::Sequence(items) => items
            .windows(2)
            .any(|pair| is_lead_byte(syntax, pair[0]) && is_continuation(syntax, pair[1])),
        _ => false,
    }
}

fn is_utf8_as_bytes(text: &str) -> bool {
    let bytes: Result<Vec<u8>, _> = text.chars().map(u8::try_from).collect();
    bytes.is_ok_and(|bytes| std::str::from_utf8(&bytes).is_ok())
}

/// The first definition of UTF-8 went up to FD.
fn is_lead_byte(syntax: &Syntax, id: ExprId) -> bool {
    Spelling::of(syntax, &[id]).is_some_and(|spelling| spelling.is_within(&CharSet::range('\u{c0}', '\u{fd}')))
}

fn is_continuation(syntax: &Syntax, id: ExprId) -> bool {
    Spelling::of(syntax, &[id]).is_some_and(|spelling| {
        spelling.is_within(&CharSet::range('\u{80}', '\u{bf}')) && spelling.characters.len() >= FEWEST_CONTINUATIONS
    })
}
