//! Groups the transitions of an automaton that are likely to come from one spot of its description.
//!
//! `[0-9]{8}` has eight transitions but one class, and a mistake in that class shows at any of them. So targets are
//! made for each spot, and not for each transition.
//!
//! The reverse happens too. A minimal DFA reads both names of `[a-z]+(\.[a-z]+)*` with the same states, though a parser
//! has a class for each. So the transitions that follow where a longer path rejoins a shortest one make spots again.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{PoolId, Transition, WalkTable};
use crate::automaton::{CharAutomaton, StateId};
use crate::sample::chars::pool::Pool;
use crate::util::Interner;

/// How many spots may look alike. A counted group has a copy for each turn, and all further ones share the last spot.
const MOST_ALIKE: usize = 5;

/// A transition that lengthens a string by more than this is left to other draws, so that long strings stay few.
const FAR_DETOUR: u32 = 300;

/// How far the rest of a literal is followed after a rejoining transition.
const LONGEST_DETOUR: usize = 16;
/// A state with at most so many transitions has targets by each, where a target takes in the step after its own.
pub(super) const FEW_BRANCHES: usize = 4;

/// How to get to a state: by any shortest path to `through`, and then by some given transitions.
pub(super) struct Way {
    pub(super) through: StateId,
    /// The distance of `through` from the start.
    pub(super) depth: u32,
    pub(super) detour: Box<[Transition]>,
}

impl Way {
    #[inline(always)]
    pub(super) fn length(&self) -> u32 {
        self.depth + self.detour.len() as u32
    }
}

/// A transition with a way to its source.
#[derive(Clone)]
pub(super) struct Step {
    pub(super) way: Arc<Way>,
    pub(super) source: StateId,
    pub(super) transition: Transition,
}

pub(super) struct Spot {
    /// There is at least one. All have one pool, and their sources read the same characters.
    pub(super) steps: Vec<Step>,
    /// The pool that is read just before the first step.
    pub(super) before: PoolId,
}

/// The run of one pool that a shortest path to a state ends in.
#[derive(Clone, Copy)]
struct Run {
    pool: PoolId,
    /// The pool of the run before it.
    before: PoolId,
    /// How many runs there are up to here.
    number: u32,
}

impl Run {
    const NONE: Run = Run {
        pool: PoolId::NONE,
        before: PoolId::NONE,
        number: 0,
    };

    fn then(self, pool: PoolId) -> Run {
        if pool == self.pool {
            return self;
        }
        Run {
            pool,
            before: self.pool,
            number: self.number + 1,
        }
    }
}

/// Whether a pool is one character of a literal, perhaps in either case.
pub(super) fn is_fixed(pool: &Pool) -> bool {
    pool.one_in_any_case().is_some()
}

/// Whether one pool and the next are characters of one word, or both signs.
pub(super) fn are_one_literal(first: &Pool, second: &Pool) -> bool {
    match (first.one_in_any_case(), second.one_in_any_case()) {
        (Some(first), Some(second)) => first.is_ascii_alphanumeric() == second.is_ascii_alphanumeric(),
        _ => false,
    }
}

pub(super) fn spots(machine: &CharAutomaton, table: &WalkTable) -> Vec<Spot> {
    let mut finder = SpotFinder {
        table,
        depths: &machine.shortest_paths().depth,
        looks: Interner::new(),
        alike: FxHashMap::default(),
        spots: Vec::new(),
    };
    let mut runs: Vec<Run> = Vec::new();
    let mut rejoined = FxHashSet::default();
    for state in machine.automaton.states() {
        let fan = table.inward[state.index()];
        // States are numbered breadth first, so the one before has its run by now.
        let arrival = match table.backward.get(fan.first as usize) {
            Some(back) if fan.count > 0 => runs[back.source.index()].then(back.pool),
            _ => Run::NONE,
        };
        runs.push(arrival);
        let way = Way {
            through: state,
            depth: finder.depths[state.index()],
            detour: Box::default(),
        };
        for transition in finder.add_steps(&Arc::new(way), arrival) {
            if finder.is_rejoining(state, transition) && rejoined.insert((transition.pool, transition.target)) {
                finder.add_detours(state, transition);
            }
        }
    }
    finder.spots
}

struct SpotFinder<'a> {
    table: &'a WalkTable,
    depths: &'a [u32],
    looks: Interner,
    /// By look, the number of the run and the index of each spot.
    alike: FxHashMap<usize, Vec<(u32, usize)>>,
    spots: Vec<Spot>,
}

impl<'a> SpotFinder<'a> {
    fn pool(&self, transition: &Transition) -> &'a Pool {
        &self.table.pools[transition.pool.index()]
    }

    /// Whether a transition that is on no shortest path leads to states that stand for a second spot as well.
    fn is_rejoining(&self, source: StateId, transition: &Transition) -> bool {
        let target = transition.target;
        let is_longer = target != source && self.depths[target.index()] <= self.depths[source.index()];
        let has_loop = self.table.after(transition).iter().any(|next| next.target == target);
        is_longer && (is_fixed(self.pool(transition)) || (!has_loop && !self.pool(transition).has_wide()))
    }

    /// The transitions of a state, without those by which a literal after free text, as in `.*end`, starts over.
    fn own_transitions(&self, state: StateId) -> Vec<&'a Transition> {
        let depth = self.depths[state.index()];
        let all = self.table.after(self.table.entry(state));
        let depth_after = |transition: &Transition| self.depths[transition.target.index()];
        let starts_over = |other: &Transition| self.pool(other).is_negated() && depth_after(other) + 1 < depth;
        let is_in_search = all.iter().any(starts_over);
        let own = all
            .iter()
            .filter(|own| !is_in_search || depth_after(own) > depth || own.nearest == 0);
        own.collect()
    }

    /// Adds the steps that can follow a way, and returns their transitions.
    fn add_steps(&mut self, way: &Arc<Way>, arrival: Run) -> Vec<&'a Transition> {
        let table = self.table;
        let source = way.detour.last().map_or(way.through, |last| last.target);
        let entry = table.entry(source);
        let mut shape: Vec<u32> = table.after(entry).iter().map(|other| other.pool.0).collect();
        shape.push(u32::from(entry.nearest == 0));
        let shape = self.looks.intern(&shape) as u32;
        let rejoining = way.detour.first().map_or(PoolId::NONE, |first| first.pool);

        let mut transitions = self.own_transitions(source);
        transitions.retain(|transition| way.length() + transition.nearest <= table.start().nearest + FAR_DETOUR);
        for &transition in &transitions {
            let run = arrival.then(transition.pool);
            // A letter has many uses, which only both its neighbours tell apart.
            let next = match table.after(transition) {
                [next, ..] if is_fixed(self.pool(transition)) => next.pool,
                _ => PoolId::NONE,
            };
            let look = self
                .looks
                .intern(&[shape, run.pool.0, run.before.0, next.0, rejoining.0]);
            let known = self.alike.entry(look).or_default();
            let index = match known.iter().find(|(number, _)| *number == run.number) {
                Some(&(_, index)) => index,
                None if known.len() == MOST_ALIKE => known[MOST_ALIKE - 1].1,
                None => {
                    known.push((run.number, self.spots.len()));
                    self.spots.push(Spot {
                        steps: Vec::new(),
                        before: arrival.pool,
                    });
                    self.spots.len() - 1
                }
            };
            self.spots[index].steps.push(Step {
                way: way.clone(),
                source,
                transition: *transition,
            });
        }
        transitions
    }

    /// Adds the steps that come soon after a rejoining transition: the rest of a literal, or the start of an item.
    fn add_detours(&mut self, through: StateId, rejoining: &Transition) {
        let depth = self.depths[through.index()];
        let first_run = Run {
            number: depth,
            ..Run::NONE
        };
        let mut pending = vec![(vec![*rejoining], first_run.then(rejoining.pool))];
        while let Some((detour, arrival)) = pending.pop() {
            let last = detour[detour.len() - 1];
            let way = Way {
                through,
                depth,
                detour: detour.as_slice().into(),
            };
            let onward = self.add_steps(&Arc::new(way), arrival);
            let is_literal = matches!(onward[..], [only] if is_fixed(self.pool(only)));
            let starts_item = detour.len() == 1 && is_fixed(self.pool(rejoining)) && onward.len() <= FEW_BRANCHES;
            if !(starts_item || (is_literal && detour.len() < LONGEST_DETOUR)) {
                continue;
            }
            for next in onward {
                let is_forward = self.depths[next.target.index()] > self.depths[last.target.index()];
                if is_forward {
                    pending.push(([&detour[..], &[*next]].concat(), arrival.then(next.pool)));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::dfa;

    fn sizes(pattern: &str) -> Vec<usize> {
        let machine = dfa(pattern);
        let found = spots(&machine, &WalkTable::new(&machine));
        found.iter().map(|spot| spot.steps.len()).collect()
    }

    #[test]
    fn a_counted_class_is_one_spot_and_each_letter_of_a_word_is_its_own() {
        assert_eq!(sizes("[0-9]{8}-[0-9]{4}-[0-9]{4}"), [8, 1, 4, 1, 4]);
        assert_eq!(sizes("banana"), [1; 6]);
    }

    #[test]
    fn the_item_after_a_separator_has_spots_of_its_own() {
        assert_eq!(sizes(r"[a-z][0-9]*").len(), 2);
        assert_eq!(sizes(r"[a-z][0-9]*(\.[a-z][0-9]*)*").len(), 6);
    }

    #[test]
    fn the_copies_of_a_counted_group_do_not_multiply_its_spots() {
        assert!(sizes("([0-9],){100}").len() <= 3 * MOST_ALIKE);
    }
}
