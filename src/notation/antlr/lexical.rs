//! The smallest parts of an ANTLR file: comments, signs, names, code blocks and literals.
//!
//! The cursor stands at the start of a token, because each function passes the blanks after what it reads. The
//! exceptions say so: their callers need to know where the token ends.

use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank};
use crate::source::Span;

/// Passes white space and comments.
pub(super) fn blank(cursor: &mut Cursor) -> Result<()> {
    loop {
        cursor.take_while(is_blank);
        let start = cursor.at;
        if cursor.eat("//") {
            cursor.take_while(|c| c != '\n' && c != '\r');
        } else if cursor.eat("/*") {
            cursor.take_until("*/", start, "comment")?;
        } else {
            return Ok(());
        }
    }
}

pub(super) fn at_line_end(cursor: &Cursor) -> bool {
    matches!(cursor.peek(), None | Some('\n' | '\r'))
}

/// Passes `sign` if it stands here, and in either case the blanks that follow.
pub(super) fn eat(cursor: &mut Cursor, sign: &str) -> Result<bool> {
    let found = cursor.eat(sign);
    blank(cursor)?;
    Ok(found)
}

pub(super) fn expect(cursor: &mut Cursor, sign: &str) -> Result<()> {
    if !eat(cursor, sign)? {
        return Err(cursor.unexpected(&format!("`{sign}`")));
    }
    Ok(())
}

/// The name or the number that stands here, or the empty text.
pub(super) fn peek_name<'a>(cursor: &Cursor<'a>) -> &'a str {
    if !cursor.peek().is_some_and(char::is_alphanumeric) {
        return "";
    }
    cursor.clone().take_while(|c| c.is_alphanumeric() || c == '_')
}

pub(super) fn name(cursor: &mut Cursor, wanted: &str) -> Result<Span> {
    let name = peek_name(cursor);
    if name.is_empty() {
        return Err(cursor.unexpected(wanted));
    }
    let span = cursor.span(cursor.at..cursor.at + name.len());
    eat(cursor, name)?;
    Ok(span)
}

/// Passes `word` if it is the whole of the name here.
pub(super) fn keyword(cursor: &mut Cursor, word: &str) -> Result<bool> {
    if peek_name(cursor) != word {
        return Ok(false);
    }
    eat(cursor, word)
}

/// Passes code in square brackets, if there is some here.
pub(super) fn pass_arguments(cursor: &mut Cursor) -> Result<()> {
    if cursor.peek() == Some('[') {
        code(cursor, '[', ']')?;
    }
    Ok(())
}

/// Passes code in the target language between two brackets, the first of which must stand here.
pub(super) fn code(cursor: &mut Cursor, open: char, close: char) -> Result<Span> {
    let span = bracketed(cursor, open, close)?;
    blank(cursor)?;
    Ok(span)
}

/// Like [`code`], but stops at the closing bracket. Brackets in comments and in quotes do not count.
pub(super) fn bracketed(cursor: &mut Cursor, open: char, close: char) -> Result<Span> {
    let start = cursor.at;
    if cursor.peek() != Some(open) {
        return Err(cursor.unexpected(&format!("`{open}`")));
    }
    let mut depth = 0usize;
    loop {
        if cursor.rest().starts_with("//") || cursor.rest().starts_with("/*") {
            blank(cursor)?;
        }
        match cursor.next() {
            None => return Err(cursor.error_at(start, format!("this `{open}` is never closed"))),
            Some('\\') => {
                cursor.next();
            }
            Some(quote @ ('"' | '\'')) => pass_quoted(cursor, quote),
            Some(c) if c == open => depth += 1,
            Some(c) if c == close && depth == 1 => return Ok(cursor.span_from(start)),
            Some(c) if c == close => depth -= 1,
            Some(_) => {}
        }
    }
}

/// A quote that is not closed on its line, such as that of a Rust lifetime, opens nothing.
fn pass_quoted(cursor: &mut Cursor, quote: char) {
    let mut ahead = cursor.clone();
    loop {
        match ahead.next() {
            None | Some('\n') => return,
            Some('\\') => {
                ahead.next();
            }
            Some(c) if c == quote => break,
            Some(_) => {}
        }
    }
    *cursor = ahead;
}

/// The code point of a character or an escape within a literal or a set. It may be a surrogate.
pub(super) fn code_point(cursor: &mut Cursor) -> Result<u32> {
    let start = cursor.at;
    if !cursor.eat("\\") {
        // At the end of the text, the caller goes on to report what is not closed.
        return Ok(cursor.next().map_or(0, u32::from));
    }
    let code = match cursor.next() {
        Some('n') => Some(0x0A),
        Some('r') => Some(0x0D),
        Some('t') => Some(0x09),
        Some('b') => Some(0x08),
        Some('f') => Some(0x0C),
        Some('u') => unicode_escape(cursor),
        Some(c @ ('\\' | '\'' | '"' | '-' | ']')) => Some(c.into()),
        _ => None,
    };
    code.ok_or_else(|| {
        let error = cursor.error_from(start, "ANTLR has no such escape");
        error.help(r"write `\\`, `\n`, `\u00E9` or `\u{1F600}`")
    })
}

/// What follows `\u`: four hexadecimal digits, or any number of them in braces.
fn unicode_escape(cursor: &mut Cursor) -> Option<u32> {
    if !cursor.eat("{") {
        return cursor.take_hex(4);
    }
    let digits = cursor.take_while(|c| c.is_ascii_hexdigit());
    if !cursor.eat("}") {
        return None;
    }
    let code = u32::from_str_radix(digits, 16).ok()?;
    if code <= u32::from(char::MAX) { Some(code) } else { None }
}

/// The code points of the literal in single quotes that starts here. This stops at the closing quote.
pub(super) fn literal(cursor: &mut Cursor) -> Result<Vec<u32>> {
    let start = cursor.at;
    if !cursor.eat("'") {
        return Err(cursor.unexpected("a literal"));
    }
    let mut codes = Vec::new();
    while !cursor.eat("'") {
        if at_line_end(cursor) {
            return Err(cursor.unclosed_literal(start));
        }
        codes.push(code_point(cursor)?);
    }
    if codes.is_empty() {
        return Err(cursor.error_from(start, "a literal cannot be empty"));
    }
    Ok(codes)
}
