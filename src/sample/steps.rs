//! A machine laid out for walking: its edges merged by target, with all that a choice among them needs.

use super::pool::Pool;
use crate::automaton::{Interner, Machine, StateId, Symbol, UNREACHABLE};
use crate::id::id;

id! {
    /// A set of characters that some step reads.
    PoolId
}

impl PoolId {
    pub(super) const NONE: PoolId = PoolId(u32::MAX);
}

pub(super) const ANY_SPARE: u32 = u32::MAX >> 1;

/// The steps at one state, as a stretch of a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fan {
    pub(super) first: u32,
    pub(super) count: u32,
}

/// All the edges from one state to one other.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(super) struct Step {
    pub(super) target: StateId,
    pub(super) pool: PoolId,
    /// The target's least distance to acceptance, and how much more its greatest is.
    pub(super) nearest: u32,
    pub(super) spare: u32,
    /// The target's own steps, and how many at their front to choose among for a long walk: those that reach a loop,
    /// if any does.
    pub(super) any: Fan,
    pub(super) long: u32,
    /// The budget above which a walk is long: the most that any of the other steps can use.
    pub(super) horizon: u32,
}

/// A step turned round.
#[derive(Clone, Copy, Debug)]
pub(super) struct BackStep {
    /// Its index in [`Steps::all`].
    pub(super) step: u32,
    pub(super) source: StateId,
    pub(super) pool: PoolId,
    /// The source's own entry in [`Steps::inward`].
    pub(super) before: Fan,
}

pub(super) struct Steps {
    /// For each state, a step that leads to it.
    pub(super) entries: Box<[Step]>,
    pub(super) all: Box<[Step]>,
    /// Whether no state has a choice of steps.
    pub(super) linear: bool,
    /// Whether there is no choice of characters or of where to end either.
    pub(super) one_text: bool,
    /// For each state, the steps in `backward` that lead into it on a shortest way from the start.
    pub(super) inward: Box<[Fan]>,
    pub(super) backward: Box<[BackStep]>,
    pub(super) pools: Box<[Pool]>,
}

impl Steps {
    pub(super) fn new(machine: &Machine) -> Steps {
        let (routes, alphabet) = (machine.routes(), &machine.alphabet);
        let (mut keys, mut pools) = (Interner::new(), Vec::new());
        let mut pool = |symbols: &[Symbol]| {
            let index = keys.intern(&symbols.iter().map(|symbol| symbol.0).collect::<Vec<_>>());
            if index == pools.len() {
                pools.push(Pool::new(&symbols.iter().map(|&symbol| alphabet.class(symbol)).collect::<Vec<_>>()));
            }
            PoolId::new(index)
        };

        let (mut entries, mut branches, mut sources) =
            (Vec::new(), Vec::new(), vec![Vec::new(); machine.automaton.len()]);
        for state in machine.automaton.states() {
            let first = branches.len() as u32;
            let mut ways = machine.automaton.branches(state);
            let loops = |to: StateId| routes.farthest[to.index()] == UNREACHABLE;
            ways.sort_by_key(|&(to, _)| !loops(to));
            let any = Fan { first, count: ways.len() as u32 };
            let long = ways.iter().filter(|&&(to, _)| loops(to) || !loops(state)).count() as u32;
            let horizon = ways
                .iter()
                .filter(|&&(to, _)| !loops(to))
                .map(|(to, _)| routes.farthest[to.index()] + 1)
                .max()
                .unwrap_or(0);
            for (to, symbols) in ways {
                branches.push((to, pool(&symbols)));
                if routes.depth[to.index()] > routes.depth[state.index()] {
                    sources[to.index()].push((state, branches.len() - 1));
                }
            }
            // The top bit stays clear, so that a distance below `nearest` wraps to more than `spare`.
            let (nearest, farthest) = (routes.nearest[state.index()], routes.farthest[state.index()].min(ANY_SPARE));
            entries.push(Step {
                target: state,
                pool: PoolId(0),
                nearest,
                spare: farthest - nearest,
                any,
                long,
                horizon,
            });
        }
        // States are numbered breadth first, so each source has its fan by now.
        let (mut inward, mut backward) = (Vec::<Fan>::new(), Vec::new());
        for sources in sources {
            inward.push(Fan { first: backward.len() as u32, count: sources.len() as u32 });
            backward.extend(sources.into_iter().map(|(source, step)| BackStep {
                step: step as u32,
                source,
                pool: branches[step].1,
                before: inward[source.index()],
            }));
        }
        let branches_are_single = branches.iter().all(|(_, pool)| pools[pool.index()].is_single());
        let all = branches.into_iter().map(|(to, pool)| Step { pool, ..entries[to.index()] }).collect();
        let linear = entries.iter().all(|entry| entry.any.count <= 1);
        let one_text = linear && entries[0].spare == 0 && branches_are_single;
        Steps {
            linear,
            one_text,
            entries: entries.into(),
            all,
            inward: inward.into(),
            backward: backward.into(),
            pools: pools.into(),
        }
    }

    /// The steps out of the target of `step`.
    #[inline(always)]
    pub(super) fn after(&self, step: &Step) -> &[Step] {
        &self.all[step.any.first as usize..(step.any.first + step.any.count) as usize]
    }
}
