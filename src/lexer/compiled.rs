//! A lexer that is ready to run: a labelled DFA for each mode, and what each label does.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::special::SpecialRule;
use super::{
    Effect, Layout, Lexeme, LexerSpec, ModeId, Output, Scanner, Simplest, TokenDfa, TokenWriter, WordedRule, product,
};
use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Label, Symbol, order};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::util::SharedSort;

pub(crate) struct CompiledLexer {
    pub(crate) modes: Vec<TokenDfa>,
    pub(crate) mode_names: Vec<String>,
    pub(super) special_rules: Vec<SpecialRule>,
    /// With the winner of a tie first.
    pub(crate) worded_rules: Arc<[WordedRule]>,
    pub(crate) layout: Option<Layout>,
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
    pub(super) fn new(spec: LexerSpec, modes: Vec<TokenDfa>, special_rules: Vec<SpecialRule>) -> CompiledLexer {
        let mut sources = vec![Vec::new(); spec.token_names.len()];
        for (mode, dfa) in modes.iter().enumerate() {
            for label in dfa.labels() {
                if let Output::Token(token) = spec.effects[label.index()].output {
                    sources[token.index()].push((ModeId::new(mode), label));
                }
            }
        }
        CompiledLexer {
            worded_rules: spec.worded_rules(),
            modes,
            mode_names: spec.mode_names,
            special_rules,
            layout: spec.layout,
            effects: spec.effects,
            names: spec.token_names,
            sources,
            silent: OnceCell::new(),
            separator: OnceCell::new(),
        }
    }

    /// The lexer on the texts that use only `chars`.
    pub(crate) fn restrict(&self, chars: &CharSet) -> CompiledLexer {
        self.with_modes(self.modes.iter().map(|mode| mode.restrict(chars)).collect())
    }

    /// A lexer that scans as this one does, but for which only the given texts are written for some labels.
    pub(crate) fn narrow(&self, texts: impl IntoIterator<Item = (ModeId, Label, CharAutomaton)>) -> CompiledLexer {
        let mut modes = self.modes.clone();
        for (mode, label, texts) in texts {
            modes[mode.index()].narrow(label, texts);
        }
        self.with_modes(modes)
    }

    fn with_modes(&self, modes: Vec<TokenDfa>) -> CompiledLexer {
        let spec = LexerSpec {
            mode_names: self.mode_names.clone(),
            layout: self.layout.clone(),
            rules: Vec::new(),
            effects: self.effects.clone(),
            token_names: self.names.clone(),
        };
        CompiledLexer {
            worded_rules: self.worded_rules.clone(),
            ..CompiledLexer::new(spec, modes, self.special_rules.clone())
        }
    }

    pub(crate) fn mode_ids(&self) -> impl Iterator<Item = ModeId> + use<> {
        (0..self.modes.len()).map(ModeId::new)
    }

    /// Whether one DFA is all there is to it, so that a token lexes alike wherever it starts.
    pub(crate) fn is_plain(&self) -> bool {
        let is_plain = |effect: &Effect| effect.switches.is_empty() && effect.output != Output::More;
        let is_one_dfa = self.modes.len() == 1 && self.special_rules.is_empty() && self.layout.is_none();
        is_one_dfa && self.effects.iter().all(is_plain)
    }

    /// Whether some rule makes an error of what it matches.
    pub(crate) fn has_error_rules(&self) -> bool {
        self.effects.iter().any(|effect| effect.output == Output::Error)
    }

    /// Whether a label gives a token wherever its text stands, and changes neither the mode nor the layout.
    pub(super) fn is_ordinary_token(&self, label: Label) -> bool {
        let effect = &self.effects[label.index()];
        let Some(token) = effect.output.token() else {
            return false;
        };
        let affects = |layout: &Layout| layout.has_token(label) || layout.opening_brackets.contains(&token);
        effect.switches.is_empty()
            && !self.layout.as_ref().is_some_and(affects)
            && self.special_rules.iter().all(|rule| rule.label != label)
    }

    /// Calls `found` for each match in turn, and returns the offset of the first error, as [`Scanner::run`] does.
    pub(crate) fn scan(&self, text: &str, mut found: impl FnMut(Lexeme)) -> Option<usize> {
        Scanner::new(self, text).run(&mut found)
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
        let gives = |rule: &SpecialRule| self.effects[rule.label.index()].output == Output::Token(token);
        self.can_give(token) || self.special_rules.iter().any(gives)
    }

    /// The label of a rule by its name, if the DFA does not have all of its texts.
    pub(crate) fn label_beyond_dfa(&self, name: &str) -> Option<Label> {
        Some(self.special_rules.iter().find(|rule| rule.name == name)?.label)
    }

    /// The texts on which a label wins.
    pub(crate) fn language(&self, mode: ModeId, label: Label) -> Option<&Arc<CharAutomaton>> {
        self.modes[mode.index()].language(label)
    }

    /// The texts on which any label of a token wins. `None` has none.
    pub(crate) fn texts_of_token(&self, token: Option<Symbol>) -> CharAutomaton {
        let sources = token.map_or(&[][..], |token| self.sources(token));
        let languages: Vec<&Arc<CharAutomaton>> = sources
            .iter()
            .filter_map(|&(mode, label)| self.language(mode, label))
            .collect();
        let universe = self.modes[ModeId::DEFAULT.index()].dfa.alphabet.universe();
        let alphabet = Alphabet::partition(universe, languages.iter().flat_map(|texts| texts.alphabet.classes()));
        let parts: Vec<Automaton> = languages.iter().map(|texts| texts.over(&alphabet)).collect();
        CharAutomaton::new(alphabet, Automaton::side_by_side(&parts, None).trim())
    }

    /// The labels of a mode that give no token, those with the simplest text first.
    pub(crate) fn silent(&self, mode: ModeId) -> &[Label] {
        let of_mode = |dfa: &TokenDfa| {
            let is_silent = |label: &Label| matches!(self.effects[label.index()].output, Output::Skip | Output::More);
            let mut labels: Vec<Label> = dfa.labels().filter(is_silent).collect();
            labels.order_by_key(|&label| dfa.simplest(label).map(order::key));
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
        writer.finish();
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
                let target = match self.effects[label.index()].output {
                    Output::Token(token) => dfa.step(state, token),
                    Output::Skip => Some(state),
                    Output::More | Output::Error => None,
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
