//! Reads escapes, and settles whether a text has any.
//!
//! A text is read both ways. If only one works, that is meant. If both work and differ, the text itself must show
//! which is meant, or else it is an error.

use std::ops::Range;

use super::Reader;
use super::dialect::{Backslash, Dialect, Flavour};
use super::heads::Sign;
use crate::error::{Error, Result};
use crate::notation::cursor::Cursor;
use crate::warning::{Warning, WarningKind};

/// What an escape stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Literal,
    Class,
    NegatedClass,
}

/// What a reading has found out about the backslashes of a text.
#[derive(Clone, Default)]
pub(super) struct Findings {
    /// The first escape that means something else if a backslash is plain.
    first_ambiguous: Option<Range<usize>>,
    /// The first escape for a set of characters, such as `[\d]`.
    first_unsupported: Option<Range<usize>>,
    /// Whether some escape makes no sense as plain characters where it stands.
    is_shown: bool,
    /// Whether some escape is anything but a line end that follows an item.
    has_others: bool,
    /// Whether a plain backslash has had its warning.
    has_warned: bool,
}

/// Reads a text with the meaning of backslash that it declares or shows.
pub(super) fn read<'a>(start: &Cursor<'a>, dialect: &'a Dialect) -> Result<Reader<'a>> {
    let reader = match dialect.declared.backslash() {
        Some(backslash) => Reader::read(start, dialect, backslash)?,
        None if !start.rest().contains('\\') => Reader::read(start, dialect, Backslash::Plain)?,
        None => read_both_ways(start, dialect)?,
    };
    match reader.escapes.first_unsupported.clone() {
        Some(escape) => Err(unsupported(start, escape)),
        None => Ok(reader),
    }
}

fn read_both_ways<'a>(start: &Cursor<'a>, dialect: &'a Dialect) -> Result<Reader<'a>> {
    let plain = Reader::read(start, dialect, Backslash::Plain);
    let escaped = Reader::read(start, dialect, Backslash::Escapes);
    let (plain, mut escaped) = match (plain, escaped) {
        (Ok(plain), Ok(escaped)) => (plain, escaped),
        (Ok(only), Err(_)) | (Err(_), Ok(only)) => return Ok(only),
        // The reading that got further is more likely the one that was meant.
        (Err(plain), Err(escaped)) if escaped.position() > plain.position() => return Err(escaped),
        (Err(plain), Err(_)) => return Err(plain),
    };
    if plain.faults.len() != escaped.faults.len() {
        return Ok(std::cmp::min_by_key(plain, escaped, |reader| reader.faults.len()));
    }
    let Some(escape) = escaped.escapes.first_ambiguous.clone() else {
        return Ok(plain);
    };
    if dialect.is_loose && escaped.escapes.first_unsupported.is_none() && escaped.settles_escapes(escape.clone()) {
        return Ok(escaped);
    }
    // In a long text, only the rules with a backslash in doubt are left out.
    Reader::read(start, dialect, Backslash::InDoubt).map_err(|_| match escaped.escapes.first_unsupported {
        Some(escape) => unsupported(start, escape),
        None => ambiguous(start, escape),
    })
}

fn unsupported(cursor: &Cursor, escape: Range<usize>) -> Error {
    let error = cursor.error(escape, "a class in brackets has no escapes for sets of characters");
    error.help("write it as a regex, such as `/[\\d_]/`; for a plain backslash, say `%dialect no-escapes`")
}

fn ambiguous(cursor: &Cursor, escape: Range<usize>) -> Error {
    let message = "this backslash could be an escape, or a character of its own as in W3C and ISO EBNF";
    cursor
        .error(escape, message)
        .help("for escapes, start the grammar with `%dialect escapes`")
        .help("for plain backslashes, start the grammar with `%dialect no-escapes`")
}

/// The control character that a backslash and this letter stand for, as in C and Go.
fn control_character(letter: char) -> Option<char> {
    match letter {
        '0' => Some('\0'),
        'a' => Some('\x07'),
        'b' => Some('\x08'),
        't' => Some('\t'),
        'n' => Some('\n'),
        'v' => Some('\x0b'),
        'f' => Some('\x0c'),
        'r' => Some('\r'),
        _ => None,
    }
}

/// Passes `u{41}` or `x{41}`.
fn braced_code(cursor: &mut Cursor) -> Option<u32> {
    let mut ahead = cursor.clone();
    if !ahead.eat_any(&["u{", "x{"]) {
        return None;
    }
    let code = u32::from_str_radix(ahead.take_while(|c| c.is_ascii_hexdigit()), 16).ok()?;
    if !ahead.eat("}") {
        return None;
    }
    *cursor = ahead;
    Some(code)
}

/// Passes `x41`, `u0041` or `U00000041`.
fn fixed_code(cursor: &mut Cursor) -> Option<u32> {
    let mut ahead = cursor.clone();
    let code = match ahead.next()? {
        'x' => ahead.take_hex(2)?,
        'u' => ahead.take_hex(4)?,
        'U' => ahead.take_hex(8)?,
        _ => return None,
    };
    *cursor = ahead;
    Some(code)
}

/// Passes an escape that stands without quotes, such as `\n` or `\u{41}`.
pub(super) fn bare_escape(cursor: &mut Cursor) -> Option<u32> {
    let mut ahead = cursor.clone();
    if !ahead.eat("\\") {
        return None;
    }
    let code = match braced_code(&mut ahead).or_else(|| fixed_code(&mut ahead)) {
        Some(code) => code,
        None => u32::from(
            ahead
                .next()
                .filter(|&c| "nrt".contains(c))
                .and_then(control_character)?,
        ),
    };
    if ahead.rest().starts_with(char::is_alphanumeric) {
        return None;
    }
    *cursor = ahead;
    Some(code)
}

/// Whether a rule's name says that it is about white space, so that `"\n"` in it is no backslash and letter.
pub(super) fn is_about_spacing(name: &str) -> bool {
    const PARTS: [&str; 5] = ["space", "blank", "newline", "linebreak", "comment"];
    const WORDS: [&str; 9] = ["ws", "wsp", "sp", "nl", "eol", "lf", "cr", "crlf", "tab"];
    let name = name.to_lowercase();
    let words: Vec<&str> = name.split(|c: char| !c.is_alphabetic()).collect();
    let joined = words.concat().replace("namespace", "");
    let has_word = words.iter().any(|word| WORDS.contains(word));
    (has_word || PARTS.iter().any(|part| joined.contains(part))) && !joined.contains("esc")
}

impl Reader<'_> {
    /// The code point that an escape stands for, with the cursor just after its backslash.
    pub(super) fn escape(&mut self, within: Within) -> Result<u32> {
        let start = self.cursor.at - 1;
        let code = self.escaped_code(within);
        let escape = start..self.cursor.at;
        let text = self.cursor.slice(escape.clone());
        let Some(code) = code else {
            let error = self.cursor.error(escape, "unknown escape");
            return Err(error.help("write a backslash as `\\\\`"));
        };
        // In a class, a backslash written twice is one backslash either way.
        if within != Within::Literal && text == r"\\" {
            return Ok(code);
        }
        if self.backslash == Backslash::InDoubt {
            return Err(ambiguous(&self.cursor, escape));
        }
        let is_spacing = [r"\n", r"\r", r"\t"].contains(&text);
        let is_line_end = is_spacing && text != r"\t" && within == Within::Literal && !self.awaits_operand();
        self.escapes.is_shown |= is_spacing && (self.rule.is_about_spacing || within == Within::NegatedClass);
        self.escapes.is_shown |= text.ends_with('}');
        self.escapes.has_others |= !is_line_end;
        self.escapes.first_ambiguous.get_or_insert(escape);
        Ok(code)
    }

    fn escaped_code(&mut self, within: Within) -> Option<u32> {
        let start = self.cursor.at - 1;
        let takes_braces = self.dialect.is_loose || self.dialect.declared.backslash().is_some();
        if takes_braces && let Some(code) = braced_code(&mut self.cursor) {
            return Some(code);
        }
        if let Some(code) = fixed_code(&mut self.cursor) {
            return Some(code);
        }
        let in_class = within != Within::Literal;
        match self.cursor.next()? {
            c @ ('\\' | '"' | '\'') => Some(u32::from(c)),
            c @ (']' | '[' | '-' | '^' | '/') if in_class || self.dialect.flavour == Flavour::Gbnf => {
                Some(u32::from(c))
            }
            'd' | 's' | 'w' | 'D' | 'S' | 'W' | 'p' if in_class => {
                self.escapes.first_unsupported.get_or_insert(start..self.cursor.at);
                // Reading goes on to learn whether the rest is sound. Its result will not be used.
                Some(0)
            }
            letter => control_character(letter).map(u32::from),
        }
    }

    /// Whether the text is taken to have escapes, though it reads without them too. Where that is only likely, there is
    /// a warning at `escape`.
    fn settles_escapes(&mut self, escape: Range<usize>) -> bool {
        if self.escapes.is_shown {
            return true;
        }
        let reason = if self.dialect.names.contains("root") && self.dialect.sign == Sign::Bnf {
            "the rule `root` suggests GBNF"
        } else if !self.escapes.has_others {
            "the grammar has backslashes only in line ends"
        } else {
            return false;
        };
        let message = format!("backslashes are read as escapes, since {reason}");
        let warning = Warning::new(WarningKind::UncertainLabels, message)
            .at(&self.cursor.span(escape), "")
            .help("start the grammar with `%dialect escapes` if that is right, or else with `%dialect no-escapes`");
        self.syntax.warnings.push(warning);
        true
    }

    /// Warns once of a plain backslash, which the cursor has just passed, that looks like the start of an escape.
    pub(super) fn check_plain_backslash(&mut self, within: Within) {
        let mut ahead = self.cursor.clone();
        let is_spacing = ahead.rest().starts_with(['n', 'r', 't']) && !ahead.slice(0..ahead.at - 1).ends_with('\\');
        let is_odd = is_spacing && (within != Within::Literal || self.rule.is_about_spacing);
        let is_settled = self.escapes.has_warned || self.dialect.declared.backslash().is_some();
        if is_settled || !(is_odd || braced_code(&mut ahead).is_some()) {
            return;
        }
        self.escapes.has_warned = true;
        self.warn_of_doubt(
            self.cursor.at - 1..self.cursor.at + 1,
            "this backslash is read as a character of its own, but looks like an escape",
            "start the grammar with `%dialect no-escapes` if that is right, or else with `%dialect escapes`",
        );
    }
}
