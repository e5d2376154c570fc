//! Builds the DFAs of a syntax's conditions, which are its exceptions (`a - b`) and its left contexts (`%after`).
//!
//! A condition is itself a piece of syntax. It is lowered like a grammar and then made regular, which needs the DFAs of
//! the conditions inside it, so the innermost are built first.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::exits::ExitStates;
use super::leaves::Leaves;
use super::split;
use super::tracker::{Tracker, Watched};
use crate::automaton::{Automaton, Label, Move, Nfa, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::regularize::{self, Regularity};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::limits::{Limit, Limits};
use crate::util::SharedSort;

/// How many transitions of the limit one visit to a node counts for. Each condition searches all that it reaches, so
/// the visits can grow with the square of the grammar's size. A larger figure refuses such a grammar sooner.
const TRANSITIONS_PER_VISIT: usize = 4;

/// A syntax whose terminals have been chosen, with the DFAs of its conditions so far.
pub(crate) struct Lowering<'a> {
    syntax: &'a Syntax,
    pub(crate) leaves: Leaves,
    terminals: usize,
    limits: &'a Limits,
    watched: Watched,
}

#[derive(Clone, Copy, PartialEq)]
struct Condition {
    /// What an exception takes away, or how the text before an alternative must end.
    expr: ExprId,
    kind: ConditionKind,
}

#[derive(Clone, Copy, PartialEq)]
enum ConditionKind {
    Exception,
    Context,
}

/// The outcome of a search for conditions.
struct Search {
    /// In the order of their nodes, and without those that lie only inside other conditions.
    conditions: Vec<Condition>,
    visits: usize,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(syntax: &'a Syntax, leaves: Leaves, terminals: usize, limits: &'a Limits) -> Lowering<'a> {
        Lowering {
            syntax,
            leaves,
            terminals,
            limits,
            watched: Watched::default(),
        }
    }

    /// Builds the conditions below `root`, and returns its exit states, which are still to be settled.
    pub(crate) fn exit_states(&mut self, root: ExprId) -> Result<ExitStates<'_>> {
        self.watch_conditions(root)?;
        Ok(self.exit_states_once_watched(root))
    }

    fn exit_states_once_watched(&self, root: ExprId) -> ExitStates<'_> {
        let mut contexts = Vec::new();
        for condition in self.search(root).conditions {
            debug_assert!(self.watched.contains_key(&condition.expr));
            if condition.kind == ConditionKind::Context {
                contexts.push(condition.expr);
            }
        }
        let tracker = Tracker::new(&self.watched, contexts);
        ExitStates::new(self.syntax, &self.leaves, tracker, self.limits)
    }

    /// Finds the conditions that `root` reaches.
    fn search(&self, root: ExprId) -> Search {
        let mut conditions = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![root];
        while let Some(id) = stack.pop() {
            if self.leaves.contains_key(&id) || !seen.insert(id) {
                continue;
            }
            match &self.syntax.node(id).expr {
                Expr::Name(name) => {
                    let alternatives = &self.syntax.rule(*name).alternatives;
                    // Another use of the name may have led into the rule already.
                    if alternatives.first().is_some_and(|first| seen.contains(&first.body)) {
                        continue;
                    }
                    for alternative in alternatives {
                        if let Some(expr) = alternative.after {
                            let kind = ConditionKind::Context;
                            conditions.push(Condition { expr, kind });
                        }
                        stack.push(alternative.body);
                    }
                }
                &Expr::Except { item, without } => {
                    conditions.push(Condition {
                        expr: without,
                        kind: ConditionKind::Exception,
                    });
                    stack.push(item);
                }
                expr => stack.extend(expr.children()),
            }
        }
        conditions.order_by_key(|condition| condition.expr);
        conditions.dedup();
        Search {
            conditions,
            visits: seen.len(),
        }
    }

    /// Builds the DFA of every condition below `root`, each after those that it holds itself.
    pub(super) fn watch_conditions(&mut self, root: ExprId) -> Result<()> {
        let mut stack = self.search(root).conditions;
        // These have waited for their inner conditions once. One that must wait again is among them itself.
        let mut postponed = FxHashSet::default();
        let mut visits = 0;
        while let Some(&condition) = stack.last() {
            let span = &self.syntax.node(condition.expr).span;
            let search = self.search(condition.expr);
            visits += search.visits;
            self.limits
                .check(Limit::Transitions, visits * TRANSITIONS_PER_VISIT)
                .map_err(|error| error.at(span, ""))?;
            let mut unbuilt = search.conditions;
            unbuilt.retain(|inner| !self.watched.contains_key(&inner.expr));

            if self.watched.contains_key(&condition.expr) {
                stack.pop();
            } else if unbuilt.is_empty() {
                let dfa = match condition.kind {
                    ConditionKind::Context => self.ending_in(&self.dfa(condition.expr, "a context")?),
                    ConditionKind::Exception => self.dfa(condition.expr, "an exception"),
                };
                let dfa = dfa.map_err(|error| error.or_at(span))?;
                self.watched.insert(condition.expr, Arc::new(dfa));
            } else if postponed.insert(condition.expr) {
                stack.extend(unbuilt);
            } else {
                let error = Error::new(ErrorKind::Unsupported, "an exception or a context depends on itself");
                return Err(error.at(span, "").help("write it without the rule that it is part of"));
            }
        }
        Ok(())
    }

    /// The minimal DFA of a node whose conditions are all built. `what` names the node if it is not regular.
    pub(super) fn dfa(&self, id: ExprId, what: &str) -> Result<Automaton> {
        // Only the node's own hidden rules get this name. They cannot embed themselves, so no message shows it.
        let any_name = NameId(0);
        let Some(cfg) = split::lower(self.exit_states_once_watched(id), id, any_name, self.terminals)? else {
            let mut empty_language = Automaton::new();
            empty_language.push_state(None, &mut Vec::new());
            return Ok(empty_language);
        };
        let rule = match regularize::to_dfa(&cfg, self.limits)? {
            Regularity::Dfa(dfa) => return Ok(dfa),
            Regularity::SelfEmbedding(rule) => self.syntax.rule(cfg.rule(rule).name),
        };
        let message = format!("{what} must be regular, but `{}` embeds itself", rule.name);
        Err(Error::new(ErrorKind::Unsupported, message)
            .at(&self.syntax.node(id).span, "")
            .at(&rule.span, "")
            .help("write it with repetition, or with recursion at one end only"))
    }

    /// The DFA of all words that end in one of `dfa`'s.
    fn ending_in(&self, dfa: &Automaton) -> Result<Automaton> {
        let mut nfa = Nfa::new();
        let end = nfa.add_state();
        for symbol in 0..self.terminals {
            nfa.add_move(StateId::START, Move::Symbol(Symbol::new(symbol)), StateId::START);
        }
        nfa.embed(dfa, StateId::START, end);
        nfa.accept(end, Label::ACCEPT);
        nfa.into_automaton(self.limits)?.to_minimal(self.limits)
    }
}
