//! Readers: each turns the text of one notation into a model, with spans for its errors.

pub(crate) mod regex;
mod thompson;
