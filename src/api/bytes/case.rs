//! Bytes with their verdict, and what strategies of bytes yield.

use std::borrow::Cow;
use std::fmt;

use once_cell::sync::OnceCell;

use super::Language;
use crate::api::sample::{Sample, sealed};
use crate::engine::octets;
use crate::rejection::Rejection;
use crate::suite::Target;

/// Bytes with their verdict. Made by [`Strings::cases`](crate::Strings::cases) and by suites.
///
/// `Debug` is one line, and marks the error of a rejected case with `⟨!⟩`.
#[derive(Clone)]
pub struct Case {
    pub(super) language: Language,
    pub(super) bytes: Vec<u8>,
    pub(super) rejection: Option<Rejection>,
    pub(super) covers: Vec<Target>,
    pub(super) repair: OnceCell<Option<Vec<u8>>>,
}

impl Case {
    /// The input.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether the input is in the language.
    pub fn is_accepted(&self) -> bool {
        self.rejection.is_none()
    }

    /// Where the input goes wrong, or `None` if it is accepted.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection.as_ref()
    }

    /// The targets that this case covers in its suite. It is empty for a case that is not from a suite.
    pub fn covers(&self) -> &[Target] {
        &self.covers
    }

    /// An accepted input that is close to this rejected one. It is `None` if this input is accepted, or if none was
    /// found.
    pub fn repair(&self) -> Option<&[u8]> {
        self.repair.get_or_init(|| self.find_repair()).as_deref()
    }

    fn find_repair(&self) -> Option<Vec<u8>> {
        if self.is_accepted() {
            return None;
        }
        let engine = &self.language.engine;
        let without_breaks = || self.bytes.utf8_chunks().map(|chunk| chunk.valid()).collect();
        let case = self
            .language
            .inner()
            .case(&engine.decode(&self.bytes).unwrap_or_else(without_breaks));
        let repaired = if case.is_accepted() {
            case.text()
        } else {
            case.repair()?
        };
        Some(engine.encode(repaired))
    }
}

impl PartialEq for Case {
    fn eq(&self, other: &Case) -> bool {
        (&self.bytes, self.is_accepted()) == (&other.bytes, other.is_accepted())
    }
}

impl Eq for Case {}

impl AsRef<[u8]> for Case {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(rejection) = &self.rejection else {
            return write!(f, "accepted {}", octets::literal(&self.bytes));
        };
        let (head, tail) = self.bytes.split_at(rejection.offset());
        write!(
            f,
            "rejected b\"{}⟨!⟩{}\" (expected {})",
            head.escape_ascii(),
            tail.escape_ascii(),
            rejection.expected()
        )
    }
}

impl Sample for Vec<u8> {}

impl sealed::Sealed for Vec<u8> {
    type Owner = Language;
    type View = [u8];
    type Input = [u8];

    fn make(_: &Language, text: String, _: bool) -> Vec<u8> {
        octets::narrow(&text)
    }

    fn view(&self) -> &[u8] {
        self
    }

    fn input(&self) -> &[u8] {
        self
    }
}

impl sealed::OfLanguage for Vec<u8> {
    type Case = Case;
}

impl Sample for Case {}

impl sealed::Sealed for Case {
    type Owner = Language;
    type View = Case;
    type Input = [u8];

    fn make(language: &Language, text: String, _: bool) -> Case {
        language.case(&octets::narrow(&text))
    }

    fn view(&self) -> &Case {
        self
    }

    fn input(&self) -> &[u8] {
        &self.bytes
    }
}

impl sealed::OfLanguage for Case {
    type Case = Case;
}

impl sealed::Input for [u8] {
    fn as_text(&self) -> Cow<'_, str> {
        octets::widen(self).into()
    }
}
