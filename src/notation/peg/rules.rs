//! Reads the top level of a file: its rules, and the declarations for the generated code that stand around them.

use std::sync::Arc;

use super::bars::Bars;
use super::dialect::{Dialect, Preamble, Tool};
use super::expression::Parser;
use super::lexical::{self, eat_defining_sign};
use super::terminals::Properties;
use super::tree::{Definition, Parsed};
use crate::error::Result;
use crate::limits::Limits;
use crate::notation::cursor::{Cursor, is_blank};
use crate::source::{Source, Span};

/// PackCC's declarations. Each is followed by a string or by code, and none changes the language of its own file.
const DECLARATIONS: [&str; 10] = [
    "%auxil",
    "%common",
    "%earlycommon",
    "%earlyheader",
    "%earlysource",
    "%header",
    "%import",
    "%prefix",
    "%source",
    "%value",
];

/// Adds the rules of one file.
pub(super) fn read(source: &Arc<Source>, limits: &Limits, parsed: &mut Parsed) -> Result<()> {
    let mut cursor = Cursor::new(source, &source.text, limits)?;
    let preamble = preamble(&mut cursor)?;
    let mut first_rule = cursor.clone();
    let has_arrows = head(&mut first_rule, Tool::Unknown).is_none() || !first_rule.before().ends_with('=');
    let mut parser = Parser {
        end: cursor.at,
        cursor,
        dialect: Dialect::new(&source.text, preamble, has_arrows),
        bars: Bars::default(),
        properties: Properties::default(),
        parsed,
    };
    // What follows `%%` is code.
    while parser.cursor.peek().is_some() && !parser.cursor.eat("%%") {
        if declaration(&mut parser.cursor)?.is_none() {
            definition(&mut parser)?;
        }
        parser.skip()?;
    }
    if parser.dialect.tool == Tool::Unknown {
        parser.bars.check(&parser.cursor)?;
    }
    Ok(())
}

/// Passes all that stands before the first rule.
fn preamble(cursor: &mut Cursor) -> Result<Preamble> {
    let mut found = Preamble::Other;
    loop {
        lexical::skip(cursor, Tool::Unknown)?;
        if head(&mut cursor.clone(), Tool::Unknown).is_some() {
            return Ok(found);
        }
        let part = if cursor.peek() == Some('{') {
            Some(initializer(cursor)?)
        } else if cursor.eat(";") {
            Some(Preamble::Other)
        } else if cursor.eat_any(&["package ", "package\t"]) {
            Some(go_parser(cursor)?)
        } else {
            declaration(cursor)?
        };
        match part {
            None => return Ok(found),
            Some(Preamble::Other) => {}
            Some(part) => found = part,
        }
    }
}

fn initializer(cursor: &mut Cursor) -> Result<Preamble> {
    let code = lexical::code(cursor)?;
    let names_package = |line: &str| {
        line.trim_start_matches(|c| c == '{' || is_blank(c))
            .starts_with("package ")
    };
    if code.text().lines().any(names_package) {
        Ok(Preamble::GoCode)
    } else {
        Ok(Preamble::Other)
    }
}

/// Passes the rest of `package name`, the imports, and `type Name Peg { ... }`.
fn go_parser(cursor: &mut Cursor) -> Result<Preamble> {
    let start = cursor.at;
    let mut last_word = None;
    loop {
        lexical::skip(cursor, Tool::Pointlander)?;
        if cursor.peek() == Some('{') && last_word.is_some_and(|word: Span| word.text() == "Peg") {
            lexical::code(cursor)?;
            return Ok(Preamble::GoParser);
        }
        last_word = lexical::name(cursor);
        if last_word.is_none() && cursor.next().is_none() {
            return Err(cursor.error_at(start, "expected `type Name Peg { ... }` after this package"));
        }
    }
}

/// Passes a declaration that starts with `%`, if one stands here.
pub(super) fn declaration(cursor: &mut Cursor) -> Result<Option<Preamble>> {
    let start = cursor.at;
    if cursor.eat("%{") {
        cursor.take_until("%}", start, "block of code")?;
        return Ok(Some(Preamble::CCode));
    }
    if !starts_declaration(cursor) {
        return Ok(None);
    }
    lexical::name(cursor);
    lexical::skip(cursor, Tool::Unknown)?;
    if cursor.peek() == Some('{') {
        lexical::code(cursor)?;
    } else if cursor.eat("\"") {
        cursor.take_until("\"", cursor.at - 1, "string")?;
    } else {
        return Err(cursor.unexpected("a string or a block of code"));
    }
    Ok(Some(Preamble::Other))
}

pub(super) fn starts_declaration(cursor: &Cursor) -> bool {
    lexical::name(&mut cursor.clone()).is_some_and(|name| DECLARATIONS.contains(&name.text()))
}

/// What stands before the body of a rule.
pub(super) struct Head {
    name: Span,
    parameters: Vec<Span>,
}

/// Passes `~name(A, B) "title" <-`, of which only the name and the sign must be there. If the result is `None`, the
/// cursor may be anywhere.
pub(super) fn head(cursor: &mut Cursor, tool: Tool) -> Option<Head> {
    cursor.eat("~");
    let name = lexical::name(cursor)?;
    let mut parameters = Vec::new();
    if cursor.eat("(") {
        while parameters.is_empty() || cursor.eat(",") {
            cursor.take_while(is_blank);
            parameters.push(lexical::name(cursor)?);
            cursor.take_while(is_blank);
        }
        cursor.eat(")").then_some(())?;
    }
    lexical::skip(cursor, tool).ok()?;
    if let Some(quote @ ('"' | '\'')) = cursor.peek() {
        pass_title(cursor, quote)?;
        lexical::skip(cursor, tool).ok()?;
    }
    eat_defining_sign(cursor).then_some(Head { name, parameters })
}

fn pass_title(cursor: &mut Cursor, quote: char) -> Option<()> {
    cursor.next();
    loop {
        match cursor.next()? {
            '\n' => return None,
            '\\' => _ = cursor.next(),
            c if c == quote => return Some(()),
            _ => {}
        }
    }
}

fn definition(parser: &mut Parser) -> Result<()> {
    let mut ahead = parser.cursor.clone();
    let Some(Head { name, parameters }) = head(&mut ahead, parser.dialect.tool) else {
        if lexical::name(&mut parser.cursor).is_none() {
            return Err(parser.cursor.unexpected("a term, or a rule such as `name <- 'text'`"));
        }
        parser.skip()?;
        return Err(parser.cursor.unexpected("`<-`"));
    };
    parser.cursor = ahead;
    parser.skip()?;
    let body = parser.choice()?;
    parser.cursor.eat(";");
    parser.parsed.definitions.push(Definition { name, parameters, body });
    Ok(())
}
