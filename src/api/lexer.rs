//! A compiled token list.

use std::fmt::{self, Debug};
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::language::Language;
use super::lexed::Lexed;
use super::lexer_builder::LexerBuilder;
use super::measurement::Measurement;
use super::strings::Strings;
use super::suite::Suite;
use crate::automaton::{Automaton, CharAutomaton, Edge, Label, StateId, Symbol};
use crate::engine::plan::{self, Engine, PlainPlans};
use crate::engine::regular::Regular;
use crate::error::Result;
use crate::lexer::{self, LongestMatch, Pattern, TokenDfa};
use crate::limits::Limits;
use crate::request::{Request, Verdict};
use crate::sample::{self, Generator, TokenTexts};
use crate::shrink::{LexerDomain, ShrinkDomain};
use crate::suite::dfa::{OnDfa, Role};
use crate::suite::{Collector, Coverage, Criterion, Target};
use crate::warning::Warning;

/// The label of skipped text.
pub(crate) const SKIP: Label = Label(0);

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
    /// By label.
    kinds: Arc<[Option<K>]>,
}

/// The part of a lexer that does not depend on the token type.
pub(crate) struct LexerEngine {
    tokens: Arc<TokenDfa>,
    /// The texts that rules match but lose to others. They leave no trace in the DFA, yet a lexer may give them to
    /// those rules.
    lost: Vec<(String, Target)>,
    warnings: Vec<Warning>,
    limits: Limits,
    /// The texts that lex without an error.
    texts: OnceCell<Result<Regular>>,
    plans: PlainPlans,
}

impl<K: Clone + PartialEq + Debug> Lexer<K> {
    /// Starts a list of rules.
    pub fn builder() -> LexerBuilder<K> {
        LexerBuilder::new()
    }

    pub(crate) fn new(
        dfa: CharAutomaton,
        patterns: &[Pattern],
        kinds: Vec<Option<K>>,
        warnings: Vec<Warning>,
        limits: Limits,
    ) -> Lexer<K> {
        let is_lost = |pattern: &Pattern, text: &str| {
            LongestMatch::new(&dfa, text).longest(0) != Some((pattern.token, text.len()))
        };
        let lost = patterns.iter().filter_map(|pattern| {
            let text = pattern.example().filter(|text| is_lost(pattern, text))?;
            Some((
                text,
                Target::new(format!("{} loses its simplest text to another", pattern.name)),
            ))
        });
        let (lost, tokens) = (lost.collect(), Arc::new(TokenDfa::new(Arc::new(dfa))));
        Lexer {
            engine: Arc::new(LexerEngine {
                tokens,
                lost,
                warnings,
                limits,
                texts: OnceCell::new(),
                plans: PlainPlans::default(),
            }),
            kinds: kinds.into(),
        }
    }

    /// Splits `text` into tokens, in time linear in its length.
    pub fn tokenize(&self, text: &str) -> Lexed<K> {
        let mut tokens = Vec::new();
        let error = self.engine.tokens.scan(text, |label, span| {
            tokens.extend(self.kinds[label.index()].clone().map(|kind| (kind, span)))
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
        Ok(Suite::new(coverage, self.engine.collect(coverage)?, |text, covers| {
            self.suite_case(&text, covers)
        }))
    }

    /// What share of `coverage` some inputs of your own cover, with cases for the rest.
    pub fn measure(
        &self,
        coverage: Coverage,
        inputs: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Measurement<Lexed<K>>> {
        let criterion = OnDfa::new(&self.engine.tokens.dfa, Role::Tokens, coverage);
        let found = self.engine.collect(coverage)?;
        Ok(Measurement::new(
            coverage,
            found,
            inputs,
            |text| criterion.targets_of(text),
            |text, covers| self.suite_case(&text, covers),
        ))
    }

    fn suite_case(&self, text: &str, covers: Vec<Target>) -> (Lexed<K>, bool) {
        let lexed = Lexed {
            covers,
            ..self.tokenize(text)
        };
        let accepted = lexed.error.is_none();
        (lexed, accepted)
    }

    /// The texts that lex as just this one token. The language is empty if no rule gives it.
    pub fn token(&self, kind: &K) -> Language {
        let (tokens, name) = (&self.engine.tokens, format!("{kind:?}"));
        let label = self
            .kinds
            .iter()
            .position(|known| known.as_ref() == Some(kind))
            .map(Label::new);
        let machine = label
            .and_then(|label| tokens.language(label))
            .map(|machine| (**machine).clone());
        let nothing = || {
            CharAutomaton::new(
                tokens.dfa.alphabet.clone(),
                tokens.dfa.automaton.relabel(|_| None).trim(),
            )
        };
        Language::from_machine(name, machine.unwrap_or_else(nothing), self.engine.limits)
    }

    /// The rules that match the empty string, and those that can never win.
    pub fn warnings(&self) -> &[Warning] {
        &self.engine.warnings
    }

    /// Shrinks any text for as long as `fails` says that it still fails. A text with an error keeps one, and a
    /// text without stays without.
    pub fn shrink(&self, text: &str, fails: impl FnMut(&str) -> bool) -> String {
        plan::shrink(&*self.engine, text, fails)
    }
}

impl<K: Debug> Debug for Lexer<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Lexer")
            .field(&self.kinds.iter().flatten().collect::<Vec<_>>())
            .finish()
    }
}

impl LexerEngine {
    /// The texts of a suite.
    pub(crate) fn collect(&self, coverage: Coverage) -> Result<Collector> {
        let mut found = Collector::of(&OnDfa::new(&self.tokens.dfa, Role::Tokens, coverage), self.limits)?;
        for (text, target) in self.lost.iter().filter(|_| coverage == Coverage::Standard) {
            found.add(text.clone(), [target.clone()])?;
        }
        Ok(found)
    }

    fn tokens_for(&self, request: &Request) -> Arc<TokenDfa> {
        if request.alphabet.is_none() {
            self.tokens.clone()
        } else {
            Arc::new(TokenDfa::new(request.restrict(&self.tokens.dfa)))
        }
    }

    fn texts(&self) -> Result<&Regular> {
        let build = || {
            let mut any_tokens = Automaton::new();
            any_tokens.push_state(
                Some(Label::ACCEPT),
                &mut self
                    .tokens
                    .labels()
                    .map(|label| Edge {
                        symbol: Symbol(label.0),
                        target: StateId::START,
                    })
                    .collect(),
            );
            Ok(Regular::new(
                lexer::texts_of(&self.tokens.dfa, &any_tokens, &self.limits)?,
                self.limits,
            ))
        };
        self.texts.get_or_init(build).as_ref().map_err(Clone::clone)
    }
}

impl Engine for LexerEngine {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn draw(&self, request: &Request) -> Result<Box<dyn Generator>> {
        let exact = || {
            sample::regular(
                self.texts()?.machine(),
                || self.texts()?.dfa("this request").cloned(),
                request,
            )
        };
        TokenTexts::or_exact(self.tokens_for(request), SKIP, exact, request)
    }

    fn domain(&self, request: &Request) -> Arc<dyn ShrinkDomain> {
        Arc::new(LexerDomain::new(self.tokens_for(request)))
    }

    fn plain_plans(&self) -> &PlainPlans {
        &self.plans
    }
}
