//! Timing. Each figure is the best of a few rounds, which is the least disturbed by other work on the machine.

use std::hint::black_box;
use std::time::{Duration, Instant};

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

const ROUNDS: usize = 5;

pub type Source<'a> = Box<dyn FnMut() -> String + 'a>;

/// Millions of characters a second from each source. The sources take turns, so that they meet the same
/// disturbances. Counting the characters is not timed.
pub fn rates<const N: usize>(mut sources: [Source<'_>; N]) -> [f64; N] {
    let mut best = [0.0; N];
    for _ in 0..4 * ROUNDS {
        for (draw, best) in sources.iter_mut().zip(&mut best) {
            let (mut spent, mut characters) = (Duration::ZERO, 0);
            while spent < Duration::from_millis(10) {
                let start = Instant::now();
                let texts: [String; 32] = std::array::from_fn(|_| black_box(draw()));
                spent += start.elapsed();
                characters += texts.iter().map(|text| text.chars().count()).sum::<usize>();
            }
            *best = f64::max(*best, characters as f64 / spent.as_secs_f64() / 1e6);
        }
    }
    best
}

pub fn through_proptest<'a>(strategy: impl Strategy<Value = String> + 'a) -> Source<'a> {
    let mut runner = TestRunner::deterministic();
    Box::new(move || strategy.new_tree(&mut runner).unwrap().current())
}

pub fn through_samples(strings: nearmiss::Strings) -> Source<'static> {
    let mut samples = strings.samples(0).unwrap();
    Box::new(move || samples.next().unwrap())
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

/// A file of the corpus of published descriptions, if `NEARMISS_CORPUS` names its folder.
pub fn corpus(path: &str) -> Option<std::path::PathBuf> {
    let folder = std::env::var_os("NEARMISS_CORPUS");
    if folder.is_none() {
        println!("Skipped {path}: NEARMISS_CORPUS is not set.");
    }
    Some(std::path::Path::new(&folder?).join(path))
}
