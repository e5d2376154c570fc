//! Samples and suites tell a pattern from its one-slip mutants.

use nearmiss::{Coverage, Language, Limits};

use crate::support::{corpus, json_lines, mutants, patterns, proptest_run, usual_run};

/// The percentage of the patterns' mutants that 256 strings of each kind tell from them, on average over a few seeds:
/// first from `samples`, and then through proptest.
fn percent_caught(patterns: &[&str]) -> [f64; 2] {
    const SEEDS: u64 = 4;
    let mut caught = [0; 2];
    let mut total = 0;
    for pattern in patterns {
        let language = Language::regex(pattern).unwrap();
        let mutants = mutants::inequivalent(pattern);
        for (draw, caught) in [usual_run, proptest_run].iter().zip(&mut caught) {
            for seed in 0..SEEDS {
                let [accepted, rejected] = draw(&language, seed);
                let is_told = |mutant: &Language| {
                    accepted.iter().any(|text| !mutant.contains(text))
                        || rejected.iter().any(|text| mutant.contains(text))
                };
                *caught += mutants.iter().filter(|(_, mutant)| is_told(mutant)).count();
            }
        }
        total += mutants.len();
    }
    let percents = caught.map(|caught| 100.0 * caught as f64 / SEEDS as f64 / total as f64);
    println!("{percents:.1?}% of {total} mutants of {} patterns", patterns.len());
    percents
}

#[test]
fn samples_catch_most_mutants() {
    let patterns: Vec<&str> = patterns::named().into_iter().map(|(_, pattern)| pattern).collect();
    let [by_samples, by_proptest] = percent_caught(&patterns);
    assert!(by_samples >= 95.0);
    // Each value of proptest has a seed of its own, so targets are drawn with replacement.
    assert!(by_proptest >= 93.0);
}

#[test]
#[ignore = "reads the corpus"]
fn samples_catch_most_mutants_of_published_patterns() {
    let rows = json_lines(&std::fs::read_to_string(corpus("regexes.jsonl")).unwrap());
    // The sampler was tuned on other rows. A mutant is known to differ only if the DFAs can be compared.
    let is_small = |pattern: &&str| {
        let language = Language::regex_with_limits(pattern, Limits::new().states(300));
        pattern.len() <= 100 && language.is_ok_and(|language| language.complement().is_ok())
    };
    let even_rows = rows.iter().step_by(2).map(|row| row["pattern"].as_str().unwrap());
    let small: Vec<&str> = even_rows.filter(is_small).collect();
    let patterns: Vec<&str> = (0..200).map(|index| small[index * small.len() / 200]).collect();
    assert!(small.len() >= patterns.len());
    assert!(percent_caught(&patterns).iter().all(|&percent| percent >= 95.0));
}

#[test]
fn the_standard_suite_catches_nearly_all() {
    let (mut caught, mut total) = (0, 0);
    for (name, pattern) in patterns::named() {
        let suite = Language::regex(pattern).unwrap().suite(Coverage::Standard).unwrap();
        println!("{name}: {suite}");
        for (text, mutant) in mutants::inequivalent(pattern) {
            total += 1;
            if suite
                .cases()
                .iter()
                .any(|case| mutant.contains(case.text()) != case.is_accepted())
            {
                caught += 1;
            } else {
                println!(
                    "  missed {:?}",
                    Language::regex(pattern)
                        .unwrap()
                        .distinguish(&Language::regex(&text).unwrap())
                );
            }
        }
    }
    println!("{caught} of {total} mutants");
    assert!(caught * 100 >= total * 99);
}

#[test]
#[ignore = "reads the corpus"]
fn it_does_about_as_well_on_published_patterns() {
    let (mut caught, mut total, mut sizes) = (0, 0, Vec::new());
    for row in json_lines(&std::fs::read_to_string(corpus("regexes.jsonl")).unwrap())
        .iter()
        .step_by(5)
    {
        let pattern = row["pattern"].as_str().unwrap();
        if pattern.len() > 100
            || Language::regex_with_limits(pattern, Limits::new().states(300))
                .unwrap()
                .complement()
                .is_err()
        {
            continue;
        }
        let suite = Language::regex(pattern).unwrap().suite(Coverage::Standard).unwrap();
        sizes.push(suite.cases().len());
        for (_, mutant) in mutants::inequivalent(pattern) {
            total += 1;
            caught += usize::from(
                suite
                    .cases()
                    .iter()
                    .any(|case| mutant.contains(case.text()) != case.is_accepted()),
            );
        }
    }
    sizes.sort_unstable();
    println!(
        "{caught} of {total} mutants of {} patterns, with a median of {} cases",
        sizes.len(),
        sizes[sizes.len() / 2]
    );
    assert!(caught * 100 >= total * 98);
}

#[test]
fn samples_find_the_sign_that_the_standard_library_lets_through() {
    let misses = nearmiss::not_matching("[0-9]+");
    let finds = |&seed: &u64| {
        misses
            .samples(seed)
            .unwrap()
            .take(256)
            .any(|text| text.parse::<u64>().is_ok())
    };
    assert!((0..100).filter(finds).count() >= 95);
}
