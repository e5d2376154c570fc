//! Writes tokens so that they lex as meant: in the right mode, and apart wherever they would merge.
//!
//! The pen keeps the state of every earlier match that could still grow. A piece may follow only if it makes none
//! of them accept.

use std::ops::Range;

use super::lexicon::{Lexicon, ModeId, Modes, Output};
use crate::automaton::{Label, StateId, Symbol};

/// Supplies the text of matches.
pub(crate) trait Ink {
    /// Appends a text of `label`, another for each `attempt` if it can. Says whether it did.
    fn write(&mut self, lexicon: &Lexicon, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool;

    /// Which of `count` options to try first.
    fn first_of(&mut self, _count: usize) -> usize {
        0
    }
}

/// The simplest text, and then the simplest with each other first character.
pub(crate) struct Simplest;

impl Ink for Simplest {
    fn write(&mut self, lexicon: &Lexicon, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool {
        let Some(other) = attempt.checked_sub(1) else {
            return lexicon.modes[mode.index()].simplest(label).map(|text| out.push_str(text)).is_some();
        };
        let dfa = &lexicon.modes[mode.index()].dfa;
        let text = lexicon.language(mode, label).and_then(|own| {
            let mut firsts = dfa
                .alphabet
                .symbols()
                .map(|symbol| dfa.alphabet.simplest(symbol))
                .filter_map(|c| Some((c, own.step(StateId::START, c)?)));
            firsts.nth(other).map(|(c, state)| [c].into_iter().chain(own.completion(state)))
        });
        text.map(|text| out.extend(text)).is_some()
    }
}

#[derive(Clone, Default)]
struct Place {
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

pub(crate) struct Pen<'a> {
    lexicon: &'a Lexicon,
    pub(crate) text: String,
    place: Place,
}

/// How many texts of one match are tried, and how many silent matches may come before a token.
const ATTEMPTS: usize = 6;
const DETOUR: usize = 3;

impl<'a> Pen<'a> {
    pub(crate) fn new(lexicon: &'a Lexicon, mut buffer: String) -> Pen<'a> {
        buffer.clear();
        Pen { lexicon, text: buffer, place: Place::default() }
    }

    pub(crate) fn mode(&self) -> ModeId {
        self.place.modes.current
    }

    fn go_back(&mut self, place: Place) {
        self.text.truncate(place.length);
        self.place = place;
    }

    /// Writes one match of the current mode, or changes nothing.
    pub(crate) fn piece(&mut self, label: Label, attempt: usize, ink: &mut impl Ink) -> bool {
        let (lexicon, mode) = (self.lexicon, self.mode());
        let written = ink.write(lexicon, mode, label, attempt, &mut self.text);
        let switches = &lexicon.effects[label.index()].switches;
        let switched = |mut modes: Modes| modes.switch(switches).map(|()| modes);
        let modes = if switches.is_empty() { Some(None) } else { switched(self.place.modes.clone()).map(Some) };
        let (Some(growing), Some(modes)) =
            (written.then(|| self.growing_after(&self.text[self.place.length..])).flatten(), modes)
        else {
            self.text.truncate(self.place.length);
            return false;
        };
        (self.place.length, self.place.growing) = (self.text.len(), growing);
        if let Some(modes) = modes {
            self.place.modes = modes;
        }
        true
    }

    /// The matches that could still grow after `piece`, its own among them. `None` if it would join an earlier one.
    fn growing_after(&self, piece: &str) -> Option<Growing> {
        let (before, mut after) = (&self.place.growing, Growing::default());
        'matches: for index in 0..=before.count {
            let (mode, mut state) =
                if index < before.count { before.states[index] } else { (self.mode(), StateId::START) };
            let dfa = &*self.lexicon.modes[mode.index()].dfa;
            for c in piece.chars() {
                let Some(next) = dfa.step(state, c) else { continue 'matches };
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
    pub(crate) fn token(&mut self, token: Symbol, ink: &mut impl Ink) -> Option<Range<usize>> {
        if let Some(range) = self.search(token, 0, 0, false, ink) {
            return Some(range);
        }
        let (lexicon, mode) = (self.lexicon, self.mode());
        let can_leave = lexicon.silent(mode).iter().any(|label| !lexicon.effects[label.index()].switches.is_empty());
        (can_leave || lexicon.sources(token).iter().any(|&(own, _)| own == mode)).then_some(())?;
        let tries = (1..=DETOUR)
            .map(|detour| (detour, 0))
            .chain((1..ATTEMPTS).flat_map(|attempt| [(0, attempt), (1, attempt)]));
        tries.into_iter().find_map(|(detour, attempt)| self.search(token, detour, attempt, false, ink))
    }

    /// Writes exactly `detour` silent matches and then the token. `begun` says that a `More` waits for its end.
    fn search(
        &mut self,
        token: Symbol,
        detour: usize,
        attempt: usize,
        begun: bool,
        ink: &mut impl Ink,
    ) -> Option<Range<usize>> {
        let (lexicon, mode, start) = (self.lexicon, self.mode(), self.text.len());
        if detour == 0 {
            let sources = lexicon.sources(token);
            let (before, after) = sources.split_at(ink.first_of(sources.len()));
            return after
                .iter()
                .chain(before)
                .any(|&(own, label)| own == mode && self.piece(label, attempt, ink))
                .then_some(start..self.text.len());
        }
        let mut plain = 0;
        for &label in lexicon.silent(mode) {
            let effect = &lexicon.effects[label.index()];
            plain += usize::from(effect.switches.is_empty());
            // Only a change of mode is worth a long search, and only one separator is worth trying after another.
            if (begun && effect.output == Output::Skip) || (effect.switches.is_empty() && detour > 1 && plain > 1) {
                continue;
            }
            let place = self.place.clone();
            if (0..ATTEMPTS).any(|attempt| self.piece(label, attempt, &mut Simplest)) {
                if let Some(range) = self.search(token, detour - 1, attempt, effect.output == Output::More, ink) {
                    return Some(range);
                }
                self.go_back(place);
            }
        }
        None
    }

    /// Writes some skipped text if the token after it can still be written, and then that token.
    pub(crate) fn token_after(
        &mut self,
        skip: Label,
        token: Symbol,
        gap: &mut impl Ink,
        ink: &mut impl Ink,
    ) -> Option<Range<usize>> {
        let place = self.place.clone();
        self.piece(skip, 0, gap).then(|| self.token(token, ink)).flatten().or_else(|| {
            self.go_back(place);
            self.token(token, ink)
        })
    }
}
