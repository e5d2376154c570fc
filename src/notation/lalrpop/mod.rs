//! Reads LALRPOP. The stages come in LALRPOP's own order, which decides what each of them sees:
//!
//! 1. `items` parses the file to the types of `ast`, without its Rust and without what `#[cfg]` switches off.
//! 2. `precedence` splits a rule into one for each of its levels.
//! 3. `expand` makes the rules of the syntax, with one for each use of a macro, and finds the terminals in use.
//! 4. `built_in` or `external` makes those terminals the tokens of a lexer.
//!
//! LALRPOP refuses a grammar that has conflicts, so its parser accepts just what the rules derive.

mod ast;
mod attributes;
mod built_in;
mod doubts;
mod expand;
mod external;
mod items;
mod lexical;
mod precedence;
mod rust;
mod symbols;
mod ties;

use std::sync::Arc;

use super::classes;
use super::cursor::Cursor;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::lalrpop::Lalrpop;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::limits::Limits;
use crate::source::{Source, Span};
use attributes::Features;

/// The rule for what is skipped where the grammar does not say. No name in a grammar has a space.
const WHITE_SPACE: &str = "white space";

/// Reads a grammar of which the user has not said what features are on.
pub(crate) fn read(source: &Arc<Source>, limits: &Limits) -> Result<Syntax> {
    read_with(source, None, limits)
}

/// `enabled` has the features that are on. Without it they are all off, with a warning if that matters.
pub(crate) fn read_with(source: &Arc<Source>, enabled: Option<&[&str]>, limits: &Limits) -> Result<Syntax> {
    let nesting_signs = source.text.bytes().filter(|byte| b"(<?*+".contains(byte));
    limits.with_stack(nesting_signs.count(), || {
        let mut features = Features::new(enabled.unwrap_or_default());
        let file = items::read(Cursor::new(source, &source.text, limits)?, &mut features)?;
        let mut rules = Vec::new();
        for rule in file.rules {
            rules.extend(precedence::split(rule)?);
        }

        let mut syntax = Syntax::default();
        let found = expand::expand(&rules, &mut syntax, limits)?;
        let lexer = match file.lexer {
            ast::Lexer::BuiltIn(block) => built_in::define(&block, &found.terminals, &mut syntax, limits)?,
            ast::Lexer::External(block) => external::define(&block, &found.terminals, &mut syntax)?,
        };
        classes::check(&syntax, limits)?;

        let mut doubts = Vec::new();
        if enabled.is_none() {
            doubts.extend(doubts::of_features(features.tested()));
        }
        doubts.extend(doubts::of_fallible_actions(&found.fallible));
        doubts.extend(doubts::of_recovery(&found.recoveries));
        syntax.lalrpop = Some(Arc::new(Lalrpop {
            source: source.clone(),
            features: features.tested().iter().map(|test| test.name.clone()).collect(),
            lexer,
            doubts,
        }));
        Ok(syntax)
    })
}

fn error(span: &Span, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message).at(span, "")
}

fn defined_twice(name: &str, second: &Span, first: &Span) -> Error {
    error(second, format!("`{name}` is defined twice")).at(first, "and here")
}

/// The rule of a token, which must have no definition yet.
fn declare_token(syntax: &mut Syntax, terminal: &ast::Terminal) -> Result<NameId> {
    let name = terminal.name();
    let id = syntax.name(&name, &terminal.span);
    let rule = &mut syntax.rules[id.index()];
    if !rule.alternatives.is_empty() {
        return Err(defined_twice(&name, &terminal.span, &rule.span));
    }
    rule.role = Role::Token;
    rule.own = matches!(terminal.form, ast::Form::Bare(_));
    Ok(id)
}

/// Defines a lexer rule that the grammar has no name for.
fn define_unnamed(syntax: &mut Syntax, name: &str, span: &Span, body: ExprId) -> NameId {
    let id = define_as(syntax, name, span, vec![body]);
    let rule = &mut syntax.rules[id.index()];
    rule.role = Role::Token;
    rule.own = false;
    id
}

/// Defines a rule by its alternatives. One that has none derives nothing, and is not undefined.
fn define_as(syntax: &mut Syntax, name: &str, span: &Span, mut alternatives: Vec<ExprId>) -> NameId {
    if alternatives.is_empty() {
        alternatives.push(syntax.add(Expr::Choice(Vec::new()), span.clone()));
    }
    let body = syntax.add(Expr::Choice(alternatives), span.clone());
    syntax.define(name, span, None, body)
}
