//! What agreeing means for a language, and for a lexer.

use std::fmt::{Debug, Display};
use std::ops::Range;

use super::builder::Agreement;
use super::report::Finding;
use super::session::{Contest, Mismatch};
use crate::api::language::Language;
use crate::api::lexed::Lexed;
use crate::api::lexer::Lexer;
use crate::api::plan::Engine;
use crate::diagnostic;
use crate::error::Result;
use crate::sample::Verdict;
use crate::suite::Coverage;

#[track_caller]
pub(crate) fn assert_ok(result: Result<()>) {
    if let Err(error) = result {
        panic!("{error}\n");
    }
}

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

impl<E: Display, F: FnMut(&str) -> Result<bool, E>> Contest for Parsing<'_, F> {
    fn engine(&self) -> &dyn Engine {
        &*self.language.model
    }

    fn name(&self) -> String {
        format!("`{}`", self.language.model.name)
    }

    fn suite(&self, coverage: Coverage) -> Result<Vec<String>> {
        Ok(self.language.suite(coverage)?.cases().iter().map(|case| case.text().to_owned()).collect())
    }

    fn run(&mut self, text: &str) -> Option<Mismatch> {
        let seen = match (self.parser)(text) {
            Ok(accepted) if accepted == self.language.contains(text) => return None,
            Ok(accepted) => Verdict::of(accepted).word().to_owned(),
            Err(problem) => problem.to_string(),
        };
        Some(Mismatch { cause: seen.clone(), seen })
    }

    fn explain(&self, text: &str) -> Finding {
        finding(self.language, text)
    }
}

impl<K: Clone + PartialEq + Debug> Lexer<K> {
    /// Tests a lexer, with the defaults of [`Agreement`]. The closure yields tokens and errors with their spans, as
    /// logos's `spanned()` does. They are compared up to the start of the first error.
    ///
    /// The text is `'static` so that the iterator and the tokens may borrow it. Each text tried is leaked for that.
    ///
    /// # Panics
    ///
    /// With a report on the simplest input found on which the lexer disagrees or panics.
    ///
    /// ```
    /// let digits = nearmiss::Lexer::builder().regex("digit", "[0-9]").build()?;
    /// digits.assert_agrees(|text| text.char_indices().map(|(at, c)| (c.to_digit(10).map(|_| "digit").ok_or(()), at..at + 1)));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[track_caller]
    pub fn assert_agrees<I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E>(
        &self,
        lexer: impl FnMut(&'static str) -> I,
    ) {
        assert_ok(self.agreement().check(lexer));
    }

    /// The same test with options, and with a `Result`.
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

    /// Runs the test, as [`Lexer::assert_agrees`] does. A disagreement is an error of the kind
    /// [`Disagreement`](crate::ErrorKind::Disagreement).
    pub fn check<I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E>(
        self,
        lexer: impl FnMut(&'static str) -> I,
    ) -> Result<()> {
        self.run(|spec| Lexing { spec, lexer })
    }
}

struct Lexing<'a, K, F> {
    spec: &'a Lexer<K>,
    lexer: F,
}

impl<K: Clone + PartialEq + Debug, I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E, F: FnMut(&'static str) -> I>
    Contest for Lexing<'_, K, F>
{
    fn engine(&self) -> &dyn Engine {
        &*self.spec.core
    }

    fn name(&self) -> String {
        "the token list".to_owned()
    }

    fn suite(&self, coverage: Coverage) -> Result<Vec<String>> {
        Ok(self.spec.suite(coverage)?.into_iter().map(|lexed| lexed.text).collect())
    }

    fn run(&mut self, text: &str) -> Option<Mismatch> {
        let expected = self.spec.tokenize(text);
        let mut seen = Lexed { tokens: Vec::new(), error: None, ..expected.clone() };
        // A lexer that makes no progress would yield for ever.
        for (token, span) in (self.lexer)(text.to_owned().leak()).into_iter().take(text.len() + 1) {
            match token {
                Ok(kind) => seen.tokens.push((kind, span)),
                Err(_) => {
                    seen.error = Some(span.start);
                    break;
                }
            }
        }
        (seen != expected).then(|| Mismatch { cause: String::new(), seen: seen.outcome() })
    }

    fn explain(&self, text: &str) -> Finding {
        let expected = self.spec.tokenize(text);
        Finding {
            literal: format!("{text:?}"),
            expected: expected.outcome(),
            excerpt: expected.error.map(|offset| diagnostic::caret(text, offset, "no token starts here".to_owned())),
            nearest: expected.error.map(|offset| format!("{:?}", &text[..offset])),
            assertion: format!("assert_eq!(lex({text:?}), (vec!{:?}, {:?}));", expected.tokens, expected.error),
        }
    }
}
