//! Joins the patterns of one mode into a minimal DFA whose states are labelled with the pattern that wins there.

use rustc_hash::FxHashSet;

use super::Standing;
use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Label, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// The part of a rule that goes into the DFA of its mode.
#[derive(Clone)]
pub(super) struct Pattern {
    pub(super) machine: CharAutomaton,
    pub(super) label: Label,
    /// The index of its rule in the spec.
    pub(super) rule: usize,
    pub(super) standing: Standing,
}

impl Pattern {
    pub(super) fn is_nullable(&self) -> bool {
        self.machine.automaton.is_accepting(StateId::START)
    }

    /// One of the shortest texts that it matches, other than the empty one.
    pub(super) fn example(&self) -> Option<String> {
        let machine = &self.machine;
        let edges = machine.automaton.edges(StateId::START).iter();
        let first = edges.min_by_key(|edge| machine.shortest_paths().nearest[edge.target.index()])?;
        let mut text = String::from(machine.alphabet.simplest(first.symbol));
        text.extend(machine.completion(first.target));
        Some(text)
    }
}

/// The minimal DFA whose labels are ranks, that is, places in the list of patterns. The lowest rank wins.
///
/// The empty text is matched only if `empty` gives the rank for it.
pub(super) fn by_rank(
    patterns: &[Pattern],
    empty: Option<usize>,
    universe: &CharSet,
    limits: &Limits,
) -> Result<CharAutomaton> {
    // The order of the sets has no effect on a partition.
    let classes: FxHashSet<&CharSet> = patterns
        .iter()
        .flat_map(|pattern| pattern.machine.alphabet.classes())
        .collect();
    let alphabet = Alphabet::partition(universe, classes);
    let mut parts = Vec::new();
    let mut size = 0;
    for (rank, pattern) in patterns.iter().enumerate() {
        let part = pattern.machine.over(&alphabet).relabel(|_| Some(Label::new(rank)));
        size += part.edge_count();
        limits.check(Limit::Transitions, size)?;
        parts.push(part);
    }
    let dfa = Automaton::side_by_side(&parts, empty.map(Label::new)).to_minimal(limits)?;
    Ok(CharAutomaton::new(alphabet, dfa))
}

/// The same DFA with the patterns' own labels, which merges the states of patterns that share one.
pub(super) fn by_label(ranked: CharAutomaton, patterns: &[Pattern], limits: &Limits) -> Result<CharAutomaton> {
    let relabelled = ranked.automaton.relabel(|rank| Some(patterns[rank.index()].label));
    CharAutomaton::new(ranked.alphabet, relabelled).to_minimal(limits)
}

/// The label that a DFA gives to the whole of a text.
pub(super) fn label_of(dfa: &CharAutomaton, text: &str) -> Option<Label> {
    let state = text.chars().try_fold(StateId::START, |state, c| dfa.step(state, c))?;
    dfa.automaton.label(state)
}
