//! Finds the rules that stand apart from the main body of a grammar.
//!
//! A specification often spells out its white space, its comments and its lexemes in rules that no other rule uses. If
//! the classes and blanks in those were tokens, they would take every space from the skipped text, and every letter from
//! the names.

use rustc_hash::FxHashSet;

use super::tokens::parser_rules;
use crate::automaton::CharSet;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};

/// Each root costs a walk through the grammar, so only this many are compared.
const MOST_ROOTS: usize = 100;

/// The nodes of the parser rules below the root that reaches most.
pub(crate) fn main_body(syntax: &Syntax) -> FxHashSet<ExprId> {
    // A rule that is left after a pass in each direction is reached by no other, but for those in a cycle with it.
    let mut roots = not_reached_by_earlier(syntax, parser_rules(syntax).collect());
    roots.reverse();
    let roots = not_reached_by_earlier(syntax, roots);
    let bodies = roots
        .iter()
        .take(MOST_ROOTS)
        .map(|&root| Vec::from_iter(syntax.rule(root).parts()));
    let reaches = bodies.map(|bodies| above_tokens(syntax, &bodies));
    reaches.max_by_key(FxHashSet::len).unwrap_or_default()
}

/// The nodes that `roots` reach without going into a token.
pub(super) fn above_tokens(syntax: &Syntax, roots: &[ExprId]) -> FxHashSet<ExprId> {
    let reached = syntax.reach(roots, |rule| syntax.rule(rule).role == Role::Parser);
    reached.into_iter().collect()
}

fn not_reached_by_earlier(syntax: &Syntax, mut rules: Vec<NameId>) -> Vec<NameId> {
    let mut seen = FxHashSet::default();
    rules.retain(|&rule| {
        let is_new = seen.insert(rule);
        let mut pending = if is_new { vec![rule] } else { Vec::new() };
        while let Some(user) = pending.pop() {
            let written = syntax.reach(&Vec::from_iter(syntax.rule(user).parts()), |_| false);
            let used = written.iter().filter_map(|&id| syntax.named(id));
            pending.extend(used.filter(|&rule| seen.insert(rule)));
        }
        is_new
    });
    rules
}

/// Whether a leaf is a class or reads only blanks, and so is no keyword or sign that a lexer would reserve.
pub(super) fn is_class_or_blank(syntax: &Syntax, id: ExprId) -> bool {
    let is_blank = |set: CharSet| set.chars().all(char::is_whitespace);
    match &syntax.node(id).expr {
        Expr::Chars(set) => set.len() > 1 || is_blank(set.clone()),
        Expr::Literal { text, .. } => text.chars().all(char::is_whitespace),
        Expr::Regular(machine) => is_blank(machine.readable(&Vec::from_iter(machine.automaton.states()))),
        _ => false,
    }
}
