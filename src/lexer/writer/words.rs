//! Writes whole words of tokens, in the ways that suites, repairs and shrinking need beside the simplest one.

use super::{Exactly, LexemeSource, Simplest, TokenWriter};
use crate::automaton::{Label, Symbol};
use crate::lexer::{CompiledLexer, ModeId};

/// A token, with the text that it should keep if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Spelt<'a> {
    pub(crate) token: Symbol,
    pub(crate) text: Option<&'a str>,
}

/// The token's own text, and the simplest ones if that cannot stand.
impl LexemeSource for Spelt<'_> {
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool {
        match self.text {
            Some(text) if attempt == 0 => Exactly(text).write(lexer, mode, label, attempt, out),
            Some(_) => Simplest.write(lexer, mode, label, attempt - 1, out),
            None => Simplest.write(lexer, mode, label, attempt, out),
        }
    }
}

impl CompiledLexer {
    /// Whether a token is an indent, a dedent or a line end of the off-side rule.
    pub(crate) fn is_layout_token(&self, token: Symbol) -> bool {
        let is_of_layout = |label: Label| self.layout.as_ref().is_some_and(|layout| layout.has_token(label));
        self.sources(token).iter().any(|&(_, label)| is_of_layout(label))
    }

    /// A text of these tokens, with the simplest gaps and indentation. The caller has to check what it lexes as.
    pub(crate) fn respell<'a>(&self, tokens: impl IntoIterator<Item = Spelt<'a>>) -> Option<String> {
        let mut writer = TokenWriter::new(self, String::new());
        for mut spelt in tokens {
            writer.token(spelt.token, &mut spelt)?;
        }
        writer.finish();
        Some(writer.text)
    }

    /// As [`spell`](Self::spell), but the end of the text may close the line and the blocks that `word` leaves open.
    pub(crate) fn spell_unclosed(&self, word: &[Symbol]) -> Option<String> {
        let text = self.respell(word.iter().map(|&token| Spelt { token, text: None }))?;
        let mut read = Vec::new();
        let error = self.scan(&text, |lexeme| read.extend(lexeme.token));
        let added = read.strip_prefix(word)?;
        let is_as_meant = error.is_none() && added.iter().all(|&token| self.is_layout_token(token));
        is_as_meant.then_some(text)
    }

    /// A text that lexes as `word`, with skipped text before each token that allows it.
    pub(crate) fn spell_spaced(&self, word: &[Symbol]) -> Option<String> {
        let mut writer = TokenWriter::new(self, String::new());
        for &token in word {
            match self.simplest_skip(writer.mode()) {
                Some(skip) if self.layout.is_none() || writer.is_within_line() => {
                    writer.token_after(skip, token, &mut Simplest, &mut Simplest)?
                }
                _ => writer.token(token, &mut Simplest)?,
            };
        }
        writer.finish();
        self.gives(&writer.text, word).then_some(writer.text)
    }
}
