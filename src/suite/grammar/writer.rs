//! Adds words to a suite as texts, once the exact recogniser agrees that they are what they were built to be.

use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::CompiledGrammar;
use crate::suite::{Collector, Target};

pub(super) type Word = Vec<Symbol>;

#[derive(Clone, Copy)]
pub(super) struct Writer<'a>(pub(super) &'a CompiledGrammar);

impl Writer<'_> {
    /// The text of a word that is meant to be accepted. Tokens may merge, and a PEG may take another way.
    pub(super) fn sentence(self, word: &[Symbol]) -> Option<String> {
        self.0
            .terminals
            .spell(word)
            .filter(|text| self.0.derives_exactly() || self.0.accepts(text))
    }

    /// Covers `targets` with a sentence, or lists those that are still open as uncovered.
    pub(super) fn accept(self, word: &[Symbol], targets: Vec<Target>, out: &mut Collector) -> Result<()> {
        match self.sentence(word) {
            Some(text) => out.add_if_new(text, targets),
            None => {
                out.uncovered.extend(targets);
                Ok(())
            }
        }
    }

    /// Covers `target` with the first `most` of some words that are rejected, or lists it as uncovered.
    pub(super) fn reject(
        self,
        words: impl IntoIterator<Item = Word>,
        most: usize,
        target: Target,
        out: &mut Collector,
    ) -> Result<()> {
        let mut texts = words
            .into_iter()
            .filter_map(|word| self.0.terminals.spell(&word))
            .filter(|text| !self.0.accepts(text))
            .take(most)
            .peekable();
        out.uncovered.extend(texts.peek().is_none().then(|| target.clone()));
        texts.try_for_each(|text| out.add(text, [target.clone()]))
    }
}
