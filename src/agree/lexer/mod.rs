//! What agreeing means for a lexer: the same tokens and spans, up to the same first error.

mod harness;
mod kinds;

use std::fmt::Debug;
use std::ops::Range;

use self::harness::{Item, TokenHarness};
use self::kinds::{ByName, ByValue, Kinds};
use super::builder::Agreement;
use super::report::assert_ok;
use crate::api::bytes;
use crate::api::lexer::Lexer;
use crate::api::subject::Subject;
use crate::engine::octets;
use crate::error::Result;

impl<K: Clone + PartialEq + Debug> Lexer<K> {
    /// Tests a lexer, with the defaults of [`Agreement`]. The closure yields tokens and errors with their spans, as
    /// logos's `spanned()` does. They are compared up to the start of the first error.
    ///
    /// The text is `'static` so that the iterator and the tokens may borrow it. Each text tried is leaked for that.
    ///
    /// ```
    /// let digits = nearmiss::Lexer::builder().regex("digit", "[0-9]").build()?;
    /// digits.assert_agrees(|text| text.char_indices().map(|(at, c)| (c.to_digit(10).map(|_| "digit").ok_or(()), at..at + 1)));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Panics with a report on the simplest input found on which the lexer disagrees or panics. It also panics if the
    /// test cannot be run, as when `NEARMISS_SEED` is malformed.
    #[track_caller]
    pub fn assert_agrees<I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E>(
        &self,
        lexer: impl FnMut(&'static str) -> I,
    ) {
        assert_ok(self.agreement().check(lexer));
    }

    /// Tests a lexer whose tokens may carry values, as [`assert_agrees`](Self::assert_agrees) tests others. Each kind
    /// is compared with the variant name that starts the token's `Debug`.
    ///
    /// ```
    /// #[derive(Debug)]
    /// enum Token { Digit(u32) }
    ///
    /// let digits = nearmiss::Lexer::builder().regex("Digit", "[0-9]").build()?;
    /// digits.assert_agrees_by_name(|text| {
    ///     text.char_indices().map(|(at, c)| (c.to_digit(10).map(Token::Digit).ok_or(()), at..at + c.len_utf8()))
    /// });
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Panics with a report on the simplest input found on which the lexer disagrees or panics. It also panics if the
    /// test cannot be run, as when `NEARMISS_SEED` is malformed.
    #[track_caller]
    pub fn assert_agrees_by_name<I: IntoIterator<Item = (Result<T, E>, Range<usize>)>, T: Debug, E>(
        &self,
        lexer: impl FnMut(&'static str) -> I,
    ) where
        K: AsRef<str>,
    {
        assert_ok(self.agreement().check_by_name(lexer));
    }

    /// Starts an agreement test whose options you can set. Its `check` methods return a `Result` and do not panic on a
    /// failure.
    #[track_caller]
    pub fn agreement(&self) -> Agreement<'_, Lexer<K>> {
        Agreement::new(self)
    }
}

impl<'a, K: Clone + PartialEq + Debug> Agreement<'a, Lexer<K>> {
    /// Leaves out the texts on which the lexer knowingly differs. It may be called several times.
    pub fn ignore(self, is_ignored: impl FnMut(&str) -> bool + 'a) -> Self {
        self.ignoring(is_ignored)
    }

    /// Also drains the lexer after its first error. It must end and not panic, and its spans must follow each other
    /// within the text, on character boundaries. Which tokens it finds there is up to it.
    pub fn past_errors(self) -> Self {
        self.going_past_errors()
    }

    /// Runs the test as [`Lexer::assert_agrees`] does, and returns the report as an error.
    ///
    /// # Errors
    ///
    /// - [`Disagreement`](crate::ErrorKind::Disagreement) if the lexer disagrees, panics, or passes its
    ///   [`timeout`](Self::timeout). [`Error::failures`](crate::Error::failures) has the shrunk inputs.
    /// - [`Empty`](crate::ErrorKind::Empty) if the options left no string to try.
    /// - [`Syntax`](crate::ErrorKind::Syntax) if `NEARMISS_SEED` or a line in the file of saved failures is malformed.
    /// - [`Io`](crate::ErrorKind::Io) if that file cannot be read, or the child process of [`isolate`](Self::isolate)
    ///   cannot be used.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the [`coverage`](Self::coverage) does not apply, or
    ///   `isolate` is used on a thread without a name.
    /// - [`Limit`](crate::ErrorKind::Limit) if a suite other than `Standard`, or the drawing of strings, would pass a
    ///   limit.
    /// - [`GaveUp`](crate::ErrorKind::GaveUp) if the search for an accepted string gave up.
    pub fn check<I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E>(
        self,
        mut lexer: impl FnMut(&'static str) -> I,
    ) -> Result<()> {
        let spec = self.subject();
        run(self, spec, ByValue, |text| lexer(text.to_owned().leak()))
    }

    /// Runs the test as [`Lexer::assert_agrees_by_name`] does, and returns the report as an error.
    ///
    /// # Errors
    ///
    /// [`Disagreement`](crate::ErrorKind::Disagreement) if the lexer disagrees or panics, and any other error of
    /// [`check`](Self::check).
    pub fn check_by_name<I: IntoIterator<Item = (Result<T, E>, Range<usize>)>, T: Debug, E>(
        self,
        mut lexer: impl FnMut(&'static str) -> I,
    ) -> Result<()>
    where
        K: AsRef<str>,
    {
        let spec = self.subject();
        run(self, spec, ByName::new(spec.is_logos), |text| {
            lexer(text.to_owned().leak())
        })
    }
}

impl<K: Clone + PartialEq + Debug> bytes::Lexer<K> {
    /// Tests a lexer of bytes, as [`Lexer::assert_agrees`] does one of text.
    ///
    /// # Panics
    ///
    /// Panics with a report on the simplest input found on which the lexer disagrees or panics. It also panics if the
    /// test cannot be run, as when `NEARMISS_SEED` is malformed.
    #[track_caller]
    pub fn assert_agrees<I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E>(
        &self,
        lexer: impl FnMut(&'static [u8]) -> I,
    ) {
        assert_ok(self.agreement().check(lexer));
    }

    /// Tests a lexer of bytes whose tokens may carry values, as [`Lexer::assert_agrees_by_name`] does one of text.
    ///
    /// # Panics
    ///
    /// Panics with a report on the simplest input found on which the lexer disagrees or panics. It also panics if the
    /// test cannot be run, as when `NEARMISS_SEED` is malformed.
    #[track_caller]
    pub fn assert_agrees_by_name<I: IntoIterator<Item = (Result<T, E>, Range<usize>)>, T: Debug, E>(
        &self,
        lexer: impl FnMut(&'static [u8]) -> I,
    ) where
        K: AsRef<str>,
    {
        assert_ok(self.agreement().check_by_name(lexer));
    }

    /// Starts an agreement test whose options you can set. Its `check` methods return a `Result` and do not panic on a
    /// failure.
    #[track_caller]
    pub fn agreement(&self) -> Agreement<'_, bytes::Lexer<K>> {
        Agreement::new(self)
    }
}

impl<'a, K: Clone + PartialEq + Debug> Agreement<'a, bytes::Lexer<K>> {
    /// Leaves out the inputs on which the lexer knowingly differs. It may be called several times.
    pub fn ignore(self, mut is_ignored: impl FnMut(&[u8]) -> bool + 'a) -> Self {
        self.ignoring(move |text| is_ignored(&octets::narrow(text)))
    }

    /// Also drains the lexer after its first error. It must end and not panic, and its spans must follow each other
    /// within the input.
    pub fn past_errors(self) -> Self {
        self.going_past_errors()
    }

    /// Runs the test as [`bytes::Lexer::assert_agrees`] does, and returns the report as an error.
    ///
    /// # Errors
    ///
    /// - [`Disagreement`](crate::ErrorKind::Disagreement) if the lexer disagrees, panics, or passes its
    ///   [`timeout`](Self::timeout). [`Error::failures`](crate::Error::failures) has the shrunk inputs.
    /// - [`Empty`](crate::ErrorKind::Empty) if the options left no string to try.
    /// - [`Syntax`](crate::ErrorKind::Syntax) if `NEARMISS_SEED` or a line in the file of saved failures is malformed.
    /// - [`Io`](crate::ErrorKind::Io) if that file cannot be read, or the child process of [`isolate`](Self::isolate)
    ///   cannot be used.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the [`coverage`](Self::coverage) does not apply, or
    ///   `isolate` is used on a thread without a name.
    /// - [`Limit`](crate::ErrorKind::Limit) if a suite other than `Standard`, or the drawing of strings, would pass a
    ///   limit.
    /// - [`GaveUp`](crate::ErrorKind::GaveUp) if the search for an accepted string gave up.
    pub fn check<I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E>(
        self,
        mut lexer: impl FnMut(&'static [u8]) -> I,
    ) -> Result<()> {
        let spec = &self.subject().inner;
        run(self, spec, ByValue, |text| lexer(octets::narrow(text).leak()))
    }

    /// Runs the test as [`bytes::Lexer::assert_agrees_by_name`] does, and returns the report as an error.
    ///
    /// # Errors
    ///
    /// [`Disagreement`](crate::ErrorKind::Disagreement) if the lexer disagrees or panics, and any other error of
    /// [`check`](Self::check).
    pub fn check_by_name<I: IntoIterator<Item = (Result<T, E>, Range<usize>)>, T: Debug, E>(
        self,
        mut lexer: impl FnMut(&'static [u8]) -> I,
    ) -> Result<()>
    where
        K: AsRef<str>,
    {
        let spec = &self.subject().inner;
        run(self, spec, ByName::new(spec.is_logos), |text| {
            lexer(octets::narrow(text).leak())
        })
    }
}

fn run<S: Subject, K: Clone + PartialEq + Debug, C: Kinds<K>, I: IntoIterator<Item = Item<C::Token, E>>, E>(
    agreement: Agreement<'_, S>,
    spec: &Lexer<K>,
    kinds: C,
    lexer: impl FnMut(&str) -> I,
) -> Result<()> {
    let goes_past_errors = agreement.goes_past_errors();
    agreement.run(|_| TokenHarness {
        spec,
        kinds,
        lexer,
        goes_past_errors,
    })
}
