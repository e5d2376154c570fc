//! Writes tokens so that they lex as meant: in the right mode, and apart wherever they would merge.
//!
//! The pen keeps the state of every earlier match that could still grow. A piece may follow only if it makes none
//! of them accept.

use std::ops::Range;

use super::compiled::{CompiledLexer, ModeId, Modes, Output};
use crate::automaton::{Label, StateId, Symbol};

/// Supplies the text of matches.
pub(crate) trait LexemeSource {
    /// Appends a text of `label`, another for each `attempt` if it can. Says whether it did.
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool;

    /// Which of `count` options to try first.
    fn first_of(&mut self, _count: usize) -> usize {
        0
    }
}

/// The simplest text, and then the simplest with each other first character.
pub(crate) struct Simplest;

impl LexemeSource for Simplest {
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool {
        let Some(other) = attempt.checked_sub(1) else {
            return lexer.modes[mode.index()]
                .simplest(label)
                .map(|text| out.push_str(text))
                .is_some();
        };
        let dfa = &lexer.modes[mode.index()].dfa;
        let text = lexer.language(mode, label).and_then(|own| {
            let mut firsts = dfa
                .alphabet
                .symbols()
                .map(|symbol| dfa.alphabet.simplest(symbol))
                .filter_map(|c| Some((c, own.step(StateId::START, c)?)));
            firsts
                .nth(other)
                .map(|(c, state)| [c].into_iter().chain(own.completion(state)))
        });
        text.map(|text| out.extend(text)).is_some()
    }
}

#[derive(Clone, Default)]
struct WriterState {
    length: usize,
    modes: Modes,
    growing: Growing,
}

/// The matches that could still grow. They are few, and a piece that would make them more is not written.
#[derive(Clone, Copy, Default)]
struct Growing {
    states: [(ModeId, StateId); 8],
    count: usize,
}

pub(crate) struct TokenWriter<'a> {
    lexer: &'a CompiledLexer,
    pub(crate) text: String,
    state: WriterState,
}

/// How many texts of one match are tried, and how many silent matches may come before a token.
const ATTEMPTS: usize = 6;
const DETOUR: usize = 3;

impl<'a> TokenWriter<'a> {
    pub(crate) fn new(lexer: &'a CompiledLexer, mut buffer: String) -> TokenWriter<'a> {
        buffer.clear();
        TokenWriter {
            lexer,
            text: buffer,
            state: WriterState::default(),
        }
    }

    pub(crate) fn mode(&self) -> ModeId {
        self.state.modes.current
    }

    fn go_back(&mut self, state_before: WriterState) {
        self.text.truncate(state_before.length);
        self.state = state_before;
    }

    /// Writes one match of the current mode, or changes nothing.
    pub(crate) fn piece(&mut self, label: Label, attempt: usize, source: &mut impl LexemeSource) -> bool {
        let (lexer, mode) = (self.lexer, self.mode());
        let written = source.write(lexer, mode, label, attempt, &mut self.text);
        let switches = &lexer.effects[label.index()].switches;
        let switched = |mut modes: Modes| modes.switch(switches).map(|()| modes);
        let modes = if switches.is_empty() {
            Some(None)
        } else {
            switched(self.state.modes.clone()).map(Some)
        };
        let (Some(growing), Some(modes)) = (
            written
                .then(|| self.growing_after(&self.text[self.state.length..]))
                .flatten(),
            modes,
        ) else {
            self.text.truncate(self.state.length);
            return false;
        };
        (self.state.length, self.state.growing) = (self.text.len(), growing);
        if let Some(modes) = modes {
            self.state.modes = modes;
        }
        true
    }

    /// The matches that could still grow after `piece`, its own among them. `None` if it would join an earlier one.
    fn growing_after(&self, piece: &str) -> Option<Growing> {
        let (before, mut after) = (&self.state.growing, Growing::default());
        'matches: for index in 0..=before.count {
            let (mode, mut state) = if index < before.count {
                before.states[index]
            } else {
                (self.mode(), StateId::START)
            };
            let dfa = &*self.lexer.modes[mode.index()].dfa;
            for c in piece.chars() {
                let Some(next) = dfa.step(state, c) else {
                    continue 'matches;
                };
                if index < before.count && dfa.automaton.is_accepting(next) {
                    return None;
                }
                state = next;
            }
            if !dfa.automaton.edges(state).is_empty() && !after.states[..after.count].contains(&(mode, state)) {
                *after.states.get_mut(after.count)? = (mode, state);
                after.count += 1;
            }
        }
        Some(after)
    }

    /// Writes a token, after as little else as it needs, and returns the range of its last match.
    pub(crate) fn token(&mut self, token: Symbol, source: &mut impl LexemeSource) -> Option<Range<usize>> {
        if let Some(range) = self.search(token, 0, 0, false, source) {
            return Some(range);
        }
        let (lexer, mode) = (self.lexer, self.mode());
        let can_leave = lexer
            .silent(mode)
            .iter()
            .any(|label| !lexer.effects[label.index()].switches.is_empty());
        (can_leave || lexer.sources(token).iter().any(|&(own, _)| own == mode)).then_some(())?;
        let tries = (1..=DETOUR)
            .map(|detour| (detour, 0))
            .chain((1..ATTEMPTS).flat_map(|attempt| [(0, attempt), (1, attempt)]));
        tries
            .into_iter()
            .find_map(|(detour, attempt)| self.search(token, detour, attempt, false, source))
    }

    /// Writes exactly `detour` silent matches and then the token. `begun` says that a `More` waits for its end.
    fn search(
        &mut self,
        token: Symbol,
        detour: usize,
        attempt: usize,
        begun: bool,
        source: &mut impl LexemeSource,
    ) -> Option<Range<usize>> {
        let (lexer, mode, start) = (self.lexer, self.mode(), self.text.len());
        if detour == 0 {
            let sources = lexer.sources(token);
            let (before, after) = sources.split_at(source.first_of(sources.len()));
            return after
                .iter()
                .chain(before)
                .any(|&(own, label)| own == mode && self.piece(label, attempt, source))
                .then_some(start..self.text.len());
        }
        let mut plain = 0;
        for &label in lexer.silent(mode) {
            let effect = &lexer.effects[label.index()];
            plain += usize::from(effect.switches.is_empty());
            // Only a change of mode is worth a long search, and only one separator is worth trying after another.
            if (begun && effect.output == Output::Skip) || (effect.switches.is_empty() && detour > 1 && plain > 1) {
                continue;
            }
            let state_before = self.state.clone();
            if (0..ATTEMPTS).any(|attempt| self.piece(label, attempt, &mut Simplest)) {
                if let Some(range) = self.search(token, detour - 1, attempt, effect.output == Output::More, source) {
                    return Some(range);
                }
                self.go_back(state_before);
            }
        }
        None
    }

    /// Writes some skipped text if the token after it can still be written, and then that token.
    pub(crate) fn token_after(
        &mut self,
        skip: Label,
        token: Symbol,
        gap: &mut impl LexemeSource,
        source: &mut impl LexemeSource,
    ) -> Option<Range<usize>> {
        let state_before = self.state.clone();
        self.piece(skip, 0, gap)
            .then(|| self.token(token, source))
            .flatten()
            .or_else(|| {
                self.go_back(state_before);
                self.token(token, source)
            })
    }
}
