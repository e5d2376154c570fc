//! A compiled token list.

pub(crate) mod builder;
pub(crate) mod lexed;
#[cfg(feature = "logos")]
mod logos;

use std::fmt::{self, Debug};
use std::sync::Arc;

use self::builder::LexerBuilder;
use self::lexed::{Lexed, Outcome};
use super::language::Language;
use super::measurement::Measurement;
use super::strings::Strings;
use super::subject::{self, Subject};
use super::suite::Suite;
use crate::automaton::Symbol;
use crate::engine::{self, Engine, LexerEngine};
use crate::error::Result;
use crate::request::{Units, Verdict};
use crate::suite::{Coverage, Target};
use crate::warning::Warning;

/// A token list, compiled. `K` is your own token type.
///
/// It is immutable and cheap to clone.
///
/// ```
/// use nearmiss::Lexer;
///
/// #[derive(Clone, Debug, PartialEq)]
/// enum Token { If, Name }
///
/// let lexer = Lexer::builder().literal(Token::If, "if").regex(Token::Name, "[a-z]+").skip(" +").build()?;
/// let lexed = lexer.tokenize("if iffy?");
/// assert_eq!(lexed.tokens(), [(Token::If, 0..2), (Token::Name, 3..7)]);
/// assert_eq!(lexed.error(), Some(7));
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Lexer<K> {
    pub(crate) engine: Arc<LexerEngine>,
    /// By token.
    pub(super) kinds: Arc<[K]>,
    /// Whether it was read from a logos enum.
    pub(crate) is_logos: bool,
}

impl<K: Clone + PartialEq + Debug> Lexer<K> {
    /// Starts a list of rules.
    pub fn builder() -> LexerBuilder<K> {
        LexerBuilder::new(Units::Chars)
    }

    pub(crate) fn new(engine: LexerEngine, kinds: Vec<K>) -> Lexer<K> {
        Lexer {
            engine: Arc::new(engine),
            kinds: kinds.into(),
            is_logos: false,
        }
    }

    /// Splits `text` into tokens, in time linear in its length.
    pub fn tokenize(&self, text: &str) -> Lexed<K> {
        let kinds = &*self.kinds;
        let mut tokens = Vec::new();
        let error = self.engine.lexer.scan(text, |lexeme| {
            if let Some(token) = lexeme.token {
                tokens.push((kinds[token.index()].clone(), lexeme.whole));
            }
        });
        Lexed {
            text: text.to_owned(),
            outcome: Outcome { tokens, error },
            covers: Vec::new(),
        }
    }

    /// A strategy for texts that lex without an error. Each comes with its tokens.
    pub fn accepted(&self) -> Strings<Lexed<K>> {
        Strings::new(self.engine.clone(), self.clone(), Verdict::Accepted)
    }

    /// A strategy for texts that have an error. Each comes with the offset of the error and the tokens before it.
    pub fn rejected(&self) -> Strings<Lexed<K>> {
        Strings::new(self.engine.clone(), self.clone(), Verdict::Rejected)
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
        inputs: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Measurement<Lexed<K>>> {
        subject::measure(self, coverage, inputs)
    }

    /// The texts that lex as just this one token. The language is empty if no rule gives it.
    ///
    /// Where that depends on more than the text, it is what the kind's rules may win on in some mode and context. Of a
    /// nested or a delimited token it has only the tokens that are up to three deep, or have one of a few openings.
    pub fn token(&self, kind: &K) -> Language {
        let token = self.kinds.iter().position(|known| known == kind).map(Symbol::new);
        Language::from_machine(
            format!("{kind:?}"),
            self.engine.lexer.texts_of_token(token),
            self.engine.limits(),
        )
    }

    /// The kinds of an indent, a dedent and a line end, or none if the lexer has no off-side rule.
    pub(crate) fn layout_kinds(&self) -> impl Iterator<Item = &K> {
        let lexer = &self.engine.lexer;
        let labels = lexer
            .layout
            .iter()
            .flat_map(|layout| [layout.indent, layout.dedent, layout.newline]);
        let tokens = labels.filter_map(|label| lexer.effects[label.index()].output.token());
        tokens.map(|token| &self.kinds[token.index()])
    }

    /// What is odd about the rules, such as one that matches the empty string or can never win.
    pub fn warnings(&self) -> &[Warning] {
        &self.engine.warnings
    }

    /// Shrinks any text for as long as `fails` says that it still fails. A text with an error keeps one, and a
    /// text without stays without.
    pub fn shrink(&self, text: &str, fails: impl FnMut(&str) -> bool) -> String {
        engine::shrink(&*self.engine, text, fails)
    }
}

impl<K: Debug> Debug for Lexer<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Lexer").field(&self.kinds).finish()
    }
}

impl<K: Clone + PartialEq + Debug> Subject for Lexer<K> {
    type Case = Lexed<K>;

    fn engine(&self) -> &dyn Engine {
        &*self.engine
    }

    fn suite_case(&self, text: String, covers: Vec<Target>) -> Lexed<K> {
        Lexed {
            covers,
            ..self.tokenize(&text)
        }
    }

    fn verdict_of(case: &Lexed<K>) -> Verdict {
        Verdict::of(case.error().is_none())
    }
}
