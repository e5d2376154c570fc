//! The tokens of a LALRPOP file. A function that reads one leaves the cursor right after it, so that spans end there.

use super::ast::{Form, Terminal};
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank};
use crate::source::Span;

pub(super) fn starts_word(c: char) -> bool {
    c == '_' || c.is_alphabetic()
}

/// Combining marks are the other characters beyond ASCII that a name may have.
pub(super) fn continues_word(c: char) -> bool {
    c == '_' || c.is_alphanumeric() || ('\u{300}'..='\u{36f}').contains(&c)
}

/// Passes white space and comments.
pub(super) fn skip_blanks(cursor: &mut Cursor) -> Result<()> {
    loop {
        cursor.take_while(is_blank);
        if cursor.eat("//") {
            cursor.take_while(|c| c != '\n');
        } else if cursor.rest().starts_with("/*") {
            skip_block_comment(cursor)?;
        } else {
            return Ok(());
        }
    }
}

fn skip_block_comment(cursor: &mut Cursor) -> Result<()> {
    let start = cursor.at;
    let mut open = 0usize;
    loop {
        if cursor.eat("/*") {
            open += 1;
        } else if cursor.eat("*/") {
            open -= 1;
        } else if cursor.next().is_none() {
            let error = cursor.error(start..start + 2, "this comment is never closed");
            return Err(error.help("comments nest, so close each `/*` with `*/`"));
        }
        if open == 0 {
            return Ok(());
        }
    }
}

/// Passes `sign` if it comes next.
pub(super) fn eat(cursor: &mut Cursor, sign: &str) -> Result<bool> {
    let mut ahead = cursor.clone();
    skip_blanks(&mut ahead)?;
    let is_there = ahead.eat(sign);
    if is_there {
        *cursor = ahead;
    }
    Ok(is_there)
}

pub(super) fn expect(cursor: &mut Cursor, sign: &str) -> Result<()> {
    skip_blanks(cursor)?;
    if cursor.eat(sign) {
        Ok(())
    } else {
        Err(cursor.unexpected(&format!("`{sign}`")))
    }
}

/// Passes a name or a keyword if one stands here. A raw name keeps its `r#`.
pub(super) fn word<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    if !cursor.rest().starts_with(starts_word) || starts_raw_string(cursor.rest()) {
        return None;
    }
    let start = cursor.at;
    cursor.eat("r#");
    cursor.take_while(continues_word);
    Some(cursor.slice(start..cursor.at))
}

pub(super) fn expect_word<'a>(cursor: &mut Cursor<'a>, wanted: &str) -> Result<&'a str> {
    skip_blanks(cursor)?;
    word(cursor).ok_or_else(|| cursor.unexpected(wanted))
}

/// Passes `keyword` if it comes next, and gives its place.
pub(super) fn eat_keyword(cursor: &mut Cursor, keyword: &str) -> Result<Option<Span>> {
    let mut ahead = cursor.clone();
    skip_blanks(&mut ahead)?;
    let start = ahead.at;
    if word(&mut ahead) != Some(keyword) {
        return Ok(None);
    }
    *cursor = ahead;
    Ok(Some(cursor.span_from(start)))
}

/// Passes the name of a rule if one stands here. A name in back quotes keeps them, unless it needs none.
pub(super) fn rule_name<'a>(cursor: &mut Cursor<'a>) -> Result<Option<&'a str>> {
    let start = cursor.at;
    if !cursor.eat("`") {
        return Ok(word(cursor));
    }
    let inside = cursor.take_until("`", start, "name")?;
    if inside.starts_with(starts_word) && inside.chars().all(continues_word) {
        Ok(Some(inside))
    } else {
        Ok(Some(cursor.slice(start..cursor.at)))
    }
}

/// Reads items up to `closer`, with commas between them and perhaps one after the last.
pub(super) fn comma_list<'a>(
    cursor: &mut Cursor<'a>,
    closer: &str,
    item: &mut dyn FnMut(&mut Cursor<'a>) -> Result<()>,
) -> Result<()> {
    loop {
        skip_blanks(cursor)?;
        if cursor.eat(closer) {
            return Ok(());
        }
        item(cursor)?;
        skip_blanks(cursor)?;
        if !cursor.eat(",") && !cursor.rest().starts_with(closer) {
            return Err(cursor.unexpected(&format!("`,` or `{closer}`")));
        }
    }
}

pub(super) fn starts_raw_string(text: &str) -> bool {
    text.strip_prefix('r')
        .is_some_and(|rest| rest.trim_start_matches('#').starts_with('"'))
}

/// Passes the raw string that starts here, and gives what is between its quotes.
pub(super) fn raw_string(cursor: &mut Cursor) -> Result<Span> {
    let start = cursor.at;
    cursor.eat("r");
    let fence = cursor.take_while(|c| c == '#');
    cursor.eat("\"");
    let inside_start = cursor.at;
    let inside = cursor.take_until(&format!("\"{fence}"), start, "raw string")?;
    Ok(cursor.span(inside_start..inside_start + inside.len()))
}

/// Passes the string that starts here, whatever escapes it has.
pub(super) fn skip_string(cursor: &mut Cursor) -> Result<()> {
    let start = cursor.at;
    cursor.next();
    loop {
        match cursor.next() {
            Some('"') => return Ok(()),
            Some('\\') => _ = cursor.next(),
            Some(_) => {}
            None => {
                let error = cursor.error_at(start, "this string is never closed");
                return Err(error.help("close it with `\"`"));
            }
        }
    }
}

/// The text of the string that comes next.
pub(super) fn string(cursor: &mut Cursor) -> Result<String> {
    skip_blanks(cursor)?;
    if cursor.peek() != Some('"') {
        return Err(cursor.unexpected("a string"));
    }
    let start = cursor.at;
    skip_string(cursor)?;
    let mut inside = cursor.within(start + 1..cursor.at - 1);
    let mut text = String::new();
    while let Some(c) = inside.next() {
        text.push(if c == '\\' { escape(&mut inside)? } else { c });
    }
    Ok(text)
}

/// The character of the escape whose backslash was just passed.
fn escape(cursor: &mut Cursor) -> Result<char> {
    let start = cursor.at - 1;
    let meant = match cursor.next() {
        Some(c @ ('\\' | '"')) => Some(c),
        Some('n') => Some('\n'),
        Some('r') => Some('\r'),
        Some('t') => Some('\t'),
        Some('0') => Some('\0'),
        Some('x') => cursor.take_hex(2).and_then(char::from_u32).filter(char::is_ascii),
        _ => None,
    };
    meant.ok_or_else(|| {
        cursor
            .error_from(start, "LALRPOP has no such escape")
            .help(r"write the character itself, or `\\` for a backslash")
    })
}

/// Passes a literal or a regex if one stands here.
pub(super) fn quoted_terminal(cursor: &mut Cursor) -> Result<Option<Terminal>> {
    let start = cursor.at;
    let form = if cursor.peek() == Some('"') {
        Form::Quoted(string(cursor)?)
    } else if starts_raw_string(cursor.rest()) {
        Form::Regex(raw_string(cursor)?)
    } else {
        return Ok(None);
    };
    let span = cursor.span_from(start);
    Ok(Some(Terminal { form, span }))
}

/// The literal, regex or name that comes next.
pub(super) fn terminal(cursor: &mut Cursor) -> Result<Terminal> {
    skip_blanks(cursor)?;
    if let Some(terminal) = quoted_terminal(cursor)? {
        return Ok(terminal);
    }
    let start = cursor.at;
    let name = expect_word(cursor, "a terminal")?;
    Ok(Terminal {
        form: Form::Bare(name.to_owned()),
        span: cursor.span_from(start),
    })
}
