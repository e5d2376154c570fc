//! Questions about the beginnings of sentences, which an Earley chart answers for any grammar.
//!
//! They are about the context-free grammar, even where a PEG gives the verdicts.

use super::earley::Chart;
use crate::automaton::{StateId, Symbol};
use crate::grammar::CompiledGrammar;
use crate::grammar::network::{Network, Next};

impl CompiledGrammar {
    /// The terminals that some sentence has after a beginning of one.
    pub(crate) fn expected_after(&self, word: &[Symbol]) -> Vec<Symbol> {
        let mut chart = Chart::new(self.rule_network());
        chart.read(word);
        chart.expected()
    }

    /// How much of a word some sentence begins with.
    pub(crate) fn viable_length(&self, word: &[Symbol]) -> usize {
        Chart::new(self.rule_network()).read(word)
    }

    /// The states that another network of this grammar is in at the error of a text, and what stands there. It is
    /// `None` if the text is a sentence, or if its first error is something that is no terminal.
    pub(crate) fn stuck_in(&self, network: &Network, text: &str) -> Option<(Vec<StateId>, Next)> {
        let input = self.terminals.read(text);
        let mut chart = Chart::new(network);
        let read = chart.read(&input.word);
        let next = input.word.get(read).copied();
        if next.is_none() && (input.broken_at.is_some() || chart.finish().is_some()) {
            return None;
        }
        Some((chart.states(), next))
    }
}
