//! Parses the right-hand side of an ANTLR rule into nodes. What depends on other rules or files is left in [`Notes`].
//!
//! These functions recurse as deep as the parentheses nest.

use super::lexical::{self, blank, eat, expect, peek_name};
use super::sets::{self, Properties, Set};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::syntax::{Associativity, Expr, ExprId, Role, Syntax};
use crate::notation::cursor::Cursor;
use crate::notation::nodes::{Counts, exact_literal, repeat, text_of_codes};
use crate::source::Span;

/// The leaves of a lexer rule are characters, and those of a parser rule are tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RuleKind {
    Lexer,
    Parser,
}

/// A lexer command, such as `skip` or `type(T)`.
pub(super) struct Command {
    pub(super) name: Span,
    pub(super) argument: Option<Span>,
}

/// A `~` in a parser rule, or a `.`, which leaves out no token. Its node is empty until all tokens are known.
pub(super) struct Negation {
    pub(super) node: ExprId,
    pub(super) without: Vec<ExprId>,
}

/// What a body holds that can be settled only once every file is read.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) commands: Vec<Command>,
    pub(super) actions: Vec<Span>,
    /// Semantic predicates, each with its code.
    pub(super) predicates: Vec<(ExprId, Span)>,
    /// The non-greedy loops of a lexer rule.
    pub(super) lazy: Vec<ExprId>,
    /// Leaves of a lexer rule, each with what it is under `caseInsensitive`.
    pub(super) any_case: Vec<(ExprId, Expr)>,
    /// Literals of a parser rule, which stand for tokens.
    pub(super) literals: Vec<ExprId>,
    pub(super) negations: Vec<Negation>,
}

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Reads a body from after its `:` up to its `;`.
pub(super) fn read(
    cursor: &mut Cursor,
    syntax: &mut Syntax,
    notes: &mut Notes,
    properties: &mut Properties,
    kind: RuleKind,
) -> Result<ExprId> {
    let mut reader = Reader {
        cursor,
        syntax,
        notes,
        kind,
        properties,
    };
    reader.outer_alternatives()
}

struct Reader<'a, 'b> {
    cursor: &'b mut Cursor<'a>,
    syntax: &'b mut Syntax,
    notes: &'b mut Notes,
    kind: RuleKind,
    properties: &'b mut Properties,
}

impl Reader<'_, '_> {
    /// The span from `start` to here, less the white space at its end.
    fn since(&self, start: usize) -> Span {
        let text = self.cursor.slice(start..self.cursor.at).trim_end();
        self.cursor.span(start..start + text.len())
    }

    /// Adds a node that ends here, and passes the blanks after it.
    fn add(&mut self, expr: Expr, start: usize) -> Result<ExprId> {
        let id = self.syntax.add(expr, self.since(start));
        blank(self.cursor)?;
        Ok(id)
    }

    /// The alternatives of the rule itself. Only these can end with a label or with commands.
    fn outer_alternatives(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut items = Vec::new();
        while items.is_empty() || eat(self.cursor, "|")? {
            let associativity = self.associativity()?;
            let alternative = self.sequence()?;
            if self.kind == RuleKind::Parser {
                self.syntax.nodes[alternative.index()].associativity = Some(associativity);
            }
            items.push(alternative);
            if self.kind == RuleKind::Parser && eat(self.cursor, "#")? {
                lexical::name(self.cursor, "a label")?;
            }
            if self.kind == RuleKind::Lexer && eat(self.cursor, "->")? {
                self.commands()?;
            }
        }
        if items.len() > 1
            && let Some(command) = self.notes.commands.first()
        {
            let error = super::error(&command.name, "a rule with a command can have only one alternative");
            return Err(error.help("put the alternatives in parentheses"));
        }
        Ok(self.syntax.add_list(Expr::Choice, items, self.since(start)))
    }

    fn inner_alternatives(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut items = vec![self.sequence()?];
        while eat(self.cursor, "|")? {
            items.push(self.sequence()?);
        }
        Ok(self.syntax.add_list(Expr::Choice, items, self.since(start)))
    }

    fn commands(&mut self) -> Result<()> {
        loop {
            let name = lexical::name(self.cursor, "a lexer command")?;
            let mut argument = None;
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

    /// What the options that begin an alternative say of its associativity. They are not passed.
    fn associativity(&self) -> Result<Associativity> {
        if self.cursor.peek() != Some('<') {
            return Ok(Associativity::Left);
        }
        let end = lexical::bracketed(&mut self.cursor.clone(), '<', '>')?.range.end;
        let mut ahead = self.cursor.clone();
        while ahead.at < end {
            // An option begins after the bracket or a comma.
            if matches!(ahead.next(), Some('<' | ',')) {
                blank(&mut ahead)?;
                if lexical::keyword(&mut ahead, "assoc")? && eat(&mut ahead, "=")? && peek_name(&ahead) == "right" {
                    return Ok(Associativity::Right);
                }
            }
        }
        Ok(Associativity::Left)
    }

    /// Passes options in angle brackets, none of which changes the language.
    fn pass_element_options(&mut self) -> Result<()> {
        if self.cursor.peek() == Some('<') {
            lexical::bracketed(self.cursor, '<', '>')?;
        }
        blank(self.cursor)
    }

    fn sequence(&mut self) -> Result<ExprId> {
        self.pass_element_options()?;
        let start = self.cursor.at;
        let mut items = Vec::new();
        loop {
            match self.cursor.peek() {
                None | Some('|' | ')' | ';' | '#' | '-') => break,
                Some('{') => {
                    if let Some(predicate) = self.action_or_predicate()? {
                        items.push(predicate);
                    }
                    self.pass_element_options()?;
                }
                Some(_) => items.push(self.element()?),
            }
        }
        Ok(self.syntax.add_list(Expr::Sequence, items, self.since(start)))
    }

    /// Reads the code here. A predicate gets a node, which is prose so that the user can say what it stands for.
    fn action_or_predicate(&mut self) -> Result<Option<ExprId>> {
        let code = lexical::code(self.cursor, '{', '}')?;
        if !self.cursor.eat("?") {
            self.notes.actions.push(code);
            return Ok(None);
        }
        let predicate = self.add(Expr::Prose(code.text().to_owned()), code.range.start)?;
        self.notes.predicates.push((predicate, code));
        Ok(Some(predicate))
    }

    /// An atom, with its label and its operator if it has them.
    fn element(&mut self) -> Result<ExprId> {
        self.pass_label()?;
        let start = self.cursor.at;
        let item = self.atom()?;
        self.pass_element_options()?;
        let Some(counts) = self.cursor.peek().and_then(Counts::of_operator) else {
            return Ok(item);
        };
        self.cursor.next();
        blank(self.cursor)?;
        let is_lazy = self.cursor.eat("?");
        let id = self.add(repeat(item, counts), start)?;
        // In a parser rule, greed only picks among the trees of one text.
        if is_lazy && self.kind == RuleKind::Lexer {
            self.notes.lazy.push(id);
        }
        Ok(id)
    }

    /// Passes `name =` or `name +=`, if one stands here.
    fn pass_label(&mut self) -> Result<()> {
        let label = peek_name(self.cursor);
        if label.is_empty() {
            return Ok(());
        }
        let mut ahead = self.cursor.clone();
        eat(&mut ahead, label)?;
        if eat(&mut ahead, "=")? || eat(&mut ahead, "+=")? {
            *self.cursor = ahead;
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<ExprId> {
        match (self.cursor.peek(), self.kind) {
            (Some('('), _) => self.group(),
            (Some('.'), RuleKind::Lexer) => self.any_character(),
            (Some('~' | '['), RuleKind::Lexer) => self.characters(),
            (Some('\''), RuleKind::Lexer) => self.lexer_literal(),
            (Some('.' | '~'), RuleKind::Parser) => self.negation(),
            _ => self.reference(),
        }
    }

    fn group(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        expect(self.cursor, "(")?;
        self.cursor.enter()?;
        if lexical::keyword(self.cursor, "options")? {
            lexical::code(self.cursor, '{', '}')?;
        }
        eat(self.cursor, ":")?;
        let inner = self.inner_alternatives()?;
        self.cursor.leave();
        if !eat(self.cursor, ")")? {
            let opener = self.cursor.span(start..start + 1);
            return Err(self.cursor.unexpected("`)`").at(&opener, "the group opens here"));
        }
        Ok(inner)
    }

    /// A name, or a literal in a parser rule.
    fn reference(&mut self) -> Result<ExprId> {
        if self.cursor.peek() == Some('\'') {
            return self.parser_literal();
        }
        let span = lexical::name(self.cursor, "a name, a literal, `(` or `;`")?;
        if span.text() == "EOF" {
            return Ok(self.syntax.add(Expr::End, span));
        }
        let name = self.syntax.name(span.text(), &span);
        if is_token_name(span.text()) {
            self.syntax.rules[name.index()].role = Role::Token;
        } else if self.kind == RuleKind::Lexer {
            return Err(self.cursor.error(span.range, "a lexer rule cannot use a parser rule"));
        } else {
            lexical::pass_arguments(self.cursor)?;
        }
        Ok(self.syntax.add(Expr::Name(name), span))
    }

    fn parser_literal(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let codes = lexical::literal(self.cursor)?;
        let Some(text) = text_of_codes(&codes) else {
            return Err(self.cursor.error_from(start, "a surrogate is no character"));
        };
        let id = self.add(exact_literal(text), start)?;
        self.notes.literals.push(id);
        Ok(id)
    }

    fn negation(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut without = Vec::new();
        if self.cursor.next() == Some('~') {
            self.members(|reader| {
                without.push(reader.reference()?);
                Ok(())
            })?;
        }
        let node = self.add(Expr::EMPTY, start)?;
        self.notes.negations.push(Negation { node, without });
        Ok(node)
    }

    /// Reads what follows `~`: one member, or several in parentheses.
    fn members(&mut self, mut read_member: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        blank(self.cursor)?;
        if !eat(self.cursor, "(")? {
            return read_member(self);
        }
        loop {
            read_member(self)?;
            self.pass_element_options()?;
            if !eat(self.cursor, "|")? {
                break;
            }
        }
        if !self.cursor.eat(")") {
            return Err(self.cursor.unexpected("`|` or `)`"));
        }
        Ok(())
    }

    fn any_character(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        self.cursor.next();
        self.add(Expr::Chars(CharSet::all()), start)
    }

    /// A set or a range in a lexer rule, or the negation of some.
    fn characters(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let is_negated = self.cursor.eat("~");
        let mut set = Set::default();
        self.members(|reader| reader.add_characters(&mut set))?;
        let to_expr = |ranges: Vec<(u32, u32)>| {
            let chars = CharSet::from_codes(ranges);
            Expr::Chars(if is_negated { chars.complement() } else { chars })
        };
        let id = self.add(to_expr(set.exact), start)?;
        self.notes.any_case.push((id, to_expr(set.any_case)));
        Ok(id)
    }

    fn add_characters(&mut self, set: &mut Set) -> Result<()> {
        match self.cursor.peek() {
            Some('[') => set.read(self.cursor, self.properties),
            Some('\'') => self.add_range(set),
            _ => Err(self.cursor.unexpected("a character, a range or a set")),
        }
    }

    /// Adds `'a'..'z'`, or one character in quotes.
    fn add_range(&mut self, set: &mut Set) -> Result<()> {
        let start = self.cursor.at;
        let first = lexical::literal(self.cursor)?;
        let mut ahead = self.cursor.clone();
        blank(&mut ahead)?;
        let last = if eat(&mut ahead, "..")? {
            *self.cursor = ahead;
            lexical::literal(self.cursor)?
        } else {
            first.clone()
        };
        let (&[first], &[last]) = (&first[..], &last[..]) else {
            return Err(self
                .cursor
                .error_from(start, "only single characters can stand in a set or a range"));
        };
        if last < first {
            return Err(self.cursor.error_from(start, "this range is empty"));
        }
        set.add(first, last);
        Ok(())
    }

    /// A literal in a lexer rule, or the range that it begins.
    fn lexer_literal(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let mut ahead = self.cursor.clone();
        let codes = lexical::literal(&mut ahead)?;
        let end = ahead.at;
        blank(&mut ahead)?;
        if ahead.rest().starts_with("..") {
            return self.characters();
        }
        self.cursor.at = end;
        let Some(text) = text_of_codes(&codes) else {
            // No text holds a surrogate, so the literal matches nothing.
            return self.add(Expr::Chars(CharSet::default()), start);
        };
        let any_case = sets::in_any_case(self.syntax, &text, &self.cursor.span_from(start));
        let id = self.add(exact_literal(text), start)?;
        self.notes.any_case.push((id, any_case));
        Ok(id)
    }
}
