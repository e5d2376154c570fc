//! One EBNF rule: its number, name, left context, body and closing sign.
//!
//! With `::=` a rule needs no closing sign. It then ends where the next one starts, which takes a look ahead.

use super::directives::eat_at_directive;
use super::numbers::number;
use super::skipped::skip_comments;
use super::{Reader, lexical};
use crate::error::{Error, Result};
use crate::grammar::syntax::{ExprId, Role};
use crate::notation::cursor::{is_blank, is_inline_blank};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

impl Reader<'_> {
    /// Whether the current rule ends here, because another or a directive starts.
    pub(super) fn at_rule_end(&self) -> bool {
        let mut ahead = self.cursor.clone();
        let rest = ahead.rest();
        if rest.starts_with(['%', '.']) || rest.starts_with("<?") || eat_at_directive(&mut ahead) {
            return true;
        }
        if self.in_context {
            return false;
        }
        if ahead.starts_line() || self.last_number.is_some() {
            number(&mut ahead);
        }
        let has_name = lexical::angled(&mut ahead).is_some() || lexical::word(&mut ahead).is_some();
        has_name && skip_comments(&mut ahead).is_ok() && ahead.eat_any(&["::=", ":=", "=", "%after"])
    }

    /// Adds help if what stands here is a habit of informal grammars.
    pub(super) fn with_remedy(&self, error: Error) -> Error {
        let rest = self.cursor.rest();
        let is_second_dot = rest.starts_with('.') && self.cursor.before().ends_with('.');
        if rest.starts_with("..") || rest.starts_with('…') || is_second_dot {
            error.help("dots are not read: write a range as `\"0\"..\"9\"`, and a repetition as `x+`")
        } else if ["→", "->", "⟶", ":"].iter().any(|arrow| rest.starts_with(arrow)) {
            error.help("write `::=` between a rule's name and its body")
        } else {
            error
        }
    }

    /// Reads a rule, which gets `role` unless `%token` has named it.
    pub(super) fn rule(&mut self, role: Role) -> Result<()> {
        self.pass_number();
        let start = self.cursor.at;
        let Some(name) = self.defined_name() else {
            return Err(self.with_remedy(self.cursor.unexpected("a rule")));
        };
        let name_end = self.cursor.before().trim_end_matches(is_blank).len();
        let head = self.cursor.span(start..name_end);
        self.finish_token()?;
        let context = self.left_context()?;
        self.definition_sign()?;

        let body_start = self.cursor.at;
        let body = self.choice()?;
        if self.end <= body_start {
            self.warn_of_empty_rule(&name, &head);
        } else if context.is_none() && self.is_defined_without_context(&name) {
            self.warn_of_duplicate(&name, &head);
        }
        self.closing_sign(&name)?;

        let id = self.syntax.define(&name, &head, context, body);
        let rule = &mut self.syntax.rules[id.index()];
        if rule.role != Role::Token {
            rule.role = role;
        }
        Ok(())
    }

    /// The name at the head of a rule. Before `=` it may have several words, as in ISO EBNF.
    fn defined_name(&mut self) -> Option<String> {
        if let Some(name) = lexical::angled(&mut self.cursor) {
            return Some(name);
        }
        let start = self.cursor.at;
        lexical::word(&mut self.cursor)?;
        if self.dialect.terminated {
            self.cursor
                .take_while(|c| lexical::in_name(c) || c == '-' || is_inline_blank(c));
        }
        Some(lexical::tidy(self.cursor.slice(start..self.cursor.at)))
    }

    /// The expression after `%after`, if the rule has one.
    fn left_context(&mut self) -> Result<Option<ExprId>> {
        self.in_context = true;
        let context = if self.eat("%after")? {
            Some(self.choice()?)
        } else {
            None
        };
        self.in_context = false;
        Ok(context)
    }

    fn definition_sign(&mut self) -> Result<()> {
        let wanted = if self.dialect.terminated {
            if self.eat("=")? {
                return Ok(());
            }
            "`=`, as in the first rule"
        } else {
            if self.eat("::=")? || self.eat(":=")? {
                return Ok(());
            }
            "`::=` after the rule's name"
        };
        Err(self.with_remedy(self.cursor.unexpected(wanted)))
    }

    /// With `=`, every rule but the last needs one.
    fn closing_sign(&mut self, name: &str) -> Result<()> {
        let is_closed = self.cursor.eat(";") || (self.dialect.terminated && self.cursor.eat("."));
        if !is_closed && self.dialect.terminated && self.cursor.peek().is_some() {
            let error = self.cursor.unexpected(&format!("`;` or `.` at the end of `{name}`"));
            if self.at_rule_end() {
                return Err(error.help("if this is ABNF, read it with `Grammar::abnf` or name the file `.abnf`"));
            }
            return Err(error);
        }
        self.after_open_rule = !is_closed;
        Ok(())
    }

    fn is_defined_without_context(&self, name: &str) -> bool {
        let Some(id) = self.syntax.find(name) else {
            return false;
        };
        let alternatives = &self.syntax.rule(id).alternatives;
        alternatives.iter().any(|alternative| alternative.after.is_none())
    }

    fn warn_of_empty_rule(&mut self, name: &str, head: &Span) {
        let message = format!("`{name}` is empty, so it matches only the empty string");
        let warning = Warning::new(WarningKind::EmptyRule, message)
            .at(head, "")
            .help("if it stands for something else, supply that with `define`");
        self.syntax.warnings.push(warning);
    }

    fn warn_of_duplicate(&mut self, name: &str, head: &Span) {
        let message = format!("`{name}` is defined again; both definitions are alternatives");
        let warning = Warning::new(WarningKind::DuplicateRule, message).at(head, "");
        self.syntax.warnings.push(warning);
    }
}
