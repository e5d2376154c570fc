//! What agreeing means for a language of bytes.

use std::fmt::Display;

use super::builder::Agreement;
use super::harness::{Answer, VerdictHarness};
use super::report::{Finding, assert_ok};
use crate::api::bytes::Language;
use crate::engine::octets;
use crate::error::Result;
use crate::evidence::Evidence;
use crate::request::Verdict;

impl Language {
    /// Tests a parser, which says whether it accepts an input, with the defaults of [`Agreement`].
    ///
    /// # Panics
    ///
    /// With a report on the simplest input found on which the parser disagrees or panics.
    #[track_caller]
    pub fn assert_agrees(&self, parser: impl FnMut(&[u8]) -> bool) {
        assert_ok(self.agreement().check(parser));
    }

    /// Tests a parser that returns a `Result`, with the defaults of [`Agreement`]. Its messages show in the report and
    /// tell causes apart.
    ///
    /// The input is `'static` so that the result may borrow it. Each input tried is leaked for that.
    ///
    /// # Panics
    ///
    /// With a report, if the parser disagrees or panics, or if the test shows too little.
    #[track_caller]
    pub fn assert_parses<T, E: Display>(&self, parser: impl FnMut(&'static [u8]) -> Result<T, E>) {
        assert_ok(self.agreement().check_parses(parser));
    }

    /// The same tests with options, and with a `Result`.
    #[track_caller]
    pub fn agreement(&self) -> Agreement<'_, Language> {
        Agreement::new(self)
    }
}

impl<'a> Agreement<'a, Language> {
    /// Leaves out the inputs on which the parser is knowingly stricter or looser. It may be called several times.
    pub fn ignore(self, mut is_ignored: impl FnMut(&[u8]) -> bool + 'a) -> Self {
        self.ignoring(move |text| is_ignored(&octets::narrow(text)))
    }

    /// Leaves out the inputs in which some use of a grammar's rule has a text for which `is_ignored` holds. A near miss
    /// is judged by its repair. It may be called several times.
    pub fn ignore_rule(self, rule: &str, mut is_ignored: impl FnMut(&[u8]) -> bool + 'a) -> Self {
        self.ignoring_rule(rule, move |text| is_ignored(&octets::narrow(text)))
    }

    /// Lets the parser refuse an accepted input with a message that contains this. It may be called several times.
    pub fn known_refusal(self, message: &str) -> Self {
        self.knowing_refusal(message)
    }

    /// Runs the test as [`Language::assert_parses`] does, and says what it has tried. Too little evidence is an error of
    /// the kind [`Inconclusive`](crate::ErrorKind::Inconclusive).
    pub fn check_parses<T, E: Display>(
        self,
        mut parser: impl FnMut(&'static [u8]) -> Result<T, E>,
    ) -> Result<Evidence> {
        self.try_check_parses(|input| Ok::<_, &str>(parser(input)))
    }

    /// The same for a parser that can fail to give a verdict, as with [`try_check`](Self::try_check).
    pub fn try_check_parses<T, E: Display, P: Display>(
        self,
        mut parser: impl FnMut(&'static [u8]) -> Result<Result<T, E>, P>,
    ) -> Result<Evidence> {
        let parser = |text: &str| Answer::of_parse(parser(octets::narrow(text).leak()));
        self.prove(|subject| VerdictHarness {
            subject,
            parser,
            explain,
        })
    }

    /// Runs the test. A disagreement is an error of the kind [`Disagreement`](crate::ErrorKind::Disagreement).
    pub fn check(self, mut parser: impl FnMut(&[u8]) -> bool) -> Result<()> {
        self.try_check(|input| Ok::<_, &str>(parser(input)))
    }

    /// The same for a parser that can fail to give a verdict. That is a failure on any input, and shrinking keeps its
    /// message the same.
    pub fn try_check<E: Display>(self, mut parser: impl FnMut(&[u8]) -> Result<bool, E>) -> Result<()> {
        let parser = |text: &str| Answer::of_verdict(parser(&octets::narrow(text)));
        self.run(|subject| VerdictHarness {
            subject,
            parser,
            explain,
        })
    }
}

fn explain(language: &Language, text: &str) -> Finding {
    let case = language.case(&octets::narrow(text));
    let literal = octets::literal(case.bytes());
    Finding {
        expected: Verdict::of(case.is_accepted()).word().to_owned(),
        excerpt: case.rejection().map(|rejection| format!("   error: {rejection}")),
        nearest: case.repair().map(octets::literal),
        assertion: Finding::assert_verdict(&literal, case.is_accepted()),
        literal,
    }
}
