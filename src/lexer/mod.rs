//! Longest match over a DFA whose states are labelled by token.

mod compile;
mod lexicon;
mod munch;
mod ordered;
mod pen;
mod product;
mod tokens;

pub(crate) use compile::{Pattern, compile, compile_with_empty};
pub(crate) use lexicon::{Effect, Lexicon, ModeId, Output, Switch, Unlisted};
pub(crate) use munch::Munch;
pub(crate) use ordered::{Ordered, Step, StepId, Steps};
pub(crate) use pen::{Ink, Pen, Simplest};
pub(crate) use product::texts_of;
pub(crate) use tokens::TokenDfa;
