//! Accepted strings of a regular language: the choice of a length and of a state to head for, and then a walk.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::table::{PoolId, WalkTable};
use super::trail::Trail;
use super::walk::{Walk, WalkBias};
use crate::automaton::{CharAutomaton, Lengths, StateId};
use crate::error::Result;
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::chars::pool::Pool;
use crate::sample::rng::Rng;
use crate::sample::{Draft, Generator};

/// What a walk sets out to do.
#[derive(Clone, Copy)]
pub(crate) struct Course {
    pub(crate) budget: usize,
    /// A state to pass through, and its distance from the start.
    pub(crate) aim: Option<(StateId, u32)>,
}

pub(crate) struct Walker {
    pub(crate) machine: Arc<CharAutomaton>,
    steps: WalkTable,
    /// By symbol. Only near misses need them.
    classes: Box<[OnceCell<Box<Pool>>]>,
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
    pub(crate) fn new(machine: Arc<CharAutomaton>) -> Walker {
        let (shortest_paths, kinds) = (machine.shortest_paths(), machine.kinds());
        let share = kinds
            .iter()
            .map(Vec::len)
            .max()
            .unwrap_or(1)
            .min(Walker::AIMS / kinds.len())
            .max(1);
        // A state with a choice, if only that of ending, counts for more than one in the middle of a literal.
        let steps = WalkTable::new(&machine);
        let weight = |state: StateId| {
            if steps.entries[state.index()].any.count > 1 || machine.automaton.is_accepting(state) {
                2
            } else {
                1
            }
        };
        let states = kinds
            .iter()
            .flat_map(|kind| (0..share * weight(kind[0])).map(|turn| kind[(turn % share) * kind.len() / share]));
        let aims: Box<[_]> = states
            .map(|state| {
                (
                    state,
                    shortest_paths.depth[state.index()] + shortest_paths.nearest[state.index()],
                )
            })
            .collect();
        let shallow = steps.all.len() <= 24 && aims.iter().all(|&(_, length)| length <= shortest_paths.nearest[0] + 8);
        let classes = machine.alphabet.symbols().map(|_| OnceCell::new()).collect();
        Walker {
            aimed: if shallow { 0 } else { 25 },
            steps,
            classes,
            aims,
            lengths: None,
            machine,
        }
    }

    /// A walker for the lengths asked for, or the reason why there are no such strings.
    pub(crate) fn for_request(machine: Arc<CharAutomaton>, request: &Request) -> Result<Walker> {
        if machine.automaton.is_empty() {
            return Err(request.none());
        }
        let mut walker = Walker::new(machine);
        let (length_range, (shortest, longest)) = (request.length_range, walker.length_bounds());
        if !length_range.closed {
            request.limits.check(Limit::StringLength, shortest)?;
        }
        let (least, most) = (length_range.min.max(shortest), length_range.max.min(longest));
        if least > most {
            return Err(request.none());
        }
        if least > shortest {
            let mut lengths = Lengths::new(&walker.machine);
            let reach = if length_range.closed {
                most
            } else {
                least + LengthRange::TAIL
            };
            lengths.extend(&walker.machine, reach, request.limits.transitions / 4);
            if lengths.knows(most) && lengths.first_in(least, most).is_none() {
                return Err(request.none_up_to(longest));
            }
            walker.lengths = Some(lengths);
        }
        Ok(walker)
    }

    /// The lengths of the shortest and the longest accepted string.
    #[inline(always)]
    pub(crate) fn length_bounds(&self) -> (usize, usize) {
        (
            self.steps.entries[0].nearest as usize,
            (self.steps.entries[0].nearest + self.steps.entries[0].spare) as usize,
        )
    }

    pub(crate) fn has_one_text(&self) -> bool {
        self.steps.one_text
    }

    /// The characters of one of the ways out of `state`.
    #[inline]
    pub(crate) fn any_pool(&self, rng: &mut Rng, state: StateId) -> Option<&Pool> {
        let steps = self.steps.after(&self.steps.entries[state.index()]);
        (!steps.is_empty()).then(|| &self.steps.pools[rng.pick(steps).pool.index()])
    }

    /// `None` in a machine without steps.
    #[inline(always)]
    pub(crate) fn pool(&self, id: PoolId) -> Option<&Pool> {
        self.steps.pools.get(id.index())
    }

    /// The characters of one of the classes.
    pub(crate) fn any_class(&self, rng: &mut Rng) -> Option<&Pool> {
        let symbol = rng.below(self.classes.len());
        Some(
            self.classes
                .get(symbol)?
                .get_or_init(|| Box::new(Pool::new(&[&self.machine.alphabet.classes()[symbol]]))),
        )
    }

    /// A course with a length in `window`. `aimed` is the chance in percent that it passes through a state picked by kind.
    #[inline(always)]
    pub(crate) fn course(&self, rng: &mut Rng, length_range: LengthRange, aimed: usize) -> Option<Course> {
        let (shortest, longest) = self.length_bounds();
        let goal = length_range.choose(rng, shortest, longest)?;
        if aimed > 0
            && shortest < longest
            && rng.percent(aimed)
            && let Some((state, depth)) = self.choose_aim(rng, length_range.max)
        {
            // Room for any one step from there, so that long branches show.
            let at = &self.steps.entries[state.index()];
            let beyond = self
                .steps
                .after(at)
                .get(rng.below(at.any.count as usize + 1))
                .map_or(at.nearest, |step| step.nearest + 1);
            let budget = (depth + beyond) as usize + (goal - shortest) * rng.below(2);
            return Some(Course {
                budget: budget.max(length_range.min).min(length_range.max),
                aim: Some((state, depth)),
            });
        }
        Some(Course {
            budget: goal,
            aim: None,
        })
    }

    #[inline(always)]
    fn choose_aim(&self, rng: &mut Rng, longest: usize) -> Option<(StateId, u32)> {
        const LONG: usize = 200;
        let (state, length) = *rng.pick(&self.aims);
        let too_often = length as usize > self.length_bounds().0 + LONG && rng.percent(75);
        (length as usize <= longest && !too_often).then(|| (state, length - self.steps.entries[state.index()].nearest))
    }

    /// A walk that has reached the aim of its course, if that has one.
    #[inline(always)]
    pub(crate) fn set_out<'a, 'b, const RECORD: bool>(
        &'a self,
        rng: &mut Rng,
        course: Course,
        bias: WalkBias,
        out: &'b mut String,
        trail: &'b mut Trail,
    ) -> Walk<'a, 'b, RECORD> {
        let mut walk = Walk::new(&self.steps, course.budget, bias, rng, out, trail);
        if let Some((state, depth)) = course.aim {
            walk.approach(state, depth);
        }
        walk
    }

    /// Appends an accepted string with a length in `window`, or fails and leaves `out` in any state.
    #[inline]
    pub(crate) fn append<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aimed: usize,
        out: &mut String,
        trail: &mut Trail,
    ) -> bool {
        let Some(course) = self.course(rng, length_range, aimed) else {
            return false;
        };
        let (bias, mark) = (WalkBias::choose(rng), out.len());
        if course.budget - self.set_out::<RECORD>(rng, course, bias, out, trail).finish() >= length_range.min {
            return true;
        }
        out.truncate(mark);
        self.walk_exactly::<RECORD>(rng, course.budget, length_range, out, trail)
            .is_some()
    }

    /// Appends an accepted string as a part of a longer one, and returns its length. That is about `budget`, and at
    /// most `room` unless no string is so short. A language of few lengths is used in full whatever the budget.
    pub(crate) fn append_about(
        &self,
        rng: &mut Rng,
        mut budget: usize,
        room: usize,
        mut bias: WalkBias,
        out: &mut String,
        trail: &mut Trail,
    ) -> usize {
        const FEW: usize = 12;
        let (mut least, longest) = self.length_bounds();
        if least < longest && longest <= least + FEW {
            budget = rng.between(budget.clamp(least, longest), longest);
        }
        // A large budget should as soon go into the first loop as into the last.
        if budget > 2 * FEW && rng.percent(50) {
            bias.sticky = 252;
        }
        let aim = if self.steps.all.len() > 4 && rng.percent(15) {
            self.choose_aim(rng, room)
        } else {
            None
        };
        if let Some((state, depth)) = aim {
            least = (depth + self.steps.entries[state.index()].nearest) as usize;
            budget = budget.max(least + rng.below(3));
        }
        let course = Course {
            budget: budget.min(room).max(least),
            aim,
        };
        course.budget - self.set_out::<false>(rng, course, bias, out, trail).finish()
    }

    /// Hits a length on the spot, for languages whose lengths have gaps.
    #[cold]
    fn walk_exactly<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        goal: usize,
        length_range: LengthRange,
        out: &mut String,
        trail: &mut Trail,
    ) -> Option<()> {
        let lengths = self.lengths.as_ref()?;
        let length = lengths
            .first_in(goal, length_range.max)
            .or_else(|| lengths.first_in(length_range.min, length_range.max))?;
        let mut walk = Walk::<RECORD>::new(&self.steps, length, WalkBias::choose(rng), rng, out, trail);
        for left in (0..length).rev() {
            let steps = self.steps.after(walk.at);
            let (before, after) = steps.split_at(rng.below(steps.len()));
            walk.take(
                after
                    .iter()
                    .chain(before)
                    .find(|step| lengths.allows(step.target, left))?,
                true,
            );
        }
        walk.finish();
        Some(())
    }
}

impl Generator for Walker {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        draft.text.clear();
        self.append::<false>(rng, length_range, self.aimed, &mut draft.text, &mut draft.trail)
    }
}
