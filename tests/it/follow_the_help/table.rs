//! Checks a help line against a text before and after its remedy.

use std::fmt::Debug;

use nearmiss::{Error, Grammar};

/// `before` fails with this help, and `after` does not fail.
#[track_caller]
pub fn mends<T: Debug, U>(help: &str, before: Result<T, Error>, after: Result<U, Error>) {
    let message = before.expect_err(help).to_string();
    assert!(
        message.contains("help: ") && message.contains(help),
        "no {help:?} in {message}"
    );
    if let Err(error) = after {
        panic!("after {help:?}: {error}");
    }
}

/// The rule `s` of the first grammar has an error or a lint with this help, and that of the second has neither.
#[track_caller]
pub fn mends_grammar(help: &str, before: Result<Grammar, Error>, after: Result<Grammar, Error>) {
    let complaints = |grammar: Result<Grammar, Error>| -> Result<String, Error> {
        let grammar = grammar?;
        grammar.language("s")?;
        Ok(grammar.lint("s")?.iter().map(ToString::to_string).collect())
    };
    let message = complaints(before).unwrap_or_else(|error| error.to_string());
    assert!(
        message.contains("help: ") && message.contains(help),
        "no {help:?} in {message}"
    );
    let left = complaints(after).unwrap_or_else(|error| error.to_string());
    assert!(left.is_empty(), "after {help:?}: {left}");
}
