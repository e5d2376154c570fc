//! The bodies of BNF rules whose terminals have no quotes. Whatever is no `<name>` and no sign stands for itself.
//!
//! In the report on ALGOL 60 the only sign is `|`. The SQL standard adds `[ ]` for an option, `{ }` for a group, `...`
//! for one or more, and `!!` before prose. A body reaches to the next rule, or to a paragraph of prose.

use super::dialect::Flavour;
use super::skipped::skip_comments;
use super::{Reader, lexical};
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId};
use crate::notation::cursor::is_blank;
use crate::notation::nodes::{Counts, exact_literal, repeat};

/// The longest operator that is taken for a terminal if it is all that a rule has, as in `<concatenation> ::= ||`.
const LONGEST_OPERATOR: usize = 3;

impl Reader<'_> {
    /// Reads the body from the cursor, which is just after the definition sign, to `end`.
    pub(super) fn bare_body(&mut self, end: usize) -> Result<ExprId> {
        let whole = self.cursor.clone();
        self.cursor = whole.within(whole.at..end.max(whole.at));
        self.pass_blanks();
        let text = self.cursor.rest().trim_end_matches(is_blank);
        let is_operator = text.len() <= LONGEST_OPERATOR && text.chars().all(|c| c.is_ascii_punctuation());
        let body = if is_operator && !text.is_empty() && !["!!", "\"\"", "''"].contains(&text) {
            let start = self.cursor.at;
            self.cursor.eat(text);
            self.add_bare(exact_literal(text.to_owned()), start)?
        } else {
            self.bare_choice()?
        };
        if self.cursor.peek().is_some() {
            return Err(self.cursor.unexpected("the next rule"));
        }
        let reached = self.cursor.at;
        self.cursor = whole;
        self.cursor.at = reached;
        Ok(body)
    }

    /// Passes blanks after a token, and comments that have a line of their own.
    fn pass_blanks(&mut self) {
        self.end = self.cursor.at;
        let mut ahead = self.cursor.clone();
        if skip_comments(&mut ahead, self.dialect.comments()).is_ok() {
            self.cursor = ahead;
        }
        self.cursor.take_while(is_blank);
    }

    /// Adds a node that ends at the cursor.
    fn add_bare(&mut self, expr: Expr, start: usize) -> Result<ExprId> {
        self.pass_blanks();
        self.add(expr, start)
    }

    fn has_sql_signs(&self) -> bool {
        self.dialect.flavour == Flavour::Sql
    }

    fn bare_choice(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut items = vec![self.bare_sequence()?];
        while self.cursor.eat("|") {
            if self.cursor.peek() == Some('|') {
                let error = self
                    .cursor
                    .error_at(self.cursor.at, "this `|` could be a sign or a terminal");
                return Err(error.help("give the terminal a rule of its own, as in `<or> ::= ||`"));
            }
            self.pass_blanks();
            items.push(self.bare_sequence()?);
        }
        let span = self.cursor.span(start..self.end.max(start));
        Ok(self.syntax.add_list(Expr::Choice, items, span))
    }

    fn bare_sequence(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let ends = if self.has_sql_signs() { "|]}" } else { "|" };
        let mut items = Vec::new();
        while self.cursor.peek().is_some_and(|c| !ends.contains(c)) {
            let item_start = self.cursor.at;
            let mut item = self.bare_item()?;
            if self.has_sql_signs() && self.cursor.eat_any(&["...", "…"]) {
                item = self.add_bare(repeat(item, Counts::PLUS), item_start)?;
            }
            items.push(item);
        }
        let span = self.cursor.span(start.min(self.end)..self.end);
        Ok(self.syntax.add_list(Expr::Sequence, items, span))
    }

    fn bare_item(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        if let Some(name) = lexical::angled(&mut self.cursor) {
            let name = self.syntax.name(&name, &self.cursor.span_from(start));
            return self.add_bare(Expr::Name(name), start);
        }
        if !self.has_sql_signs() {
            return self.bare_word();
        }
        if self.cursor.eat("!!") {
            let words = lexical::tidy(self.cursor.take_while(|c| c != '\n'));
            self.add_bare(Expr::Prose(words), start)
        } else if self.cursor.eat("[") {
            let item = self.bare_group("]")?;
            self.add(repeat(item, Counts::OPTIONAL), start)
        } else if self.cursor.eat("{") {
            self.bare_group("}")
        } else {
            self.bare_word()
        }
    }

    /// What stands between the bracket just passed and `closer`.
    fn bare_group(&mut self, closer: &str) -> Result<ExprId> {
        let opener = self.cursor.span_from(self.cursor.at - 1);
        self.cursor.enter()?;
        self.pass_blanks();
        let inner = self.bare_choice()?;
        self.cursor.leave();
        if !self.cursor.eat(closer) {
            let error = self.cursor.unexpected(&format!("`{closer}`"));
            return Err(error.at(&opener, "to close this"));
        }
        self.pass_blanks();
        Ok(inner)
    }

    /// A terminal, which reaches to a blank, a name or a sign.
    fn bare_word(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let signs = if self.has_sql_signs() { "|[]{}" } else { "|" };
        while self.cursor.peek().is_some_and(|c| !is_blank(c) && !signs.contains(c))
            && !self.at_dots()
            && lexical::angled(&mut self.cursor.clone()).is_none()
        {
            self.cursor.next();
        }
        let word = self.cursor.slice(start..self.cursor.at);
        if word.is_empty() {
            let error = self
                .cursor
                .error_at(start, "these dots stand for something that is left out");
            return Err(error.help("write it out"));
        }
        if word.contains("::=") {
            let error = self
                .cursor
                .error_from(start, "this could be a terminal or the sign of another rule");
            return Err(error.help("start each rule on a line of its own, with its name in angle brackets"));
        }
        if self.has_sql_signs() && word.contains(['(', ')', '*', '+', '?', '"', '\'']) {
            let error = self
                .cursor
                .error_from(start, "this could be a terminal or a sign of EBNF");
            return Err(error.help("give the terminal a rule of its own, as in `<left paren> ::= (`"));
        }
        let is_empty = matches!(word, "ε" | "ϵ" | "\"\"" | "''");
        let expr = if is_empty {
            Expr::EMPTY
        } else {
            exact_literal(word.to_owned())
        };
        self.add_bare(expr, start)
    }
}
