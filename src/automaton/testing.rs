//! Small random automata, and brute-force answers about them, for unit tests.

use super::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Label, StateId, Symbol};
use crate::limits::Limits;
use crate::sample::Rng;

/// How many symbols the random automata use.
const SYMBOLS: usize = 3;
/// The characters of the random character automata, simplest first.
pub(crate) const LETTERS: [char; 4] = ['a', 'b', 'c', 'é'];

/// A trimmed automaton of a few states, seldom deterministic, whose labels are below `labels`.
pub(super) fn random_nfa(rng: &mut Rng, labels: usize) -> Automaton {
    let size = rng.between(1, 6);
    let mut automaton = Automaton::new();
    for _ in 0..size {
        let mut edges = Vec::new();
        for _ in 0..rng.below(5) {
            let symbol = Symbol::new(rng.below(SYMBOLS));
            let target = StateId::new(rng.below(size));
            edges.push(Edge { symbol, target });
        }
        let label = if rng.percent(40) {
            Some(Label::new(rng.below(labels)))
        } else {
            None
        };
        automaton.push_state(label, &mut edges);
    }
    automaton.trim()
}

/// A random NFA over [`LETTERS`], which are dealt out at random into classes.
pub(crate) fn random_char_nfa(rng: &mut Rng) -> CharAutomaton {
    let mut letters = LETTERS;
    letters.swap(rng.below(LETTERS.len()), 0);
    letters.swap(rng.below(LETTERS.len()), 1);
    let [a, b, c, d] = letters;
    let classes = [
        CharSet::from_ranges([(a, a), (b, b)]),
        CharSet::single(c),
        CharSet::single(d),
    ];
    CharAutomaton::new(Alphabet::from_classes(classes), random_nfa(rng, 1))
}

pub(crate) fn random_char_dfa(rng: &mut Rng) -> CharAutomaton {
    random_char_nfa(rng).to_minimal(&Limits::new()).unwrap()
}

/// All sequences of up to `longest` items, by length and then in the order of `items`.
fn sequences<T: Copy>(items: &[T], longest: usize) -> Vec<Vec<T>> {
    let mut all = vec![Vec::new()];
    let mut done = 0;
    while all[done].len() < longest {
        for &item in items {
            all.push([&all[done][..], &[item]].concat());
        }
        done += 1;
    }
    all
}

pub(super) fn words(longest: usize) -> Vec<Vec<Symbol>> {
    let symbols: Vec<Symbol> = (0..SYMBOLS).map(Symbol::new).collect();
    sequences(&symbols, longest)
}

/// All texts of up to `longest` of the [`LETTERS`], simplest first.
pub(crate) fn texts(longest: usize) -> Vec<String> {
    sequences(&LETTERS, longest)
        .into_iter()
        .map(String::from_iter)
        .collect()
}

/// The lowest label at the end of any path from `state` that reads `word`, by backtracking.
pub(super) fn label_from(automaton: &Automaton, state: StateId, word: &[Symbol]) -> Option<Label> {
    let Some((&first, rest)) = word.split_first() else {
        return automaton.label(state);
    };
    let matching = automaton.edges(state).iter().filter(|edge| edge.symbol == first);
    matching
        .filter_map(|edge| label_from(automaton, edge.target, rest))
        .min()
}

pub(super) fn label_of(automaton: &Automaton, word: &[Symbol]) -> Option<Label> {
    label_from(automaton, StateId::START, word)
}
