//! Rejected strings of a regular language: a walk to acceptance, with one slip. Many slips are dealt from the errors
//! that the automaton is likely to have, and the rest fall at random.
//!
//! A text counts as rejected if the DFA has refused one of its characters, or else if running it shows that. In an NFA
//! another path may accept what one refuses, so there the whole text is always run.

use std::hint::select_unpredictable as select;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::stretch;
use super::targets::{Errors, Target};
use super::trail::Site;
use super::walk::WalkBias;
use super::walker::Walker;
use super::wrong::{Evidence, SlipSite};
use crate::automaton::{CharAutomaton, StateId};
use crate::error::{ErrorKind, Result};
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::chars::habit::HABITS;
use crate::sample::chars::pool::Pool;
use crate::sample::chars::slip;
use crate::sample::deck::Deck;
use crate::sample::rng::weighted;
use crate::sample::{Draft, Generator, Rng, succeeds_often};

/// How often a walk heads for a state picked by kind. This is more often than for accepted strings, because the aim is
/// also where the slip falls.
const AIMED_PERCENT: usize = 55;
/// How many slips one attempt tries. A narrow range of lengths can make most of them miss.
const SLIP_TRIES: usize = 6;

/// How many texts are tried for one target. The last is a shortest one, where a loop cannot make up for the slip.
const TARGET_TRIES: usize = 3;
/// With more targets than this, so many in a hundred get a shortest text at once.
const LARGE_DECK: usize = 100;
const BRIEF_PERCENT: usize = 50;

/// The other ways to make a near miss.
#[derive(Clone, Copy)]
enum Way {
    HabitualError,
    HabitInText,
    /// It is the cheapest.
    InPassing,
    /// It shows wrong counts of groups.
    InAStretch,
    /// Starts as one text and goes on as another.
    Crossover,
    /// It is for the bugs that the automaton gives no hint of.
    Blindly,
}

static WAYS: [Way; 64] = weighted(&[
    (Way::HabitualError, 14),
    (Way::HabitInText, 7),
    (Way::InPassing, 22),
    (Way::InAStretch, 18),
    (Way::Crossover, 2),
    (Way::Blindly, 1),
]);

/// How many stretches are tried before a wrong character is inserted instead, and how many of those lie at the aim.
const STRETCH_TRIES: usize = 4;
const STRETCH_TRIES_AT_AIM: usize = 2;

/// What a slip in passing does. A roll from 0 to 99 takes the first edit that it is below, and inserts if there is
/// none.
#[derive(Clone, Copy)]
struct Edits {
    stop: u8,
    delete: u8,
    replace: u8,
}

/// A fixed character is often deleted, which shows a parser that takes it to be optional.
const AT_FIXED: Edits = Edits {
    stop: 4,
    delete: 28,
    replace: 64,
};
/// One of several is mostly replaced, which shows a class that is too wide.
const AT_CHOICE: Edits = Edits {
    stop: 12,
    delete: 15,
    replace: 76,
};
/// A roll that always inserts. At the end of a text there is nothing else to do.
const INSERT: u8 = 100;
/// One empty text is as good as many, so only a roll below this stops before the first character.
const STOP_AT_START: u8 = 4;

/// One of the two decks of [`Errors`].
#[derive(Clone, Copy)]
pub(in crate::sample) enum ErrorDeck {
    Likely,
    Habitual,
}

pub(crate) struct NearMisses {
    walker: Walker,
    /// They are found on first use.
    errors: OnceCell<Errors>,
    /// For requests that slips seldom meet: walks the complement, or all texts where that is too large.
    outside: Option<Walker>,
}

impl NearMisses {
    /// Near misses alone, for an automaton that accepts something.
    pub(crate) fn new(machine: Arc<CharAutomaton>) -> NearMisses {
        NearMisses {
            walker: Walker::new(machine),
            errors: OnceCell::new(),
            outside: None,
        }
    }

    /// Near misses of `machine`. Where those are rare, `complement` supplies the rest or proves that there is none.
    pub(crate) fn or_complement(
        machine: Arc<CharAutomaton>,
        complement: impl Fn() -> Result<Arc<CharAutomaton>>,
        request: &Request,
    ) -> Result<Box<dyn Generator>> {
        let walk_complement = || Walker::for_request(complement()?, request);
        if machine.automaton.is_empty() {
            return Ok(Box::new(walk_complement()?));
        }
        let bases = Request {
            verdict: Verdict::Accepted,
            length_range: request.length_range.widened(),
            ..request.clone()
        };
        // Even if no accepted string is about as long as was asked for, a slip may still cut one to size.
        let walker = Walker::for_request(machine.clone(), &bases).unwrap_or_else(|_| Walker::new(machine));
        let mut misses = NearMisses {
            walker,
            errors: OnceCell::new(),
            outside: None,
        };
        if !succeeds_often(&misses, request) {
            misses.outside = match walk_complement() {
                Ok(walker) => Some(walker),
                Err(error) if error.kind() == ErrorKind::Empty => return Err(error),
                Err(_) => {
                    let everything = CharAutomaton::everything(misses.walker.machine.alphabet.universe());
                    Walker::for_request(Arc::new(everything), request).ok()
                }
            };
        }
        Ok(Box::new(misses))
    }

    #[inline(always)]
    fn errors(&self) -> &Errors {
        self.errors
            .get_or_init(|| Errors::new(&self.walker.machine, &self.walker.table))
    }

    /// How many likely errors there are.
    pub(in crate::sample) fn likely_errors(&self) -> usize {
        self.errors().likely.len()
    }

    /// Overwrites `draft.text` with a near miss that has the next error of a deck.
    pub(in crate::sample) fn attempt_error(
        &self,
        rng: &mut Rng,
        deck: ErrorDeck,
        lengths: LengthRange,
        draft: &mut Draft,
    ) -> bool {
        let deck = match deck {
            ErrorDeck::Likely => &self.errors().likely,
            ErrorDeck::Habitual => &self.errors().habitual,
        };
        self.slip_at_target(rng, deck, lengths, draft)
    }

    /// Whether a text is rejected. Its path is known to be in `state` at byte `offset`.
    #[inline(always)]
    fn rejects(&self, text: &str, offset: usize, state: StateId, evidence: Evidence) -> bool {
        let machine = &*self.walker.machine;
        if !machine.is_deterministic() {
            return !machine.accepts(text);
        }
        match evidence {
            Evidence::Refused => true,
            Evidence::Inconclusive => !machine.accepts_from(state, &text[offset..]),
        }
    }

    // Each of the slips below returns whether it has left a rejected text. `bases` are the lengths of the accepted text
    // that it starts from.

    /// Makes the next error of a deck.
    #[inline]
    fn slip_at_target(&self, rng: &mut Rng, deck: &Deck<Target>, bases: LengthRange, draft: &mut Draft) -> bool {
        let Some(target) = deck.deal(rng, &mut draft.dealer) else {
            return false;
        };
        let shortest = self.walker.shortest();
        let Some(goal) = bases.choose(rng, shortest, self.walker.longest()) else {
            return false;
        };
        // A target of a large deck seldom has a second turn, and a long rest may hold what its mistake does not allow.
        let is_brief = deck.len() > LARGE_DECK && rng.percent(BRIEF_PERCENT);
        let mut tried = if is_brief { TARGET_TRIES - 1 } else { 0 };
        while tried < TARGET_TRIES {
            tried += 1;
            let spare = if tried < TARGET_TRIES { goal - shortest } else { 0 };
            if let Some(edited) = self.walker.write_target(rng, target, spare, bases.max, draft)
                && self.rejects(&draft.text, edited.offset, edited.state, edited.evidence)
            {
                return true;
            }
        }
        false
    }

    /// Makes one of the slips that people make with words, numbers and whole texts.
    fn slip_by_habit(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> bool {
        let Draft { text, trail, .. } = draft;
        self.walker.append::<false>(rng, bases, 0, text, trail)
            && (0..SLIP_TRIES).any(|_| rng.pick(&HABITS).apply(rng, text).is_some())
            && self.rejects_within_alphabet(text)
    }

    /// Joins the start of one text to the end of another, each cut where its class of characters changes.
    #[cold]
    fn cross_over(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> bool {
        let Draft { text, base, trail, .. } = draft;
        base.clear();
        if !self.walker.append::<true>(rng, bases, AIMED_PERCENT, text, trail) {
            return false;
        }
        let cut = *rng.pick(trail.sites());
        if !self.walker.append::<true>(rng, bases, AIMED_PERCENT, base, trail) {
            return false;
        }
        text.truncate(cut.offset as usize);
        text.push_str(&base[rng.pick(trail.sites()).offset as usize..]);
        self.rejects(text, cut.offset as usize, cut.state, Evidence::Inconclusive)
    }

    fn rejects_within_alphabet(&self, text: &str) -> bool {
        let machine = &*self.walker.machine;
        let has_all_characters = machine.alphabet.universe().ranges() == [('\0', char::MAX)];
        !machine.accepts(text) && (has_all_characters || text.chars().all(|c| machine.alphabet.symbol(c).is_some()))
    }

    /// Puts a wrong character into a finished text.
    fn insert_wrong_char(&self, rng: &mut Rng, text: &mut String, offset: usize, site: SlipSite) -> bool {
        let Some(wrong) = self.walker.wrong_char(rng, site) else {
            return false;
        };
        text.insert(offset, wrong.c);
        self.rejects(text, offset, site.state, wrong.evidence)
    }

    /// Pauses a walk at its aim or anywhere, and there inserts, replaces or deletes a character, or stops early.
    fn slip_in_passing(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> bool {
        let Some(course) = self.walker.course(rng, bases, AIMED_PERCENT) else {
            return false;
        };
        let bias = WalkBias::choose(rng);
        let mut walk = self
            .walker
            .set_out::<false>(rng, course, bias, &mut draft.text, &mut draft.trail);
        if course.aim.is_none() {
            walk.advance(rng.below(course.budget + 1) as u32);
        }
        let at = walk.at;
        let offset = walk.out.len();
        let next = walk.peek(rng.next() as u32);
        let ahead = next.unwrap_or(at);

        let is_fixed = self.walker.pool(ahead.pool).is_none_or(Pool::is_single);
        let edits = select(is_fixed, AT_FIXED, AT_CHOICE);
        let roll = select(next.is_some(), rng.below(100) as u8, INSERT);
        // Where stopping is of no use, the roll goes on to replace.
        if roll < edits.stop && at.nearest > 0 && (offset > 0 || roll < STOP_AT_START) {
            return self.rejects(&draft.text, offset, at.target, Evidence::Refused);
        }
        let deletes = (roll >= edits.stop) & (roll < edits.delete);
        let site = SlipSite {
            state: at.target,
            replaces: roll < edits.replace,
            pool: ahead.pool,
            before: at.pool,
            after: ahead.target,
        };

        let mut evidence = Evidence::Inconclusive;
        if !deletes {
            let Some(wrong) = self.walker.wrong_char(rng, site) else {
                return false;
            };
            walk.out.push(wrong.c);
            evidence = wrong.evidence;
        }
        if site.replaces {
            walk.skip(ahead);
        }
        walk.finish();
        if self.rejects(&draft.text, offset, at.target, evidence) {
            return true;
        }
        // A deletion that did no harm becomes a replacement, so that the walk is not wasted.
        deletes && self.insert_wrong_char(rng, &mut draft.text, offset, site)
    }

    /// Says a stretch twice or leaves it out, as when a loop runs once too often or too seldom.
    fn slip_in_a_stretch(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> bool {
        let Draft { text, base, trail, .. } = draft;
        if !self.walker.append::<true>(rng, bases, AIMED_PERCENT, text, trail) {
            return false;
        }
        let machine = &*self.walker.machine;
        let sites = trail.sites();
        let mut anchor = 0;
        let mut tried = 0;
        while tried < STRETCH_TRIES {
            let aim = if tried < STRETCH_TRIES_AT_AIM { trail.aim } else { None };
            let proposal = stretch::propose(rng, sites, aim);
            anchor = proposal.anchor;
            tried += 1;
            let Some(splice) = proposal.splice else { continue };
            let tail = &text[splice.resume.offset as usize..];
            if machine.is_deterministic() && machine.accepts_from(splice.cut.state, tail) {
                continue;
            }
            splice.apply(text, base);
            return self.rejects(text, splice.cut.offset as usize, splice.cut.state, Evidence::Refused);
        }
        self.insert_wrong_char(rng, text, sites[anchor].offset as usize, insertion_site(sites, anchor))
    }

    /// Makes slips that owe nothing to the automaton's structure, or gives junk.
    #[cold]
    fn slip_blindly(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> bool {
        let Draft { text, trail, .. } = draft;
        if !self.walker.append::<false>(rng, bases, AIMED_PERCENT, text, trail) {
            return false;
        }
        slip::add_slips(rng, text, |rng| match self.walker.any_class(rng) {
            Some(pool) => pool.pick(rng),
            None => '\0',
        });
        self.rejects_within_alphabet(text)
    }
}

/// The place for an extra character at site number `index` of a walk.
#[inline(always)]
fn insertion_site(sites: &[Site], index: usize) -> SlipSite {
    let previous = index.saturating_sub(1);
    let next = (index + 1).min(sites.len() - 1);
    SlipSite {
        state: sites[index].state,
        replaces: false,
        pool: sites[index].pool,
        before: sites[previous].pool,
        after: sites[next].state,
    }
}

impl Generator for NearMisses {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let bases = length_range.of_bases(self.walker.shortest());
        let errors = self.errors();
        let mut tried = 0;
        while tried < SLIP_TRIES {
            draft.text.clear();
            let is_rejected = if rng.percent(errors.likely_percent) {
                self.slip_at_target(rng, &errors.likely, bases, draft)
            } else {
                match *rng.pick(&WAYS) {
                    Way::HabitualError => self.slip_at_target(rng, &errors.habitual, bases, draft),
                    Way::HabitInText => self.slip_by_habit(rng, bases, draft),
                    Way::InPassing => self.slip_in_passing(rng, bases, draft),
                    Way::InAStretch => self.slip_in_a_stretch(rng, bases, draft),
                    Way::Crossover => self.cross_over(rng, bases, draft),
                    Way::Blindly => self.slip_blindly(rng, bases, draft),
                }
            };
            if is_rejected && length_range.holds(&draft.text) {
                return true;
            }
            tried += 1;
        }
        let Some(outside) = &self.outside else { return false };
        outside.attempt(rng, length_range, draft) && !self.walker.machine.accepts(&draft.text)
    }
}
