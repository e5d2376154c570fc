//! The coverage targets of an automaton, as decks to deal from: what a suite would try, without its strings.
//!
//! A target is an edit at some steps. [`super::aim`] puts it into a random text, and checks the verdict.

use std::sync::Arc;

use super::spots::{FEW_BRANCHES, Spot, Step, are_one_literal, is_fixed, spots};
use super::table::{Transition, WalkTable};
use crate::automaton::{CharAutomaton, StateId};
use crate::sample::chars::lenience::{BEFORE_DIGITS, Leniences, Witnesses};
use crate::sample::chars::pool::Pool;
use crate::sample::deck::Deck;

/// The most spots that get targets, which bounds the time to find them. Of more, an even selection is taken.
const MOST_SPOTS: usize = 1024;

/// Each likely error adds one percent to their share of the near misses, so that a run of the usual size meets it two
/// or three times. Beyond the usual share, that grows only so far that the run still meets each once. The least share
/// also holds where some spots have no targets.
const LEAST_LIKELY_PERCENT: usize = 25;
const USUAL_LIKELY_PERCENT: usize = 75;
const MOST_LIKELY_PERCENT: usize = 92;
/// It is 256 strings, less a margin for chance.
const USUAL_RUN: usize = 230;

/// Stands for a fixed character that has no likelier mistake, and shows a parser that takes anything there.
const ANYTHING: [char; 4] = ['x', '0', '#', '~'];

/// A literal or a counted class is followed for so many characters to find its end.
const LONGEST_CHAIN: u32 = 64;

pub(super) enum Edit {
    /// Writes one of these for the step's character. In an accepted string they are the step's own.
    Write(Witnesses),
    /// Writes one of these before the step.
    Insert(Witnesses),
    /// Leaves out so many steps. All but the first are the only way on.
    Omit(u32),
    /// Leaves out the step, and goes on by this transition.
    OmitBefore(Transition),
    /// Takes so many steps twice.
    Repeat(u32),
    /// Says twice what may be an optional group: from the step to where the other ways on are open again.
    RepeatGroup,
    /// Ends the text before the step.
    Stop,
}

pub(super) struct Target {
    /// Any of them will do.
    pub(super) steps: Arc<[Step]>,
    pub(super) edit: Edit,
}

/// The targets of near misses.
pub(super) struct Errors {
    /// What one slip in a description lets through.
    pub(super) likely: Deck<Target>,
    /// What the habits of people let through.
    pub(super) habitual: Deck<Target>,
    /// How many near misses in a hundred should be likely errors.
    pub(super) likely_percent: usize,
}

fn selection(spots: &[Spot]) -> impl Iterator<Item = &Spot> {
    spots.iter().step_by(spots.len().div_ceil(MOST_SPOTS).max(1))
}

/// The targets of accepted strings: each end of a range at each spot, and the last step of each count.
pub(super) fn of_accepted(machine: &CharAutomaton, table: &WalkTable) -> Deck<Target> {
    let mut targets = Vec::new();
    for spot in selection(&spots(machine, table)) {
        let steps: Arc<[Step]> = spot.steps.as_slice().into();
        let pool = &table.pools[steps[0].transition.pool.index()];
        let has_choice = table.entry(steps[0].source).onward.count > 1;
        // The rest of a literal follows from its first character.
        if pool.is_single() && !has_choice {
            continue;
        }
        for end in pool.ascii_ends() {
            targets.push(Target {
                steps: steps.clone(),
                edit: Edit::Write(vec![end]),
            });
        }
        let ends: Witnesses = pool.ascii_ends().chain(pool.wide_ends().iter().copied()).collect();
        if let [_, .., deepest] = &*steps {
            targets.push(Target {
                steps: [deepest.clone()].into(),
                edit: Edit::Write(ends),
            });
        } else if pool.has_wide() {
            let edit = Edit::Write(pool.wide_ends().into());
            targets.push(Target { steps, edit });
        }
    }
    Deck::new(targets)
}

impl Errors {
    pub(super) fn new(machine: &CharAutomaton, table: &WalkTable) -> Errors {
        let mut arrivals = vec![0; machine.automaton.len()];
        for transition in &table.transitions {
            arrivals[transition.target.index()] += 1;
        }
        let mut finder = ErrorFinder {
            machine,
            table,
            arrivals,
            likely: Vec::new(),
            habitual: Vec::new(),
        };
        let spots = spots(machine, table);
        for spot in selection(&spots) {
            let steps: Arc<[Step]> = spot.steps.as_slice().into();
            finder.add_wrong_characters(&steps);
            finder.add_wrong_counts(spot, &steps);
            finder.add_intruders(spot);
        }
        let likely_percent = match finder.likely.len() {
            _ if spots.len() > MOST_SPOTS => LEAST_LIKELY_PERCENT,
            errors => errors
                .clamp(LEAST_LIKELY_PERCENT, USUAL_LIKELY_PERCENT)
                .max((100 * errors / USUAL_RUN).min(MOST_LIKELY_PERCENT)),
        };
        Errors {
            likely: Deck::new(finder.likely),
            habitual: Deck::new(finder.habitual),
            likely_percent,
        }
    }
}

struct ErrorFinder<'a> {
    machine: &'a CharAutomaton,
    table: &'a WalkTable,
    /// By state, how many transitions lead to it.
    arrivals: Vec<u32>,
    likely: Vec<Target>,
    habitual: Vec<Target>,
}

fn target(steps: &Arc<[Step]>, edit: Edit) -> Target {
    Target {
        steps: steps.clone(),
        edit,
    }
}

impl<'a> ErrorFinder<'a> {
    fn pool(&self, transition: &Transition) -> &'a Pool {
        &self.table.pools[transition.pool.index()]
    }

    /// Whether some simple text that goes on from `meant` is rejected from `reached`. It is one by each transition.
    fn can_go_wrong(&self, reached: Option<StateId>, meant: StateId) -> bool {
        let Some(reached) = reached else { return true };
        let automaton = &self.machine.automaton;
        let onward = &self.machine.shortest_paths().onward;
        let rejects_finish = |mut reached: Option<StateId>, mut meant: StateId| {
            for _ in 0..LONGEST_CHAIN {
                let Some(state) = reached else { return true };
                match onward[meant.index()] {
                    _ if state == meant => return false,
                    Some(edge) if !automaton.is_accepting(meant) => {
                        reached = automaton.step(state, edge.symbol);
                        meant = edge.target;
                    }
                    _ => return !automaton.is_accepting(state),
                }
            }
            true
        };
        let mut edges = automaton.edges(meant).iter();
        rejects_finish(Some(reached), meant)
            || edges.any(|edge| rejects_finish(automaton.step(reached, edge.symbol), edge.target))
    }

    /// Those of `chars` that are wrong at `source` in a text that goes on from `meant`, if there are any.
    fn wrong_among(&self, mut chars: Witnesses, source: StateId, meant: StateId) -> Option<Witnesses> {
        chars.retain(|&c| self.machine.alphabet.symbol(c).is_some());
        // A character that is refused outright is wrong in every text.
        if chars.iter().any(|&c| self.machine.step(source, c).is_none()) {
            chars.retain(|&c| self.machine.step(source, c).is_none());
        } else {
            chars.retain(|&c| self.can_go_wrong(self.machine.step(source, c), meant));
        }
        (!chars.is_empty()).then_some(chars)
    }

    fn add_wrong_characters(&mut self, steps: &Arc<[Step]>) {
        let Step { source, transition, .. } = steps[0];
        let siblings = self.table.after(self.table.entry(source));
        let readable = siblings
            .iter()
            .fold(0, |bits, other| bits | self.pool(other).ascii_bits());
        let leniences = Leniences::of(self.pool(&transition), readable);
        let replacing = |chars| {
            let wrong = self.wrong_among(chars, source, transition.target)?;
            Some(target(steps, Edit::Write(wrong)))
        };
        let mut likely: Vec<Target> = leniences.likely.into_iter().filter_map(replacing).collect();
        let habitual: Vec<Target> = leniences.habitual.into_iter().filter_map(replacing).collect();
        if likely.is_empty() {
            likely.extend(replacing(ANYTHING.into()));
        }
        self.likely.extend(likely);
        self.habitual.extend(habitual);
    }

    /// The number of steps from a transition to the end of its literal or counted class, and the state there.
    fn chain(&self, first: &Transition) -> (u32, StateId) {
        let mut last = first;
        let mut length = 1;
        while let [next] = self.table.after(last)
            && last.nearest > 0
            && self.arrivals[last.target.index()] == 1
            && (next.pool == last.pool || are_one_literal(self.pool(last), self.pool(next)))
            && length < LONGEST_CHAIN
        {
            last = next;
            length += 1;
        }
        (length, last.target)
    }

    /// Leaves out one character. A parser that lets it go may still insist on what follows, so each branch is tried.
    fn add_omissions(&mut self, first: &Arc<[Step]>) {
        let Step { source, transition, .. } = first[0];
        let onward = self.table.after(&transition);
        if !self.can_go_wrong(Some(source), transition.target) {
            return;
        }
        if transition.nearest > 0 || onward.len() > FEW_BRANCHES {
            self.likely.push(target(first, Edit::Omit(1)));
            return;
        }
        if self.table.entry(source).nearest > 0 {
            self.likely.push(target(first, Edit::Stop));
        }
        for next in onward {
            let members = self.pool(next).ascii_ends().collect();
            if self.wrong_among(members, source, next.target).is_some() {
                self.likely.push(target(first, Edit::OmitBefore(*next)));
            }
        }
    }

    fn add_wrong_counts(&mut self, spot: &Spot, steps: &Arc<[Step]>) {
        let Step { source, transition, .. } = steps[0];
        let first: Arc<[Step]> = [steps[0].clone()].into();
        let entry = self.table.entry(source);
        let has_choice = entry.onward.count > 1 || entry.nearest == 0;
        let is_literal = is_fixed(self.pool(&transition));
        self.add_omissions(&first);

        let before = self.table.pools.get(spot.before.index());
        let follows_literal = before.is_some_and(|before| are_one_literal(before, self.pool(&transition)));
        let is_within_literal = follows_literal && !has_choice && self.arrivals[source.index()] == 1;
        if is_within_literal {
            return;
        }
        let (length, end) = self.chain(&transition);
        if length > 1 && self.can_go_wrong(Some(source), end) {
            self.likely.push(target(&first, Edit::Omit(length)));
        }
        if entry.nearest > 0 {
            self.habitual.push(target(steps, Edit::Stop));
        }

        let is_sign = self
            .pool(&transition)
            .one_in_any_case()
            .is_some_and(|c| c.is_ascii_punctuation());
        if transition.nearest > 0 && (entry.nearest == 0 || (has_choice && is_sign)) {
            self.likely.push(target(&first, Edit::RepeatGroup));
        }

        // One turn too many shows only at the last step of a count.
        let reads_again = |state: StateId| {
            let edges = self.machine.automaton.edges(source).iter();
            let mut symbols = edges.filter(|edge| edge.target == transition.target);
            symbols.any(|edge| self.machine.automaton.step(state, edge.symbol).is_some())
        };
        let (repeats, is_likely) = if is_literal && length > 1 {
            let repeat = (!reads_again(end)).then(|| target(&first, Edit::Repeat(length)));
            (repeat, has_choice && self.arrivals[end.index()] > 1)
        } else {
            let lasts = steps.iter().filter(|step| !reads_again(step.transition.target));
            let lasts: Arc<[Step]> = lasts.cloned().collect();
            let repeat = (!lasts.is_empty()).then(|| target(&lasts, Edit::Repeat(1)));
            (repeat, has_choice || !is_literal)
        };
        let deck = if is_likely {
            &mut self.likely
        } else {
            &mut self.habitual
        };
        deck.extend(repeats);
    }

    /// Adds what routines let through before digits, and the classes that are right just before or after the spot.
    fn add_intruders(&mut self, spot: &Spot) {
        let Step { source, transition, .. } = spot.steps[0];
        let first: Arc<[Step]> = [spot.steps[0].clone()].into();
        let pool = self.pool(&transition);
        let before = self.table.pools.get(spot.before.index());
        if pool.is_numeric() && !before.is_some_and(Pool::has_digit) {
            // A field of fixed width has room for a sign only in the place of a digit.
            let is_field = self.chain(&transition).0 > 1;
            let (edit, meant): (fn(Witnesses) -> Edit, _) = match is_field {
                true => (Edit::Write, transition.target),
                false => (Edit::Insert, source),
            };
            let signed = |c| Some(target(&first, edit(self.wrong_among(vec![c], source, meant)?)));
            let plus = signed('+');
            let others = BEFORE_DIGITS.map(signed);
            self.likely.extend(plus);
            self.habitual.extend(others.into_iter().flatten());
        }
        if is_fixed(pool) {
            return;
        }
        let after = self.table.after(&transition).iter().map(|next| self.pool(next));
        let neighbours: Vec<&Pool> = before.into_iter().chain(after).collect();
        for neighbour in neighbours {
            if let Some(wrong) = self.wrong_among(neighbour.ascii_ends().collect(), source, transition.target) {
                self.habitual.push(target(&first, Edit::Write(wrong)));
            }
        }
    }
}
