//! Readers: each turns the text of one notation into a model, with spans for its errors.

pub(crate) mod abnf;
pub(crate) mod antlr;
mod classes;
mod cursor;
pub(crate) mod ebnf;
pub(crate) mod file;
mod pages;
#[cfg(feature = "pest")]
pub(crate) mod pest;
pub(crate) mod regex;
