//! A few texts that show the ways through a DFA.

use std::collections::VecDeque;

use crate::automaton::{CharAutomaton, StateId, order};
use crate::util::SharedSort;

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
    texts.order_by_key(|text| order::key(text));
    texts.dedup();
    texts.truncate(count);
    texts
}

/// A text of a DFA, cut around one turn of a loop.
pub(super) struct Loop {
    before: String,
    turn: String,
    after: String,
}

impl Loop {
    pub(super) fn text(&self, turns: usize) -> String {
        format!("{}{}{}", self.before, self.turn.repeat(turns), self.after)
    }
}

/// A shortest loop through each state that lies on one.
pub(super) fn loops(dfa: &CharAutomaton) -> impl Iterator<Item = Loop> {
    dfa.automaton.states().take(STATES).filter_map(|state| {
        Some(Loop {
            turn: shortest_cycle(dfa, state)?,
            before: String::from_iter(dfa.access(state)),
            after: String::from_iter(dfa.completion(state)),
        })
    })
}

fn shortest_cycle(dfa: &CharAutomaton, start: StateId) -> Option<String> {
    let mut is_seen = vec![false; dfa.automaton.len()];
    let mut queue = VecDeque::from([(start, String::new())]);
    while let Some((state, text)) = queue.pop_front() {
        for (target, symbols) in dfa.automaton.branches(state) {
            let longer = format!("{text}{}", dfa.alphabet.simplest(symbols[0]));
            if target == start {
                return Some(longer);
            }
            if !std::mem::replace(&mut is_seen[target.index()], true) {
                queue.push_back((target, longer));
            }
        }
    }
    None
}
