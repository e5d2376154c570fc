//! Reads the EBNF family. The definition sign picks the dialect, unless a `%dialect` line or the file's name does.
//!
//! A text is first read strictly, as W3C, BNF, ISO or Wirth would have it. Only if that fails is it read as a loose
//! text, so no habit of loose texts can change the meaning of a strict one. Where a text could be read in two ways that
//! differ, the reader never picks one in silence.
//!
//! [`Dialect`] comes from a first pass over the text. [`Reader`] is a recursive-descent parser whose methods are spread
//! over the other files, from `directives` and `rules` through `expression` and `primary` down to `lexical`.

mod backslashes;
mod bare;
mod brackets;
mod declared;
mod dialect;
mod directives;
mod expression;
mod heads;
mod informal;
mod lexical;
mod numbers;
mod primary;
mod recovery;
mod rules;
mod skipped;
mod survey;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::classes;
use super::cursor::{Cursor, nesting_bound};
use super::pages::without_page_breaks;
use super::regex::Parts;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, ExprId, Syntax};
use crate::limits::Limits;
use crate::source::{Source, Span};
use backslashes::Findings;
use declared::Declared;
use dialect::{Backslash, Dialect};
use heads::Sign;
use rules::CurrentRule;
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
    rule: CurrentRule,
    escapes: Findings,
    /// The errors of the rules and passages that were passed over.
    faults: Vec<Error>,
    /// The tokens of ungrammar that have had a warning.
    doubted_tokens: FxHashSet<String>,
}

/// `label` is the extension of the file, or the tag of the code blocks.
pub(crate) fn read(source: &Arc<Source>, label: &str, limits: &Limits) -> Result<Syntax> {
    let text = without_page_breaks(source, &[]);
    let cursor = Cursor::new(source, &text, limits)?;
    let declared = Declared::by_label(label);
    // A `~` nests like a bracket.
    let depth = nesting_bound(&text) + text.matches('~').count();
    limits.with_stack(depth, || {
        if let Some(strict) = Dialect::strict(&cursor, declared.clone()) {
            match backslashes::read(&cursor, &strict) {
                Ok(reader) => return reader.finish(),
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                Err(_) => {}
            }
        }
        let loose = Dialect::loose(&cursor, declared.clone())?;
        backslashes::read(&cursor, &loose)?.finish()
    })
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
            rule: CurrentRule::outside(dialect),
            escapes: Findings::default(),
            faults: Vec::new(),
            doubted_tokens: FxHashSet::default(),
        };
        reader.grammar()?;
        Ok(reader)
    }

    /// Does the costly work, which is left until one reading has been chosen.
    fn finish(mut self) -> Result<Syntax> {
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

    /// Whether the token at the cursor is the first on its line. Comments do not count.
    fn starts_line(&self) -> bool {
        self.cursor.slice(self.end..self.cursor.at).contains('\n')
    }

    /// Whether the current rule has `=`, and so the forms of ISO EBNF.
    fn is_iso(&self) -> bool {
        self.rule.sign == Sign::Equals && !self.dialect.flavour.is_of_a_tool()
    }

    /// The text up to the end of the last token.
    fn text_so_far(&self) -> &'a str {
        self.cursor.slice(0..self.end)
    }
}
