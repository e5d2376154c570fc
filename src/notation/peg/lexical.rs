//! Passes what stands between and around the terms of a PEG: blanks, comments, names and blocks of code.

use super::dialect::{ARROWS, Tool};
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank};
use crate::source::Span;

/// leg takes a hyphen for a letter, and `-` alone for a name. cpp-peglib's `%whitespace` is a name too.
pub(super) fn in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | '%')
}

/// Passes blanks and comments.
pub(super) fn skip(cursor: &mut Cursor, tool: Tool) -> Result<()> {
    loop {
        cursor.take_while(is_blank);
        let start = cursor.at;
        let rest = cursor.rest();
        if tool == Tool::Pigeon && (rest.starts_with("#{") || rest.starts_with("//{")) {
            return Ok(());
        }
        if cursor.eat_any(&["#", "//"]) {
            // A carriage return alone ends a comment too.
            cursor.take_while(|c| c != '\n' && c != '\r');
        } else if cursor.eat("/*") {
            cursor.take_until("*/", start, "comment")?;
        } else {
            return Ok(());
        }
    }
}

/// Passes a name, if one stands here.
pub(super) fn name(cursor: &mut Cursor) -> Option<Span> {
    let rest = cursor.rest();
    let letters = rest.strip_prefix('%').unwrap_or(rest);
    if !letters.starts_with(|c: char| in_name(c) && !c.is_ascii_digit() && c != '%') {
        return None;
    }
    let start = cursor.at;
    cursor.take_while(in_name);
    Some(cursor.span_from(start))
}

/// Passes the sign between the name of a rule and its body, if one stands here.
pub(super) fn eat_defining_sign(cursor: &mut Cursor) -> bool {
    cursor.eat_any(&ARROWS) || cursor.eat("=")
}

/// Passes the block of code whose `{` stands here. Braces in its strings and comments do not count.
pub(super) fn code(cursor: &mut Cursor) -> Result<Span> {
    let start = cursor.at;
    let mut depth = 0_usize;
    while let Some(c) = cursor.next() {
        match c {
            '{' => depth += 1,
            '}' if depth <= 1 => return Ok(cursor.span_from(start)),
            '}' => depth -= 1,
            '"' | '\'' | '`' => pass_string(cursor, c),
            // This is in a regex, since a string would have been passed.
            '\\' => _ = cursor.next(),
            '/' if cursor.eat("/") => _ = cursor.take_while(|c| c != '\n'),
            '/' if cursor.eat("*") => _ = cursor.take_until("*/", cursor.at - 2, "comment")?,
            _ => {}
        }
    }
    let error = cursor.error_at(start, "this block of code is never closed");
    Err(error.help("close it with `}`"))
}

/// Passes the rest of a string in an action. A quote that nothing closes on its line opens none.
fn pass_string(cursor: &mut Cursor, quote: char) {
    let mut ahead = cursor.clone();
    while let Some(c) = ahead.next() {
        match c {
            _ if c == quote => {
                cursor.at = ahead.at;
                return;
            }
            '\n' if quote != '`' => return,
            '\\' if quote != '`' => _ = ahead.next(),
            _ => {}
        }
    }
}
