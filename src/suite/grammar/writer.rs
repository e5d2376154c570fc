//! Adds words to a suite as texts, once the compiled grammar agrees that they are what they were built to be.
//!
//! A target for which no word holds up is listed as uncovered, so none is dropped in silence.

use super::Filler;
use super::words::Word;
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::CompiledGrammar;
use crate::suite::{Collector, Target};

/// Which of the rejected words for one target become cases.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    First,
    All,
}

pub(super) struct Writer<'a> {
    grammar: &'a CompiledGrammar,
    /// `None` where the simplest texts are wanted.
    filler: Option<&'a Filler<'a>>,
    pub(super) out: &'a mut Collector,
}

impl<'a> Writer<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar, out: &'a mut Collector) -> Writer<'a> {
        let filler = None;
        Writer { grammar, filler, out }
    }

    pub(super) fn filling(self, filler: Option<&'a Filler<'a>>) -> Writer<'a> {
        Writer { filler, ..self }
    }

    /// A text with the same verdict and error, whose literals are as written if the filler is plain.
    pub(super) fn as_written(&self, text: String) -> String {
        match self.filler {
            Some(filler) => filler.as_written(text),
            None => text,
        }
    }

    /// The text of a word that the rules derive, if it has one that is accepted. It may have none because its tokens
    /// would merge, or because the grammar accepts less than its rules derive.
    pub(super) fn accepted_text(&self, word: &[Symbol]) -> Option<String> {
        let text = match self.filler {
            Some(filler) => filler.spell(word)?,
            None => self.grammar.terminals.spell(word)?,
        };
        if self.grammar.derives_exactly() || self.grammar.accepts(&text) {
            Some(text)
        } else {
            None
        }
    }

    /// Covers `targets` with a word that the rules derive, or lists them as uncovered.
    pub(super) fn accept(&mut self, word: &[Symbol], targets: Vec<Target>) -> Result<()> {
        match self.accepted_text(word) {
            Some(text) => self.out.add_if_new(text, targets),
            None => {
                self.out.uncovered.extend(targets);
                Ok(())
            }
        }
    }

    /// The text of a word that is no sentence. Under the off-side rule, what follows its first wrong terminal may have
    /// no text, as when it closes a block that was never opened, and is then left out.
    fn text_with_error(&self, word: &[Symbol]) -> Option<String> {
        let terminals = &self.grammar.terminals;
        if let Some(text) = self.filler.and_then(|filler| filler.spell(word)) {
            return Some(text);
        }
        terminals.spell_unclosed(word).or_else(|| {
            terminals.lexer_with_layout()?;
            let first_wrong = self.grammar.viable_length(word);
            terminals.spell_unclosed(word.get(..=first_wrong)?)
        })
    }

    /// Covers `target` with those of `words` whose texts are rejected, or lists it as uncovered.
    pub(super) fn reject(&mut self, words: impl IntoIterator<Item = Word>, keep: Keep, target: Target) -> Result<()> {
        let mut is_covered = false;
        for word in words {
            let Some(text) = self.text_with_error(&word) else {
                continue;
            };
            if self.grammar.accepts(&text) {
                continue;
            }
            self.out.add(self.as_written(text), [target.clone()])?;
            is_covered = true;
            if keep == Keep::First {
                break;
            }
        }
        if !is_covered {
            self.out.uncovered.push(target);
        }
        Ok(())
    }
}
