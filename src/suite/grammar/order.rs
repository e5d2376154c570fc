//! Texts that the rules derive but that the grammar rejects, for a grammar that does not derive exactly.
//!
//! Such a grammar rules texts out by more than its rules say, as by the order of alternatives or the greed of a
//! repetition. A parser that follows the rules alone takes them. Candidates are built here from the rules, and only
//! the compiled grammar's answers decide which become cases.

use rustc_hash::FxHashSet;

use super::words::{Frame, Words};
use crate::automaton::{Symbol, order};
use crate::error::Result;
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::{CompiledGrammar, clip};
use crate::suite::{Collector, Criterion, Target};
use crate::util::SharedSort;

/// How many characters of a part of the grammar a target shows, so that it fits on a line.
pub(super) const SHOWN: usize = 32;

/// How many terminals are tried after an alternative, simplest first. Each costs a parse.
const MOST_SEQUELS: usize = 8;

pub(super) struct RuledOut<'a> {
    grammar: &'a CompiledGrammar,
}

impl<'a> RuledOut<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar) -> RuledOut<'a> {
        RuledOut { grammar }
    }

    /// The shortest word that the rules derive through a node, with the gap just after the node.
    fn cut_after(&self, node: NodeId) -> Option<Frame> {
        let words = Words::of_nodes(self.grammar);
        let entry = self.grammar.entry(node);
        if !words.is_reached(entry) {
            return None;
        }
        let mut frame = words.frame(entry);
        words.shortest.push_finish(words.network, entry, &mut frame.before);
        Some(frame)
    }

    /// The text of a word, if the rules derive it and the grammar rejects it cheaply and beyond dispute.
    fn text_if_ruled_out(&self, word: &[Symbol]) -> Option<String> {
        let grammar = self.grammar;
        let text = grammar.terminals.spell(word)?;
        let is_accepted = grammar.accepts_cheaply(&text)?;
        if !is_accepted && grammar.accepts_word(word) && !grammar.is_disputed(&text) {
            Some(text)
        } else {
            None
        }
    }

    /// A text in which an alternative is only the beginning of what a later one would read, as `"in"` is of a name.
    fn overrun(&self, alternative: NodeId) -> Option<String> {
        let frame = self.cut_after(alternative)?;
        let mut sequels = self.grammar.expected_after(&frame.before);
        sequels.order_by_key(|&symbol| self.grammar.terminals.example(symbol).map(|text| order::key(&text)));
        sequels.truncate(MOST_SEQUELS);
        sequels
            .into_iter()
            .find_map(|symbol| self.text_if_ruled_out(&frame.around(&[&[symbol]])))
    }
}

impl Criterion for RuledOut<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let grammar = self.grammar;
        let cfg = &grammar.cfg;
        let homes = grammar.homes();
        let target = |node: NodeId, what: &str| {
            let rule = homes[node.index()];
            let part = clip(grammar.span_of(node).text(), SHOWN);
            Target::new(format!("`{rule}`: {what} `{part}`, which the grammar rules out"))
        };
        let is_fork = |node: &NodeId| matches!(cfg.form(*node), Form::Choice(_) | Form::Repeat { .. });
        let forks: Vec<NodeId> = cfg.node_ids().filter(is_fork).collect();

        let branches = forks.iter().flat_map(|&fork| cfg.children(fork)).copied();
        let mut seen = FxHashSet::default();
        for node in std::iter::once(cfg.root()).chain(branches) {
            let Some(frame) = self.cut_after(node) else {
                continue;
            };
            let word = frame.around(&[]);
            if seen.insert(word.clone())
                && let Some(text) = self.text_if_ruled_out(&word)
            {
                out.add(text, [target(node, "the shortest way through")])?;
            }
        }

        for &fork in &forks {
            // The last alternative has no later one to cut short.
            let Some((_, earlier)) = cfg.children(fork).split_last() else {
                continue;
            };
            for &alternative in earlier {
                if let Some(text) = self.overrun(alternative) {
                    out.add(text, [target(alternative, "one more character after")])?;
                }
            }
        }
        Ok(())
    }

    /// Each target is about one text, and an input that is the text of a case counts for what that case covers.
    fn targets_of(&self, _text: &str) -> Vec<Target> {
        Vec::new()
    }
}
