//! One random walk under a length budget, which writes a character at each step.
//!
//! A walk never leaves the states from which acceptance is within its budget, so it always ends, and in time.
//! It chooses evenly among a state's targets, not among strings, so that rare branches show.

use std::hint::select_unpredictable as select;

use super::pool::Flavour;
use super::rng::{Rng, scale, stir};
use super::steps::{ANY_SPARE, PoolId, Step, Steps};
use super::trail::{Site, Trail};
use crate::automaton::StateId;

/// What stays the same through one string.
#[derive(Clone, Copy)]
pub(super) struct Mood {
    pub(super) flavour: Flavour,
    /// The chance in 256ths of taking the same branch as at the previous step, which gives long repeats.
    pub(super) sticky: u8,
    /// Whether to avoid the branches that end short of the budget.
    stretch: bool,
}

impl Mood {
    #[inline(always)]
    pub(super) fn choose(rng: &mut Rng) -> Mood {
        const STICKY: [u8; 8] = [0, 0, 0, 128, 160, 200, 224, 250];
        let bits = rng.next();
        Mood { flavour: Flavour::new(bits >> 16), sticky: STICKY[bits as usize & 7], stretch: bits >> 3 & 7 != 0 }
    }

    /// What to add to a step's `spare`.
    #[inline(always)]
    fn any_spare(self) -> u32 {
        if self.stretch { 0 } else { ANY_SPARE }
    }
}

/// With `RECORD`, the walk notes its sites in `trail`.
pub(super) struct Walk<'a, 'b, const RECORD: bool> {
    steps: &'a Steps,
    /// The step last taken, and how many more may be.
    pub(super) at: &'a Step,
    pub(super) left: u32,
    bits: u64,
    mood: Mood,
    pub(super) out: &'b mut String,
    trail: &'b mut Trail,
}

impl<'a, 'b, const RECORD: bool> Walk<'a, 'b, RECORD> {
    /// `budget` must be enough to reach acceptance.
    #[inline(always)]
    pub(super) fn new(
        steps: &'a Steps,
        budget: usize,
        mood: Mood,
        rng: &mut Rng,
        out: &'b mut String,
        trail: &'b mut Trail,
    ) -> Self {
        if RECORD {
            trail.restart(budget);
        }
        out.reserve(budget + 4);
        Walk { steps, at: &steps.entries[0], left: budget as u32, bits: rng.next() | 1, mood, out, trail }
    }

    /// Takes one of the shortest ways from the start to `aim`, which is `depth` steps long. The budget must allow for it.
    #[inline(always)]
    pub(super) fn approach(&mut self, aim: StateId, depth: u32) {
        if self.steps.linear {
            self.follow_line(self.left - depth);
        } else if depth > 0 {
            self.trace_back(aim);
        }
        if RECORD {
            self.trail.aim = Some(self.trail.used);
        }
    }

    /// Goes on until `pause` steps are left, or no step fits.
    #[inline(always)]
    pub(super) fn advance(&mut self, pause: u32) {
        if self.steps.linear { self.follow_line(pause) } else { self.wander(pause) }
    }

    /// Goes on to the end, and returns how much of the budget is left.
    #[inline(always)]
    pub(super) fn finish(mut self) -> usize {
        self.advance(0);
        if RECORD {
            self.trail.push(Site { offset: self.out.len() as u32, state: self.at.target, pool: self.at.pool });
        }
        self.left as usize
    }

    /// One of the steps that could be taken next.
    #[inline(always)]
    pub(super) fn peek(&self, bits: u32) -> Option<&'a Step> {
        fitting(self.steps.after(self.at), bits, self.left, self.mood.any_spare())
    }

    /// Takes a step that fits. It writes nothing unless `aloud`.
    #[inline(always)]
    pub(super) fn take(&mut self, step: &'a Step, aloud: bool) {
        if RECORD {
            self.trail.push(Site { offset: self.out.len() as u32, state: self.at.target, pool: step.pool });
        }
        if aloud {
            self.bits = stir(self.bits);
            self.steps.pools[step.pool.index()].push(self.bits, self.mood.flavour, self.out);
        }
        (self.at, self.left) = (step, self.left - 1);
    }

    // The loops below work on copies of the fields, which the compiler can keep in registers.

    fn trace_back(&mut self, aim: StateId) {
        let (steps, mut bits, Trail { slots, way, .. }) = (self.steps, self.bits, &mut *self.trail);
        let (mut fan, mut last) = (steps.inward[aim.index()], None);
        way.clear();
        while fan.count > 0 {
            bits = stir(bits);
            let back = &steps.backward[fan.first as usize + scale((bits >> 32) as u32, fan.count as usize)];
            way.push((back.source, back.pool));
            (fan, last) = (back.before, last.or(Some(back.step)));
        }
        let (way, slots, flavour) = (way.as_slice(), slots.as_mut_slice(), self.mood.flavour);
        let (mut left, mut used, mut previous) = (way.len(), 0, PoolId::NONE);
        while left > 0 {
            left -= 1;
            let (state, pool) = way[left];
            if RECORD {
                slots[used] = Site { offset: self.out.len() as u32, state, pool };
                (used, previous) = (used + (pool.0 != previous.0) as usize, pool);
            }
            bits = stir(bits);
            steps.pools[pool.index()].push(bits, flavour, self.out);
        }
        self.at = last.map_or(self.at, |step| &steps.all[step as usize]);
        (self.left, self.bits) = (self.left - way.len() as u32, bits);
        self.trail.used = used;
    }

    /// Where no state has a choice of steps, step `i` leaves state `i`, and only the last can lead back.
    #[inline]
    fn follow_line(&mut self, pause: u32) {
        let (all, pools, flavour) = (&*self.steps.all, &*self.steps.pools, self.mood.flavour);
        let (mut at, mut left, mut bits, mut previous) = (self.at, self.left, self.bits, PoolId::NONE);
        let (mut next, again) = (at.target.index(), all.last().map_or(0, |step| step.target.index()));
        while left > pause && next < all.len() && all[next].nearest < left {
            let step = &all[next];
            if RECORD && step.pool.0 != previous.0 {
                self.trail.push(Site { offset: self.out.len() as u32, state: at.target, pool: step.pool });
                previous = step.pool;
            }
            (at, left, bits) = (step, left - 1, stir(bits));
            pools[step.pool.index()].push(bits, flavour, self.out);
            next = if next + 1 < all.len() { next + 1 } else { again };
        }
        (self.at, self.left, self.bits) = (at, left, bits);
    }

    #[inline]
    fn wander(&mut self, pause: u32) {
        let (all, pools, mood, any_spare) = (&*self.steps.all, &*self.steps.pools, self.mood, self.mood.any_spare());
        let (mut at, mut left, mut bits, mut branch) = (self.at, self.left, self.bits, (self.bits >> 20) as u32);
        let (slots, mut used, mut previous) = (self.trail.slots.as_mut_slice(), self.trail.used, PoolId::NONE);
        while left > pause && at.any.count > 0 {
            // These choices are random, so jumps would often be mispredicted.
            bits = stir(bits);
            branch = select(((bits >> 24) as u8) < mood.sticky, branch, (bits >> 16) as u32);
            let count = select(left & !any_spare > at.horizon, at.long, at.any.count);
            let mut step = &all[at.any.first as usize + scale(branch, count as usize)];
            if (left - 1).wrapping_sub(step.nearest) > step.spare | any_spare {
                let Some(other) = fitting(self.steps.after(at), branch << 8, left, any_spare) else { break };
                step = other;
            }
            if RECORD {
                slots[used] = Site { offset: self.out.len() as u32, state: at.target, pool: step.pool };
                (used, previous) = (used + (step.pool.0 != previous.0) as usize, step.pool);
            }
            pools[step.pool.index()].push(bits, mood.flavour, self.out);
            (at, left) = (step, left - 1);
        }
        (self.at, self.left, self.bits, self.trail.used) = (at, left, bits, used);
    }
}

/// A step after which acceptance is within the budget, and one that can use all of it if there is such a step.
#[inline(always)]
fn fitting(steps: &[Step], bits: u32, left: u32, any_spare: u32) -> Option<&Step> {
    let (mut index, mut second_best, mut tried) = (scale(bits, steps.len()), None, 0);
    while tried < steps.len() {
        let step = &steps[index];
        if step.nearest < left {
            if left - 1 - step.nearest <= step.spare | any_spare {
                return Some(step);
            }
            second_best = Some(step);
        }
        index = if index + 1 == steps.len() { 0 } else { index + 1 };
        tried += 1;
    }
    second_best
}
