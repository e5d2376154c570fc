//! Small questions about the states of a DFA, from whose answers the criteria put their texts together.

use crate::automaton::{CharAutomaton, Edge, StateId, Symbol};

/// One character, and the state that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) c: char,
    pub(super) to: StateId,
}

/// The access of `from`, then `middle`, then the completion of `resume_at`.
pub(super) fn splice(dfa: &CharAutomaton, from: StateId, middle: &[char], resume_at: StateId) -> String {
    let access = dfa.access(from);
    let completion = dfa.completion(resume_at);
    access.iter().chain(middle).chain(&completion).collect()
}

/// The access of `state`, and nothing after it.
pub(super) fn text_to(dfa: &CharAutomaton, state: StateId) -> String {
    dfa.access(state).into_iter().collect()
}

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

/// The simplest character of each branch of a state.
pub(super) fn branch_steps(dfa: &CharAutomaton, state: StateId) -> impl Iterator<Item = Step> + '_ {
    dfa.automaton.branches(state).into_iter().map(|(to, symbols)| Step {
        c: dfa.alphabet.simplest(symbols[0]),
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
