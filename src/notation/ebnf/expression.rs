//! The right-hand sides of EBNF rules. From the loosest binding to the tightest they have choices, sequences,
//! exceptions and repetitions, and then come the primaries. These functions recurse as deep as the brackets nest.

use super::Reader;
use super::dialect::Flavour;
use super::heads::{ARROWS, Sign, starts_paragraph};
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId};
use crate::notation::cursor::is_inline_blank;
use crate::notation::nodes::{Counts, repeat};

/// One level of brackets makes up to four levels of nodes: a choice, a sequence, an exception and a repetition.
const NODES_PER_BRACKET: usize = 4;

/// The character of a literal that has just one.
pub(super) fn single_character(expr: &Expr) -> Option<char> {
    match expr {
        Expr::Literal { text, .. } => text.parse().ok(),
        _ => None,
    }
}

impl Reader<'_> {
    /// Adds a node that ends with the last token.
    pub(super) fn add(&mut self, expr: Expr, start: usize) -> Result<ExprId> {
        let id = self.syntax.add(expr, self.cursor.span(start..self.end.max(start)));
        // Stacked operators, as in `x????`, nest without brackets, so the depth of the nodes is limited too.
        self.cursor
            .check_depth(self.syntax.node(id).depth / NODES_PER_BRACKET)?;
        Ok(id)
    }

    pub(super) fn character_of(&self, id: ExprId) -> Option<char> {
        single_character(&self.syntax.node(id).expr)
    }

    /// Whether nothing stands between the last token and the cursor.
    pub(super) fn touches_last_token(&self) -> bool {
        self.cursor.at == self.end
    }

    pub(super) fn choice(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut items = vec![self.sequence()?];
        while self.eat("|")? {
            self.check_double_bar();
            let item = if self.dialect.is_loose && self.at_dots() {
                self.elided_alternatives(&items)?
            } else {
                self.sequence()?
            };
            items.push(item);
        }
        let span = self.cursor.span(start..self.end.max(start));
        Ok(self.syntax.add_list(Expr::Choice, items, span))
    }

    pub(super) fn sequence(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut items = Vec::new();
        while !self.at_sequence_end() {
            if !items.is_empty() {
                self.refuse_doubtful_line()?;
                if self.is_iso() || self.dialect.habits.joins_with_comma {
                    self.eat(",")?;
                }
            }
            self.pass_label()?;
            items.push(self.exception()?);
        }
        // An empty sequence gets an empty span just after the token before it.
        let span = self.cursor.span(start.min(self.end)..self.end);
        Ok(self.syntax.add_list(Expr::Sequence, items, span))
    }

    fn at_sequence_end(&self) -> bool {
        self.cursor.peek().is_none_or(|c| "|)]};=:\n".contains(c)) || self.at_arrow() || self.at_rule_end()
    }

    fn at_arrow(&self) -> bool {
        self.dialect.is_loose && ARROWS.iter().any(|arrow| self.cursor.rest().starts_with(arrow))
    }

    fn exception(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut item = self.repetition()?;
        while self.cursor.peek() == Some('-') && !self.at_arrow() {
            let without = self.excepted()?;
            if self.character_of(item).is_some() && self.character_of(without).is_some() {
                let message = "`-` takes one set of strings from another, and is no range here";
                let error = self.cursor.error(start..self.end, message);
                return Err(error.help("write a range as `\"a\"..\"z\"`"));
            }
            item = self.add(Expr::Except { item, without }, start)?;
        }
        Ok(item)
    }

    /// Passes the `-` here, and reads what it takes away.
    fn excepted(&mut self) -> Result<ExprId> {
        let sign = self.cursor.at;
        self.refuse_bare_sign()?;
        self.refuse_list_item()?;
        self.eat("-")?;
        // ISO writes one or more as `{ x }-`: a repetition less the empty string.
        let is_empty = self.is_iso() && self.cursor.peek().is_none_or(|c| ",|)]};.".contains(c));
        if is_empty {
            self.add(Expr::EMPTY, sign)
        } else {
            self.repetition()
        }
    }

    /// A `-` that starts a paragraph is more likely the bullet of a list.
    fn refuse_list_item(&self) -> Result<()> {
        if self.dialect.is_loose && starts_paragraph(&self.cursor) {
            return Err(self.cursor.unexpected("a rule"));
        }
        Ok(())
    }

    fn repetition(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        if self.is_iso()
            && let Some(count) = self.cursor.count()?
        {
            return self.counted(count, start);
        }
        let mut item = self.primary()?;
        while let Some(counts) = self.postfix_operator()? {
            self.finish_token()?;
            item = self.add(repeat(item, counts), start)?;
        }
        Ok(item)
    }

    /// What follows the count in ISO's `3 * x`.
    fn counted(&mut self, count: u32, start: usize) -> Result<ExprId> {
        if self.cursor.peek() == Some('*') && self.dialect.is_loose && !self.dialect.habits.closes_rules {
            let message = "this count could be exact as in ISO EBNF, or the least as in ABNF";
            return Err(self
                .cursor
                .error_from(start, message)
                .help("for an exact count, put a space before the `*`")
                .help("if this is ABNF, read it with `Grammar::abnf` or name the file `.abnf`"));
        }
        self.finish_token()?;
        if !self.eat("*")? {
            return Err(self.bare_terminal(start));
        }
        let item = self.primary()?;
        self.add(repeat(item, Counts::exactly(count)), start)
    }

    /// Passes `?`, `*`, `+` or counts in braces, if one of them stands here.
    fn postfix_operator(&mut self) -> Result<Option<Counts>> {
        let Some(sign) = self.cursor.peek() else {
            return Ok(None);
        };
        if self.at_braced_counts() {
            return self.braced_counts().map(Some);
        }
        // In ISO EBNF a `?` that stands apart opens a special sequence.
        if sign == '?' && self.is_iso() && !self.touches_last_token() {
            return Ok(None);
        }
        let Some(counts) = Counts::of_operator(sign) else {
            return Ok(None);
        };
        self.refuse_bare_sign()?;
        self.cursor.next();
        Ok(Some(counts))
    }

    /// Braces around anything but digits and commas are a repetition of their content instead.
    fn at_braced_counts(&self) -> bool {
        let mut ahead = self.cursor.clone();
        if !ahead.eat("{") {
            return false;
        }
        let takes_blanks = self.dialect.flavour == Flavour::Gbnf;
        let inside = ahead.take_while(|c| c.is_ascii_digit() || c == ',' || (takes_blanks && is_inline_blank(c)));
        !inside.trim().is_empty() && ahead.eat("}")
    }

    /// `{3}`, `{3,}`, `{,5}` or `{3,5}`.
    fn braced_counts(&mut self) -> Result<Counts> {
        let start = self.cursor.at;
        self.cursor.next();
        let least = self.padded_count()?;
        let max = if self.cursor.eat(",") {
            self.padded_count()?
        } else {
            least
        };
        if !self.cursor.eat("}") {
            return Err(self.cursor.unexpected("`}`"));
        }
        let counts = Counts {
            min: least.unwrap_or(0),
            max,
        };
        self.cursor.check_counts(start, counts)?;
        Ok(counts)
    }

    fn padded_count(&mut self) -> Result<Option<u32>> {
        self.cursor.take_while(is_inline_blank);
        let count = self.cursor.count()?;
        self.cursor.take_while(is_inline_blank);
        Ok(count)
    }

    pub(super) fn bare_terminal(&self, start: usize) -> Error {
        let error = self.cursor.error_at(start, "a terminal must be in quotes");
        if self.rule.sign == Sign::Equals && self.cursor.depth() > 0 {
            error.help("with `=`, brackets make an option; write a class as a regex, such as `/[01]/`")
        } else {
            self.with_bare_remedy(error)
        }
    }
}
