//! Longest match over a DFA whose states are labelled by token.

mod compile;
mod munch;
mod product;
mod tokens;

pub(crate) use compile::{Pattern, compile};
pub(crate) use munch::Munch;
pub(crate) use product::texts_of;
pub(crate) use tokens::TokenDfa;
