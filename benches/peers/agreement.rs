//! A passing agreement test, beside a bare loop over the same number of strings.

use nearmiss::{Coverage, Grammar, Language};

use crate::grammars::JSON;
use crate::measure::millis;

const JSON_TOKENS: &str = include_str!("../../examples/grammars/json-tokens.ebnf");

/// As many as an agreement test draws of each kind.
const CASES: usize = 256;

/// serde_json checks only the syntax when it skips a value.
fn parse(text: &str) -> serde_json::Result<()> {
    serde_json::from_str::<&serde_json::value::RawValue>(text).map(drop)
}

/// The least that a test does: it compares two verdicts on the suite and on the random strings.
fn bare_loop(json: &Language) {
    let suite = json.suite(Coverage::Standard).unwrap();
    let mut texts: Vec<String> = suite.cases().iter().map(|case| case.text().to_owned()).collect();
    for strings in [json.accepted(), json.rejected()] {
        texts.extend(strings.samples(1).unwrap().take(CASES));
    }
    for text in texts {
        assert_eq!(parse(&text).is_ok(), json.contains(&text));
    }
}

pub fn run() {
    println!("| Grammar | Bare loop, ms | `check_parses`, ms | Ratio |\n|---|---|---|---|");
    for (name, grammar) in [("JSON by character", JSON), ("JSON by token", JSON_TOKENS)] {
        let language = || Grammar::ebnf(grammar).unwrap().language("json").unwrap();
        let bare = millis(|| bare_loop(&language()));
        let test = millis(|| language().agreement().no_saving().seed(1).check_parses(parse).unwrap());
        println!("| {name} | {bare:.1} | {test:.1} | {:.2} |", test / bare);
    }
}
