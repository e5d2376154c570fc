//! One `grammar` of an ANTLR file: its header, options and rules, not yet joined to others.

use std::sync::Arc;

use super::alias;
use super::body::{Body, Notes, is_token_name};
use super::code::{Code, CodeKind};
use super::lexical::{self, blank, eat, expect, keyword, peek_name};
use crate::error::Result;
use crate::grammar::syntax::{ExprId, Syntax};
use crate::limits::Limits;
use crate::notation::cursor::{Cursor, nesting_bound};
use crate::source::{Source, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Combined,
    Lexer,
    Parser,
}

#[derive(Default)]
pub(super) struct Options {
    pub(super) vocabulary: Option<Span>,
    pub(super) any_case: Option<bool>,
    /// Actions, and classes that add code.
    pub(super) code: Vec<Code>,
}

pub(super) struct Unit {
    pub(super) kind: Kind,
    pub(super) name: Span,
    pub(super) options: Options,
    pub(super) imports: Vec<Span>,
    pub(super) rules: Vec<Definition>,
}

pub(super) struct Definition {
    pub(super) name: Span,
    pub(super) body: ExprId,
    pub(super) fragment: bool,
    /// The literal that stands for this token in parser rules, as it is spelled.
    pub(super) alias: Option<Span>,
    pub(super) mode: Option<Span>,
    pub(super) options: Options,
    pub(super) notes: Notes,
}

/// The grammars of a text. A file has one, but several files may be given as one text.
pub(super) fn read(source: &Arc<Source>, syntax: &mut Syntax, limits: &Limits) -> Result<Vec<Unit>> {
    let mut cursor = Cursor::new(source, &source.text, limits)?;
    limits.with_stack(nesting_bound(&source.text), || {
        let mut units = Vec::new();
        blank(&mut cursor)?;
        while units.is_empty() || cursor.peek().is_some() {
            units.push(unit(&mut cursor, syntax)?);
        }
        Ok(units)
    })
}

fn unit(cursor: &mut Cursor, syntax: &mut Syntax) -> Result<Unit> {
    let kind = if keyword(cursor, "lexer")? {
        Kind::Lexer
    } else if keyword(cursor, "parser")? {
        Kind::Parser
    } else {
        Kind::Combined
    };
    if !keyword(cursor, "grammar")? {
        return Err(cursor.unexpected("a header such as `grammar Name;`"));
    }
    let name = lexical::name(cursor, "the grammar's name")?;
    let (mut unit, mut mode) = (
        Unit {
            kind,
            name,
            options: Options::default(),
            imports: Vec::new(),
            rules: Vec::new(),
        },
        None,
    );
    expect(cursor, ";")?;
    while cursor.peek().is_some() && !matches!(peek_name(cursor), "grammar" | "lexer" | "parser") {
        let (word, mut ahead) = (peek_name(cursor), cursor.clone());
        eat(&mut ahead, word)?;
        if matches!(word, "tokens" | "channels") && ahead.peek() == Some('{') {
            lexical::code(&mut ahead, '{', '}')?;
            *cursor = ahead;
            blank(cursor)?;
        } else if keyword(cursor, "import")? {
            imports(cursor, &mut unit.imports)?;
        } else if keyword(cursor, "mode")? {
            mode = Some(lexical::name(cursor, "the mode's name")?);
            expect(cursor, ";")?;
        } else if !prequel(cursor, &mut unit.options)? {
            unit.rules.push(definition(cursor, syntax, mode.clone())?);
        }
    }
    Ok(unit)
}

fn imports(cursor: &mut Cursor, found: &mut Vec<Span>) -> Result<()> {
    loop {
        let name = lexical::name(cursor, "a grammar's name")?;
        found.push(if eat(cursor, "=")? {
            lexical::name(cursor, "a grammar's name")?
        } else {
            name
        });
        if !eat(cursor, ",")? {
            return expect(cursor, ";");
        }
    }
}

/// Reads `options { ... }` or a named action, if one stands here.
fn prequel(cursor: &mut Cursor, options: &mut Options) -> Result<bool> {
    if eat(cursor, "@")? {
        let mut name = lexical::name(cursor, "the action's name")?;
        let mut scope = None;
        if eat(cursor, "::")? {
            scope = Some(name);
            name = lexical::name(cursor, "the action's name")?;
        }
        let span = lexical::code(cursor, '{', '}')?;
        options.code.push(Code {
            span,
            kind: CodeKind::Named { scope, name },
        });
        return blank(cursor).map(|()| true);
    }
    let mut ahead = cursor.clone();
    if !(keyword(&mut ahead, "options")? && eat(&mut ahead, "{")?) {
        return Ok(false);
    }
    *cursor = ahead;
    while !eat(cursor, "}")? {
        let key = lexical::name(cursor, "an option or `}`")?;
        expect(cursor, "=")?;
        let start = cursor.at;
        match cursor.peek() {
            Some('\'') => drop(lexical::literal(cursor)?),
            Some('{') => drop(lexical::code(cursor, '{', '}')?),
            _ => drop(cursor.take_while(|c| c.is_alphanumeric() || "_.".contains(c))),
        }
        let quoted = usize::from(cursor.slice(start..cursor.at).starts_with('\''));
        let value = cursor.span(start + quoted..cursor.at - quoted);
        match (key.text(), value.text()) {
            ("tokenVocab", _) => options.vocabulary = Some(value),
            ("caseInsensitive", flag @ ("true" | "false")) => options.any_case = Some(flag == "true"),
            ("caseInsensitive", _) => return Err(cursor.error(value.range, "this must be `true` or `false`")),
            ("superClass", _) => options.code.push(Code {
                span: value,
                kind: CodeKind::SuperClass,
            }),
            _ => {}
        }
        blank(cursor)?;
        expect(cursor, ";")?;
    }
    Ok(true)
}

fn definition(cursor: &mut Cursor, syntax: &mut Syntax, mode: Option<Span>) -> Result<Definition> {
    while keyword(cursor, "public")? || keyword(cursor, "private")? || keyword(cursor, "protected")? {}
    let (fragment, name) = (keyword(cursor, "fragment")?, lexical::name(cursor, "a rule")?);
    let (mut options, mut notes) = (Options::default(), Notes::default());
    let has_plain_head = !fragment && cursor.peek() == Some(':');
    while !eat(cursor, ":")? {
        if keyword(cursor, "returns")? || keyword(cursor, "locals")? || cursor.peek() == Some('[') {
            lexical::code(cursor, '[', ']')?;
            blank(cursor)?;
        } else if keyword(cursor, "throws")? || eat(cursor, ",")? {
            lexical::name(cursor, "a name")?;
        } else if !prequel(cursor, &mut options)? {
            return Err(cursor.unexpected("`:`"));
        }
    }
    let in_lexer = is_token_name(name.text());
    let body_start = cursor.clone();
    let body = Body {
        cursor,
        syntax,
        notes: &mut notes,
        in_lexer,
    }
    .alternatives(true)?;
    expect(cursor, ";")?;
    let alias = if in_lexer && has_plain_head {
        alias::literal_of(body_start, &notes.commands)?
    } else {
        None
    };
    while keyword(cursor, "catch")? || keyword(cursor, "finally")? {
        if cursor.peek() == Some('[') {
            lexical::code(cursor, '[', ']')?;
            blank(cursor)?;
        }
        options.code.push(Code {
            span: lexical::code(cursor, '{', '}')?,
            kind: CodeKind::Action,
        });
        blank(cursor)?;
    }
    Ok(Definition {
        name,
        body,
        fragment,
        alias,
        mode,
        options,
        notes,
    })
}
