//! A compiled token list.

use std::fmt::{self, Debug};
use std::sync::Arc;

use super::language::Language;
use super::lexed::Lexed;
use super::lexer_builder::LexerBuilder;
use super::measurement::Measurement;
use super::strings::Strings;
use super::subject::{self, Subject};
use super::suite::Suite;
use crate::automaton::{CharAutomaton, Symbol};
use crate::engine::{self, Engine, LexerEngine};
use crate::error::Result;
use crate::lexer::ModeId;
use crate::request::Verdict;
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
    kinds: Arc<[K]>,
}

impl<K: Clone + PartialEq + Debug> Lexer<K> {
    /// Starts a list of rules.
    pub fn builder() -> LexerBuilder<K> {
        LexerBuilder::new()
    }

    pub(super) fn new(engine: LexerEngine, kinds: Vec<K>) -> Lexer<K> {
        Lexer {
            engine: Arc::new(engine),
            kinds: kinds.into(),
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
            tokens,
            error,
            covers: Vec::new(),
        }
    }

    /// Texts that lex without an error, with their tokens.
    pub fn accepted(&self) -> Strings<Lexed<K>> {
        Strings::new(self.engine.clone(), self.clone(), Verdict::Accepted)
    }

    /// Texts with an error, with its offset and the tokens before it.
    pub fn rejected(&self) -> Strings<Lexed<K>> {
        Strings::new(self.engine.clone(), self.clone(), Verdict::Rejected)
    }

    /// A deterministic suite. `Standard`, `Transitions`, `Errors` and `Conformance` apply.
    pub fn suite(&self, coverage: Coverage) -> Result<Suite<Lexed<K>>> {
        subject::suite(self, coverage)
    }

    /// What share of `coverage` some inputs of your own cover, with cases for the rest.
    pub fn measure(
        &self,
        coverage: Coverage,
        inputs: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Measurement<Lexed<K>>> {
        subject::measure(self, coverage, inputs)
    }

    /// The texts that lex as just this one token. The language is empty if no rule gives it.
    pub fn token(&self, kind: &K) -> Language {
        let lexer = &self.engine.lexer;
        let token = self.kinds.iter().position(|known| known == kind).map(Symbol::new);
        let source = token.and_then(|token| lexer.sources(token).first());
        let machine = match source.and_then(|&(mode, label)| lexer.language(mode, label)) {
            Some(machine) => CharAutomaton::clone(machine),
            None => {
                let dfa = &lexer.modes[ModeId::DEFAULT.index()].dfa;
                CharAutomaton::new(dfa.alphabet.clone(), dfa.automaton.relabel(|_| None).trim())
            }
        };
        Language::from_machine(format!("{kind:?}"), machine, self.engine.limits())
    }

    /// The rules that match the empty string, and those that can never win.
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
        Verdict::of(case.error.is_none())
    }
}
