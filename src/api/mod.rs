//! The public face: the types that users hold, and the choice of algorithm behind each call.

pub(crate) mod analysis;
pub mod bytes;
pub(crate) mod case;
pub(crate) mod declare;
mod examples;
pub(crate) mod grammar;
mod grammar_lexer;
mod lalrpop;
pub(crate) mod language;
pub(crate) mod lexer;
pub(crate) mod matching;
pub(crate) mod measurement;
#[cfg(feature = "pest")]
pub(crate) mod pest;
mod picture;
mod read;
pub(crate) mod sample;
mod spacing;
mod steering;
pub(crate) mod strings;
pub(crate) mod subject;
pub(crate) mod suite;
pub(crate) mod tree;

#[cfg(test)]
mod tests;
