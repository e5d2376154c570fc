//! What a grammar's terminals are, classes of characters or tokens, and how a text is read and spelt in them.
//!
//! A text reads as at most one word, so all that works on words serves grammars with and without a lexer alike.

use std::ops::Range;
use std::sync::Arc;

use crate::automaton::{Alphabet, CharSet, Symbol};
use crate::lexer::CompiledLexer;

#[derive(Clone)]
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
        let chars = text.char_indices().take(self.word.len());
        chars.map(|(at, c)| at..at + c.len_utf8()).collect()
    }

    /// Where the terminal at `index` starts, or else where the word stops.
    pub(crate) fn offset(&self, text: &str, index: usize) -> usize {
        if index >= self.word.len() {
            return self.broken_at.unwrap_or(text.len());
        }
        match self.spans.get(index) {
            Some(token) => token.start,
            None => text.chars().take(index).map(char::len_utf8).sum(),
        }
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

    /// Reads terminals up to the end of the text, or up to the first thing that is none.
    pub(crate) fn read(&self, text: &str) -> Input {
        let mut word = Vec::with_capacity(text.len());
        let mut spans = Vec::new();
        let broken_at = match self {
            Terminals::Chars(alphabet) => read_chars(alphabet, text, &mut word),
            Terminals::Tokens(lexer) => lexer.scan(text, |piece| {
                if let Some(token) = piece.token {
                    word.push(token);
                    spans.push(piece.whole);
                }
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

    /// The same for a word that need not be a sentence. Under the off-side rule, the end of the text may close the line
    /// and the blocks that the word leaves open.
    pub(crate) fn spell_unclosed(&self, word: &[Symbol]) -> Option<String> {
        match self.lexer_with_layout() {
            Some(lexer) => lexer.spell_unclosed(word),
            None => self.spell(word),
        }
    }

    /// Moves the span of each dedent to the end of the token before it. The lexer gives it before the next token, but a
    /// block should not take in the comments and the indentation that follow it.
    pub(super) fn pull_back_dedents(&self, word: &[Symbol], spans: &mut [Range<usize>]) {
        let dedent = self.lexer().and_then(|lexer| {
            let layout = lexer.layout.as_ref()?;
            lexer.effects[layout.dedent.index()].output.token()
        });
        let Some(dedent) = dedent else { return };
        for index in 1..word.len() {
            if word[index] == dedent && spans[index].is_empty() {
                let end = spans[index - 1].end;
                spans[index] = end..end;
            }
        }
    }

    /// The simplest text of each terminal with skipped text between, for a word that is only part of a text and so may
    /// start in any mode.
    pub(crate) fn spell_apart(&self, word: &[Symbol]) -> Option<String> {
        let mut texts = Vec::with_capacity(word.len());
        for &symbol in word {
            texts.push(self.example(symbol)?);
        }
        Some(texts.join(self.separator()))
    }

    /// A skipped text that keeps two tokens apart. Characters need none.
    pub(super) fn separator(&self) -> &str {
        match self {
            Terminals::Chars(_) => "",
            Terminals::Tokens(lexer) => lexer.separator(),
        }
    }

    /// The characters that texts are made of.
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

    /// The simplest text of each terminal.
    pub(crate) fn examples(&self) -> Vec<Option<String>> {
        self.symbols().map(|symbol| self.example(symbol)).collect()
    }

    /// The simplest text of each terminal among those that use only `chars`.
    pub(super) fn examples_within(&self, chars: &CharSet) -> Vec<Option<String>> {
        match self {
            Terminals::Chars(alphabet) => {
                let example = |class: &CharSet| class.intersection(chars).simplest().map(String::from);
                alphabet.classes().iter().map(example).collect()
            }
            Terminals::Tokens(lexer) => Terminals::Tokens(Arc::new(lexer.restrict(chars))).examples(),
        }
    }

    /// The lexer, if it has the off-side rule.
    pub(crate) fn lexer_with_layout(&self) -> Option<&Arc<CompiledLexer>> {
        self.lexer().filter(|lexer| lexer.layout.is_some())
    }

    pub(crate) fn lexer(&self) -> Option<&Arc<CompiledLexer>> {
        match self {
            Terminals::Chars(_) => None,
            Terminals::Tokens(lexer) => Some(lexer),
        }
    }
}

/// Appends the class of each character to `word`. Returns the offset of the first character that has none.
#[inline(always)]
fn read_chars(alphabet: &Alphabet, text: &str, word: &mut Vec<Symbol>) -> Option<usize> {
    for (at, c) in text.char_indices() {
        match alphabet.symbol(c) {
            Some(symbol) => word.push(symbol),
            None => return Some(at),
        }
    }
    None
}
