//! Timing. Each figure is the best of a few rounds, which is the least disturbed by other work on the machine.

use std::hint::black_box;
use std::time::{Duration, Instant};

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

const ROUNDS: usize = 5;

/// Millions of characters a second. Counting them is not timed.
pub fn rate(mut draw: impl FnMut() -> String) -> f64 {
    let round = |_| {
        let (mut spent, mut characters) = (Duration::ZERO, 0);
        while spent < Duration::from_millis(40) {
            let start = Instant::now();
            let texts: [String; 32] = std::array::from_fn(|_| black_box(draw()));
            spent += start.elapsed();
            characters += texts.iter().map(|text| text.chars().count()).sum::<usize>();
        }
        characters as f64 / spent.as_secs_f64() / 1e6
    };
    (0..ROUNDS).map(round).fold(0.0, f64::max)
}

pub fn strategy_rate(strategy: impl Strategy<Value = String>) -> f64 {
    let mut runner = TestRunner::deterministic();
    rate(|| strategy.new_tree(&mut runner).unwrap().current())
}

pub fn sample_rate(strings: nearmiss::Strings) -> f64 {
    let mut samples = strings.samples(0).unwrap();
    rate(|| samples.next().unwrap())
}

pub fn millis<T>(mut work: impl FnMut() -> T) -> f64 {
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    for _ in (0..ROUNDS).take_while(|_| began.elapsed() < Duration::from_secs(3)) {
        let start = Instant::now();
        black_box(work());
        best = best.min(start.elapsed().as_secs_f64() * 1e3);
    }
    best
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}
