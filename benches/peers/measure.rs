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

/// The most memory that one job uses in a process of its own, in MB. It needs Linux's `/proc`.
pub fn peak_memory_of(job: &str) -> f64 {
    let output = std::process::Command::new(std::env::current_exe().unwrap())
        .env(JOB, job)
        .output()
        .unwrap();
    String::from_utf8_lossy(&output.stdout)
        .trim()
        .parse()
        .unwrap_or(f64::NAN)
}

/// The variable that makes this program run one job for [`peak_memory_of`].
pub const JOB: &str = "NEARMISS_BENCH_JOB";

/// Prints by how many MB `work` raises the peak memory of this process.
pub fn print_memory<T>(work: impl FnOnce() -> T) {
    let kilobytes = |field: &str| {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        status.lines().find_map(|line| {
            line.strip_prefix(field)?
                .trim()
                .strip_suffix(" kB")?
                .parse::<f64>()
                .ok()
        })
    };
    // This resets the peak to what is in use now.
    _ = std::fs::write("/proc/self/clear_refs", "5");
    let before = kilobytes("VmRSS:");
    black_box(work());
    println!(
        "{}",
        kilobytes("VmHWM:")
            .zip(before)
            .map_or(f64::NAN, |(peak, before)| (peak - before) / 1e3)
    );
}
