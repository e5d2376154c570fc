//! For a PEG, the sentences of its context-free outline that it rejects: those that order, greed or a predicate rules
//! out. A parser that backtracks where the PEG does not takes them.

use rustc_hash::FxHashSet;

use super::writer::Word;
use crate::automaton::{Symbol, order};
use crate::error::Result;
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::{CompiledGrammar, NO_WORD, clip};
use crate::suite::{Collector, Criterion, Target};

/// How much of a part of the grammar a target shows, in characters.
pub(super) const SHOWN: usize = 32;

/// How many terminals are tried after an alternative.
const SEQUELS: usize = 8;

pub(super) struct Order<'a>(pub(super) &'a CompiledGrammar);

impl Order<'_> {
    /// The shortest sentence of the outline through a node, in two parts: to the end of the node, and after it.
    fn through(&self, node: NodeId) -> Option<(Word, Word)> {
        let grammar = self.0;
        let entry = grammar.entry(node);
        if grammar.shortest_words().through(entry) == NO_WORD {
            return None;
        }
        let (mut head, tail) = grammar.shortest_words().around(&grammar.node_network, entry);
        grammar
            .shortest_words()
            .push_finish(&grammar.node_network, entry, &mut head);
        Some((head, tail))
    }

    /// The text of a word, if the outline derives it and the PEG rejects it.
    fn ruled_out(&self, word: &[Symbol]) -> Option<String> {
        let grammar = self.0;
        let text = grammar.terminals.spell(word)?;
        let is_rejected = grammar.accepts_cheaply(&text) == Some(false);
        (is_rejected && grammar.accepts_word(word) && !grammar.is_disputed(&text)).then_some(text)
    }

    /// A sentence in which an alternative is only the beginning of what a later one would read, as `"in"` is of a name.
    fn overrun(&self, head: &[Symbol], tail: &[Symbol]) -> Option<String> {
        let mut sequels = self.0.expected_after(head);
        sequels.sort_by_cached_key(|&symbol| self.0.terminals.example(symbol).map(|text| order::key(&text)));
        sequels
            .into_iter()
            .take(SEQUELS)
            .find_map(|symbol| self.ruled_out(&[head, &[symbol], tail].concat()))
    }
}

impl Criterion for Order<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let grammar = self.0;
        let cfg = &grammar.cfg;
        let homes = grammar.homes();
        let target = |node: NodeId, what: &str| {
            let part = clip(grammar.span_of(node).text(), SHOWN);
            Target::new(format!(
                "`{}`: {what} `{part}`, which the PEG rules out",
                homes[node.index()]
            ))
        };
        let is_fork = |node: &NodeId| matches!(cfg.form(*node), Form::Choice(_) | Form::Repeat { .. });
        let forks: Vec<NodeId> = cfg.node_ids().filter(is_fork).collect();
        let branches = forks.iter().flat_map(|&fork| cfg.children(fork)).copied();
        let mut seen = FxHashSet::default();
        for node in std::iter::once(cfg.root()).chain(branches) {
            let Some((head, tail)) = self.through(node) else {
                continue;
            };
            let word = [head, tail].concat();
            if seen.insert(word.clone())
                && let Some(text) = self.ruled_out(&word)
            {
                out.add(text, [target(node, "the shortest way through")])?;
            }
        }
        let earlier_alternatives = forks
            .iter()
            .flat_map(|&fork| cfg.children(fork).iter().rev().skip(1).rev());
        for &node in earlier_alternatives {
            if let Some(text) = self.through(node).and_then(|(head, tail)| self.overrun(&head, &tail)) {
                out.add(text, [target(node, "one more character after")])?;
            }
        }
        Ok(())
    }

    /// Each target is about one text, and an input that is the text of a case counts for what that case covers.
    fn targets_of(&self, _text: &str) -> Vec<Target> {
        Vec::new()
    }
}
