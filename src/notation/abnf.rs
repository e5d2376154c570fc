//! Reads ABNF: RFC 5234, the case-sensitive strings of RFC 7405, and HTTP's `#` lists.
//!
//! A rule starts wherever a name is followed by `=`, so indentation and blank lines do not matter.

use std::sync::Arc;

use super::classes;
use super::cursor::{Cursor, is_blank, nesting_bound};
use super::pages::without_page_breaks;
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, Syntax};
use crate::limits::Limits;
use crate::source::Source;
use crate::warning::{Warning, WarningKind};

/// Each stands alone, so that a grammar's own rule of one of these names does not change the others.
const CORE: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", "%x30-31"),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CRLF", "%x0D.0A"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HEXDIG", "%x30-39 / %x41-46 / %x61-66"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("LWSP", "*([%x0D.0A] (%x20 / %x09))"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
    ("WSP", "%x20 / %x09"),
];

pub(crate) fn read(source: &Arc<Source>, limits: &Limits) -> Result<Syntax> {
    let text = without_page_breaks(source, &CORE.map(|(name, _)| name));
    let mut syntax = Syntax::default();
    syntax.names_ignore_case = true;
    limits.with_stack(nesting_bound(&text), || {
        Reader {
            cursor: Cursor::new(source, &text, limits)?,
            syntax: &mut syntax,
            end: 0,
        }
        .rules()
    })?;
    for (name, body) in CORE {
        if let Some(id) = syntax.find(name).filter(|&id| syntax.rule(id).alternatives.is_empty()) {
            let core = Source::new("the core rules", format!("{name} = {body}"));
            Reader {
                cursor: Cursor::new(&core, &core.text, &Limits::new())?,
                syntax: &mut syntax,
                end: 0,
            }
            .rules()?;
            syntax.rules[id.index()].own = false;
        }
    }
    classes::check(&syntax, limits)?;
    Ok(syntax)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    syntax: &'a mut Syntax,
    /// Where the last element ended.
    end: usize,
}

/// Passes blanks and comments.
fn skip(cursor: &mut Cursor) -> Result<()> {
    cursor.take_while(is_blank);
    while cursor.eat(";") {
        cursor.take_line_comment()?;
        cursor.take_while(is_blank);
    }
    Ok(())
}

fn name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor
        .peek()
        .filter(char::is_ascii_alphabetic)
        .map(|_| cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_'))
}

impl Reader<'_> {
    fn add(&mut self, expr: Expr, start: usize) -> ExprId {
        self.syntax.add(expr, self.cursor.span(start..self.end))
    }

    fn at_rule(&self) -> bool {
        let mut ahead = self.cursor.clone();
        name(&mut ahead).is_some() && skip(&mut ahead).is_ok() && ahead.eat("=")
    }

    fn rules(mut self) -> Result<()> {
        let mut begun = rustc_hash::FxHashSet::default();
        let mut extended = Vec::new();
        skip(&mut self.cursor)?;
        while self.cursor.peek().is_some() {
            let start = self.cursor.at;
            let Some(name) = name(&mut self.cursor) else {
                return Err(self.stray("a rule or an element"));
            };
            let head = self.cursor.span(start..self.cursor.at);
            skip(&mut self.cursor)?;
            if !self.cursor.eat("=") {
                return Err(self.stray("`=` after the rule's name"));
            }
            let adds = self.cursor.eat("/");
            let body = self.alternation()?;
            let id = self.syntax.define(name, &head, None, body);
            if adds {
                extended.push((id, head));
            } else if !begun.insert(id) {
                let warning = Warning::new(
                    WarningKind::DuplicateRule,
                    format!("`{name}` is defined again; both definitions are alternatives"),
                );
                self.syntax
                    .warnings
                    .push(warning.at(&head, "").help("write `=/` if that is meant"));
            }
        }
        // What `=/` adds to is in another document, unless it is a core rule.
        for (id, head) in extended.into_iter().filter(|(id, _)| begun.insert(*id)) {
            let name = self.syntax.rule(id).name.clone();
            if let Some((_, body)) = CORE.iter().find(|(core, _)| core.eq_ignore_ascii_case(&name)) {
                let core = Source::new("the core rules", format!("{name} = {body}"));
                Reader {
                    cursor: Cursor::new(&core, &core.text, &Limits::new())?,
                    syntax: self.syntax,
                    end: 0,
                }
                .rules()?;
            } else {
                let base = self
                    .syntax
                    .add(Expr::Prose(format!("the rest of {name}")), head.clone());
                self.syntax.define(&name, &head, None, base);
            }
        }
        Ok(())
    }

    fn stray(&self, wanted: &str) -> crate::error::Error {
        let error = self.cursor.unexpected(wanted);
        match self.cursor.peek() {
            Some('|') => error.help("ABNF separates alternatives with `/`"),
            Some('\'') => error.help("ABNF puts literals in double quotes"),
            Some(':') if self.cursor.rest().starts_with("::=") => {
                error.help("this looks like EBNF: read it with `Grammar::ebnf`")
            }
            Some(c) if c.is_ascii() => error.help("if this is prose, remove it or put `;` before it"),
            _ => error,
        }
    }

    fn alternation(&mut self) -> Result<ExprId> {
        skip(&mut self.cursor)?;
        let (start, mut items) = (self.cursor.at, vec![self.concatenation()?]);
        while self.cursor.eat("/") {
            items.push(self.concatenation()?);
        }
        Ok(self
            .syntax
            .add_list(Expr::Choice, items, self.cursor.span(start..self.end)))
    }

    fn concatenation(&mut self) -> Result<ExprId> {
        skip(&mut self.cursor)?;
        let (start, mut items) = (self.cursor.at, Vec::new());
        while self
            .cursor
            .peek()
            .is_some_and(|c| c.is_ascii_alphanumeric() || "*#([\"%<".contains(c))
            && !self.at_rule()
        {
            items.push(self.repetition()?);
            skip(&mut self.cursor)?;
        }
        if items.is_empty() {
            return Err(self.stray("an element").help("write `\"\"` for an empty alternative"));
        }
        Ok(self
            .syntax
            .add_list(Expr::Sequence, items, self.cursor.span(start..self.end)))
    }

    fn repetition(&mut self) -> Result<ExprId> {
        let (start, least) = (self.cursor.at, self.cursor.count()?);
        let sign = ["*", "#"].into_iter().find(|sign| self.cursor.eat(sign));
        let (min, max) = (
            least.unwrap_or(0),
            if sign.is_some() { self.cursor.count()? } else { least },
        );
        self.cursor.check_counts(start, min, max)?;
        self.cursor.take_while(|c| c == ' ' && sign.is_some());
        let item = self.element()?;
        self.end = self.cursor.at;
        Ok(match sign {
            None if least.is_none() => item,
            Some("#") if max != Some(0) => self.list(item, min, max, start),
            _ => self.add(Expr::Repeat { item, min, max }, start),
        })
    }

    /// A list as a sender must write it (RFC 9110, 5.6.1.1): commas with optional white space, and no empty element.
    fn list(&mut self, item: ExprId, min: u32, max: Option<u32>, start: usize) -> ExprId {
        let blank = self.add(Expr::Chars(CharSet::from_ranges([(' ', ' '), ('\t', '\t')])), start);
        let space = self.add(
            Expr::Repeat {
                item: blank,
                min: 0,
                max: None,
            },
            start,
        );
        let comma = self.add(Expr::Chars(CharSet::single(',')), start);
        let next = self.add(Expr::Sequence(vec![space, comma, space, item]), start);
        let rest = self.add(
            Expr::Repeat {
                item: next,
                min: min.saturating_sub(1),
                max: max.map(|max| max - 1),
            },
            start,
        );
        let list = self.add(Expr::Sequence(vec![item, rest]), start);
        if min == 0 {
            self.add(
                Expr::Repeat {
                    item: list,
                    min: 0,
                    max: Some(1),
                },
                start,
            )
        } else {
            list
        }
    }

    fn element(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let expr = if let Some(name) = name(&mut self.cursor) {
            Expr::Name(self.syntax.name(name, &self.cursor.span(start..self.cursor.at)))
        } else if self.cursor.eat("(") {
            return self.group(")");
        } else if self.cursor.eat("[") {
            Expr::Repeat {
                item: self.group("]")?,
                min: 0,
                max: Some(1),
            }
        } else if self.cursor.eat("<") {
            Expr::Prose(
                self.cursor
                    .take_prose(">", start, "prose value")?
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" "),
            )
        } else if self.cursor.peek() == Some('"') {
            self.literal(true)?
        } else if self.cursor.eat("%") {
            let kind = self
                .cursor
                .peek()
                .map(|c| c.to_ascii_lowercase())
                .filter(|c| "sixdb".contains(*c));
            match kind.inspect(|_| self.cursor.at += 1) {
                Some('s') => self.literal(false)?,
                Some('i') => self.literal(true)?,
                Some(base) => self.values(
                    if base == 'x' {
                        16
                    } else if base == 'd' {
                        10
                    } else {
                        2
                    },
                    start,
                )?,
                None => return Err(self.cursor.unexpected("`x`, `d`, `b`, `s` or `i` after `%`")),
            }
        } else {
            return Err(self.stray("an element"));
        };
        self.end = self.cursor.at;
        Ok(self.add(expr, start))
    }

    fn group(&mut self, closer: &str) -> Result<ExprId> {
        let opener = self.cursor.span(self.cursor.at - 1..self.cursor.at);
        self.cursor.enter()?;
        let inner = self.alternation()?;
        self.cursor.leave();
        if self.cursor.eat(closer) {
            Ok(inner)
        } else {
            Err(self.stray(&format!("`{closer}`")).at(&opener, "to close this"))
        }
    }

    fn literal(&mut self, any_case: bool) -> Result<Expr> {
        let start = self.cursor.at;
        if !self.cursor.eat("\"") {
            return Err(self.cursor.unexpected("a literal in double quotes"));
        }
        let text = self.cursor.take_while(|c| c != '"' && c != '\n');
        if !self.cursor.eat("\"") {
            return Err(self.cursor.unclosed_literal(start));
        }
        match text.char_indices().find(|&(_, c)| !(' '..='~').contains(&c)) {
            Some((at, c)) => {
                let name = match c {
                    '\u{a0}' => "a non-breaking space",
                    '\u{2018}'..='\u{201e}' => "a typographic quote",
                    _ => "this character",
                };
                let error = self.cursor.error(
                    start + 1 + at..start + 2 + at,
                    format!("an ABNF literal cannot hold {name}, U+{:04X}", c as u32),
                );
                Err(error.help(format!(
                    "replace it with the plain character, or write `%x{:02X}` if it is meant",
                    c as u32
                )))
            }
            None => Ok(Expr::Literal {
                text: text.to_owned(),
                any_case,
            }),
        }
    }

    fn value(&mut self, base: u32) -> Result<u32> {
        let digits = self.cursor.take_while(|c| c.is_digit(base));
        if digits.is_empty() || self.cursor.peek().is_some_and(|c| c.is_ascii_alphanumeric()) {
            return Err(self.cursor.unexpected(&format!("a digit in base {base}")));
        }
        Ok(u32::from_str_radix(digits, base).unwrap_or(u32::MAX))
    }

    fn values(&mut self, base: u32, start: usize) -> Result<Expr> {
        let mut codes = vec![self.value(base)?];
        if self.cursor.eat("-") {
            let last = self.value(base)?;
            if last < codes[0] {
                return Err(self
                    .cursor
                    .error(start..self.cursor.at, "this range runs backwards")
                    .help("put the lower end first"));
            }
            return Ok(Expr::Chars(CharSet::from_codes([(codes[0], last)])));
        }
        while self.cursor.eat(".") {
            codes.push(self.value(base)?);
        }
        let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
        Ok(text.map_or(Expr::Chars(CharSet::default()), |text| Expr::Literal {
            text,
            any_case: false,
        }))
    }
}
