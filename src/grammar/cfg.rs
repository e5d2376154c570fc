//! A plain context-free grammar over numbered terminals, for one start rule.
//!
//! This is what lowering leaves of a syntax: it has no exceptions, contexts or end of input, so the textbook algorithms
//! apply to it. Every node derives some string, and the root reaches it. Nodes may be shared, but only calls make
//! cycles.

use std::sync::Arc;

use rustc_hash::FxHashSet;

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

/// What a node derives.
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
    /// What the user wrote for it. Several nodes can have one origin. A node that lowering adds to join others has
    /// none.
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

    /// The nodes of one rule's body, each once, parents first. Calls are not followed.
    pub(crate) fn body_nodes(&self, rule: RuleId) -> Vec<NodeId> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![self.rule(rule).body];
        while let Some(id) = stack.pop() {
            if !seen.insert(id) {
                continue;
            }
            found.push(id);
            if !matches!(self.form(id), Form::Call(_)) {
                stack.extend(self.children(id).iter().rev());
            }
        }
        found
    }

    /// The rules that a rule's body calls, with one item for each node that is a call.
    pub(super) fn callees(&self, rule: RuleId) -> Vec<RuleId> {
        let mut callees = Vec::new();
        for id in self.body_nodes(rule) {
            if let Form::Call(callee) = self.form(id) {
                callees.push(*callee);
            }
        }
        callees
    }

    /// By rule, whether it is the target of a back edge of a depth-first search. Every cycle of calls has such a rule.
    pub(crate) fn cycle_heads(&self) -> Vec<bool> {
        let mut is_head = vec![false; self.rules.len()];
        let mut is_seen = vec![false; self.rules.len()];
        let mut is_on_path = vec![false; self.rules.len()];
        // Each rule of the path, with the calls that are still to be followed. Below them all stands no rule.
        let mut path = vec![(None, Vec::from_iter(self.rule_ids()).into_iter())];
        while let Some((caller, callees)) = path.last_mut() {
            let Some(callee) = callees.next() else {
                if let Some(RuleId(finished)) = *caller {
                    is_on_path[finished as usize] = false;
                }
                path.pop();
                continue;
            };
            is_head[callee.index()] |= is_on_path[callee.index()];
            if !is_seen[callee.index()] {
                is_seen[callee.index()] = true;
                is_on_path[callee.index()] = true;
                path.push((Some(callee), self.callees(callee).into_iter()));
            }
        }
        is_head
    }

    /// The strongly connected components of the call graph, callees first. Each is sorted, and comes with whether it is
    /// recursive.
    pub(crate) fn rule_groups(&self) -> Vec<(Vec<RuleId>, bool)> {
        let callees = |index| self.callees(RuleId::new(index)).into_iter().map(RuleId::index);
        let mut groups = Vec::new();
        for (members, is_recursive) in components(self.rules.len(), callees) {
            groups.push((members.into_iter().map(RuleId::new).collect(), is_recursive));
        }
        groups
    }
}
