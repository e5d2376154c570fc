//! Takes some nodes and tokens out of a compiled grammar, with all that needs them.
//!
//! What is left keeps the invariants of a [`Cfg`]: every node derives some string, the root reaches it, and it is
//! numbered after the items that it has.

use super::cfg::{Cfg, Form, Node, NodeId, Rule, RuleId};
use super::{CompiledGrammar, Terminals};
use crate::automaton::Symbol;
use crate::error::Result;

impl CompiledGrammar {
    /// The grammar over `terminals` of the sentences that can do without the nodes and the terminals that are ruled
    /// out. It is `None` if there is no such sentence. The terminals must be numbered as this grammar's are.
    pub(crate) fn pruned(
        &self,
        terminals: Terminals,
        rules_out_node: &dyn Fn(NodeId) -> bool,
        rules_out_terminal: &dyn Fn(Symbol) -> bool,
    ) -> Result<Option<CompiledGrammar>> {
        let mut cfg = self.cfg.clone();
        for node in &mut cfg.nodes {
            if let Form::Terminal(symbols) = &mut node.form {
                symbols.retain(|&symbol| !rules_out_terminal(symbol));
            }
        }
        let derives = productive(&cfg, rules_out_node);
        if !derives[cfg.root().index()] {
            return Ok(None);
        }
        drop_barren_children(&mut cfg, &derives);
        let cfg = reachable_part(&cfg);
        CompiledGrammar::of_cfg(self.syntax.clone(), self.start, cfg, terminals, self.limits).map(Some)
    }
}

/// By node, whether it derives some string. Each node waits for as many children as it needs.
fn productive(cfg: &Cfg, is_ruled_out: &dyn Fn(NodeId) -> bool) -> Vec<bool> {
    let mut parents = vec![Vec::new(); cfg.nodes.len()];
    let mut awaited = vec![0; cfg.nodes.len()];
    let mut ready = Vec::new();
    for id in cfg.node_ids().filter(|&id| !is_ruled_out(id)) {
        awaited[id.index()] = match cfg.form(id) {
            Form::Terminal(symbols) => usize::from(symbols.is_empty()),
            Form::Words(_) | Form::Repeat { min: 0, .. } => 0,
            Form::Sequence(items) => items.len(),
            Form::Call(_) | Form::Choice(_) | Form::Repeat { .. } => 1,
        };
        if awaited[id.index()] == 0 {
            ready.push(id);
        }
        for child in cfg.children(id) {
            parents[child.index()].push(id);
        }
    }
    let mut derives = vec![false; cfg.nodes.len()];
    while let Some(id) = ready.pop() {
        derives[id.index()] = true;
        for &parent in &parents[id.index()] {
            let left = &mut awaited[parent.index()];
            if *left == 1 {
                ready.push(parent);
            }
            *left = left.saturating_sub(1);
        }
    }
    derives
}

fn drop_barren_children(cfg: &mut Cfg, derives: &[bool]) {
    for node in &mut cfg.nodes {
        match &mut node.form {
            Form::Choice(items) => items.retain(|item| derives[item.index()]),
            Form::Repeat { item, .. } if !derives[item.index()] => node.form = Form::Sequence(Vec::new()),
            _ => {}
        }
    }
}

/// The nodes and rules that the root reaches, in their old order.
fn reachable_part(cfg: &Cfg) -> Cfg {
    let mut has_node = vec![false; cfg.nodes.len()];
    let mut has_rule = vec![false; cfg.rules.len()];
    has_rule[Cfg::ROOT.index()] = true;
    let mut pending = vec![cfg.root()];
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut has_node[id.index()], true) {
            continue;
        }
        if let Form::Call(rule) = cfg.form(id) {
            has_rule[rule.index()] = true;
        }
        pending.extend(cfg.children(id));
    }

    let node_numbers = new_numbers(&has_node);
    let rule_numbers = new_numbers(&has_rule);
    let moved = |id: &NodeId| NodeId::new(node_numbers[id.index()]);
    let mut part = Cfg {
        terminals: cfg.terminals,
        ..Cfg::default()
    };
    for id in cfg.node_ids().filter(|id| has_node[id.index()]) {
        let form = match cfg.form(id) {
            Form::Call(rule) => Form::Call(RuleId::new(rule_numbers[rule.index()])),
            Form::Sequence(items) => Form::Sequence(items.iter().map(moved).collect()),
            Form::Choice(items) => Form::Choice(items.iter().map(moved).collect()),
            Form::Repeat { item, min, max } => Form::Repeat {
                item: moved(item),
                min: *min,
                max: *max,
            },
            leaf => leaf.clone(),
        };
        let origin = cfg.nodes[id.index()].origin;
        part.nodes.push(Node { form, origin });
    }
    for id in cfg.rule_ids().filter(|id| has_rule[id.index()]) {
        let rule = cfg.rule(id);
        let body = moved(&rule.body);
        part.rules.push(Rule { body, ..*rule });
    }
    part
}

/// For each item, how many of those before it are kept.
fn new_numbers(is_kept: &[bool]) -> Vec<usize> {
    let mut numbers = Vec::with_capacity(is_kept.len());
    let mut kept = 0;
    for &keeps in is_kept {
        numbers.push(kept);
        kept += usize::from(keeps);
    }
    numbers
}

#[cfg(test)]
mod tests {
    use crate::grammar::Terminals;
    use crate::grammar::testing::{random_grammars, short_texts};

    #[test]
    fn without_a_terminal_a_grammar_has_just_the_sentences_that_lack_it() {
        let texts = short_texts(4);
        for example in random_grammars(21) {
            let grammar = &example.grammar;
            let Terminals::Chars(alphabet) = &grammar.terminals else {
                unreachable!("random grammars have no lexer");
            };
            let banned = alphabet.symbol('a');
            let has_words = |node: &crate::grammar::cfg::Node| matches!(node.form, super::Form::Words(_));
            if grammar.cfg.nodes.iter().any(has_words) {
                continue;
            }
            let pruned = grammar.pruned(grammar.terminals.clone(), &|_| false, &|symbol| Some(symbol) == banned);
            let pruned = pruned.unwrap();
            for text in &texts {
                let lacks_it = text.chars().all(|c| alphabet.symbol(c) != banned);
                let is_kept = pruned.as_ref().is_some_and(|pruned| pruned.accepts(text));
                assert_eq!(is_kept, lacks_it && grammar.accepts(text), "{text:?} in {example}");
            }
        }
    }
}
