//! A language of bytes as a set. Each question is put to its language over octets.

use super::Language;
use crate::Count;
use crate::engine::{Encoding, octets};
use crate::error::Result;

impl Language {
    /// The byte strings in either language. Both must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if an automaton would pass one of the limits.
    pub fn union(&self, other: &Language) -> Result<Language> {
        self.combine(other, "`union`", crate::Language::union)
    }

    /// The byte strings in both languages. Both must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if an automaton would pass one of the limits.
    pub fn intersection(&self, other: &Language) -> Result<Language> {
        self.combine(other, "`intersection`", crate::Language::intersection)
    }

    /// The byte strings in this language but not in `other`. Both must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if the full DFA of `other`, or the result, would pass one of the limits.
    pub fn difference(&self, other: &Language) -> Result<Language> {
        self.combine(other, "`difference`", crate::Language::difference)
    }

    /// The byte strings that are not in this language, which must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if its full DFA would pass one of the limits.
    pub fn complement(&self) -> Result<Language> {
        self.combine(self, "`complement`", |own, _| own.complement())
    }

    fn combine(
        &self,
        other: &Language,
        purpose: &str,
        op: impl Fn(&crate::Language, &crate::Language) -> Result<crate::Language>,
    ) -> Result<Language> {
        let combined = op(&self.over_octets(purpose)?, &other.over_octets(purpose)?)?;
        Ok(Language::new(combined, Encoding::Octets))
    }

    /// `purpose` names what needs it, for the error.
    fn over_octets(&self, purpose: &str) -> Result<crate::Language> {
        Ok(crate::Language {
            engine: self.engine.over_octets(purpose)?.clone(),
        })
    }

    /// Whether the language has no string at all.
    ///
    /// # Errors
    ///
    /// Only a pest grammar, a PEG or a grammar with a lexer can fail. It then needs a search, which fails as
    /// [`shortest`](Self::shortest) does.
    pub fn is_empty(&self) -> Result<bool> {
        self.engine.inner.is_empty()
    }

    /// The simplest byte string, or `None` if the language is empty.
    ///
    /// For the UTF-8 of a grammar that is not regular, it is that of the simplest text.
    ///
    /// # Errors
    ///
    /// Only a grammar can fail.
    ///
    /// - [`Limit`](crate::ErrorKind::Limit) if its shortest string would pass the `string_length` limit, or the search
    ///   would pass another.
    /// - [`GaveUp`](crate::ErrorKind::GaveUp) or [`Empty`](crate::ErrorKind::Empty) if its shortest derivation is not
    ///   accepted, and the search finds no other string.
    pub fn shortest(&self) -> Result<Option<Vec<u8>>> {
        Ok(match self.over_octets("`shortest`") {
            Ok(language) => language.shortest()?.map(|text| octets::narrow(&text)),
            Err(_) => self.inner().shortest()?.map(String::into_bytes),
        })
    }

    /// Counts the strings of `length` bytes in a regular language.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if its full DFA, or the work of counting, would pass one of the limits.
    pub fn count(&self, length: usize) -> Result<Count> {
        self.over_octets("`count`")?.count(length)
    }

    /// Iterates over all byte strings of a regular language, simplest first.
    ///
    /// ```
    /// let language = nearmiss::Language::regex("é|xyz|a")?.to_bytes();
    /// assert!(language.enumerate()?.eq([&b"a"[..], b"\xC3\xA9", b"xyz"]));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if its full DFA would pass one of the limits.
    pub fn enumerate(&self) -> Result<Enumeration> {
        self.over_octets("`enumerate`")?.enumerate().map(Enumeration)
    }

    /// The simplest byte string that only one of two regular languages holds, or `None` if they are equal.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if the full DFA of either, or their product, would pass one of the limits.
    pub fn distinguish(&self, other: &Language) -> Result<Option<Vec<u8>>> {
        let found = self
            .over_octets("`distinguish`")?
            .distinguish(&other.over_octets("`distinguish`")?)?;
        Ok(found.map(|text| octets::narrow(&text)))
    }
}

/// The byte strings of a language, simplest first. Made by [`Language::enumerate`].
#[derive(Clone, Debug)]
pub struct Enumeration(crate::Enumeration);

impl Iterator for Enumeration {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        self.0.next().map(|text| octets::narrow(&text))
    }
}
