//! Texts of single leaves of a grammar, right or misspelt, for slips to put into a sentence.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{DerivationTable, ENDLESS, Op};
use super::tuning;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::request::LengthRange;
use crate::sample::automaton::near_miss::{ErrorDeck, NearMisses};
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walk::WalkBias;
use crate::sample::automaton::walker::Walker;
use crate::sample::chars::lenience::{Leniences, Witnesses};
use crate::sample::chars::pool::Pool;
use crate::sample::chars::slip::{self, Slip};
use crate::sample::deck::{Dealer, Deck};
use crate::sample::{Draft, Generator, Rng};

pub(super) struct LeafTexts {
    table: Arc<DerivationTable>,
    /// The leaves of the grammar. A literal or a token is there once, however often the grammar uses it.
    leaves: Vec<NodeId>,
    /// By node, the near misses of a leaf with an automaton of its own. They are built on first use, and the uses of one
    /// token share them.
    misspellings: Vec<Arc<OnceCell<Box<NearMisses>>>>,
    /// By node, what a class is likely to let through.
    leniences: Vec<OnceCell<Deck<Witnesses>>>,
}

fn misspelt_lengths(walker: &Walker) -> LengthRange {
    LengthRange {
        min: 0,
        max: walker.shortest() + tuning::MISSPELLING_TAIL,
        closed: false,
    }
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
        let mut of_tokens = FxHashMap::default();
        let misspellings = grammar.cfg.node_ids().map(|id| match &table.node(id).op {
            Op::Token(tokens) => Arc::clone(of_tokens.entry(tokens[0]).or_default()),
            _ => Arc::default(),
        });
        LeafTexts {
            table: table.clone(),
            leaves,
            misspellings: misspellings.collect(),
            leniences: grammar.cfg.node_ids().map(|_| OnceCell::new()).collect(),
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
        let mut scratch = Draft::default();
        let is_drawn = self
            .misses(leaf, walker)
            .attempt(rng, misspelt_lengths(walker), &mut scratch);
        is_drawn.then_some(scratch.text)
    }

    fn misses(&self, leaf: NodeId, walker: &Walker) -> &NearMisses {
        self.misspellings[leaf.index()].get_or_init(|| Box::new(NearMisses::new(walker.machine.clone())))
    }

    fn leniences(&self, leaf: NodeId, class: &Pool) -> &Deck<Witnesses> {
        self.leniences[leaf.index()].get_or_init(|| {
            let Leniences { likely, habitual } = Leniences::of(class, class.ascii_bits());
            let mut all = likely;
            // There are many habits, and a grammar has many classes, so they share one turn.
            all.push(habitual.concat());
            for witnesses in &mut all {
                witnesses.retain(|&c| !c.is_ascii() || !class.has_ascii(c as u8));
            }
            all.retain(|witnesses| !witnesses.is_empty());
            Deck::new(all)
        })
    }

    /// How many errors a leaf is likely to have, if it has an automaton or is a class.
    pub(super) fn count_likely_errors(&self, leaf: NodeId) -> Option<usize> {
        match (self.table.walker(leaf), &self.table.node(leaf).op) {
            // A keyword that ignores case is not worth the search.
            (Some(walker), _) if walker.one_word_in_any_case().is_some() => Some(0),
            (Some(walker), _) => Some(self.misses(leaf, walker).likely_errors()),
            (None, Op::Char(class)) => Some(self.leniences(leaf, class).len()),
            _ => None,
        }
    }

    /// A text for the leaf that has the next error of a deck. A class has only one deck.
    pub(super) fn error(&self, rng: &mut Rng, leaf: NodeId, deck: ErrorDeck, dealer: &mut Dealer) -> Option<String> {
        if let Op::Char(class) = &self.table.node(leaf).op {
            let witnesses = self.leniences(leaf, class).deal(rng, dealer)?;
            return Some(rng.pick(witnesses).to_string());
        }
        let walker = self.table.walker(leaf)?;
        let mut scratch = Draft::default();
        std::mem::swap(&mut scratch.dealer, dealer);
        let is_drawn = self
            .misses(leaf, walker)
            .attempt_error(rng, deck, misspelt_lengths(walker), &mut scratch);
        *dealer = scratch.dealer;
        is_drawn.then_some(scratch.text)
    }

    /// A character to write where `right` stands, which is one of `class` or else fixed.
    fn wrong_char(&self, rng: &mut Rng, class: Option<&Pool>, right: Option<char>) -> Option<char> {
        let other_leaf = tuning::NEIGHBOUR_PERCENT..tuning::NEIGHBOUR_PERCENT + tuning::OTHER_LEAF_PERCENT;
        let roll = rng.below(100);
        match (class, right) {
            (Some(class), _) if roll < tuning::NEIGHBOUR_PERCENT => class.neighbour(rng),
            (None, Some(letter)) if roll < tuning::OTHER_CASE_PERCENT && letter.is_ascii_alphabetic() => {
                Some(slip::other_case(letter))
            }
            _ if other_leaf.contains(&roll) => self.any(rng).chars().next(),
            _ => Some(slip::stray(rng, right)),
        }
    }
}
