//! Reads literals and classes, with the escapes of all the tools.

use std::ops::RangeInclusive;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;

use super::dialect::Tool;
use super::lexical::in_name;
use super::tree::{Kind, Literal};
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::notation::cursor::Cursor;
use crate::notation::regex;
use crate::request::Units;

const WRITE_AN_ESCAPE: &str = r"write `\\` for a backslash, `\u{E9}` for a code point, or a class such as `[0-9]`";

const SURROGATES: RangeInclusive<u32> = 0xD800..=0xDFFF;

/// One character of a literal or a class.
#[derive(Clone, Copy)]
struct Unit {
    code: u32,
    /// Whether it is an escape from 80 to FF that some tools take for a byte.
    is_octet: bool,
}

impl Unit {
    fn of(code: impl Into<u32>) -> Unit {
        Unit {
            code: code.into(),
            is_octet: false,
        }
    }
}

/// Whether there are octets among the units, and nothing else beyond ASCII.
fn has_octets(units: &[Unit]) -> bool {
    units.iter().any(|unit| unit.is_octet) && units.iter().all(|unit| unit.is_octet || unit.code < 0x80)
}

/// Passes the literal whose quote stands here.
pub(super) fn literal(cursor: &mut Cursor, tool: Tool) -> Result<Literal> {
    let start = cursor.at;
    let quote = cursor.next();
    let mut units = Vec::new();
    while cursor.peek() != quote {
        match cursor.peek() {
            Some(c) if quote == Some('`') => {
                cursor.next();
                units.push(Unit::of(c));
            }
            None | Some('\n') => return Err(cursor.unclosed_literal(start)),
            Some(_) => units.push(unit(cursor, tool)?),
        }
    }
    cursor.next();
    let Some(text) = text_of(&units) else {
        return Err(cursor.error_from(start, "an escape here is no Unicode character"));
    };
    let mut literal = Literal {
        text,
        any_case: eat_case_flag(cursor) || (tool == Tool::Pointlander && quote == Some('"')),
        has_octets: has_octets(&units),
    };
    if literal.has_octets
        && let Ok(decoded) = String::from_utf8(units.iter().map(|unit| unit.code as u8).collect())
    {
        literal.text = decoded;
        literal.has_octets = false;
    }
    Ok(literal)
}

/// Two surrogates make one character, as in JavaScript.
fn text_of(units: &[Unit]) -> Option<String> {
    let mut utf16 = Vec::new();
    for unit in units {
        match char::from_u32(unit.code) {
            Some(c) => utf16.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            None => utf16.push(u16::try_from(unit.code).ok()?),
        }
    }
    String::from_utf16(&utf16).ok()
}

/// Passes an `i` that is not the start of a name.
fn eat_case_flag(cursor: &mut Cursor) -> bool {
    let is_flag = cursor
        .rest()
        .strip_prefix('i')
        .is_some_and(|rest| !rest.starts_with(in_name));
    is_flag && cursor.eat("i")
}

/// Passes the class whose bracket stands here.
pub(super) fn class(cursor: &mut Cursor, tool: Tool, properties: &mut Properties) -> Result<Kind> {
    let start = cursor.at;
    let is_double = tool == Tool::Pointlander && cursor.eat("[[");
    if !is_double {
        cursor.next();
    }
    let is_negated = cursor.eat("^");
    let mut ends = Vec::new();
    let mut sets = Vec::new();
    while !cursor.eat(if is_double { "]]" } else { "]" }) {
        if matches!(cursor.peek(), None | Some('\n')) {
            let error = cursor.error_at(start, "this class is not closed on its line");
            return Err(error.help("close it with `]`"));
        }
        refuse_named_class(cursor)?;
        if cursor.rest().starts_with(r"\p") || cursor.rest().starts_with(r"\P") {
            sets.push(properties.read(cursor)?);
        } else {
            let [first, last] = range(cursor, tool)?;
            sets.push(CharSet::from_codes([(first.code, last.code)]));
            ends.extend([first, last]);
            // JavaScript reads UTF-16, so a loop over such a range takes both halves of any later character.
            if tool == Tool::Peggy && first.code <= *SURROGATES.start() && last.code >= *SURROGATES.end() {
                sets.push(CharSet::range('\u{10000}', char::MAX));
            }
        }
    }
    if is_negated && sets.is_empty() && !matches!(tool, Tool::Peggy | Tool::Pigeon) {
        let error = cursor.error_from(start, "this class could be a caret, or any character");
        return Err(error.help("write `'^'` or `.`"));
    }
    let mut set = CharSet::union_of(&sets);
    if eat_case_flag(cursor) || is_double {
        set = in_any_case(&set);
    }
    Ok(Kind::Class {
        set: if is_negated { set.complement() } else { set },
        has_octets: has_octets(&ends),
    })
}

/// Refuses `[:alpha:]`, which most tools take for its single characters.
fn refuse_named_class(cursor: &Cursor) -> Result<()> {
    let mut ahead = cursor.clone();
    if ahead.eat("[:") && !ahead.take_while(|c| c.is_ascii_lowercase() || c == '^').is_empty() && ahead.eat(":]") {
        let error = ahead.error_from(cursor.at, "a named class is not supported");
        return Err(error.help("write its characters as ranges"));
    }
    Ok(())
}

/// The ends of the range that starts here. A single character is both.
fn range(cursor: &mut Cursor, tool: Tool) -> Result<[Unit; 2]> {
    let start = cursor.at;
    let first = unit(cursor, tool)?;
    let last = if cursor.eat_range_dash() {
        unit(cursor, tool)?
    } else {
        first
    };
    if last.code < first.code {
        let error = cursor.error_from(start, "this range is empty");
        return Err(error.help(r"put the lower end first, or write `\-` for a hyphen"));
    }
    Ok([first, last])
}

/// The set with the other case of each letter. An ASCII letter has no other case beyond ASCII, nor the reverse.
pub(super) fn in_any_case(set: &CharSet) -> CharSet {
    let ascii = CharSet::range('\0', '\x7f');
    let fold_within = |part: &CharSet| {
        let members = set.intersection(part);
        let ranges = members.ranges().iter();
        let mut class = ClassUnicode::new(ranges.map(|&(first, last)| ClassUnicodeRange::new(first, last)));
        class.case_fold_simple();
        CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end()))).intersection(part)
    };
    CharSet::union_of([&fold_within(&ascii), &fold_within(&ascii.complement())])
}

/// Passes a character or an escape.
fn unit(cursor: &mut Cursor, tool: Tool) -> Result<Unit> {
    let start = cursor.at;
    match cursor.peek() {
        None => return Err(cursor.unexpected("a character")),
        Some('\\') => cursor.next(),
        Some(c) => {
            cursor.next();
            return Ok(Unit::of(c));
        }
    };
    let numeric = if tool == Tool::Pointlander && cursor.eat("0x") {
        digits(cursor, 16, usize::MAX)
    } else if cursor.peek().is_some_and(|c| c.is_digit(8)) {
        let most = if cursor.peek() <= Some('3') { 3 } else { 2 };
        digits(cursor, 8, most)
    } else if cursor.eat("x") {
        digits(cursor, 16, 2)
    } else {
        return named_escape(cursor, tool, start).map(Unit::of);
    };
    let code = numeric.ok_or_else(|| unknown_escape(cursor, start))?;
    Ok(Unit {
        code,
        is_octet: code >= 0x80 && !matches!(tool, Tool::Peggy | Tool::Pointlander),
    })
}

/// The value of one or more digits, and at most of so many.
fn digits(cursor: &mut Cursor, radix: u32, most: usize) -> Option<u32> {
    let rest = cursor.rest();
    let count = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    cursor.at += count;
    let code = u32::from_str_radix(&rest[..count], radix).ok()?;
    (code <= u32::from(char::MAX)).then_some(code)
}

/// Passes the rest of an escape that starts with a letter or a sign, and has its backslash at `start`.
fn named_escape(cursor: &mut Cursor, tool: Tool, start: usize) -> Result<u32> {
    let code = match cursor.next() {
        Some('a') if tool != Tool::Peggy => Some(0x07),
        Some('b') => Some(0x08),
        Some('e') if tool != Tool::Peggy => Some(0x1B),
        Some('f') => Some(0x0C),
        Some('n') => Some(0x0A),
        Some('r') => Some(0x0D),
        Some('t') => Some(0x09),
        Some('v') => Some(0x0B),
        Some('u') if cursor.eat("{") => digits(cursor, 16, usize::MAX).filter(|_| cursor.eat("}")),
        Some('u') => short_unicode(cursor, tool, start)?,
        Some('U') => cursor.take_hex(8).filter(|&code| code <= u32::from(char::MAX)),
        Some(sign) if sign.is_ascii_punctuation() || sign == ' ' => Some(sign.into()),
        _ => None,
    };
    code.ok_or_else(|| unknown_escape(cursor, start))
}

/// The digits after `\u`. They are four, but cpp-peglib takes up to six.
fn short_unicode(cursor: &mut Cursor, tool: Tool, start: usize) -> Result<Option<u32>> {
    let rest = cursor.rest();
    let available = rest.bytes().take(6).take_while(u8::is_ascii_hexdigit).count();
    if available <= 4 || !matches!(tool, Tool::Peglib | Tool::Unknown) {
        return Ok(cursor.take_hex(4));
    }
    if tool == Tool::Unknown {
        let error = cursor.error(
            start..cursor.at + available,
            "this escape could have four digits, or more",
        );
        return Err(error.help(r"put its digits in braces, as in `\u{1F600}`"));
    }
    let has_six = available == 6 && (rest.starts_with('0') || rest.starts_with("10"));
    Ok(cursor.take_hex(if has_six { 6 } else { 5 }))
}

fn unknown_escape(cursor: &Cursor, start: usize) -> Error {
    cursor.error_from(start, "this escape is unknown").help(WRITE_AN_ESCAPE)
}

/// The Unicode properties that one file uses. Each use spells out hundreds of ranges, so those are counted.
#[derive(Default)]
pub(super) struct Properties {
    known: FxHashMap<String, CharSet>,
    ranges: usize,
}

impl Properties {
    /// Passes the `\pL` or `\p{Name}` that stands here.
    fn read(&mut self, cursor: &mut Cursor) -> Result<CharSet> {
        let start = cursor.at;
        cursor.eat_any(&[r"\p", r"\P"]);
        if cursor.next() == Some('{') {
            cursor.take_until("}", start, "property")?;
        }
        let written = cursor.slice(start..cursor.at);
        if !self.known.contains_key(written) {
            let set = regex::class(written, Units::Chars, cursor.limits).map_err(|_| {
                let error = cursor.error_from(start, "this Unicode property is not supported");
                error.help("write its characters as ranges")
            })?;
            self.known.insert(written.to_owned(), set);
        }
        let set = &self.known[written];
        self.ranges += set.ranges().len();
        cursor.check_limit(Limit::Transitions, self.ranges, start)?;
        Ok(set.clone())
    }
}
