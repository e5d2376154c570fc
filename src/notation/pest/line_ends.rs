//! Names the line ends that editors show and pest does not know. For pest a line ends only at LF or CRLF, so any other
//! line end is a syntax error, except in a `//` comment, which then runs on over the lines that follow.

use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::Syntax;
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};

const REMEDY: &str = "save the file with LF or CRLF line ends";

/// A character that looks like a line end, but is none to pest.
pub(super) struct FalseEnd {
    span: Span,
    name: &'static str,
}

impl FalseEnd {
    fn at(source: &Arc<Source>, offset: usize) -> Option<FalseEnd> {
        let rest = source.text.get(offset..)?;
        let first = rest.chars().next()?;
        let name = match first {
            '\r' if !rest.starts_with("\r\n") => "a carriage return (CR) alone",
            '\u{85}' => "U+0085 (NEL)",
            '\u{2028}' => "U+2028 (line separator)",
            '\u{2029}' => "U+2029 (paragraph separator)",
            _ => return None,
        };
        Some(FalseEnd {
            span: source.span(offset..offset + first.len_utf8()),
            name,
        })
    }

    fn problem(&self) -> String {
        format!("pest does not take {} for a line end", self.name)
    }

    fn problem_in_comment(&self) -> String {
        format!("{}, so a `//` comment runs on over the lines after it", self.problem())
    }
}

/// The first false end by which one of these `//` comments hides something other than more comments.
pub(super) fn in_comments(comments: &[Span]) -> Option<FalseEnd> {
    comments.iter().find_map(|comment| {
        let text = comment.text();
        let mut line_end = None;
        for (offset, c) in text.char_indices() {
            if let Some(end) = FalseEnd::at(&comment.source, comment.range.start + offset) {
                line_end = Some(end);
            } else if text[offset..].starts_with("//") {
                line_end = None;
            } else if line_end.is_some() && !c.is_whitespace() {
                return line_end;
            }
        }
        None
    })
}

/// Adds to the outcome of reading a grammar what its line ends have to do with it.
pub(super) fn explain(read: Result<Syntax>, in_comment: Option<FalseEnd>) -> Result<Syntax> {
    match (read, in_comment) {
        (Ok(syntax), None) => Ok(syntax),
        (Ok(syntax), Some(end)) if syntax.rules.is_empty() => {
            let message = format!("the grammar has no rules: {}", end.problem_in_comment());
            Err(Error::new(ErrorKind::Syntax, message).at(&end.span, "").help(REMEDY))
        }
        (Ok(mut syntax), Some(end)) => {
            let warning = Warning::new(WarningKind::Ignored, end.problem_in_comment());
            syntax.warnings.push(warning.at(&end.span, "").help(REMEDY));
            Ok(syntax)
        }
        (Err(error), Some(end)) => Err(error.at(&end.span, end.problem_in_comment()).help(REMEDY)),
        (Err(error), None) => {
            if let Some(span) = error.place()
                && let Some(end) = FalseEnd::at(&span.source, span.range.start)
            {
                return Err(Error::new(ErrorKind::Syntax, end.problem())
                    .at(&end.span, "")
                    .help(REMEDY));
            }
            Err(error)
        }
    }
}
