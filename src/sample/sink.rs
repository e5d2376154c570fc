//! Where a derivation writes its leaves: straight into a text, or through a lexer's pen.

use super::program::{Op, Program};
use super::rng::Rng;
use super::trail::Trail;
use super::walk::Mood;
use super::walker::Walker;
use crate::automaton::{Label, Symbol};
use crate::lexer::{Effect, Ink, Lexicon, ModeId, Output, Pen, Simplest};

pub(super) trait Sink {
    /// The length so far.
    fn chars(&self) -> usize;
    fn bytes(&self) -> usize;

    /// Writes a leaf of at least `min` characters. It may take up to `budget`, and the text must stay within `hard`.
    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, hard: usize) -> bool;
}

pub(super) struct Characters<'a> {
    pub(super) text: &'a mut String,
    pub(super) trail: &'a mut Trail,
    pub(super) mood: Mood,
    pub(super) length: usize,
}

impl Sink for Characters<'_> {
    #[inline(always)]
    fn chars(&self) -> usize {
        self.length
    }

    #[inline(always)]
    fn bytes(&self) -> usize {
        self.text.len()
    }

    #[inline(always)]
    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, hard: usize) -> bool {
        match leaf {
            Op::Text(text) => self.text.push_str(text),
            Op::Char(pool) => pool.push(rng.next(), self.mood.flavour, self.text),
            Op::Words(walker) => {
                self.length += walker.append_about(
                    rng,
                    budget,
                    hard.saturating_sub(self.length),
                    self.mood,
                    self.text,
                    self.trail,
                );
                return true;
            }
            _ => return false,
        }
        self.length += min;
        true
    }
}

/// Draws the text of a match.
struct Drawn<'a> {
    walkers: &'a [Option<Walker>],
    rng: Rng,
    mood: Mood,
    budget: usize,
    room: usize,
    trail: &'a mut Trail,
}

impl Ink for Drawn<'_> {
    fn write(&mut self, lexicon: &Lexicon, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool {
        let Some(walker) = &self.walkers[label.index()] else { return false };
        if let Some(text) = lexicon.modes[mode.index()].simplest(label).filter(|_| walker.has_one_text()) {
            out.push_str(text);
            return true;
        }
        let mood = if attempt == 0 { self.mood } else { Mood::choose(&mut self.rng) };
        walker.append_about(&mut self.rng, self.budget, self.room, mood, out, self.trail);
        true
    }

    fn first_of(&mut self, count: usize) -> usize {
        if count > 1 { self.rng.below(count) } else { 0 }
    }
}

const MOST_FAILURES: usize = 6;

pub(super) struct Tokens<'a> {
    program: &'a Program,
    lexicon: &'a Lexicon,
    pub(super) pen: Pen<'a>,
    trails: (&'a mut Trail, Trail),
    mood: Mood,
    /// How often skipped text comes where none is needed, and how often that is more than the simplest, in percent.
    spacing: (usize, usize),
    length: usize,
    /// The tokens written, and whether one that was derived is missing because its mode has no way to give it.
    pub(super) word: Vec<Symbol>,
    pub(super) incomplete: bool,
    /// How many tokens in a row could not be written.
    failures: usize,
    pub(super) starts: Vec<usize>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(
        program: &'a Program,
        lexicon: &'a Lexicon,
        rng: &mut Rng,
        buffer: String,
        trail: &'a mut Trail,
    ) -> Tokens<'a> {
        let spacing = *rng.pick(&[(0, 0), (0, 0), (100, 0), (100, 0), (50, 10), (30, 50), (15, 100), (90, 30)]);
        let (pen, mood) = (Pen::new(lexicon, buffer), Mood::choose(rng));
        Tokens {
            program,
            lexicon,
            pen,
            trails: (trail, Trail::default()),
            mood,
            spacing,
            length: 0,
            word: Vec::with_capacity(64),
            incomplete: false,
            failures: 0,
            starts: Vec::with_capacity(64),
        }
    }

    /// A skipped match for the current mode, and its budget.
    fn gap(&self, rng: &mut Rng, chance: usize) -> Option<(Label, usize)> {
        let silent = self.lexicon.silent(self.pen.mode());
        if silent.is_empty() || !rng.percent(chance) {
            return None;
        }
        let (label, budget) =
            if rng.percent(self.spacing.1) { (*rng.pick(silent), 1 + rng.below(9)) } else { (silent[0], 0) };
        (self.lexicon.effects[label.index()] == Effect::plain(Output::Skip)).then_some((label, budget))
    }

    /// Skipped text after the last token.
    pub(super) fn finish(&mut self, rng: &mut Rng, hard: usize) {
        if let Some((label, budget)) = self.gap(rng, self.spacing.1 / 2).filter(|_| self.length < hard) {
            let (walkers, room) = (&self.program.walkers[..], hard - self.length);
            self.pen.piece(
                label,
                0,
                &mut Drawn {
                    walkers,
                    rng: Rng::new(rng.next()),
                    mood: self.mood,
                    budget,
                    room,
                    trail: &mut self.trails.1,
                },
            );
        }
    }
}

impl Sink for Tokens<'_> {
    fn chars(&self) -> usize {
        self.length
    }

    fn bytes(&self) -> usize {
        self.pen.text.len()
    }

    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, hard: usize) -> bool {
        let Op::Token(symbols) = leaf else { return matches!(leaf, Op::Text(_)) };
        let (token, start, room) = (*rng.pick(symbols), self.pen.text.len(), hard.saturating_sub(self.length));
        let gap =
            self.gap(rng, if start == 0 { self.spacing.1 / 2 } else { self.spacing.0 }).filter(|_| room > min + 1);
        let (walkers, mood) = (&self.program.walkers[..], self.mood);
        let mut ink = Drawn {
            walkers,
            rng: Rng::new(rng.next()),
            mood,
            budget,
            room: room - usize::from(gap.is_some()),
            trail: self.trails.0,
        };
        let written = match gap {
            Some((label, 0)) => self.pen.token_after(label, token, &mut Simplest, &mut ink),
            Some((label, budget)) => {
                let mut skip = Drawn {
                    walkers,
                    rng: Rng::new(rng.next()),
                    mood,
                    budget,
                    room: room - min,
                    trail: &mut self.trails.1,
                };
                self.pen.token_after(label, token, &mut skip, &mut ink)
            }
            None => self.pen.token(token, &mut ink),
        };
        self.length += self.pen.text.as_bytes()[start..].iter().filter(|&&byte| byte as i8 >= -0x40).count();
        self.word.extend(written.as_ref().map(|_| token));
        self.starts.extend(written.as_ref().map(|range| range.start));
        self.incomplete |= written.is_none();
        // After a token that swallows all that follows, nothing more can be written.
        self.failures = if written.is_some() { 0 } else { self.failures + 1 };
        self.failures <= MOST_FAILURES
    }
}
