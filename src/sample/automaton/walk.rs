//! One random walk under a length budget, which writes a character at each step.
//!
//! A walk never leaves the states from which acceptance is within its budget, so it always ends, and in time.
//! It chooses evenly among a state's targets, not among strings, so that rare branches show.
//!
//! A walk takes one number from the [`Rng`], and then one [`stir`] for each step. Bits 48 to 63 of that pick the
//! character, the bits from 47 down pick the transition, and bits 24 to 31 say whether to repeat the previous choice.

use std::hint::select_unpredictable as select;

use super::literals::Literal;
use super::table::{ANY_SPARE, PoolId, Transition, WalkTable};
use super::trail::{PlannedStep, Site, Trail};
use crate::automaton::StateId;
use crate::sample::chars::pool::CharBias;
use crate::sample::rng::{Rng, scale, stir};

/// The values of [`WalkBias::stickiness`], which are equally likely. Low ones mix the branches, and high ones repeat
/// one.
const STICKINESS: [u8; 8] = [0, 0, 0, 128, 160, 200, 224, 250];
/// Room in the text for the widest character that a slip may add.
const SLIP_BYTES: usize = 4;

/// What stays the same through one string.
#[derive(Clone, Copy)]
pub(crate) struct WalkBias {
    pub(crate) char_bias: CharBias,
    /// The chance in 256ths of taking the same branch as at the previous step, which gives long repeats.
    pub(super) stickiness: u8,
    /// Whether to avoid the branches that end short of the budget. One walk in eight does not, so that those show too.
    fills_budget: bool,
}

impl WalkBias {
    /// The same with printable characters.
    #[inline(always)]
    pub(crate) fn readable(self) -> WalkBias {
        WalkBias {
            char_bias: CharBias::READABLE,
            ..self
        }
    }

    /// The same with the ends of ranges.
    #[inline(always)]
    pub(crate) fn at_ends(self) -> WalkBias {
        WalkBias {
            char_bias: CharBias::ENDS,
            ..self
        }
    }

    #[inline(always)]
    pub(crate) fn choose(rng: &mut Rng) -> WalkBias {
        let bits = rng.next();
        WalkBias {
            char_bias: CharBias::new(bits >> 16),
            stickiness: STICKINESS[bits as usize & 7],
            fills_budget: (bits >> 3) & 7 != 0,
        }
    }

    /// What to `|` into a transition's `spare`. For a walk that may end early, it makes each seem able to use any
    /// budget.
    #[inline(always)]
    fn spare_mask(self) -> u32 {
        if self.fills_budget { 0 } else { ANY_SPARE }
    }
}

/// With `RECORD`, the walk notes its sites in `trail`. It is a constant, so that other walks pay nothing for it.
pub(super) struct Walk<'a, 'b, const RECORD: bool> {
    table: &'a WalkTable,
    /// The transition last taken, whose target is the current state.
    pub(super) at: &'a Transition,
    /// How many more steps may be taken. This is never below `at.nearest`.
    left: u32,
    bits: u64,
    bias: WalkBias,
    pub(super) out: &'b mut String,
    trail: &'b mut Trail,
}

impl<'a, 'b, const RECORD: bool> Walk<'a, 'b, RECORD> {
    /// `budget` must be enough to reach acceptance.
    #[inline(always)]
    pub(super) fn new(
        table: &'a WalkTable,
        budget: usize,
        bias: WalkBias,
        rng: &mut Rng,
        out: &'b mut String,
        trail: &'b mut Trail,
    ) -> Self {
        if RECORD {
            trail.restart(budget);
        }
        out.reserve(budget + SLIP_BYTES);
        // `stir` needs an odd number.
        let bits = rng.next() | 1;
        Walk {
            table,
            at: table.start(),
            left: budget as u32,
            bits,
            bias,
            out,
            trail,
        }
    }

    /// Takes one of the shortest paths from the start to `aim`, which is `depth` steps long. The budget must allow for
    /// it.
    #[inline(always)]
    pub(super) fn approach(&mut self, aim: StateId, depth: u32) {
        if self.table.linear {
            self.follow_line(self.left - depth);
        } else if depth > 0 {
            self.take_path_to(aim);
        }
        if RECORD {
            self.trail.aim = Some(self.trail.used);
        }
    }

    /// Goes on until `pause` steps are left, or no transition fits.
    #[inline(always)]
    pub(super) fn advance(&mut self, pause: u32) {
        if self.table.linear {
            self.follow_line(pause)
        } else {
            self.wander(pause)
        }
    }

    /// Goes on to the end, and returns how much of the budget is left.
    #[inline(always)]
    pub(super) fn finish(mut self) -> usize {
        self.advance(0);
        debug_assert!(self.at.nearest == 0, "a walk ends in an accepting state");
        self.record_site(self.at.pool);
        self.left as usize
    }

    /// One of the transitions that could be taken next.
    #[inline(always)]
    pub(super) fn peek(&self, bits: u32) -> Option<&'a Transition> {
        fitting(self.table.after(self.at), bits, self.left, self.bias.spare_mask())
    }

    /// Takes a transition that fits, and writes one of its characters.
    #[inline(always)]
    pub(super) fn take(&mut self, step: &'a Transition) {
        self.skip(step);
        self.bits = stir(self.bits);
        self.table.pools[step.pool.index()].push(self.bits, self.bias.char_bias, self.out);
    }

    /// Takes a transition that fits, and writes nothing.
    #[inline(always)]
    pub(super) fn skip(&mut self, step: &'a Transition) {
        self.record_site(step.pool);
        self.at = step;
        self.left -= 1;
    }

    #[inline(always)]
    fn record_site(&mut self, pool: PoolId) {
        if RECORD {
            self.trail.push(Site {
                offset: self.out.len() as u32,
                state: self.at.target,
                pool,
            });
        }
    }

    /// Inlining is not forced here, so that the many walks without an aim do not carry its loops.
    fn take_path_to(&mut self, aim: StateId) {
        self.plan_path_to(aim);
        self.write_plan();
    }

    // The loops below work on copies of the fields, which the compiler can keep in registers.

    /// Goes back at random from `aim` to the start, and leaves the steps in the trail's plan. The walk is then at
    /// `aim`, but has written nothing.
    #[inline(always)]
    fn plan_path_to(&mut self, aim: StateId) {
        let table = self.table;
        let plan = &mut self.trail.plan;
        let mut bits = self.bits;
        let mut fan = table.inward[aim.index()];
        let mut into_aim = None;
        plan.clear();
        while fan.count > 0 {
            bits = stir(bits);
            let back = &table.backward[fan.first as usize + scale((bits >> 32) as u32, fan.count as usize)];
            plan.push(PlannedStep {
                source: back.source,
                pool: back.pool,
            });
            into_aim = into_aim.or(Some(back.forward));
            fan = back.before;
        }
        if let Some(index) = into_aim {
            self.at = &table.transitions[index as usize];
        }
        self.left -= plan.len() as u32;
        self.bits = bits;
    }

    /// Writes a character for each step of the plan. These are the first of the walk.
    #[inline(always)]
    fn write_plan(&mut self) {
        let pools = &*self.table.pools;
        let char_bias = self.bias.char_bias;
        let plan = self.trail.plan.as_slice();
        let slots = self.trail.slots.as_mut_slice();
        let mut bits = self.bits;
        let mut used = 0;
        let mut previous = PoolId::NONE;
        let mut unwritten = plan.len();
        while unwritten > 0 {
            unwritten -= 1;
            let PlannedStep { source, pool } = plan[unwritten];
            if RECORD {
                slots[used] = Site {
                    offset: self.out.len() as u32,
                    state: source,
                    pool,
                };
                used += (pool.0 != previous.0) as usize;
                previous = pool;
            }
            bits = stir(bits);
            pools[pool.index()].push(bits, char_bias, self.out);
        }
        self.bits = bits;
        self.trail.used = used;
    }

    /// Advances where no state has a choice. Transition `i` then leaves state `i`, and only the last can lead back, so
    /// the next index is known without waiting for the table.
    #[inline]
    fn follow_line(&mut self, pause: u32) {
        let transitions = &*self.table.transitions;
        let pools = &*self.table.pools;
        let char_bias = self.bias.char_bias;
        let literals = &*self.table.literals.by_state;
        let after_last = transitions.last().map_or(0, |step| step.target.index());
        let mut at = self.at;
        let mut left = self.left;
        let mut bits = self.bits;
        let mut previous = PoolId::NONE;
        let mut next = at.target.index();
        while left > pause && next < transitions.len() && transitions[next].nearest < left {
            if !RECORD && let Some(literal) = literal_within(literals, at, left - pause) {
                self.out.push_str(self.table.literals.text(literal));
                at = &transitions[literal.last as usize];
                left -= literal.length;
                next = at.target.index();
                continue;
            }
            let step = &transitions[next];
            if RECORD && step.pool.0 != previous.0 {
                self.trail.push(Site {
                    offset: self.out.len() as u32,
                    state: at.target,
                    pool: step.pool,
                });
                previous = step.pool;
            }
            at = step;
            left -= 1;
            bits = stir(bits);
            pools[step.pool.index()].push(bits, char_bias, self.out);
            next = if next + 1 < transitions.len() {
                next + 1
            } else {
                after_last
            };
        }
        self.at = at;
        self.left = left;
        self.bits = bits;
    }

    /// Advances in any automaton. Each step guesses a transition, and searches only if that one does not fit.
    #[inline]
    fn wander(&mut self, pause: u32) {
        let transitions = &*self.table.transitions;
        let pools = &*self.table.pools;
        let literals = &*self.table.literals.by_state;
        let bias = self.bias;
        let spare_mask = bias.spare_mask();
        let slots = self.trail.slots.as_mut_slice();
        let mut used = self.trail.used;
        let mut previous = PoolId::NONE;
        let mut at = self.at;
        let mut left = self.left;
        let mut bits = self.bits;
        let mut choice = (bits >> 20) as u32;
        while left > pause && at.onward.count > 0 {
            if !RECORD && let Some(literal) = literal_within(literals, at, left - pause) {
                self.out.push_str(self.table.literals.text(literal));
                at = &transitions[literal.last as usize];
                left -= literal.length;
                continue;
            }
            bits = stir(bits);
            // Both of these are random, so jumps would often be mispredicted. The mask takes the budget of a walk that
            // may end early down to zero, so such a walk is never long.
            choice = select(((bits >> 24) as u8) < bias.stickiness, choice, (bits >> 16) as u32);
            let count = select((left & !spare_mask) > at.horizon, at.long_count, at.onward.count);
            let mut step = &transitions[at.onward.first as usize + scale(choice, count as usize)];
            // One comparison tests both ends: the difference wraps if acceptance is out of reach, and is above `spare`
            // if the transition cannot use up the budget.
            if (left - 1).wrapping_sub(step.nearest) > (step.spare | spare_mask) {
                // The top bits of the choice led to the misfit, so the search starts from the next ones.
                let Some(other) = fitting(self.table.after(at), choice << 8, left, spare_mask) else {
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
                used += (step.pool.0 != previous.0) as usize;
                previous = step.pool;
            }
            pools[step.pool.index()].push(bits, bias.char_bias, self.out);
            at = step;
            left -= 1;
        }
        self.at = at;
        self.left = left;
        self.bits = bits;
        self.trail.used = used;
    }
}

/// The literal that must follow a transition, if it has at most `room` characters. A walk that records its sites needs
/// each step, and so does not ask.
#[inline(always)]
fn literal_within<'a>(literals: &'a [Literal], at: &Transition, room: u32) -> Option<&'a Literal> {
    let state = at.target.0 as usize;
    if state < literals.len() && literals[state].length > 0 && literals[state].length <= room {
        Some(&literals[state])
    } else {
        None
    }
}

/// A transition after which acceptance is within the budget, and one that can use all of it if there is such a one. The
/// search starts where `bits` say, and goes round.
#[inline(always)]
fn fitting(steps: &[Transition], bits: u32, left: u32, spare_mask: u32) -> Option<&Transition> {
    let mut index = scale(bits, steps.len());
    let mut ends_early = None;
    let mut tried = 0;
    while tried < steps.len() {
        let step = &steps[index];
        if step.nearest < left {
            if left - 1 - step.nearest <= (step.spare | spare_mask) {
                return Some(step);
            }
            ends_early = Some(step);
        }
        index = if index + 1 == steps.len() { 0 } else { index + 1 };
        tried += 1;
    }
    ends_early
}
