//! Sets a parser against a description: saved failures, then a suite, then random strings.

mod builder;
mod bytes;
mod catch;
mod language;
mod lexer;
mod report;
mod saved;
mod session;
mod tally;

pub use builder::Agreement;
pub(crate) use report::{Finding, assert_ok};
pub(crate) use session::{Harness, Mismatch};
