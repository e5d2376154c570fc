//! Lowering: from a syntax and a start rule to terminals and a plain context-free grammar with the same sentences.
//!
//! 1. The terminals are chosen, classes of characters or tokens, and each leaf is put in their terms ([`leaves`]).
//! 2. Each exception and each left context becomes a DFA ([`conditions`]).
//! 3. Those DFAs run side by side as one finite state, which also knows whether the input has ended ([`tracker`]).
//! 4. A fixed point finds the states in which each part of the syntax can end ([`exits`]).
//! 5. Each rule is copied for the states before and after it, so that the copies need no conditions ([`split`]).
//!
//! All of this recurses as deep as the syntax nests, so callers run it under [`Limits::with_stack`].

#[cfg(test)]
pub(super) mod brute_force;
mod conditions;
pub(super) mod exits;
pub(super) mod leaves;
mod lexer_rules;
pub(super) mod missing;
mod outside;
pub(super) mod own_lexer;
mod program;
mod shadows;
mod shared;
pub(super) mod split;
pub(super) mod strays;
#[cfg(test)]
mod tests;
pub(super) mod tokens;
pub(super) mod tracker;

use std::sync::Arc;

use super::cfg::Cfg;
use super::syntax::{Expr, ExprId, NameId, Role, Syntax};
use super::terminals::Terminals;
use crate::automaton::{CharAutomaton, CharSet};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
pub(super) use conditions::Lowering;
use leaves::{Leaf, Leaves};
use missing::Needer;

/// Chooses the terminals for a start rule, which is the first step of lowering. `root` must be a node that names
/// `start`.
pub(super) fn prepare<'a>(
    syntax: &'a Syntax,
    start: NameId,
    root: ExprId,
    universe: &CharSet,
    limits: &'a Limits,
) -> Result<(Terminals, Lowering<'a>)> {
    let (terminals, leaves) = terminals(syntax, start, root, universe, limits)?;
    let lowering = Lowering::new(syntax, leaves, terminals.len(), limits);
    Ok((terminals, lowering))
}

/// The terminals are tokens if `start` is a parser rule of a grammar with a lexer, and otherwise classes of characters.
fn terminals(
    syntax: &Syntax,
    start: NameId,
    root: ExprId,
    universe: &CharSet,
    limits: &Limits,
) -> Result<(Terminals, Leaves)> {
    if let Some(shared) = &syntax.shared_lexer {
        let leaves = shared.leaves(syntax, start, root, universe)?;
        return Ok((Terminals::Tokens(shared.lexer.clone()), leaves));
    }
    let is_parser = syntax.rule(start).role == Role::Parser;
    if let Some(lexer_rules) = &syntax.lexer_rules {
        if is_parser {
            let (lexer, leaves) = lexer_rules.lexer(syntax, start, root, universe, limits)?;
            return Ok((Terminals::Tokens(Arc::new(lexer)), leaves));
        } else if let Some(machine) = lexer_rules.matches_of(syntax, start, root, universe, limits)? {
            let leaf = Leaf::Words(Arc::new(machine.automaton.clone()));
            return Ok((Terminals::Chars(machine.alphabet), Leaves::from_iter([(root, leaf)])));
        }
    }
    let skips = syntax.skips.as_deref().filter(|_| is_parser);
    let reached = syntax.reach(&[&[root], skips.unwrap_or_default()].concat(), |_| true);
    // A scanner has made its own check, which knows what predicates need no value.
    if syntax.lexer_rules.is_none() {
        missing::check(syntax, Needer::Rule(start), &reached)?;
    }
    Ok(if skips.is_some() {
        let (lexer, leaves, _) = tokens::lexer(syntax, &reached, universe, limits)?;
        (Terminals::Tokens(Arc::new(lexer)), leaves)
    } else {
        let (alphabet, leaves) = leaves::of_characters(syntax, &reached, universe);
        (Terminals::Chars(alphabet), leaves)
    })
}

/// Lowers a start rule, or says why it derives nothing. `root` must be a node that names `start`.
pub(super) fn compile(
    syntax: &Syntax,
    start: NameId,
    root: ExprId,
    universe: &CharSet,
    limits: &Limits,
) -> Result<(Terminals, Cfg)> {
    let (terminals, mut lowering) = prepare(syntax, start, root, universe, limits)?;
    if let Some(cfg) = split::lower(lowering.exit_states(root)?, root, start, terminals.len())? {
        return Ok((terminals, cfg));
    }
    if let Some(lexer_rules) = &syntax.lexer_rules
        && syntax.shared_lexer.is_none()
        && let Some(error) = outside::derives_nothing(lexer_rules, syntax, start, root, &lowering.leaves)
    {
        return Err(error);
    }
    let reached = syntax.reach(&[root], |_| true);
    Err(missing::derives_nothing(syntax, start, &reached))
}

/// The minimal DFA of a node that is read character by character. `what` names it if it is not regular.
pub(super) fn machine_of(
    syntax: &Syntax,
    id: ExprId,
    what: &str,
    universe: &CharSet,
    limits: &Limits,
) -> Result<CharAutomaton> {
    let reached = syntax.reach(&[id], |_| true);
    if let Some(&end) = reached.iter().find(|&&id| matches!(syntax.node(id).expr, Expr::End)) {
        let error = Error::new(ErrorKind::Unsupported, format!("{what} cannot hold the end of input"));
        return Err(error.at(&syntax.node(end).span, "").help("move it to a parser rule"));
    }
    let (alphabet, leaves) = leaves::of_characters(syntax, &reached, universe);
    let mut lowering = Lowering::new(syntax, leaves, alphabet.len(), limits);
    lowering.watch_conditions(id)?;
    Ok(CharAutomaton::from_minimal(&alphabet, lowering.dfa(id, what)?))
}
