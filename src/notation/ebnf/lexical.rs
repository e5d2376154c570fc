//! The tokens of EBNF: names, literals, classes and regexes.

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
pub(super) fn tidy(words: &str) -> String {
    words
        .split(is_blank)
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// A bare name. A hyphen is part of it if a letter or a digit follows.
pub(super) fn word<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let start = Some(cursor.at).filter(|_| cursor.peek().is_some_and(|c| c.is_alphabetic() || c == '_'))?;
    while !cursor.take_while(in_name).is_empty()
        && cursor
            .rest()
            .strip_prefix('-')
            .is_some_and(|after| after.starts_with(in_name))
    {
        cursor.next();
    }
    Some(cursor.slice(start..cursor.at))
}

/// A name in angle brackets.
pub(super) fn angled(cursor: &mut Cursor) -> Option<String> {
    let mut ahead = cursor.clone();
    let inside = ahead.eat("<").then(|| ahead.take_while(|c| !"<>\n".contains(c)))?;
    (inside.trim_start().starts_with(in_name) && ahead.eat(">"))
        .then(|| *cursor = ahead)
        .map(|()| tidy(inside))
}

/// `#x41` as a number.
pub(super) fn code(cursor: &mut Cursor) -> Option<u32> {
    let digits = cursor
        .rest()
        .strip_prefix("#x")
        .filter(|digits| digits.starts_with(|c: char| c.is_ascii_hexdigit()))?;
    cursor.at += cursor.rest().len() - digits.len();
    Some(u32::from_str_radix(cursor.take_while(|c| c.is_ascii_hexdigit()), 16).unwrap_or(u32::MAX))
}

impl Reader<'_> {
    /// The character that an escape stands for, with the cursor just after its backslash.
    fn escape(&mut self, in_class: bool) -> Result<u32> {
        let start = self.cursor.at - 1;
        let digits = |cursor: &mut Cursor, count: usize| {
            let text = cursor
                .rest()
                .get(..count)
                .filter(|text| text.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
            cursor.at += count;
            u32::from_str_radix(text, 16).ok()
        };
        let found = match self.cursor.next() {
            Some('x') => digits(&mut self.cursor, 2),
            Some('u') => digits(&mut self.cursor, 4),
            Some('U') => digits(&mut self.cursor, 8),
            Some(c @ ('\\' | '"' | '\'')) => Some(c as u32),
            Some(c @ (']' | '[' | '-' | '^' | '/')) if in_class => Some(c as u32),
            Some('d' | 's' | 'w' | 'D' | 'S' | 'W' | 'p') if in_class => {
                let error = self.cursor.error(
                    start..self.cursor.at,
                    "a class in brackets has no escapes for sets of characters",
                );
                self.refusal.get_or_insert(error.help("write it as a regex, such as `/[\\d_]/`, or start the grammar with `%dialect w3c` for a plain backslash"));
                Some(0)
            }
            Some(c) => "0abtnvfr"
                .find(c)
                .map(|index| if index == 0 { 0 } else { 6 + index as u32 }),
            None => None,
        };
        let range = start..self.cursor.at;
        // In a class, a backslash written twice is one backslash either way.
        if self.doubt.is_none() && !(in_class && self.cursor.slice(range.clone()) == "\\\\") {
            let error = self.cursor.error(
                range.clone(),
                "this backslash could be an escape, or a character of its own as in W3C and ISO EBNF",
            );
            let error = error.help("for an escape, use a regex such as `/\\n/` or a code such as `#xA`, or start the grammar with `%dialect wirth`");
            self.doubt = Some(
                error.help("for a backslash, start the grammar with `%dialect w3c`, `%dialect bnf` or `%dialect iso`"),
            );
        }
        found.ok_or_else(|| self.cursor.error(range, "unknown escape"))
    }

    pub(super) fn literal(&mut self) -> Result<String> {
        let (start, quote, mut text) = (self.cursor.at, self.cursor.next(), String::new());
        loop {
            match self.cursor.next() {
                None | Some('\n') => return Err(self.cursor.unclosed_literal(start)),
                c if c == quote => return Ok(text),
                Some('\\') if self.backslash == Backslash::Escapes && quote != Some('`') => {
                    let code = self.escape(false)?;
                    text.push(
                        char::from_u32(code)
                            .ok_or_else(|| self.cursor.error(start..self.cursor.at, "this escape is no character"))?,
                    );
                }
                Some(c) => text.push(c),
            }
        }
    }

    pub(super) fn class(&mut self) -> Result<CharSet> {
        let start = self.cursor.at;
        self.cursor.eat("[");
        let line = self.cursor.rest().split(']').next().unwrap_or_default();
        if line.ends_with(':')
            && line
                .rsplit_once("[:")
                .is_some_and(|(_, name)| name.starts_with(char::is_lowercase))
        {
            let error = self.cursor.error(
                start..self.cursor.at + line.len() + 1,
                "a class in brackets has no POSIX names",
            );
            return Err(error.help("write it as a regex, such as `/[[:alpha:]]/`"));
        }
        let (negated, mut codes) = (self.cursor.eat("^"), Vec::new());
        let member = |this: &mut Self| match code(&mut this.cursor).ok_or_else(|| this.cursor.next()) {
            Ok(code) => Ok(code),
            Err(Some('\\')) if this.backslash == Backslash::Escapes => this.escape(true),
            Err(None | Some('\n')) => Err(this
                .cursor
                .error(start..start + 1, "this class is not closed on its line")
                .help("close it with `]`")),
            Err(Some(c)) => Ok(c as u32),
        };
        while !self.cursor.eat("]") {
            let (from, first) = (self.cursor.at, member(self)?);
            let last = if !self.cursor.rest().starts_with("-]") && self.cursor.eat("-") {
                member(self)?
            } else {
                first
            };
            if last < first {
                return Err(self
                    .cursor
                    .error(from..self.cursor.at, "this range runs backwards")
                    .help("put the lower end first, or the `-` last"));
            }
            codes.push((first, last));
        }
        if codes.is_empty() {
            return Err(self
                .cursor
                .error(start..self.cursor.at, "this class is empty")
                .help("write a `]` inside a class as `#x5D`"));
        }
        let set = CharSet::from_codes(codes);
        Ok(if negated { set.complement() } else { set })
    }

    /// Passes a regex in slashes, and gives its pattern.
    pub(super) fn regex(&mut self) -> Result<Span> {
        let (start, mut in_class) = (self.cursor.at, false);
        self.cursor.next();
        loop {
            match self.cursor.next() {
                None | Some('\n') => {
                    return Err(self
                        .cursor
                        .error(start..start + 1, "this regex is not closed on its line")
                        .help("close it with `/`; alternatives are separated by `|`"));
                }
                Some('\\') => _ = self.cursor.next(),
                Some('/') if !in_class => break,
                Some(c @ ('[' | ']')) => in_class = c == '[',
                Some(_) => {}
            }
        }
        let flags = self.cursor.at;
        if self.cursor.peek().is_some_and(in_name) {
            return Err(self
                .cursor
                .error(flags..flags + 1, "a regex takes no flags after it")
                .help("put them inside, as in `/(?i)select/`"));
        }
        let pattern = self.cursor.span(start + 1..flags - 1);
        self.parts.announce(&pattern)?;
        Ok(pattern)
    }
}
