//! Strings from regexes, beside proptest's `string_regex` and rand_regex.

use nearmiss::Language;
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use crate::measure::{brief_rates, corpus, geometric_mean, millis, rates, through_proptest, through_samples};
use crate::patterns;

/// What proptest allows an open repeat, given to rand_regex too.
const MOST_REPEATS: u32 = 32;

pub fn run() {
    println!(
        "| Pattern | `samples`, M chars/s | × proptest | × rand_regex | Rejected ÷ accepted |\n|---|--:|--:|--:|--:|"
    );
    let mut rows = Vec::new();
    for (name, pattern) in patterns::named() {
        let language = Language::regex(pattern).unwrap();
        let (peer, mut rng) = (
            rand_regex::Regex::compile(pattern, MOST_REPEATS).unwrap(),
            SmallRng::seed_from_u64(0),
        );
        let [ours, rejected, rand_regex, strategy, proptest] = rates([
            through_samples(language.accepted()),
            through_samples(language.rejected()),
            Box::new(|| rng.sample(&peer)),
            through_proptest(language.accepted()),
            through_proptest(proptest::string::string_regex(pattern).unwrap()),
        ]);
        rows.push([ours, strategy / proptest, ours / rand_regex, rejected / ours]);
        print_row(name, rows[rows.len() - 1]);
    }
    print_row(
        "geometric mean",
        std::array::from_fn(|column| geometric_mean(rows.iter().map(|row| row[column]))),
    );

    println!("\n| Compiling and drawing one string | ms | regex crate compiling, ms |\n|---|--:|--:|");
    for pattern in [r"\w{1,50}", "(a|b)*a(a|b){12}", "a.{0,200}b.{1,100}c"] {
        let ours = millis(|| Language::regex(pattern).unwrap().accepted().samples(0).unwrap().next());
        println!(
            "| `{}` | {ours:.1} | {:.1} |",
            pattern.replace('|', r"\|"),
            millis(|| regex::Regex::new(pattern).unwrap())
        );
    }
    let refusal = millis(|| {
        Language::regex("a.{0,200}b.{1,100}c")
            .unwrap()
            .complement()
            .unwrap_err()
    });
    println!("\nRefusing the complement of the last takes {refusal:.0} ms.");
    published_patterns();
}

/// The ratio to rand_regex on each published pattern from which both can draw.
fn published_patterns() {
    let Some(path) = corpus("regexes.jsonl") else { return };
    let mut ratios = Vec::new();
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        ratios.extend(ratio_to_rand_regex(entry["pattern"].as_str().unwrap()));
    }
    let ahead = ratios.iter().filter(|&&ratio| ratio > 1.0).count();
    println!(
        "\n`samples` is ahead of rand_regex on {ahead} of {} published patterns, and the geometric mean is {:.2}.",
        ratios.len(),
        geometric_mean(ratios.into_iter())
    );
}

fn ratio_to_rand_regex(pattern: &str) -> Option<f64> {
    let mut samples = Language::regex(pattern).ok()?.accepted().samples(0).ok()?;
    let peer = rand_regex::Regex::compile(pattern, MOST_REPEATS).ok()?;
    if !peer.is_utf8() {
        return None;
    }
    let mut rng = SmallRng::seed_from_u64(0);
    let [ours, theirs] = brief_rates([Box::new(|| samples.next().unwrap()), Box::new(|| rng.sample(&peer))]);
    // A pattern of the empty text alone has no rate.
    Some(ours / theirs).filter(|ratio| ratio.is_normal())
}

fn print_row(name: &str, [ours, proptest, rand_regex, rejected]: [f64; 4]) {
    println!("| {name} | {ours:.1} | {proptest:.1} | {rand_regex:.2} | {rejected:.2} |");
}
