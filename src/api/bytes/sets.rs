//! A language of bytes as a set. Each question is put to its language over octets.

use super::Language;
use crate::Count;
use crate::engine::{Encoding, octets};
use crate::error::Result;

impl Language {
    /// The byte strings in either language. Both must be regular.
    pub fn union(&self, other: &Language) -> Result<Language> {
        self.combine(other, "`union`", crate::Language::union)
    }

    /// The byte strings in both languages. Both must be regular.
    pub fn intersection(&self, other: &Language) -> Result<Language> {
        self.combine(other, "`intersection`", crate::Language::intersection)
    }

    /// The byte strings in this language but not in `other`. Both must be regular.
    pub fn difference(&self, other: &Language) -> Result<Language> {
        self.combine(other, "`difference`", crate::Language::difference)
    }

    /// The byte strings that are not in this language. It must be regular.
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
    pub fn is_empty(&self) -> Result<bool> {
        self.engine.inner.is_empty()
    }

    /// The simplest byte string, or `None` if the language is empty.
    ///
    /// For the UTF-8 of a grammar that is not regular, it is that of the simplest text.
    pub fn shortest(&self) -> Result<Option<Vec<u8>>> {
        Ok(match self.over_octets("`shortest`") {
            Ok(language) => language.shortest()?.map(|text| octets::narrow(&text)),
            Err(_) => self.inner().shortest()?.map(String::into_bytes),
        })
    }

    /// How many strings of `length` bytes a regular language has. It needs the full DFA.
    pub fn count(&self, length: usize) -> Result<Count> {
        self.over_octets("`count`")?.count(length)
    }

    /// All byte strings of a regular language, simplest first. It needs the full DFA.
    ///
    /// ```
    /// let language = nearmiss::Language::regex("é|xyz|a")?.to_bytes();
    /// assert!(language.enumerate()?.eq([&b"a"[..], b"\xC3\xA9", b"xyz"]));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    pub fn enumerate(&self) -> Result<Enumeration> {
        self.over_octets("`enumerate`")?.enumerate().map(Enumeration)
    }

    /// The simplest byte string that only one of two regular languages holds, or `None` if they are equal.
    /// It needs both full DFAs.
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
