//! Sets a parser against a description: saved failures, then a suite, then random strings.

mod builder;
mod bytes;
mod guard;
mod harness;
mod language;
mod lexer;
mod report;
mod saved;
mod session;
mod tally;

pub use builder::Agreement;
