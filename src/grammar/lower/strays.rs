//! Finds the rules that stand apart from the main body of a grammar.
//!
//! A specification often spells out its white space, its comments and its lexemes in rules that no other rule uses. If
//! the classes and blanks in those were tokens, they would take every space from the skipped text, and every letter from
//! the names.

use rustc_hash::FxHashSet;

use super::tokens::parser_rules;
use crate::automaton::CharSet;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};

/// Each root costs a walk through the grammar, so only this many are compared.
const MOST_ROOTS: usize = 100;

/// The nodes below the root that reaches most. A root is a parser rule that no other rule uses, or the first one.
pub(crate) fn main_body(syntax: &Syntax) -> FxHashSet<ExprId> {
    let bodies = |rule: NameId| Vec::from_iter(syntax.rule(rule).parts());
    let mut used = FxHashSet::default();
    for user in syntax.names() {
        let written = syntax.reach(&bodies(user), |_| false);
        used.extend(
            written
                .iter()
                .filter_map(|&id| syntax.named(id))
                .filter(|&rule| rule != user),
        );
    }
    let defined = || parser_rules(syntax).filter(|&rule| !syntax.rule(rule).alternatives.is_empty());
    let first = defined().min_by_key(|&rule| syntax.rule(rule).alternatives[0].body);
    let roots = first.into_iter().chain(defined().filter(|rule| !used.contains(rule)));
    let reaches = roots.take(MOST_ROOTS).map(|root| syntax.reach(&bodies(root), |_| true));
    reaches.max_by_key(Vec::len).into_iter().flatten().collect()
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
