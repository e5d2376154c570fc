//! The smallest parts of an ANTLR file: comments, names, code blocks, literals and sets.

use regex_syntax::hir::{Class, HirKind};
use rustc_hash::FxHashMap;

use crate::automaton::CharSet;
use crate::error::Result;
use crate::limits::Limit;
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

/// Passes `sign` and the blanks after it, if it stands here.
pub(super) fn eat(cursor: &mut Cursor, sign: &str) -> Result<bool> {
    let found = cursor.eat(sign);
    blank(cursor).map(|()| found)
}

pub(super) fn expect(cursor: &mut Cursor, sign: &str) -> Result<()> {
    if eat(cursor, sign)? {
        Ok(())
    } else {
        Err(cursor.unexpected(&format!("`{sign}`")))
    }
}

/// The name that stands here, or nothing.
pub(super) fn peek_name<'a>(cursor: &Cursor<'a>) -> &'a str {
    let is_name = cursor.peek().is_some_and(char::is_alphanumeric);
    cursor
        .clone()
        .take_while(|c| is_name && (c.is_alphanumeric() || c == '_'))
}

pub(super) fn name(cursor: &mut Cursor, wanted: &str) -> Result<Span> {
    let (start, name) = (cursor.at, peek_name(cursor));
    if name.is_empty() {
        return Err(cursor.unexpected(wanted));
    }
    eat(cursor, name).map(|_| cursor.span(start..start + name.len()))
}

pub(super) fn keyword(cursor: &mut Cursor, word: &str) -> Result<bool> {
    if peek_name(cursor) == word {
        eat(cursor, word)
    } else {
        Ok(false)
    }
}

/// Passes code in the target language between two brackets, one of which stands here.
pub(super) fn code(cursor: &mut Cursor, open: char, close: char) -> Result<Span> {
    let (start, mut depth) = (cursor.at, 0usize);
    if cursor.peek() != Some(open) {
        return Err(cursor.unexpected(&format!("`{open}`")));
    }
    loop {
        if cursor.rest().starts_with("//") || cursor.rest().starts_with("/*") {
            blank(cursor)?;
        }
        match cursor.next() {
            None => return Err(cursor.error(start..start + 1, format!("this `{open}` is never closed"))),
            Some('\\') => drop(cursor.next()),
            Some(quote @ ('"' | '\'')) => pass_quoted(cursor, quote),
            Some(c) if c == open => depth += 1,
            Some(c) if c == close && depth == 1 => return Ok(cursor.span(start..cursor.at)),
            Some(c) if c == close => depth -= 1,
            Some(_) => {}
        }
    }
}

/// A quote that is not closed on its line, such as that of a Rust lifetime, opens nothing.
fn pass_quoted(cursor: &mut Cursor, quote: char) {
    let mut ahead = cursor.clone();
    while let Some(c) = ahead.next().filter(|&c| c != '\n') {
        if c == quote {
            return cursor.at = ahead.at;
        } else if c == '\\' {
            ahead.next();
        }
    }
}

/// The code point of a character or an escape. It may be a surrogate.
fn code_point(cursor: &mut Cursor) -> Result<u32> {
    let start = cursor.at;
    let c = match cursor.next() {
        Some('\\') => cursor.next(),
        c => return Ok(c.map_or(0, u32::from)),
    };
    let code = match c {
        Some('n') => Some(0x0A),
        Some('r') => Some(0x0D),
        Some('t') => Some(0x09),
        Some('b') => Some(0x08),
        Some('f') => Some(0x0C),
        Some('u') => {
            let digits = if cursor.eat("{") {
                Some(cursor.take_while(|c| c.is_ascii_hexdigit())).filter(|_| cursor.eat("}"))
            } else {
                cursor
                    .rest()
                    .get(..4)
                    .filter(|four| four.bytes().all(|b| b.is_ascii_hexdigit()) && cursor.eat(four))
            };
            digits
                .and_then(|digits| u32::from_str_radix(digits, 16).ok())
                .filter(|&code| code <= char::MAX.into())
        }
        Some(c @ ('\\' | '\'' | '"' | '-' | ']')) => Some(c.into()),
        _ => None,
    };
    code.ok_or_else(|| {
        cursor
            .error(start..cursor.at, "ANTLR has no such escape")
            .help(r"write `\\`, `\n`, `\u00E9` or `\u{1F600}`")
    })
}

/// A literal in single quotes, which starts here.
pub(super) fn literal(cursor: &mut Cursor) -> Result<Vec<u32>> {
    let (start, mut codes) = (cursor.at, Vec::new());
    if !cursor.eat("'") {
        return Err(cursor.unexpected("a literal"));
    }
    while !cursor.eat("'") {
        if matches!(cursor.peek(), None | Some('\n' | '\r')) {
            return Err(cursor.unclosed_literal(start));
        }
        codes.push(code_point(cursor)?);
    }
    if codes.is_empty() {
        Err(cursor.error(start..cursor.at, "a literal cannot be empty"))
    } else {
        Ok(codes)
    }
}

/// A set as it is written, and as `caseInsensitive` reads it.
#[derive(Default)]
pub(super) struct Set {
    pub(super) exact: Vec<(u32, u32)>,
    pub(super) any_case: Vec<(u32, u32)>,
}

impl Set {
    /// ANTLR maps only the two ends of a range to the other case, and only if they stay as far apart.
    pub(super) fn add(&mut self, first: u32, last: u32) {
        fn one(code: u32, mut mapped: impl ExactSizeIterator<Item = char>) -> u32 {
            if mapped.len() == 1 {
                mapped.next().map_or(code, u32::from)
            } else {
                code
            }
        }
        let lower = |code| char::from_u32(code).map_or(code, |c| one(code, c.to_lowercase()));
        let upper = |code| char::from_u32(code).map_or(code, |c| one(code, c.to_uppercase()));
        let (small, large) = ((lower(first), lower(last)), (upper(first), upper(last)));
        let mixed = (small.0 == first) != (small.1 == last);
        self.exact.push((first, last));
        if mixed || small.0 > small.1 || small.1.wrapping_sub(small.0) != large.1.wrapping_sub(large.0) {
            self.any_case.push((first, last));
        } else {
            self.any_case.extend([small, large]);
        }
    }

    /// Adds the set in square brackets that starts here.
    pub(super) fn read(&mut self, cursor: &mut Cursor, properties: &mut Properties) -> Result<()> {
        let start = cursor.at;
        cursor.next();
        while !cursor.eat("]") {
            let item = cursor.at;
            if matches!(cursor.peek(), None | Some('\n' | '\r')) {
                return Err(cursor.error(start..start + 1, "this set is not closed on its line"));
            } else if cursor.eat(r"\p{") || cursor.eat(r"\P{") {
                cursor.take_until("}", item, "property")?;
                let set = properties.look_up(cursor, item)?;
                let ranges = set
                    .ranges()
                    .iter()
                    .map(|&(first, last)| (u32::from(first), u32::from(last)));
                self.exact.extend(ranges.clone());
                self.any_case.extend(ranges);
                continue;
            }
            let first = code_point(cursor)?;
            let is_range = !cursor.rest().starts_with("-]") && cursor.eat("-");
            let last = if is_range { code_point(cursor)? } else { first };
            if last < first {
                return Err(cursor
                    .error(item..cursor.at, "this range is empty")
                    .help("put the lower end first"));
            }
            self.add(first, last);
        }
        if cursor.at == start + 2 {
            Err(cursor.error(start..cursor.at, "a set cannot be empty"))
        } else {
            Ok(())
        }
    }
}

/// The Unicode properties that a grammar uses. Each use spells out hundreds of ranges, so those are counted.
#[derive(Default)]
pub(super) struct Properties {
    known: FxHashMap<String, Option<CharSet>>,
    ranges: usize,
}

impl Properties {
    /// The property that is written from `start` up to the cursor.
    fn look_up(&mut self, cursor: &Cursor, start: usize) -> Result<&CharSet> {
        /// A use is kept as written and case-folded, and is then sorted, which costs more than a class in a regex.
        const COST_PER_RANGE: usize = 8;
        let written = start..cursor.at;
        let text = cursor.slice(written.clone());
        let Some(set) = self.known.entry(text.to_owned()).or_insert_with(|| property(text)) else {
            let error = cursor.error(written, "this Unicode property is not supported");
            return Err(error.help("write its characters as ranges"));
        };
        self.ranges += COST_PER_RANGE * set.ranges().len();
        cursor
            .limits
            .check(Limit::Ranges, self.ranges)
            .map_err(|error| error.at(&cursor.span(written), ""))?;
        Ok(set)
    }
}

/// ANTLR 4.13 has the tables of Unicode 15.0, so a later character has the properties of an unassigned one.
fn property(text: &str) -> Option<CharSet> {
    const UNASSIGNED: char = '\u{378}';
    let (set, known) = (class(text)?, class(r"\p{Age=15.0}")?);
    Some(if set.contains(UNASSIGNED) {
        CharSet::union_of([&set, &known.complement()])
    } else {
        set.intersection(&known)
    })
}

fn class(text: &str) -> Option<CharSet> {
    match regex_syntax::parse(text).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(CharSet::from_ranges(
            class.iter().map(|range| (range.start(), range.end())),
        )),
        HirKind::Literal(bytes) => Some(CharSet::single(std::str::from_utf8(&bytes.0).ok()?.chars().next()?)),
        _ => None,
    }
}
