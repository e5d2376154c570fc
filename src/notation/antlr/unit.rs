//! Parses one `grammar` of an ANTLR file into its header, options and rules, which are not yet joined to others.

use std::sync::Arc;

use super::alias;
use super::body::{self, Notes, RuleKind, is_token_name};
use super::code::{Code, CodeKind};
use super::lexical::{self, blank, eat, expect, keyword, peek_name};
use super::sets::Properties;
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

/// The options of a grammar or a rule that bear on its language.
#[derive(Default)]
pub(super) struct Options {
    /// The value of `tokenVocab`.
    pub(super) vocabulary: Option<Span>,
    /// The value of `caseInsensitive`, if it is given.
    pub(super) any_case: Option<bool>,
    /// Actions, and classes that add code.
    pub(super) code: Vec<Code>,
}

/// One grammar, which ANTLR keeps in a file of its own.
pub(super) struct Unit {
    pub(super) kind: Kind,
    pub(super) name: Span,
    pub(super) options: Options,
    pub(super) imports: Vec<Span>,
    pub(super) rules: Vec<Definition>,
}

/// A rule as it is written. A rule of another grammar may yet override it.
pub(super) struct Definition {
    pub(super) name: Span,
    pub(super) body: ExprId,
    fragment: bool,
    /// The literal that stands for this token in parser rules, as it is spelled.
    pub(super) alias: Option<Span>,
    /// `None` before the first `mode` line.
    pub(super) mode: Option<Span>,
    pub(super) options: Options,
    pub(super) notes: Notes,
}

impl Definition {
    /// Whether the lexer matches this rule on its own.
    pub(super) fn is_token_rule(&self) -> bool {
        !self.fragment && is_token_name(self.name.text())
    }
}

/// The grammars of a text, at least one. A file has one, but several files may be given as one text.
pub(super) fn read(source: &Arc<Source>, syntax: &mut Syntax, limits: &Limits) -> Result<Vec<Unit>> {
    let mut cursor = Cursor::new(source, &source.text, limits)?;
    limits.with_stack(nesting_bound(&source.text), || {
        blank(&mut cursor)?;
        let mut properties = Properties::default();
        let mut units = vec![unit(&mut cursor, syntax, &mut properties)?];
        while cursor.peek().is_some() {
            units.push(unit(&mut cursor, syntax, &mut properties)?);
        }
        Ok(units)
    })
}

fn unit(cursor: &mut Cursor, syntax: &mut Syntax, properties: &mut Properties) -> Result<Unit> {
    let mut unit = header(cursor)?;
    let mut mode = None;
    while cursor.peek().is_some() && !at_header(cursor) {
        if pass_declarations(cursor)? {
            continue;
        }
        if keyword(cursor, "import")? {
            unit.imports.extend(imports(cursor)?);
        } else if keyword(cursor, "mode")? {
            mode = Some(lexical::name(cursor, "the mode's name")?);
            expect(cursor, ";")?;
        } else if !prequel(cursor, &mut unit.options)? {
            unit.rules.push(definition(cursor, syntax, properties, mode.clone())?);
        }
    }
    Ok(unit)
}

fn at_header(cursor: &Cursor) -> bool {
    matches!(peek_name(cursor), "grammar" | "lexer" | "parser")
}

/// Reads a line such as `lexer grammar Name;`, and gives that grammar with nothing in it.
fn header(cursor: &mut Cursor) -> Result<Unit> {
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
    expect(cursor, ";")?;
    Ok(Unit {
        kind,
        name,
        options: Options::default(),
        imports: Vec::new(),
        rules: Vec::new(),
    })
}

/// Passes `tokens { ... }` or `channels { ... }`, if one stands here. They only declare names.
fn pass_declarations(cursor: &mut Cursor) -> Result<bool> {
    let word = peek_name(cursor);
    let mut ahead = cursor.clone();
    eat(&mut ahead, word)?;
    if !matches!(word, "tokens" | "channels") || ahead.peek() != Some('{') {
        return Ok(false);
    }
    lexical::code(&mut ahead, '{', '}')?;
    *cursor = ahead;
    Ok(true)
}

/// The grammars named after `import`.
fn imports(cursor: &mut Cursor) -> Result<Vec<Span>> {
    let mut names = Vec::new();
    loop {
        let mut name = lexical::name(cursor, "a grammar's name")?;
        // In `import Label = Name`, the second is the grammar.
        if eat(cursor, "=")? {
            name = lexical::name(cursor, "a grammar's name")?;
        }
        names.push(name);
        if !eat(cursor, ",")? {
            expect(cursor, ";")?;
            return Ok(names);
        }
    }
}

/// Reads `options { ... }` or a named action, if one stands here. ANTLR calls these prequels.
fn prequel(cursor: &mut Cursor, options: &mut Options) -> Result<bool> {
    if eat(cursor, "@")? {
        options.code.push(named_action(cursor)?);
        return Ok(true);
    }
    let mut ahead = cursor.clone();
    if !keyword(&mut ahead, "options")? || !eat(&mut ahead, "{")? {
        return Ok(false);
    }
    *cursor = ahead;
    while !eat(cursor, "}")? {
        option(cursor, options)?;
    }
    Ok(true)
}

/// What follows the `@` in `@name { ... }` or `@scope::name { ... }`.
fn named_action(cursor: &mut Cursor) -> Result<Code> {
    let first = lexical::name(cursor, "the action's name")?;
    let kind = if eat(cursor, "::")? {
        let name = lexical::name(cursor, "the action's name")?;
        CodeKind::Named {
            scope: Some(first),
            name,
        }
    } else {
        CodeKind::Named {
            scope: None,
            name: first,
        }
    };
    let span = lexical::code(cursor, '{', '}')?;
    Ok(Code { span, kind })
}

/// Reads one `key = value;`.
fn option(cursor: &mut Cursor, options: &mut Options) -> Result<()> {
    let key = lexical::name(cursor, "an option or `}`")?;
    expect(cursor, "=")?;
    let value = option_value(cursor)?;
    match (key.text(), value.text()) {
        ("tokenVocab", _) => options.vocabulary = Some(value),
        ("caseInsensitive", "true") => options.any_case = Some(true),
        ("caseInsensitive", "false") => options.any_case = Some(false),
        ("caseInsensitive", _) => return Err(cursor.error(value.range, "this must be `true` or `false`")),
        ("superClass", _) => options.code.push(Code {
            span: value,
            kind: CodeKind::SuperClass,
        }),
        _ => {}
    }
    blank(cursor)?;
    expect(cursor, ";")
}

/// A literal without its quotes, a block of code, or a name with dots.
fn option_value(cursor: &mut Cursor) -> Result<Span> {
    let start = cursor.at;
    match cursor.peek() {
        Some('\'') => {
            lexical::literal(cursor)?;
            Ok(cursor.span(start + "'".len()..cursor.at - "'".len()))
        }
        Some('{') => lexical::bracketed(cursor, '{', '}'),
        _ => {
            cursor.take_while(|c| c.is_alphanumeric() || "_.".contains(c));
            Ok(cursor.span_from(start))
        }
    }
}

fn definition(
    cursor: &mut Cursor,
    syntax: &mut Syntax,
    properties: &mut Properties,
    mode: Option<Span>,
) -> Result<Definition> {
    while keyword(cursor, "public")? || keyword(cursor, "private")? || keyword(cursor, "protected")? {}
    let fragment = keyword(cursor, "fragment")?;
    let name = lexical::name(cursor, "a rule")?;
    let kind = if is_token_name(name.text()) {
        RuleKind::Lexer
    } else {
        RuleKind::Parser
    };
    let may_be_alias = kind == RuleKind::Lexer && !fragment && cursor.peek() == Some(':');
    let mut options = rest_of_head(cursor)?;

    let body_start = cursor.clone();
    let mut notes = Notes::default();
    let body = body::read(cursor, syntax, &mut notes, properties, kind)?;
    expect(cursor, ";")?;
    let alias = if may_be_alias {
        alias::literal_of(body_start, &notes.commands)?
    } else {
        None
    };
    options.code.extend(exception_handlers(cursor)?);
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

/// Passes all from a rule's name to its `:`. Prequels are kept, while arguments, return values and exceptions are not.
fn rest_of_head(cursor: &mut Cursor) -> Result<Options> {
    let mut options = Options::default();
    while !eat(cursor, ":")? {
        if keyword(cursor, "returns")? || keyword(cursor, "locals")? || cursor.peek() == Some('[') {
            lexical::code(cursor, '[', ']')?;
        } else if keyword(cursor, "throws")? || eat(cursor, ",")? {
            lexical::name(cursor, "a name")?;
        } else if !prequel(cursor, &mut options)? {
            return Err(cursor.unexpected("`:`"));
        }
    }
    Ok(options)
}

/// The code of each `catch [...] { ... }` and `finally { ... }` after a rule.
fn exception_handlers(cursor: &mut Cursor) -> Result<Vec<Code>> {
    let mut handlers = Vec::new();
    while keyword(cursor, "catch")? || keyword(cursor, "finally")? {
        lexical::pass_arguments(cursor)?;
        let span = lexical::code(cursor, '{', '}')?;
        handlers.push(Code {
            span,
            kind: CodeKind::Action,
        });
    }
    Ok(handlers)
}
