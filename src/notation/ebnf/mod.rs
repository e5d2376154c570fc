//! Reads the EBNF family. The definition sign picks the dialect, unless a `%dialect` line does.
//!
//! Where a text could be read in two ways that differ, the reader never picks one: it asks for `%dialect`.
//!
//! [`Dialect`] comes from a first pass over the text. [`Reader`] is a recursive-descent parser whose methods are spread
//! over the other files, from `directives` and `rules` through `expression` down to `lexical`.

mod brackets;
mod dialect;
mod directives;
mod expression;
mod lexical;
mod numbers;
mod rules;
mod skipped;

use std::sync::Arc;

use super::classes;
use super::cursor::{Cursor, nesting_bound};
use super::pages::without_page_breaks;
use super::regex::Parts;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId, Syntax};
use crate::limits::Limits;
use crate::source::{Source, Span};
use dialect::{Backslash, Dialect};
use skipped::Reach;

/// Between tokens, the cursor stands at the start of the next one and `end` at the end of the last.
struct Reader<'a> {
    cursor: Cursor<'a>,
    dialect: &'a Dialect,
    backslash: Backslash,
    syntax: Syntax,
    /// Where the last token ended.
    end: usize,
    /// Whether a line break ends the expression, as in a directive.
    reach: Reach,
    /// Whether the expression is a left context, which the definition sign ends.
    in_context: bool,
    /// Whether what was last read is a rule that no sign has closed.
    after_open_rule: bool,
    /// The latest number that a rule had.
    last_number: Option<u32>,
    /// The regex terminals, which are compiled once it is settled how the text reads.
    regexes: Vec<(ExprId, Span)>,
    parts: Parts<'a>,
    /// The error to give if the text reads as well with the other meaning of backslash.
    ambiguous_escape: Option<Error>,
    /// The error to give if the text reads well with escapes, one of which is not supported.
    unsupported_escape: Option<Error>,
}

pub(crate) fn read(source: &Arc<Source>, limits: &Limits) -> Result<Syntax> {
    let text = without_page_breaks(source, &[]);
    let cursor = Cursor::new(source, &text, limits)?;
    let dialect = Dialect::detect(&cursor)?;
    limits.with_stack(nesting_bound(&text), || {
        let reader = match dialect.backslash {
            Some(backslash) => Reader::read(&cursor, &dialect, backslash)?,
            None if !text.contains('\\') => Reader::read(&cursor, &dialect, Backslash::Plain)?,
            None => read_both_ways(&cursor, &dialect)?,
        };
        reader.finish()
    })
}

/// Reads the text with each meaning of backslash. If both succeed, they must mean the same.
fn read_both_ways<'a>(start: &Cursor<'a>, dialect: &'a Dialect) -> Result<Reader<'a>> {
    let plain = Reader::read(start, dialect, Backslash::Plain);
    let escaped = Reader::read(start, dialect, Backslash::Escapes);
    match (plain, escaped) {
        (Ok(plain), Ok(escaped)) => match escaped.unsupported_escape.or(escaped.ambiguous_escape) {
            Some(error) => Err(error),
            None => Ok(plain),
        },
        (Ok(only), Err(_)) | (Err(_), Ok(only)) => Ok(only),
        // The reading that got further is more likely the one that was meant.
        (Err(plain), Err(escaped)) if escaped.position() > plain.position() => Err(escaped),
        (Err(plain), Err(_)) => Err(plain),
    }
}

impl<'a> Reader<'a> {
    /// Reads the whole text with one meaning of backslash.
    fn read(start: &Cursor<'a>, dialect: &'a Dialect, backslash: Backslash) -> Result<Reader<'a>> {
        let mut reader = Reader {
            cursor: start.clone(),
            dialect,
            backslash,
            syntax: Syntax::default(),
            end: 0,
            reach: Reach::Text,
            in_context: false,
            after_open_rule: false,
            last_number: None,
            regexes: Vec::new(),
            parts: Parts::new(start.limits),
            ambiguous_escape: None,
            unsupported_escape: None,
        };
        reader.grammar()?;
        Ok(reader)
    }

    /// Does the costly work, which is left until one reading has been chosen.
    fn finish(mut self) -> Result<Syntax> {
        if let Some(error) = self.unsupported_escape {
            return Err(error);
        }
        for (node, pattern) in &self.regexes {
            let machine = self.parts.compile(pattern)?;
            self.syntax.patterns.push((machine.clone(), pattern.clone()));
            self.syntax.nodes[node.index()].expr = Expr::Regular(machine);
        }
        classes::check(&self.syntax, self.cursor.limits)?;
        Ok(self.syntax)
    }

    /// Passes a token if it stands here, and what is skipped after it.
    fn eat(&mut self, token: &str) -> Result<bool> {
        let found = self.cursor.eat(token);
        if found {
            self.finish_token()?;
        }
        Ok(found)
    }

    /// Notes that a token ends at the cursor, and goes on to the next.
    fn finish_token(&mut self) -> Result<()> {
        self.end = self.cursor.at;
        self.skip()
    }

    /// The text up to the end of the last token.
    fn text_so_far(&self) -> &'a str {
        self.cursor.slice(0..self.end)
    }
}
