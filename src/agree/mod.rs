//! Sets a parser against a description: saved failures, then a suite, then random strings.

mod builder;
mod bytes;
mod cause;
mod excuses;
mod extremes;
mod findings;
mod guard;
mod harness;
mod language;
mod lexer;
mod nesting;
mod report;
mod saved;
mod session;
mod store;
mod sufficiency;
mod tally;
mod trial;
mod unmask;

pub use builder::Agreement;
