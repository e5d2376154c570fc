//! What agreeing means for a lexer: the same tokens and spans, up to the same first error.

use std::fmt::Debug;
use std::ops::Range;

use super::builder::Agreement;
use super::harness::{Harness, Mismatch};
use super::report::{Finding, assert_ok};
use crate::api::lexed::Lexed;
use crate::api::lexer::Lexer;
use crate::diagnostic;
use crate::error::Result;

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
        self.run(|spec| TokenHarness { spec, lexer })
    }
}

struct TokenHarness<'a, K, F> {
    spec: &'a Lexer<K>,
    lexer: F,
}

impl<K: Clone + PartialEq + Debug, I: IntoIterator<Item = (Result<K, E>, Range<usize>)>, E, F: FnMut(&'static str) -> I>
    Harness for TokenHarness<'_, K, F>
{
    fn run(&mut self, text: &str) -> Option<Mismatch> {
        let expected = self.spec.tokenize(text);
        let mut seen = Lexed {
            tokens: Vec::new(),
            error: None,
            ..expected.clone()
        };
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
        (seen != expected).then(|| Mismatch {
            cause: String::new(),
            seen: seen.outcome(),
        })
    }

    fn explain(&self, text: &str) -> Finding {
        let expected = self.spec.tokenize(text);
        Finding {
            literal: format!("{text:?}"),
            expected: expected.outcome(),
            excerpt: expected
                .error
                .map(|offset| diagnostic::caret(text, offset, "no token starts here".to_owned())),
            nearest: expected.error.map(|offset| format!("{:?}", &text[..offset])),
            assertion: format!(
                "assert_eq!(lex({text:?}), (vec!{:?}, {:?}));",
                expected.tokens, expected.error
            ),
        }
    }
}
