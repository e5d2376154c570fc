//! `Coverage::Standard` on a DFA: every transition and error, and a closer look at the states in focus.

use super::focus::Focus;
use super::names::Names;
use super::{Role, boundaries, characters, errors, leniencies, loops, paths, turns};
use crate::automaton::{CharAutomaton, StateId, Symbol};
use crate::error::Result;
use crate::suite::{Collector, size};

/// How many branches of a state in focus are each tried as left out before a wrong class. Each may add a case for
/// every class that the state refuses.
const LEFT_OUT_BRANCHES: usize = 4;

pub(super) fn cover(names: &Names, role: Role, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let focus = Focus::new(dfa);
    out.check_room_for(least_size(dfa, &focus))?;
    focus.list_left_out(out);
    characters::cover(names, &focus, out)?;
    turns::cover(names, &focus, out)?;
    for state in dfa.automaton.states() {
        errors::add_early_end(names, state, out)?;
        add_wrong_classes(names, &focus, state, out)?;
    }
    boundaries::cover(names, role, &focus, out)?;
    leniencies::cover(names, role, &focus, out)?;
    size::cover_moderately(&loops::pumps(names, role), &mut |_| Some(true), out)
}

/// The size of the errors, and of the case of its own that each accepting state needs.
fn least_size(dfa: &CharAutomaton, focus: &Focus) -> usize {
    let depth = &dfa.shortest_paths().depth;
    let mut size = errors::least_size(dfa) / focus.stride;
    for state in dfa.automaton.states() {
        if dfa.automaton.is_accepting(state) {
            size = size.saturating_add(depth[state.index()] as usize);
        }
    }
    size
}

/// Tries each class that a state refuses: carried on in one way, or in many if the state is in focus.
fn add_wrong_classes(names: &Names, focus: &Focus, state: StateId, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    for symbol in focus.wrong_classes(dfa, state) {
        let mut resumptions = errors::lenient_states(dfa, state, symbol);
        if focus.contains(state) {
            resumptions.extend(after_last_use(dfa, state, symbol));
            for left_out in paths::branch_steps(names, state).take(LEFT_OUT_BRANCHES) {
                resumptions.extend(dfa.automaton.step(left_out.to, symbol));
            }
        } else {
            resumptions.truncate(1);
        }
        for resume_at in resumptions {
            errors::add_wrong_class(names, state, symbol, resume_at, out)?;
        }
    }
    Ok(())
}

/// Where `symbol` leads from the nearest state before `state` that reads it. A recogniser whose loop goes round once
/// too often ends up there.
fn after_last_use(dfa: &CharAutomaton, state: StateId, symbol: Symbol) -> Option<StateId> {
    paths::edges_back(dfa, state).find_map(|edge| dfa.automaton.step(edge.target, symbol))
}
