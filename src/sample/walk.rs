//! Accepted strings, by random walks under a length budget.
//!
//! A walk never leaves the states from which acceptance is within its budget, so it always ends, and in time.
//! It chooses evenly among a state's targets, not among strings, so that rare branches show.

use std::sync::Arc;

use super::pool::{Flavour, Pool};
use super::rng::{Rng, scale, stir};
use super::steps::{ANY_SPARE, PoolId, Step, Steps};
use super::{Draft, Draw, Request, Window};
use crate::automaton::{Lengths, Machine, StateId};
use crate::error::Result;
use crate::limits::Limit;

/// The start of a stretch of drawn text whose characters come from one pool, or the end of the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub(crate) offset: u32,
    pub(crate) state: StateId,
    pool: PoolId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trail {
    /// Complete only if the walk was asked to record them.
    pub(crate) sites: Vec<Site>,
    /// The index of the site that the walk aimed at.
    pub(crate) aim: Option<usize>,
    way: Vec<(StateId, PoolId)>,
}

/// What stays the same through one string.
#[derive(Clone, Copy)]
pub(crate) struct Mood {
    pub(super) flavour: Flavour,
    /// The chance in 256ths of taking the same branch as at the previous step, which gives long repeats.
    sticky: u8,
    /// Whether to avoid the branches that end short of the budget.
    stretch: bool,
}

impl Mood {
    #[inline(always)]
    pub(crate) fn choose(rng: &mut Rng) -> Mood {
        const STICKY: [u8; 8] = [0, 0, 0, 128, 160, 200, 224, 250];
        let bits = rng.next();
        Mood { flavour: Flavour::new(bits >> 16), sticky: STICKY[bits as usize & 7], stretch: bits >> 3 & 7 != 0 }
    }
}

pub(crate) struct Walker {
    pub(crate) machine: Arc<Machine>,
    steps: Steps,
    /// States to head for, each kind equally often, with the length of the shortest string through each.
    aims: Box<[(StateId, u32)]>,
    /// How often an accepted string heads for one, in percent. Plain walks reach all of a small machine.
    aimed: usize,
    /// Only there when a lower bound on length needs it.
    lengths: Option<Lengths>,
}

impl Walker {
    /// The size of the table of aims, where there are no more kinds than this.
    const AIMS: usize = 4096;

    /// `machine` must accept something.
    pub(crate) fn new(machine: Arc<Machine>) -> Walker {
        let (routes, kinds) = (machine.routes(), machine.kinds());
        let share = kinds.iter().map(Vec::len).max().unwrap_or(1).min(Walker::AIMS / kinds.len()).max(1);
        // A state with a choice, if only that of ending, counts for more than one in the middle of a literal.
        let steps = Steps::new(&machine);
        let weight = |state: StateId| {
            if steps.entries[state.index()].counts[0] > 1 || machine.automaton.is_accepting(state) { 2 } else { 1 }
        };
        let states = kinds
            .iter()
            .flat_map(|kind| (0..share * weight(kind[0])).map(|turn| kind[(turn % share) * kind.len() / share]));
        let aims: Box<[_]> =
            states.map(|state| (state, routes.depth[state.index()] + routes.nearest[state.index()])).collect();
        let shallow = steps.all.len() <= 24 && aims.iter().all(|&(_, length)| length <= routes.nearest[0] + 8);
        Walker { aimed: if shallow { 0 } else { 25 }, steps, aims, lengths: None, machine }
    }

    /// A walker for the lengths asked for, or the reason why there are no such strings.
    pub(crate) fn for_request(machine: Arc<Machine>, request: &Request) -> Result<Walker> {
        if machine.automaton.is_empty() {
            return Err(request.none());
        }
        let mut walker = Walker::new(machine);
        let (window, (shortest, longest)) = (request.window, walker.span());
        if !window.closed {
            request.limits.check(Limit::StringLength, shortest)?;
        }
        let (least, most) = (window.min.max(shortest), window.max.min(longest));
        if least > most {
            return Err(request.none());
        }
        if least > shortest {
            let mut lengths = Lengths::new(&walker.machine);
            let reach = if window.closed { most } else { least + Window::TAIL };
            lengths.extend(&walker.machine, reach, request.limits.transitions / 4);
            if lengths.knows(most) && lengths.first_in(least, most).is_none() {
                return Err(request.none());
            }
            walker.lengths = Some(lengths);
        }
        Ok(walker)
    }

    /// The lengths of the shortest and the longest accepted string.
    #[inline]
    pub(crate) fn span(&self) -> (usize, usize) {
        (self.steps.entries[0].nearest as usize, (self.steps.entries[0].nearest + self.steps.entries[0].spare) as usize)
    }

    pub(crate) fn has_one_text(&self) -> bool {
        self.steps.one_text
    }

    /// The characters of one of the ways out of `state`.
    pub(crate) fn any_pool(&self, rng: &mut Rng, state: StateId) -> Option<&Pool> {
        let steps = self.steps.after(&self.steps.entries[state.index()]);
        (!steps.is_empty()).then(|| &self.steps.pools[rng.pick(steps).pool.index()])
    }

    /// The characters of the stretch at a site, which must not be the last.
    pub(crate) fn pool_at(&self, site: Site) -> &Pool {
        &self.steps.pools[site.pool.index()]
    }

    /// The characters of one of the classes.
    pub(crate) fn any_class(&self, rng: &mut Rng) -> Option<&Pool> {
        self.steps.pools.get(rng.below(self.machine.alphabet.len()))
    }

    /// Appends an accepted string with a length in `window`, or fails and leaves `out` in any state.
    /// `aimed` is the chance in percent of passing through a state picked by kind.
    #[inline]
    pub(crate) fn append<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        window: Window,
        aimed: usize,
        out: &mut String,
        trail: &mut Trail,
    ) -> bool {
        let (shortest, longest) = self.span();
        let Some(goal) = window.choose(rng, shortest, longest) else { return false };
        // The generator works on a copy, which the compiler can keep in a register.
        let rng = &mut Rng::new(rng.next());
        let (mood, mark) = (Mood::choose(rng), out.len());
        trail.sites.clear();
        trail.aim = None;
        let (mut at, mut done) = (&self.steps.entries[0], 0);
        let mut budget = goal;
        if aimed > 0
            && shortest < longest
            && rng.percent(aimed)
            && let Some(state) = self.choose_aim(rng, window)
        {
            done = self.approach::<RECORD>(rng, state, mood, out, trail);
            at = &self.steps.entries[state.index()];
            // Room for any one step from there, so that long branches show.
            let ways = self.steps.after(at);
            let beyond = ways.get(rng.below(ways.len() + 1)).map_or(at.nearest, |step| step.nearest + 1);
            let slack = (goal - shortest) * rng.below(2);
            budget = (beyond as usize + slack).max(window.min.saturating_sub(done)).min(window.max - done);
            trail.aim = Some(trail.sites.len());
        }
        done += self.walk::<RECORD>(rng, at, budget, mood, out, trail);
        if done >= window.min {
            return true;
        }
        out.truncate(mark);
        trail.sites.clear();
        trail.aim = None;
        self.walk_exactly(rng, goal, window, mood, out, trail)
    }

    /// Appends an accepted string as a part of a longer one, and returns its length. That is about `budget`, and at
    /// most `room` unless no string is so short. A language of few lengths is used in full whatever the budget.
    pub(crate) fn append_about(
        &self,
        rng: &mut Rng,
        budget: usize,
        room: usize,
        mood: Mood,
        out: &mut String,
        trail: &mut Trail,
    ) -> usize {
        const FEW: usize = 12;
        let (shortest, longest) = self.span();
        let (mut at, mut done, mut budget) = (&self.steps.entries[0], 0, budget);
        if shortest < longest && longest <= shortest + FEW {
            budget = rng.between(budget.clamp(shortest, longest), longest);
        }
        // A large budget should as soon go into the first loop as into the last.
        let mood = if budget > 2 * FEW && rng.percent(50) { Mood { sticky: 252, ..mood } } else { mood };
        let window = Window { min: 0, max: room, closed: false };
        if self.steps.all.len() > 4
            && rng.percent(15)
            && let Some(state) = self.choose_aim(rng, window)
        {
            done = self.approach::<false>(rng, state, mood, out, trail);
            at = &self.steps.entries[state.index()];
            budget = budget.max(done + at.nearest as usize + rng.below(3));
        }
        done + self.walk::<false>(
            rng,
            at,
            budget.min(room).saturating_sub(done).max(at.nearest as usize),
            mood,
            out,
            trail,
        )
    }

    #[inline(always)]
    fn choose_aim(&self, rng: &mut Rng, window: Window) -> Option<StateId> {
        const LONG: usize = 200;
        let (state, length) = *rng.pick(&self.aims);
        let length = length as usize;
        let too_often = length > self.span().0 + LONG && rng.percent(75);
        (length <= window.max && !too_often).then_some(state)
    }

    /// Appends one of the shortest ways to `goal`, and returns its length.
    fn approach<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        goal: StateId,
        mood: Mood,
        out: &mut String,
        trail: &mut Trail,
    ) -> usize {
        let (mut state, way, mut bits) = (goal, &mut trail.way, rng.next() | 1);
        way.clear();
        while state.0 != 0 {
            let sources = self.steps.inward[state.index()].as_slice();
            bits = stir(bits);
            let source = sources[scale((bits >> 32) as u32, sources.len())];
            way.push(source);
            state = source.0;
        }
        let (way, mut left) = (way.as_slice(), way.len());
        while left > 0 {
            left -= 1;
            let (state, pool) = way[left];
            if RECORD && (left + 1 == way.len() || way[left + 1].1.0 != pool.0) {
                trail.sites.push(Site { offset: out.len() as u32, state, pool });
            }
            bits = stir(bits);
            self.steps.pools[pool.index()].push(bits, mood.flavour, out);
        }
        way.len()
    }

    /// Walks to acceptance in at most `budget` steps, which must be enough, and returns how many it took.
    #[inline]
    fn walk<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        from: &Step,
        budget: usize,
        mood: Mood,
        out: &mut String,
        trail: &mut Trail,
    ) -> usize {
        let (all, pools) = (&*self.steps.all, &*self.steps.pools);
        let (mut at, mut left, mut bits) = (from, budget as u32, rng.next() | 1);
        let (mut branch, mut pool) = (bits as u32, u32::MAX);
        let any_spare = if mood.stretch { 0 } else { ANY_SPARE };
        while left > 0 {
            bits = stir(bits);
            let mut step = match at.counts[0] {
                0 => break,
                _ if self.steps.linear => &all[at.first as usize],
                _ => {
                    branch = if ((bits >> 24) as u8) < mood.sticky { branch } else { (bits >> 24) as u32 };
                    &all[at.first as usize
                        + scale(branch, at.counts[(mood.stretch & (left > at.horizon)) as usize] as usize)]
                }
            };
            if (left - 1).wrapping_sub(step.nearest) > step.spare | any_spare {
                let Some(other) = self.choose_again(branch, at, left, any_spare) else { break };
                step = other;
            }
            if RECORD && step.pool.0 != pool {
                pool = step.pool.0;
                trail.sites.push(Site { offset: out.len() as u32, state: at.target, pool: step.pool });
            }
            pools[step.pool.index()].push(bits, mood.flavour, out);
            at = step;
            left -= 1;
        }
        if RECORD {
            trail.sites.push(Site { offset: out.len() as u32, state: at.target, pool: at.pool });
        }
        budget - left as usize
    }

    /// A step that fits the budget, and one that can use all of it if there is such a step.
    #[inline(always)]
    fn choose_again(&self, bits: u32, at: &Step, left: u32, any_spare: u32) -> Option<&Step> {
        let steps = self.steps.after(at);
        let (mut index, mut second_best, mut tried) = (scale(bits << 8, steps.len()), None, 0);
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

    /// Hits a length on the spot, for languages whose lengths have gaps.
    fn walk_exactly(
        &self,
        rng: &mut Rng,
        goal: usize,
        window: Window,
        mood: Mood,
        out: &mut String,
        trail: &mut Trail,
    ) -> bool {
        let Some(lengths) = &self.lengths else { return false };
        let Some(length) = lengths.first_in(goal, window.max).or_else(|| lengths.first_in(window.min, window.max))
        else {
            return false;
        };
        let mut at = &self.steps.entries[0];
        for left in (0..length).rev() {
            let steps = self.steps.after(at);
            let (before, after) = steps.split_at(rng.below(steps.len()));
            let Some(step) = after.iter().chain(before).find(|step| lengths.allows(step.target, left)) else {
                return false;
            };
            trail.sites.push(Site { offset: out.len() as u32, state: at.target, pool: step.pool });
            self.steps.pools[step.pool.index()].push(rng.next(), mood.flavour, out);
            at = step;
        }
        trail.sites.push(Site { offset: out.len() as u32, state: at.target, pool: at.pool });
        true
    }
}

impl Draw for Walker {
    fn attempt(&self, rng: &mut Rng, window: Window, draft: &mut Draft) -> bool {
        draft.text.clear();
        self.append::<false>(rng, window, self.aimed, &mut draft.text, &mut draft.trail)
    }
}
