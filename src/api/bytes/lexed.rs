//! Bytes with the tokens that they should give.

use std::fmt::{self, Debug};
use std::ops::Range;

use super::Lexer;
use crate::api::lexer::lexed::Outcome;
use crate::api::sample::{Sample, sealed};
use crate::engine::octets;
use crate::suite::Target;

/// Some bytes, with the tokens and the error that a right lexer finds in them.
#[derive(Clone)]
pub struct Lexed<K> {
    bytes: Vec<u8>,
    outcome: Outcome<K>,
    covers: Vec<Target>,
}

impl<K> Lexed<K> {
    /// From a text in which each character stands for a byte.
    pub(super) fn new(lexed: crate::Lexed<K>) -> Lexed<K> {
        Lexed {
            bytes: octets::narrow(&lexed.text),
            outcome: lexed.outcome.in_characters(&lexed.text),
            covers: lexed.covers,
        }
    }

    /// The input.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The tokens with their ranges, up to the first error and without skipped input.
    pub fn tokens(&self) -> &[(K, Range<usize>)] {
        &self.outcome.tokens
    }

    /// The offset of the first error.
    pub fn error(&self) -> Option<usize> {
        self.outcome.error
    }

    /// The targets that this case covers in its suite. It is empty for a case that is not from a suite.
    pub fn covers(&self) -> &[Target] {
        &self.covers
    }
}

impl<K: PartialEq> PartialEq for Lexed<K> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes && self.outcome == other.outcome
    }
}

impl<K: Eq> Eq for Lexed<K> {}

impl<K> AsRef<[u8]> for Lexed<K> {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// One line: the input with its error marked, then the tokens.
impl<K: Debug> Debug for Lexed<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (head, tail) = self.bytes.split_at(self.error().unwrap_or(self.bytes.len()));
        let mark = if self.error().is_some() { "⟨!⟩" } else { "" };
        write!(
            f,
            "b\"{}{mark}{}\" lexes as {}",
            head.escape_ascii(),
            tail.escape_ascii(),
            self.outcome
        )
    }
}

impl<K: Clone + PartialEq + Debug> Sample for Lexed<K> {}

impl<K: Clone + PartialEq + Debug> sealed::Sealed for Lexed<K> {
    type Owner = Lexer<K>;
    type View = Lexed<K>;
    type Input = [u8];

    fn input(&self) -> &[u8] {
        &self.bytes
    }

    fn make(lexer: &Lexer<K>, text: String, _: bool) -> Lexed<K> {
        Lexed::new(lexer.inner.tokenize(&text))
    }

    fn view(&self) -> &Lexed<K> {
        self
    }
}
