//! Parts of expressions that only loose texts have, and the doubts that such texts raise.

use std::ops::Range;

use super::dialect::Flavour;
use super::heads::{Sign, indentation};
use super::skipped::skip_comments;
use super::{Reader, lexical};
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId};
use crate::notation::cursor::{is_blank, is_inline_blank};
use crate::notation::nodes::alternatives_of;
use crate::warning::{Warning, WarningKind};

pub(super) const DOTS: [&str; 3] = ["…", "...", ".."];

pub(super) const RANGE_HELP: &str = "write a range as `\"0\"..\"9\"`, and a repetition as `x+`";

/// Whether two characters are both digits, or letters of one case.
pub(super) fn are_of_one_kind(low: char, high: char) -> bool {
    let kinds = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
    kinds.iter().any(|is_of_kind| is_of_kind(&low) && is_of_kind(&high))
}

impl Reader<'_> {
    /// Says that the text is read as its notation prescribes, though its author may have meant something else.
    pub(super) fn warn_of_doubt(&mut self, place: Range<usize>, message: &str, remedy: &str) {
        let warning = Warning::new(WarningKind::UncertainLabels, message).at(&self.cursor.span(place), "");
        self.syntax.warnings.push(warning.help(remedy));
    }

    pub(super) fn at_dots(&self) -> bool {
        self.cursor.rest().starts_with("...") || self.cursor.rest().starts_with('…')
    }

    /// Reads `... | "z"` after some alternatives, as the characters that follow the last of them.
    pub(super) fn elided_alternatives(&mut self, earlier: &[ExprId]) -> Result<ExprId> {
        let start = self.cursor.at;
        self.cursor.eat_any(&DOTS);
        let unclear = self
            .cursor
            .error_from(start, "it is not clear what these dots stand for");
        let unclear = unclear.help(RANGE_HELP);
        self.finish_token()?;
        if !self.eat("|")? {
            return Err(unclear);
        }
        let size = self.syntax.size();
        let upper_end = self.sequence()?;
        let mut characters = earlier.iter().rev().map(|&item| self.character_of(item));
        let (Some(low), Some(high)) = (characters.next().flatten(), self.character_of(upper_end)) else {
            return Err(unclear);
        };
        // `"0" | "2" | ... | "8"` goes in steps.
        let before_low = characters.next().flatten().filter(|&c| are_of_one_kind(c, low));
        let has_steps = before_low.is_some_and(|c| u32::from(c) + 1 != u32::from(low));
        if low >= high || !are_of_one_kind(low, high) || has_steps {
            return Err(unclear);
        }
        self.syntax.truncate(size);
        let rest = CharSet::from_codes([(u32::from(low) + 1, u32::from(high))]);
        self.add(Expr::Chars(rest), start)
    }

    /// Passes the label in `label:Rule`. Outside ungrammar, the colon must touch both sides.
    pub(super) fn pass_label(&mut self) -> Result<()> {
        let mut ahead = self.cursor.clone();
        let is_ungrammar = self.dialect.flavour == Flavour::Ungrammar;
        if !self.dialect.is_loose || self.rule.sign == Sign::Colon || lexical::word(&mut ahead).is_none() {
            return Ok(());
        }
        if is_ungrammar {
            skip_comments(&mut ahead, self.dialect.comments())?;
        }
        let starts_operand = |c: char| c.is_alphabetic() || "_(<".contains(c) || lexical::is_quote(c);
        let has_colon = ahead.eat(":") && (is_ungrammar || ahead.rest().starts_with(starts_operand));
        // Where terminals have no quotes, `name:type` has three items. At the margin, it may be a rule.
        let is_at_margin = self.cursor.before().ends_with('\n');
        if has_colon && (is_ungrammar || (self.dialect.habits.quotes_terminals && !is_at_margin)) {
            self.cursor = ahead;
            self.finish_token()?;
        }
        Ok(())
    }

    /// `~x`: any character but those of `x`.
    pub(super) fn negation(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let size = self.syntax.size();
        self.cursor.next();
        self.cursor.enter()?;
        let operand = self.primary()?;
        self.cursor.leave();
        let members = alternatives_of(&self.syntax, operand).into_iter();
        let sets: Option<Vec<CharSet>> = members.map(|member| self.syntax.one_character(member)).collect();
        let Some(sets) = sets else {
            let error = self
                .cursor
                .error(start..self.end, "`~` takes only characters and classes");
            return Err(error.help("for any character that a rule does not match, write `/(?s)./ - rule`"));
        };
        self.syntax.truncate(size);
        self.add(Expr::Chars(CharSet::union_of(&sets).complement()), start)
    }

    /// Whether the rule is in a style in which some authors leave terminals without quotes.
    fn may_have_bare_terminals(&self) -> bool {
        let is_informal = match self.rule.sign {
            Sign::Arrow | Sign::Colon => true,
            Sign::Equals => self.dialect.is_loose && !self.dialect.habits.closes_rules,
            Sign::Bnf => false,
        };
        is_informal && self.dialect.declared.flavour().is_none()
    }

    /// Refuses a sign that stands alone where it could be a bare terminal, as in `<a> + <b>` and `E -> E + T`.
    pub(super) fn refuse_bare_sign(&self) -> Result<()> {
        let (sign, after) = self.cursor.rest().split_at(1);
        if after.starts_with(char::is_alphabetic) {
            self.refuse_textbook_sign()?;
        }
        if self.touches_last_token() || !after.starts_with(is_blank) {
            return Ok(());
        }
        let starts_name = |c: char| c.is_alphabetic() || c == '<';
        let is_between_names = self.text_so_far().ends_with(|c| lexical::in_name(c) || c == '>')
            && after.trim_start_matches(is_inline_blank).starts_with(starts_name);
        let looks_bare = !self.dialect.habits.quotes_terminals || (is_between_names && sign != "-");
        if self.dialect.classic || (self.may_have_bare_terminals() && looks_bare) {
            return Err(self.could_be_terminal(self.cursor.at, sign));
        }
        Ok(())
    }

    /// Refuses the ASCII sign here if the text has arrows and no quotes, as `S -> [ S ] | S+S` in a textbook has.
    pub(super) fn refuse_textbook_sign(&self) -> Result<()> {
        if self.rule.sign == Sign::Arrow && self.may_have_bare_terminals() && !self.dialect.habits.quotes_terminals {
            return Err(self.could_be_terminal(self.cursor.at, &self.cursor.rest()[..1]));
        }
        Ok(())
    }

    /// Refuses `F -> ( E )`, where the parentheses that open at `start` would group nothing.
    pub(super) fn refuse_idle_group(&self, start: usize, inner: ExprId) -> Result<()> {
        let has_use =
            matches!(self.syntax.node(inner).expr, Expr::Choice(_)) || self.cursor.rest().starts_with(['?', '*', '+']);
        if !has_use && self.may_have_bare_terminals() && !self.dialect.habits.quotes_terminals {
            return Err(self.could_be_terminal(start, "("));
        }
        Ok(())
    }

    fn could_be_terminal(&self, offset: usize, sign: &str) -> Error {
        let message = format!("this `{sign}` could be an operator or a terminal");
        let error = self.cursor.error_at(offset, message);
        self.with_bare_remedy(
            error.help("put a terminal in quotes; for an operator, start the grammar with `%dialect bnf`"),
        )
    }

    pub(super) fn with_bare_remedy(&self, error: Error) -> Error {
        if self.dialect.classic && !self.dialect.habits.quotes_terminals {
            error.help("if all but `<names>` and `|` are terminals, start the grammar with `%dialect bare`")
        } else {
            error
        }
    }

    /// The specifications of C, Java and ECMAScript give each alternative a line, with no bar. So a line that goes on
    /// with a sequence must not be level with the first line of the body.
    pub(super) fn refuse_doubtful_line(&self) -> Result<()> {
        let habits = &self.dialect.habits;
        let may_list_lines = match self.rule.sign {
            Sign::Colon => !habits.closes_rules,
            Sign::Arrow => !habits.closes_rules && !habits.has_bars,
            Sign::Bnf | Sign::Equals => false,
        };
        let is_outermost = self.cursor.depth() == 0;
        if may_list_lines
            && is_outermost
            && self.starts_line()
            && self.rule.body_indentation == Some(indentation(&self.cursor))
        {
            let message = "this line could be another alternative, or more of the line before";
            let error = self.cursor.error_at(self.cursor.at, message);
            return Err(error.help("put `|` before an alternative, and indent a line that goes on further"));
        }
        Ok(())
    }

    /// Many authors put a bar before every alternative, and mean no empty one by the first.
    pub(super) fn check_leading_bar(&mut self) {
        let gap = self.cursor.slice(self.end..self.cursor.at);
        let is_alone = gap.contains('\n') && gap.chars().all(is_blank);
        if is_alone && self.cursor.peek() == Some('|') && self.dialect.flavour == Flavour::Common {
            self.warn_of_doubt(
                self.cursor.at..self.cursor.at + 1,
                "nothing stands before this `|`, so the rule matches the empty string too",
                "write `ε` before it if that is meant, or else remove it",
            );
        }
    }

    /// Warns of a second bar that touches the one just passed.
    pub(super) fn check_double_bar(&mut self) {
        if self.touches_last_token() && self.cursor.peek() == Some('|') && self.dialect.flavour == Flavour::Common {
            self.warn_of_doubt(
                self.cursor.at - 1..self.cursor.at + 1,
                "`||` is read as two bars with an empty alternative between them",
                "write `| ε |` if that is meant, or else one bar",
            );
        }
    }

    /// Warns of a `+` after the braces that open at `start`. Some authors group with braces, and mean one or more.
    pub(super) fn check_plus_after_braces(&mut self, start: usize) {
        if self.cursor.peek() == Some('+') {
            self.warn_of_doubt(
                start..self.cursor.at + 1,
                "braces are read as zero or more, so the `+` after them changes nothing",
                "write `( ... )+` for one or more, or else remove the `+`",
            );
        }
    }

    /// GBNF's `.`, and its tokens of a language model, such as `<[1000]>` and `!</think>`, which are left open.
    pub(super) fn gbnf_leaf(&mut self) -> Result<Option<Expr>> {
        let start = self.cursor.at;
        if self.cursor.eat(".") {
            return Ok(Some(Expr::Chars(CharSet::all())));
        }
        if !self.cursor.eat_any(&["<", "!<"]) {
            return Ok(None);
        }
        self.cursor.take_while(|c| c != '>' && c != '\n');
        if !self.cursor.eat(">") {
            return Err(self.cursor.unexpected("`>`"));
        }
        Ok(Some(Expr::Prose(self.cursor.slice(start..self.cursor.at).to_owned())))
    }

    /// Ungrammar quotes kinds of token like keywords. `'#ident'` and `'@string'` are surely kinds, and become names.
    pub(super) fn ungrammar_token(&mut self, text: &str, start: usize) -> Option<Expr> {
        const KINDS: [&str; 8] = [
            "ident",
            "identifier",
            "number",
            "string",
            "literal",
            "char",
            "byte",
            "lit",
        ];
        let name = text.strip_prefix(['#', '@']).unwrap_or_default();
        if name.starts_with(char::is_alphabetic) && name.chars().all(lexical::in_name) {
            return Some(Expr::Name(self.syntax.name(text, &self.cursor.span_from(start))));
        }
        let last_word = text.rsplit('_').next().unwrap_or_default();
        if KINDS.contains(&last_word) && self.doubted_tokens.insert(text.to_owned()) {
            self.warn_of_doubt(
                start..self.cursor.at,
                &format!("`'{text}'` is read as that very word, but may stand for a kind of token"),
                &format!(
                    "for a kind, write `'#{text}'` and supply `#{text}` with `define`; for the word, write `\"{text}\"`"
                ),
            );
        }
        None
    }
}
