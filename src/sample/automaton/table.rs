//! A machine laid out for walking: its edges merged by target, with all that a choice among them needs.

use crate::automaton::{CharAutomaton, StateId, Symbol, UNREACHABLE};
use crate::sample::chars::pool::Pool;
use crate::util::{Interner, id};

id! {
    /// A set of characters that some step reads.
    PoolId
}

impl PoolId {
    pub(crate) const NONE: PoolId = PoolId(u32::MAX);
}

pub(crate) const ANY_SPARE: u32 = u32::MAX >> 1;

/// The steps at one state, as a stretch of a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fan {
    pub(crate) first: u32,
    pub(crate) count: u32,
}

/// All the edges from one state to one other.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(crate) struct Transition {
    pub(crate) target: StateId,
    pub(crate) pool: PoolId,
    /// The target's least distance to acceptance, and how much more its greatest is.
    pub(crate) nearest: u32,
    pub(crate) spare: u32,
    /// The target's own steps, and how many at their front to choose among for a long walk: those that reach a loop,
    /// if any does.
    pub(crate) any: Fan,
    pub(crate) long: u32,
    /// The budget above which a walk is long: the most that any of the other steps can use.
    pub(crate) horizon: u32,
}

/// A step turned round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BackTransition {
    /// Its index in [`WalkTable::all`].
    pub(crate) step: u32,
    pub(crate) source: StateId,
    pub(crate) pool: PoolId,
    /// The source's own entry in [`WalkTable::inward`].
    pub(crate) before: Fan,
}

pub(crate) struct WalkTable {
    /// For each state, a step that leads to it.
    pub(crate) entries: Box<[Transition]>,
    pub(crate) all: Box<[Transition]>,
    /// Whether no state has a choice of steps.
    pub(crate) linear: bool,
    /// Whether there is no choice of characters or of where to end either.
    pub(crate) one_text: bool,
    /// For each state, the steps in `backward` that lead into it on a shortest way from the start.
    pub(crate) inward: Box<[Fan]>,
    pub(crate) backward: Box<[BackTransition]>,
    pub(crate) pools: Box<[Pool]>,
}

impl WalkTable {
    pub(crate) fn new(machine: &CharAutomaton) -> WalkTable {
        let (shortest_paths, alphabet) = (machine.shortest_paths(), &machine.alphabet);
        let (mut keys, mut pools) = (Interner::new(), Vec::new());
        let mut pool = |symbols: &[Symbol]| {
            let index = keys.intern(&symbols.iter().map(|symbol| symbol.0).collect::<Vec<_>>());
            if index == pools.len() {
                pools.push(Pool::new(
                    &symbols.iter().map(|&symbol| alphabet.class(symbol)).collect::<Vec<_>>(),
                ));
            }
            PoolId::new(index)
        };

        let (mut entries, mut branches, mut sources) =
            (Vec::new(), Vec::new(), vec![Vec::new(); machine.automaton.len()]);
        for state in machine.automaton.states() {
            let first = branches.len() as u32;
            let mut ways = machine.automaton.branches(state);
            let loops = |to: StateId| shortest_paths.farthest[to.index()] == UNREACHABLE;
            ways.sort_by_key(|&(to, _)| !loops(to));
            let any = Fan {
                first,
                count: ways.len() as u32,
            };
            let long = ways.iter().filter(|&&(to, _)| loops(to) || !loops(state)).count() as u32;
            let horizon = ways
                .iter()
                .filter(|&&(to, _)| !loops(to))
                .map(|(to, _)| shortest_paths.farthest[to.index()] + 1)
                .max()
                .unwrap_or(0);
            for (to, symbols) in ways {
                branches.push((to, pool(&symbols)));
                if shortest_paths.depth[to.index()] > shortest_paths.depth[state.index()] {
                    sources[to.index()].push((state, branches.len() - 1));
                }
            }
            // The top bit stays clear, so that a distance below `nearest` wraps to more than `spare`.
            let (nearest, farthest) = (
                shortest_paths.nearest[state.index()],
                shortest_paths.farthest[state.index()].min(ANY_SPARE),
            );
            entries.push(Transition {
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
            inward.push(Fan {
                first: backward.len() as u32,
                count: sources.len() as u32,
            });
            backward.extend(sources.into_iter().map(|(source, step)| BackTransition {
                step: step as u32,
                source,
                pool: branches[step].1,
                before: inward[source.index()],
            }));
        }
        let branches_are_single = branches.iter().all(|(_, pool)| pools[pool.index()].is_single());
        let all = branches
            .into_iter()
            .map(|(to, pool)| Transition {
                pool,
                ..entries[to.index()]
            })
            .collect();
        let linear = entries.iter().all(|entry| entry.any.count <= 1);
        let one_text = linear && entries[0].spare == 0 && branches_are_single;
        WalkTable {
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
    pub(crate) fn after(&self, step: &Transition) -> &[Transition] {
        &self.all[step.any.first as usize..(step.any.first + step.any.count) as usize]
    }
}
