//! What agreeing means for a language: the same verdict.

use std::fmt::Display;

use super::builder::Agreement;
use super::harness::{Answer, VerdictHarness};
use super::report::{Finding, assert_ok};
use crate::api::language::Language;
use crate::diagnostic;
use crate::error::Result;
use crate::evidence::Evidence;
use crate::rejection::Rejection;
use crate::request::Verdict;

impl Language {
    /// Tests a parser against the language, with the defaults of [`Agreement`]. The closure says whether the parser
    /// accepts a text.
    ///
    /// ```
    /// let flags = nearmiss::Language::regex("true|false")?;
    /// flags.assert_agrees(|text| text.parse::<bool>().is_ok());
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Panics with a report on the simplest input found on which the parser disagrees or panics. It also panics on any
    /// other error of [`Agreement::check`].
    #[track_caller]
    pub fn assert_agrees(&self, parser: impl FnMut(&str) -> bool) {
        assert_ok(self.agreement().check(parser));
    }

    /// Tests a parser that returns a `Result`, with the defaults of [`Agreement`]. Its messages show in the report and
    /// tell causes apart.
    ///
    /// The text is `'static` so that the result may borrow it. Each text tried is leaked for that.
    ///
    /// # Panics
    ///
    /// Panics with a report if the parser disagrees or panics, or if the test shows too little to pass. It also panics
    /// on any other error of [`Agreement::check_parses`].
    #[track_caller]
    pub fn assert_parses<T, E: Display>(&self, parser: impl FnMut(&'static str) -> Result<T, E>) {
        assert_ok(self.agreement().check_parses(parser));
    }

    /// Starts an agreement test whose options you can set. Its `check` methods return a `Result` and do not panic on a
    /// failure.
    #[track_caller]
    pub fn agreement(&self) -> Agreement<'_, Language> {
        Agreement::new(self)
    }
}

impl<'a> Agreement<'a, Language> {
    /// Leaves out the strings on which the parser is knowingly stricter or looser. It may be called several times.
    pub fn ignore(self, is_ignored: impl FnMut(&str) -> bool + 'a) -> Self {
        self.ignoring(is_ignored)
    }

    /// Leaves out the texts in which `is_ignored` holds for the text of some use of a grammar's rule. A near miss is
    /// judged by the accepted text that [repairs](crate::Case::repair) it. It may be called several times.
    pub fn ignore_rule(self, rule: &str, is_ignored: impl FnMut(&str) -> bool + 'a) -> Self {
        self.ignoring_rule(rule, is_ignored)
    }

    /// Lets the parser refuse an accepted text, if its error message contains `message`. It may be called several
    /// times.
    pub fn known_refusal(self, message: &str) -> Self {
        self.knowing_refusal(message)
    }

    /// Runs the test as [`Language::assert_parses`] does, and returns what it has tried.
    ///
    /// # Errors
    ///
    /// - [`Inconclusive`](crate::ErrorKind::Inconclusive) if there was no failure, but the test showed too little to
    ///   pass: more than half of the near misses were [masked](Evidence::masked), no string of one kind was tried, or
    ///   some failing inputs were not traced to a cause.
    /// - [`Disagreement`](crate::ErrorKind::Disagreement), and any other error of [`check`](Self::check).
    pub fn check_parses<T, E: Display>(self, mut parser: impl FnMut(&'static str) -> Result<T, E>) -> Result<Evidence> {
        self.try_check_parses(|text| Ok::<_, &str>(parser(text)))
    }

    /// Runs the test as [`check_parses`](Self::check_parses) does, on a parser that can fail to give a verdict. The
    /// closure returns the outer `Err` for that, which is a failure on any input.
    ///
    /// # Errors
    ///
    /// It fails as [`check_parses`](Self::check_parses) does. An outer `Err` of the closure is a
    /// [`Disagreement`](crate::ErrorKind::Disagreement).
    pub fn try_check_parses<T, E: Display, P: Display>(
        self,
        mut parser: impl FnMut(&'static str) -> Result<Result<T, E>, P>,
    ) -> Result<Evidence> {
        let parser = |text: &str| Answer::of_parse(parser(text.to_owned().leak()));
        self.prove(|subject| VerdictHarness {
            subject,
            parser,
            explain,
        })
    }

    /// Runs the test as [`Language::assert_agrees`] does, and returns the report as an error. The closure says whether
    /// the parser accepts a text.
    ///
    /// # Errors
    ///
    /// - [`Disagreement`](crate::ErrorKind::Disagreement) if the parser disagrees, panics, or passes its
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
    /// - [`Undefined`](crate::ErrorKind::Undefined) if [`ignore_rule`](Self::ignore_rule) names no rule of the grammar.
    pub fn check(self, mut parser: impl FnMut(&str) -> bool) -> Result<()> {
        self.try_check(|text| Ok::<_, &str>(parser(text)))
    }

    /// Runs the test on a parser that can fail to give a verdict, such as a process that is killed. The closure returns
    /// `Err` for that. It is a failure on any input, and shrinking keeps its message the same.
    ///
    /// # Errors
    ///
    /// It fails as [`check`](Self::check) does. An `Err` of the closure is a
    /// [`Disagreement`](crate::ErrorKind::Disagreement).
    pub fn try_check<E: Display>(self, mut parser: impl FnMut(&str) -> Result<bool, E>) -> Result<()> {
        let parser = |text: &str| Answer::of_verdict(parser(text));
        self.run(|subject| VerdictHarness {
            subject,
            parser,
            explain,
        })
    }
}

fn explain(language: &Language, text: &str) -> Finding {
    let case = language.case(text);
    let literal = format!("{text:?}");
    let caret = |rejection: &Rejection| {
        diagnostic::caret(text, rejection.offset(), format!("expected {}", rejection.expected()))
    };
    Finding {
        expected: Verdict::of(case.is_accepted()).word().to_owned(),
        excerpt: case.rejection().map(caret),
        nearest: case.repair().map(|repaired| format!("{repaired:?}")),
        assertion: Finding::assert_verdict(&literal, case.is_accepted()),
        literal,
    }
}
