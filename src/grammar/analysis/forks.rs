//! Finds a rule that is not context-unambiguous.
//!
//! A rule with contexts is unambiguous if no two of them can hold at once. One without is unambiguous if its
//! alternatives start with different terminals. A group or a repetition counts as a rule without contexts.

use std::collections::BTreeSet;

use super::scenario::Counterexample;
use super::study::Study;
use crate::automaton::{Automaton, SetOp, StateId, Symbol};
use crate::error::Result;
use crate::grammar::lower::leaves::Leaf;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role};

impl Study<'_> {
    /// The first rule that has two ways on after some text, with such a text.
    pub(super) fn fork(&mut self) -> Result<Option<Counterexample>> {
        for name in self.reached_rules() {
            if let Some(ending) = self.forking_ending(name)? {
                let text = self.text_before_fork(name, &ending)?;
                return Ok(Some(Counterexample::Forks(text, name)));
            }
        }
        Ok(None)
    }

    /// The rules that the root reaches, without tokens and their parts.
    fn reached_rules(&self) -> BTreeSet<NameId> {
        let syntax = self.exits.syntax;
        let has_lexer = self.terminals.lexer().is_some();
        let mut rules = BTreeSet::new();
        for id in syntax.reach(&[self.root], |_| true) {
            if let Some(name) = syntax.named(id)
                && !self.exits.leaves.contains_key(&id)
                && (!has_lexer || syntax.rule(name).role == Role::Parser)
            {
                rules.insert(name);
            }
        }
        rules
    }

    /// The text of the nearest run that comes to the fork. If none does, it is just the ending.
    fn text_before_fork(&mut self, name: NameId, ending: &[Symbol]) -> Result<String> {
        let forks_in = |context| ending.is_empty() || self.exits.bodies(name, context).len() > 1;
        let nearest = self
            .runs
            .calls(&self.exits)
            .find(|call| call.rule == name && forks_in(call.context));
        let Some(call) = nearest else {
            return Ok(self.spell(ending));
        };
        let words = self.shortest_words(&[self.runs.path_to(call.node)])?;
        Ok(self.spell(&words[0]))
    }

    /// The end of a text after which two ways through a rule are open, if there is one. It is empty if any text will
    /// do.
    fn forking_ending(&self, name: NameId) -> Result<Option<Vec<Symbol>>> {
        let alternatives = &self.exits.syntax.rule(name).alternatives;
        let bodies: Vec<ExprId> = alternatives.iter().map(|alternative| alternative.body).collect();
        if self.forks_inside(&bodies) {
            return Ok(Some(Vec::new()));
        }
        if alternatives.iter().all(|alternative| alternative.after.is_none()) {
            return Ok(if self.start_apart(&bodies) {
                None
            } else {
                Some(Vec::new())
            });
        }

        let ending_in = |context| self.exits.tracker.ending_in(context);
        let endings: Vec<Option<&Automaton>> = alternatives
            .iter()
            .map(|alternative| alternative.after.and_then(ending_in))
            .collect();
        for (index, &later) in endings.iter().enumerate() {
            for &earlier in &endings[..index] {
                // An alternative without a context applies wherever the other one does.
                let (one, other) = match (later, earlier) {
                    (None, None) => return Ok(Some(Vec::new())),
                    (Some(only), None) | (None, Some(only)) => (only, only),
                    (Some(later), Some(earlier)) => (later, earlier),
                };
                let both = one.combine(SetOp::Intersection, other, self.exits.limits)?;
                if !both.is_empty() {
                    return Ok(Some(both.shortest_word()));
                }
            }
        }
        Ok(None)
    }

    /// Whether a group or a repetition in some bodies has two ways on.
    fn forks_inside(&self, bodies: &[ExprId]) -> bool {
        let syntax = self.exits.syntax;
        let forks = |id: ExprId| match &syntax.node(id).expr {
            Expr::Choice(items) => !self.start_apart(items),
            Expr::Repeat { min, max, .. } => Some(*min) != *max,
            _ => false,
        };
        syntax.reach(bodies, |_| false).into_iter().any(forks)
    }

    /// Whether the first terminal tells some alternatives apart.
    fn start_apart(&self, bodies: &[ExprId]) -> bool {
        if bodies.len() < 2 {
            return true;
        }
        let mut taken = BTreeSet::new();
        for &body in bodies {
            let Some(firsts) = self.first_terminals(body) else {
                return false;
            };
            if !taken.is_disjoint(&firsts) {
                return false;
            }
            taken.extend(firsts);
        }
        true
    }

    /// The terminals that a body starts with, if it is written with a terminal first. Actions do not count.
    fn first_terminals(&self, id: ExprId) -> Option<BTreeSet<Symbol>> {
        let syntax = self.exits.syntax;
        match self.exits.leaves.get(&id) {
            Some(Leaf::Word(sets)) => Some(sets.first()?.iter().copied().collect()),
            Some(Leaf::Words(words)) if words.is_accepting(StateId::START) => None,
            Some(Leaf::Words(words)) => Some(words.edges(StateId::START).iter().map(|edge| edge.symbol).collect()),
            None => {
                let Expr::Sequence(items) = &syntax.node(id).expr else {
                    return None;
                };
                let first = items
                    .iter()
                    .find(|&&item| !matches!(syntax.node(item).expr, Expr::Action(_)))?;
                self.first_terminals(*first)
            }
        }
    }
}
