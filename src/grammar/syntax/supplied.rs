//! What `define` has put into a syntax, and what that has put out of use.

use rustc_hash::FxHashSet;

use super::{ExprId, NameId, Role, Syntax};

#[derive(Clone, Debug, Default)]
pub(crate) struct Supplied {
    rules: FxHashSet<NameId>,
    /// The nodes that were prose.
    prose: FxHashSet<ExprId>,
    /// The bodies that the supplied rules had as parser rules.
    replaced: Vec<ExprId>,
}

impl Supplied {
    pub(crate) fn add_rule(&mut self, name: NameId, replaced: &[ExprId]) {
        self.rules.insert(name);
        self.replaced.extend(replaced);
    }

    pub(crate) fn add_prose(&mut self, node: ExprId) {
        self.prose.insert(node);
    }

    pub(crate) fn has_rule(&self, name: NameId) -> bool {
        self.rules.contains(&name)
    }

    /// In no particular order.
    pub(crate) fn rules(&self) -> impl Iterator<Item = NameId> {
        self.rules.iter().copied()
    }

    /// Whether a node was prose, or names a rule that was supplied or was nothing but prose.
    pub(crate) fn has_node(&self, syntax: &Syntax, node: ExprId) -> bool {
        let is_supplied = |name| self.has_rule(name) || syntax.rule(name).parts().any(|id| self.prose.contains(&id));
        self.prose.contains(&node) || syntax.named(node).is_some_and(is_supplied)
    }

    /// The names that only the replaced rules used, so that what is supplied may take their texts. `needed` is what
    /// the start rule reaches.
    pub(crate) fn displaced(&self, syntax: &Syntax, needed: &[ExprId]) -> FxHashSet<NameId> {
        if self.replaced.is_empty() {
            return FxHashSet::default();
        }
        let is_parser_rule = |name: NameId| syntax.rule(name).role == Role::Parser;
        let below = syntax.reach(&self.replaced, is_parser_rule);
        let mut displaced: FxHashSet<NameId> = below.iter().filter_map(|&id| syntax.named(id)).collect();
        let others = syntax
            .names()
            .filter(|name| is_parser_rule(*name) && !displaced.contains(name));
        let roots: Vec<ExprId> = others.flat_map(|name| syntax.rule(name).parts()).collect();
        for name in syntax
            .reach(&roots, is_parser_rule)
            .iter()
            .chain(needed)
            .filter_map(|&id| syntax.named(id))
        {
            displaced.remove(&name);
        }
        displaced.retain(|name| !self.has_rule(*name));
        displaced
    }
}
