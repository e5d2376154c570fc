//! The lexer of a grammar: a labelled DFA for each mode, and what each label does.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::writer::{Simplest, TokenWriter};
use super::{LongestMatch, PriorityMatcher, TokenDfa, texts_of};
use crate::automaton::{Automaton, CharAutomaton, CharSet, Edge, Label, StateId, Symbol, order};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::util::id;

id! {
    /// A mode of a lexer. Mode 0 is the one that it starts in.
    ModeId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    Token(Symbol),
    Skip,
    /// The match is the beginning of the next one.
    More,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    Set(ModeId),
    Push(ModeId),
    Pop,
}

/// What a match does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Effect {
    pub(crate) output: Output,
    pub(crate) switches: Vec<Switch>,
}

impl Effect {
    pub(crate) fn plain(output: Output) -> Effect {
        Effect {
            output,
            switches: Vec::new(),
        }
    }
}

/// The current mode and those that it was pushed over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Modes {
    pub(crate) current: ModeId,
    saved: Vec<ModeId>,
}

impl Modes {
    /// Fails if there is nothing to pop.
    pub(crate) fn switch(&mut self, switches: &[Switch]) -> Option<()> {
        for switch in switches {
            match *switch {
                Switch::Set(mode) => self.current = mode,
                Switch::Push(mode) => self.saved.push(std::mem::replace(&mut self.current, mode)),
                Switch::Pop => self.current = self.saved.pop()?,
            }
        }
        Some(())
    }
}

/// One match of a lexer.
pub(crate) struct Piece {
    pub(crate) mode: ModeId,
    pub(crate) label: Label,
    pub(crate) range: Range<usize>,
    /// The token that the match ends, and the range of all of it.
    pub(crate) token: Option<Symbol>,
    pub(crate) whole: Range<usize>,
}

/// A rule with matches that the DFA of its mode does not find: empty ones, deeply nested ones, or ones that read the
/// end of input.
#[derive(Clone)]
pub(crate) struct NonDfaRule {
    mode: ModeId,
    label: Label,
    rule: PriorityMatcher,
    /// What the nested ones and the ones that reach the end can start with.
    firsts: CharSet,
    /// The texts that it leaves to other rules, though it matches them.
    except: Option<Arc<CharAutomaton>>,
}

impl NonDfaRule {
    pub(crate) fn new(mode: ModeId, label: Label, rule: PriorityMatcher, only_empty: bool) -> NonDfaRule {
        let firsts = if only_empty { CharSet::default() } else { rule.firsts() };
        NonDfaRule {
            mode,
            label,
            rule,
            firsts,
            except: None,
        }
    }

    pub(crate) fn except(self, texts: Option<Arc<CharAutomaton>>) -> NonDfaRule {
        NonDfaRule { except: texts, ..self }
    }

    /// The length of its match at the start of `text`, and whether that reads the end of input.
    fn longest(&self, text: &str) -> Option<(usize, bool)> {
        let is_left = |length: usize| self.except.as_ref().is_some_and(|texts| texts.accepts(&text[..length]));
        self.rule.longest(text).filter(|&(length, _)| !is_left(length))
    }
}

pub(crate) struct CompiledLexer {
    pub(crate) modes: Vec<TokenDfa>,
    /// By label. A label belongs to one mode.
    pub(crate) effects: Vec<Effect>,
    /// By token.
    pub(crate) names: Vec<String>,
    non_dfa_rules: Vec<NonDfaRule>,
    /// By token, the matches that give it.
    sources: Vec<Vec<(ModeId, Label)>>,
    /// By mode, the matches that give no token, those with the simplest text first.
    silent: OnceCell<Vec<Vec<Label>>>,
    separator: OnceCell<String>,
}

impl CompiledLexer {
    pub(crate) fn new(modes: Vec<TokenDfa>, effects: Vec<Effect>, names: Vec<String>) -> CompiledLexer {
        let mut sources = vec![Vec::new(); names.len()];
        for (mode, tokens) in modes.iter().enumerate() {
            for label in tokens.labels() {
                if let Output::Token(symbol) = effects[label.index()].output {
                    sources[symbol.index()].push((ModeId::new(mode), label));
                }
            }
        }
        CompiledLexer {
            modes,
            effects,
            names,
            non_dfa_rules: Vec::new(),
            sources,
            silent: OnceCell::new(),
            separator: OnceCell::new(),
        }
    }

    pub(crate) fn with_non_dfa_rules(self, non_dfa_rules: Vec<NonDfaRule>) -> CompiledLexer {
        CompiledLexer { non_dfa_rules, ..self }
    }

    /// The lexer on the texts that use only `chars`.
    pub(crate) fn restrict(&self, chars: &CharSet) -> CompiledLexer {
        let modes = self
            .modes
            .iter()
            .map(|mode| TokenDfa::new(Arc::new(mode.dfa.restrict(chars))))
            .collect();
        CompiledLexer::new(modes, self.effects.clone(), self.names.clone())
            .with_non_dfa_rules(self.non_dfa_rules.clone())
    }

    pub(crate) fn sources(&self, token: Symbol) -> &[(ModeId, Label)] {
        &self.sources[token.index()]
    }

    pub(crate) fn can_give(&self, token: Symbol) -> bool {
        !self.sources(token).is_empty()
    }

    /// Whether some text may give the token, even if none can be written for it.
    pub(crate) fn may_give(&self, token: Symbol) -> bool {
        self.can_give(token)
            || self
                .non_dfa_rules
                .iter()
                .any(|own| self.effects[own.label.index()].output == Output::Token(token))
    }

    pub(crate) fn language(&self, mode: ModeId, label: Label) -> Option<&Arc<CharAutomaton>> {
        self.modes[mode.index()].language(label)
    }

    pub(crate) fn silent(&self, mode: ModeId) -> &[Label] {
        let of_mode = |tokens: &TokenDfa| {
            let mut labels: Vec<Label> = tokens
                .labels()
                .filter(|label| !matches!(self.effects[label.index()].output, Output::Token(_)))
                .collect();
            labels.sort_by_cached_key(|&label| tokens.simplest(label).map(order::key));
            labels
        };
        &self.silent.get_or_init(|| self.modes.iter().map(of_mode).collect())[mode.index()]
    }

    /// The simplest text that the first mode skips, or nothing.
    pub(crate) fn separator(&self) -> &str {
        self.separator.get_or_init(|| {
            let skip = self
                .silent(ModeId(0))
                .iter()
                .find(|label| self.effects[label.index()] == Effect::plain(Output::Skip));
            skip.and_then(|&label| self.modes[0].simplest(label))
                .unwrap_or_default()
                .to_owned()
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

    /// The match at `at`, given the best one in the mode's DFA. Reading the end of input makes a match longer.
    fn best(&self, mode: ModeId, text: &str, at: usize, listed: Option<(Label, usize)>) -> Option<(Label, usize)> {
        let rest = &text[at..];
        let may_win =
            |own: &&NonDfaRule| own.mode == mode && (listed.is_none() || rest.starts_with(|c| own.firsts.contains(c)));
        let others = self
            .non_dfa_rules
            .iter()
            .filter(may_win)
            .filter_map(|own| Some((own.longest(rest)?, Reverse(own.label))));
        let best = others
            .chain(listed.map(|(label, end)| ((end - at, false), Reverse(label))))
            .max();
        best.map(|((length, _), Reverse(label))| (label, at + length))
    }

    /// Calls `found` for each match in turn, and returns the offset where no token starts, if there is one.
    ///
    /// As in ANTLR, a match is tried at the end only in an empty text or after `More`, and a token that the end
    /// leaves unfinished is dropped.
    pub(crate) fn scan(&self, text: &str, mut found: impl FnMut(Piece)) -> Option<usize> {
        let mut munches: Vec<LongestMatch> = self
            .modes
            .iter()
            .map(|mode| LongestMatch::new(&mode.dfa, text))
            .collect();
        let (mut modes, mut start, mut at) = (Modes::default(), 0, 0);
        let (mut unfinished, mut patience) = (true, self.modes.len());
        while at < text.len() || unfinished {
            let (mode, listed) = (modes.current, munches[modes.current.index()].longest(at));
            let best = if self.non_dfa_rules.is_empty() {
                listed
            } else {
                self.best(mode, text, at, listed)
            };
            let Some((label, end)) = best else {
                return (at < text.len()).then_some(start);
            };
            // More empty matches in a row than the modes allow for will never stop.
            patience = match patience.checked_sub(1) {
                _ if end > at => self.modes.len() * (modes.saved.len() + 2),
                Some(left) => left,
                None => return Some(start),
            };
            let effect = &self.effects[label.index()];
            unfinished = effect.output == Output::More;
            if modes.switch(&effect.switches).is_none() {
                return Some(start);
            }
            let token = if let Output::Token(token) = effect.output {
                Some(token)
            } else {
                None
            };
            found(Piece {
                mode,
                label,
                range: at..end,
                token,
                whole: start..end,
            });
            (start, at) = (if effect.output == Output::More { start } else { end }, end);
        }
        None
    }

    /// `text` with one slip mended in the first token that breaks off or does not start, if that lets the lexer get
    /// further.
    pub(crate) fn repair_token(&self, text: &str) -> Option<String> {
        let (mut modes, mut start) = (Modes::default(), 0);
        self.scan(text, |piece| {
            start = modes
                .switch(&self.effects[piece.label.index()].switches)
                .map_or(start, |()| piece.range.end)
        })?;
        let (dfa, mut state, mut at) = (&self.modes[modes.current.index()].dfa, StateId::START, start);
        while let Some((c, next)) = text[at..].chars().next().and_then(|c| Some((c, dfa.step(state, c)?))) {
            (state, at) = (next, at + c.len_utf8());
        }
        let (head, rest) = text.split_at(at);
        let after = &rest[rest.chars().next().map_or(0, char::len_utf8)..];
        let rights = dfa
            .automaton
            .branches(state)
            .into_iter()
            .map(|(_, symbols)| dfa.alphabet.simplest(symbols[0]).to_string());
        let other_case = rest
            .bytes()
            .next()
            .filter(u8::is_ascii_alphabetic)
            .map(|byte| char::from(byte ^ 0x20).to_string());
        let middles = [String::new()]
            .into_iter()
            .chain(other_case)
            .chain(rights.take(if at > start { 8 } else { 32 }))
            .chain([dfa.completion(state).into_iter().collect()]);
        let candidates = middles.flat_map(|middle| [after, rest].map(|tail| [head, &middle, tail].concat()));
        let left_over = |text: &String| self.scan(text, drop).map_or(0, |at| text.len() - at);
        candidates
            .min_by_key(left_over)
            .filter(|mended| left_over(mended) < text.len() - start)
    }

    /// Whether `text` lexes as exactly `word`.
    pub(crate) fn gives(&self, text: &str, word: &[Symbol]) -> bool {
        let (mut rest, mut same) = (word.iter(), true);
        self.scan(text, |piece| {
            same &= piece.token.is_none_or(|token| rest.next() == Some(&token))
        })
        .is_none()
            && same
            && rest.next().is_none()
    }

    /// The simplest text found that lexes as `word`.
    pub(crate) fn spell(&self, word: &[Symbol]) -> Option<String> {
        let mut writer = TokenWriter::new(self, String::new());
        word.iter()
            .try_for_each(|&token| writer.token(token, &mut Simplest).map(drop))?;
        self.gives(&writer.text, word).then_some(writer.text)
    }

    /// The texts that lex as a word of `dfa`.
    pub(crate) fn texts_of(&self, dfa: &Automaton, limits: &Limits) -> Result<CharAutomaton> {
        let plain = |effect: &Effect| effect.switches.is_empty() && effect.output != Output::More;
        let ([mode], [], true) = (&self.modes[..], &self.non_dfa_rules[..], self.effects.iter().all(plain)) else {
            let message = "the grammar has no DFA: its lexer has modes, or tokens that nest, are empty or read `EOF`";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        let mut sequences = Automaton::new();
        for state in dfa.states() {
            let after = |label: Label| {
                if let Output::Token(token) = self.effects[label.index()].output {
                    dfa.step(state, token)
                } else {
                    Some(state)
                }
            };
            let mut edges = mode
                .labels()
                .filter_map(|label| {
                    Some(Edge {
                        symbol: Symbol(label.0),
                        target: after(label)?,
                    })
                })
                .collect();
            sequences.push_state(dfa.label(state), &mut edges);
        }
        texts_of(&mode.dfa, &sequences, limits)
    }
}
