//! Checks a remedy by reading a description before and after it is applied.

use nearmiss::{Error, Grammar, Lexer, Warning};

/// The error of reading a description, or else its warnings.
pub type Outcome = Result<Vec<Warning>, Error>;

pub fn of_grammar(read: Result<Grammar, Error>) -> Outcome {
    let grammar = read?;
    grammar.language("s")?;
    Ok(grammar.warnings().to_vec())
}

pub fn of_lexer<K: Clone + PartialEq + std::fmt::Debug + Send + Sync + 'static>(
    built: Result<Lexer<K>, Error>,
) -> Outcome {
    Ok(built?.warnings().to_vec())
}

/// Some help line of `before` has the words `help`, and `after` has neither an error nor a warning.
#[track_caller]
pub fn assert_remedy(help: &str, before: Outcome, after: Outcome) {
    let shown = match before {
        Ok(warnings) => format!("{warnings:?}"),
        Err(error) => error.to_string(),
    };
    let has_help = shown.lines().any(|line| line.contains("help: ") && line.contains(help));
    assert!(has_help, "no help says {help:?} in {shown}");
    assert!(after.as_ref().is_ok_and(Vec::is_empty), "after {help:?}: {after:?}");
}

/// Each row has words of a help line, a text that gets it, a part of that text, and what the remedy puts in its place.
#[track_caller]
pub fn assert_edits(rows: &[[&str; 4]], read: impl Fn(&str) -> Outcome) {
    for [help, text, part, replacement] in rows {
        assert_remedy(help, read(text), read(&text.replace(part, replacement)));
    }
}

/// `before` fails with this help, and `after` does not fail.
#[track_caller]
pub fn mends<T: std::fmt::Debug, U>(help: &str, before: Result<T, Error>, after: Result<U, Error>) {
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
    let lints = |read: Result<Grammar, Error>| {
        let grammar = read?;
        grammar.language("s")?;
        grammar.lint("s")
    };
    assert_remedy(help, lints(before), lints(after));
}
