//! Reads the EBNF family. The definition sign picks the dialect, unless a `%dialect` line does.
//!
//! Where a text could be read in two ways that differ, the reader never picks one: it asks for `%dialect`.

mod brackets;
mod dialect;
mod expression;
mod lexical;
mod rules;

use std::sync::Arc;

use super::cursor::{Cursor, nesting_bound, without_page_breaks};
use crate::error::{Error, Result};
use crate::grammar::syntax::Syntax;
use crate::limits::Limits;
use crate::source::Source;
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
    /// Whether the rules so far have numbers.
    numbered: bool,
    /// The error to give if the text reads as well with the other meaning of backslash.
    doubt: Option<Error>,
    /// The error to give if the text reads well with escapes, one of which is not supported.
    refusal: Option<Error>,
}

pub(crate) fn read(source: &Arc<Source>, limits: &Limits) -> Result<Syntax> {
    let text = without_page_breaks(source);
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
            numbered: false,
            doubt: None,
            refusal: None,
        };
        reader.rules().map(|()| (reader.refusal.map_or(Ok(reader.syntax), Err), reader.doubt))
    };
    limits.with_stack(nesting_bound(&text), || {
        if let Some(backslash) = dialect.backslash.or((!text.contains('\\')).then_some(Backslash::Plain)) {
            return read(backslash)?.0;
        }
        match (read(Backslash::Plain), read(Backslash::Escapes)) {
            (_, Ok((Err(refusal), _))) => Err(refusal),
            (Ok(_), Ok((_, Some(doubt)))) => Err(doubt),
            (Ok((syntax, _)), _) | (_, Ok((syntax, _))) => syntax,
            (Err(plain), Err(escaped)) => Err(if escaped.position() > plain.position() { escaped } else { plain }),
        }
    })
}
