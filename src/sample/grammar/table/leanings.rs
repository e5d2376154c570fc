//! The last steps in building a [`DerivationTable`]: what its aims, plain sentences and tours lean to.

use super::{DerivationTable, Op, Stock};
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::Expr;
use crate::sample::grammar::tuning;

impl DerivationTable {
    pub(super) fn prepare_plain_sentences(&mut self, grammar: &CompiledGrammar, groups: &[(Vec<usize>, bool)]) {
        let order: Vec<NodeId> = groups
            .iter()
            .flat_map(|(group, _)| group)
            .map(|&index| NodeId::new(index))
            .collect();
        self.mark_odd_nodes(&order);
        self.has_plain_sentences = !self.is_binary();
        if !self.has_plain_sentences {
            self.nodes.iter_mut().for_each(|node| node.is_odd = false);
            return;
        }
        if self.lexer.is_none() {
            self.mark_stock(&grammar.cfg, groups);
            for id in order {
                self.mark_letters(grammar, id);
            }
        }
        for id in grammar.cfg.node_ids() {
            let Op::Choice {
                alternatives,
                alike: true,
            } = &self.node(id).op
            else {
                continue;
            };
            let leanings = |&id: &NodeId| (self.node(id).is_odd, self.node(id).is_letter);
            let are_alike = alternatives.iter().all(|id| leanings(id) == leanings(&alternatives[0]));
            if let Op::Choice { alike, .. } = &mut self.nodes[id.index()].op {
                *alike = are_alike;
            }
        }
    }

    /// Notes how the letters were written, if the node is a literal that ignores case.
    fn mark_letters(&mut self, grammar: &CompiledGrammar, id: NodeId) {
        let expression = grammar.origin(id).map(|origin| &grammar.syntax.node(origin).expr);
        let Some(Expr::Literal { text, any_case: true }) = expression else {
            return;
        };
        let mut pieces = self.children(id);
        if pieces.is_empty() {
            pieces.push(id);
        }
        for (piece, letter) in pieces.into_iter().zip(text.chars()) {
            let node = &mut self.nodes[piece.index()];
            if matches!(&node.op, Op::Char(pool) if letter.is_ascii() && pool.has_ascii(letter as u8)) {
                node.stock = Stock::Letter(letter);
            }
        }
    }

    /// Chance alone shows all of a small grammar, so only a large one has tours.
    pub(super) fn prepare_tours(&mut self, groups: &[(Vec<usize>, bool)]) {
        let is_phrase = |aim: &&NodeId| self.lexer.is_some() || self.node(**aim).max > 1;
        let features = self.aims.iter().filter(is_phrase).count();
        let percent = features.saturating_sub(tuning::FEW_FEATURES) * tuning::TOUR_PERCENT_PER_FEATURE;
        if percent == 0 || self.node(self.root).level < tuning::NESTED_LEVEL {
            return;
        }
        let mut is_recursive = vec![false; self.nodes.len()];
        for (group, is_recursion) in groups {
            for &index in group {
                is_recursive[index] = *is_recursion;
            }
        }
        self.find_appeal(&is_recursive);
        if self.node(self.root).appeal > 0.0 {
            self.tour_percent = percent.min(tuning::MOST_TOUR_PERCENT);
        }
    }

    pub(super) fn list_aims(&mut self, grammar: &CompiledGrammar) {
        let cfg = &grammar.cfg;
        for id in cfg.node_ids() {
            if !matches!(self.node(id).op, Op::Choice { .. } | Op::Repeat(_)) {
                continue;
            }
            for &child in cfg.children(id) {
                if self.is_within_reach(child) {
                    self.aims.push(child);
                }
            }
        }
    }
}
