//! What a grammar's terminals are, classes of characters or tokens, and how a text is read and spelt in them.

use std::ops::Range;
use std::sync::Arc;

use crate::automaton::{Alphabet, CharSet, Symbol};
use crate::lexer::CompiledLexer;

pub(crate) enum Terminals {
    Chars(Alphabet),
    Tokens(Arc<CompiledLexer>),
}

/// A text as terminals.
pub(crate) struct Input {
    pub(crate) word: Vec<Symbol>,
    /// The byte range of each token. Empty for characters.
    spans: Vec<Range<usize>>,
    /// The byte offset of what is no terminal, where the word stops.
    pub(crate) broken_at: Option<usize>,
}

impl Input {
    /// The byte range of each terminal.
    pub(crate) fn spans(&self, text: &str) -> Vec<Range<usize>> {
        if self.spans.len() == self.word.len() {
            return self.spans.clone();
        }
        text.char_indices()
            .take(self.word.len())
            .map(|(at, c)| at..at + c.len_utf8())
            .collect()
    }

    /// Where the terminal at `index` starts, or else where the word stops.
    pub(crate) fn offset(&self, text: &str, index: usize) -> usize {
        let start = if self.spans.is_empty() {
            text.char_indices().nth(index).map(|(at, _)| at)
        } else {
            self.spans.get(index).map(|span| span.start)
        };
        start
            .filter(|_| index < self.word.len())
            .or(self.broken_at)
            .unwrap_or(text.len())
    }
}

impl Terminals {
    pub(crate) fn len(&self) -> usize {
        match self {
            Terminals::Chars(alphabet) => alphabet.len(),
            Terminals::Tokens(lexer) => lexer.names.len(),
        }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.len()).map(Symbol::new)
    }

    pub(crate) fn read(&self, text: &str) -> Input {
        let (mut word, mut spans) = (Vec::with_capacity(text.len()), Vec::new());
        let broken_at = match self {
            Terminals::Chars(alphabet) => text
                .char_indices()
                .find(|&(_, c)| alphabet.symbol(c).map(|symbol| word.push(symbol)).is_none())
                .map(|(at, _)| at),
            Terminals::Tokens(lexer) => lexer.scan(text, |piece| {
                word.extend(piece.token);
                spans.extend(piece.token.map(|_| piece.whole));
            }),
        };
        Input { word, spans, broken_at }
    }

    /// The simplest text that reads as `word`, if one is found.
    pub(crate) fn spell(&self, word: &[Symbol]) -> Option<String> {
        match self {
            Terminals::Chars(alphabet) => Some(word.iter().map(|&symbol| alphabet.simplest(symbol)).collect()),
            Terminals::Tokens(lexer) => lexer.spell(word),
        }
    }

    /// The simplest text of each terminal with skipped text between, for a word that is only part of a text and so may
    /// start in any mode.
    pub(crate) fn spell_apart(&self, word: &[Symbol]) -> Option<String> {
        let texts = word
            .iter()
            .map(|&symbol| self.example(symbol))
            .collect::<Option<Vec<_>>>()?;
        Some(texts.join(self.lexer().map_or("", |lexer| lexer.separator())))
    }

    pub(crate) fn universe(&self) -> &CharSet {
        match self {
            Terminals::Chars(alphabet) => alphabet.universe(),
            Terminals::Tokens(lexer) => lexer.modes[0].dfa.alphabet.universe(),
        }
    }

    /// The simplest text of a terminal, if it has one.
    pub(crate) fn example(&self, symbol: Symbol) -> Option<String> {
        match self {
            Terminals::Chars(alphabet) => Some(alphabet.simplest(symbol).to_string()),
            Terminals::Tokens(lexer) => lexer.example(symbol),
        }
    }

    pub(crate) fn examples(&self) -> Vec<Option<String>> {
        self.symbols().map(|symbol| self.example(symbol)).collect()
    }

    pub(crate) fn lexer(&self) -> Option<&Arc<CompiledLexer>> {
        if let Terminals::Tokens(lexer) = self {
            Some(lexer)
        } else {
            None
        }
    }
}
