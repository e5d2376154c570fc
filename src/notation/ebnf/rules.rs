//! The rules and directives of an EBNF grammar.

use super::numbers::number;
use super::skipped::skip_comments;
use super::{Reader, lexical};
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, Role};
use crate::notation::cursor::{Cursor, is_blank};
use crate::warning::{Warning, WarningKind};

/// Passes a word that must not run on.
fn keyword(cursor: &mut Cursor, word: &str) -> bool {
    cursor
        .rest()
        .strip_prefix(word)
        .is_some_and(|after| !after.starts_with(lexical::in_name))
        && cursor.eat(word)
}

impl Reader<'_> {
    /// Whether the current rule ends here, because another or a directive starts.
    pub(super) fn at_rule_end(&self) -> bool {
        let mut ahead = self.cursor.clone();
        let rest = ahead.rest();
        if rest.starts_with(['%', '.'])
            || rest.starts_with("<?")
            || keyword(&mut ahead, "@terminals")
            || keyword(&mut ahead, "@pass")
        {
            return true;
        }
        if ahead.starts_line() || self.last_number.is_some() {
            number(&mut ahead);
        }
        let named = lexical::angled(&mut ahead).is_some() || lexical::word(&mut ahead).is_some();
        named
            && skip_comments(&mut ahead).is_ok()
            && ["::=", ":=", "=", "%after"].iter().any(|sign| ahead.eat(sign))
            && !self.in_context
    }

    /// Within the line of a rule, `@pass` and `@terminals` could be actions of those names.
    fn refuse_doubtful_directive(&self) -> Result<()> {
        let start = self.cursor.at;
        let mut ahead = self.cursor.clone();
        let is_directive = keyword(&mut ahead, "@pass") || keyword(&mut ahead, "@terminals");
        if is_directive && self.after_open_rule && !self.cursor.starts_line() {
            let error = self
                .cursor
                .error(start..ahead.at, "this could be an action or a directive");
            return Err(error.help("give an action another name, or put the directive on a line of its own"));
        }
        Ok(())
    }

    pub(super) fn rules(&mut self) -> Result<()> {
        let (mut role, mut passes) = (Role::Parser, false);
        self.skip()?;
        while self.cursor.peek().is_some() {
            let start = self.cursor.at;
            self.refuse_doubtful_directive()?;
            if self.cursor.rest().starts_with(['%', '@']) {
                self.after_open_rule = false;
            }
            if keyword(&mut self.cursor, "%dialect") {
                if !self.syntax.rules.iter().all(|rule| rule.alternatives.is_empty()) {
                    return Err(self
                        .cursor
                        .error(start..self.cursor.at, "`%dialect` must come before the first rule"));
                }
                if !self.dialect.declarations.contains(&start) {
                    return Err(self
                        .cursor
                        .error(start..self.cursor.at, "`%dialect` must be on a line of its own"));
                }
                self.cursor.take_while(is_blank);
                self.cursor.take_while(char::is_alphanumeric);
            } else if keyword(&mut self.cursor, "%token") {
                self.tokens()?;
            } else if keyword(&mut self.cursor, "%skip") {
                self.skipped(true)?;
                passes = true;
            } else if keyword(&mut self.cursor, "@pass") {
                self.skipped(false)?;
                passes = true;
            } else if keyword(&mut self.cursor, "@terminals") {
                role = Role::Terminal;
                self.syntax.skips.get_or_insert_default();
            } else if self.cursor.eat("<?TOKENS?>") {
                let warning = Warning::new(
                    WarningKind::Ignored,
                    "`<?TOKENS?>` is ignored, and the rules after it are read like any other",
                );
                self.syntax.warnings.push(
                    warning
                        .at(&self.cursor.span(start..self.cursor.at), "")
                        .help("write `@terminals` for a lexer with longest match"),
                );
            } else {
                self.rule(role)?;
            }
            self.finish_token()?;
        }
        if role == Role::Terminal && !passes {
            // One character at a time, so that a token such as a line end can follow a space.
            let blank = CharSet::from_ranges([' ', '\t', '\r', '\n'].map(|c| (c, c)));
            let blank = self.syntax.add(
                Expr::Chars(blank),
                crate::source::Source::new("the default of `@pass`", r"[#x20#x9#xD#xA]").whole(),
            );
            self.syntax.skips.get_or_insert_default().push(blank);
        }
        Ok(())
    }

    fn tokens(&mut self) -> Result<()> {
        self.syntax.skips.get_or_insert_default();
        self.one_line = true;
        self.finish_token()?;
        while self.cursor.peek().is_some_and(|c| c != '\n') && !self.cursor.eat(";") {
            let (start, name) = (
                self.cursor.at,
                self.name()
                    .ok_or_else(|| self.cursor.unexpected("the name of a rule"))?,
            );
            let span = self.cursor.span(start..self.cursor.at);
            let id = self.syntax.name(&name, &span);
            self.syntax.rules[id.index()].role = Role::Token;
            self.syntax.add(Expr::Name(id), span);
            self.finish_token()?;
            self.eat(",")?;
        }
        self.one_line = false;
        Ok(())
    }

    fn skipped(&mut self, one_line: bool) -> Result<()> {
        self.one_line = one_line;
        self.finish_token()?;
        self.eat("::=")?;
        let (start, body) = (self.cursor.at, self.choice()?);
        if self.end <= start {
            return Err(self.cursor.unexpected("the text to skip, such as `/[ \\t\\n]+/`"));
        }
        self.cursor.eat(";");
        self.one_line = false;
        let parts = if let Expr::Choice(items) = &self.syntax.node(body).expr {
            items.clone()
        } else {
            vec![body]
        };
        self.syntax.skips.get_or_insert_default().extend(parts);
        Ok(())
    }

    /// Adds help if what stands here is a habit of informal grammars.
    pub(super) fn with_remedy(&self, error: Error) -> Error {
        let (before, rest) = (self.cursor.before(), self.cursor.rest());
        if rest.starts_with("..") || rest.starts_with('…') || (rest.starts_with('.') && before.ends_with('.')) {
            error.help("dots are not read: write a range as `\"0\"..\"9\"`, and a repetition as `x+`")
        } else if ["→", "->", "⟶", ":"].iter().any(|arrow| rest.starts_with(arrow)) {
            error.help("write `::=` between a rule's name and its body")
        } else {
            error
        }
    }

    fn rule(&mut self, role: Role) -> Result<()> {
        self.pass_number();
        let start = self.cursor.at;
        let name = lexical::angled(&mut self.cursor).or_else(|| {
            lexical::word(&mut self.cursor)?;
            self.cursor.take_while(|c| {
                self.dialect.terminated && c != '\n' && (lexical::in_name(c) || c == '-' || is_blank(c))
            });
            Some(lexical::tidy(self.cursor.slice(start..self.cursor.at)))
        });
        let name = name.ok_or_else(|| self.with_remedy(self.cursor.unexpected("a rule")))?;
        let head = self
            .cursor
            .span(start..self.cursor.before().trim_end_matches(is_blank).len());
        self.finish_token()?;
        self.in_context = true;
        let after = if self.eat("%after")? {
            Some(self.choice()?)
        } else {
            None
        };
        self.in_context = false;
        if !if self.dialect.terminated {
            self.eat("=")?
        } else {
            self.eat("::=")? || self.eat(":=")?
        } {
            let wanted = if self.dialect.terminated {
                "`=`, as in the first rule"
            } else {
                "`::=` after the rule's name"
            };
            return Err(self.with_remedy(self.cursor.unexpected(wanted)));
        }
        let (from, body) = (self.cursor.at, self.choice()?);
        let defined = self
            .syntax
            .find(&name)
            .is_some_and(|id| self.syntax.rule(id).alternatives.iter().any(|own| own.after.is_none()));
        if self.end <= from {
            let warning = Warning::new(
                WarningKind::EmptyRule,
                format!("`{name}` is empty, so it matches only the empty string"),
            );
            self.syntax.warnings.push(
                warning
                    .at(&head, "")
                    .help("if it stands for something else, supply that with `define`"),
            );
        } else if defined && after.is_none() {
            let warning = Warning::new(
                WarningKind::DuplicateRule,
                format!("`{name}` is defined again; both definitions are alternatives"),
            );
            self.syntax.warnings.push(warning.at(&head, ""));
        }
        let closed = self.cursor.eat(";") || (self.dialect.terminated && self.cursor.eat("."));
        if !closed && self.dialect.terminated && self.cursor.peek().is_some() {
            let error = self.cursor.unexpected(&format!("`;` or `.` at the end of `{name}`"));
            return Err(if self.at_rule_end() {
                error.help("if this is ABNF, read it with `Grammar::abnf` or name the file `.abnf`")
            } else {
                error
            });
        }
        self.after_open_rule = !closed;
        let id = self.syntax.define(&name, &head, after, body);
        let rule = &mut self.syntax.rules[id.index()];
        rule.role = if rule.role == Role::Token { Role::Token } else { role };
        Ok(())
    }
}
