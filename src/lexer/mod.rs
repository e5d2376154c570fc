//! Longest match over a DFA whose states are labelled by token.

mod compile;
mod lexicon;
mod munch;
mod pen;
mod product;
mod tokens;

pub(crate) use compile::{Pattern, compile};
pub(crate) use lexicon::{Effect, Lexicon, ModeId, Output};
pub(crate) use munch::Munch;
pub(crate) use pen::{Ink, Pen, Simplest};
pub(crate) use product::texts_of;
pub(crate) use tokens::TokenDfa;
