//! What the readers that are written here share: a place in a source, and the words for what is found there.

use std::ops::Range;
use std::sync::Arc;

use super::pages::before_page_mark;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::source::{Source, Span};

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    source: &'a Arc<Source>,
    /// The source, or a copy of it with some parts blanked out.
    text: &'a str,
    pub(super) at: usize,
    pub(super) limits: &'a Limits,
    depth: usize,
}

/// White space, and what editors and web pages leave in its place.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a')
}

/// The characters other than `\n` and `\r` at which some editors start a new line.
const OTHER_LINE_ENDS: [char; 5] = ['\x0b', '\x0c', '\u{85}', '\u{2028}', '\u{2029}'];

/// An upper bound on how deep the brackets of a text nest.
pub(super) fn nesting_bound(text: &str) -> usize {
    text.bytes().filter(|byte| b"([{".contains(byte)).count()
}

impl<'a> Cursor<'a> {
    pub(super) fn new(source: &'a Arc<Source>, text: &'a str, limits: &'a Limits) -> Result<Cursor<'a>> {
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

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub(super) fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The text up to `closer`, which is then passed. `start` is where its opener stands.
    pub(super) fn take_until(&mut self, closer: &str, start: usize, what: &str) -> Result<&'a str> {
        let Some((inside, _)) = self.rest().split_once(closer) else {
            return Err(self
                .error(start..self.at, format!("this {what} is never closed"))
                .help(format!("close it with `{closer}`")));
        };
        self.at += inside.len() + closer.len();
        Ok(inside)
    }

    /// The rest of the line. Text that an editor may show on a line of its own is not taken for part of a comment.
    pub(super) fn take_line_comment(&mut self) -> Result<&'a str> {
        let start = self.at;
        let comment = self.take_while(|c| c != '\n');
        let mut before_text = comment.trim_end_matches(is_blank).char_indices();
        let Some((offset, c)) = before_text.find(|(_, c)| OTHER_LINE_ENDS.contains(c)) else {
            return Ok(comment);
        };
        let message = format!(
            "the character U+{:04X} could end this comment or be part of it",
            c as u32
        );
        Err(self
            .error(start + offset..start + offset + 1, message)
            .help("replace it with a line end or a space"))
    }

    /// The words of a prose value, up to `closer`. They may go on in further lines, but not into another rule: then
    /// the closer is missing, and the one found belongs to that rule.
    pub(super) fn take_prose(&mut self, closer: &str, start: usize, what: &str) -> Result<&'a str> {
        let opener = start..self.at;
        let inside = self.take_until(closer, start, what)?;
        let starts_rule = |line: &str| {
            let Some((head, _)) = line.split_once('=') else {
                return false;
            };
            let name = head.trim_matches(is_blank);
            name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
        };
        let reopens = |line: &str| line.contains(self.slice(opener.clone()));
        if inside.lines().skip(1).any(|line| starts_rule(line) || reopens(line)) {
            let error = self.error(
                opener,
                format!("this {what} is not closed, and runs into the grammar after it"),
            );
            return Err(error.help(format!("close it with `{closer}`")));
        }
        Ok(inside)
    }

    /// Whether only blanks stand before this place on its line.
    pub(super) fn starts_line(&self) -> bool {
        self.before()
            .chars()
            .rev()
            .find(|&c| c == '\n' || !is_blank(c))
            .is_none_or(|c| c == '\n')
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span {
        self.source.span(range)
    }

    pub(super) fn error(&self, range: Range<usize>, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(&self.span(range), "")
    }

    /// The error for the character here, where `wanted` should stand.
    pub(super) fn unexpected(&self, wanted: &str) -> Error {
        let Some(c) = self.peek() else {
            let end = self.before().trim_end_matches(is_blank).len();
            return self.error(end..end, format!("expected {wanted}, but the text ends"));
        };
        let (found, help) = match c {
            '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}' | '\u{201e}' | '\u{ab}' | '\u{bb}' => (
                format!("the typographic quote `{c}`"),
                "replace it with a plain quote, `\"`",
            ),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => (
                format!("the typographic dash `{c}`"),
                "replace it with a plain hyphen, `-`",
            ),
            '\u{fffd}' if self.source.damaged => ("bytes that are not UTF-8".to_owned(), "save the file as UTF-8"),
            '\n' => ("the end of the line".to_owned(), ""),
            _ if c.is_ascii_graphic() => (format!("`{c}`"), ""),
            _ => (format!("the character U+{:04X}", c as u32), ""),
        };
        let error = self.error(self.at..self.at + 1, format!("expected {wanted}, but found {found}"));
        let line_start = self.before().rfind('\n').map_or(0, |at| at + 1);
        let line = self.text[line_start..].lines().next().unwrap_or_default();
        if !help.is_empty() {
            error.help(help)
        } else if before_page_mark(line).is_some_and(|before| self.at >= line_start + before.len()) {
            error.help("remove the page mark: a line that could hold grammar text is not skipped as a footer")
        } else {
            error
        }
    }

    /// A decimal repeat count, if there is one here.
    pub(super) fn count(&mut self) -> Result<Option<u32>> {
        let (start, digits) = (self.at, self.take_while(|c| c.is_ascii_digit()));
        let count = digits.parse().unwrap_or(if digits.is_empty() { 0 } else { u32::MAX });
        self.limits
            .check(Limit::Repeat, count as usize)
            .map_err(|error| error.at(&self.span(start..self.at), ""))?;
        Ok((!digits.is_empty()).then_some(count))
    }

    pub(super) fn check_counts(&self, start: usize, min: u32, max: Option<u32>) -> Result<()> {
        if max.is_some_and(|max| max < min) {
            Err(self
                .error(start..self.at, "the least count is above the greatest")
                .help("put the lower end first"))
        } else {
            Ok(())
        }
    }

    /// Goes one level deeper. [`leave`](Cursor::leave) comes back.
    pub(super) fn enter(&mut self) -> Result<()> {
        self.depth += 1;
        self.check_depth(self.depth)
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    pub(super) fn check_depth(&self, depth: usize) -> Result<()> {
        self.limits
            .check(Limit::Nesting, depth)
            .map_err(|error| error.at(&self.span(self.at.saturating_sub(1)..self.at), ""))
    }

    /// A literal that holds a typographic quote of its own kind was most likely meant to end there.
    pub(super) fn unclosed_literal(&self, start: usize) -> Error {
        let line = self.text[start..].lines().next().unwrap_or_default();
        let error = self.error(start..start + 1, "this literal is not closed on its line");
        match line.chars().find(|c| ('\u{2018}'..='\u{201e}').contains(c)) {
            Some(quote) => error.help(format!("replace the typographic quote `{quote}` with a plain one")),
            None => error.help("close it with the quote that opens it"),
        }
    }
}
