//! An automaton laid out for walking: its edges merged by target, with all that a choice among them needs.
//!
//! A transition carries a copy of what is known about its target, so one step of a walk reads one entry of one table.

use crate::automaton::{Alphabet, CharAutomaton, StateId, Symbol, UNREACHABLE};
use crate::sample::chars::pool::Pool;
use crate::util::{Interner, SharedSort, id};

id! {
    /// A set of characters that some transition reads.
    PoolId
}

impl PoolId {
    /// Differs from every pool, so that the first step of a walk starts a stretch without a test of its own.
    pub(super) const NONE: PoolId = PoolId(u32::MAX);
}

/// The greatest distance to acceptance of a state that reaches a loop. It has all bits but the top one, so a walk can
/// `|` it into any [`spare`](Transition::spare), and a difference that wraps below zero is still greater.
pub(super) const ANY_SPARE: u32 = u32::MAX >> 1;

/// The transitions at one state, as a stretch of a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fan {
    pub(super) first: u32,
    pub(super) count: u32,
}

/// All the edges from one state to one other. It is aligned to its size, so it never straddles two cache lines.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(super) struct Transition {
    pub(super) target: StateId,
    pub(super) pool: PoolId,
    /// The target's least distance to acceptance.
    pub(super) nearest: u32,
    /// How much more its greatest distance is.
    pub(super) spare: u32,
    /// The target's own transitions in [`WalkTable::transitions`]. Those that reach a loop come first.
    pub(super) onward: Fan,
    /// How many of them a long walk chooses among: those that reach a loop, or all if none does.
    pub(super) long_count: u32,
    /// The budget above which a walk is long: the most that a transition that reaches no loop can use.
    pub(super) horizon: u32,
}

/// A transition turned round.
#[derive(Clone, Copy, Debug)]
pub(super) struct BackTransition {
    /// Its index in [`WalkTable::transitions`].
    pub(super) forward: u32,
    pub(super) source: StateId,
    pub(super) pool: PoolId,
    /// The source's own entry in [`WalkTable::inward`].
    pub(super) before: Fan,
}

pub(super) struct WalkTable {
    /// For each state, a transition that leads to it. Its pool is only a placeholder.
    entries: Box<[Transition]>,
    /// In order of their sources.
    pub(super) transitions: Box<[Transition]>,
    /// Whether no state has a choice of transitions.
    pub(super) linear: bool,
    /// Whether there is no choice of characters or of where to end either.
    pub(super) one_text: bool,
    /// For each state, the transitions in `backward` that lead into it on a shortest path from the start.
    pub(super) inward: Box<[Fan]>,
    pub(super) backward: Box<[BackTransition]>,
    pub(super) pools: Box<[Pool]>,
}

/// A transition, while what it needs to know about its target may still be missing.
struct Branch {
    source: StateId,
    target: StateId,
    pool: PoolId,
}

/// Makes one pool for each distinct list of symbols.
struct Pools<'a> {
    alphabet: &'a Alphabet,
    keys: Interner,
    pools: Vec<Pool>,
}

impl Pools<'_> {
    fn intern(&mut self, symbols: &[Symbol]) -> PoolId {
        let key: Vec<u32> = symbols.iter().map(|symbol| symbol.0).collect();
        let index = self.keys.intern(&key);
        if index == self.pools.len() {
            let classes: Vec<_> = symbols.iter().map(|&symbol| self.alphabet.class(symbol)).collect();
            self.pools.push(Pool::new(&classes));
        }
        PoolId::new(index)
    }
}

/// Adds the branches out of `state`, and returns its entry.
fn lay_out(language: &CharAutomaton, state: StateId, pools: &mut Pools, branches: &mut Vec<Branch>) -> Transition {
    let paths = language.shortest_paths();
    let reaches_loop = |state: StateId| paths.farthest[state.index()] == UNREACHABLE;
    let mut outgoing = language.automaton.branches(state);
    outgoing.order_by_key(|&(target, _)| !reaches_loop(target));

    let onward = Fan {
        first: branches.len() as u32,
        count: outgoing.len() as u32,
    };
    let mut looping = 0;
    let mut horizon = 0;
    for (target, symbols) in outgoing {
        if reaches_loop(target) {
            looping += 1;
        } else {
            horizon = horizon.max(paths.farthest[target.index()] + 1);
        }
        branches.push(Branch {
            source: state,
            target,
            pool: pools.intern(&symbols),
        });
    }
    let long_count = if reaches_loop(state) { looping } else { onward.count };
    let nearest = paths.nearest[state.index()];
    let farthest = paths.farthest[state.index()].min(ANY_SPARE);
    Transition {
        target: state,
        pool: PoolId(0),
        nearest,
        spare: farthest - nearest,
        onward,
        long_count,
        horizon,
    }
}

/// For each state, the indices of the branches that end a shortest path to it.
fn last_steps(branches: &[Branch], depth: &[u32]) -> Vec<Vec<usize>> {
    let mut last_steps = vec![Vec::new(); depth.len()];
    for (index, branch) in branches.iter().enumerate() {
        if depth[branch.target.index()] > depth[branch.source.index()] {
            last_steps[branch.target.index()].push(index);
        }
    }
    last_steps
}

impl WalkTable {
    /// `language` must accept something.
    pub(super) fn new(language: &CharAutomaton) -> WalkTable {
        let mut pools = Pools {
            alphabet: &language.alphabet,
            keys: Interner::new(),
            pools: Vec::new(),
        };
        let mut branches = Vec::new();
        let mut entries = Vec::new();
        for state in language.automaton.states() {
            entries.push(lay_out(language, state, &mut pools, &mut branches));
        }
        let pools = pools.pools;

        let mut inward: Vec<Fan> = Vec::new();
        let mut backward = Vec::new();
        for indices in last_steps(&branches, &language.shortest_paths().depth) {
            inward.push(Fan {
                first: backward.len() as u32,
                count: indices.len() as u32,
            });
            for index in indices {
                let Branch { source, pool, .. } = branches[index];
                // States are numbered breadth first, so the source has its fan by now.
                let before = inward[source.index()];
                backward.push(BackTransition {
                    forward: index as u32,
                    source,
                    pool,
                    before,
                });
            }
        }

        let complete = |branch: &Branch| Transition {
            pool: branch.pool,
            ..entries[branch.target.index()]
        };
        let transitions = branches.iter().map(complete).collect();
        let linear = entries.iter().all(|entry| entry.onward.count <= 1);
        let one_length = entries[StateId::START.index()].spare == 0;
        WalkTable {
            entries: entries.into(),
            transitions,
            linear,
            one_text: linear && one_length && pools.iter().all(Pool::is_single),
            inward: inward.into(),
            backward: backward.into(),
            pools: pools.into(),
        }
    }

    /// What is known about `state`, as a transition that leads to it.
    #[inline(always)]
    pub(super) fn entry(&self, state: StateId) -> &Transition {
        &self.entries[state.index()]
    }

    #[inline(always)]
    pub(super) fn start(&self) -> &Transition {
        &self.entries[0]
    }

    /// The transitions out of the target of `step`.
    #[inline(always)]
    pub(super) fn after(&self, step: &Transition) -> &[Transition] {
        &self.transitions[step.onward.first as usize..(step.onward.first + step.onward.count) as usize]
    }
}
