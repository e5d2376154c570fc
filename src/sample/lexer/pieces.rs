//! The pieces that a lexer's texts are strung together from: the lexemes of one mode, whole or damaged.

use once_cell::sync::OnceCell;

use crate::automaton::{CharAutomaton, Label, StateId};
use crate::lexer::{CompiledLexer, ModeId};
use crate::request::LengthRange;
use crate::sample::automaton::near_miss::NearMisses;
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walker::Walker;
use crate::sample::chars::habit::HABITS;
use crate::sample::chars::slip::{self, Slip};
use crate::sample::deck::Deck;
use crate::sample::{Draft, Generator, Rng};

/// How many pieces in a hundred pick a token first, so that each is as likely as any other. The rest walk the whole
/// DFA, which favours the tokens with many states.
const BY_TOKEN_SHARE: usize = 70;

/// How many pieces in a hundred are first given to a token with branches, and the most turns that one of those has.
const LONG_TOKEN_SHARE: usize = 20;
const MOST_TURNS: usize = 16;

/// How many tokens in a hundred are short, and how much longer than their shortest text those may be. Short tokens
/// give more boundaries to a text.
const SHORT_SHARE: usize = 90;
const SHORT_ROOM: usize = 8;

/// How many tokens in a hundred are a small number or an edge, where they can be.
const NUMERAL_SHARE: usize = 20;

/// How many walks in a hundred head for a chosen state. In the whole DFA a blind walk would seldom finish a keyword.
const AIMED_IN_A_TOKEN: usize = 30;
const AIMED_IN_THE_DFA: usize = 80;

/// How often in a hundred the damage is at any place, though there is one where the token is unfinished.
const ANY_PLACE_SHARE: usize = 25;

/// Characters of two, three and four bytes, for lexers that confuse bytes with characters.
const WIDE: [char; 3] = ['é', '\u{20ac}', '\u{1f600}'];

#[derive(Clone, Copy)]
enum Damage {
    BreakOff,
    DropLast,
    /// Breaks off, and goes on with another character.
    GoAstray,
    /// Runs on by a character.
    RunOn,
    Slip,
    /// One of the slips that people make with words and numbers.
    Habit,
    /// Goes on as another token, from anywhere in that.
    Crossover,
}

/// Each as often as it should be picked.
const DAMAGES: [Damage; 12] = {
    use Damage::*;
    [
        BreakOff, BreakOff, BreakOff, DropLast, DropLast, GoAstray, RunOn, RunOn, Slip, Slip, Habit, Crossover,
    ]
};

/// Where the extra character of a damaged piece comes from.
#[derive(Clone, Copy)]
enum Extra {
    AnyClass,
    OfAState,
    /// Just outside a range that some state reads.
    Neighbour,
    Wide,
    Stray,
}

/// Each as often as it should be picked. Most are characters of the lexer, since those make it back up.
const EXTRAS: [Extra; 10] = {
    use Extra::*;
    [
        AnyClass, AnyClass, AnyClass, AnyClass, OfAState, OfAState, Neighbour, Wide, Stray, Stray,
    ]
};

pub(super) struct Pieces {
    /// One for each label.
    tokens: Vec<Walker>,
    /// The index in `tokens` of what keeps others apart: the skipped text, or else white space that is a token itself.
    gap: Option<usize>,
    /// The index of each token once, so that a stream of texts misses none of a long list.
    all_tokens: Deck<usize>,
    /// The index of each token, as often as it has branches.
    long_tokens: Deck<usize>,
    /// By token. They are built on first use.
    misses: Vec<OnceCell<Box<NearMisses>>>,
    /// Over the whole labelled DFA.
    whole: Walker,
}

impl Pieces {
    /// `None` if nothing matches in the mode.
    pub(super) fn new(lexer: &CompiledLexer, mode: ModeId) -> Option<Pieces> {
        let tokens = &lexer.modes[mode.index()];
        if tokens.dfa.automaton.is_empty() {
            return None;
        }
        let labels: Vec<Label> = tokens.labels().collect();
        let label_of = |c: char| tokens.dfa.automaton.label(tokens.dfa.step(StateId::START, c)?);
        let gap = lexer
            .simplest_skip(mode)
            .or_else(|| label_of(' '))
            .or_else(|| label_of('\n'));
        let languages = labels.iter().filter_map(|&label| tokens.language(label));
        let walkers: Vec<Walker> = languages.cloned().map(Walker::new).collect();
        let turns = |(index, walker): (usize, &Walker)| std::iter::repeat_n(index, walker.branches().min(MOST_TURNS));
        Some(Pieces {
            all_tokens: Deck::new((0..walkers.len()).collect()),
            long_tokens: Deck::new(walkers.iter().enumerate().flat_map(turns).collect()),
            misses: walkers.iter().map(|_| OnceCell::new()).collect(),
            tokens: walkers,
            gap: labels.iter().position(|&label| Some(label) == gap),
            whole: Walker::new(tokens.dfa.clone()),
        })
    }

    fn dfa(&self) -> &CharAutomaton {
        &self.whole.machine
    }

    pub(super) fn has_gap(&self) -> bool {
        self.gap.is_some()
    }

    pub(super) fn append_gap(&self, rng: &mut Rng, room: usize, draft: &mut Draft) {
        if let Some(gap) = self.gap {
            append_token(&self.tokens[gap], rng, room, &mut draft.text, &mut draft.trail);
        }
    }

    /// Appends a piece of about `room` characters at most, which is damaged so many times in a hundred.
    pub(super) fn append(&self, rng: &mut Rng, room: usize, damage_rate: usize, draft: &mut Draft) {
        let is_damaged = rng.percent(damage_rate);
        if rng.percent(LONG_TOKEN_SHARE) && self.append_long_token(rng, room, is_damaged, draft) {
            return;
        }
        let Draft {
            text,
            base: lexeme,
            trail,
            dealer,
            ..
        } = draft;
        lexeme.clear();
        if rng.percent(BY_TOKEN_SHARE)
            && let Some(&index) = self.all_tokens.deal(rng, dealer)
        {
            append_token(&self.tokens[index], rng, room, lexeme, trail);
        } else {
            let longest = room.max(self.whole.shortest());
            self.whole
                .append::<false>(rng, up_to(longest), AIMED_IN_THE_DFA, lexeme, trail);
        }
        if is_damaged {
            self.append_damaged(rng, lexeme, text);
        } else {
            text.push_str(lexeme);
        }
    }

    /// Appends a text of a token with branches, or a near miss of it, as if it were a regex of its own. Among many
    /// keywords and signs, its branches and their errors would otherwise seldom have a turn.
    fn append_long_token(&self, rng: &mut Rng, room: usize, is_damaged: bool, draft: &mut Draft) -> bool {
        let Some(&index) = self.long_tokens.deal(rng, &mut draft.dealer) else {
            return false;
        };
        let walker = &self.tokens[index];
        let generator: &dyn Generator = if is_damaged {
            &**self.misses[index].get_or_init(|| Box::new(NearMisses::new(walker.machine.clone())))
        } else {
            walker
        };
        let mut text = std::mem::take(&mut draft.text);
        let is_drawn = generator.attempt(rng, up_to(walker.shortest() + room.min(SHORT_ROOM)), draft);
        if is_drawn {
            text.push_str(&draft.text);
        }
        draft.text = text;
        is_drawn
    }

    fn append_damaged(&self, rng: &mut Rng, lexeme: &str, out: &mut String) {
        // Best of all is a place where the token is not whole, so that the lexer must back up from there.
        let unfinished = self.unfinished_places(lexeme);
        let at = if unfinished.is_empty() || rng.percent(ANY_PLACE_SHARE) {
            slip::any_boundary(rng, lexeme)
        } else {
            *rng.pick(&unfinished)
        };
        let extra = self.extra_character(rng);
        match rng.pick(&DAMAGES) {
            Damage::BreakOff => out.push_str(&lexeme[..at]),
            Damage::DropLast => {
                let last = lexeme.char_indices().next_back().map_or(0, |(last, _)| last);
                out.push_str(&lexeme[..last]);
            }
            Damage::GoAstray => out.extend(lexeme[..at].chars().chain(extra)),
            Damage::RunOn => out.extend(lexeme.chars().chain(extra)),
            Damage::Habit => {
                let mut slipped = lexeme.to_owned();
                HABITS.iter().find_map(|_| rng.pick(&HABITS).apply(rng, &mut slipped));
                // The DFA has no class for a character outside the alphabet asked for.
                out.extend(slipped.chars().filter(|&c| self.dfa().alphabet.symbol(c).is_some()));
            }
            Damage::Crossover => {
                let mut other = String::new();
                append_token(
                    rng.pick(&self.tokens),
                    rng,
                    SHORT_ROOM,
                    &mut other,
                    &mut Trail::default(),
                );
                out.push_str(&lexeme[..at]);
                out.push_str(&other[slip::any_boundary(rng, &other)..]);
            }
            Damage::Slip => {
                let mut slip = Slip::at_fixed(rng);
                if slip.takes_char() && extra.is_none() {
                    slip = Slip::Delete;
                }
                let mut slipped = String::new();
                slip.apply(rng, lexeme, at, extra.unwrap_or_default(), &mut slipped);
                out.push_str(&slipped);
            }
        }
    }

    /// The offsets inside a lexeme up to which it is no token.
    fn unfinished_places(&self, lexeme: &str) -> Vec<usize> {
        let mut places = Vec::new();
        let mut state = StateId::START;
        for (at, c) in lexeme.char_indices() {
            let Some(next) = self.dfa().step(state, c) else { break };
            if at > 0 && !self.dfa().automaton.is_accepting(state) {
                places.push(at);
            }
            state = next;
        }
        places
    }

    /// A character that some token has, or one that is close to or easily taken for such a character.
    fn extra_character(&self, rng: &mut Rng) -> Option<char> {
        let state = StateId::new(rng.below(self.dfa().automaton.len()));
        let found = match rng.pick(&EXTRAS) {
            Extra::AnyClass => self.whole.any_class(rng)?.pick(rng),
            Extra::OfAState => self.whole.any_pool(rng, state)?.pick(rng),
            Extra::Neighbour => self.whole.any_pool(rng, state)?.neighbour(rng)?,
            Extra::Wide => *rng.pick(&WIDE),
            Extra::Stray => slip::stray(rng, None),
        };
        // The DFA has no class for a character outside the alphabet asked for.
        self.dfa().alphabet.symbol(found).map(|_| found)
    }
}

fn up_to(max: usize) -> LengthRange {
    LengthRange {
        min: 0,
        max,
        closed: false,
    }
}

pub(super) fn append_token(walker: &Walker, rng: &mut Rng, room: usize, out: &mut String, trail: &mut Trail) {
    if let Some(numbers) = &walker.numbers
        && rng.percent(NUMERAL_SHARE)
        && let Some(numeral) = numbers.numeral(&walker.machine, rng, room)
    {
        return out.push_str(numeral);
    }
    let spare = if rng.percent(SHORT_SHARE) {
        rng.below(SHORT_ROOM).min(room)
    } else {
        room
    };
    walker.append::<false>(rng, up_to(walker.shortest() + spare), AIMED_IN_A_TOKEN, out, trail);
}
