//! Shrinking rejected texts of a megabyte, beside the time that it takes to check the valid text once.

use std::time::Instant;

use nearmiss::{Grammar, Language};

use crate::grammars::JSON;
use crate::long_texts;
use crate::measure::{corpus, millis};

const SIZE: usize = 1_000_000;

pub fn run() {
    println!("| Text | Fails while | Result | Calls | ms | × one check |\n|---|---|---|--:|--:|--:|");
    let json = Grammar::ebnf(JSON).unwrap().language("json").unwrap();
    let check = millis(|| json.contains(&long_texts::json(SIZE, "0")));
    let text = long_texts::json(SIZE, "[1, 2, ]");
    row("JSON", "it has `, ]`", &json, &text, check, |text| text.contains(", ]"));
    let lenient = |text: &str| json.contains(&text.replace(", ]", "]").replace(",]", "]"));
    row("JSON", "a lenient parser takes it", &json, &text, check, lenient);

    let Some(file) = corpus("antlr/c/C.g4") else { return };
    let c = Grammar::from_file(file).unwrap().language("compilationUnit").unwrap();
    let check = millis(|| c.contains(&long_texts::c(SIZE, ";")));
    let text = long_texts::c(SIZE, "int y[9] = {[1 ... 2] = 1};");
    let has_range = |text: &str| {
        let after = text.split_once('[').and_then(|(_, rest)| rest.split_once("..."));
        after.is_some_and(|(_, rest)| rest.contains(']'))
    };
    row("C", "it has `[`, `...` and `]`", &c, &text, check, has_range);
    row("C", "a lenient parser takes it", &c, &text, check, |text| {
        c.contains(&text.replace("...", "+"))
    });
}

/// The time spent in `fails` is the user's, and is not counted.
fn row(name: &str, failure: &str, language: &Language, text: &str, check: f64, fails: impl Fn(&str) -> bool) {
    assert!(!language.contains(text) && fails(text));
    let mut calls = 0;
    let mut in_test = std::time::Duration::ZERO;
    let start = Instant::now();
    let simplest = language.shrink(text, |candidate| {
        let called = Instant::now();
        let failed = fails(candidate);
        calls += 1;
        in_test += called.elapsed();
        failed
    });
    let time = (start.elapsed() - in_test).as_secs_f64() * 1e3;
    println!(
        "| {name} | {failure} | `{simplest:.40}` | {calls} | {time:.0} | {:.1} |",
        time / check
    );
}
