//! Unrolls the counted repetitions of an [`Nfa`], and ranks the copies so that most can be ignored.
//!
//! `(a*b*){1000}` can be in nearly any of its turns after any text. So a plain unrolling has edges from each copy to
//! all later ones, and subsets of a thousand states. But a state of an earlier turn can do all that its copy in a later
//! turn can, move for move: it *simulates* that copy. A set of states therefore needs only the best copy of each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Move, Nfa, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::id;

/// A repetition of at most this many turns is cheap to write out, so it is not worth ranking.
const FEW_TURNS: u32 = 4;

/// How many transitions of the limit one state counts for.
const TRANSITIONS_PER_STATE: usize = 4;

id! {
    /// The copies of one state that differ only in their turn of one repetition.
    FamilyId
}

/// The standing of a state in a family. It simulates every member with a greater `place`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rank {
    pub(super) family: FamilyId,
    pub(super) place: u32,
}

/// The ranks of all states. A state has at most one for each repetition around it.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranks {
    /// This ends after the last state that has a rank.
    by_state: Vec<Vec<Rank>>,
    pub(super) families: usize,
}

impl Ranks {
    #[inline(always)]
    pub(super) fn of(&self, state: StateId) -> &[Rank] {
        let by_state = self.by_state.as_slice();
        if state.index() < by_state.len() {
            &by_state[state.index()]
        } else {
            &[]
        }
    }

    pub(super) fn add(&mut self, state: StateId, rank: Rank) {
        if self.by_state.len() <= state.index() {
            self.by_state.resize(state.index() + 1, Vec::new());
        }
        self.by_state[state.index()].push(rank);
        self.families = self.families.max(rank.family.index() + 1);
    }

    /// Drops the states that another of `states` simulates. `best` has an entry for each family, and all are `u32::MAX`
    /// before and after.
    pub(super) fn prune(&self, states: &mut Vec<u32>, best: &mut [u32]) {
        let mut met = Vec::new();
        for &state in states.iter() {
            for rank in self.of(StateId(state)) {
                if rank.place < best[rank.family.index()] {
                    best[rank.family.index()] = rank.place;
                    met.push(rank.family);
                }
            }
        }
        let is_best = |rank: &Rank| rank.place == best[rank.family.index()];
        states.retain(|&state| self.of(StateId(state)).iter().all(is_best));
        for family in met {
            best[family.index()] = u32::MAX;
        }
    }
}

/// How often an item is repeated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turns {
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
}

impl Turns {
    /// Whether [`Nfa::add_counted`] pays.
    pub(crate) fn are_many(self) -> bool {
        self.copies() > FEW_TURNS
    }

    /// Without a most, the last copy is a loop.
    fn copies(self) -> u32 {
        self.max.unwrap_or(self.min).max(1)
    }

    /// The place of the copy for a turn, counted from 1. With a most, an early turn has more to spare, once it may be
    /// the last. Without one, a late turn has fewer to make up.
    fn place(self, turn: u32) -> Option<u32> {
        match self.max {
            Some(_) => (turn >= self.min).then_some(turn),
            None => Some(self.copies() - turn),
        }
    }
}

/// The two states between which one copy of an item lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    pub(crate) entry: StateId,
    pub(crate) exit: StateId,
}

/// A repetition whose item is laid once, and is not yet joined to anything.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counted {
    from: StateId,
    to: StateId,
    turns: Turns,
    item: Ends,
}

impl Nfa {
    /// Adds a repetition of many turns between two states. The caller lays the item once between the ends that are
    /// returned, with states of its own and no move out of the exit.
    pub(crate) fn add_counted(&mut self, from: StateId, turns: Turns, to: StateId) -> Ends {
        debug_assert!(turns.are_many());
        let item = Ends {
            entry: self.add_state(),
            exit: self.add_state(),
        };
        self.counted.push(Counted { from, to, turns, item });
        item
    }

    /// Fails if so many more states would pass the limit.
    pub(crate) fn check_room_for(&self, states: usize, limits: &Limits) -> Result<()> {
        let size = self.len().saturating_add(states);
        limits.check(Limit::Transitions, size.saturating_mul(TRANSITIONS_PER_STATE))
    }

    /// Writes out every counted repetition.
    pub(super) fn unroll(&mut self, limits: &Limits) -> Result<Ranks> {
        let mut ranks = Ranks::default();
        // One within another was added after it, and must be whole before that is copied.
        while let Some(counted) = self.counted.pop() {
            self.unroll_one(counted, &mut ranks, limits)?;
        }
        Ok(ranks)
    }

    fn unroll_one(&mut self, counted: Counted, ranks: &mut Ranks, limits: &Limits) -> Result<()> {
        let Counted { from, to, item, .. } = counted;
        let mut turns = counted.turns;
        // Empty turns can make up any count.
        if self
            .reachable(item.entry, |on| matches!(on, Move::Empty))
            .contains(&item.exit)
        {
            turns.min = 0;
        }
        let template = Template::take(self, item, ranks);
        let size = template.moves.len();
        self.check_room_for(size.saturating_mul(turns.copies() as usize), limits)?;

        let first_family = ranks.families;
        // The families of this repetition come before those within its copies.
        ranks.families += size;
        let mut at = from;
        for turn in 1..=turns.copies() {
            let first_state = self.len();
            let copy = template.lay(self, ranks);
            if let Some(place) = turns.place(turn) {
                for offset in 0..size {
                    let family = FamilyId::new(first_family + offset);
                    ranks.add(StateId::new(first_state + offset), Rank { family, place });
                }
            }
            if turn > turns.min {
                self.add_move(at, Move::Empty, to);
            }
            self.add_move(at, Move::Empty, copy.entry);
            if turn == turns.copies() && turns.max.is_none() {
                self.add_move(copy.exit, Move::Empty, copy.entry);
            }
            at = copy.exit;
        }
        self.add_move(at, Move::Empty, to);
        Ok(())
    }

    /// The states that `start` leads to by the moves that `may_take` allows, beginning with itself.
    fn reachable(&self, start: StateId, may_take: fn(Move) -> bool) -> Vec<StateId> {
        let mut seen = FxHashSet::from_iter([start]);
        let mut states = vec![start];
        let mut done = 0;
        while let Some(&state) = states.get(done) {
            for &(on, to) in &self.moves[state.index()] {
                if may_take(on) && seen.insert(to) {
                    states.push(to);
                }
            }
            done += 1;
        }
        states
    }
}

/// An item whose states and families are numbered from zero. The entry is the first state.
struct Template {
    moves: Vec<Vec<(Move, StateId)>>,
    ranks: Ranks,
    exit: StateId,
}

impl Template {
    /// Leaves the states of the item without moves.
    fn take(nfa: &mut Nfa, item: Ends, ranks: &Ranks) -> Template {
        let mut states = nfa.reachable(item.entry, |_| true);
        if !states.contains(&item.exit) {
            states.push(item.exit);
        }
        let numbers: FxHashMap<StateId, StateId> = states.iter().copied().zip((0..).map(StateId)).collect();
        let mut families = FxHashMap::default();
        let mut template = Template {
            moves: Vec::new(),
            ranks: Ranks::default(),
            exit: numbers[&item.exit],
        };
        for state in states {
            let mut moves = std::mem::take(&mut nfa.moves[state.index()]);
            for (_, to) in &mut moves {
                *to = numbers[to];
            }
            template.moves.push(moves);
            for &rank in ranks.of(state) {
                let unused = FamilyId::new(families.len());
                let family = *families.entry(rank.family).or_insert(unused);
                template.ranks.add(numbers[&state], Rank { family, ..rank });
            }
        }
        template
    }

    /// Adds a copy with states and families of its own.
    fn lay(&self, nfa: &mut Nfa, ranks: &mut Ranks) -> Ends {
        let first_state = nfa.len() as u32;
        let first_family = ranks.families as u32;
        for (offset, moves) in self.moves.iter().enumerate() {
            let state = nfa.add_state();
            for &(on, to) in moves {
                nfa.add_move(state, on, StateId(first_state + to.0));
            }
            for &rank in self.ranks.of(StateId::new(offset)) {
                let family = FamilyId(first_family + rank.family.0);
                ranks.add(state, Rank { family, ..rank });
            }
        }
        Ends {
            entry: StateId(first_state),
            exit: StateId(first_state + self.exit.0),
        }
    }
}
