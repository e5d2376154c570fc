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
