//! Samples catch faulty JSON parsers, and the failures shrink to a shortest witness.

use crate::support::json::{self, FAULTS};
use crate::support::{proptest_run, shrunk, usual_run};

#[test]
fn samples_catch_nearly_all_faults() {
    const SEEDS: u64 = 20;
    for json in json::grammars() {
        for draw in [usual_run, proptest_run] {
            let mut caught = 0;
            for seed in 0..SEEDS {
                let [accepted, rejected] = draw(&json, seed);
                let is_caught = |fault: json::Fault| {
                    accepted.iter().any(|text| !fault.accepts(text)) || rejected.iter().any(|text| fault.accepts(text))
                };
                caught += FAULTS.iter().filter(|(fault, _)| is_caught(*fault)).count();
            }
            let runs = FAULTS.len() * SEEDS as usize;
            println!("{caught} of {runs} runs caught their fault");
            assert!(caught * 100 >= runs * 95);
        }
    }
}

#[test]
fn samples_catch_most_faults_and_shrink_to_a_shortest_witness() {
    const SEEDS: u64 = 10;
    for json in json::grammars() {
        let (mut caught, mut shortest) = (0, 0);
        for &(fault, length) in FAULTS {
            let search = |seed| {
                [(json.accepted(), true), (json.rejected(), false)]
                    .iter()
                    .find_map(|(strings, accepted)| shrunk(strings, seed, |text| fault.accepts(text) != *accepted))
            };
            let found: Vec<String> = (0..SEEDS).filter_map(search).map(|(text, _)| text).collect();
            let longer: Vec<_> = found.iter().filter(|text| text.chars().count() > length).collect();
            assert!(
                found.iter().all(|text| text.chars().count() >= length),
                "{fault:?} has a shorter witness: {found:?}"
            );
            if found.len() < SEEDS as usize || !longer.is_empty() {
                println!("{fault:?}: caught {} times, not shortest: {longer:?}", found.len());
            }
            (caught, shortest) = (caught + found.len(), shortest + found.len() - longer.len());
        }
        let runs = FAULTS.len() * SEEDS as usize;
        println!("{caught} of {runs} runs caught their fault, and {shortest} of those ended on a shortest witness");
        assert!(caught * 100 >= runs * 85 && shortest * 100 >= caught * 95);
    }
}

#[test]
fn a_slip_moves_to_the_shortest_sentence_that_allows_it() {
    for json in json::grammars() {
        assert_eq!(
            json.shrink("[1, False]", |text| json.contains(&text.to_lowercase()))
                .to_lowercase()
                .len(),
            4
        );
        assert_eq!(
            json.shrink(r#"{,"a":1}"#, |text| text.len() > 3
                && json.contains(&text.replace("[,", "[").replace("{,", "{"))),
            "[,0]"
        );
    }
}
