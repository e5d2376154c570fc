//! The steps of shrinking under the off-side rule, where a phrase cannot be moved as text: its indentation depends on
//! its place. These move tokens, and then lay the whole sentence out again.

use std::ops::Range;
use std::sync::Arc;

use crate::automaton::Symbol;
use crate::grammar::Terminals;
use crate::lexer::{CompiledLexer, Spelt};
use crate::shrink::Text;

/// The tokens of a sentence whose lexer has the off-side rule. Ranges count tokens.
pub(super) struct Lines {
    lexer: Arc<CompiledLexer>,
    tokens: Vec<(Symbol, String)>,
}

impl Lines {
    pub(super) fn of(terminals: &Terminals, sentence: &str) -> Option<Lines> {
        let lexer = terminals.lexer_with_layout()?;
        let mut tokens = Vec::new();
        lexer.scan(sentence, |lexeme| {
            tokens.extend(lexeme.token.map(|token| (token, sentence[lexeme.whole].to_owned())));
        });
        Some(Lines {
            lexer: lexer.clone(),
            tokens,
        })
    }

    /// The sentence with the tokens of `inner` in the place of those of `outer`.
    pub(super) fn with_part(&self, outer: &Range<usize>, inner: &Range<usize>) -> Option<Text> {
        self.replace(outer, self.kept(inner.clone()))
    }

    /// The sentence with the simplest texts of `word` in the place of some tokens.
    pub(super) fn with_word(&self, outer: &Range<usize>, word: &[Symbol]) -> Option<Text> {
        self.replace(outer, new(word))
    }

    /// Some of the tokens between the simplest texts of two words.
    pub(super) fn wrapped(&self, before: &[Symbol], inner: &Range<usize>, after: &[Symbol]) -> Option<Text> {
        self.write(new(before).chain(self.kept(inner.clone())).chain(new(after)))
    }

    fn replace<'a>(&'a self, outer: &Range<usize>, middle: impl Iterator<Item = Spelt<'a>>) -> Option<Text> {
        let before = self.kept(0..outer.start);
        let after = self.kept(outer.end..self.tokens.len());
        self.write(before.chain(middle).chain(after))
    }

    fn kept(&self, range: Range<usize>) -> impl Iterator<Item = Spelt<'_>> {
        self.tokens[range].iter().map(|(token, text)| Spelt {
            token: *token,
            text: Some(text),
        })
    }

    fn write<'a>(&self, tokens: impl Iterator<Item = Spelt<'a>>) -> Option<Text> {
        Some(self.lexer.respell(tokens)?.chars().collect())
    }
}

fn new(word: &[Symbol]) -> impl Iterator<Item = Spelt<'_>> {
    word.iter().map(|&token| Spelt { token, text: None })
}
