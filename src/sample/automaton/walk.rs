//! One random walk under a length budget, which writes a character at each step.
//!
//! A walk never leaves the states from which acceptance is within its budget, so it always ends, and in time.
//! It chooses evenly among a state's targets, not among strings, so that rare branches show.

use std::hint::select_unpredictable as select;

use super::table::{ANY_SPARE, PoolId, Transition, WalkTable};
use super::trail::{Site, Trail};
use crate::automaton::StateId;
use crate::sample::chars::pool::CharBias;
use crate::sample::rng::{Rng, scale, stir};

/// What stays the same through one string.
#[derive(Clone, Copy)]
pub(crate) struct WalkBias {
    pub(crate) char_bias: CharBias,
    /// The chance in 256ths of taking the same branch as at the previous step, which gives long repeats.
    pub(crate) sticky: u8,
    /// Whether to avoid the branches that end short of the budget.
    stretch: bool,
}

impl WalkBias {
    #[inline(always)]
    pub(crate) fn choose(rng: &mut Rng) -> WalkBias {
        const STICKY: [u8; 8] = [0, 0, 0, 128, 160, 200, 224, 250];
        let bits = rng.next();
        WalkBias {
            char_bias: CharBias::new(bits >> 16),
            sticky: STICKY[bits as usize & 7],
            stretch: bits >> 3 & 7 != 0,
        }
    }

    /// What to add to a step's `spare`.
    #[inline(always)]
    fn any_spare(self) -> u32 {
        if self.stretch { 0 } else { ANY_SPARE }
    }
}

/// With `RECORD`, the walk notes its sites in `trail`.
pub(crate) struct Walk<'a, 'b, const RECORD: bool> {
    steps: &'a WalkTable,
    /// The step last taken, and how many more may be.
    pub(crate) at: &'a Transition,
    pub(crate) left: u32,
    bits: u64,
    bias: WalkBias,
    pub(crate) out: &'b mut String,
    trail: &'b mut Trail,
}

impl<'a, 'b, const RECORD: bool> Walk<'a, 'b, RECORD> {
    /// `budget` must be enough to reach acceptance.
    #[inline(always)]
    pub(crate) fn new(
        steps: &'a WalkTable,
        budget: usize,
        bias: WalkBias,
        rng: &mut Rng,
        out: &'b mut String,
        trail: &'b mut Trail,
    ) -> Self {
        if RECORD {
            trail.restart(budget);
        }
        out.reserve(budget + 4);
        Walk {
            steps,
            at: &steps.entries[0],
            left: budget as u32,
            bits: rng.next() | 1,
            bias,
            out,
            trail,
        }
    }

    /// Takes one of the shortest ways from the start to `aim`, which is `depth` steps long. The budget must allow for it.
    #[inline(always)]
    pub(crate) fn approach(&mut self, aim: StateId, depth: u32) {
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
    pub(crate) fn advance(&mut self, pause: u32) {
        if self.steps.linear {
            self.follow_line(pause)
        } else {
            self.wander(pause)
        }
    }

    /// Goes on to the end, and returns how much of the budget is left.
    #[inline(always)]
    pub(crate) fn finish(mut self) -> usize {
        self.advance(0);
        if RECORD {
            self.trail.push(Site {
                offset: self.out.len() as u32,
                state: self.at.target,
                pool: self.at.pool,
            });
        }
        self.left as usize
    }

    /// One of the steps that could be taken next.
    #[inline(always)]
    pub(crate) fn peek(&self, bits: u32) -> Option<&'a Transition> {
        fitting(self.steps.after(self.at), bits, self.left, self.bias.any_spare())
    }

    /// Takes a step that fits. It writes nothing unless `aloud`.
    #[inline(always)]
    pub(crate) fn take(&mut self, step: &'a Transition, aloud: bool) {
        if RECORD {
            self.trail.push(Site {
                offset: self.out.len() as u32,
                state: self.at.target,
                pool: step.pool,
            });
        }
        if aloud {
            self.bits = stir(self.bits);
            self.steps.pools[step.pool.index()].push(self.bits, self.bias.char_bias, self.out);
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
        let (way, slots, char_bias) = (way.as_slice(), slots.as_mut_slice(), self.bias.char_bias);
        let (mut left, mut used, mut previous) = (way.len(), 0, PoolId::NONE);
        while left > 0 {
            left -= 1;
            let (state, pool) = way[left];
            if RECORD {
                slots[used] = Site {
                    offset: self.out.len() as u32,
                    state,
                    pool,
                };
                (used, previous) = (used + (pool.0 != previous.0) as usize, pool);
            }
            bits = stir(bits);
            steps.pools[pool.index()].push(bits, char_bias, self.out);
        }
        self.at = last.map_or(self.at, |step| &steps.all[step as usize]);
        (self.left, self.bits) = (self.left - way.len() as u32, bits);
        self.trail.used = used;
    }

    /// Where no state has a choice of steps, step `i` leaves state `i`, and only the last can lead back.
    #[inline]
    fn follow_line(&mut self, pause: u32) {
        let (all, pools, char_bias) = (&*self.steps.all, &*self.steps.pools, self.bias.char_bias);
        let (mut at, mut left, mut bits, mut previous) = (self.at, self.left, self.bits, PoolId::NONE);
        let (mut next, again) = (at.target.index(), all.last().map_or(0, |step| step.target.index()));
        while left > pause && next < all.len() && all[next].nearest < left {
            let step = &all[next];
            if RECORD && step.pool.0 != previous.0 {
                self.trail.push(Site {
                    offset: self.out.len() as u32,
                    state: at.target,
                    pool: step.pool,
                });
                previous = step.pool;
            }
            (at, left, bits) = (step, left - 1, stir(bits));
            pools[step.pool.index()].push(bits, char_bias, self.out);
            next = if next + 1 < all.len() { next + 1 } else { again };
        }
        (self.at, self.left, self.bits) = (at, left, bits);
    }

    #[inline]
    fn wander(&mut self, pause: u32) {
        let (all, pools, bias, any_spare) = (&*self.steps.all, &*self.steps.pools, self.bias, self.bias.any_spare());
        let (mut at, mut left, mut bits, mut branch) = (self.at, self.left, self.bits, (self.bits >> 20) as u32);
        let (slots, mut used, mut previous) = (self.trail.slots.as_mut_slice(), self.trail.used, PoolId::NONE);
        while left > pause && at.any.count > 0 {
            // These choices are random, so jumps would often be mispredicted.
            bits = stir(bits);
            branch = select(((bits >> 24) as u8) < bias.sticky, branch, (bits >> 16) as u32);
            let count = select(left & !any_spare > at.horizon, at.long, at.any.count);
            let mut step = &all[at.any.first as usize + scale(branch, count as usize)];
            if (left - 1).wrapping_sub(step.nearest) > step.spare | any_spare {
                let Some(other) = fitting(self.steps.after(at), branch << 8, left, any_spare) else {
                    break;
                };
                step = other;
            }
            if RECORD {
                slots[used] = Site {
                    offset: self.out.len() as u32,
                    state: at.target,
                    pool: step.pool,
                };
                (used, previous) = (used + (step.pool.0 != previous.0) as usize, step.pool);
            }
            pools[step.pool.index()].push(bits, bias.char_bias, self.out);
            (at, left) = (step, left - 1);
        }
        (self.at, self.left, self.bits, self.trail.used) = (at, left, bits, used);
    }
}

/// A step after which acceptance is within the budget, and one that can use all of it if there is such a step.
#[inline(always)]
fn fitting(steps: &[Transition], bits: u32, left: u32, any_spare: u32) -> Option<&Transition> {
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
