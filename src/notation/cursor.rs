//! What the readers that are written here share: a place in a source, and the words for what is found there.

use std::ops::Range;
use std::sync::Arc;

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

/// The source with the page headers and footers of an RFC blanked out, and with `\n` for each lone `\r`.
/// Offsets stay as they are.
pub(super) fn without_page_breaks(source: &Source) -> String {
    let is_furniture = |line: &str| {
        let line = line.trim_matches(is_blank);
        let page = line
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once("  [Page "))
            .is_some_and(|(_, number)| number.parse::<u32>().is_ok());
        let words: Vec<&str> = line.split_whitespace().collect();
        let dated =
            line.contains("  ") && words.last().is_some_and(|year| year.len() == 4 && year.parse::<u32>().is_ok());
        page || (dated
            && (matches!(words[..], ["RFC", number, _, _, ..] if number.parse::<u32>().is_ok())
                || line.starts_with("Internet-Draft ")))
    };
    let text = source.text.replace("\r\n", " \n").replace('\r', "\n");
    text.split_inclusive('\n')
        .map(|line| if is_furniture(line) { " ".repeat(line.len() - 1) + "\n" } else { line.to_owned() })
        .collect()
}

/// An upper bound on how deep the brackets of a text nest.
pub(super) fn nesting_bound(text: &str) -> usize {
    text.bytes().filter(|byte| b"([{".contains(byte)).count()
}

impl<'a> Cursor<'a> {
    pub(super) fn new(source: &'a Arc<Source>, text: &'a str, limits: &'a Limits) -> Result<Cursor<'a>> {
        limits.check(Limit::DescriptionSize, text.len())?;
        Ok(Cursor { source, text, at: 0, limits, depth: 0 })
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

    /// Whether only blanks stand before this place on its line.
    pub(super) fn starts_line(&self) -> bool {
        self.before().chars().rev().find(|&c| c == '\n' || !is_blank(c)).is_none_or(|c| c == '\n')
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
            '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}' | '\u{201e}' | '\u{ab}' | '\u{bb}' => {
                (format!("the typographic quote `{c}`"), "replace it with a plain quote, `\"`")
            }
            '\u{2010}'..='\u{2015}' | '\u{2212}' => {
                (format!("the typographic dash `{c}`"), "replace it with a plain hyphen, `-`")
            }
            '\u{fffd}' if self.source.damaged => ("bytes that are not UTF-8".to_owned(), "save the file as UTF-8"),
            '\n' => ("the end of the line".to_owned(), ""),
            _ if c.is_ascii_graphic() => (format!("`{c}`"), ""),
            _ => (format!("the character U+{:04X}", c as u32), ""),
        };
        let error = self.error(self.at..self.at + 1, format!("expected {wanted}, but found {found}"));
        if help.is_empty() { error } else { error.help(help) }
    }

    /// A decimal repeat count, if there is one here.
    pub(super) fn count(&mut self) -> Result<Option<u32>> {
        let (start, digits) = (self.at, self.take_while(|c| c.is_ascii_digit()));
        let count = digits.parse().unwrap_or(if digits.is_empty() { 0 } else { u32::MAX });
        self.limits.check(Limit::Repeat, count as usize).map_err(|error| error.at(&self.span(start..self.at), ""))?;
        Ok((!digits.is_empty()).then_some(count))
    }

    pub(super) fn check_counts(&self, start: usize, min: u32, max: Option<u32>) -> Result<()> {
        if max.is_some_and(|max| max < min) {
            Err(self.error(start..self.at, "the least count is above the greatest").help("put the lower end first"))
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
