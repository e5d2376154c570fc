//! Reads the EBNF family. The definition sign picks the dialect, unless a `%dialect` line does.
//!
//! Where a text could be read in two ways that differ, the reader never picks one: it asks for `%dialect`.

mod brackets;
mod dialect;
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

struct Reader<'a> {
    cursor: Cursor<'a>,
    dialect: &'a Dialect,
    backslash: Backslash,
    syntax: Syntax,
    /// Where the last token ended.
    end: usize,
    /// Whether a line break ends the expression, as in a directive.
    one_line: bool,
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
    doubt: Option<Error>,
    /// The error to give if the text reads well with escapes, one of which is not supported.
    refusal: Option<Error>,
}

pub(crate) fn read(source: &Arc<Source>, limits: &Limits) -> Result<Syntax> {
    let text = without_page_breaks(source, &[]);
    let cursor = Cursor::new(source, &text, limits)?;
    let dialect = Dialect::of(&cursor)?;
    let read = |backslash| {
        let mut reader = Reader {
            cursor: cursor.clone(),
            dialect: &dialect,
            backslash,
            syntax: Syntax::default(),
            end: 0,
            one_line: false,
            in_context: false,
            after_open_rule: false,
            last_number: None,
            regexes: Vec::new(),
            parts: Parts::new(limits),
            doubt: None,
            refusal: None,
        };
        reader.rules().map(|()| reader)
    };
    limits.with_stack(nesting_bound(&text), || {
        if let Some(backslash) = dialect.backslash.or((!text.contains('\\')).then_some(Backslash::Plain)) {
            return read(backslash)?.finish();
        }
        match (read(Backslash::Plain), read(Backslash::Escapes)) {
            (
                _,
                Ok(Reader {
                    refusal: Some(refusal), ..
                }),
            ) => Err(refusal),
            (Ok(_), Ok(Reader { doubt: Some(doubt), .. })) => Err(doubt),
            (Ok(reader), _) | (_, Ok(reader)) => reader.finish(),
            (Err(plain), Err(escaped)) => Err(if escaped.position() > plain.position() {
                escaped
            } else {
                plain
            }),
        }
    })
}

impl Reader<'_> {
    fn finish(mut self) -> Result<Syntax> {
        if let Some(refusal) = self.refusal {
            return Err(refusal);
        }
        for (node, pattern) in &self.regexes {
            self.syntax.nodes[node.index()].expr = Expr::Regular(self.parts.compile(pattern)?);
        }
        classes::check(&self.syntax, self.cursor.limits)?;
        Ok(self.syntax)
    }
}
