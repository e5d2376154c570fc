//! Checks tours against a search that lists all short sentences and solves the set cover exactly.

use std::collections::{BTreeMap, BTreeSet};

use super::{Sentence, runs, tour};
use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::ErrorKind;
use crate::limits::Limits;
use crate::sample::Rng;
use crate::suite::random_dfa::random_dfa;

const MOST_STATES: usize = 4;
const MOST_DEGREE: usize = 2;
/// Every run is in a sentence of this length or less: it needs a way to it, its own edges, and a way on to acceptance.
const LONGEST: usize = 2 * (MOST_STATES - 1) + MOST_DEGREE + 1;
/// The search has a table entry for each subset of the runs.
const MOST_RUNS: usize = 10;

/// The state before a step and the symbol that it reads, or `None` for the end of input.
type Step = (StateId, Option<Symbol>);

/// Compares as a tour is judged: by symbols first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    symbols: usize,
    sentences: usize,
}

/// The runs of a sentence, found without the code under test. It also checks that the sentence is one.
fn windows(dfa: &Automaton, sentence: &[Edge], degree: usize) -> Vec<Vec<Step>> {
    let mut steps = Vec::new();
    let mut state = StateId::START;
    for edge in sentence {
        assert!(dfa.edges(state).contains(edge));
        steps.push((state, Some(edge.symbol)));
        state = edge.target;
    }
    assert!(dfa.is_accepting(state));
    steps.push((state, None));
    let width = steps.len().min(degree + 1);
    steps.windows(width).map(<[Step]>::to_vec).collect()
}

fn all_windows(dfa: &Automaton, sentences: &[Sentence], degree: usize) -> BTreeSet<Vec<Step>> {
    let windows_of = |sentence: &Sentence| windows(dfa, sentence, degree);
    sentences.iter().flat_map(windows_of).collect()
}

fn short_sentences(dfa: &Automaton) -> Vec<Sentence> {
    let mut sentences = Vec::new();
    let mut paths = vec![Sentence::new()];
    while let Some(path) = paths.pop() {
        let state = path.last().map_or(StateId::START, |edge| edge.target);
        if path.len() < LONGEST {
            for &edge in dfa.edges(state) {
                paths.push([&path[..], &[edge]].concat());
            }
        }
        if dfa.is_accepting(state) {
            sentences.push(path);
        }
    }
    sentences
}

/// The cost of the cheapest choice of `sentences` that holds all the runs that they hold together.
fn cheapest_cover(dfa: &Automaton, sentences: &[Sentence], degree: usize) -> Cost {
    let wanted = Vec::from_iter(all_windows(dfa, sentences, degree));
    // A set of runs is a bit mask. Of the sentences that hold the same set, only the shortest matters.
    let mut shortest: BTreeMap<usize, usize> = BTreeMap::new();
    for sentence in sentences {
        let mut set = 0;
        for window in windows(dfa, sentence, degree) {
            set |= 1 << wanted.binary_search(&window).unwrap();
        }
        let length = shortest.entry(set).or_insert(sentence.len());
        *length = sentence.len().min(*length);
    }
    let mut best: Vec<Option<Cost>> = vec![None; 1 << wanted.len()];
    best[0] = Some(Cost::default());
    for covered in 0..best.len() {
        let Some(so_far) = best[covered] else { continue };
        for (set, length) in &shortest {
            let cost = Cost {
                symbols: so_far.symbols + length,
                sentences: so_far.sentences + 1,
            };
            if best[covered | set].is_none_or(|known| cost < known) {
                best[covered | set] = Some(cost);
            }
        }
    }
    best[best.len() - 1].unwrap()
}

#[test]
fn a_tour_holds_every_run_and_no_other_choice_of_sentences_is_cheaper() {
    let mut proved_cheapest = 0;
    for seed in 0..200 {
        let dfa = random_dfa(&mut Rng::seeded(seed), MOST_STATES);
        let candidates = short_sentences(&dfa);
        for degree in 0..=MOST_DEGREE {
            let sentences = tour(&dfa, degree, &Limits::new()).unwrap();
            let wanted = all_windows(&dfa, &candidates, degree);
            let held = all_windows(&dfa, &sentences, degree);
            assert_eq!(held, wanted, "seed {seed}, degree {degree}");
            assert!(sentences.is_sorted_by_key(Vec::len));
            if wanted.len() > MOST_RUNS {
                continue;
            }
            let cost = Cost {
                symbols: sentences.iter().map(Vec::len).sum(),
                sentences: sentences.len(),
            };
            let best = cheapest_cover(&dfa, &candidates, degree);
            // The tour may beat the search by using a sentence that is longer than any candidate.
            assert!(cost <= best, "seed {seed}, degree {degree}: {cost:?} against {best:?}");
            if cost.symbols <= LONGEST && dfa.edge_count() > 1 {
                assert_eq!(cost, best, "seed {seed}, degree {degree}");
                proved_cheapest += 1;
            }
        }
    }
    assert!(proved_cheapest >= 50, "only {proved_cheapest} tours were small enough");
}

#[test]
fn the_runs_of_a_sentence_are_its_windows() {
    for seed in 0..50 {
        let dfa = random_dfa(&mut Rng::seeded(seed), MOST_STATES);
        for sentence in tour(&dfa, 1, &Limits::new()).unwrap() {
            for degree in 0..5 {
                let mut found = Vec::new();
                for run in runs(&sentence, degree) {
                    let mut steps = Vec::new();
                    let mut state = run.from;
                    for edge in run.edges {
                        steps.push((state, Some(edge.symbol)));
                        state = edge.target;
                    }
                    if run.ends_input {
                        steps.push((state, None));
                    }
                    found.push(steps);
                }
                assert_eq!(found, windows(&dfa, &sentence, degree), "seed {seed}, degree {degree}");
            }
        }
    }
}

#[test]
fn a_huge_degree_is_refused_only_if_the_language_is_infinite() {
    let edge_to = |target| Edge {
        symbol: Symbol(0),
        target,
    };
    let limits = Limits::new().suite_size(1000);

    let mut looping = Automaton::new();
    looping.push_state(Some(Label::ACCEPT), &mut vec![edge_to(StateId::START)]);
    let error = tour(&looping, usize::MAX, &limits).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);

    let mut finite = Automaton::new();
    finite.push_state(None, &mut vec![edge_to(StateId(1))]);
    finite.push_state(Some(Label::ACCEPT), &mut Vec::new());
    assert_eq!(tour(&finite, usize::MAX, &limits).unwrap(), [[edge_to(StateId(1))]]);
}
