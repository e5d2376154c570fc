//! The syntax diagrams of a grammar as written, in the form of automata.
//!
//! The root and each recursive rule have a diagram, and all other rules are inlined. A symbol is one occurrence of a
//! terminal or a call, and all its edges lead to a state of its own, as the lines of a diagram lead to one box.

use rustc_hash::FxHashMap;

use super::words::Words;
use crate::automaton::{Automaton, Move, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::grammar::network::bodies;
use crate::grammar::{CompiledGrammar, clip};

/// How many characters of its source the name of an occurrence shows, so that a run of several fits on a line.
const SHOWN_CHARS: usize = 24;

pub(super) struct Diagrams {
    by_rule: Vec<Option<Automaton>>,
    /// By symbol.
    occurrences: Vec<Occurrence>,
}

/// One box of a diagram.
pub(super) struct Occurrence {
    pub(super) node: NodeId,
    /// Its text, and a number that tells it from others with the same text.
    pub(super) name: String,
}

impl Diagrams {
    pub(super) fn new(grammar: &CompiledGrammar) -> Result<Diagrams> {
        Words::of_nodes(grammar).check_sizes(&grammar.limits)?;
        let cfg = &grammar.cfg;
        let is_recursive = recursive_rules(cfg);
        let mut by_rule = Vec::new();
        let mut occurrences = Vec::new();
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        for rule in cfg.rule_ids() {
            if rule != Cfg::ROOT && !is_recursive[rule.index()] {
                by_rule.push(None);
                continue;
            }
            let diagram = bodies::expand(cfg, cfg.rule(rule).body, &grammar.limits, |nfa, node, from, to| {
                if let Form::Call(callee) = *cfg.form(node)
                    && !is_recursive[callee.index()]
                {
                    return Some(cfg.rule(callee).body);
                }
                let own_state = nfa.add_state();
                nfa.add_move(from, Move::Symbol(Symbol::new(occurrences.len())), own_state);
                nfa.add_move(own_state, Move::Empty, to);
                let text = text_of(grammar, node);
                let count = counts.entry(text.clone()).or_default();
                *count += 1;
                let name = format!("{text}#{count}");
                occurrences.push(Occurrence { node, name });
                None
            })?;
            by_rule.push(Some(diagram));
        }
        Ok(Diagrams { by_rule, occurrences })
    }

    pub(super) fn of_rule(&self, rule: RuleId) -> Option<&Automaton> {
        self.by_rule[rule.index()].as_ref()
    }

    pub(super) fn occurrence(&self, symbol: Symbol) -> &Occurrence {
        &self.occurrences[symbol.index()]
    }
}

/// By rule, whether it can call itself, directly or through others.
fn recursive_rules(cfg: &Cfg) -> Vec<bool> {
    let mut is_recursive = vec![false; cfg.rules.len()];
    for (group, recursive) in cfg.rule_groups() {
        for rule in group {
            is_recursive[rule.index()] = recursive;
        }
    }
    is_recursive
}

/// A node as the user wrote it. A terminal that lowering made has no source of its own, so it is described.
fn text_of(grammar: &CompiledGrammar, node: NodeId) -> String {
    match grammar.cfg.form(node) {
        Form::Terminal(symbols) if grammar.origin(node).is_none() => grammar.describe(Some(symbols[0])),
        _ => clip(grammar.span_of(node).text(), SHOWN_CHARS),
    }
}
