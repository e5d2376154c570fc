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

/// The least that a test does: it compares two verdicts on the `Standard` suite and on the random strings.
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
    println!("| Grammar | Bare loop, ms | With `Standard` alone, × that | By default, × that |\n|---|---|---|---|");
    for (name, grammar) in [("JSON by character", JSON), ("JSON by token", JSON_TOKENS)] {
        let language = || Grammar::ebnf(grammar).unwrap().language("json").unwrap();
        let bare = millis(|| bare_loop(&language()));
        let test = |has_slips: bool| {
            let json = language();
            let mut agreement = json.agreement().no_saving().seed(1);
            if !has_slips {
                agreement = agreement.coverage(Coverage::Standard);
            }
            agreement.check_parses(parse).unwrap();
        };
        let standard = millis(|| test(false)) / bare;
        let default = millis(|| test(true)) / bare;
        println!("| {name} | {bare:.1} | {standard:.2} | {default:.2} |");
    }
}
