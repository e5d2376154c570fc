//! Decides whether a lexer rule is the token that a literal in a parser rule stands for.
//!
//! ANTLR does not ask what the rule matches. It compares the rule's syntax tree with a few patterns, in
//! `Grammar.getStringLiteralAliasesFromLexerRules`, so the answer depends on how the rule is written:
//!
//! | An alias | No alias |
//! |---|---|
//! | `A: 'a';` | `A: ('a');`, `A: [a];`, `A: 'a'<k=v>;`, a fragment, a rule with options |
//! | `A: 'a' {act();};`, `A: 'a' {test()}?;` | Code before the literal, two pieces of code, or code and a command |
//! | `A: 'a' -> skip, mode(M);` | Three commands, or two that both have an argument |

use super::body::Command;
use super::lexical::{self, blank, eat};
use crate::error::Result;
use crate::notation::cursor::Cursor;
use crate::source::Span;

/// The literal as it is spelled, if the body at `cursor`, which has these `commands`, has the shape of an alias.
pub(super) fn literal_of(mut cursor: Cursor, commands: &[Command]) -> Result<Option<Span>> {
    if cursor.peek() != Some('\'') {
        return Ok(None);
    }
    let start = cursor.at;
    lexical::literal(&mut cursor)?;
    let literal = cursor.span_from(start);
    blank(&mut cursor)?;

    let is_alias = if cursor.eat("->") {
        let with_argument = commands.iter().filter(|command| command.argument.is_some()).count();
        commands.len() <= 2 && with_argument <= 1
    } else {
        if cursor.peek() == Some('{') {
            lexical::code(&mut cursor, '{', '}')?;
            eat(&mut cursor, "?")?;
        }
        cursor.eat(";")
    };
    Ok(if is_alias { Some(literal) } else { None })
}
