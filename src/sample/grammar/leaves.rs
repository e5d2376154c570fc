//! Texts of single leaves of a grammar, right or misspelt, for slips to put into a sentence.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashSet;

use super::table::{DerivationTable, ENDLESS, Op};
use super::tuning;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::request::LengthRange;
use crate::sample::automaton::near_miss::NearMisses;
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walk::WalkBias;
use crate::sample::automaton::walker::Walker;
use crate::sample::chars::pool::Pool;
use crate::sample::chars::slip::{self, Slip};
use crate::sample::{Draft, Generator, Rng};

/// The bit in which the two cases of an ASCII letter differ.
const CASE_BIT: u8 = b'a' ^ b'A';

pub(super) struct LeafTexts {
    table: Arc<DerivationTable>,
    /// The leaves of the grammar. A literal or a token is there once, however often the grammar uses it.
    leaves: Vec<NodeId>,
    /// By node, the near misses of a leaf with an automaton of its own. They are built on first use.
    misspellings: Vec<OnceCell<Box<NearMisses>>>,
}

impl LeafTexts {
    pub(super) fn new(grammar: &CompiledGrammar, table: &Arc<DerivationTable>) -> LeafTexts {
        let mut seen_texts = FxHashSet::default();
        let mut seen_tokens = FxHashSet::default();
        let mut leaves = Vec::new();
        for id in grammar.cfg.node_ids() {
            let is_new_leaf = match &table.node(id).op {
                Op::Text(text) => !text.is_empty() && grammar.origin(id).is_some() && seen_texts.insert(text),
                Op::Token(tokens) => seen_tokens.insert(tokens),
                op => op.is_leaf(),
            };
            if is_new_leaf {
                leaves.push(id);
            }
        }
        let misspellings = grammar.cfg.node_ids().map(|_| OnceCell::new()).collect();
        LeafTexts {
            table: table.clone(),
            leaves,
            misspellings,
        }
    }

    /// A short text of any leaf. It is empty if the grammar has none.
    pub(super) fn any(&self, rng: &mut Rng) -> String {
        match self.leaves.get(rng.below(self.leaves.len())) {
            Some(&leaf) => self.text_of(rng, leaf),
            None => String::new(),
        }
    }

    fn text_of(&self, rng: &mut Rng, leaf: NodeId) -> String {
        let walker = match (&self.table.node(leaf).op, &self.table.lexer) {
            (Op::Text(text), _) => return text.to_string(),
            (Op::Char(pool), _) => return pool.pick(rng).to_string(),
            (Op::Words(words), _) => Some(&words.walker),
            (Op::Token(tokens), Some(lexer)) => {
                let token = *rng.pick(tokens);
                let (_, label) = rng.pick(lexer.sources(token));
                self.table.walkers[label.index()].as_ref()
            }
            _ => None,
        };
        let mut text = String::new();
        if let Some(walker) = walker {
            let budget = rng.between(0, tuning::MOST_LEAF_BUDGET);
            let bias = WalkBias::choose(rng);
            walker.append_about(rng, budget, ENDLESS, bias, &mut text, &mut Trail::default());
        }
        text
    }

    /// What may stand for `text`, which `leaf` gave, with one slip in its characters.
    pub(super) fn misspell(&self, rng: &mut Rng, leaf: NodeId, text: &str) -> Option<String> {
        if let Some(walker) = self.table.walker(leaf)
            && !walker.has_one_text()
        {
            return self.near_miss_of_automaton(rng, leaf, walker);
        }
        let class = match &self.table.node(leaf).op {
            Op::Char(pool) => Some(&**pool),
            _ => None,
        };
        let replace_percent = if class.is_some() {
            tuning::REPLACE_IN_CLASS_PERCENT
        } else {
            tuning::REPLACE_IN_TEXT_PERCENT
        };
        let slip = if rng.percent(replace_percent) {
            Slip::Replace
        } else {
            Slip::at_fixed(rng)
        };
        let at = match slip {
            Slip::Insert => slip::any_boundary(rng, text),
            _ => slip::boundary_at(text, rng.below(text.len())),
        };
        let wrong = self.wrong_char(rng, class, text[at..].chars().next())?;
        let mut misspelt = String::new();
        slip.apply(rng, text, at, wrong, &mut misspelt);
        Some(misspelt)
    }

    /// The automaton knows better where its texts can go wrong than one of them shows, so this draws a fresh one.
    fn near_miss_of_automaton(&self, rng: &mut Rng, leaf: NodeId, walker: &Walker) -> Option<String> {
        let misses = self.misspellings[leaf.index()].get_or_init(|| Box::new(NearMisses::new(walker.machine.clone())));
        let shortest = walker.shortest();
        let lengths = LengthRange {
            min: 0,
            max: shortest + tuning::MISSPELLING_TAIL,
            closed: false,
        };
        let mut scratch = Draft::default();
        let is_drawn = misses.attempt(rng, lengths, &mut scratch);
        is_drawn.then_some(scratch.text)
    }

    /// A character to write where `right` stands, which is one of `class` or else fixed.
    fn wrong_char(&self, rng: &mut Rng, class: Option<&Pool>, right: Option<char>) -> Option<char> {
        let other_leaf = tuning::NEIGHBOUR_PERCENT..tuning::NEIGHBOUR_PERCENT + tuning::OTHER_LEAF_PERCENT;
        let roll = rng.below(100);
        match (class, right) {
            (Some(class), _) if roll < tuning::NEIGHBOUR_PERCENT => class.neighbour(rng),
            (None, Some(letter)) if roll < tuning::OTHER_CASE_PERCENT && letter.is_ascii_alphabetic() => {
                Some(char::from(letter as u8 ^ CASE_BIT))
            }
            _ if other_leaf.contains(&roll) => self.any(rng).chars().next(),
            _ => Some(slip::stray(rng, right)),
        }
    }
}
