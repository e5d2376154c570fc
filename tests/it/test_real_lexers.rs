//! Published hand-written lexers agree with a description of their language's whole lexical grammar, except for bugs that
//! a direct call confirms.

mod graphql;
mod rust;

use std::fmt::Debug;

use nearmiss::{Agreement, Lexer};

const SEED: u64 = 1;

/// Random texts of each verdict. With these, a test takes about a second.
const CASES: usize = 2_000;

/// The standard suite and seeded random texts, each lexed to its end.
fn agreement<K: Clone + PartialEq + Debug>(spec: &Lexer<K>) -> Agreement<'_, Lexer<K>> {
    spec.agreement().seed(SEED).cases(CASES).no_saving().past_errors()
}
