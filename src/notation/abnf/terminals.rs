//! The leaves of an ABNF rule other than names: quoted strings, numeric values and prose.

use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::grammar::syntax::Expr;
use crate::notation::cursor::{Cursor, TYPOGRAPHIC_QUOTES};
use crate::notation::nodes::{exact_literal, literal_of_codes};

/// The prose value whose `<` stands here, with one space between its words.
pub(super) fn prose(cursor: &mut Cursor) -> Result<Expr> {
    let start = cursor.at;
    cursor.next();
    let inside = cursor.take_prose(">", start, "prose value")?;
    let words: Vec<&str> = inside.split_whitespace().collect();
    Ok(Expr::Prose(words.join(" ")))
}

/// The terminal that starts here, with `"` or `%`. A string ignores case unless it has `%s` before it.
pub(super) fn terminal(cursor: &mut Cursor) -> Result<Expr> {
    let start = cursor.at;
    if !cursor.eat("%") || cursor.eat_any(&["i", "I"]) {
        let text = quoted(cursor)?;
        Ok(Expr::Literal { text, any_case: true })
    } else if cursor.eat_any(&["s", "S"]) {
        Ok(exact_literal(quoted(cursor)?))
    } else if cursor.eat_any(&["x", "X"]) {
        numeric(cursor, 16, start)
    } else if cursor.eat_any(&["d", "D"]) {
        numeric(cursor, 10, start)
    } else if cursor.eat_any(&["b", "B"]) {
        numeric(cursor, 2, start)
    } else {
        Err(cursor.unexpected("`x`, `d`, `b`, `s` or `i` after `%`"))
    }
}

/// The text between double quotes. ABNF has no escapes, and allows only printable ASCII there.
fn quoted(cursor: &mut Cursor) -> Result<String> {
    let start = cursor.at;
    if !cursor.eat("\"") {
        return Err(cursor.unexpected("a literal in double quotes"));
    }
    let text_start = cursor.at;
    let text = cursor.take_while(|c| c != '"' && c != '\n');
    if !cursor.eat("\"") {
        return Err(cursor.unclosed_literal(start));
    }
    for (offset, c) in text.char_indices() {
        if !(' '..='~').contains(&c) {
            return Err(forbidden_in_literal(cursor, text_start + offset, c));
        }
    }
    Ok(text.to_owned())
}

fn forbidden_in_literal(cursor: &Cursor, offset: usize, c: char) -> Error {
    let name = match c {
        '\u{a0}' => "a non-breaking space",
        _ if TYPOGRAPHIC_QUOTES.contains(&c) => "a typographic quote",
        _ => "this character",
    };
    let code = u32::from(c);
    cursor
        .error_at(offset, format!("an ABNF literal cannot hold {name}, U+{code:04X}"))
        .help(format!(
            "replace it with the plain character, or write `%x{code:02X}` if it is meant"
        ))
}

/// What follows the base in a range such as `%x30-39` or a string such as `%x0D.0A`. The `%` stands at `start`.
fn numeric(cursor: &mut Cursor, base: u32, start: usize) -> Result<Expr> {
    let first = number(cursor, base)?;
    if cursor.eat("-") {
        let last = number(cursor, base)?;
        if last < first {
            let error = cursor.error_from(start, "this range runs backwards");
            return Err(error.help("put the lower end first"));
        }
        return Ok(Expr::Chars(CharSet::from_codes([(first, last)])));
    }
    let mut codes = vec![first];
    while cursor.eat(".") {
        codes.push(number(cursor, base)?);
    }
    Ok(literal_of_codes(&codes))
}

/// A number that is too large saturates, which keeps it beyond every character.
fn number(cursor: &mut Cursor, base: u32) -> Result<u32> {
    let digits = cursor.take_while(|c| c.is_digit(base));
    let runs_on = cursor.peek().is_some_and(|c| c.is_ascii_alphanumeric());
    if digits.is_empty() || runs_on {
        return Err(cursor.unexpected(&format!("a digit in base {base}")));
    }
    Ok(u32::from_str_radix(digits, base).unwrap_or(u32::MAX))
}
