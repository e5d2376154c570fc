//! What agreeing means for a language of bytes.

use std::fmt::Display;

use super::{Agreement, Finding, Harness, Mismatch};
use crate::agree;
use crate::api::bytes::Language;
use crate::engine::bytes::octets;
use crate::engine::plan::Engine;
use crate::error::Result;
use crate::request::Verdict;
use crate::suite::Coverage;
use crate::warning::Warning;

impl Language {
    /// Tests a parser, which says whether it accepts an input, with the defaults of [`Agreement`].
    ///
    /// # Panics
    ///
    /// With a report on the simplest input found on which the parser disagrees or panics.
    #[track_caller]
    pub fn assert_agrees(&self, parser: impl FnMut(&[u8]) -> bool) {
        agree::assert_ok(self.agreement().check(parser));
    }

    /// The same test with options, and with a `Result`.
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

    /// Runs the test. A disagreement is an error of the kind [`Disagreement`](crate::ErrorKind::Disagreement).
    pub fn check(self, mut parser: impl FnMut(&[u8]) -> bool) -> Result<()> {
        self.try_check(|input| Ok::<_, &str>(parser(input)))
    }

    /// The same for a parser that can fail to give a verdict. That is a failure on any input, and shrinking keeps its
    /// message the same.
    pub fn try_check<E: Display>(self, parser: impl FnMut(&[u8]) -> Result<bool, E>) -> Result<()> {
        self.run(|language| Parsing { language, parser })
    }
}

struct Parsing<'a, F> {
    language: &'a Language,
    parser: F,
}

impl<E: Display, F: FnMut(&[u8]) -> Result<bool, E>> Harness for Parsing<'_, F> {
    fn engine(&self) -> &dyn Engine {
        &*self.language.engine
    }

    fn name(&self) -> String {
        format!("`{}`", self.language.engine.inner.engine.name)
    }

    fn suite(&self, coverage: Coverage) -> Result<Vec<String>> {
        Ok(self.language.engine.collect(coverage)?.into_texts())
    }

    fn warnings(&self) -> Vec<Warning> {
        self.language.engine.inner.engine.warnings()
    }

    fn accepts(&self, text: &str) -> bool {
        self.language.contains(&octets::narrow(text))
    }

    fn run(&mut self, text: &str) -> Option<Mismatch> {
        let input = octets::narrow(text);
        Mismatch::of_verdicts((self.parser)(&input), self.language.contains(&input))
    }

    fn explain(&self, text: &str) -> Finding {
        let case = self.language.case(&octets::narrow(text));
        let literal = octets::literal(case.bytes());
        Finding {
            expected: Verdict::of(case.is_accepted()).word().to_owned(),
            excerpt: case.rejection().map(|rejection| format!("   error: {rejection}")),
            nearest: case.repair().map(octets::literal),
            assertion: Finding::assert_verdict(&literal, case.is_accepted()),
            literal,
        }
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        octets::narrow(text)
    }

    fn decode(&self, saved: Vec<u8>) -> Option<String> {
        Some(octets::widen(&saved))
    }
}
