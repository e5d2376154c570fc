//! Accepted strings, by random walks under a length budget.
//!
//! A walk never leaves the states from which acceptance is within its budget, so it always ends, and in time.
//! It chooses evenly among a state's targets, not among strings, so that rare branches show.

use std::sync::Arc;

use super::pool::{Exotic, Pool};
use super::rng::{Rng, scale};
use super::{Draft, Draw, Request, Window};
use crate::automaton::{Edge, Interner, Lengths, Machine, StateId, Symbol};
use crate::error::Result;
use crate::limits::Limit;

/// All the edges from one state to one other.
#[derive(Clone, Copy, Debug)]
struct Step {
    target: StateId,
    pool: u32,
    /// The target's distances to acceptance, and where its own steps lie.
    nearest: u32,
    farthest: u32,
    first: u32,
    count: u32,
}

/// For one state: by the slack that the budget leaves, the steps that can use exactly that, spread over the slots.
/// The last row stands for any larger slack. Looking a step up here saves a mispredicted branch for each character.
type Menu = [[u8; SLOTS]; SLACKS];
const SLOTS: usize = 12;
const SLACKS: usize = 8;

fn menu(from: &Step, steps: &[Step]) -> Menu {
    let mut menu = [[0; SLOTS]; SLACKS];
    if !(2..=SLOTS / 2).contains(&steps.len()) {
        return menu;
    }
    for (slack, row) in menu.iter_mut().enumerate() {
        let left = from.nearest + slack as u32;
        let (mut fitting, mut count) = ([0; SLOTS], 0);
        for (index, step) in steps.iter().enumerate() {
            if (step.nearest < left || slack == SLACKS - 1) && step.farthest >= left.saturating_sub(1) {
                fitting[count] = index as u8;
                count += 1;
            }
        }
        let mut slot = 0;
        while slot < SLOTS {
            row[slot] = if count == 0 { (slot % steps.len()) as u8 } else { fitting[slot % count] };
            slot += 1;
        }
    }
    menu
}

/// A place in a drawn text, and the state there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub(crate) offset: u32,
    pub(crate) state: StateId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trail {
    /// One site before each character and one at the end, if the walk was asked to record them.
    pub(crate) sites: Vec<Site>,
    /// The site that the walk aimed at.
    pub(crate) aim: Option<usize>,
    way: Vec<Edge>,
}

/// What stays the same through one string.
#[derive(Clone, Copy)]
pub(crate) struct Mood {
    exotic: Exotic,
    /// The chance in 256ths of making the same choices as for the previous character, which gives long runs.
    sticky: u8,
    /// Which bits of those choices stay: the branch, and none, the first or all of those that pick the character.
    kept: u64,
    /// Whether to avoid the branches that end short of the budget.
    stretch: bool,
}

impl Mood {
    #[inline]
    pub(crate) fn choose(rng: &mut Rng) -> Mood {
        let bits = rng.next();
        const STICKY: [u8; 8] = [0, 0, 0, 0, 160, 200, 224, 250];
        const KEPT: [u64; 4] = [!0 << 32, !0 << 29, !0 << 28, !0];
        Mood { exotic: Exotic::new(bits >> 8), sticky: STICKY[bits as usize & 7], kept: KEPT[bits as usize >> 3 & 3], stretch: bits >> 5 & 7 != 0 }
    }
}

pub(crate) struct Walker {
    pub(crate) machine: Arc<Machine>,
    /// For each state, a step that leads to it.
    entries: Box<[Step]>,
    steps: Box<[Step]>,
    menus: Box<[Menu]>,
    /// For each state, the edges into it that lie on a shortest way from the start, turned round.
    inward: Box<[Box<[Edge]>]>,
    /// One for each class, by symbol, and then the unions that steps read.
    pools: Box<[Pool]>,
    kinds: Vec<Vec<StateId>>,
    /// Only there when a lower bound on length needs it.
    lengths: Option<Lengths>,
}

impl Walker {
    /// How often a walk first heads for a state picked by kind, in percent.
    pub(crate) const AIMED: usize = 25;

    /// `machine` must accept something.
    pub(crate) fn new(machine: Arc<Machine>) -> Walker {
        let (routes, alphabet) = (machine.routes(), &machine.alphabet);
        let (mut keys, mut pools) = (Interner::new(), Vec::new());
        let mut pool = |symbols: &[Symbol]| {
            let index = keys.intern(&symbols.iter().map(|symbol| symbol.0).collect::<Vec<_>>());
            if index == pools.len() {
                pools.push(Pool::new(&symbols.iter().map(|&symbol| alphabet.class(symbol)).collect::<Vec<_>>()));
            }
            index as u32
        };
        for symbol in alphabet.symbols() {
            pool(&[symbol]);
        }
        let (mut entries, mut branches) = (Vec::new(), Vec::new());
        for target in machine.automaton.states() {
            let first = branches.len() as u32;
            branches.extend(machine.branches(target).iter().map(|(to, symbols)| (*to, pool(symbols))));
            let (nearest, farthest) = (routes.nearest[target.index()], routes.farthest[target.index()]);
            entries.push(Step { target, pool: 0, nearest, farthest, first, count: branches.len() as u32 - first });
        }
        let steps: Box<[Step]> = branches.into_iter().map(|(to, pool)| Step { pool, ..entries[to.index()] }).collect();
        let menus = entries.iter().map(|at| menu(at, &steps[at.first as usize..][..at.count as usize])).collect();
        let inward = |state: StateId| {
            let sources = routes.reversed.edges(state);
            sources[..sources.partition_point(|edge| routes.depth[edge.target.index()] < routes.depth[state.index()])].into()
        };
        let inward = machine.automaton.states().map(inward).collect();
        Walker { kinds: machine.kinds(), entries: entries.into(), steps, menus, inward, pools: pools.into(), lengths: None, machine }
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
        (self.entries[0].nearest as usize, self.entries[0].farthest as usize)
    }

    #[inline(always)]
    fn steps(&self, from: &Step) -> &[Step] {
        &self.steps[from.first as usize..(from.first + from.count) as usize]
    }

    /// The characters of one of the ways out of `state`.
    pub(crate) fn any_pool(&self, rng: &mut Rng, state: StateId) -> Option<&Pool> {
        let steps = self.steps(&self.entries[state.index()]);
        (!steps.is_empty()).then(|| &self.pools[rng.pick(steps).pool as usize])
    }

    /// The characters that lead from one state to another.
    pub(crate) fn pool_between(&self, from: StateId, to: StateId) -> Option<&Pool> {
        let step = self.steps(&self.entries[from.index()]).iter().find(|step| step.target.0 == to.0)?;
        Some(&self.pools[step.pool as usize])
    }

    /// The characters of one of the classes.
    pub(crate) fn any_class(&self, rng: &mut Rng) -> Option<&Pool> {
        self.pools.get(rng.below(self.machine.alphabet.len()))
    }

    /// Appends an accepted string with a length in `window`, or fails and leaves `out` in any state.
    /// `aimed` is the chance in percent of passing through a state picked by kind.
    #[inline]
    pub(crate) fn append<const RECORD: bool>(&self, rng: &mut Rng, window: Window, aimed: usize, out: &mut String, trail: &mut Trail) -> bool {
        let (shortest, longest) = self.span();
        let Some(goal) = window.choose(rng, shortest, longest) else { return false };
        let (mood, mark) = (Mood::choose(rng), out.len());
        trail.sites.clear();
        trail.aim = None;
        let (mut at, mut done) = (&self.entries[0], 0);
        let mut budget = goal;
        if shortest < longest
            && rng.percent(aimed)
            && let Some(state) = self.choose_aim(rng, window)
        {
            done = self.approach::<RECORD>(rng, state, mood, out, trail);
            at = &self.entries[state.index()];
            // Room for any one step from there, so that long branches show.
            let beyond = if at.count > 0 && rng.percent(75) { rng.pick(self.steps(at)).nearest + 1 } else { at.nearest };
            let slack = if rng.percent(50) { rng.below(3) } else { goal - shortest };
            budget = (beyond as usize + slack).max(window.min.saturating_sub(done)).min(window.max - done);
            trail.aim = Some(done);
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

    fn choose_aim(&self, rng: &mut Rng, window: Window) -> Option<StateId> {
        const LONG: usize = 200;
        let kind = rng.pick(&self.kinds);
        let state = *rng.pick(kind);
        let length = (self.machine.routes().depth[state.index()] + self.entries[state.index()].nearest) as usize;
        let too_often = length > self.span().0 + LONG && rng.percent(75);
        (length <= window.max && !too_often).then_some(state)
    }

    /// Appends one of the shortest ways to `goal`, and returns its length.
    fn approach<const RECORD: bool>(&self, rng: &mut Rng, goal: StateId, mood: Mood, out: &mut String, trail: &mut Trail) -> usize {
        let (mut state, way) = (goal, &mut trail.way);
        way.clear();
        while state.0 != 0 {
            let edge = *rng.pick(&self.inward[state.index()]);
            way.push(edge);
            state = edge.target;
        }
        let (way, mut left) = (way.as_slice(), way.len());
        while left > 0 {
            left -= 1;
            if RECORD {
                trail.sites.push(Site { offset: out.len() as u32, state: way[left].target });
            }
            self.pools[way[left].symbol.index()].push(rng.next() as u32, mood.exotic, rng, out);
        }
        way.len()
    }

    /// Walks to acceptance in at most `budget` steps, which must be enough, and returns how many it took.
    #[inline]
    fn walk<const RECORD: bool>(&self, rng: &mut Rng, from: &Step, budget: usize, mood: Mood, out: &mut String, trail: &mut Trail) -> usize {
        // A copy of the generator stays in a register.
        let mut local = rng.clone();
        let (outer, rng) = (rng, &mut local);
        let (mut at, mut left, mut choice) = (from, budget as u32, rng.next());
        let (all, pools, menus) = (&*self.steps, &*self.pools, &*self.menus);
        loop {
            if RECORD {
                trail.sites.push(Site { offset: out.len() as u32, state: at.target });
            }
            if left == 0 || at.count == 0 {
                break;
            }
            let fresh = rng.next();
            let kept = mood.kept & 0u64.wrapping_sub((((fresh >> 32) as u8) < mood.sticky) as u64);
            choice = choice & kept | fresh & !kept;
            let (bits, branch) = (choice, (choice >> 32) as u32);
                let slack = (left - at.nearest) as usize;
                let row = &menus[at.target.index()][if slack < SLACKS { slack } else { SLACKS - 1 }];
                let index = if mood.stretch && at.count as usize <= SLOTS / 2 { row[scale(branch, SLOTS)] as usize } else { scale(branch, at.count as usize) };
let mut step = &all[at.first as usize + index];
            if (step.nearest >= left) | (mood.stretch & (step.farthest < left - 1) & (at.farthest >= left)) {
                match self.choose_again(branch, at, left, mood) {
                    Some(other) => step = other,
                    None => break,
                }
            }
            pools[step.pool as usize].push(bits as u32, mood.exotic, rng, out);
            at = step;
            left -= 1;
        }
        *outer = local;
        budget - left as usize
    }

    /// A step that fits the budget, and one that can use all of it if there is such a step.
    fn choose_again(&self, bits: u32, at: &Step, left: u32, mood: Mood) -> Option<&Step> {
        let steps = self.steps(at);
        let (mut index, mut second_best, mut tried) = (scale(bits << 8, steps.len()), None, 0);
        while tried < steps.len() {
            let step = &steps[index];
            if step.nearest < left {
                if !mood.stretch || step.farthest >= left - 1 {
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
    fn walk_exactly(&self, rng: &mut Rng, goal: usize, window: Window, mood: Mood, out: &mut String, trail: &mut Trail) -> bool {
        let Some(lengths) = &self.lengths else { return false };
        let Some(length) = lengths.first_in(goal, window.max).or_else(|| lengths.first_in(window.min, window.max)) else { return false };
        let mut at = &self.entries[0];
        for left in (0..length).rev() {
            trail.sites.push(Site { offset: out.len() as u32, state: at.target });
            let steps = self.steps(at);
            let (before, after) = steps.split_at(rng.below(steps.len()));
            let Some(step) = after.iter().chain(before).find(|step| lengths.allows(step.target, left)) else { return false };
            self.pools[step.pool as usize].push(rng.next() as u32, mood.exotic, rng, out);
            at = step;
        }
        trail.sites.push(Site { offset: out.len() as u32, state: at.target });
        true
    }
}

impl Draw for Walker {
    fn attempt(&self, rng: &mut Rng, window: Window, draft: &mut Draft) -> bool {
        draft.text.clear();
        self.append::<false>(rng, window, Walker::AIMED, &mut draft.text, &mut draft.trail)
    }
}
