//! Grammars: the model that readers produce, its lowering to plain context-free rules, and their recognition.

mod bodies;
pub(crate) mod cfg;
mod compile;
mod derivation;
mod earley;
mod ends;
mod leaves;
mod lint;
mod lower;
mod missing;
mod network;
mod parser;
mod regularize;
mod repair;
mod sets;
pub(crate) mod syntax;
mod tokens;
mod tracker;
mod ways;

pub(crate) use derivation::Derivation;
pub(crate) use leaves::Terminals;
pub(crate) use lint::warnings;
pub(crate) use missing::nearest_names;
pub(crate) use parser::Parser;
pub(crate) use ways::{NO_WAY, Ways};
