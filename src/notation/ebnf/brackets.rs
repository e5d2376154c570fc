//! Tells `[a-z]`, a class, from `[ <sign> ]`, an option, in a grammar whose dialect has both.

use super::dialect::Bracket;
use super::{Reader, lexical};
use crate::error::Result;
use crate::notation::cursor::is_blank;

/// What the inside of a bracket holds if it is read as an expression.
#[derive(Default)]
struct Content {
    literals: usize,
    /// A literal that holds a quote, as in `['"']`, which is how a class of quotes may be written too.
    quoted_quote: bool,
    angled: usize,
    defined: usize,
    unknown: usize,
}

impl Reader<'_> {
    /// Whether the `[` at the cursor opens an option.
    pub(super) fn is_option(&self) -> Result<bool> {
        if self.dialect.bracket != Bracket::Either {
            return Ok(self.dialect.bracket == Bracket::Option);
        }
        let Some(content) = self.content() else { return Ok(false) };
        let inside = self.cursor.rest()[1..].split([']', '\n']).next().unwrap_or_default();
        let is_ranges = inside.as_bytes().chunks(3).all(|range| matches!(range, [_, b'-', _]));
        let padded = inside.starts_with(is_blank) && inside.ends_with(is_blank) && inside.len() > 2;
        let either = match content {
            Content { literals: 0, angled: 0, defined: 0, unknown: 0, .. } => return Ok(false),
            Content { quoted_quote: true, .. } => !padded,
            Content { literals: 0, angled: 0, .. } if inside.contains("#x") || (is_ranges && !inside.is_empty()) => {
                return Ok(false);
            }
            Content { literals: 0, angled: 0, defined: 0, .. }
                if !padded && inside.matches(is_blank).count() < 2 && !inside.is_empty() =>
            {
                return Ok(false);
            }
            Content { literals: 0, angled: 0, unknown, .. } => {
                unknown > 0 || !(padded || inside.is_empty() || inside.matches(is_blank).count() > 1)
            }
            _ => false,
        };
        if either {
            let error = self.cursor.error(
                self.cursor.at..self.cursor.at + inside.len() + 2,
                "this bracket could be a class of characters or an option",
            );
            return Err(error
                .help("write a class as a regex, `/[...]/`, and an option as `(...)?`")
                .help("or start the grammar with `%dialect w3c` for classes, or `%dialect bnf` for options"));
        }
        Ok(true)
    }

    /// `None` if the text up to the matching `]` is no expression.
    fn content(&self) -> Option<Content> {
        const LOOKED_AT: usize = 2000;
        let (mut cursor, mut content, mut open) = (self.cursor.clone(), Content::default(), Vec::new());
        let mut after_operand = false;
        for _ in 0..LOOKED_AT {
            cursor.take_while(is_blank);
            let mut is_operand = true;
            if let Some(name) = lexical::angled(&mut cursor) {
                *if self.dialect.classic || self.dialect.names.contains(&name) {
                    &mut content.angled
                } else {
                    &mut content.unknown
                } += 1;
            } else if let Some(word) = lexical::word(&mut cursor) {
                *if self.dialect.names.contains(word) { &mut content.defined } else { &mut content.unknown } += 1;
            } else if lexical::code(&mut cursor).is_some() {
                content.unknown += 1;
            } else {
                match cursor.next()? {
                    quote @ ('"' | '\'') => {
                        let text = cursor.take_while(|c| c != quote && c != '\n');
                        // A quote that only closes after the bracket has is a member of a class.
                        (cursor.next()? == quote && (text.len() == 1 || !text.contains(']'))).then_some(())?;
                        content.literals += 1;
                        content.quoted_quote |= text.contains(['"', '\'']);
                    }
                    opener @ ('[' | '(' | '{') => {
                        open.push(opener);
                        is_operand = false;
                    }
                    closer @ (']' | ')' | '}') => {
                        (open.pop()? as u32 + if closer == ')' { 1 } else { 2 } == closer as u32).then_some(())?;
                        if open.is_empty() {
                            return after_operand.then_some(content);
                        }
                    }
                    '?' | '*' | '+' if after_operand => {}
                    '|' | '-' if after_operand => is_operand = false,
                    '@' => is_operand = false,
                    // What is inside an inner bracket is settled when that is read.
                    _ if open[1..].contains(&'[') => {}
                    _ => return None,
                }
            }
            after_operand = is_operand;
        }
        Some(content)
    }
}
