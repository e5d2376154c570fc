//! The operands of EBNF: groups, regexes, ranges, and the leaves of an expression.

use super::backslashes::bare_escape;
use super::dialect::Flavour;
use super::expression::single_character;
use super::heads::{self, Words};
use super::informal::DOTS;
use super::skipped::Reach;
use super::{Reader, lexical};
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId};
use crate::notation::cursor::is_blank;
use crate::notation::nodes::{Counts, exact_literal, literal_of_codes, repeat};

impl Reader<'_> {
    pub(super) fn primary(&mut self) -> Result<ExprId> {
        match self.cursor.peek() {
            Some('(') => {
                let start = self.cursor.at;
                let inner = self.group(")")?;
                self.refuse_idle_group(start, inner)?;
                Ok(inner)
            }
            Some('~') if self.dialect.is_loose && !self.cursor.rest()[1..].starts_with(is_blank) => self.negation(),
            Some('{') => self.repeated_group("}", Counts::STAR),
            Some('[') if self.opens_option()? => self.option(),
            Some('/') => self.regex_terminal(),
            _ => self.leaf_or_range(),
        }
    }

    /// What stands between the bracket here and `closer`.
    fn group(&mut self, closer: &str) -> Result<ExprId> {
        let start = self.cursor.at;
        self.cursor.next();
        let opener = self.cursor.span_from(start);
        self.cursor.enter()?;
        // Within brackets, even a directive can go on in the next line.
        let outer_reach = std::mem::replace(&mut self.reach, Reach::Text);
        self.finish_token()?;
        let inner = self.choice()?;
        self.cursor.leave();
        self.reach = outer_reach;
        if !self.eat(closer)? {
            let error = self.cursor.unexpected(&format!("`{closer}`"));
            return Err(self.with_remedy(error.at(&opener, "to close this")));
        }
        Ok(inner)
    }

    /// A sign alone, as in `[-]`, has lost its quotes. In a text with classes it could be one of those.
    fn option(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let habits = &self.dialect.habits;
        let allows_bare_sign = self.dialect.is_loose && !habits.has_classes && !habits.has_classes_after_equals;
        if !allows_bare_sign || !self.cursor.eat_any(&["[-]", "[+]"]) {
            return self.repeated_group("]", Counts::OPTIONAL);
        }
        let sign = self.cursor.slice(start + 1..start + 2).to_owned();
        self.finish_token()?;
        let item = self.add(exact_literal(sign), start)?;
        self.add(repeat(item, Counts::OPTIONAL), start)
    }

    fn repeated_group(&mut self, closer: &str, counts: Counts) -> Result<ExprId> {
        let start = self.cursor.at;
        self.refuse_textbook_sign()?;
        let item = self.group(closer)?;
        if counts.max.is_none() {
            self.check_plus_after_braces(start);
        }
        self.add(repeat(item, counts), start)
    }

    /// Adds a node that stays empty until the whole grammar has been read.
    fn regex_terminal(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        self.refuse_doubtful_slash()?;
        let pattern = self.regex()?;
        self.finish_token()?;
        let node = self.add(Expr::EMPTY, start)?;
        self.regexes.push((node, pattern));
        Ok(node)
    }

    /// ISO and ABNF separate alternatives with `/`, and two of those would enclose a regex.
    fn refuse_doubtful_slash(&self) -> Result<()> {
        let ends_operand =
            |c: char| lexical::in_name(c) || "\"'>)]}".contains(c) || (self.dialect.is_loose && "?*+`”’»".contains(c));
        let follows_operand =
            self.reach == Reach::Text && !self.awaits_operand() && self.text_so_far().ends_with(ends_operand);
        if follows_operand && (self.touches_last_token() || self.cursor.rest()[1..].starts_with(is_blank)) {
            let message = "this `/` could separate alternatives or start a regex";
            let remedy =
                "separate alternatives with `|`; put a space before a regex, and write a space at its start as `[ ]`";
            return Err(self.cursor.error_at(self.cursor.at, message).help(remedy));
        }
        Ok(())
    }

    fn leaf_or_range(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let expr = self.leaf()?;
        self.finish_token()?;
        let leaf = self.add(expr, start)?;
        let Some(low) = self.character_of(leaf) else {
            return Ok(leaf);
        };
        if !self.eat_range_sign(start)? {
            return Ok(leaf);
        }
        let upper_end = self.leaf()?;
        self.finish_token()?;
        let Some(high) = single_character(&upper_end).filter(|&high| high >= low) else {
            return Err(self
                .cursor
                .error(start..self.end, "a range runs from one character up to another"));
        };
        // The range takes the place of its lower end.
        debug_assert_eq!(leaf.index() + 1, self.syntax.nodes.len());
        self.syntax.nodes.pop();
        self.add(Expr::Chars(CharSet::range(low, high)), start)
    }

    /// Passes the sign of a range whose lower end is at `start`. A `-` is one only between codes, as in `#x30-#x39`.
    fn eat_range_sign(&mut self, start: usize) -> Result<bool> {
        let starts_code = |text: &str| ["#x", "U+", "\\"].iter().any(|prefix| text.starts_with(prefix));
        let joins_codes = self.touches_last_token()
            && starts_code(self.cursor.slice(start..self.end))
            && self.cursor.rest().strip_prefix('-').is_some_and(starts_code);
        let has_sign = (joins_codes && self.cursor.eat("-")) || self.cursor.eat_any(&DOTS);
        if has_sign {
            self.finish_token()?;
        }
        Ok(has_sign)
    }

    /// Passes a character that is given by its code.
    fn code(&mut self) -> Option<u32> {
        let code = lexical::code(&mut self.cursor);
        if code.is_some() || !self.dialect.is_loose {
            return code;
        }
        // Where terminals have no quotes, `\n` may be two of them.
        let escape = if self.dialect.classic {
            None
        } else {
            bare_escape(&mut self.cursor)
        };
        escape.or_else(|| self.unicode_code())
    }

    /// `U+FEFF` could also be a repetition of a rule `U`, and a name.
    fn unicode_code(&mut self) -> Option<u32> {
        if self.dialect.names.contains("U") {
            return None;
        }
        lexical::unicode_code(&mut self.cursor)
    }

    fn leaf(&mut self) -> Result<Expr> {
        let start = self.cursor.at;
        if self.dialect.flavour == Flavour::Gbnf
            && let Some(leaf) = self.gbnf_leaf()?
        {
            return Ok(leaf);
        }
        if let Some(code) = self.code() {
            return Ok(literal_of_codes(&[code]));
        }
        if self.unicode_code().is_some() {
            // The text is then read again.
            return Err(self.cursor.error_from(start, "only a loose text has such codes"));
        }
        if let Some(name) = self.used_name() {
            let is_epsilon = matches!(name.as_str(), "ε" | "ϵ") && !self.dialect.names.contains(&name);
            if is_epsilon {
                return Ok(Expr::EMPTY);
            }
            return Ok(Expr::Name(self.syntax.name(&name, &self.cursor.span_from(start))));
        }
        match self.cursor.peek() {
            Some(quote) if lexical::closers(quote).is_some() && (quote.is_ascii() || self.dialect.is_loose) => {
                let text = self.literal()?;
                let is_token = quote == '\'' && self.dialect.flavour == Flavour::Ungrammar;
                let kind = if is_token {
                    self.ungrammar_token(&text, start)
                } else {
                    None
                };
                Ok(kind.unwrap_or_else(|| exact_literal(text)))
            }
            Some('[') => Ok(Expr::Chars(self.class()?)),
            Some('?') if self.is_iso() || self.at_prose_on_one_line() => {
                self.cursor.next();
                let words = self.cursor.take_prose("?", start, "special sequence")?;
                Ok(Expr::Prose(lexical::tidy(words)))
            }
            Some('$') if !self.dialect.classic => {
                self.cursor.next();
                Ok(Expr::End)
            }
            Some('@') => {
                self.cursor.next();
                match lexical::word(&mut self.cursor) {
                    Some(name) => Ok(Expr::Action(name.to_owned())),
                    None => Err(self.cursor.unexpected("the name of an action after `@`")),
                }
            }
            _ => Err(self.missing_operand()),
        }
    }

    /// Whether the `?` here opens a special sequence, in a loose rule without `=`.
    fn at_prose_on_one_line(&self) -> bool {
        let mut ahead = self.cursor.clone();
        ahead.next();
        ahead.take_while(|c| c != '?' && c != '\n');
        self.dialect.is_loose && ahead.eat("?")
    }

    fn missing_operand(&self) -> Error {
        let error = self.cursor.unexpected("a name, a literal or a bracket");
        match self.cursor.peek() {
            Some('0'..='9') => self.bare_terminal(self.cursor.at),
            Some(',') => self.with_bare_remedy(error.help("put a terminal in quotes, and only blanks between items")),
            Some(c) if c.is_ascii_graphic() && !".|)]};".contains(c) => {
                self.with_bare_remedy(error.help("a terminal must be in quotes"))
            }
            _ => self.with_remedy(error),
        }
    }

    /// A name in use. Where names can have several words, it is the longest defined one that starts here.
    pub(super) fn used_name(&mut self) -> Option<String> {
        if let Some(name) = lexical::angled(&mut self.cursor) {
            return Some(name);
        }
        let word = match self.dialect.flavour {
            Flavour::Gbnf => lexical::dashed_word(&mut self.cursor),
            _ if self.dialect.is_loose => lexical::dotted_word(&mut self.cursor),
            _ => lexical::word(&mut self.cursor),
        };
        let mut name = word?.to_owned();
        if !self.is_iso() {
            return Some(name);
        }
        let mut ahead = self.cursor.clone();
        let mut candidate = name.clone();
        for _ in 1..self.dialect.most_words {
            let starts_line = ahead.take_while(is_blank).contains('\n');
            if starts_line
                && self.dialect.is_loose
                && heads::find(&ahead, self.dialect.comments(), Words::Several).is_some()
            {
                break;
            }
            candidate.push(' ');
            candidate.push_str(ahead.take_while(|c| lexical::in_name(c) || c == '-'));
            if self.dialect.names.contains(&candidate) {
                name.clone_from(&candidate);
                self.cursor = ahead.clone();
            }
        }
        Some(name)
    }
}
