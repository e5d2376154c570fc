//! The shortest sentence that has a feature under a chain of calls, and a sketch of all that have it.
//!
//! It is built from the inside out: the word of the feature, then the rest of its rule, then the rest of each caller,
//! and last the frame of the outermost rule.

use super::Rules;
use super::contents::{Call, Feature};
use crate::error::Result;
use crate::grammar::NO_WORD;
use crate::grammar::cfg::{Form, NodeId, RuleId};
use crate::sample::Rng;
use crate::suite::Collector;
use crate::suite::grammar::retry::{Piece, Sketch};
use crate::suite::grammar::words::Word;

/// The chance in percent that a turn of a sketch must read something, where it could be empty.
const FILLED_TURNS: usize = 80;

impl Rules<'_> {
    /// The sentence for a feature of `rule`, or `None` if the rules derive none. `chain` is the calls that lead to
    /// the rule, outermost first. `out` is there to refuse a repetition that is too long to write out.
    pub(super) fn sentence(
        &self,
        chain: &[Call],
        rule: RuleId,
        feature: Feature,
        out: &Collector,
    ) -> Result<Option<Word>> {
        let grammar = self.grammar;
        let words = self.words();
        let outermost_rule = chain.first().map_or(rule, |call| call.caller);
        let outermost = grammar.entry(grammar.cfg.rule(outermost_rule).body);
        let node = feature.node();
        let has_word = |&node: &NodeId| words.shortest.finish(grammar.entry(node)) != NO_WORD;
        let derives_something = has_word(&node) || grammar.cfg.children(node).iter().any(has_word);
        if !words.is_reached(outermost) || !derives_something {
            return Ok(None);
        }
        let own_word = match (feature, grammar.cfg.form(node)) {
            (Feature::Turns(_, turns), &Form::Repeat { item, .. }) => {
                // Empty turns cannot be counted.
                let turn = words.non_empty(grammar.entry(item));
                out.check_room_for(turn.len().saturating_mul(turns as usize))?;
                turn.repeat(turns as usize)
            }
            _ => self.simplest_word(node),
        };
        let mut phrase = self.phrase_with(rule, node, own_word);
        for call in chain.iter().rev() {
            phrase = self.phrase_with(call.caller, call.node, phrase);
        }
        Ok(Some(words.frame(outermost).around(&[&phrase])))
    }

    /// What the outermost rule of `chain` reads when it has a feature of `rule`.
    pub(super) fn sketch(&self, chain: &[Call], rule: RuleId, feature: Feature, rng: &mut Rng) -> Sketch {
        let grammar = self.grammar;
        let node = feature.node();
        let mut pieces = Vec::new();
        match (feature, grammar.cfg.form(node)) {
            (Feature::Turns(_, turns), &Form::Repeat { item, .. }) => {
                for _ in 0..turns {
                    pieces.extend(Piece::expecting(grammar, item));
                    let is_filled = rng.percent(FILLED_TURNS);
                    pieces.push(if is_filled {
                        Piece::Filled(item)
                    } else {
                        Piece::Node(item)
                    });
                }
            }
            _ => pieces.push(Piece::Node(node)),
        }
        let mut sketch = Sketch::of(grammar, node, pieces);
        self.grow_to_body(&mut sketch, rule, node);
        for call in chain.iter().rev() {
            sketch.grow_into(grammar, call.node);
            sketch.expect(Piece::expecting(grammar, call.node));
            self.grow_to_body(&mut sketch, call.caller, call.node);
        }
        sketch
    }

    /// Grows the sketch of a node in `rule` into one of the rule's body.
    fn grow_to_body(&self, sketch: &mut Sketch, rule: RuleId, mut node: NodeId) {
        while let Some(&parent) = self.contents[rule.index()].parents.get(&node) {
            sketch.grow_into(self.grammar, parent);
            node = parent;
        }
    }

    /// Whether no empty word has a feature.
    pub(super) fn must_read(&self, feature: Feature) -> bool {
        let part = match (feature, self.grammar.cfg.form(feature.node())) {
            (Feature::Turns(_, 1..), &Form::Repeat { item, .. }) => item,
            _ => feature.node(),
        };
        self.words().shortest.finish(self.grammar.entry(part)) > 0
    }

    /// The shortest word of `rule` in which `node` derives `word`.
    fn phrase_with(&self, rule: RuleId, mut node: NodeId, mut word: Word) -> Word {
        let grammar = self.grammar;
        while let Some(&parent) = self.contents[rule.index()].parents.get(&node) {
            match *grammar.cfg.form(parent) {
                Form::Sequence(ref items) => {
                    let at = items.iter().position(|&item| item == node).unwrap_or(0);
                    let before = self.simplest_of_all(&items[..at]);
                    let after = self.simplest_of_all(&items[at + 1..]);
                    word = [before, word, after].concat();
                }
                Form::Repeat { item, min, .. } => {
                    let other_turns = min.saturating_sub(1) as usize;
                    word.extend(self.simplest_word(item).repeat(other_turns));
                }
                _ => {}
            }
            node = parent;
        }
        word
    }

    fn simplest_of_all(&self, items: &[NodeId]) -> Word {
        let simplest = |&item: &NodeId| self.simplest_word(item);
        items.iter().flat_map(simplest).collect()
    }

    fn simplest_word(&self, node: NodeId) -> Word {
        self.words().finish(self.grammar.entry(node))
    }
}
