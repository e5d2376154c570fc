//! Tests a small number lexer against its regex, and finds the bug planted in it.

use nearmiss::Language;
use proptest::test_runner::{Config, TestCaseError, TestError, TestRunner};

const NUMBER: &str = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

/// Whether `text` is one JSON number.
fn is_number(text: &str) -> bool {
    fn digits(text: &str) -> (&str, &str) {
        text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
    }
    let (whole, mut rest) = digits(text.strip_prefix('-').unwrap_or(text));
    if whole.is_empty() || (whole.len() > 1 && whole.starts_with('0')) {
        return false;
    }
    if let Some(fraction) = rest.strip_prefix('.') {
        // The bug: nothing checks that a digit follows the point.
        rest = digits(fraction).1;
    }
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        let (power, after) = digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
        return !power.is_empty() && after.is_empty();
    }
    rest.is_empty()
}

fn main() -> Result<(), nearmiss::Error> {
    let numbers = Language::regex(NUMBER)?;
    println!("The language: {NUMBER}\n");
    for strings in [numbers.accepted(), numbers.rejected()] {
        for case in strings.length(..12).cases().samples(1)?.take(5) {
            println!("  {case:?}");
        }
        println!();
    }

    for (name, strings) in [("accepted", numbers.accepted()), ("rejected", numbers.rejected())] {
        let config = Config {
            cases: 1024,
            failure_persistence: None,
            ..Config::default()
        };
        let result = TestRunner::new(config).run(&strings.cases(), |case| {
            if is_number(case.text()) == case.is_accepted() {
                Ok(())
            } else {
                Err(TestCaseError::fail("wrong verdict"))
            }
        });
        match result {
            Ok(()) => println!("The lexer is right on 1024 {name} strings."),
            Err(TestError::Fail(_, case)) => println!("The lexer is wrong on a string that shrinks to:\n\n  {case:?}"),
            Err(TestError::Abort(reason)) => println!("{reason}"),
        }
    }
    Ok(())
}
