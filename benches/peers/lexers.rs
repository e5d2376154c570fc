//! Compiling token sets, and how their suites and `tokenize` grow with the job.

use nearmiss::{Coverage, Lexer};

use crate::measure::{corpus, millis};
use crate::token_sets;

/// Keywords of eight letters beside a rule for names: about six states for each.
fn keywords(count: u64) -> Lexer<u64> {
    let word = |index: u64| {
        index
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .to_be_bytes()
            .map(|byte| (b'a' + byte % 26) as char)
            .iter()
            .collect::<String>()
    };
    (1..=count)
        .fold(Lexer::builder(), |builder, index| builder.literal(index, &word(index)))
        .regex(0, "[a-z]+")
        .build()
        .unwrap()
}

pub fn run() {
    if let Some(path) = corpus("lexers/c-logos.json") {
        let rules: Vec<_> = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        let suite = || token_sets::lexer(&rules).suite(Coverage::Standard).unwrap();
        println!("{} C tokens compile and give their suite in {:.0} ms. {}\n", rules.len(), millis(suite), suite());
    }
    println!("| Job | Small, ms | Ten times larger, ms | Ratio |\n|---|--:|--:|--:|");
    let tours =
        [100, 1000].map(keywords).map(|lexer| millis(|| lexer.suite(Coverage::Transitions { degree: 0 }).unwrap()));
    println!("| Degree 0 suite, 100 keywords | {:.1} | {:.1} | {:.1} |", tours[0], tours[1], tours[1] / tours[0]);
    let lexer = Lexer::builder().literal(0, "a").regex(1, "a+b").build().unwrap();
    let scans = [100_000, 1_000_000].map(|length| "a".repeat(length)).map(|text| millis(|| lexer.tokenize(&text)));
    println!(
        "| `tokenize` with `a` and `a+b`, 100,000 of `a` | {:.1} | {:.1} | {:.1} |",
        scans[0],
        scans[1],
        scans[1] / scans[0]
    );
}
