//! The tokens of EBNF: names, literals, classes and regexes.
//!
//! A function that gives `None` leaves the cursor where it was, so callers can try one after another.

use super::Reader;
use super::dialect::Backslash;
use crate::automaton::CharSet;
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank};
use crate::source::Span;

pub(super) fn in_name(c: char) -> bool {
    regex_syntax::is_word_character(c)
}

/// Words with one space between them.
pub(super) fn tidy(text: &str) -> String {
    let words: Vec<&str> = text.split(is_blank).filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

/// Whether a text has nothing but ranges of one byte to another, as `a-z0-9` has. The empty text counts.
pub(super) fn is_ranges(text: &str) -> bool {
    let mut ranges = text.as_bytes().chunks("a-z".len());
    ranges.all(|range| matches!(range, [_, b'-', _]))
}

/// A bare name. A hyphen is part of it if a letter or a digit follows.
pub(super) fn word<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let start = cursor.at;
    let first = cursor.peek()?;
    if !first.is_alphabetic() && first != '_' {
        return None;
    }
    while !cursor.take_while(in_name).is_empty() && at_inner_hyphen(cursor) {
        cursor.next();
    }
    Some(cursor.slice(start..cursor.at))
}

fn at_inner_hyphen(cursor: &Cursor) -> bool {
    cursor
        .rest()
        .strip_prefix('-')
        .is_some_and(|after| after.starts_with(in_name))
}

/// A name in angle brackets.
pub(super) fn angled(cursor: &mut Cursor) -> Option<String> {
    let mut ahead = cursor.clone();
    if !ahead.eat("<") {
        return None;
    }
    let inside = ahead.take_while(|c| !"<>\n".contains(c));
    if !inside.trim_start().starts_with(in_name) || !ahead.eat(">") {
        return None;
    }
    *cursor = ahead;
    Some(tidy(inside))
}

/// `#x41` as a number. One that is too large saturates, which keeps it beyond every character.
pub(super) fn code(cursor: &mut Cursor) -> Option<u32> {
    let after = cursor.rest().strip_prefix("#x")?;
    if !after.starts_with(|c: char| c.is_ascii_hexdigit()) {
        return None;
    }
    cursor.eat("#x");
    let digits = cursor.take_while(|c| c.is_ascii_hexdigit());
    Some(u32::from_str_radix(digits, 16).unwrap_or(u32::MAX))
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

/// What an escape stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Literal,
    Class,
}

impl Reader<'_> {
    /// The code point that an escape stands for, with the cursor just after its backslash.
    fn escape(&mut self, within: Within) -> Result<u32> {
        let start = self.cursor.at - 1;
        let code = match self.cursor.next() {
            Some('x') => self.cursor.take_hex(2),
            Some('u') => self.cursor.take_hex(4),
            Some('U') => self.cursor.take_hex(8),
            Some(c @ ('\\' | '"' | '\'')) => Some(u32::from(c)),
            Some(c @ (']' | '[' | '-' | '^' | '/')) if within == Within::Class => Some(u32::from(c)),
            Some('d' | 's' | 'w' | 'D' | 'S' | 'W' | 'p') if within == Within::Class => {
                self.note_unsupported_escape(start);
                // Reading goes on to learn whether the rest is sound. Its result will not be used.
                Some(0)
            }
            Some(letter) => control_character(letter).map(u32::from),
            None => None,
        };
        // In a class, a backslash written twice is one backslash either way.
        let reads_alike = within == Within::Class && self.cursor.slice(start..self.cursor.at) == r"\\";
        if !reads_alike {
            self.note_ambiguous_escape(start);
        }
        code.ok_or_else(|| self.cursor.error_from(start, "unknown escape"))
    }

    /// Only the first is reported.
    fn note_unsupported_escape(&mut self, start: usize) {
        if self.unsupported_escape.is_some() {
            return;
        }
        let message = "a class in brackets has no escapes for sets of characters";
        let remedy = "write it as a regex, such as `/[\\d_]/`, or start the grammar with `%dialect w3c` for a plain \
                      backslash";
        self.unsupported_escape = Some(self.cursor.error_from(start, message).help(remedy));
    }

    /// Only the first is reported.
    fn note_ambiguous_escape(&mut self, start: usize) {
        if self.ambiguous_escape.is_some() {
            return;
        }
        let message = "this backslash could be an escape, or a character of its own as in W3C and ISO EBNF";
        let for_escape = "for an escape, use a regex such as `/\\n/` or a code such as `#xA`, or start the grammar \
                          with `%dialect wirth`";
        let for_backslash = "for a backslash, start the grammar with `%dialect w3c`, `%dialect bnf` or `%dialect iso`";
        let error = self.cursor.error_from(start, message);
        self.ambiguous_escape = Some(error.help(for_escape).help(for_backslash));
    }

    /// The text of the literal whose quote stands here. Backquotes make a raw string, as in Go.
    pub(super) fn literal(&mut self) -> Result<String> {
        let start = self.cursor.at;
        let quote = self.cursor.next();
        let has_escapes = self.backslash == Backslash::Escapes && quote != Some('`');
        let mut text = String::new();
        loop {
            match self.cursor.next() {
                None | Some('\n') => return Err(self.cursor.unclosed_literal(start)),
                c if c == quote => return Ok(text),
                Some('\\') if has_escapes => {
                    let code = self.escape(Within::Literal)?;
                    let Some(c) = char::from_u32(code) else {
                        return Err(self.cursor.error_from(start, "this escape is no character"));
                    };
                    text.push(c);
                }
                Some(c) => text.push(c),
            }
        }
    }

    /// The characters of the class whose `[` stands here.
    pub(super) fn class(&mut self) -> Result<CharSet> {
        let start = self.cursor.at;
        self.cursor.eat("[");
        self.refuse_posix_name(start)?;
        let is_negated = self.cursor.eat("^");
        let mut ranges = Vec::new();
        while !self.cursor.eat("]") {
            let range_start = self.cursor.at;
            let first = self.class_member(start)?;
            let last = if self.cursor.eat_range_dash() {
                self.class_member(start)?
            } else {
                first
            };
            if last < first {
                let error = self.cursor.error_from(range_start, "this range runs backwards");
                return Err(error.help("put the lower end first, or the `-` last"));
            }
            ranges.push((first, last));
        }
        if ranges.is_empty() {
            let error = self.cursor.error_from(start, "this class is empty");
            return Err(error.help("write a `]` inside a class as `#x5D`"));
        }
        let set = CharSet::from_codes(ranges);
        Ok(if is_negated { set.complement() } else { set })
    }

    /// `[[:alpha:]]` would otherwise be read as a class of the letters of that name.
    fn refuse_posix_name(&self, class_start: usize) -> Result<()> {
        let inside = self.cursor.rest().split(']').next().unwrap_or_default();
        if inside.ends_with(':')
            && let Some((_, name)) = inside.rsplit_once("[:")
            && name.starts_with(char::is_lowercase)
        {
            let end = self.cursor.at + inside.len() + "]".len();
            let error = self
                .cursor
                .error(class_start..end, "a class in brackets has no POSIX names");
            return Err(error.help("write it as a regex, such as `/[[:alpha:]]/`"));
        }
        Ok(())
    }

    /// The code point of one character of a class, however it is written.
    fn class_member(&mut self, class_start: usize) -> Result<u32> {
        if let Some(code) = code(&mut self.cursor) {
            return Ok(code);
        }
        match self.cursor.next() {
            Some('\\') if self.backslash == Backslash::Escapes => self.escape(Within::Class),
            None | Some('\n') => {
                let error = self
                    .cursor
                    .error_at(class_start, "this class is not closed on its line");
                Err(error.help("close it with `]`"))
            }
            Some(c) => Ok(u32::from(c)),
        }
    }

    /// Passes a regex in slashes, and gives its pattern.
    pub(super) fn regex(&mut self) -> Result<Span> {
        let start = self.cursor.at;
        self.cursor.next();
        let mut in_class = false;
        loop {
            match self.cursor.next() {
                None | Some('\n') => {
                    let error = self.cursor.error_at(start, "this regex is not closed on its line");
                    return Err(error.help("close it with `/`; alternatives are separated by `|`"));
                }
                Some('\\') => {
                    self.cursor.next();
                }
                Some('/') if !in_class => break,
                Some('[') => in_class = true,
                Some(']') => in_class = false,
                Some(_) => {}
            }
        }
        let end = self.cursor.at;
        if self.cursor.peek().is_some_and(in_name) {
            let error = self.cursor.error_at(end, "a regex takes no flags after it");
            return Err(error.help("put them inside, as in `/(?i)select/`"));
        }
        let pattern = self.cursor.span(start + "/".len()..end - "/".len());
        self.parts.announce(&pattern)?;
        Ok(pattern)
    }
}
