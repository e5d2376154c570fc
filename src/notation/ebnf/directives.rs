//! The top level of an EBNF grammar: a list of rules and of directives, which name the dialect or describe a lexer.

use super::declared::Declared;
use super::rules::CurrentRule;
use super::skipped::Reach;
use super::{Reader, lexical};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, Role};
use crate::notation::cursor::Cursor;
use crate::notation::nodes::alternatives_of;
use crate::source::Source;
use crate::warning::{Warning, WarningKind};

/// Passes a word that must not run on.
fn keyword(cursor: &mut Cursor, word: &str) -> bool {
    let Some(after) = cursor.rest().strip_prefix(word) else {
        return false;
    };
    !after.starts_with(lexical::in_name) && cursor.eat(word)
}

/// Passes `@pass` or `@terminals`. Any other word after `@` is an action.
pub(super) fn eat_at_directive(cursor: &mut Cursor) -> bool {
    keyword(cursor, "@pass") || keyword(cursor, "@terminals")
}

pub(super) fn at_directive(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    let mut words = ["%dialect", "%token", "%skip"].into_iter();
    words.any(|word| keyword(&mut ahead, word)) || eat_at_directive(&mut ahead) || ahead.eat("<?TOKENS?>")
}

impl Reader<'_> {
    pub(super) fn grammar(&mut self) -> Result<()> {
        let mut role = Role::Parser;
        let mut has_skipped_text = false;
        self.skip()?;
        while self.cursor.peek().is_some() {
            let start = self.cursor.at;
            self.refuse_doubtful_directive()?;
            if self.cursor.rest().starts_with(['%', '@']) {
                self.after_open_rule = false;
                self.rule = CurrentRule::outside(self.dialect);
            }
            if keyword(&mut self.cursor, "%dialect") {
                self.pass_dialect(start)?;
            } else if keyword(&mut self.cursor, "%token") {
                self.token_list()?;
            } else if keyword(&mut self.cursor, "%skip") {
                self.skipped_text(Reach::Line)?;
                has_skipped_text = true;
            } else if keyword(&mut self.cursor, "@pass") {
                self.skipped_text(Reach::Text)?;
                has_skipped_text = true;
            } else if keyword(&mut self.cursor, "@terminals") {
                role = Role::Terminal;
                self.use_lexer();
            } else if self.cursor.eat("<?TOKENS?>") {
                self.warn_of_tokens_mark(start);
            } else if self.dialect.is_loose {
                self.rule_or_passage(role)?;
            } else {
                self.rule(role)?;
            }
            self.finish_token()?;
        }
        if role == Role::Terminal && !has_skipped_text {
            self.skip_white_space_by_default();
        }
        Ok(())
    }

    /// Marks the grammar as one with a lexer, and gives the list of what that skips.
    fn use_lexer(&mut self) -> &mut Vec<ExprId> {
        self.syntax.skips.get_or_insert_default()
    }

    /// Within the line of a rule, `@pass` and `@terminals` could be actions of those names.
    fn refuse_doubtful_directive(&self) -> Result<()> {
        let mut ahead = self.cursor.clone();
        if eat_at_directive(&mut ahead) && self.after_open_rule && !self.cursor.starts_line() {
            let error = ahead.error_from(self.cursor.at, "this could be an action or a directive");
            return Err(error.help("give an action another name, or put the directive on a line of its own"));
        }
        Ok(())
    }

    /// Passes the words after `%dialect`. The first pass has read them already, unless they stand in the wrong place.
    fn pass_dialect(&mut self, start: usize) -> Result<()> {
        if self.syntax.rules.iter().any(|rule| !rule.alternatives.is_empty()) {
            return Err(self
                .cursor
                .error_from(start, "`%dialect` must come before the first rule"));
        }
        if !self.dialect.declared.offsets.contains(&start) {
            return Err(self.cursor.error_from(start, "`%dialect` must be on a line of its own"));
        }
        self.cursor.at = start;
        Declared::default().read(&mut self.cursor)
    }

    /// The names after `%token`.
    fn token_list(&mut self) -> Result<()> {
        self.use_lexer();
        self.reach = Reach::Line;
        self.finish_token()?;
        while self.cursor.peek().is_some_and(|c| c != '\n') && !self.cursor.eat(";") {
            let start = self.cursor.at;
            let Some(name) = self.used_name() else {
                return Err(self.cursor.unexpected("the name of a rule"));
            };
            let span = self.cursor.span_from(start);
            let id = self.syntax.name(&name, &span);
            self.syntax.rules[id.index()].role = Role::Token;
            self.syntax.add(Expr::Name(id), span);
            self.finish_token()?;
            self.eat(",")?;
        }
        self.reach = Reach::Text;
        Ok(())
    }

    /// The expression after `%skip` or `@pass`.
    fn skipped_text(&mut self, reach: Reach) -> Result<()> {
        self.reach = reach;
        self.finish_token()?;
        self.eat("::=")?;
        let start = self.cursor.at;
        let body = self.choice()?;
        if self.end <= start {
            return Err(self.cursor.unexpected("the text to skip, such as `/[ \\t\\n]+/`"));
        }
        self.cursor.eat(";");
        self.reach = Reach::Text;
        let alternatives = alternatives_of(&self.syntax, body);
        self.use_lexer().extend(alternatives);
        Ok(())
    }

    /// It is skipped one character at a time, so that a token such as a line end can follow a space.
    fn skip_white_space_by_default(&mut self) {
        let set = CharSet::from_ranges([' ', '\t', '\r', '\n'].map(|c| (c, c)));
        let span = Source::new("the default of `@pass`", r"[#x20#x9#xD#xA]").whole();
        let blank = self.syntax.add(Expr::Chars(set), span);
        self.use_lexer().push(blank);
    }

    fn warn_of_tokens_mark(&mut self, start: usize) {
        let message = "`<?TOKENS?>` is ignored, and the rules after it are read like any other";
        let warning = Warning::new(WarningKind::Ignored, message)
            .at(&self.cursor.span_from(start), "")
            .help("write `@terminals` for a lexer with longest match");
        self.syntax.warnings.push(warning);
    }
}
