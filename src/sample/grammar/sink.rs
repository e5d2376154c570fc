//! Where a derivation writes its leaves: straight into a text, or through a lexer's pen.

use super::table::{DerivationTable, Op};
use crate::automaton::{Label, Symbol};
use crate::lexer::{CompiledLexer, Effect, LexemeSource, ModeId, Output, Simplest, TokenWriter};
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walk::WalkBias;
use crate::sample::automaton::walker::Walker;
use crate::sample::rng::Rng;

pub(crate) trait Sink {
    /// The length so far.
    fn chars(&self) -> usize;
    fn bytes(&self) -> usize;

    /// Writes a leaf of at least `min` characters. It may take up to `budget`, and the text must stay within `hard`.
    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, max_length: usize) -> bool;
}

pub(crate) struct Characters<'a> {
    pub(crate) text: &'a mut String,
    pub(crate) trail: &'a mut Trail,
    pub(crate) bias: WalkBias,
    pub(crate) length: usize,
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
    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, max_length: usize) -> bool {
        match leaf {
            Op::Text(text) => self.text.push_str(text),
            Op::Char(pool) => pool.push(rng.next(), self.bias.char_bias, self.text),
            Op::Words(walker) => {
                self.length += walker.append_about(
                    rng,
                    budget,
                    max_length.saturating_sub(self.length),
                    self.bias,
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
struct RandomLexemes<'a> {
    walkers: &'a [Option<Walker>],
    rng: Rng,
    bias: WalkBias,
    budget: usize,
    room: usize,
    trail: &'a mut Trail,
}

impl LexemeSource for RandomLexemes<'_> {
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool {
        let Some(walker) = &self.walkers[label.index()] else {
            return false;
        };
        if let Some(text) = lexer.modes[mode.index()]
            .simplest(label)
            .filter(|_| walker.has_one_text())
        {
            out.push_str(text);
            return true;
        }
        let bias = if attempt == 0 {
            self.bias
        } else {
            WalkBias::choose(&mut self.rng)
        };
        walker.append_about(&mut self.rng, self.budget, self.room, bias, out, self.trail);
        true
    }

    fn first_of(&mut self, count: usize) -> usize {
        if count > 1 { self.rng.below(count) } else { 0 }
    }
}

const MOST_FAILURES: usize = 6;

pub(crate) struct Tokens<'a> {
    table: &'a DerivationTable,
    lexer: &'a CompiledLexer,
    pub(crate) writer: TokenWriter<'a>,
    trails: (&'a mut Trail, Trail),
    bias: WalkBias,
    /// How often skipped text comes where none is needed, and how often that is more than the simplest, in percent.
    spacing: (usize, usize),
    length: usize,
    /// The tokens written, and whether one that was derived is missing because its mode has no way to give it.
    pub(crate) word: Vec<Symbol>,
    pub(crate) incomplete: bool,
    /// How many tokens in a row could not be written.
    failures: usize,
    pub(crate) starts: Vec<usize>,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(
        table: &'a DerivationTable,
        lexer: &'a CompiledLexer,
        rng: &mut Rng,
        buffer: String,
        trail: &'a mut Trail,
    ) -> Tokens<'a> {
        let spacing = *rng.pick(&[
            (0, 0),
            (0, 0),
            (100, 0),
            (100, 0),
            (50, 10),
            (30, 50),
            (15, 100),
            (90, 30),
        ]);
        let (writer, bias) = (TokenWriter::new(lexer, buffer), WalkBias::choose(rng));
        Tokens {
            table,
            lexer,
            writer,
            trails: (trail, Trail::default()),
            bias,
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
        let silent = self.lexer.silent(self.writer.mode());
        if silent.is_empty() || !rng.percent(chance) {
            return None;
        }
        let (label, budget) = if rng.percent(self.spacing.1) {
            (*rng.pick(silent), 1 + rng.below(9))
        } else {
            (silent[0], 0)
        };
        (self.lexer.effects[label.index()] == Effect::plain(Output::Skip)).then_some((label, budget))
    }

    /// Skipped text after the last token.
    pub(crate) fn finish(&mut self, rng: &mut Rng, max_length: usize) {
        if let Some((label, budget)) = self.gap(rng, self.spacing.1 / 2).filter(|_| self.length < max_length) {
            let (walkers, room) = (&self.table.walkers[..], max_length - self.length);
            self.writer.piece(
                label,
                0,
                &mut RandomLexemes {
                    walkers,
                    rng: Rng::new(rng.next()),
                    bias: self.bias,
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
        self.writer.text.len()
    }

    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, max_length: usize) -> bool {
        let Op::Token(symbols) = leaf else {
            return matches!(leaf, Op::Text(_));
        };
        let (token, start, room) = (
            *rng.pick(symbols),
            self.writer.text.len(),
            max_length.saturating_sub(self.length),
        );
        let gap = self
            .gap(rng, if start == 0 { self.spacing.1 / 2 } else { self.spacing.0 })
            .filter(|_| room > min + 1);
        let (walkers, bias) = (&self.table.walkers[..], self.bias);
        let mut source = RandomLexemes {
            walkers,
            rng: Rng::new(rng.next()),
            bias,
            budget,
            room: room - usize::from(gap.is_some()),
            trail: self.trails.0,
        };
        let written = match gap {
            Some((label, 0)) => self.writer.token_after(label, token, &mut Simplest, &mut source),
            Some((label, budget)) => {
                let mut skip = RandomLexemes {
                    walkers,
                    rng: Rng::new(rng.next()),
                    bias,
                    budget,
                    room: room - min,
                    trail: &mut self.trails.1,
                };
                self.writer.token_after(label, token, &mut skip, &mut source)
            }
            None => self.writer.token(token, &mut source),
        };
        self.length += self.writer.text.as_bytes()[start..]
            .iter()
            .filter(|&&byte| byte as i8 >= -0x40)
            .count();
        self.word.extend(written.as_ref().map(|_| token));
        self.starts.extend(written.as_ref().map(|range| range.start));
        self.incomplete |= written.is_none();
        // After a token that swallows all that follows, nothing more can be written.
        self.failures = if written.is_some() { 0 } else { self.failures + 1 };
        self.failures <= MOST_FAILURES
    }
}
