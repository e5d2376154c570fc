//! Accepted strings of a regular language: the choice of a length and of a state to head for, and then a walk.
//!
//! A plain walk seldom gets deep into a large automaton, so some walks first take a shortest path to an aim. Aims are
//! chosen by kind of state, since bugs sit at the rare kinds. A budget always allows for acceptance through its aim.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::numbers::Numbers;
use super::table::{PoolId, WalkTable};
use super::targets::{self, Target};
use super::trail::Trail;
use super::walk::{Walk, WalkBias};
use crate::automaton::{CharAutomaton, Lengths, StateId};
use crate::error::Result;
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::chars::pool::Pool;
use crate::sample::deck::Deck;
use crate::sample::rng::Rng;
use crate::sample::{Draft, Generator};

/// How many landmarks all kinds share, before weighting. With more, a large kind has more of its states among them.
const LANDMARKS: usize = 4096;
/// How much more a state with a choice, if only that of ending, counts than one in the middle of a literal.
const CHOICE_WEIGHT: usize = 2;

/// How often an accepted string heads for an aim. More reaches rare states sooner, but makes the strings more alike,
/// because the path to an aim is always a shortest one.
const AIMED_PERCENT: usize = 12;
/// How often it has a target, which is a transition with a given character, where it may have an aim.
const TARGET_PERCENT: usize = 20;
/// Plain walks reach all of an automaton that has at most this many transitions outside literals, and whose landmarks all
/// lie on strings within [`SHALLOW_DETOUR`] of the shortest. It does without aims.
const SHALLOW_TRANSITIONS: usize = 24;
const SHALLOW_DETOUR: u32 = 8;
/// An aim that lengthens a string by more than this is mostly passed over, so that long strings stay a minority.
const FAR_DETOUR: usize = 200;
const SKIP_FAR_PERCENT: usize = 75;

/// The table of exact lengths may take the `transitions` limit divided by this. Beyond it, lengths are met by retrying.
const LENGTH_TABLE_DIVISOR: usize = 4;

/// A part whose lengths differ by at most this may have any of them, whatever its budget, so that its bounds are met.
const FEW_LENGTHS: usize = 12;
/// Above this budget, some parts keep to one branch, so that the length goes into the first loop as soon as the last.
const LARGE_PART: usize = 24;
const LARGE_PART_STICKY_PERCENT: usize = 50;
const LARGE_PART_STICKINESS: u8 = 252;
/// A sentence has many parts, so each heads for an aim less often than a whole string, and a tiny one never does.
const PART_AIMED_PERCENT: usize = 15;
const TINY_PART_TRANSITIONS: usize = 4;
/// An aimed part gets up to this many characters more than it needs, so that it can go on from its aim.
const PART_AIM_SLACK: usize = 2;

/// A state that a walk may head for.
#[derive(Clone, Copy)]
struct Landmark {
    state: StateId,
    /// The length of the shortest accepted string through it.
    length: u32,
}

/// The state that one walk heads for.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) state: StateId,
    /// Its distance from the start.
    pub(super) depth: u32,
}

/// What a walk sets out to do.
#[derive(Clone, Copy)]
pub(super) struct Course {
    /// The most characters that it may write.
    pub(super) budget: usize,
    pub(super) aim: Option<Aim>,
}

pub(crate) struct Walker {
    pub(crate) machine: Arc<CharAutomaton>,
    pub(super) table: WalkTable,
    /// The pool of each symbol. Only near misses need them.
    classes: Box<[OnceCell<Box<Pool>>]>,
    /// A table to pick from evenly.
    landmarks: Box<[Landmark]>,
    /// How often an accepted string heads for one of them.
    aimed_percent: usize,
    /// What accepted strings aim at. They are found on first use.
    targets: OnceCell<Deck<Target>>,
    /// Only there when a lower bound on length needs it.
    lengths: Option<Lengths>,
    /// Only there if the language has numbers.
    pub(crate) numbers: Option<Numbers>,
    /// Only there if the language is a single ASCII text, which needs no walk.
    only_text: Option<String>,
    /// Whether every walk with a readable bias gives a readable text.
    pub(crate) is_all_readable: bool,
}

/// As many landmarks for each kind of state as for any other of its weight, spread evenly over its states.
fn landmarks(machine: &CharAutomaton, table: &WalkTable) -> Box<[Landmark]> {
    let paths = machine.shortest_paths();
    let kinds = machine.kinds();
    let largest_kind = kinds.iter().map(Vec::len).max().unwrap_or(1);
    let per_kind = largest_kind.min(LANDMARKS / kinds.len()).max(1);
    let mut landmarks = Vec::new();
    for kind in &kinds {
        let has_choice = table.entry(kind[0]).onward.count > 1 || machine.automaton.is_accepting(kind[0]);
        let weight = if has_choice { CHOICE_WEIGHT } else { 1 };
        for turn in 0..per_kind * weight {
            let state = kind[(turn % per_kind) * kind.len() / per_kind];
            let length = paths.depth[state.index()] + paths.nearest[state.index()];
            landmarks.push(Landmark { state, length });
        }
    }
    landmarks.into()
}

fn is_shallow(table: &WalkTable, landmarks: &[Landmark]) -> bool {
    let is_near = |landmark: &Landmark| landmark.length <= table.start().nearest + SHALLOW_DETOUR;
    table.transitions.len() - table.literals.count() <= SHALLOW_TRANSITIONS && landmarks.iter().all(is_near)
}

impl Walker {
    /// `machine` must accept something.
    pub(crate) fn new(machine: Arc<CharAutomaton>) -> Walker {
        let table = WalkTable::new(&machine);
        let landmarks = landmarks(&machine, &table);
        let aimed_percent = if is_shallow(&table, &landmarks) {
            0
        } else {
            AIMED_PERCENT
        };
        let classes = machine.alphabet.symbols().map(|_| OnceCell::new()).collect();
        Walker {
            only_text: table.one_text.then(|| machine.simplest()).flatten(),
            numbers: Numbers::new(&table),
            is_all_readable: table.pools.iter().all(Pool::has_readable),
            machine,
            table,
            classes,
            landmarks,
            aimed_percent,
            targets: OnceCell::new(),
            lengths: None,
        }
    }

    /// A walker for the lengths asked for, or the reason why there are no such strings.
    pub(crate) fn for_request(machine: Arc<CharAutomaton>, request: &Request) -> Result<Walker> {
        if machine.automaton.is_empty() {
            return Err(request.none());
        }
        let mut walker = Walker::new(machine);
        let length_range = request.length_range;
        let shortest = walker.shortest();
        let longest = walker.longest();
        if !length_range.closed {
            request.limits.check(Limit::StringLength, shortest)?;
        }
        let least = length_range.min.max(shortest);
        let most = length_range.max.min(longest);
        if least > most {
            return Err(request.none());
        }
        // A walk can end short of its budget, and so miss a lower bound. It then needs to know the exact lengths.
        if least > shortest {
            let mut lengths = Lengths::new(&walker.machine);
            let reach = if length_range.closed {
                most
            } else {
                least + LengthRange::TAIL
            };
            lengths.extend(
                &walker.machine,
                reach,
                request.limits.transitions / LENGTH_TABLE_DIVISOR,
            );
            if lengths.knows(most) && lengths.first_in(least, most).is_none() {
                return Err(request.none_up_to(longest));
            }
            walker.lengths = Some(lengths);
        }
        Ok(walker)
    }

    /// The length of the longest accepted string. With a loop, that is about two billion.
    #[inline(always)]
    pub(crate) fn longest(&self) -> usize {
        let start = self.table.start();
        (start.nearest + start.spare) as usize
    }

    /// The length of the shortest accepted string.
    #[inline(always)]
    pub(crate) fn shortest(&self) -> usize {
        self.table.start().nearest as usize
    }

    /// How many more transitions there are than it takes to reach each state.
    pub(crate) fn branches(&self) -> usize {
        self.table.transitions.len() + 1 - self.machine.automaton.len()
    }

    /// Whether the language is a single ASCII text.
    pub(crate) fn has_one_text(&self) -> bool {
        self.table.one_text
    }

    /// In lower case, the one ASCII text of a language whose texts differ at most in case.
    pub(crate) fn one_word_in_any_case(&self) -> Option<String> {
        if !self.table.linear || self.shortest() != self.longest() {
            return None;
        }
        let steps = self.table.transitions.iter();
        steps
            .map(|step| self.table.pools[step.pool.index()].one_in_any_case())
            .collect()
    }

    /// Draws a numeral, or else a string whose fields are those of a real date where it has any.
    #[inline(never)]
    fn attempt_number(&self, numbers: &Numbers, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        if numbers.wants_numeral(rng)
            && let Some(numeral) = numbers.numeral(&self.machine, rng, length_range.max)
            && numeral.len() >= length_range.min
        {
            draft.text.push_str(numeral);
            return true;
        }
        let is_drawn = self.append::<false>(rng, length_range, self.aimed_percent, &mut draft.text, &mut draft.trail);
        if is_drawn {
            numbers.mend_fields(&self.machine, rng, &mut draft.text, 0);
        }
        is_drawn
    }

    /// Draws a string that has the next target.
    #[inline(never)]
    fn attempt_target(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> Option<()> {
        let targets = self
            .targets
            .get_or_init(|| targets::of_accepted(&self.machine, &self.table));
        let target = targets.deal(rng, &mut draft.dealer)?;
        let spare = length_range.choose(rng, self.shortest(), self.longest())? - self.shortest();
        self.write_target(rng, target, spare, length_range.max, draft)?;
        length_range.holds(&draft.text).then_some(())
    }

    /// The characters of one of the transitions out of `state`.
    #[inline]
    pub(in crate::sample) fn any_pool(&self, rng: &mut Rng, state: StateId) -> Option<&Pool> {
        let steps = self.table.after(self.table.entry(state));
        if steps.is_empty() {
            return None;
        }
        Some(&self.table.pools[rng.pick(steps).pool.index()])
    }

    /// `None` in an automaton without transitions.
    #[inline(always)]
    pub(super) fn pool(&self, id: PoolId) -> Option<&Pool> {
        self.table.pools.get(id.index())
    }

    /// The characters of one of the classes, or `None` if the alphabet is empty.
    pub(in crate::sample) fn any_class(&self, rng: &mut Rng) -> Option<&Pool> {
        let symbol = rng.below(self.classes.len());
        let cell = self.classes.get(symbol)?;
        let class = &self.machine.alphabet.classes()[symbol];
        Some(cell.get_or_init(|| Box::new(Pool::new(&[class]))))
    }

    /// A course with a budget in `length_range`, or `None` if the language is too long or too short for that.
    #[inline(always)]
    pub(super) fn course(&self, rng: &mut Rng, length_range: LengthRange, aimed_percent: usize) -> Option<Course> {
        let shortest = self.shortest();
        let longest = self.longest();
        let goal = length_range.choose(rng, shortest, longest)?;
        if aimed_percent > 0
            && shortest < longest
            && rng.percent(aimed_percent)
            && let Some(aim) = self.choose_aim(rng, length_range.max)
        {
            let needed = aim.depth + self.choose_length_after(rng, aim.state);
            // Half of these walks get the spare length of the goal on top.
            let budget = needed as usize + (goal - shortest) * rng.below(2);
            let budget = budget.max(length_range.min).min(length_range.max);
            return Some(Course { budget, aim: Some(aim) });
        }
        Some(Course {
            budget: goal,
            aim: None,
        })
    }

    /// The length that it takes to finish from `state` by one of its transitions, or by the shortest path. Leaving room
    /// for any of them lets long branches show.
    #[inline(always)]
    fn choose_length_after(&self, rng: &mut Rng, state: StateId) -> u32 {
        let entry = self.table.entry(state);
        let steps = self.table.after(entry);
        let index = rng.below(steps.len() + 1);
        if index < steps.len() {
            steps[index].nearest + 1
        } else {
            entry.nearest
        }
    }

    /// An aim on a string of at most `longest` characters, if the one landmark that is tried will do.
    #[inline(always)]
    fn choose_aim(&self, rng: &mut Rng, longest: usize) -> Option<Aim> {
        let Landmark { state, length } = *rng.pick(&self.landmarks);
        let is_far = length as usize > self.shortest() + FAR_DETOUR;
        if (is_far && rng.percent(SKIP_FAR_PERCENT)) || length as usize > longest {
            return None;
        }
        Some(Aim {
            state,
            depth: length - self.table.entry(state).nearest,
        })
    }

    /// A walk that has reached the aim of its course, if that has one.
    #[inline(always)]
    pub(super) fn set_out<'a, 'b, const RECORD: bool>(
        &'a self,
        rng: &mut Rng,
        course: Course,
        bias: WalkBias,
        out: &'b mut String,
        trail: &'b mut Trail,
    ) -> Walk<'a, 'b, RECORD> {
        let mut walk = Walk::new(&self.table, course.budget, bias, rng, out, trail);
        if let Some(aim) = course.aim {
            walk.approach(aim.state, aim.depth);
        }
        walk
    }

    /// Appends an accepted string with a length in `length_range`, or returns false and leaves `out` in any state.
    #[inline]
    pub(crate) fn append<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aimed_percent: usize,
        out: &mut String,
        trail: &mut Trail,
    ) -> bool {
        let Some(course) = self.course(rng, length_range, aimed_percent) else {
            return false;
        };
        let bias = WalkBias::choose(rng);
        let start = out.len();
        let unused = self.set_out::<RECORD>(rng, course, bias, out, trail).finish();
        if course.budget - unused >= length_range.min {
            return true;
        }
        out.truncate(start);
        self.walk_exactly::<RECORD>(rng, course.budget, length_range, out, trail)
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
        let shortest = self.shortest();
        let longest = self.longest();
        if shortest < longest && longest <= shortest + FEW_LENGTHS {
            budget = rng.between(budget.clamp(shortest, longest), longest);
        }
        if budget > LARGE_PART && rng.percent(LARGE_PART_STICKY_PERCENT) {
            bias.stickiness = LARGE_PART_STICKINESS;
        }
        let is_aimed = self.table.transitions.len() > TINY_PART_TRANSITIONS && rng.percent(PART_AIMED_PERCENT);
        let aim = if is_aimed { self.choose_aim(rng, room) } else { None };
        let mut needed = shortest;
        if let Some(aim) = aim {
            needed = (aim.depth + self.table.entry(aim.state).nearest) as usize;
            budget = budget.max(needed + rng.below(PART_AIM_SLACK + 1));
        }
        let course = Course {
            budget: budget.min(room).max(needed),
            aim,
        };
        let unused = self.set_out::<false>(rng, course, bias, out, trail).finish();
        course.budget - unused
    }

    /// Appends a string of the first length from `goal` on that has one, or else the first in the range. This is for
    /// languages whose lengths have gaps. Returns false if the table of lengths knows of none.
    #[cold]
    fn walk_exactly<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        goal: usize,
        length_range: LengthRange,
        out: &mut String,
        trail: &mut Trail,
    ) -> bool {
        let Some(lengths) = &self.lengths else { return false };
        let first_from = |least| lengths.first_in(least, length_range.max);
        let Some(length) = first_from(goal).or_else(|| first_from(length_range.min)) else {
            return false;
        };
        let bias = WalkBias::choose(rng);
        let mut walk = Walk::<RECORD>::new(&self.table, length, bias, rng, out, trail);
        for left in (0..length).rev() {
            let steps = self.table.after(walk.at);
            let (before, after) = steps.split_at(rng.below(steps.len()));
            let mut rotated = after.iter().chain(before);
            let Some(step) = rotated.find(|step| lengths.allows(step.target, left)) else {
                return false;
            };
            walk.take(step);
        }
        walk.finish();
        true
    }
}

impl Generator for Walker {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        if let Some(text) = &self.only_text {
            draft.text.clear();
            draft.text.push_str(text);
            return length_range.min <= text.len() && text.len() <= length_range.max;
        }
        if self.aimed_percent > 0
            && !self.table.linear
            && rng.percent(TARGET_PERCENT)
            && self.attempt_target(rng, length_range, draft).is_some()
        {
            return true;
        }
        draft.text.clear();
        if let Some(numbers) = &self.numbers
            && rng.percent(numbers.percent())
        {
            return self.attempt_number(numbers, rng, length_range, draft);
        }
        self.append::<false>(rng, length_range, self.aimed_percent, &mut draft.text, &mut draft.trail)
    }
}
