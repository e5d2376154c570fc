//! One EBNF rule: its number, name, left context, body and closing sign.
//!
//! With `::=`, and in a loose text, a rule needs no closing sign. It then ends where the next one starts, which takes a look ahead.

use super::backslashes::is_about_spacing;
use super::dialect::{Dialect, Flavour};
use super::directives::{at_directive, eat_at_directive};
use super::heads::{self, Head, Sign, Words, indentation, starts_paragraph};
use super::informal::RANGE_HELP;
use super::numbers::number;
use super::recovery::at_title;
use super::skipped::{Comments, skip_comments};
use super::{Reader, lexical};
use crate::error::{Error, Result};
use crate::grammar::syntax::{ExprId, Role};
use crate::notation::cursor::{is_blank, is_inline_blank};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

/// What is known of the rule that is being read.
pub(super) struct CurrentRule {
    pub(super) sign: Sign,
    /// Where the sign ends.
    pub(super) sign_end: usize,
    /// That of the head.
    pub(super) indentation: usize,
    /// That of the body, if it starts on a line of its own.
    pub(super) body_indentation: Option<usize>,
    pub(super) is_about_spacing: bool,
}

impl CurrentRule {
    /// For a directive, whose only expression is the text to skip.
    pub(super) fn outside(dialect: &Dialect) -> CurrentRule {
        CurrentRule {
            sign: dialect.sign,
            sign_end: usize::MAX,
            indentation: 0,
            body_indentation: None,
            is_about_spacing: true,
        }
    }
}

impl Reader<'_> {
    /// Whether the current rule ends here, because another, a directive or a title starts.
    pub(super) fn at_rule_end(&self) -> bool {
        let mut ahead = self.cursor.clone();
        let rest = ahead.rest();
        let is_full_stop = rest.starts_with('.') && self.dialect.flavour != Flavour::Gbnf;
        if is_full_stop || rest.starts_with('%') || rest.starts_with("<?") || eat_at_directive(&mut ahead) {
            return true;
        }
        if self.in_context {
            return false;
        }
        if self.dialect.is_loose && self.starts_line() {
            return at_title(&self.cursor) || self.head_here().is_some_and(|head| self.follows_open_rule(&head));
        }
        if ahead.starts_line() || self.last_number.is_some() {
            number(&mut ahead);
        }
        // Within a line of a loose text, `=` is more likely a label's sign or a bare terminal.
        let signs: &[&str] = match self.rule.sign {
            _ if !self.dialect.is_loose || self.dialect.flavour == Flavour::Ungrammar => &["::=", ":=", "=", "%after"],
            Sign::Bnf => &["::=", ":=", "%after"],
            _ => return false,
        };
        let has_name = lexical::angled(&mut ahead).is_some() || lexical::word(&mut ahead).is_some();
        has_name && skip_comments(&mut ahead, Comments::Standard).is_ok() && ahead.eat_any(signs)
    }

    /// The head that starts at the cursor, in a loose text.
    pub(super) fn head_here(&self) -> Option<Head> {
        let words = if self.dialect.flavour.is_of_a_tool() {
            Words::One
        } else {
            Words::Several
        };
        let head = heads::find(&self.cursor, self.dialect.comments(), words)?;
        self.dialect.is_rule(&head, &self.cursor).then_some(head)
    }

    /// Whether a head at the start of a line ends the rule before it. An indented `name = value` may as well be more
    /// of that rule, with a bare terminal.
    pub(super) fn follows_open_rule(&self, head: &Head) -> bool {
        let stands_apart = indentation(&self.cursor) <= self.rule.indentation || starts_paragraph(&self.cursor);
        let has_same_sign = head.sign.is_none_or(|sign| sign == self.rule.sign);
        stands_apart || (has_same_sign && (self.rule.sign == Sign::Bnf || !self.awaits_operand()))
    }

    /// Adds help if what stands here is a habit of informal grammars, or of another notation.
    pub(super) fn with_remedy(&self, error: Error) -> Error {
        let rest = self.cursor.rest();
        let is_second_dot = rest.starts_with('.') && self.cursor.before().ends_with('.');
        if rest.starts_with("..") || rest.starts_with('…') || is_second_dot {
            error.help(format!("dots are not read here: {RANGE_HELP}"))
        } else if rest.starts_with('.') || self.text_so_far().ends_with('.') {
            error.help("write any character as `/(?s)./`, a full stop as `\".\"`, and the end of a rule as `;`")
        } else if Sign::eat(&mut self.cursor.clone()).is_some() {
            self.with_bare_remedy(error.help("start each rule on a line of its own, and put a terminal in quotes"))
        } else {
            error
        }
    }

    /// Reads a rule, which gets `role` unless `%token` has named it.
    pub(super) fn rule(&mut self, role: Role) -> Result<()> {
        let rule_start = self.cursor.clone();
        let loose_head = if self.dialect.is_loose { self.head_here() } else { None };
        self.rule = CurrentRule::outside(self.dialect);
        self.rule.indentation = indentation(&self.cursor);
        self.pass_number();
        let (name, head) = match &loose_head {
            Some(head) => {
                self.cursor.at = head.place.end;
                (head.name.clone(), self.cursor.span(head.place.clone()))
            }
            None => self.defined_name()?,
        };
        self.rule.is_about_spacing = is_about_spacing(&name);
        self.finish_token()?;
        let context = self.left_context()?;
        self.definition_sign(loose_head.is_some())?;

        let body = if self.dialect.flavour.has_bare_terminals() {
            let text_end = self.cursor.at + self.cursor.rest().len();
            let next = self
                .dialect
                .next_start(self.cursor.at.saturating_sub(1))
                .unwrap_or(text_end)
                .min(text_end);
            self.bare_body(self.start_of_prose(&rule_start, next).unwrap_or(next))?
        } else {
            self.body()?
        };
        if self.end <= self.rule.sign_end {
            self.warn_of_empty_rule(&name, &head);
        } else if context.is_none() && self.is_defined_without_context(&name) {
            self.warn_of_duplicate(&name, &head);
        }
        if !self.dialect.flavour.has_bare_terminals() {
            self.closing_sign(&name)?;
        }
        self.define(&name, &head, context, body, role);
        Ok(())
    }

    pub(super) fn define(&mut self, name: &str, head: &Span, context: Option<ExprId>, body: ExprId, role: Role) {
        let id = self.syntax.define(name, head, context, body);
        let rule = &mut self.syntax.rules[id.index()];
        if rule.role != Role::Token {
            rule.role = role;
        }
    }

    /// Reads what follows the definition sign.
    fn body(&mut self) -> Result<ExprId> {
        self.finish_token()?;
        self.rule.body_indentation = self.starts_line().then(|| indentation(&self.cursor));
        self.check_leading_bar();
        self.choice()
    }

    /// The name at the head of a rule. Before `=` it may have several words, as in ISO EBNF.
    fn defined_name(&mut self) -> Result<(String, Span)> {
        let start = self.cursor.at;
        if let Some(name) = lexical::angled(&mut self.cursor) {
            return Ok((name, self.cursor.span_from(start)));
        }
        if lexical::word(&mut self.cursor).is_none() {
            return Err(self.with_remedy(self.cursor.unexpected("a rule")));
        }
        if self.is_iso() {
            self.cursor
                .take_while(|c| lexical::in_name(c) || c == '-' || is_inline_blank(c));
        }
        let name = self.cursor.slice(start..self.cursor.at).trim_end_matches(is_blank);
        Ok((lexical::tidy(name), self.cursor.span(start..start + name.len())))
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

    /// Passes the sign. Only a head that was recognised as a loose one may have another than the first rule.
    fn definition_sign(&mut self, is_loose_head: bool) -> Result<()> {
        let sign = match self.dialect.sign {
            _ if is_loose_head => Sign::eat(&mut self.cursor),
            Sign::Equals if !self.cursor.rest().starts_with("==") => self.cursor.eat("=").then_some(Sign::Equals),
            Sign::Bnf => self.cursor.eat_any(&["::=", ":="]).then_some(Sign::Bnf),
            _ => None,
        };
        let Some(sign) = sign else {
            return Err(self
                .cursor
                .unexpected("a sign such as `::=` or `=` after the rule's name"));
        };
        self.rule.sign = sign;
        self.rule.sign_end = self.cursor.at;
        Ok(())
    }

    /// In a strict text with `=`, every rule but the last needs one.
    fn closing_sign(&mut self, name: &str) -> Result<()> {
        if self.cursor.peek() == Some(';') && !self.dialect.habits.closes_rules {
            self.refuse_textbook_sign()?;
        }
        let takes_dot = (self.is_iso() || self.dialect.habits.closes_with_dot) && !self.cursor.rest().starts_with("..");
        let is_closed = self.cursor.eat(";") || (takes_dot && self.cursor.eat("."));
        self.after_open_rule = !is_closed;
        let is_complete = match (self.dialect.is_loose, is_closed) {
            (false, _) => is_closed || !self.is_iso() || self.cursor.peek().is_none(),
            (true, false) => self.cursor.peek().is_none_or(|c| c != '.' && self.at_rule_end()),
            (true, true) => return self.check_after_closing_sign(name),
        };
        if is_complete {
            return Ok(());
        }
        Err(self.with_remedy(self.cursor.unexpected(&format!("the end of `{name}`"))))
    }

    /// What follows closely may be more of the rule, whose `;` or `.` then meant something else.
    fn check_after_closing_sign(&mut self, name: &str) -> Result<()> {
        let sign_end = self.cursor.at;
        let has_semicolon = self.cursor.before().ends_with(';');
        self.finish_token()?;
        if self.cursor.peek().is_none() || at_directive(&self.cursor) || self.head_here().is_some() || self.at_passage()
        {
            self.cursor.at = sign_end;
            return Ok(());
        }
        let error = self.cursor.unexpected(&format!("a rule after the end of `{name}`"));
        if has_semicolon && !self.starts_line() {
            return Err(error.help("`;` ends a rule: put a terminal in quotes, and a comment in `/* ... */`"));
        }
        Err(self.with_remedy(error))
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
