//! The right-hand sides of EBNF rules. From the loosest binding to the tightest they have choices, sequences,
//! exceptions, repetitions and primaries. These functions recurse as deep as the brackets nest.

use super::skipped::Reach;
use super::{Reader, lexical};
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId};
use crate::notation::cursor::is_blank;
use crate::notation::nodes::{Counts, exact_literal, literal_of_codes, repeat};

/// One level of brackets makes up to four levels of nodes: a choice, a sequence, an exception and a repetition.
const NODES_PER_BRACKET: usize = 4;

/// The character of a literal that has just one.
fn single_character(expr: &Expr) -> Option<char> {
    match expr {
        Expr::Literal { text, .. } => text.parse().ok(),
        _ => None,
    }
}

impl Reader<'_> {
    /// Adds a node that ends with the last token.
    fn add(&mut self, expr: Expr, start: usize) -> Result<ExprId> {
        let id = self.syntax.add(expr, self.cursor.span(start..self.end.max(start)));
        // Stacked operators, as in `x????`, nest without brackets, so the depth of the nodes is limited too.
        self.cursor
            .check_depth(self.syntax.node(id).depth / NODES_PER_BRACKET)?;
        Ok(id)
    }

    fn character_of(&self, id: ExprId) -> Option<char> {
        single_character(&self.syntax.node(id).expr)
    }

    /// Whether a blank follows the ASCII sign at the cursor.
    fn blank_follows_sign(&self) -> bool {
        self.cursor.rest()[1..].starts_with(is_blank)
    }

    /// Whether nothing stands between the last token and the cursor.
    fn touches_last_token(&self) -> bool {
        self.cursor.at == self.end
    }

    pub(super) fn choice(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut items = vec![self.sequence()?];
        while self.eat("|")? {
            items.push(self.sequence()?);
        }
        let span = self.cursor.span(start..self.end.max(start));
        Ok(self.syntax.add_list(Expr::Choice, items, span))
    }

    fn sequence(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut items = Vec::new();
        while !self.at_sequence_end() {
            if !items.is_empty() && self.dialect.terminated {
                self.eat(",")?;
            }
            items.push(self.exception()?);
        }
        // An empty sequence gets an empty span just after the token before it.
        let span = self.cursor.span(start.min(self.end)..self.end);
        Ok(self.syntax.add_list(Expr::Sequence, items, span))
    }

    fn at_sequence_end(&self) -> bool {
        self.cursor.peek().is_none_or(|c| "|)]};=:\n".contains(c)) || self.at_rule_end()
    }

    fn exception(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut item = self.repetition()?;
        while self.cursor.peek() == Some('-') {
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
        self.eat("-")?;
        // ISO writes one or more as `{ x }-`: a repetition less the empty string.
        let is_empty = self.dialect.terminated && self.cursor.peek().is_none_or(|c| ",|)]};.".contains(c));
        if is_empty {
            self.add(Expr::EMPTY, sign)
        } else {
            self.repetition()
        }
    }

    /// Classic BNF writes terminals bare, so a sign that stands alone could be one.
    fn refuse_bare_sign(&self) -> Result<()> {
        if self.dialect.classic && self.cursor.at > self.end && self.blank_follows_sign() {
            let sign = &self.cursor.rest()[..1];
            let message = format!("this `{sign}` could be an operator or a terminal");
            let error = self.cursor.error_at(self.cursor.at, message);
            return Err(error.help("put a terminal in quotes; for an operator, start the grammar with `%dialect bnf`"));
        }
        Ok(())
    }

    fn repetition(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        if self.dialect.terminated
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
        if sign == '?' && self.dialect.terminated && !self.touches_last_token() {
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
        let inside = ahead.take_while(|c| c.is_ascii_digit() || c == ',');
        !inside.is_empty() && ahead.eat("}")
    }

    /// `{3}`, `{3,}`, `{,5}` or `{3,5}`.
    fn braced_counts(&mut self) -> Result<Counts> {
        let start = self.cursor.at;
        self.cursor.next();
        let least = self.cursor.count()?;
        let max = if self.cursor.eat(",") {
            self.cursor.count()?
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

    fn bare_terminal(&self, start: usize) -> Error {
        let error = self.cursor.error_at(start, "a terminal must be in quotes");
        if self.dialect.terminated {
            error.help("with `=`, brackets make an option; write a class as a regex, such as `/[0-9]/`")
        } else {
            error
        }
    }

    fn primary(&mut self) -> Result<ExprId> {
        match self.cursor.peek() {
            Some('(') => self.group(")"),
            Some('{') => self.repeated_group("}", Counts::STAR),
            Some('[') if self.opens_option()? => self.repeated_group("]", Counts::OPTIONAL),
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

    fn repeated_group(&mut self, closer: &str, counts: Counts) -> Result<ExprId> {
        let start = self.cursor.at;
        let item = self.group(closer)?;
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
        let ends_operand = |c: char| lexical::in_name(c) || "\"'>)]}".contains(c);
        let follows_operand = self.reach == Reach::Text && self.text_so_far().ends_with(ends_operand);
        if follows_operand && (self.touches_last_token() || self.blank_follows_sign()) {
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

    /// Passes the sign of a range whose lower end is at `start`. A `-` is one only as in `#x30-#x39`.
    fn eat_range_sign(&mut self, start: usize) -> Result<bool> {
        let joins_codes = self.touches_last_token()
            && self.cursor.slice(start..self.end).starts_with('#')
            && self.cursor.rest().starts_with("-#x");
        if joins_codes {
            return self.eat("-");
        }
        Ok(self.eat("…")? || self.eat("...")? || self.eat("..")?)
    }

    fn leaf(&mut self) -> Result<Expr> {
        const WANTED: &str = "a name, a literal or a bracket";
        let start = self.cursor.at;
        if let Some(code) = lexical::code(&mut self.cursor) {
            return Ok(literal_of_codes(&[code]));
        }
        if let Some(name) = self.used_name() {
            let is_epsilon = matches!(name.as_str(), "ε" | "ϵ") && !self.dialect.names.contains(&name);
            if is_epsilon {
                return Ok(Expr::EMPTY);
            }
            return Ok(Expr::Name(self.syntax.name(&name, &self.cursor.span_from(start))));
        }
        match self.cursor.peek() {
            Some('"' | '\'' | '`') => Ok(exact_literal(self.literal()?)),
            Some('[') => Ok(Expr::Chars(self.class()?)),
            Some('?') if self.dialect.terminated => {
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
            Some(c) if c.is_ascii_digit() => Err(self.bare_terminal(start)),
            Some(c) if c.is_ascii() => Err(self.cursor.unexpected(WANTED).help("a terminal must be in quotes")),
            _ => Err(self.with_remedy(self.cursor.unexpected(WANTED))),
        }
    }

    /// A name in use. Where names can have several words, it is the longest defined one that starts here.
    pub(super) fn used_name(&mut self) -> Option<String> {
        if let Some(name) = lexical::angled(&mut self.cursor) {
            return Some(name);
        }
        let mut name = lexical::word(&mut self.cursor)?.to_owned();
        if !self.dialect.terminated {
            return Some(name);
        }
        let mut ahead = self.cursor.clone();
        let mut candidate = name.clone();
        for _ in 1..self.dialect.most_words {
            ahead.take_while(is_blank);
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
