//! What there is to cover in each of the user's rules: its features, and its calls of other rules.
//!
//! Lowering makes hidden rules that the user never wrote. They count as part of each rule that uses them.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::grammar::syntax::{Expr, ExprId};

/// A repetition is tried with up to this many turns more than its least. One more enters the loop, and two go round it.
const EXTRA_TURNS: u32 = 2;

/// Something to do in a rule.
#[derive(Clone, Copy)]
pub(super) enum Feature {
    /// Take an alternative of the rule or of a group in it.
    Alternative(NodeId),
    /// Take an option or a repetition so many times.
    Turns(NodeId, u32),
}

impl Feature {
    pub(super) fn node(self) -> NodeId {
        match self {
            Feature::Alternative(node) | Feature::Turns(node, _) => node,
        }
    }

    /// Whether a use of `node` with so many children does this.
    pub(super) fn is_met_by(self, node: NodeId, children: u32) -> bool {
        match self {
            Feature::Alternative(own) => own == node,
            Feature::Turns(own, turns) => own == node && turns == children,
        }
    }
}

/// A place where one of the user's rules is called.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) caller: RuleId,
    pub(super) node: NodeId,
    pub(super) callee: RuleId,
}

#[derive(Default)]
pub(super) struct Contents {
    pub(super) features: Vec<Feature>,
    pub(super) calls: Vec<Call>,
    /// For each node but the body, its parent on a shortest way down from the body.
    pub(super) parents: FxHashMap<NodeId, NodeId>,
}

/// The contents of each rule. Those of hidden rules are empty, but for the root, where all chains of calls begin.
pub(super) fn by_rule(grammar: &CompiledGrammar) -> Vec<Contents> {
    let alternatives = alternatives(grammar);
    let mut all = Vec::new();
    for rule in grammar.cfg.rule_ids() {
        if grammar.cfg.rule(rule).hidden && rule != Cfg::ROOT {
            all.push(Contents::default());
        } else {
            all.push(contents_of(grammar, rule, &alternatives));
        }
    }
    all
}

/// Searches the body of a rule breadth first, into hidden rules but not into the user's.
fn contents_of(grammar: &CompiledGrammar, rule: RuleId, alternatives: &FxHashSet<ExprId>) -> Contents {
    let cfg = &grammar.cfg;
    let body = cfg.rule(rule).body;
    let mut contents = Contents::default();
    let mut queue = vec![body];
    let mut done = 0;
    while let Some(&node) = queue.get(done) {
        done += 1;
        // A node without an origin was made by lowering, and is no feature.
        if let Some(origin) = grammar.origin(node) {
            if alternatives.contains(&origin) {
                contents.features.push(Feature::Alternative(node));
            }
            if let Form::Repeat { min, max, .. } = *cfg.form(node) {
                for turns in turns_to_try(min, max) {
                    contents.features.push(Feature::Turns(node, turns));
                }
            }
        }
        if let Some(callee) = visible_callee(cfg, node) {
            contents.calls.push(Call {
                caller: rule,
                node,
                callee,
            });
            continue;
        }
        for &child in cfg.children(node) {
            if child != body
                && let Entry::Vacant(entry) = contents.parents.entry(child)
            {
                entry.insert(node);
                queue.push(child);
            }
        }
    }
    contents
}

/// The rule that a node calls, if it is one of the user's.
pub(super) fn visible_callee(cfg: &Cfg, node: NodeId) -> Option<RuleId> {
    match *cfg.form(node) {
        Form::Call(rule) if !cfg.rule(rule).hidden => Some(rule),
        _ => None,
    }
}

/// The nodes of the syntax that are alternatives of a rule or of a group.
fn alternatives(grammar: &CompiledGrammar) -> FxHashSet<ExprId> {
    let mut alternatives = FxHashSet::default();
    for rule in &grammar.syntax.rules {
        alternatives.extend(rule.alternatives.iter().map(|alternative| alternative.body));
    }
    for node in &grammar.syntax.nodes {
        if matches!(node.expr, Expr::Choice(_)) {
            alternatives.extend(node.expr.children());
        }
    }
    alternatives
}

/// The least number of turns, a few more, and the most, each once.
fn turns_to_try(min: u32, max: Option<u32>) -> impl Iterator<Item = u32> {
    let is_below_max = move |&turns: &u32| max.is_none_or(|max| turns < max);
    (min..=min + EXTRA_TURNS).filter(is_below_max).chain(max)
}

#[cfg(test)]
mod tests {
    use super::turns_to_try;

    #[test]
    fn a_repetition_is_tried_at_both_bounds_and_just_above_the_lower() {
        let turns = |min, max| Vec::from_iter(turns_to_try(min, max));
        assert_eq!(turns(0, Some(1)), [0, 1]);
        assert_eq!(turns(1, None), [1, 2, 3]);
        assert_eq!(turns(4, Some(4)), [4]);
        assert_eq!(turns(2, Some(9)), [2, 3, 4, 9]);
    }
}
