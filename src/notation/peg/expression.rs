//! Parses the body of a rule. What only builds a value is skipped, and what would let code or state decide is refused.
//!
//! Between the calls of its methods, the parser stands at a token and never at a blank or a comment.

use super::actions;
use super::bars::Bars;
use super::dialect::{Dialect, Tool};
use super::terminals::{self, Properties};
use super::tree::{Kind, Parsed, Term};
use super::{lexical, rules};
use crate::automaton::CharSet;
use crate::error::{Error, ErrorKind, Result};
use crate::notation::cursor::{Cursor, is_blank};
use crate::notation::nodes::Counts;
use crate::source::Span;

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    /// Where the last token ended.
    pub(super) end: usize,
    pub(super) dialect: Dialect<'a>,
    pub(super) bars: Bars,
    pub(super) properties: Properties,
    pub(super) parsed: &'a mut Parsed,
}

impl Parser<'_> {
    /// Goes from the end of a token to the next.
    pub(super) fn skip(&mut self) -> Result<()> {
        self.end = self.cursor.at;
        lexical::skip(&mut self.cursor, self.dialect.tool)
    }

    fn eat(&mut self, sign: &str) -> Result<bool> {
        let found = self.cursor.eat(sign);
        if found {
            self.skip()?;
        }
        Ok(found)
    }

    fn span_from(&self, start: usize) -> Span {
        self.cursor.span(start..self.end)
    }

    fn term(&self, kind: Kind, start: usize) -> Term {
        Term {
            kind,
            span: self.span_from(start),
        }
    }

    /// The error for what stands from `start` to the cursor.
    fn unsupported(&self, start: usize, what: &str, remedy: &str) -> Error {
        Error::new(ErrorKind::Unsupported, format!("{what} is not supported"))
            .at(&self.cursor.span_from(start), "")
            .help(remedy)
    }

    pub(super) fn choice(&mut self) -> Result<Term> {
        let start = self.cursor.at;
        let mut alternatives = vec![self.sequence()?];
        // The alternatives from this index on are joined by `|`.
        let mut first_with_bar = 0;
        loop {
            let sign = self.cursor.at;
            if self.cursor.eat("//{") {
                return Err(self.unsupported(sign, "recovery from errors", "remove it, with the expression after it"));
            }
            let is_bar = self.eat("|")?;
            if !is_bar && !self.eat("/")? {
                return Ok(Term::list(Kind::Choice, alternatives, self.span_from(start)));
            }
            let next = self.sequence()?;
            if is_bar {
                self.bars.note(sign, &alternatives[first_with_bar..], &next);
            } else {
                first_with_bar = alternatives.len();
            }
            alternatives.push(next);
        }
    }

    fn sequence(&mut self) -> Result<Term> {
        let start = self.cursor.at;
        let mut items = Vec::new();
        while !self.is_at_end_of_sequence() {
            if !self.skip_action()? && !self.skip_mark()? {
                items.push(self.prefixed()?);
            }
        }
        let end = items.last().map_or(start, |last| last.span.range.end);
        Ok(Term::list(Kind::Sequence, items, self.cursor.span(start..end)))
    }

    fn is_at_end_of_sequence(&self) -> bool {
        let rest = self.cursor.rest();
        rest.is_empty()
            || rest.starts_with(['/', '|', ')', ',', ';'])
            || (rest.starts_with('>') && self.dialect.tool != Tool::Piumarta)
            || (rest.starts_with("%{") && self.dialect.tool != Tool::Pigeon)
            || rest.starts_with("%%")
            || rules::starts_declaration(&self.cursor)
            || rules::head(&mut self.cursor.clone(), self.dialect.tool).is_some()
    }

    /// Passes a `<` or a `>` that only marks where a capture starts or ends.
    fn skip_mark(&mut self) -> Result<bool> {
        let is_mark = self.dialect.tool == Tool::Piumarta && !self.cursor.rest().starts_with("<-");
        Ok(is_mark && (self.eat("<")? || self.eat(">")?))
    }

    /// Passes code whose result decides nothing, if some stands here.
    fn skip_action(&mut self) -> Result<bool> {
        let mut ahead = self.cursor.clone();
        let changes_state = self.dialect.tool == Tool::Pointlander && ahead.eat("!");
        if changes_state || ahead.eat_any(&["~", "@", "#"]) {
            ahead.take_while(is_blank);
        }
        if ahead.peek() != Some('{') {
            return Ok(false);
        }
        self.cursor = ahead;
        let code = lexical::code(&mut self.cursor)?;
        self.skip()?;
        actions::warn_if_it_may_refuse(&code, &mut self.parsed.warnings);
        self.parsed.actions.push(code);
        Ok(true)
    }

    /// A term with its labels and predicates.
    fn prefixed(&mut self) -> Result<Term> {
        while self.skip_label()? {}
        let start = self.cursor.at;
        let wanted = self.eat("&")?;
        if !wanted && !self.eat("!")? {
            return self.suffixed();
        }
        if self.cursor.peek() == Some('{') {
            return self.semantic_predicate(start, wanted);
        }
        self.cursor.enter()?;
        let item = Box::new(self.prefixed()?);
        self.cursor.leave();
        Ok(self.term(Kind::Ahead { item, wanted }, start))
    }

    /// The code of a predicate whose sign stands at `start`. It is read only if its value is a constant.
    fn semantic_predicate(&mut self, start: usize, wanted: bool) -> Result<Term> {
        let code = lexical::code(&mut self.cursor)?;
        let Some(value) = actions::constant_value(code.text()) else {
            let remedy = "code is not run: write the condition as `&term` or `!term`, or remove it";
            return Err(self.unsupported(start, "a semantic predicate", remedy));
        };
        self.skip()?;
        actions::warn_if_it_may_refuse(&code, &mut self.parsed.warnings);
        let item = Box::new(self.term(Kind::Sequence(Vec::new()), start));
        let passes = value == wanted;
        Ok(self.term(Kind::Ahead { item, wanted: passes }, start))
    }

    /// Passes one of `name:`, `@`, `~`, `$` and `$name`, which say what becomes of the value of the next term.
    fn skip_label(&mut self) -> Result<bool> {
        let start = self.cursor.at;
        if self.cursor.eat("$") {
            let mut ahead = self.cursor.clone();
            let name = ahead.take_while(lexical::in_name);
            if ahead.peek() == Some('<') {
                self.cursor = ahead;
            } else if name.starts_with(|c: char| c.is_ascii_digit()) || self.is_capture(name) {
                self.cursor = ahead;
                let remedy = "list the texts that it can repeat as alternatives, each with both of its uses";
                return Err(self.unsupported(start, "a back-reference", remedy));
            }
            self.skip()?;
            return Ok(true);
        }
        // Among the tools whose rules have `=`, one writes a regex after `~`.
        if self.eat("@")? || (self.dialect.has_arrows && self.eat("~")?) {
            return Ok(true);
        }
        let mut ahead = self.cursor.clone();
        if lexical::name(&mut ahead).is_none() {
            return Ok(false);
        }
        ahead.take_while(is_blank);
        if ahead.peek() != Some(':') {
            return Ok(false);
        }
        self.cursor = ahead;
        self.eat(":")
    }

    fn is_capture(&self, name: &str) -> bool {
        !name.is_empty() && self.dialect.captures.contains(name)
    }

    fn suffixed(&mut self) -> Result<Term> {
        let start = self.cursor.at;
        let mut term = self.primary()?;
        if let Some(counts) = self.counts()? {
            self.skip()?;
            term = self.term(Kind::Repeat(Box::new(term), counts), start);
        }
        Ok(term)
    }

    /// Passes `?`, `*`, `+` or counts in braces, if one stands here.
    fn counts(&mut self) -> Result<Option<Counts>> {
        let start = self.cursor.at;
        if let Some(counts) = self.cursor.peek().and_then(Counts::of_operator) {
            self.cursor.next();
            return Ok(Some(counts));
        }
        let mut ahead = self.cursor.clone();
        if !ahead.eat("{") {
            return Ok(None);
        }
        let inside = ahead.take_while(|c| c.is_ascii_digit() || c == ',' || is_blank(c));
        if ahead.peek() != Some('}') || !inside.contains(|c: char| c.is_ascii_digit()) {
            return Ok(None);
        }
        self.eat("{")?;
        let min = self.cursor.count()?;
        self.skip()?;
        let max = if self.eat(",")? { self.cursor.count()? } else { min };
        self.skip()?;
        if !self.cursor.eat("}") {
            return Err(self.cursor.unexpected("`}`"));
        }
        let counts = Counts {
            min: min.unwrap_or(0),
            max,
        };
        self.cursor.check_counts(start, counts)?;
        Ok(Some(counts))
    }

    fn primary(&mut self) -> Result<Term> {
        let start = self.cursor.at;
        let tool = self.dialect.tool;
        let kind = match self.cursor.peek() {
            Some('(') => return self.group(")"),
            Some('<') if !self.cursor.rest().starts_with("<-") => {
                let item = Box::new(self.group(">")?);
                return Ok(self.term(Kind::Token(item), start));
            }
            Some('"' | '\'') => return self.literals(),
            Some('`') if tool == Tool::Pigeon => return self.literals(),
            Some('[') => terminals::class(&mut self.cursor, tool, &mut self.properties)?,
            Some('.') => self.any_character()?,
            Some(sign @ ('↑' | '^' | '⇑')) => {
                self.cursor.next();
                let what = if sign == '↑' { "a cut" } else { "an error label" };
                let remedy =
                    "remove it; the language stays the same unless a later alternative can match where this fails";
                return Err(self.unsupported(start, what, remedy));
            }
            _ if self.cursor.eat_any(&["%{", "%recover"]) => {
                return Err(self.unsupported(start, "recovery from errors", "remove the alternative that has it"));
            }
            _ => return self.call(),
        };
        self.skip()?;
        Ok(self.term(kind, start))
    }

    fn any_character(&mut self) -> Result<Kind> {
        let start = self.cursor.at;
        let mut ahead = self.cursor.clone();
        if self.cursor.slice(0..self.end).ends_with(['"', '\''])
            && ahead.take_while(|c| c == '.').len() > 1
            && ahead.rest().trim_start().starts_with(['"', '\''])
        {
            let error = ahead.error_from(start, "these dots could be a range, or any characters");
            return Err(error.help("write a range as `[a-z]`, and any characters with spaces between the dots"));
        }
        self.cursor.next();
        Ok(Kind::Class {
            set: CharSet::all(),
            has_octets: false,
        })
    }

    /// The choice between the bracket that stands here and `closer`.
    fn group(&mut self, closer: &str) -> Result<Term> {
        let start = self.cursor.at;
        self.open()?;
        let mut inside = self.choice()?;
        self.close(start, closer)?;
        if closer == ")" {
            inside.span = self.span_from(start);
        }
        Ok(inside)
    }

    fn open(&mut self) -> Result<()> {
        self.cursor.next();
        self.cursor.enter()?;
        self.skip()
    }

    /// `start` is where the opening bracket stands.
    fn close(&mut self, start: usize, closer: &str) -> Result<()> {
        self.cursor.leave();
        if self.eat(closer)? {
            return Ok(());
        }
        let error = self.cursor.unexpected(&format!("`{closer}`"));
        Err(error.at(&self.cursor.span(start..start + 1), "this is still open"))
    }

    /// A literal, or in cpp-peglib several with `|` between them.
    fn literals(&mut self) -> Result<Term> {
        let start = self.cursor.at;
        let mut words = vec![self.literal()?];
        while self.dialect.tool == Tool::Peglib && self.eat("|")? {
            if !self.cursor.rest().starts_with(['"', '\'']) {
                return Err(self.cursor.unexpected("a literal after `|`"));
            }
            words.push(self.literal()?);
        }
        Ok(Term::list(Kind::Dictionary, words, self.span_from(start)))
    }

    fn literal(&mut self) -> Result<Term> {
        let start = self.cursor.at;
        let literal = terminals::literal(&mut self.cursor, self.dialect.tool)?;
        self.skip()?;
        Ok(self.term(Kind::Literal(literal), start))
    }

    fn call(&mut self) -> Result<Term> {
        let start = self.cursor.at;
        let Some(name) = lexical::name(&mut self.cursor) else {
            return Err(self.cursor.unexpected("a name, a literal, a class, `.` or `(`"));
        };
        let mut arguments = Vec::new();
        let opener = self.cursor.at;
        if self.cursor.peek() == Some('(') && self.dialect.macros.contains(name.text()) {
            self.open()?;
            while arguments.is_empty() || self.eat(",")? {
                arguments.push(self.choice()?);
            }
            self.close(opener, ")")?;
        } else {
            self.skip()?;
        }
        Ok(self.term(Kind::Name { name, arguments }, start))
    }
}
