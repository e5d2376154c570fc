//! Small questions about the states of a DFA, from whose answers the criteria put their texts together.

use super::names::Names;
use crate::automaton::{CharAutomaton, Edge, StateId, Symbol};
use crate::suite::plain::Step;

/// The simplest text that takes a path.
pub(super) fn text_along(dfa: &CharAutomaton, path: &[Edge]) -> String {
    path.iter().map(|edge| dfa.alphabet.simplest(edge.symbol)).collect()
}

/// The edges of the access of `state`, last first. Each is turned round, so its `target` is the earlier state.
pub(super) fn edges_back(dfa: &CharAutomaton, state: StateId) -> impl Iterator<Item = Edge> + '_ {
    let parent = &dfa.shortest_paths().parent;
    std::iter::successors(parent[state.index()], |edge| parent[edge.target.index()])
}

/// The classes for which a state has no edge.
pub(super) fn refused(dfa: &CharAutomaton, state: StateId) -> impl Iterator<Item = Symbol> + '_ {
    dfa.alphabet
        .symbols()
        .filter(move |&symbol| dfa.automaton.step(state, symbol).is_none())
}

/// The plain text that takes the branches of a path from the start.
pub(super) fn plain_text_along(names: &Names, path: &[Edge]) -> String {
    let sources = std::iter::once(StateId::START).chain(path.iter().map(|edge| edge.target));
    sources
        .zip(path)
        .map(|(from, edge)| names.filler.between(from, edge.target))
        .collect()
}

/// The plain character of each branch of a state.
pub(super) fn branch_steps<'a>(names: &'a Names, state: StateId) -> impl Iterator<Item = Step> + 'a {
    let branches = names.dfa.automaton.branches(state);
    branches.into_iter().map(move |(to, _)| Step {
        c: names.filler.between(state, to),
        to,
    })
}

/// The first class that leads from one state to another, which stands for the whole branch.
pub(super) fn first_class(dfa: &CharAutomaton, from: StateId, to: StateId) -> Option<Symbol> {
    let edge = dfa.automaton.edges(from).iter().find(|edge| edge.target == to)?;
    Some(edge.symbol)
}

/// Whether an edge leads to a state that is nearer the start, as one does where a loop restarts.
pub(super) fn leads_back(dfa: &CharAutomaton, from: StateId, to: StateId) -> bool {
    let depth = &dfa.shortest_paths().depth;
    depth[to.index()] < depth[from.index()]
}
