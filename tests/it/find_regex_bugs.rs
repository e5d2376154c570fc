//! Samples and suites tell a pattern from its one-slip mutants.

use nearmiss::{Coverage, Language, Limits};

use crate::support::{corpus, json_lines, mutants, patterns};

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
