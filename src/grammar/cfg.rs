//! A plain context-free grammar over numbered terminals, for one start rule.
//!
//! Every node derives some string, and the root reaches it. Nodes may be shared, but only calls make cycles.

use std::sync::Arc;

use super::syntax::{ExprId, NameId};
use crate::automaton::{Automaton, Symbol};
use crate::util::{components, id};

id! {
    /// A node of a [`Cfg`].
    NodeId
}
id! {
    /// A rule of a [`Cfg`].
    RuleId
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// Any one of some terminals, which are sorted.
    Terminal(Vec<Symbol>),
    /// A regular set of words.
    Words(Arc<Automaton>),
    Call(RuleId),
    Sequence(Vec<NodeId>),
    Choice(Vec<NodeId>),
    Repeat {
        item: NodeId,
        min: u32,
        max: Option<u32>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) form: Form,
    /// What the user wrote for it. Several nodes can have one origin, and glue has none.
    pub(crate) origin: Option<ExprId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) body: NodeId,
    /// The user's rule that this is a copy or a part of.
    pub(crate) name: NameId,
    /// Whether it is only a part, which trees and messages do not show.
    pub(crate) hidden: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cfg {
    pub(crate) nodes: Vec<Node>,
    pub(crate) rules: Vec<Rule>,
    /// How many terminals there are. Not all need be used.
    pub(crate) terminals: usize,
}

impl Cfg {
    /// A hidden rule whose body is the whole grammar.
    pub(crate) const ROOT: RuleId = RuleId(0);

    pub(crate) fn root(&self) -> NodeId {
        self.rule(Cfg::ROOT).body
    }

    pub(crate) fn form(&self, id: NodeId) -> &Form {
        &self.nodes[id.index()].form
    }

    pub(crate) fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub(crate) fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub(crate) fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The nodes right below one, the body of a called rule among them.
    pub(crate) fn children(&self, id: NodeId) -> &[NodeId] {
        match self.form(id) {
            Form::Terminal(_) | Form::Words(_) => &[],
            Form::Call(rule) => std::slice::from_ref(&self.rule(*rule).body),
            Form::Sequence(items) | Form::Choice(items) => items,
            Form::Repeat { item, .. } => std::slice::from_ref(item),
        }
    }

    /// The nodes of one rule's body, each once, parents first.
    pub(crate) fn body_nodes(&self, rule: RuleId) -> Vec<NodeId> {
        let (mut found, mut seen, mut stack) =
            (Vec::new(), rustc_hash::FxHashSet::default(), vec![self.rule(rule).body]);
        while let Some(id) = stack.pop() {
            if seen.insert(id) {
                found.push(id);
                stack.extend(
                    self.children(id)
                        .iter()
                        .rev()
                        .filter(|_| !matches!(self.form(id), Form::Call(_))),
                );
            }
        }
        found
    }

    pub(crate) fn callees(&self, rule: RuleId) -> Vec<RuleId> {
        self.body_nodes(rule)
            .into_iter()
            .filter_map(|id| {
                if let Form::Call(callee) = self.form(id) {
                    Some(*callee)
                } else {
                    None
                }
            })
            .collect()
    }

    /// The groups of rules that call each other, callees first, each with whether it is recursive.
    pub(crate) fn rule_groups(&self) -> Vec<(Vec<RuleId>, bool)> {
        let groups = components(self.rules.len(), |index| {
            self.callees(RuleId::new(index)).into_iter().map(RuleId::index)
        });
        groups
            .into_iter()
            .map(|(group, cyclic)| (group.into_iter().map(RuleId::new).collect(), cyclic))
            .collect()
    }
}
