//! A position in the text of a grammar, and the errors for what is found there. All hand-written readers use it.
//!
//! The text that a cursor reads has the offsets of the source, so a range of the one is a span of the other. A cursor
//! is cheap to clone, and readers look ahead by moving a clone.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::nodes::Counts;
use super::pages::before_page_mark;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::source::{Source, Span};

/// The characters other than `\n` and `\r` at which some editors start a new line.
const OTHER_LINE_ENDS: [char; 5] = ['\x0b', '\x0c', '\u{85}', '\u{2028}', '\u{2029}'];

/// The quotes that word processors put in the place of plain ones.
pub(super) const TYPOGRAPHIC_QUOTES: RangeInclusive<char> = '\u{2018}'..='\u{201e}';

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    source: &'a Arc<Source>,
    /// The source, or a copy of it with some parts blanked out.
    text: &'a str,
    /// The byte offset of the next character.
    pub(super) at: usize,
    pub(super) limits: &'a Limits,
    /// How many brackets are open.
    depth: usize,
}

/// White space, and what editors and web pages leave in its place.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a')
}

/// A blank that does not end the line.
pub(super) fn is_inline_blank(c: char) -> bool {
    c != '\n' && is_blank(c)
}

/// An upper bound on how deep the brackets of a text nest.
pub(super) fn nesting_bound(text: &str) -> usize {
    text.bytes().filter(|byte| b"([{".contains(byte)).count()
}

/// Whether a line starts with a name and `=`.
fn starts_rule(line: &str) -> bool {
    let Some((head, _)) = line.split_once('=') else {
        return false;
    };
    let name = head.trim_matches(is_blank);
    name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
}

// Looking and moving.
impl<'a> Cursor<'a> {
    pub(super) fn new(source: &'a Arc<Source>, text: &'a str, limits: &'a Limits) -> Result<Cursor<'a>> {
        debug_assert_eq!(
            text.len(),
            source.text.len(),
            "the text keeps the offsets of the source"
        );
        limits.check(Limit::DescriptionSize, text.len())?;
        Ok(Cursor {
            source,
            text,
            at: 0,
            limits,
            depth: 0,
        })
    }

    /// A cursor over a part of the text, with the same offsets.
    pub(super) fn within(&self, range: Range<usize>) -> Cursor<'a> {
        Cursor {
            text: &self.text[..range.end],
            at: range.start,
            ..self.clone()
        }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn before(&self) -> &'a str {
        &self.text[..self.at]
    }

    pub(super) fn slice(&self, range: Range<usize>) -> &'a str {
        &self.text[range]
    }

    /// The text from `start` to the end of its line.
    fn line_from(&self, start: usize) -> &'a str {
        self.text[start..].lines().next().unwrap_or_default()
    }

    /// Whether only blanks stand before the cursor on its line.
    pub(super) fn starts_line(&self) -> bool {
        let before = self.before().trim_end_matches(is_inline_blank);
        before.is_empty() || before.ends_with('\n')
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Passes `text` if it stands here.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.at += text.len();
        }
        found
    }

    /// Passes the first of `texts` that stands here.
    pub(super) fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(text))
    }

    /// Passes the `-` of a range in a class. Just before the closing bracket, a `-` is a member instead.
    pub(super) fn eat_range_dash(&mut self) -> bool {
        !self.rest().starts_with("-]") && self.eat("-")
    }

    pub(super) fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.take_while_dyn(&keep)
    }

    /// One copy of the search serves all callers.
    fn take_while_dyn(&mut self, keep: &dyn Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// The value of exactly `count` hexadecimal digits. The cursor stays where it is if there are fewer.
    pub(super) fn take_hex(&mut self, count: usize) -> Option<u32> {
        let digits = self.rest().get(..count)?;
        if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return None;
        }
        self.at += count;
        u32::from_str_radix(digits, 16).ok()
    }

    /// The text up to `closer`, which is then passed. `start` is where its opener stands.
    pub(super) fn take_until(&mut self, closer: &str, start: usize, what: &str) -> Result<&'a str> {
        let Some((inside, _)) = self.rest().split_once(closer) else {
            let error = self.error_from(start, format!("this {what} is never closed"));
            return Err(error.help(format!("close it with `{closer}`")));
        };
        self.at += inside.len() + closer.len();
        Ok(inside)
    }

    /// The rest of the line. Text that an editor may show on a line of its own is not taken for part of a comment.
    pub(super) fn take_line_comment(&mut self) -> Result<&'a str> {
        let start = self.at;
        let comment = self.take_while(|c| c != '\n');
        for (offset, c) in comment.trim_end_matches(is_blank).char_indices() {
            if OTHER_LINE_ENDS.contains(&c) {
                let message = format!(
                    "the character U+{:04X} could end this comment or be part of it",
                    c as u32
                );
                let error = self.error_at(start + offset, message);
                return Err(error.help("replace it with a line end or a space"));
            }
        }
        Ok(comment)
    }

    /// The words of a prose value, up to `closer`. They may go on in further lines, but not into another rule: then
    /// the closer is missing, and the one found belongs to that rule.
    pub(super) fn take_prose(&mut self, closer: &str, start: usize, what: &str) -> Result<&'a str> {
        let opener_range = start..self.at;
        let opener = self.slice(opener_range.clone());
        let inside = self.take_until(closer, start, what)?;
        let mut further_lines = inside.lines().skip(1);
        if further_lines.any(|line| starts_rule(line) || line.contains(opener)) {
            let message = format!("this {what} is not closed, and runs into the grammar after it");
            return Err(self
                .error(opener_range, message)
                .help(format!("close it with `{closer}`")));
        }
        Ok(inside)
    }
}

// Limits.
impl Cursor<'_> {
    /// Passes a decimal repeat count, if there is one here.
    pub(super) fn count(&mut self) -> Result<Option<u32>> {
        let start = self.at;
        let digits = self.take_while(|c| c.is_ascii_digit());
        if digits.is_empty() {
            return Ok(None);
        }
        let count = digits.parse().unwrap_or(u32::MAX);
        self.check_limit(Limit::Repeat, count as usize, start)?;
        Ok(Some(count))
    }

    /// Refuses counts, written from `start` to here, that are in the wrong order.
    pub(super) fn check_counts(&self, start: usize, counts: Counts) -> Result<()> {
        if counts.max.is_some_and(|max| max < counts.min) {
            let error = self.error_from(start, "the least count is above the greatest");
            return Err(error.help("put the lower end first"));
        }
        Ok(())
    }

    /// Goes one level deeper. [`leave`](Cursor::leave) comes back.
    pub(super) fn enter(&mut self) -> Result<()> {
        self.depth += 1;
        self.check_depth(self.depth)
    }

    /// How many brackets are open.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    /// The error points at the character before the cursor.
    pub(super) fn check_depth(&self, depth: usize) -> Result<()> {
        self.check_limit(Limit::Nesting, depth, self.at.saturating_sub(1))
    }

    /// The error points at the text from `start` to here.
    pub(super) fn check_limit(&self, limit: Limit, value: usize, start: usize) -> Result<()> {
        self.limits
            .check(limit, value)
            .map_err(|error| error.at(&self.span_from(start), ""))
    }
}

// Spans and errors.
impl Cursor<'_> {
    pub(super) fn span(&self, range: Range<usize>) -> Span {
        self.source.span(range)
    }

    /// The span from `start` to here.
    pub(super) fn span_from(&self, start: usize) -> Span {
        self.span(start..self.at)
    }

    pub(super) fn error(&self, range: Range<usize>, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(&self.span(range), "")
    }

    /// An error about the text from `start` to here.
    pub(super) fn error_from(&self, start: usize, message: impl Into<String>) -> Error {
        self.error(start..self.at, message)
    }

    /// An error about one character. A span widens to whole characters, so this may have several bytes.
    pub(super) fn error_at(&self, offset: usize, message: impl Into<String>) -> Error {
        self.error(offset..offset + 1, message)
    }

    /// The error for the character here, where `wanted` should stand.
    pub(super) fn unexpected(&self, wanted: &str) -> Error {
        let Some(c) = self.peek() else {
            let end = self.before().trim_end_matches(is_blank).len();
            return self.error(end..end, format!("expected {wanted}, but the text ends"));
        };
        let found = |what: &str| self.error_at(self.at, format!("expected {wanted}, but found {what}"));
        let error = match c {
            '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}' | '\u{201e}' | '\u{ab}' | '\u{bb}' => {
                return found(&format!("the typographic quote `{c}`")).help("replace it with a plain quote, `\"`");
            }
            '\u{2010}'..='\u{2015}' | '\u{2212}' => {
                return found(&format!("the typographic dash `{c}`")).help("replace it with a plain hyphen, `-`");
            }
            char::REPLACEMENT_CHARACTER if self.source.damaged => {
                return found("bytes that are not UTF-8").help("save the file as UTF-8");
            }
            '\n' => found("the end of the line"),
            _ if c.is_ascii_graphic() => found(&format!("`{c}`")),
            _ => found(&format!("the character U+{:04X}", c as u32)),
        };
        if self.is_in_page_mark() {
            error.help("remove the page mark: a line that could hold grammar text is not skipped as a footer")
        } else {
            error
        }
    }

    /// Whether the cursor is in a mark such as `[Page 7]` at the end of its line.
    fn is_in_page_mark(&self) -> bool {
        let line_start = self.before().rfind('\n').map_or(0, |at| at + 1);
        before_page_mark(self.line_from(line_start)).is_some_and(|before| self.at >= line_start + before.len())
    }

    /// The error for the literal that opens at `start`. If it holds a typographic quote, it was most likely meant to
    /// end there.
    pub(super) fn unclosed_literal(&self, start: usize) -> Error {
        let error = self.error_at(start, "this literal is not closed on its line");
        match self.line_from(start).chars().find(|c| TYPOGRAPHIC_QUOTES.contains(c)) {
            Some(quote) => error.help(format!("replace the typographic quote `{quote}` with a plain one")),
            None => error.help("close it with the quote that opens it"),
        }
    }
}
