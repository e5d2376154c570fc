//! Texts for a lexer, aimed at where lexers break: tokens that touch, run on by a character, or break off.
//!
//! A text is strung together from pieces, each drawn for the mode that the lexer is in by then. What they lex as is
//! found by scanning the result, so no label rests on how a piece was meant.

mod brackets;
mod lines;
mod openings;
mod pieces;

use std::sync::Arc;

use self::openings::Openings;
use self::pieces::Pieces;
use super::deck::Deck;
use super::{Draft, Generator, Rng};
use crate::error::{ErrorKind, Result};
use crate::lexer::{CompiledLexer, ModeId, Probe, ScanState, Scanner};
use crate::request::{LengthRange, Request, Verdict};

/// How many texts in a hundred are only whole tokens that stand apart. Keywords that touch merge into names, so
/// without these a keyword would seldom be lexed as one.
const TIDY_SHARE: usize = 20;

/// For the other texts, the choices of how many pieces in a hundred are damaged, and how many follow a gap.
const DAMAGE_RATES: [usize; 4] = [0, 15, 40, 80];
const GAP_RATES: [usize; 4] = [0, 0, 40, 100];

/// A gap is at most this much longer than its shortest text, since it is not what is being tested.
const GAP_ROOM: usize = 2;

/// A piece that does not fit is thrown away, so the tries are bounded: by so many for each character, and a few more.
const TRIES_PER_CHARACTER: usize = 4;
const SPARE_TRIES: usize = 8;

/// A rejected text gets its flaw with a chance of this many in the characters still to come, so that the flaw is about
/// as often at the end as elsewhere.
const FLAW_ODDS: usize = 2;

/// How many texts in a hundred end in a short damaged piece, as lexers often mishandle the end of input.
const RAGGED_END_SHARE: usize = 25;
const RAGGED_END_ROOM: usize = 4;

/// How many pieces in a hundred are a probe, in a mode that has some.
const PROBE_SHARE: usize = 20;
/// The same outside the default mode, where far fewer pieces fall.
const INNER_PROBE_SHARE: usize = 40;

/// Under the off-side rule, how many pieces in a hundred start a line, and how many flaws are a dedent to no level.
const LINE_SHARE: usize = 45;
const BAD_DEDENT_SHARE: usize = 60;

/// How many of the other pieces in a hundred are a delimited token with a random opening, in a mode that has such rules.
const OPENING_SHARE: usize = 10;

/// Under the off-side rule, how many texts in a hundred have their brackets balanced. The rest test stray ones.
const BALANCED_SHARE: usize = 90;

/// A rate, in a hundred.
const ALWAYS: usize = 100;

/// How the pieces of one text are drawn. The rates are in a hundred.
struct Style {
    damage_rate: usize,
    gap_rate: usize,
}

impl Style {
    fn choose(rng: &mut Rng) -> Style {
        if rng.percent(TIDY_SHARE) {
            return Style {
                damage_rate: 0,
                gap_rate: ALWAYS,
            };
        }
        Style {
            damage_rate: *rng.pick(&DAMAGE_RATES),
            gap_rate: *rng.pick(&GAP_RATES),
        }
    }
}

/// A place where a lexeme starts, with the scanner's state there.
#[derive(Clone, Default)]
struct Checkpoint {
    offset: usize,
    state: ScanState,
}

pub(crate) struct TokenTexts {
    lexer: Arc<CompiledLexer>,
    verdict: Verdict,
    /// By mode. `None` for one in which nothing matches.
    pieces: Vec<Option<Pieces>>,
    /// By mode.
    probes: Vec<Deck<String>>,
    /// By mode.
    openings: Vec<Vec<Openings>>,
    /// Whether a piece can make an error of the one before it, or mean something else after it, so that the two are
    /// scanned together.
    looks_back: bool,
    /// Draws from the exact set of texts, for requests that stringing pieces together seldom meets.
    exact: Option<Box<dyn Generator>>,
}

impl TokenTexts {
    /// `lexer` must be over the request's alphabet. `exact` is asked only if pieces will not do.
    pub(crate) fn or_exact(
        lexer: Arc<CompiledLexer>,
        exact: impl Fn() -> Result<Box<dyn Generator>>,
        request: &Request,
    ) -> Result<Box<dyn Generator>> {
        let pieces: Vec<_> = lexer.mode_ids().map(|mode| Pieces::new(&lexer, mode)).collect();
        if pieces[ModeId::DEFAULT.index()].is_none() {
            return exact();
        }
        let mut probes = vec![Vec::new(); pieces.len()];
        for Probe { mode, text, .. } in lexer.probes() {
            probes[mode.index()].push(text);
        }
        let openings = lexer.mode_ids().map(|mode| Openings::of_mode(&lexer, mode)).collect();
        let looks_back = !lexer.is_plain() || lexer.has_error_rules();
        let mut texts = TokenTexts {
            lexer,
            verdict: request.verdict,
            pieces,
            probes: probes.into_iter().map(Deck::new).collect(),
            openings,
            looks_back,
            exact: None,
        };
        if !super::succeeds_often(&texts, request) {
            match exact() {
                Err(proof) if proof.kind() == ErrorKind::Empty => return Err(proof),
                found => texts.exact = found.ok(),
            }
        }
        Ok(Box::new(texts))
    }

    /// What to draw from in a mode. Where nothing matches, any piece is as wrong as another.
    fn pieces(&self, mode: ModeId) -> &Pieces {
        let own = self.pieces[mode.index()].as_ref();
        own.or(self.pieces[ModeId::DEFAULT.index()].as_ref())
            .expect("`or_exact` saw to it that the default mode has pieces")
    }

    /// Strings pieces together up to about `goal` characters, with one flaw if the text is to be rejected. Returns the
    /// mode at its end.
    fn fill(&self, rng: &mut Rng, goal: usize, max_length: usize, draft: &mut Draft) -> ModeId {
        let style = Style::choose(rng);
        // Where scanning resumes, and where the text so far ends.
        let mut resume = Checkpoint::default();
        let mut end = Checkpoint::default();
        let mut length = 0;
        let mut needs_flaw = self.verdict == Verdict::Rejected;
        draft.text.clear();
        for _ in 0..TRIES_PER_CHARACTER * goal + SPARE_TRIES {
            if length >= goal && !needs_flaw {
                break;
            }
            let is_flaw = needs_flaw && (length >= goal || rng.below(goal - length) < FLAW_ODDS);
            self.append_piece(rng, &style, &end.state, goal.saturating_sub(length), is_flaw, draft);

            let added = draft.text[end.offset..].chars().count();
            let mut scanner = Scanner::resume(&self.lexer, &draft.text, resume.offset, resume.state.clone());
            let mut last_start = resume.offset;
            let is_broken = scanner
                .run(&mut |lexeme| {
                    if !lexeme.range.is_empty() {
                        last_start = lexeme.whole.start
                    }
                })
                .is_some();
            if is_broken != is_flaw || length + added > max_length {
                draft.text.truncate(end.offset);
                continue;
            }
            end = Checkpoint {
                offset: draft.text.len(),
                state: scanner.state,
            };
            resume = if self.looks_back && !is_flaw {
                self.advance(resume, &draft.text, last_start)
            } else {
                end.clone()
            };
            length += added;
            needs_flaw &= !is_flaw;
        }
        end.state.modes.current
    }

    /// The checkpoint at a later offset where a lexeme starts.
    fn advance(&self, from: Checkpoint, text: &str, offset: usize) -> Checkpoint {
        let mut scanner = Scanner::resume(&self.lexer, text, from.offset, from.state);
        scanner.stop_at(offset);
        scanner.run(&mut drop);
        Checkpoint {
            offset,
            state: scanner.state,
        }
    }

    /// Appends a piece for the state that the text is in, perhaps after a gap or on a new line.
    fn append_piece(
        &self,
        rng: &mut Rng,
        style: &Style,
        state: &ScanState,
        room: usize,
        is_flaw: bool,
        draft: &mut Draft,
    ) {
        let mode = state.modes.current;
        let pieces = self.pieces(mode);
        let mut damage_rate = if is_flaw { ALWAYS } else { style.damage_rate };
        let has_layout = self.lexer.layout.is_some() && mode == ModeId::DEFAULT && !draft.text.is_empty();
        if has_layout && is_flaw && rng.percent(BAD_DEDENT_SHARE) {
            let token = self.lexer.simplest_token(mode).unwrap_or_default();
            lines::append_bad_dedent(rng, &state.layout, token, &mut draft.text);
            damage_rate = 0;
        } else if has_layout && rng.percent(LINE_SHARE) {
            lines::append_line_start(rng, &state.layout, &mut draft.text);
        } else if pieces.has_gap() && !draft.text.is_empty() && rng.percent(style.gap_rate) {
            pieces.append_gap(rng, GAP_ROOM, draft);
        }
        let probes = &self.probes[mode.index()];
        let openings = &self.openings[mode.index()];
        let probe_share = if mode == ModeId::DEFAULT {
            PROBE_SHARE
        } else {
            INNER_PROBE_SHARE
        };
        if rng.percent(probe_share)
            && let Some(probe) = probes.deal(rng, &mut draft.dealer)
        {
            draft.text.push_str(probe);
        } else if !openings.is_empty() && rng.percent(OPENING_SHARE) {
            rng.pick(openings).append_token(rng, draft);
        } else {
            pieces.append(rng, room, damage_rate, draft);
        }
    }

    fn string_together(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(goal) = length_range.choose(rng, 0, usize::MAX) else {
            return false;
        };
        let mode = self.fill(rng, goal, length_range.max, draft);
        if rng.percent(RAGGED_END_SHARE) {
            self.pieces(mode).append(rng, RAGGED_END_ROOM, ALWAYS, draft);
        }
        let has_verdict = match (self.verdict, self.lexer.scan(&draft.text, drop)) {
            (Verdict::Accepted, Some(error)) => {
                // Pieces that touch can leave a remainder. In a plain lexer the tokens before it lex the same without it.
                draft.text.truncate(error);
                self.lexer.is_plain() || self.lexer.accepts(&draft.text)
            }
            (Verdict::Accepted, None) => true,
            (Verdict::Rejected, error) => error.is_some(),
        };
        if has_verdict && self.lexer.layout.is_some() && rng.percent(BALANCED_SHARE) {
            self.balance_brackets(length_range, &mut draft.text);
        }
        has_verdict && length_range.holds(&draft.text)
    }

    /// Leaves the text as it is if balancing would change its verdict or break the bounds on its length.
    fn balance_brackets(&self, length_range: LengthRange, text: &mut String) {
        if let Some(balanced) = brackets::balance(&self.lexer, text)
            && length_range.holds(&balanced)
            && self.lexer.accepts(&balanced) == (self.verdict == Verdict::Accepted)
        {
            *text = balanced;
        }
    }
}

impl Generator for TokenTexts {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        self.string_together(rng, length_range, draft)
            || self
                .exact
                .as_ref()
                .is_some_and(|exact| exact.attempt(rng, length_range, draft))
    }
}
