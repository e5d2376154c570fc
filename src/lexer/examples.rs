//! A few texts that show the ways through a DFA.

use crate::automaton::{CharAutomaton, order};

/// The most states that are looked at. States are numbered breadth first, so these give the shortest texts.
const STATES: usize = 64;

/// Up to `count` texts of a DFA that are not empty, simplest first: one through each branch, and one that takes each
/// loop twice.
pub(super) fn examples(dfa: &CharAutomaton, count: usize) -> Vec<String> {
    let mut texts = Vec::new();
    for state in dfa.automaton.states().take(STATES) {
        for (target, symbols) in dfa.automaton.branches(state) {
            let turns = if target == state { 1..=2 } else { 1..=1 };
            for turns in turns {
                let mut text = String::from_iter(dfa.access(state));
                text.extend(std::iter::repeat_n(dfa.alphabet.simplest(symbols[0]), turns));
                text.extend(dfa.completion(target));
                texts.push(text);
            }
        }
    }
    texts.sort_by_cached_key(|text| order::key(text));
    texts.dedup();
    texts.truncate(count);
    texts
}
