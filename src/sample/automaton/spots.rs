//! Groups the transitions of an automaton that are likely to come from one spot of its description.
//!
//! `[0-9]{8}` has eight transitions but one class, and a mistake in that class shows at any of them. So targets are
//! made for each spot, and not for each transition.

use rustc_hash::FxHashMap;

use super::table::{PoolId, Transition, WalkTable};
use crate::automaton::{CharAutomaton, StateId};
use crate::sample::chars::pool::Pool;
use crate::util::Interner;

/// How many spots may look alike. A counted group has a copy for each turn, and all further ones share the last spot.
const MOST_ALIKE: usize = 5;

/// A transition that lengthens a string by more than this is left to other draws, so that long strings stay few.
const FAR_DETOUR: u32 = 300;

/// A transition with what it takes to get there.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) source: StateId,
    /// The distance of the source from the start.
    pub(super) depth: u32,
    pub(super) transition: Transition,
}

pub(super) struct Spot {
    /// In order of depth. There is at least one. All have one pool, and their sources read the same characters.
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

pub(super) fn spots(machine: &CharAutomaton, table: &WalkTable) -> Vec<Spot> {
    let depths = &machine.shortest_paths().depth;
    let mut runs: Vec<Run> = Vec::new();
    let mut looks = Interner::new();
    let mut look = Vec::new();
    // By look, the number of the run and the index of each spot.
    let mut alike: FxHashMap<usize, Vec<(u32, usize)>> = FxHashMap::default();
    let mut spots: Vec<Spot> = Vec::new();
    for source in machine.automaton.states() {
        let fan = table.inward[source.index()];
        // States are numbered breadth first, so the one before has its run by now.
        let arrival = match fan.count {
            0 => Run::NONE,
            _ => {
                let back = &table.backward[fan.first as usize];
                runs[back.source.index()].then(back.pool)
            }
        };
        runs.push(arrival);

        let entry = table.entry(source);
        let depth = depths[source.index()];
        look.clear();
        look.extend(table.after(entry).iter().map(|transition| transition.pool.0));
        look.push(u32::from(entry.nearest == 0));
        let shape = looks.intern(&look) as u32;
        for &transition in table.after(entry) {
            if depth + transition.nearest > table.start().nearest + FAR_DETOUR {
                continue;
            }
            let run = arrival.then(transition.pool);
            // A letter has many uses, which only both its neighbours tell apart.
            let next = match table.after(&transition) {
                [next, ..] if is_fixed(&table.pools[run.pool.index()]) => next.pool,
                _ => PoolId::NONE,
            };
            let known = alike
                .entry(looks.intern(&[shape, run.pool.0, run.before.0, next.0]))
                .or_default();
            let index = match known.iter().find(|(number, _)| *number == run.number) {
                Some(&(_, index)) => index,
                None if known.len() == MOST_ALIKE => known[MOST_ALIKE - 1].1,
                None => {
                    known.push((run.number, spots.len()));
                    spots.push(Spot {
                        steps: Vec::new(),
                        before: arrival.pool,
                    });
                    spots.len() - 1
                }
            };
            spots[index].steps.push(Step {
                source,
                depth,
                transition,
            });
        }
    }
    spots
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
    fn the_copies_of_a_counted_group_do_not_multiply_its_spots() {
        assert!(sizes("([0-9],){100}").len() <= 3 * MOST_ALIKE);
    }
}
