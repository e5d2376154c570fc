//! The loops of a DFA, as texts that can be made as long as is wanted.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Names;
use super::{Role, paths};
use crate::automaton::StateId;
use crate::suite::plain::Step;
use crate::suite::size::{Growth, Pump};
use crate::util::SharedSort;

/// How many loops are taken. A part gets fewer, since a grammar or a lexer has many.
const MOST_LOOPS: usize = 8;
const MOST_LOOPS_OF_PART: usize = 4;
/// How many states are searched for the way round one loop, and for how many branches that is done. Both keep the
/// work small in a large DFA.
const SEARCHED_STATES: usize = 500;
const SEARCHED_BRANCHES: usize = 200;

/// The loops of a DFA. Each is a branch that gets no farther from the start, with the shortest way back to it.
pub(super) fn pumps(names: &Names, role: Role) -> Vec<Pump<'static>> {
    let most = if role == Role::Part {
        MOST_LOOPS_OF_PART
    } else {
        MOST_LOOPS
    };
    let dfa = names.dfa;
    let depth = &dfa.shortest_paths().depth;
    let mut closing = Vec::new();
    for state in dfa.automaton.states() {
        let steps = paths::branch_steps(names, state).filter(|step| depth[step.to.index()] <= depth[state.index()]);
        closing.extend(steps.map(|step| (state, step)));
    }
    // A run of one class is the most likely to fill a buffer, so those come first.
    closing.order_by_key(|&(state, step)| step.to != state);

    let mut seen = FxHashSet::default();
    let mut pumps = Vec::new();
    for (state, step) in closing.into_iter().take(SEARCHED_BRANCHES) {
        let Some(mut turn) = way(names, step.to, state) else {
            continue;
        };
        turn.push(step.c);
        if pumps.len() < most && seen.insert((step.to, turn.clone())) {
            let name = names.at(step.to, format_args!("{turn:?} repeated")).to_string();
            let before = names.filler.access(step.to);
            let after = names.filler.completion(step.to);
            let write = move |turns: usize| Some(format!("{before}{}{after}", turn.repeat(turns)));
            pumps.push(Pump::new(name, Growth::Run, write));
        }
    }
    pumps
}

/// A shortest text that leads from one state to another, by breadth-first search.
fn way(names: &Names, from: StateId, to: StateId) -> Option<String> {
    // By state, the step that found it, turned round.
    let mut arrivals: FxHashMap<StateId, Option<Step>> = FxHashMap::from_iter([(from, None)]);
    let mut queue = VecDeque::from([from]);
    while !arrivals.contains_key(&to) {
        let state = queue.pop_front().filter(|_| arrivals.len() < SEARCHED_STATES)?;
        for step in paths::branch_steps(names, state) {
            if let Entry::Vacant(arrival) = arrivals.entry(step.to) {
                arrival.insert(Some(Step { c: step.c, to: state }));
                queue.push_back(step.to);
            }
        }
    }
    let backwards: Vec<Step> = std::iter::successors(arrivals[&to], |step| arrivals[&step.to]).collect();
    Some(backwards.iter().rev().map(|step| step.c).collect())
}
