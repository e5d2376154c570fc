//! Rejected strings of a regular language: a walk to acceptance, with one slip.
//!
//! A text counts as rejected if the DFA has refused one of its characters, or else if running it shows that.

use std::hint::select_unpredictable as select;
use std::sync::Arc;

use super::trail::Site;
use super::walk::WalkBias;
use super::walker::Walker;
use super::wrong::SlipSite;
use crate::automaton::{CharAutomaton, StateId};
use crate::error::{ErrorKind, Result};
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::chars::pool::Pool;
use crate::sample::chars::slip;
use crate::sample::{Draft, Generator, Rng};

/// How often a walk heads for a state picked by kind, in percent.
const AIMED: usize = 55;

pub(crate) struct NearMisses {
    walker: Walker,
    /// For requests that slips seldom meet: walks the complement, or all texts where that is too large.
    outside: Option<Walker>,
}

impl NearMisses {
    /// Near misses alone, for a machine that accepts something.
    pub(crate) fn new(machine: Arc<CharAutomaton>) -> NearMisses {
        NearMisses {
            walker: Walker::new(machine),
            outside: None,
        }
    }

    /// Near misses of `machine`. Where those are rare, `complement` supplies the rest or proves that there is none.
    pub(crate) fn or_complement(
        machine: Arc<CharAutomaton>,
        complement: impl Fn() -> Result<Arc<CharAutomaton>>,
        request: &Request,
    ) -> Result<Box<dyn Generator>> {
        let outside = || Walker::for_request(complement()?, request);
        if machine.automaton.is_empty() {
            return Ok(Box::new(outside()?));
        }
        let bases = Request {
            verdict: Verdict::Accepted,
            length_range: request.length_range.widened(),
            ..request.clone()
        };
        let walker = Walker::for_request(machine.clone(), &bases).unwrap_or_else(|_| Walker::new(machine));
        let mut misses = NearMisses { walker, outside: None };
        if !crate::sample::succeeds_often(&misses, request) {
            let anything = Arc::new(CharAutomaton::everything(misses.walker.machine.alphabet.universe()));
            misses.outside = match outside() {
                Err(error) if error.kind() == ErrorKind::Empty => return Err(error),
                found => found.or_else(|_| Walker::for_request(anything, request)).ok(),
            };
        }
        Ok(Box::new(misses))
    }

    /// Whether a text is rejected. Its path is known to be in `state` at `offset`, and `refused` says that it ends there.
    #[inline(always)]
    fn rejects(&self, text: &str, offset: usize, state: StateId, refused: bool) -> bool {
        let machine = &*self.walker.machine;
        if machine.is_deterministic() {
            refused || !machine.accepts_from(state, &text[offset..])
        } else {
            !machine.accepts(text)
        }
    }

    /// Puts a wrong character into a finished text, and says whether that is then rejected.
    fn insert_wrong_char(&self, rng: &mut Rng, text: &mut String, offset: usize, place: SlipSite) -> bool {
        self.walker.wrong_char(rng, place).is_some_and(|(wrong, refused)| {
            text.insert(offset, wrong);
            self.rejects(text, offset, place.state, refused)
        })
    }

    /// On the way, inserts, replaces or deletes a character, or stops early.
    fn slip_in_passing(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> Option<()> {
        let (course, bias) = (self.walker.course(rng, bases, AIMED)?, WalkBias::choose(rng));
        let mut walk = self
            .walker
            .set_out::<false>(rng, course, bias, &mut draft.text, &mut draft.trail);
        if course.aim.is_none() {
            walk.advance(rng.below(course.budget + 1) as u32);
        }
        let (at, next, offset) = (walk.at, walk.peek(rng.next() as u32), walk.out.len());
        let ahead = next.unwrap_or(at);

        // In percent, counted up. The rest are insertions, and at the end there is nothing else.
        let (stops, deletes, replaces) = select(
            self.walker.pool(ahead.pool).is_none_or(Pool::is_single),
            (4, 28, 64),
            (12, 15, 76),
        );
        let roll = select(next.is_some(), rng.below(100), 100);
        let place = SlipSite {
            state: at.target,
            replaces: roll < replaces,
            pool: ahead.pool,
            before: at.pool,
            after: ahead.target,
        };
        // One empty text is as good as many, so that is rare.
        if roll < stops && at.nearest > 0 && (offset > 0 || roll < 4) {
            return self.rejects(&draft.text, offset, at.target, true).then_some(());
        }
        let (deleted, mut refused) = ((stops..deletes).contains(&roll), false);
        if !deleted {
            let wrong = self.walker.wrong_char(rng, place)?;
            walk.out.push(wrong.0);
            refused = wrong.1;
        }
        if place.replaces {
            walk.take(ahead, false);
        }
        walk.finish();
        (self.rejects(&draft.text, offset, at.target, refused)
            || (deleted && self.insert_wrong_char(rng, &mut draft.text, offset, place)))
        .then_some(())
    }

    /// Says a stretch twice or leaves it out, as when a loop runs once too often or too seldom.
    fn slip_in_a_stretch(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> Option<()> {
        const TRIES: usize = 4;
        const LONG: u32 = 6;
        /// How many sites a stretch spans, if it is left out and if it is repeated.
        static REACHES: [[u8; 8]; 2] = [[1, 1, 1, 1, 1, 2, 2, 3], [1, 2, 2, 2, 3, 3, 4, 5]];
        let Draft { text, base, trail, .. } = draft;
        self.walker
            .append::<true>(rng, bases, AIMED, text, trail)
            .then_some(())?;
        let (machine, sites) = (&*self.walker.machine, trail.sites());
        let (last, mut tried, mut index) = (sites.len() - 1, 0, 0);
        while tried < TRIES {
            // The aim is at one end of the stretch, at first.
            let bits = rng.next() as usize;
            index = select(
                tried < 2 && trail.aim.is_some(),
                trail.aim.unwrap_or(0),
                rng.below(sites.len()),
            );
            tried += 1;
            let (repeats, backwards) = (bits % 8 < 5, (index == last) | ((index > 0) & (bits >> 3 & 3 == 0)));
            let reach = REACHES[repeats as usize][bits >> 5 & 7] as usize;
            let (first, end) = select(
                backwards,
                (index.saturating_sub(reach), index),
                (index, last.min(index + reach)),
            );
            let (kept, rest): (Site, Site) = select(repeats, (sites[end], sites[first]), (sites[first], sites[end]));
            let (head, tail) = (&text[..kept.offset as usize], &text[rest.offset as usize..]);

            // A loop of the machine does no harm. A long stretch makes a poor near miss, and nothing left makes none.
            let is_long = kept.offset.abs_diff(rest.offset) > LONG && bits >> 8 & 7 != 0;
            let is_useless = kept.state.0 == rest.state.0 || is_long || head.len() + tail.len() == 0;
            if is_useless || (machine.is_deterministic() && machine.accepts_from(kept.state, tail)) {
                continue;
            }
            base.clear();
            base.push_str(tail);
            text.truncate(kept.offset as usize);
            text.push_str(base);
            return self.rejects(text, 0, kept.state, true).then_some(());
        }
        let (site, after) = (sites[index], sites[last.min(index + 1)].state);
        let place = SlipSite {
            state: site.state,
            replaces: false,
            pool: site.pool,
            before: sites[index.saturating_sub(1)].pool,
            after,
        };
        self.insert_wrong_char(rng, text, site.offset as usize, place)
            .then_some(())
    }

    /// Makes slips that owe nothing to the machine, or gives junk.
    #[cold]
    fn slip_blindly(&self, rng: &mut Rng, bases: LengthRange, draft: &mut Draft) -> Option<()> {
        let (walker, text) = (&self.walker, &mut draft.text);
        walker
            .append::<false>(rng, bases, AIMED, text, &mut draft.trail)
            .then_some(())?;
        slip::add_slips(rng, text, |rng| {
            walker.any_class(rng).map_or('\0', |pool| pool.pick(rng))
        });
        (!walker.machine.accepts(text) && text.chars().all(|c| walker.machine.alphabet.symbol(c).is_some()))
            .then_some(())
    }
}

impl Generator for NearMisses {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        /// A narrow window can make most slips miss.
        const TRIES: usize = 6;
        let (bases, mut tried) = (length_range.of_bases(self.walker.length_bounds().0), 0);
        while tried < TRIES {
            draft.text.clear();
            let slipped = match rng.below(100) {
                0..72 => self.slip_in_passing(rng, bases, draft),
                72..97 => self.slip_in_a_stretch(rng, bases, draft),
                _ => self.slip_blindly(rng, bases, draft),
            };
            if slipped.is_some() && length_range.holds(&draft.text) {
                return true;
            }
            tried += 1;
        }
        self.outside.as_ref().is_some_and(|outside| {
            outside.attempt(rng, length_range, draft) && !self.walker.machine.accepts(&draft.text)
        })
    }
}
