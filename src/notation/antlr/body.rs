//! The right-hand side of an ANTLR rule.

use super::lexical::{self, Set, blank, eat, expect, peek_name};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, Role, Syntax};
use crate::notation::cursor::Cursor;
use crate::source::Span;

/// A lexer command, such as `skip` or `type(T)`.
pub(super) struct Command {
    pub(super) name: Span,
    pub(super) argument: Option<Span>,
}

/// What a body holds that can be settled only once every file is read.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) properties: lexical::Properties,
    pub(super) commands: Vec<Command>,
    pub(super) actions: Vec<Span>,
    /// Semantic predicates, each with its code.
    pub(super) predicates: Vec<(ExprId, Span)>,
    pub(super) lazy: Vec<ExprId>,
    /// Leaves of a lexer rule, each with what it is under `caseInsensitive`.
    pub(super) any_case: Vec<(ExprId, Expr)>,
    /// Literals of a parser rule, which stand for tokens.
    pub(super) literals: Vec<ExprId>,
    /// `.` and `~` in a parser rule, each with the tokens that it leaves out.
    pub(super) all_but: Vec<(ExprId, Vec<ExprId>)>,
}

pub(super) struct Body<'a, 'b> {
    pub(super) cursor: &'b mut Cursor<'a>,
    pub(super) syntax: &'b mut Syntax,
    pub(super) notes: &'b mut Notes,
    pub(super) in_lexer: bool,
}

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Body<'_, '_> {
    /// The span from `start` to here, less the white space at its end.
    fn since(&self, start: usize) -> Span {
        self.cursor
            .span(start..start + self.cursor.slice(start..self.cursor.at).trim_end().len())
    }

    fn add(&mut self, expr: Expr, start: usize) -> Result<ExprId> {
        let id = self.syntax.add(expr, self.since(start));
        blank(self.cursor).map(|()| id)
    }

    pub(super) fn alternatives(&mut self, outermost: bool) -> Result<ExprId> {
        let (start, mut items) = (self.cursor.at, Vec::new());
        while items.is_empty() || eat(self.cursor, "|")? {
            items.push(self.sequence()?);
            if outermost && !self.in_lexer && eat(self.cursor, "#")? {
                lexical::name(self.cursor, "a label")?;
            }
            if outermost && self.in_lexer && eat(self.cursor, "->")? {
                self.commands()?;
            }
        }
        if let Some(command) = self.notes.commands.first().filter(|_| outermost && items.len() > 1) {
            let error = self.cursor.error(
                command.name.range.clone(),
                "a rule with a command can have only one alternative",
            );
            return Err(error.help("put the alternatives in parentheses"));
        }
        Ok(self.syntax.add_list(Expr::Choice, items, self.since(start)))
    }

    fn commands(&mut self) -> Result<()> {
        loop {
            let (name, mut argument) = (lexical::name(self.cursor, "a lexer command")?, None);
            if eat(self.cursor, "(")? {
                argument = Some(lexical::name(self.cursor, "a name")?);
                expect(self.cursor, ")")?;
            }
            self.notes.commands.push(Command { name, argument });
            if !eat(self.cursor, ",")? {
                return Ok(());
            }
        }
    }

    /// Passes options such as `<assoc=right>`, which shape trees and not the language.
    fn element_options(&mut self) -> Result<()> {
        if self.cursor.peek() == Some('<') {
            lexical::code(self.cursor, '<', '>')?;
        }
        blank(self.cursor)
    }

    fn sequence(&mut self) -> Result<ExprId> {
        self.element_options()?;
        let (start, mut items) = (self.cursor.at, Vec::new());
        while self.cursor.peek().is_some_and(|c| !"|);#-".contains(c)) {
            if self.cursor.peek() != Some('{') {
                items.push(self.element()?);
                continue;
            }
            let code = lexical::code(self.cursor, '{', '}')?;
            blank(self.cursor)?;
            if self.cursor.eat("?") {
                let predicate = self.add(Expr::Prose(code.text().to_owned()), code.range.start)?;
                items.push(predicate);
                self.notes.predicates.push((predicate, code));
            } else {
                self.notes.actions.push(code);
            }
            self.element_options()?;
        }
        Ok(self.syntax.add_list(Expr::Sequence, items, self.since(start)))
    }

    fn element(&mut self) -> Result<ExprId> {
        let (mut ahead, label) = (self.cursor.clone(), peek_name(self.cursor));
        if !label.is_empty() && eat(&mut ahead, label)? && (eat(&mut ahead, "=")? || eat(&mut ahead, "+=")?) {
            *self.cursor = ahead;
        }
        let (start, item) = (self.cursor.at, self.atom()?);
        self.element_options()?;
        let (min, max) = match self.cursor.peek() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            _ => return Ok(item),
        };
        self.cursor.next();
        blank(self.cursor)?;
        let lazy = self.cursor.eat("?");
        let id = self.add(Expr::Repeat { item, min, max }, start)?;
        self.notes.lazy.extend((lazy && self.in_lexer).then_some(id));
        Ok(id)
    }

    fn atom(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            Some('(') => self.group(),
            Some('.') if self.in_lexer => {
                self.cursor.next();
                self.add(Expr::Chars(CharSet::all()), start)
            }
            Some('~' | '[') if self.in_lexer => self.characters(),
            Some(sign @ ('.' | '~')) => {
                let mut without = Vec::new();
                self.cursor.next();
                if sign == '~' {
                    self.members(|this| this.token().map(|id| without.push(id)))?;
                }
                self.add(Expr::EMPTY, start)
                    .inspect(|&id| self.notes.all_but.push((id, without)))
            }
            Some('\'') if self.in_lexer => self.lexer_literal(),
            _ => self.token(),
        }
    }

    fn group(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        expect(self.cursor, "(")?;
        self.cursor.enter()?;
        if lexical::keyword(self.cursor, "options")? {
            lexical::code(self.cursor, '{', '}')?;
            blank(self.cursor)?;
        }
        eat(self.cursor, ":")?;
        let inner = self.alternatives(false)?;
        self.cursor.leave();
        if eat(self.cursor, ")")? {
            Ok(inner)
        } else {
            Err(self
                .cursor
                .unexpected("`)`")
                .at(&self.cursor.span(start..start + 1), "the group opens here"))
        }
    }

    /// A name, or a literal in a parser rule.
    fn token(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        if self.cursor.peek() == Some('\'') {
            let text = lexical::literal(self.cursor)?
                .into_iter()
                .map(char::from_u32)
                .collect::<Option<String>>();
            let text = text.ok_or_else(|| self.cursor.error(start..self.cursor.at, "a surrogate is no character"))?;
            return self
                .add(Expr::Literal { text, any_case: false }, start)
                .inspect(|&id| self.notes.literals.push(id));
        }
        let span = lexical::name(self.cursor, "a name, a literal, `(` or `;`")?;
        if span.text() == "EOF" {
            return Ok(self.syntax.add(Expr::End, span));
        }
        let name = self.syntax.name(span.text(), &span);
        if is_token_name(span.text()) {
            self.syntax.rules[name.index()].role = Role::Token;
        } else if self.in_lexer {
            return Err(self.cursor.error(span.range, "a lexer rule cannot use a parser rule"));
        } else if self.cursor.peek() == Some('[') {
            lexical::code(self.cursor, '[', ']')?;
            blank(self.cursor)?;
        }
        Ok(self.syntax.add(Expr::Name(name), span))
    }

    /// What follows `~`: one member, or several in parentheses.
    fn members(&mut self, mut member: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        blank(self.cursor)?;
        if !eat(self.cursor, "(")? {
            return member(self);
        }
        loop {
            member(self)?;
            self.element_options()?;
            if !eat(self.cursor, "|")? {
                return if self.cursor.eat(")") {
                    Ok(())
                } else {
                    Err(self.cursor.unexpected("`|` or `)`"))
                };
            }
        }
    }

    /// Adds a set in brackets, a character or a range.
    fn member(&mut self, set: &mut Set) -> Result<()> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            Some('[') => return set.read(self.cursor, &mut self.notes.properties),
            Some('\'') => {}
            _ => return Err(self.cursor.unexpected("a character, a range or a set")),
        }
        let (first, mut ahead) = (lexical::literal(self.cursor)?, self.cursor.clone());
        blank(&mut ahead)?;
        let last = if eat(&mut ahead, "..")? {
            lexical::literal(&mut ahead).inspect(|_| self.cursor.at = ahead.at)?
        } else {
            first.clone()
        };
        match (&first[..], &last[..]) {
            (&[first], &[last]) if first <= last => {
                set.add(first, last);
                Ok(())
            }
            ([_], [_]) => Err(self.cursor.error(start..self.cursor.at, "this range is empty")),
            _ => Err(self.cursor.error(
                start..self.cursor.at,
                "only single characters can stand in a set or a range",
            )),
        }
    }

    fn characters(&mut self) -> Result<ExprId> {
        let (start, negated, mut set) = (self.cursor.at, self.cursor.eat("~"), Set::default());
        self.members(|this| this.member(&mut set))?;
        let [exact, any_case] = [set.exact, set.any_case]
            .map(CharSet::from_codes)
            .map(|set| Expr::Chars(if negated { set.complement() } else { set }));
        self.add(exact, start)
            .inspect(|&id| self.notes.any_case.push((id, any_case)))
    }

    fn lexer_literal(&mut self) -> Result<ExprId> {
        let (start, mut ahead) = (self.cursor.at, self.cursor.clone());
        let (codes, end) = (lexical::literal(&mut ahead)?, ahead.at);
        blank(&mut ahead)?;
        if ahead.rest().starts_with("..") {
            return self.characters();
        }
        self.cursor.at = end;
        let Some(text) = codes.into_iter().map(char::from_u32).collect::<Option<String>>() else {
            return self.add(Expr::Chars(CharSet::default()), start);
        };
        let any_case = in_any_case(self.syntax, &text, &self.cursor.span(start..end));
        self.add(Expr::Literal { text, any_case: false }, start)
            .inspect(|&id| self.notes.any_case.push((id, any_case)))
    }
}

/// A literal under `caseInsensitive`.
pub(super) fn in_any_case(syntax: &mut Syntax, text: &str, span: &Span) -> Expr {
    if text.is_ascii() {
        return Expr::Literal {
            text: text.to_owned(),
            any_case: true,
        };
    }
    let letter = |c: char| {
        let mut set = Set::default();
        set.add(c.into(), c.into());
        syntax.add(Expr::Chars(CharSet::from_codes(set.any_case)), span.clone())
    };
    Expr::Sequence(text.chars().map(letter).collect())
}
