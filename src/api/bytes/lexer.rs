//! A lexer of bytes. It wraps a lexer of text in which each character stands for a byte.

use std::fmt::{self, Debug};

use super::{Language, Lexed};
use crate::api::lexer::builder::shared_methods;
use crate::api::subject::{self, Subject};
use crate::engine::{self, Encoding, Engine, octets};
use crate::error::Result;
use crate::notation::token_list::Pattern;
use crate::request::{Units, Verdict};
use crate::{Coverage, Measurement, Strings, Suite, Target, Warning};

/// A token list over bytes, compiled. It is to [`crate::Lexer`] what `regex::bytes` is to `regex`.
///
/// ```
/// let frames = nearmiss::bytes::Lexer::builder()
///     .literal("sync", b"\xFF\xFE")
///     .delimited("frame", r"\x02", b"\x03")
///     .build()?;
/// let lexed = frames.tokenize(b"\xFF\xFE\x02\xC0\x03\x80");
/// assert_eq!(lexed.tokens(), [("sync", 0..2), ("frame", 2..5)]);
/// assert_eq!(lexed.error(), Some(5));
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Lexer<K> {
    pub(crate) inner: crate::Lexer<K>,
}

/// The rules of a [`Lexer`] of bytes, as [`crate::LexerBuilder`] has those for text. Made by [`Lexer::builder`].
///
/// Patterns are in the syntax of `regex::bytes`: under `(?-u)` a class is one of bytes, and elsewhere it matches UTF-8.
#[derive(Clone, Debug)]
#[must_use = "call `build` to get the lexer"]
pub struct LexerBuilder<K>(pub(crate) crate::LexerBuilder<K>);

impl<K: Clone + PartialEq + Debug> LexerBuilder<K> {
    fn rules(&mut self) -> &mut crate::LexerBuilder<K> {
        &mut self.0
    }

    /// Adds a token that is exactly these bytes.
    pub fn literal(self, kind: K, bytes: impl AsRef<[u8]>) -> Self {
        LexerBuilder(self.0.literal(kind, &octets::widen(bytes.as_ref())))
    }

    /// Adds a token that is any string of a regular language of bytes.
    pub fn language(self, kind: K, language: Language) -> Self {
        let mut rules = self.0;
        let over_octets = language.engine.over_octets("a token");
        let machine = over_octets.and_then(|engine| Ok(engine.as_regular("a token")?.machine().clone()));
        rules.add_token(
            kind,
            Pattern::Language {
                name: language.engine.inner.name.clone(),
                machine,
                regex: language.engine.inner.pattern.clone(),
            },
        );
        LexerBuilder(rules)
    }

    /// Adds a token between two literals that nest, to any depth. If it is not closed, the rule does not match.
    pub fn nested(self, kind: K, open: impl AsRef<[u8]>, close: impl AsRef<[u8]>) -> Self {
        LexerBuilder(
            self.0
                .nested(kind, &octets::widen(open.as_ref()), &octets::widen(close.as_ref())),
        )
    }

    /// Adds a token that runs from a match of the pattern `open` to the first `close`, as
    /// [`crate::LexerBuilder::delimited`] does for text.
    pub fn delimited(self, kind: K, open: &str, close: impl AsRef<[u8]>) -> Self {
        LexerBuilder(self.0.delimited(kind, open, &octets::widen(close.as_ref())))
    }

    shared_methods!();

    /// Compiles the rules into a lexer of bytes.
    ///
    /// # Errors
    ///
    /// It fails as [`crate::LexerBuilder::build`] does, with [`Syntax`](crate::ErrorKind::Syntax),
    /// [`Undefined`](crate::ErrorKind::Undefined), [`Unsupported`](crate::ErrorKind::Unsupported) or
    /// [`Limit`](crate::ErrorKind::Limit).
    pub fn build(self) -> Result<Lexer<K>> {
        Ok(Lexer { inner: self.0.build()? })
    }
}

impl<K: Clone + PartialEq + Debug> Lexer<K> {
    /// Starts a list of rules.
    pub fn builder() -> LexerBuilder<K> {
        LexerBuilder(crate::LexerBuilder::new(Units::Bytes))
    }

    /// Splits `input` into tokens, in time linear in its length.
    pub fn tokenize(&self, input: &[u8]) -> Lexed<K> {
        Lexed::new(self.inner.tokenize(&octets::widen(input)))
    }

    /// A strategy for inputs that lex without an error. Each comes with its tokens.
    pub fn accepted(&self) -> Strings<Lexed<K>> {
        Strings::new(self.inner.engine.clone(), self.clone(), Verdict::Accepted)
    }

    /// A strategy for inputs that have an error. Each comes with the offset of the error and the tokens before it.
    pub fn rejected(&self) -> Strings<Lexed<K>> {
        Strings::new(self.inner.engine.clone(), self.clone(), Verdict::Rejected)
    }

    /// Builds a deterministic list of cases that meets `coverage`. See [the manual](crate::manual::suites).
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the criterion needs the rules of a grammar, as `Rules` and
    ///   `Pairs` do.
    /// - [`Limit`](crate::ErrorKind::Limit) if the suite would pass the `suite_size` limit, or an automaton that it
    ///   needs would pass another.
    pub fn suite(&self, coverage: Coverage) -> Result<Suite<Lexed<K>>> {
        subject::suite(self, coverage)
    }

    /// Measures what share of the targets of `coverage` your own inputs cover, and gives cases for the rest.
    ///
    /// # Errors
    ///
    /// It builds the criterion's suite, and so fails as [`suite`](Self::suite) does, with
    /// [`Unsupported`](crate::ErrorKind::Unsupported) or [`Limit`](crate::ErrorKind::Limit).
    pub fn measure(
        &self,
        coverage: Coverage,
        inputs: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Measurement<Lexed<K>>> {
        subject::measure(
            self,
            coverage,
            inputs.into_iter().map(|input| octets::widen(input.as_ref())),
        )
    }

    /// The inputs that lex as just this one token, as with [`crate::Lexer::token`].
    pub fn token(&self, kind: &K) -> Language {
        Language::new(self.inner.token(kind), Encoding::Octets)
    }

    /// What is odd about the rules, such as one that can never win.
    pub fn warnings(&self) -> &[Warning] {
        self.inner.warnings()
    }

    /// Shrinks any input for as long as `fails` says that it still fails. An input with an error keeps one, and one
    /// without stays without.
    pub fn shrink(&self, input: &[u8], mut fails: impl FnMut(&[u8]) -> bool) -> Vec<u8> {
        let simplest = engine::shrink(self.engine(), &octets::widen(input), |text| {
            fails(&octets::narrow(text))
        });
        octets::narrow(&simplest)
    }
}

impl<K: Clone + PartialEq + Debug> Subject for Lexer<K> {
    type Case = Lexed<K>;

    fn engine(&self) -> &dyn Engine {
        self.inner.engine()
    }

    fn suite_case(&self, text: String, covers: Vec<Target>) -> Lexed<K> {
        Lexed::new(self.inner.suite_case(text, covers))
    }

    fn verdict_of(case: &Lexed<K>) -> Verdict {
        Verdict::of(case.error().is_none())
    }
}

impl<K: Debug> Debug for Lexer<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bytes::{:?}", self.inner)
    }
}
