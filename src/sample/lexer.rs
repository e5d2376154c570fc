//! Texts for a lexer, aimed at where lexers break: tokens that touch, run on by a character, or break off.
//!
//! The pieces are only strung together. What they lex as is found by lexing the result.

use std::sync::Arc;

use super::automaton::trail::Trail;
use super::automaton::walker::Walker;
use super::chars::slip::{self, Slip};
use super::{Draft, Generator, Rng};
use crate::automaton::{CharAutomaton, Label, StateId};
use crate::error::{ErrorKind, Result};
use crate::lexer::TokenDfa;
use crate::request::{LengthRange, Request, Verdict};

pub(crate) struct TokenTexts {
    lexer: Arc<TokenDfa>,
    verdict: Verdict,
    tokens: Vec<Walker>,
    /// The index in `tokens` of what keeps others apart: the skipped text, or else white space that is a token itself.
    gap: Option<usize>,
    /// Over the whole labelled DFA.
    whole: Walker,
    /// Draws from the exact set of texts, for requests that stringing pieces together seldom meets.
    exact: Option<Box<dyn Generator>>,
}

impl TokenTexts {
    /// `lexer` must be over the request's alphabet. `exact` is asked only if pieces will not do.
    pub(crate) fn or_exact(
        lexer: Arc<TokenDfa>,
        skip: Label,
        exact: impl Fn() -> Result<Box<dyn Generator>>,
        request: &Request,
    ) -> Result<Box<dyn Generator>> {
        if lexer.dfa.automaton.is_empty() {
            return exact();
        }
        let tokens = lexer
            .labels()
            .filter_map(|label| lexer.language(label))
            .map(|machine| Walker::new(machine.clone()))
            .collect();
        let of_blank = |c: char| lexer.dfa.automaton.label(lexer.dfa.step(StateId::START, c)?);
        let gap = [Some(skip), of_blank(' '), of_blank('\n')]
            .into_iter()
            .find_map(|gap| lexer.labels().position(|label| Some(label) == gap));
        let whole = Walker::new(lexer.dfa.clone());
        let mut texts = TokenTexts {
            lexer,
            verdict: request.verdict,
            tokens,
            gap,
            whole,
            exact: None,
        };
        if !super::succeeds_often(&texts, request) {
            match exact() {
                Ok(draw) => texts.exact = Some(draw),
                Err(error) if error.kind() == ErrorKind::Empty => return Err(error),
                Err(_) => {}
            }
        }
        Ok(Box::new(texts))
    }

    fn dfa(&self) -> &CharAutomaton {
        &self.lexer.dfa
    }

    fn token(&self, rng: &mut Rng, index: usize, room: usize, out: &mut String, trail: &mut Trail) {
        let walker = &self.tokens[index];
        let most = walker.length_bounds().0 + if rng.percent(90) { rng.below(8).min(room) } else { room };
        walker.append::<false>(
            rng,
            LengthRange {
                min: 0,
                max: most,
                closed: false,
            },
            30,
            out,
            trail,
        );
    }

    /// A character that some token has, or one that is close to or easily taken for such a character.
    fn character(&self, rng: &mut Rng) -> Option<char> {
        let state = StateId::new(rng.below(self.dfa().automaton.len()));
        let found = match rng.below(10) {
            0..4 => self.whole.any_class(rng).map(|pool| pool.pick(rng)),
            4..6 => self.whole.any_pool(rng, state).map(|pool| pool.pick(rng)),
            6 => self.whole.any_pool(rng, state).and_then(|pool| pool.neighbour(rng)),
            7 => Some(*rng.pick(&['é', '\u{20ac}', '\u{1f600}'])),
            _ => Some(slip::stray(rng, None)),
        };
        found.filter(|&c| self.dfa().alphabet.symbol(c).is_some())
    }

    fn piece(&self, rng: &mut Rng, room: usize, odd: usize, draft: &mut Draft) {
        let Draft { text, base, trail, .. } = draft;
        let token = rng.below(self.tokens.len());
        base.clear();
        if rng.percent(70) {
            self.token(rng, token, room, base, trail);
        } else {
            self.whole.append::<false>(
                rng,
                LengthRange {
                    min: 0,
                    max: room.max(self.whole.length_bounds().0),
                    closed: false,
                },
                80,
                base,
                trail,
            );
        }
        if !rng.percent(odd) {
            return text.push_str(base);
        }
        // Best of all is a place where the token is not whole, so that the lexer must back up from there.
        let states = base.char_indices().scan(StateId::START, |state, (at, c)| {
            let next = self.dfa().step(*state, c)?;
            Some((at, std::mem::replace(state, next)))
        });
        let unfinished: Vec<usize> = states
            .skip(1)
            .filter(|&(_, state)| !self.dfa().automaton.is_accepting(state))
            .map(|(at, _)| at)
            .collect();
        let at = if unfinished.is_empty() || rng.percent(25) {
            slip::any_boundary(rng, base)
        } else {
            *rng.pick(&unfinished)
        };
        let extra = self.character(rng);
        match rng.below(10) {
            0..3 => text.push_str(&base[..at]),
            3 | 4 => text.push_str(&base[..base.char_indices().next_back().map_or(0, |(last, _)| last)]),
            5 => text.extend(base[..at].chars().chain(extra)),
            6 | 7 => text.extend(base.chars().chain(extra)),
            _ => {
                let mut slipped = String::new();
                let slip = Some(Slip::choose(rng, true))
                    .filter(|slip| extra.is_some() || !slip.takes_char())
                    .unwrap_or(Slip::Delete);
                slip.apply(rng, base, at, extra.unwrap_or_default(), &mut slipped);
                text.push_str(&slipped);
            }
        }
    }

    fn string_together(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(goal) = length_range.choose(rng, 0, usize::MAX) else {
            return false;
        };
        // Keywords that touch merge into names, so some texts are only whole tokens that stand apart.
        let (odd, apart) = if rng.percent(20) {
            (0, 100)
        } else {
            (*rng.pick(&[0, 15, 40, 80]), *rng.pick(&[0, 0, 40, 100]))
        };
        let (mut length, mut flawed) = (0, self.verdict == Verdict::Accepted);
        draft.text.clear();
        for _ in 0..4 * goal + 8 {
            if length >= goal && flawed {
                break;
            }
            // A rejected text gets one flaw for sure, as often at its end as elsewhere.
            let flaw = !flawed && (length >= goal || rng.below(goal - length) < 2);
            let mark = draft.text.len();
            if let Some(gap) = self.gap.filter(|_| mark > 0 && rng.percent(apart)) {
                self.token(rng, gap, 2, &mut draft.text, &mut draft.trail);
            }
            self.piece(rng, goal.saturating_sub(length), if flaw { 100 } else { odd }, draft);
            let broken = self.lexer.scan(&draft.text[mark..], |_, _| ()).is_some();
            let added = draft.text[mark..].chars().count();
            if broken != flaw || length + added > length_range.max {
                draft.text.truncate(mark);
            } else {
                (length, flawed) = (length + added, flawed || flaw);
            }
        }
        if rng.percent(25) {
            self.piece(rng, 4, 100, draft);
        }
        let error = self.lexer.scan(&draft.text, |_, _| ());
        if let Some(offset) = error.filter(|_| self.verdict == Verdict::Accepted) {
            // Pieces that touch can leave a remainder. The tokens before it lex the same without it.
            draft.text.truncate(offset);
        }
        (self.verdict == Verdict::Accepted || error.is_some()) && length_range.holds(&draft.text)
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
