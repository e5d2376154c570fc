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
    /// Tests a parser, which says whether it accepts a text, with the defaults of [`Agreement`].
    ///
    /// # Panics
    ///
    /// With a report on the simplest input found on which the parser disagrees or panics.
    ///
    /// ```
    /// let flags = nearmiss::Language::regex("true|false")?;
    /// flags.assert_agrees(|text| text.parse::<bool>().is_ok());
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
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
    /// With a report, if the parser disagrees or panics, or if the test shows too little.
    #[track_caller]
    pub fn assert_parses<T, E: Display>(&self, parser: impl FnMut(&'static str) -> Result<T, E>) {
        assert_ok(self.agreement().check_parses(parser));
    }

    /// The same tests with options, and with a `Result`.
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

    /// Leaves out the texts in which some use of a grammar's rule has a text for which `is_ignored` holds. A near miss
    /// is judged by its repair. It may be called several times.
    pub fn ignore_rule(self, rule: &str, is_ignored: impl FnMut(&str) -> bool + 'a) -> Self {
        self.ignoring_rule(rule, is_ignored)
    }

    /// Lets the parser refuse an accepted text with a message that contains this. It may be called several times.
    pub fn known_refusal(self, message: &str) -> Self {
        self.knowing_refusal(message)
    }

    /// Runs the test as [`Language::assert_parses`] does, and says what it has tried. Too little evidence is an error of
    /// the kind [`Inconclusive`](crate::ErrorKind::Inconclusive).
    pub fn check_parses<T, E: Display>(self, mut parser: impl FnMut(&'static str) -> Result<T, E>) -> Result<Evidence> {
        self.try_check_parses(|text| Ok::<_, &str>(parser(text)))
    }

    /// The same for a parser that can fail to give a verdict, as with [`try_check`](Self::try_check).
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

    /// Runs the test. A disagreement is an error of the kind [`Disagreement`](crate::ErrorKind::Disagreement).
    pub fn check(self, mut parser: impl FnMut(&str) -> bool) -> Result<()> {
        self.try_check(|text| Ok::<_, &str>(parser(text)))
    }

    /// The same for a parser that can fail to give a verdict, such as a process that is killed. That is a failure on
    /// any input, and shrinking keeps its message the same.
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
