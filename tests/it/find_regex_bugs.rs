//! Samples tell a pattern from its one-slip mutants.

use nearmiss::Language;

use crate::support::{mutants, patterns};

#[test]
fn samples_catch_most_mutants() {
    let (mut caught, mut total) = (0, 0);
    for (name, pattern) in patterns::named() {
        let (language, mutants) = (Language::regex(pattern).unwrap(), mutants::inequivalent(pattern));
        let before = caught;
        for seed in 0..5 {
            let [accepted, rejected] = [language.accepted(), language.rejected()]
                .map(|strings| strings.samples(seed).unwrap().take(256).collect::<Vec<_>>());
            caught += mutants
                .iter()
                .filter(|(_, mutant)| {
                    accepted.iter().any(|text| !mutant.contains(text))
                        || rejected.iter().any(|text| mutant.contains(text))
                })
                .count();
        }
        total += 5 * mutants.len();
        println!("{name}: {:.1} of {}", (caught - before) as f64 / 5.0, mutants.len());
    }
    println!("{:.1}% of {} mutants", 100.0 * caught as f64 / total as f64, total / 5);
    assert!(caught * 100 >= total * 85);
}
