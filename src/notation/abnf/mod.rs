//! Reads ABNF: RFC 5234, the case-sensitive strings of RFC 7405, and HTTP's `#` lists.
//!
//! A rule starts wherever a name is followed by `=`, so indentation and blank lines do not matter.

mod terminals;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::classes;
use super::cursor::{Cursor, is_blank, nesting_bound};
use super::nodes::{Counts, repeat};
use super::pages::without_page_breaks;
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::limits::Limits;
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};

/// The names and bodies of the core rules of RFC 5234. No body names another rule, so that a grammar's own rule of one
/// of these names does not change the others.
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

pub(crate) fn read(sources: &[Arc<Source>], limits: &Limits) -> Result<Syntax> {
    let mut syntax = Syntax::default();
    syntax.names_ignore_case = true;
    let mut definitions = Definitions::default();
    for source in sources {
        let text = without_page_breaks(source, &CORE.map(|(name, _)| name));
        limits.with_stack(nesting_bound(&text), || {
            let cursor = Cursor::new(source, &text, limits)?;
            Reader::new(cursor, &mut syntax, &mut definitions).rules()
        })?;
    }
    for (id, head) in definitions.extensions {
        if definitions.with_base.insert(id) {
            supply_base(&mut syntax, id, &head)?;
        }
    }
    supply_core_rules(&mut syntax)?;
    classes::check(&syntax, limits)?;
    Ok(syntax)
}

/// Defines the core rules that the grammar uses and does not define itself.
fn supply_core_rules(syntax: &mut Syntax) -> Result<()> {
    for (name, body) in CORE {
        if let Some(id) = syntax.find(name)
            && syntax.rule(id).alternatives.is_empty()
        {
            read_core_rule(syntax, name, body)?;
            syntax.rules[id.index()].own = false;
        }
    }
    Ok(())
}

fn read_core_rule(syntax: &mut Syntax, name: &str, body: &str) -> Result<()> {
    let source = Source::new("the core rules", format!("{name} = {body}"));
    // The user's limits are for the user's text.
    let limits = Limits::new();
    let cursor = Cursor::new(&source, &source.text, &limits)?;
    Reader::new(cursor, syntax, &mut Definitions::default()).rules()
}

/// Completes a rule that has only `=/`. What that adds to is a core rule, or else it is in another document, and prose
/// stands for it.
fn supply_base(syntax: &mut Syntax, id: NameId, head: &Span) -> Result<()> {
    let name = syntax.rule(id).name.clone();
    if let Some((_, body)) = CORE.iter().find(|(core, _)| core.eq_ignore_ascii_case(&name)) {
        return read_core_rule(syntax, &name, body);
    }
    let base = syntax.add(Expr::Prose(format!("the rest of {name}")), head.clone());
    syntax.define(&name, head, None, base);
    Ok(())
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
    if !cursor.peek()?.is_ascii_alphabetic() {
        return None;
    }
    Some(cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_'))
}

/// A recursive-descent parser, whose methods are named after the rules of RFC 5234, section 4.
struct Reader<'a> {
    cursor: Cursor<'a>,
    syntax: &'a mut Syntax,
    /// Where the last element ended. Spans stop there, and so leave out the comments that follow.
    end: usize,
    definitions: &'a mut Definitions,
}

/// How the rules of all files so far are defined.
#[derive(Default)]
struct Definitions {
    /// The rules that have a definition with `=`, as against `=/`.
    with_base: FxHashSet<NameId>,
    /// Each use of `=/`, with the span of the name before it.
    extensions: Vec<(NameId, Span)>,
}

/// What stands before an element to repeat it.
enum Prefix {
    None,
    /// As in `3x` and `1*3x`.
    Repeat(Counts),
    /// As in `1#3x`.
    List(Counts),
}

impl<'a> Reader<'a> {
    fn new(cursor: Cursor<'a>, syntax: &'a mut Syntax, definitions: &'a mut Definitions) -> Reader<'a> {
        Reader {
            cursor,
            syntax,
            end: 0,
            definitions,
        }
    }

    /// Adds a node that ends with the last element.
    fn add(&mut self, expr: Expr, start: usize) -> ExprId {
        self.syntax.add(expr, self.cursor.span(start..self.end))
    }

    fn rules(mut self) -> Result<()> {
        skip(&mut self.cursor)?;
        while self.cursor.peek().is_some() {
            self.rule()?;
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<()> {
        let start = self.cursor.at;
        let Some(name) = name(&mut self.cursor) else {
            return Err(self.unexpected("a rule or an element"));
        };
        let head = self.cursor.span_from(start);
        skip(&mut self.cursor)?;
        if !self.cursor.eat("=") {
            return Err(self.unexpected("`=` after the rule's name"));
        }
        let is_extension = self.cursor.eat("/");
        let body = self.alternation()?;
        let id = self.syntax.define(name, &head, None, body);
        if is_extension {
            self.definitions.extensions.push((id, head));
        } else if !self.definitions.with_base.insert(id) {
            let message = format!("`{name}` is defined again; both definitions are alternatives");
            let warning = Warning::new(WarningKind::DuplicateRule, message).at(&head, "");
            self.syntax.warnings.push(warning.help("write `=/` if that is meant"));
        }
        Ok(())
    }

    /// The error for the character here, with help for the habits of other notations.
    fn unexpected(&self, wanted: &str) -> Error {
        let error = self.cursor.unexpected(wanted);
        match self.cursor.peek() {
            Some('|') => error.help("ABNF separates alternatives with `/`"),
            Some('\'') => error.help("ABNF puts literals in double quotes"),
            Some(':') if self.cursor.rest().starts_with("::=") => error,
            Some(c) if c.is_ascii() => error.help("if this is prose, remove it or put `;` before it"),
            _ => error,
        }
    }

    fn alternation(&mut self) -> Result<ExprId> {
        skip(&mut self.cursor)?;
        let start = self.cursor.at;
        let mut items = vec![self.concatenation()?];
        while self.cursor.eat("/") {
            items.push(self.concatenation()?);
        }
        let span = self.cursor.span(start..self.end);
        Ok(self.syntax.add_list(Expr::Choice, items, span))
    }

    fn concatenation(&mut self) -> Result<ExprId> {
        skip(&mut self.cursor)?;
        let start = self.cursor.at;
        let mut items = Vec::new();
        while self.at_repetition() && !self.at_rule() {
            items.push(self.repetition()?);
            skip(&mut self.cursor)?;
        }
        if items.is_empty() {
            return Err(self
                .unexpected("an element")
                .help("write `\"\"` for an empty alternative"));
        }
        let span = self.cursor.span(start..self.end);
        Ok(self.syntax.add_list(Expr::Sequence, items, span))
    }

    fn at_repetition(&self) -> bool {
        self.cursor
            .peek()
            .is_some_and(|c| c.is_ascii_alphanumeric() || "*#([\"%<".contains(c))
    }

    fn at_rule(&self) -> bool {
        let mut ahead = self.cursor.clone();
        name(&mut ahead).is_some() && skip(&mut ahead).is_ok() && ahead.eat("=")
    }

    fn repetition(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let prefix = self.prefix()?;
        let item = self.element()?;
        self.end = self.cursor.at;
        Ok(match prefix {
            Prefix::None => item,
            Prefix::List(counts) if counts.max != Some(0) => self.list(item, counts, start),
            Prefix::List(counts) | Prefix::Repeat(counts) => self.add(repeat(item, counts), start),
        })
    }

    fn prefix(&mut self) -> Result<Prefix> {
        let start = self.cursor.at;
        let least = self.cursor.count()?;
        let kind = if self.cursor.eat("*") {
            Prefix::Repeat
        } else if self.cursor.eat("#") {
            Prefix::List
        } else if let Some(count) = least {
            return Ok(Prefix::Repeat(Counts::exactly(count)));
        } else {
            return Ok(Prefix::None);
        };
        let counts = Counts {
            min: least.unwrap_or(0),
            max: self.cursor.count()?,
        };
        self.cursor.check_counts(start, counts)?;
        // The standard allows no space here, but after a sign it can mean nothing else.
        self.cursor.take_while(|c| c == ' ');
        Ok(kind(counts))
    }

    /// A list as a sender must write it (RFC 9110, 5.6.1.1): commas with optional white space, and no empty element.
    fn list(&mut self, item: ExprId, counts: Counts, start: usize) -> ExprId {
        debug_assert_ne!(counts.max, Some(0), "a list has room for its first item");
        let blank = self.add(Expr::Chars(CharSet::from_ranges([(' ', ' '), ('\t', '\t')])), start);
        let space = self.add(repeat(blank, Counts::STAR), start);
        let comma = self.add(Expr::Chars(CharSet::single(',')), start);
        let next = self.add(Expr::Sequence(vec![space, comma, space, item]), start);
        let after_first = Counts {
            min: counts.min.saturating_sub(1),
            max: counts.max.map(|max| max - 1),
        };
        let rest = self.add(repeat(next, after_first), start);
        let list = self.add(Expr::Sequence(vec![item, rest]), start);
        if counts.min == 0 {
            self.add(repeat(list, Counts::OPTIONAL), start)
        } else {
            list
        }
    }

    fn element(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let expr = if let Some(name) = name(&mut self.cursor) {
            Expr::Name(self.syntax.name(name, &self.cursor.span_from(start)))
        } else {
            match self.cursor.peek() {
                Some('(') => return self.group(")"),
                Some('[') => repeat(self.group("]")?, Counts::OPTIONAL),
                Some('<') => terminals::prose(&mut self.cursor)?,
                Some('"' | '%') => terminals::terminal(&mut self.cursor)?,
                _ => return Err(self.unexpected("an element")),
            }
        };
        self.end = self.cursor.at;
        Ok(self.add(expr, start))
    }

    /// What stands between the bracket here and `closer`.
    fn group(&mut self, closer: &str) -> Result<ExprId> {
        let start = self.cursor.at;
        self.cursor.next();
        let opener = self.cursor.span_from(start);
        self.cursor.enter()?;
        let inner = self.alternation()?;
        self.cursor.leave();
        if !self.cursor.eat(closer) {
            return Err(self.unexpected(&format!("`{closer}`")).at(&opener, "to close this"));
        }
        Ok(inner)
    }
}
