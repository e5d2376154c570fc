//! A lexer that is ready to run: a labelled DFA for each mode, and what each label does.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::scan::NonDfaRule;
use super::{Effect, Lexeme, ModeId, ModeStack, Output, Scanner, Simplest, TokenDfa, TokenWriter, product};
use crate::automaton::{Automaton, CharAutomaton, CharSet, Edge, Label, Symbol, order};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;

pub(crate) struct CompiledLexer {
    pub(crate) modes: Vec<TokenDfa>,
    pub(super) non_dfa_rules: Vec<NonDfaRule>,
    /// By label. A label belongs to one mode.
    pub(crate) effects: Vec<Effect>,
    /// By token.
    pub(crate) names: Vec<String>,
    /// By token, the matches that give it.
    sources: Vec<Vec<(ModeId, Label)>>,
    /// By mode, the matches that give no token, those with the simplest text first.
    silent: OnceCell<Vec<Vec<Label>>>,
    separator: OnceCell<String>,
}

impl CompiledLexer {
    pub(super) fn new(
        modes: Vec<TokenDfa>,
        non_dfa_rules: Vec<NonDfaRule>,
        effects: Vec<Effect>,
        names: Vec<String>,
    ) -> CompiledLexer {
        let mut sources = vec![Vec::new(); names.len()];
        for (mode, dfa) in modes.iter().enumerate() {
            for label in dfa.labels() {
                if let Output::Token(token) = effects[label.index()].output {
                    sources[token.index()].push((ModeId::new(mode), label));
                }
            }
        }
        CompiledLexer {
            modes,
            non_dfa_rules,
            effects,
            names,
            sources,
            silent: OnceCell::new(),
            separator: OnceCell::new(),
        }
    }

    /// The lexer on the texts that use only `chars`.
    pub(crate) fn restrict(&self, chars: &CharSet) -> CompiledLexer {
        let restricted = |mode: &TokenDfa| TokenDfa::new(Arc::new(mode.dfa.restrict(chars)));
        let modes = self.modes.iter().map(restricted).collect();
        CompiledLexer::new(
            modes,
            self.non_dfa_rules.clone(),
            self.effects.clone(),
            self.names.clone(),
        )
    }

    pub(crate) fn mode_ids(&self) -> impl Iterator<Item = ModeId> + use<> {
        (0..self.modes.len()).map(ModeId::new)
    }

    /// Whether one DFA is all there is to it, so that a token lexes alike wherever it starts.
    pub(crate) fn is_plain(&self) -> bool {
        let is_plain = |effect: &Effect| effect.switches.is_empty() && effect.output != Output::More;
        self.modes.len() == 1 && self.non_dfa_rules.is_empty() && self.effects.iter().all(is_plain)
    }

    /// Calls `found` for each match in turn, and returns the offset where no token starts, if there is one.
    pub(crate) fn scan(&self, text: &str, found: impl FnMut(Lexeme)) -> Option<usize> {
        Scanner::new(self, text, ModeStack::default()).run(found)
    }

    /// Whether `text` lexes without an error.
    pub(crate) fn accepts(&self, text: &str) -> bool {
        self.scan(text, drop).is_none()
    }

    /// Whether `text` lexes as exactly `word`.
    pub(crate) fn gives(&self, text: &str, word: &[Symbol]) -> bool {
        let mut rest = word.iter();
        let mut is_same = true;
        let error = self.scan(text, |lexeme| {
            if let Some(token) = lexeme.token {
                is_same &= rest.next() == Some(&token);
            }
        });
        error.is_none() && is_same && rest.next().is_none()
    }

    /// The matches that give a token.
    pub(crate) fn sources(&self, token: Symbol) -> &[(ModeId, Label)] {
        &self.sources[token.index()]
    }

    /// Whether a text can be written for the token.
    pub(crate) fn can_give(&self, token: Symbol) -> bool {
        !self.sources(token).is_empty()
    }

    /// Whether some text may give the token, even if none can be written for it.
    pub(crate) fn may_give(&self, token: Symbol) -> bool {
        let gives = |rule: &NonDfaRule| self.effects[rule.label.index()].output == Output::Token(token);
        self.can_give(token) || self.non_dfa_rules.iter().any(gives)
    }

    /// The texts on which a label wins.
    pub(crate) fn language(&self, mode: ModeId, label: Label) -> Option<&Arc<CharAutomaton>> {
        self.modes[mode.index()].language(label)
    }

    /// The labels of a mode that give no token, those with the simplest text first.
    pub(crate) fn silent(&self, mode: ModeId) -> &[Label] {
        let of_mode = |dfa: &TokenDfa| {
            let is_silent = |label: &Label| self.effects[label.index()].output.token().is_none();
            let mut labels: Vec<Label> = dfa.labels().filter(is_silent).collect();
            labels.sort_by_cached_key(|&label| dfa.simplest(label).map(order::key));
            labels
        };
        &self.silent.get_or_init(|| self.modes.iter().map(of_mode).collect())[mode.index()]
    }

    /// The label with the simplest text among those that a mode skips and stays as it is.
    pub(crate) fn simplest_skip(&self, mode: ModeId) -> Option<Label> {
        let skips = |label: &Label| self.effects[label.index()] == Effect::plain(Output::Skip);
        self.silent(mode).iter().copied().find(skips)
    }

    /// The simplest text that the first mode skips, or nothing.
    pub(crate) fn separator(&self) -> &str {
        self.separator.get_or_init(|| {
            let dfa = &self.modes[ModeId::DEFAULT.index()];
            let text = self
                .simplest_skip(ModeId::DEFAULT)
                .and_then(|label| dfa.simplest(label));
            text.unwrap_or_default().to_owned()
        })
    }

    /// The simplest text that gives a token in some mode.
    pub(crate) fn example(&self, token: Symbol) -> Option<String> {
        let texts = self
            .sources(token)
            .iter()
            .filter_map(|&(mode, label)| self.modes[mode.index()].simplest(label));
        texts.min_by_key(|text| order::key(text)).map(str::to_owned)
    }

    /// The simplest text found that lexes as `word`.
    pub(crate) fn spell(&self, word: &[Symbol]) -> Option<String> {
        let mut writer = TokenWriter::new(self, String::new());
        for &token in word {
            writer.token(token, &mut Simplest)?;
        }
        self.gives(&writer.text, word).then_some(writer.text)
    }

    /// The texts that lex as a word of `dfa`, whose symbols are tokens.
    pub(crate) fn texts_of(&self, dfa: &Automaton, limits: &Limits) -> Result<CharAutomaton> {
        if !self.is_plain() {
            let message = "the grammar has no DFA: its lexer has modes, or tokens that nest, are empty or read `EOF`";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let mode = &self.modes[ModeId::DEFAULT.index()];
        // The same words over labels, with skipped text allowed anywhere.
        let mut sequences = Automaton::new();
        let mut edges = Vec::new();
        for state in dfa.states() {
            for label in mode.labels() {
                let target = match self.effects[label.index()].output.token() {
                    Some(token) => dfa.step(state, token),
                    None => Some(state),
                };
                if let Some(target) = target {
                    edges.push(Edge {
                        symbol: Symbol(label.0),
                        target,
                    });
                }
            }
            sequences.push_state(dfa.label(state), &mut edges);
        }
        product::texts_of(&mode.dfa, &sequences, limits)
    }
}
