//! Writes the tokens of a derivation as a text, with skipped text between them.
//!
//! The lexer's [`TokenWriter`] keeps tokens apart where they would merge. This file draws their texts, and adds gaps
//! that are not needed. The caller still has to check that the text lexes as the tokens that were written.

use std::ops::Range;

use super::lexemes::{PlainText, WordClass};
use super::memory::{Kind, Memory};
use super::sink::Sink;
use super::style::Style;
use super::table::{DerivationTable, Op};
use super::tuning;
use crate::automaton::{Label, Symbol};
use crate::lexer::{CompiledLexer, Effect, LexemeSource, ModeId, Output, Simplest, TokenWriter};
use crate::sample::Rng;
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walk::WalkBias;

/// Room for the tokens of most sentences, so that the list seldom grows.
const USUAL_TOKENS: usize = 64;

/// How one sentence uses skipped text.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    /// How often there is a gap between two tokens that need none.
    gap_percent: usize,
    /// How often a gap is other than the simplest.
    varied_percent: usize,
}

impl Spacing {
    pub(super) const fn percent(gap_percent: usize, varied_percent: usize) -> Spacing {
        Spacing {
            gap_percent,
            varied_percent,
        }
    }

    /// How often there is a gap before the first token or after the last. The plain styles have none there.
    #[inline(always)]
    fn margin_percent(self) -> usize {
        self.varied_percent / 2
    }
}

/// One skipped match to write.
#[derive(Clone, Copy)]
struct Gap {
    label: Label,
    /// About how long it should be, or `None` for the simplest gap.
    budget: Option<usize>,
}

/// What a [`TokenSink`] has written.
pub(super) struct WrittenTokens {
    pub(super) text: String,
    pub(super) word: Vec<Symbol>,
    /// Whether every token that was derived is there. One is missing if its mode had no way to give it.
    pub(super) is_complete: bool,
}

/// What the matches of one sentence are drawn from.
struct Manner<'a> {
    table: &'a DerivationTable,
    style: Style,
    bias: WalkBias,
    memory: Memory,
}

pub(super) struct TokenSink<'a> {
    lexer: &'a CompiledLexer,
    manner: Manner<'a>,
    writer: TokenWriter<'a>,
    token_trail: &'a mut Trail,
    gap_trail: Trail,
    spacing: Spacing,
    chars: usize,
    word: Vec<Symbol>,
    token_starts: &'a mut Vec<usize>,
    is_complete: bool,
    failures_in_a_row: usize,
}

impl<'a> TokenSink<'a> {
    /// A sink that overwrites `buffer`, and appends the byte where each token starts to `token_starts`.
    pub(super) fn new(
        table: &'a DerivationTable,
        lexer: &'a CompiledLexer,
        rng: &mut Rng,
        style: Style,
        buffer: String,
        trail: &'a mut Trail,
        token_starts: &'a mut Vec<usize>,
    ) -> TokenSink<'a> {
        let spacings: &[Spacing] = if style.is_plain {
            &tuning::PLAIN_SPACINGS
        } else {
            &tuning::SPACINGS
        };
        let spacing = *rng.pick(spacings);
        let manner = Manner {
            table,
            style,
            bias: style.walk_bias(rng),
            memory: Memory::default(),
        };
        TokenSink {
            lexer,
            manner,
            writer: TokenWriter::new(lexer, buffer),
            token_trail: trail,
            gap_trail: Trail::default(),
            spacing,
            chars: 0,
            word: Vec::with_capacity(USUAL_TOKENS),
            token_starts,
            is_complete: true,
            failures_in_a_row: 0,
        }
    }

    /// Ends the text, now and then with a gap.
    pub(super) fn finish(mut self, rng: &mut Rng, max_length: usize) -> WrittenTokens {
        if let Some(gap) = self.choose_gap(rng, self.spacing.margin_percent())
            && self.chars < max_length
        {
            let budget = gap.budget.unwrap_or(0);
            let room = max_length - self.chars;
            let mut source = RandomLexemes::new(&self.manner, rng, budget, room, &mut self.gap_trail);
            self.writer.piece(gap.label, 0, &mut source);
        }
        self.writer.finish();
        WrittenTokens {
            text: std::mem::take(&mut self.writer.text),
            word: self.word,
            is_complete: self.is_complete,
        }
    }

    /// With a chance of `percent`, a match that the current mode skips and that has no other effect.
    fn choose_gap(&self, rng: &mut Rng, percent: usize) -> Option<Gap> {
        // These are sorted simplest first.
        let silent = self.lexer.silent(self.writer.mode());
        if silent.is_empty() || !rng.percent(percent) {
            return None;
        }
        let gap = if rng.percent(self.spacing.varied_percent) {
            let label = *rng.pick(silent);
            Gap {
                label,
                budget: Some(rng.between(1, tuning::MOST_GAP_BUDGET)),
            }
        } else {
            Gap {
                label: silent[0],
                budget: None,
            }
        };
        let only_skips = self.lexer.effects[gap.label.index()] == Effect::plain(Output::Skip);
        only_skips.then_some(gap)
    }

    /// Notes the text of a token, if the sentence may use it again.
    #[inline(always)]
    fn remember(&mut self, token: Symbol, bytes: Range<usize>) {
        // With several labels, the writer does not tell whose text it is.
        if self.manner.style.uses_stock
            && let [(_, label)] = self.lexer.sources(token)
            && !matches!(
                self.manner.table.classes[label.index()],
                WordClass::Keyword(_) | WordClass::Blank(_)
            )
        {
            self.manner.memory.note(Kind(label.0), bytes);
        }
    }

    /// Writes a token, now and then after a gap, in at most `room` characters. Returns the bytes of its last match.
    #[inline(always)]
    fn write_token(
        &mut self,
        rng: &mut Rng,
        token: Symbol,
        min: usize,
        budget: usize,
        room: usize,
    ) -> Option<Range<usize>> {
        let is_first = self.writer.text.is_empty();
        let gap_percent = if is_first {
            self.spacing.margin_percent()
        } else {
            self.spacing.gap_percent
        };
        // Long texts make a search slow, and a token that could not be written once is likely to need one again.
        let budget = if self.is_complete || !self.writer.reads_back() {
            budget
        } else {
            budget.min(min + tuning::BUDGET_AFTER_FAILURE)
        };
        let gap = match self.choose_gap(rng, gap_percent) {
            Some(gap) if room > min + 1 => gap,
            _ => {
                let mut source = RandomLexemes::new(&self.manner, rng, budget, room, self.token_trail);
                return self.writer.token(token, &mut source);
            }
        };
        // The gap takes at least one character.
        let mut source = RandomLexemes::new(&self.manner, rng, budget, room - 1, self.token_trail);
        let Some(gap_budget) = gap.budget else {
            return self.writer.token_after(gap.label, token, &mut Simplest, &mut source);
        };
        let mut gap_source = RandomLexemes::new(&self.manner, rng, gap_budget, room - min, &mut self.gap_trail);
        self.writer.token_after(gap.label, token, &mut gap_source, &mut source)
    }
}

impl Sink for TokenSink<'_> {
    fn chars(&self) -> usize {
        self.chars
    }

    fn bytes(&self) -> usize {
        self.writer.text.len()
    }

    fn write(&mut self, rng: &mut Rng, leaf: &Op, min: usize, budget: usize, max_length: usize) -> bool {
        let Op::Token(tokens) = leaf else {
            // The only text in a grammar with a lexer is the empty one.
            return matches!(leaf, Op::Text(_));
        };
        let token = *rng.pick(tokens);
        let bytes_before = self.writer.text.len();
        let room = max_length.saturating_sub(self.chars);
        if let Some(range) = self.write_token(rng, token, min, budget, room) {
            self.remember(token, range.clone());
            self.word.push(token);
            self.token_starts.push(range.start);
            self.failures_in_a_row = 0;
        } else {
            self.is_complete = false;
            self.failures_in_a_row += 1;
        }
        self.chars += self.writer.text[bytes_before..].chars().count();
        self.failures_in_a_row <= tuning::MOST_TOKEN_FAILURES
    }
}

/// Draws the text of a match.
struct RandomLexemes<'a> {
    manner: &'a Manner<'a>,
    /// A generator of its own, since the writer holds the sources of a gap and of a token at once.
    rng: Rng,
    budget: usize,
    room: usize,
    trail: &'a mut Trail,
}

impl<'a> RandomLexemes<'a> {
    #[inline(always)]
    fn new(
        manner: &'a Manner<'a>,
        rng: &mut Rng,
        budget: usize,
        room: usize,
        trail: &'a mut Trail,
    ) -> RandomLexemes<'a> {
        RandomLexemes {
            manner,
            rng: Rng::new(rng.next()),
            budget,
            room,
            trail,
        }
    }

    /// Appends an earlier text of the label, now and then. Says whether it did.
    #[inline(always)]
    fn append_earlier(&mut self, label: Label, class: &WordClass, out: &mut String) -> bool {
        let Manner { style, memory, .. } = self.manner;
        let percent = match class {
            WordClass::Keyword(_) | WordClass::Blank(_) => return false,
            WordClass::Name(_) => style.reuse_percent,
            WordClass::Other => style.reuse_percent / tuning::OTHER_REUSE_DIVISOR,
        };
        if self.rng.percent(percent)
            && let Some(earlier) = memory.recall(&mut self.rng, Kind(label.0), self.room)
            // The writer may have taken back a line end that it had written.
            && out.get(earlier.clone()).is_some()
        {
            out.extend_from_within(earlier);
            return true;
        }
        false
    }
}

impl LexemeSource for RandomLexemes<'_> {
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool {
        let Some(walker) = &self.manner.table.walkers[label.index()] else {
            return false;
        };
        if let Some(text) = lexer.modes[mode.index()].simplest(label)
            && walker.has_one_text()
        {
            out.push_str(text);
            return true;
        }
        let Manner { table, style, bias, .. } = *self.manner;
        if style.is_plain && attempt < tuning::PLAIN_ATTEMPTS {
            let class = &table.classes[label.index()];
            if !self.append_earlier(label, class, out) {
                let plain = PlainText {
                    walker,
                    class,
                    uses_stock: style.uses_stock,
                    budget: self.budget,
                    room: self.room,
                    bias,
                };
                plain.append(&mut self.rng, out, self.trail);
            }
            return true;
        }
        // The sentence's own bias may be why the first attempt was refused.
        let bias = if attempt == 0 {
            bias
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
