//! Texts for a lexer, aimed at where lexers break: tokens that touch, run on by a character, or break off.
//!
//! A text is strung together from pieces, each drawn for the mode that the lexer is in by then. What they lex as is
//! found by scanning the result, so no label rests on how a piece was meant.

mod pieces;

use std::sync::Arc;

use self::pieces::Pieces;
use super::{Draft, Generator, Rng};
use crate::error::{ErrorKind, Result};
use crate::lexer::{CompiledLexer, ModeId, ModeStack, Scanner};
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

pub(crate) struct TokenTexts {
    lexer: Arc<CompiledLexer>,
    verdict: Verdict,
    /// By mode. `None` for one in which nothing matches.
    pieces: Vec<Option<Pieces>>,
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
        let mut texts = TokenTexts {
            lexer,
            verdict: request.verdict,
            pieces,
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
    fn pieces(&self, modes: &ModeStack) -> &Pieces {
        let own = self.pieces[modes.current.index()].as_ref();
        own.or(self.pieces[ModeId::DEFAULT.index()].as_ref())
            .expect("`or_exact` saw to it that the default mode has pieces")
    }

    /// Strings pieces together up to about `goal` characters, with one flaw if the text is to be rejected. Returns the
    /// modes at its end.
    fn fill(&self, rng: &mut Rng, goal: usize, max_length: usize, draft: &mut Draft) -> ModeStack {
        let style = Style::choose(rng);
        let mut modes = ModeStack::default();
        let mut length = 0;
        let mut needs_flaw = self.verdict == Verdict::Rejected;
        draft.text.clear();
        for _ in 0..TRIES_PER_CHARACTER * goal + SPARE_TRIES {
            if length >= goal && !needs_flaw {
                break;
            }
            let is_flaw = needs_flaw && (length >= goal || rng.below(goal - length) < FLAW_ODDS);
            let pieces = self.pieces(&modes);
            let mark = draft.text.len();
            if pieces.has_gap() && mark > 0 && rng.percent(style.gap_rate) {
                pieces.append_gap(rng, GAP_ROOM, draft);
            }
            let damage_rate = if is_flaw { ALWAYS } else { style.damage_rate };
            pieces.append(rng, goal.saturating_sub(length), damage_rate, draft);

            let added = &draft.text[mark..];
            let added_length = added.chars().count();
            let mut scanner = Scanner::new(&self.lexer, added, modes.clone());
            let is_broken = scanner.run(drop).is_some();
            if is_broken != is_flaw || length + added_length > max_length {
                draft.text.truncate(mark);
                continue;
            }
            modes = scanner.modes;
            length += added_length;
            needs_flaw &= !is_flaw;
        }
        modes
    }

    fn string_together(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(goal) = length_range.choose(rng, 0, usize::MAX) else {
            return false;
        };
        let modes = self.fill(rng, goal, length_range.max, draft);
        if rng.percent(RAGGED_END_SHARE) {
            self.pieces(&modes).append(rng, RAGGED_END_ROOM, ALWAYS, draft);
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
        has_verdict && length_range.holds(&draft.text)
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
