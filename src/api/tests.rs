//! Checks minimality, which the public API does not show, against the table-filling algorithm.

#[path = "../../tests/it/support/dice.rs"]
mod dice;
#[path = "../../tests/it/support/random_regex.rs"]
mod random_regex;

use super::language::Language;
use crate::automaton::{CharAutomaton, StateId};

fn dfa(pattern: &str) -> std::sync::Arc<CharAutomaton> {
    Language::regex(pattern)
        .unwrap()
        .engine
        .dfa("the test")
        .unwrap()
        .clone()
}

/// Whether every two states, the dead one among them, are told apart by some text.
fn all_states_differ(machine: &CharAutomaton) -> bool {
    let automaton = &machine.automaton;
    let dead = automaton.len();
    let accepts = |state: usize| state < dead && automaton.is_accepting(StateId::new(state));
    let next = |state: usize, symbol| {
        if state < dead {
            automaton.step(StateId::new(state), symbol).map_or(dead, StateId::index)
        } else {
            dead
        }
    };
    let mut differ: Vec<Vec<bool>> = (0..=dead)
        .map(|p| (0..=dead).map(|q| accepts(p) != accepts(q)).collect())
        .collect();
    let pairs = || {
        (0..=dead)
            .flat_map(|p| (0..=dead).map(move |q| (p, q)))
            .filter(|(p, q)| p != q)
    };
    loop {
        let found: Vec<_> = pairs()
            .filter(|&(p, q)| !differ[p][q] && machine.alphabet.symbols().any(|s| differ[next(p, s)][next(q, s)]))
            .collect();
        if found.is_empty() {
            return pairs().all(|(p, q)| differ[p][q]);
        }
        for (p, q) in found {
            differ[p][q] = true;
        }
    }
}

#[test]
fn the_dfas_of_random_patterns_have_no_two_states_or_classes_alike() {
    for seed in 0..1500 {
        let atoms = if seed % 2 == 0 {
            random_regex::PLAIN
        } else {
            random_regex::RICH
        };
        let pattern = random_regex::random_regex(&mut dice::Dice::new(seed), atoms, 4);
        let machine = dfa(&pattern);
        assert!(
            machine.is_deterministic() && (machine.automaton.is_empty() || all_states_differ(&machine)),
            "{pattern}"
        );
        let column = |symbol| {
            machine
                .automaton
                .states()
                .map(|state| machine.automaton.step(state, symbol))
                .collect::<Vec<_>>()
        };
        let columns: std::collections::BTreeSet<_> = machine.alphabet.symbols().map(column).collect();
        assert_eq!(columns.len(), machine.alphabet.len(), "{pattern}");
    }
}

#[test]
fn known_sizes() {
    for (pattern, states) in [("(01|1)*", 2), (r"\w{1,50}", 51), ("(a|b)*a(a|b){12}", 8192)] {
        assert_eq!(dfa(pattern).automaton.len(), states, "{pattern}");
    }
}
