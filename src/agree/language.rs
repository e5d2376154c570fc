//! What agreeing means for a language: the same verdict.

use std::fmt::Display;

use super::builder::Agreement;
use super::report::{Finding, assert_ok};
use super::session::{Harness, Mismatch};
use crate::api::language::Language;
use crate::diagnostic;
use crate::engine::plan::Engine;
use crate::error::Result;
use crate::request::Verdict;
use crate::suite::Coverage;
use crate::warning::Warning;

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

    /// The same test with options, and with a `Result`.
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

    /// Runs the test. A disagreement is an error of the kind [`Disagreement`](crate::ErrorKind::Disagreement).
    pub fn check(self, mut parser: impl FnMut(&str) -> bool) -> Result<()> {
        self.try_check(|text| Ok::<_, &str>(parser(text)))
    }

    /// The same for a parser that can fail to give a verdict, such as a process that is killed. That is a failure on
    /// any input, and shrinking keeps its message the same.
    pub fn try_check<E: Display>(self, parser: impl FnMut(&str) -> Result<bool, E>) -> Result<()> {
        self.run(|language| Parsing { language, parser })
    }
}

struct Parsing<'a, F> {
    language: &'a Language,
    parser: F,
}

fn finding(language: &Language, text: &str) -> Finding {
    let (case, literal) = (language.case(text), |text: &str| format!("{text:?}"));
    Finding {
        literal: literal(text),
        expected: Verdict::of(case.is_accepted()).word().to_owned(),
        excerpt: case
            .rejection()
            .map(|rejection| diagnostic::caret(text, rejection.offset(), format!("expected {}", rejection.expected()))),
        nearest: case.repair().map(literal),
        assertion: Finding::assert_verdict(&literal(text), case.is_accepted()),
    }
}

impl<E: Display, F: FnMut(&str) -> Result<bool, E>> Harness for Parsing<'_, F> {
    fn engine(&self) -> &dyn Engine {
        &*self.language.engine
    }

    fn name(&self) -> String {
        format!("`{}`", self.language.engine.name)
    }

    fn suite(&self, coverage: Coverage) -> Result<Vec<String>> {
        Ok(self.language.engine.collect(coverage)?.into_texts())
    }

    fn warnings(&self) -> Vec<Warning> {
        self.language.engine.warnings()
    }

    fn accepts(&self, text: &str) -> bool {
        self.language.contains(text)
    }

    fn run(&mut self, text: &str) -> Option<Mismatch> {
        Mismatch::of_verdicts((self.parser)(text), self.language.contains(text))
    }

    fn explain(&self, text: &str) -> Finding {
        finding(self.language, text)
    }
}
