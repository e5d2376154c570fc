//! The tokens of EBNF: names, literals, classes and regexes.
//!
//! A function that gives `None` leaves the cursor where it was, so callers can try one after another.

use super::Reader;
use super::backslashes::Within;
use super::dialect::{Backslash, Flavour};
use crate::automaton::CharSet;
use crate::error::{Error, Result};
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

/// A bare name whose parts may be joined by dots, as in `expr.call`.
pub(super) fn dotted_word<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let start = cursor.at;
    word(cursor)?;
    let mut ahead = cursor.clone();
    while ahead.eat(".") && word(&mut ahead).is_some() {
        cursor.at = ahead.at;
    }
    Some(cursor.slice(start..cursor.at))
}

/// A name of GBNF, which may have digits and hyphens anywhere.
pub(super) fn dashed_word<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    Some(cursor.take_while(|c| in_name(c) || c == '-')).filter(|word| !word.is_empty())
}

/// The quotes that can close a literal which this one opens. Word processors curl them either way.
pub(super) fn closers(opener: char) -> Option<&'static [char]> {
    match opener {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '`' => Some(&['`']),
        '“' | '”' | '„' => Some(&['“', '”']),
        '‘' | '’' | '‚' => Some(&['‘', '’']),
        '«' => Some(&['»']),
        _ => None,
    }
}

pub(super) fn is_quote(c: char) -> bool {
    closers(c).is_some() || c == '»'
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

/// `U+0041` as a number.
pub(super) fn unicode_code(cursor: &mut Cursor) -> Option<u32> {
    let mut ahead = cursor.clone();
    if !ahead.eat("U+") {
        return None;
    }
    let digits = ahead.take_while(|c| c.is_ascii_hexdigit());
    let runs_on = ahead.rest().starts_with(in_name) && !ahead.rest().starts_with("U+");
    if !(2..=6).contains(&digits.len()) || runs_on {
        return None;
    }
    *cursor = ahead;
    u32::from_str_radix(digits, 16).ok()
}

impl Reader<'_> {
    /// The text of the literal whose quote stands here. Backquotes make a raw string, as in Go.
    pub(super) fn literal(&mut self) -> Result<String> {
        let start = self.cursor.at;
        let quote = self.cursor.next();
        let closers = quote.and_then(closers).unwrap_or_default();
        let mut text = String::new();
        loop {
            match self.cursor.next() {
                None | Some('\n') => return Err(self.unclosed_literal(start)),
                Some(c) if closers.contains(&c) => break,
                Some('\\') if quote != Some('`') => {
                    let code = self.after_backslash(Within::Literal)?;
                    let Some(c) = char::from_u32(code) else {
                        return Err(self.cursor.error_from(start, "this escape is no character"));
                    };
                    text.push(c);
                }
                Some(c) => text.push(c),
            }
        }
        // Several literals would be read with curled quotes that close nothing, as in `“a" | “b"`.
        if !quote.is_some_and(|c| c.is_ascii()) && text.contains(['"', '\'']) && text.contains(is_blank) {
            return Err(self.unclosed_literal(start));
        }
        if self.cursor.peek() == quote && self.dialect.flavour == Flavour::Common && self.backslash == Backslash::Plain
        {
            self.warn_of_doubt(
                start..self.cursor.at + 1,
                "these quotes are read as the end of one literal and the start of another",
                "put a space between two literals; put a quote within quotes of the other kind, as in `'\"'`",
            );
        }
        Ok(text)
    }

    fn unclosed_literal(&self, start: usize) -> Error {
        let rest = &self.cursor.before()[start..];
        match rest.chars().next().and_then(closers) {
            Some([.., closer]) if !closer.is_ascii() => {
                let error = self
                    .cursor
                    .error_at(start, "this literal is not closed by a typographic quote");
                error.help(format!("close it with `{closer}`, or use plain quotes on both sides"))
            }
            _ => self.cursor.unclosed_literal(start),
        }
    }

    /// The code point that the backslash just passed stands for, with its escape if it starts one.
    fn after_backslash(&mut self, within: Within) -> Result<u32> {
        if self.backslash != Backslash::Plain {
            return self.escape(within);
        }
        self.check_plain_backslash(within);
        Ok(u32::from('\\'))
    }

    /// The characters of the class whose `[` stands here.
    pub(super) fn class(&mut self) -> Result<CharSet> {
        if let Some((set, end)) = self.backquoted_class() {
            self.cursor.at = end;
            return Ok(set);
        }
        let start = self.cursor.at;
        self.cursor.eat("[");
        self.refuse_posix_name(start)?;
        let is_negated = self.cursor.eat("^");
        let within = if is_negated {
            Within::NegatedClass
        } else {
            Within::Class
        };
        let mut ranges = Vec::new();
        while !self.cursor.eat("]") {
            let range_start = self.cursor.at;
            let first = self.class_member(start, within)?;
            let last = if self.cursor.eat_range_dash() {
                self.class_member(start, within)?
            } else {
                first
            };
            if last < first {
                let error = self.cursor.error_from(range_start, "this range runs backwards");
                return Err(error.help("put the lower end first, or the `-` last"));
            }
            ranges.push((first, last));
        }
        let is_any = is_negated && self.dialect.flavour == Flavour::Gbnf;
        if ranges.is_empty() && !is_any {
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
    fn class_member(&mut self, class_start: usize, within: Within) -> Result<u32> {
        if self.dialect.flavour != Flavour::Gbnf {
            if let Some(code) = code(&mut self.cursor) {
                return Ok(code);
            }
            if self.dialect.is_loose
                && let Some(code) = unicode_code(&mut self.cursor)
            {
                self.refuse_separator(class_start)?;
                return Ok(code);
            }
        }
        match self.cursor.next() {
            Some('\\') => self.after_backslash(within),
            None | Some('\n') => {
                let error = self
                    .cursor
                    .error_at(class_start, "this class is not closed on its line");
                Err(error.help("close it with `]`"))
            }
            Some(c) => Ok(u32::from(c)),
        }
    }

    /// In `[U+0009, U+000A]`, the comma and the space are hardly members.
    fn refuse_separator(&self, class_start: usize) -> Result<()> {
        if self.cursor.rest().starts_with([' ', ',', '.', '|']) || self.cursor.before()[class_start..].starts_with("[ ")
        {
            let error = self
                .cursor
                .error_from(class_start, "what stands between these codes could be a member too");
            return Err(error.help("write every member as a code, with nothing between, as in `[U+0020U+0041-U+005A]`"));
        }
        Ok(())
    }

    /// The class that starts here, if it lists its members in backquotes as the Rust Reference does.
    pub(super) fn backquoted_class(&self) -> Option<(CharSet, usize)> {
        let member = |ahead: &mut Cursor| {
            ahead.take_while(is_blank);
            unicode_code(ahead).or_else(|| {
                let c = ahead.eat("`").then(|| ahead.next())??;
                ahead.eat("`").then_some(u32::from(c))
            })
        };
        let mut ahead = self.cursor.clone();
        ahead.eat("[");
        let mut ranges = Vec::new();
        while ranges.is_empty() || !ahead.eat("]") {
            let first = member(&mut ahead)?;
            let last = if ahead.eat("-") { member(&mut ahead)? } else { first };
            ranges.push((first, last));
            ahead.take_while(is_blank);
        }
        // Without a range or a `~`, it could be an option.
        let is_class = ranges.iter().any(|(first, last)| first < last) || self.cursor.before().ends_with('~');
        let is_sound = ranges.iter().all(|(first, last)| first <= last);
        (self.dialect.is_loose && is_class && is_sound).then(|| (CharSet::from_codes(ranges), ahead.at))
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
