//! Gets one failure back in each of the three ways to test. `docs/failures.md` explains them.

use nearmiss::Language;
use proptest::test_runner::{Config, TestCaseError, TestRunner};
use quickcheck::{Arbitrary, Gen, QuickCheck};

nearmiss::language!(List = Language::regex(r"\[([0-9]+(,[0-9]+)*)?\]"));

/// The bug: a comma may stand before the closing bracket.
fn parses(text: &str) -> bool {
    let is_number = |item: &str| !item.is_empty() && item.bytes().all(|byte| byte.is_ascii_digit());
    text.strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
        .is_some_and(|items| items.split_terminator(',').all(is_number))
}

fn main() {
    let from_a_bug_report = "[314,15,926,]";
    println!("shrink: {:?}", List::language().shrink(from_a_bug_report, parses));

    // Under proptest, `starting_at` makes the strategy yield the text, and shrink from it.
    let strategy = List::language().rejected().starting_at(from_a_bug_report);
    let mut runner = TestRunner::new(Config {
        failure_persistence: None,
        ..Config::default()
    });
    if let Err(failure) = runner.run(&strategy, |text| {
        if parses(&text) {
            Err(TestCaseError::fail("accepted"))
        } else {
            Ok(())
        }
    }) {
        println!("proptest: {failure}");
    }

    // Under quickcheck, a seeded generator gives the same strings again.
    let seeded = || Gen::from_size_and_seed(100, 7);
    assert_eq!(
        *nearmiss::Rejected::<List>::arbitrary(&mut seeded()),
        *nearmiss::Rejected::<List>::arbitrary(&mut seeded())
    );
    let refuses: fn(nearmiss::Rejected<List>) -> bool = |text| !parses(&text);
    println!(
        "quickcheck: {:?}",
        QuickCheck::new().rng(seeded()).tests(1000).quicktest(refuses)
    );

    // `assert_agrees` saves the text, and the next run tries it first, whatever its seed.
    let file = std::env::temp_dir().join(format!("reproduce-{}.nearmiss", std::process::id()));
    for seed in [1, 2] {
        if let Err(report) = List::language().agreement().seed(seed).save_to(&file).check(parses) {
            println!("\nagreement with seed {seed}:\n{}", report.failures()[0]);
        }
    }
    _ = std::fs::remove_file(file);
}
