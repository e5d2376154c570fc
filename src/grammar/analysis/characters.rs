//! Which characters a small part of a grammar reads. The lints that look at how tokens are spelt ask this.

use rustc_hash::FxHashSet;

use crate::automaton::CharSet;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax, literal_sets};

/// No token is spelt with more nodes than these. The bound keeps it linear to ask about every rule.
const MOST_NODES: usize = 400;

/// All that some nodes read, through the rules that they name.
pub(super) struct Spelling {
    pub(super) characters: CharSet,
    /// The rules that are named on the way.
    pub(super) rules: Vec<NameId>,
    /// Whether there is a repetition without a bound, or a rule that may be met again.
    pub(super) is_unbounded: bool,
}

impl Spelling {
    /// `None` if the nodes reach too much to be part of a token.
    pub(super) fn of(syntax: &Syntax, roots: &[ExprId]) -> Option<Spelling> {
        let mut sets = Vec::new();
        let mut rules = Vec::new();
        let mut is_unbounded = false;
        let mut seen = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            if seen.len() + pending.len() > MOST_NODES {
                return None;
            }
            match &syntax.node(id).expr {
                Expr::Literal { text, any_case } => sets.extend(literal_sets(text, *any_case)),
                Expr::Chars(set) => sets.push(set.clone()),
                Expr::Regular(machine) => {
                    sets.push(machine.readable(&Vec::from_iter(machine.automaton.states())));
                    is_unbounded |= machine.automaton.states().any(|state| {
                        let edges = machine.automaton.edges(state);
                        edges.iter().any(|edge| edge.target == state)
                    });
                }
                Expr::Name(name) if !rules.contains(name) => {
                    rules.push(*name);
                    pending.extend(syntax.rule(*name).parts());
                    is_unbounded |= names_itself(syntax, *name);
                }
                Expr::Except { item, .. } => pending.push(*item),
                expr => {
                    is_unbounded |= matches!(expr, Expr::Repeat { max: None, .. });
                    pending.extend(expr.children());
                }
            }
        }
        Some(Spelling {
            characters: CharSet::union_of(&sets),
            rules,
            is_unbounded,
        })
    }

    pub(super) fn of_rule(syntax: &Syntax, name: NameId) -> Option<Spelling> {
        Spelling::of(syntax, &Vec::from_iter(syntax.rule(name).parts()))
    }

    /// Whether it reads something, and only characters of this set.
    pub(super) fn is_within(&self, set: &CharSet) -> bool {
        !self.characters.is_empty() && self.characters.intersection(set).len() == self.characters.len()
    }
}

/// Plain BNF repeats in this way.
fn names_itself(syntax: &Syntax, name: NameId) -> bool {
    let alternatives = syntax.rule(name).parts().take(MOST_NODES);
    let mut items = alternatives.flat_map(|body| syntax.node(body).expr.children());
    items.any(|item| syntax.named(item) == Some(name))
}

/// The characters of a node that reads exactly one, through choices and names.
pub(super) fn class_of(syntax: &Syntax, id: ExprId) -> Option<CharSet> {
    let mut sets = Vec::new();
    let mut pending = vec![id];
    for _ in 0..MOST_NODES {
        let Some(id) = pending.pop() else {
            return Some(CharSet::union_of(&sets));
        };
        match &syntax.node(id).expr {
            Expr::Name(name) => pending.extend(syntax.rule(*name).parts().take(MOST_NODES)),
            Expr::Choice(items) => pending.extend(items.iter().take(MOST_NODES)),
            Expr::Except { item, .. } => pending.push(*item),
            // Specifications leave the classes of Unicode to prose, or to a comment.
            Expr::Prose(_) => {}
            Expr::Sequence(items) if items.is_empty() => {}
            _ => sets.push(syntax.one_character(id)?),
        }
    }
    None
}
