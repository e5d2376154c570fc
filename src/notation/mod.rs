//! Readers: each turns the text of one notation into a model, with spans for its errors.

pub(crate) mod abnf;
mod cursor;
pub(crate) mod ebnf;
pub(crate) mod file;
pub(crate) mod regex;
mod thompson;
