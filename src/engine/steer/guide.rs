//! Builds the guide: the grammar that steered strings are derived from.
//!
//! It has no node of an avoided rule. Where a rule is narrowed to a regular language, it has only those texts of the
//! rule, provided that the rule is read by character or is a token. Its rules and tokens are numbered as the user's.

use std::sync::Arc;

use super::directive::{Directive, Directives};
use super::lexemes::LexemeBounds;
use super::{errors, lexical};
use crate::automaton::CharAutomaton;
use crate::error::{ErrorKind, Result};
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::grammar::{CompiledGrammar, Terminals};

pub(super) struct Guide {
    pub(super) grammar: Arc<CompiledGrammar>,
    pub(super) bounds: LexemeBounds,
    /// The rules whose every `narrow` the guide meets by construction.
    pub(super) narrowed: Vec<NameId>,
}

impl Guide {
    pub(super) fn new(plain: &Arc<CompiledGrammar>, directives: &Directives) -> Result<Guide> {
        let mut guide = Guide {
            grammar: plain.clone(),
            bounds: LexemeBounds::default(),
            narrowed: Vec::new(),
        };
        if plain.terminals.lexer().is_some() {
            (guide.bounds, guide.narrowed) = lexical::bounds(plain, directives)?;
        } else if plain.syntax.lexer_rules.is_some() {
            if let Some(token) = lexical::steered_start_token(plain, directives)? {
                guide.grammar = Arc::new(token);
            }
        } else {
            guide.narrow_by_character(directives)?;
        }
        guide.prune(directives)?;
        Ok(guide)
    }

    /// Gives each narrowed rule an exception for the texts outside its language. Lowering may refuse that, as for a
    /// rule that recurses, and the rules are then left to be mended.
    fn narrow_by_character(&mut self, directives: &Directives) -> Result<()> {
        let plain = &self.grammar;
        let mut exceptions = Vec::new();
        for rule in directives.rules().filter(|&rule| !plain.nodes_of(rule).is_empty()) {
            if let Some(Ok(outside)) = regular_bound(directives, rule).map(|bound| bound.complement(&plain.limits)) {
                exceptions.push((rule, Arc::new(outside)));
            }
        }
        if exceptions.is_empty() {
            return Ok(());
        }
        let compile = |exceptions: &[Exception], start: NameId| {
            let syntax = with_exceptions(&plain.syntax, exceptions);
            CompiledGrammar::new(&syntax, start, plain.terminals.universe(), plain.limits)
        };
        let narrowed = compile(&exceptions, plain.start).ok();
        for exception in &exceptions {
            let rule = exception.0;
            // A rule is also lost where one above it is narrowed so as to do without it, which is no mistake.
            let is_lost = narrowed
                .as_ref()
                .is_none_or(|grammar| grammar.nodes_of(rule).is_empty());
            let alone = || compile(std::slice::from_ref(exception), rule);
            if is_lost && alone().is_err_and(|error| error.kind() == ErrorKind::Empty) {
                return Err(errors::narrowed_to_nothing(&plain.syntax, rule));
            }
        }
        if let Some(narrowed) = narrowed {
            self.grammar = Arc::new(narrowed);
            self.narrowed = exceptions.into_iter().map(|(rule, _)| rule).collect();
        }
        Ok(())
    }

    fn prune(&mut self, directives: &Directives) -> Result<()> {
        let whole = &self.grammar;
        let is_avoided = |rule: NameId| directives.avoids(rule) && !whole.nodes_of(rule).is_empty();
        let avoided: Vec<NameId> = directives.rules().filter(|&rule| is_avoided(rule)).collect();
        if avoided.is_empty() && self.bounds.is_empty() {
            return Ok(());
        }
        let terminals = match whole.terminals.lexer() {
            Some(lexer) => Terminals::Tokens(Arc::new(self.bounds.apply(lexer))),
            None => whole.terminals.clone(),
        };
        let lost_its_texts = |token| match (whole.terminals.lexer(), terminals.lexer()) {
            (Some(before), Some(after)) => before.can_give(token) && !after.can_give(token),
            _ => false,
        };
        let without = |rules: &[NameId]| {
            let is_use = |node: NodeId| rules.iter().any(|&rule| whole.nodes_of(rule).contains(&node));
            whole.pruned(terminals.clone(), &is_use, &lost_its_texts)
        };
        if let Some(pruned) = without(&avoided)? {
            self.grammar = Arc::new(pruned);
            return Ok(());
        }
        let is_needed = |rule: &NameId| matches!(without(&[*rule]), Ok(None));
        let culprits = match (without(&[])?, avoided.iter().copied().find(is_needed)) {
            (None, _) => directives.rules().filter(|&rule| directives.avoids(rule)).collect(),
            (Some(_), Some(needed)) => vec![needed],
            (Some(_), None) => avoided,
        };
        Err(errors::cannot_avoid(whole, &culprits))
    }
}

/// The texts that every `narrow` on a rule allows, if it has any and they are all plainly regular.
pub(super) fn regular_bound(directives: &Directives, rule: NameId) -> Option<CharAutomaton> {
    let mut bound: Option<CharAutomaton> = None;
    for directive in directives.of(rule) {
        let Directive::Narrow(language) = directive else {
            continue;
        };
        if language.is_steered() {
            return None;
        }
        let dfa = language.dfa("`narrow`").ok()?;
        bound = Some(match bound {
            Some(bound) => lexical::intersection(&bound, dfa, &language.limits).ok()?,
            None => CharAutomaton::clone(dfa),
        });
    }
    bound
}

/// A rule, with the texts that it is to lose.
type Exception = (NameId, Arc<CharAutomaton>);

fn with_exceptions(plain: &Syntax, exceptions: &[Exception]) -> Syntax {
    let mut syntax = plain.clone();
    detach_conditions(&mut syntax, plain);
    for (rule, outside) in exceptions {
        let span = plain.rule(*rule).span.clone();
        let without = syntax.add(Expr::Regular(outside.clone()), span);
        for copy in plain.copies(*rule) {
            for (index, alternative) in plain.rule(copy).alternatives.iter().enumerate() {
                let item = alternative.body;
                let body = syntax.add(Expr::Except { item, without }, plain.node(item).span.clone());
                let weight = std::mem::replace(&mut syntax.nodes[item.index()].weight, 1.0);
                syntax.nodes[body.index()].weight = weight;
                syntax.rules[copy.index()].alternatives[index].body = body;
            }
        }
    }
    syntax
}

/// Lets the exceptions and contexts of `syntax` use a copy of the rules, so that `name - keyword` takes away every
/// keyword even if `keyword` is narrowed.
fn detach_conditions(syntax: &mut Syntax, plain: &Syntax) {
    let has_exceptions = plain.nodes.iter().any(|node| matches!(node.expr, Expr::Except { .. }));
    if !has_exceptions && !plain.has_contexts() {
        return;
    }
    syntax.import(plain, NameId::default());
    let in_copy = |id: ExprId| ExprId::new(id.index() + plain.nodes.len());
    for node in &mut syntax.nodes[..plain.nodes.len()] {
        if let Expr::Except { without, .. } = &mut node.expr {
            *without = in_copy(*without);
        }
    }
    for rule in &mut syntax.rules[..plain.rules.len()] {
        for alternative in &mut rule.alternatives {
            alternative.after = alternative.after.map(in_copy);
        }
    }
}
