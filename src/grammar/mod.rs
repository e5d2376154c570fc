//! Grammars: the model that readers produce, its lowering to plain context-free rules, and their recognition.

pub(crate) mod bodies;
pub(crate) mod cfg;
mod compile;
mod configurations;
mod derivation;
mod earley;
mod ends;
mod leaves;
mod lint;
mod lower;
mod missing;
mod network;
mod parser;
pub(crate) mod peg;
mod pinned;
mod predict;
mod regularize;
mod repair;
mod runs;
pub(crate) mod scanner;
mod scenario;
mod sets;
mod steps;
pub(crate) mod syntax;
mod tokens;
mod tracker;
mod ways;
mod words;

pub(crate) use configurations::Configurations;
pub(crate) use derivation::{Branch, Derivation};
pub(crate) use leaves::Terminals;
#[cfg(feature = "pest")]
pub(crate) use leaves::literal_sets;
pub(crate) use lint::{conflicts, lints, warnings};
pub(crate) use missing::nearest_names;
pub(crate) use network::{EntryId, Network};
pub(crate) use parser::Parser;
pub(crate) use pinned::{End, Followed, Pinned};
pub(crate) use predict::{Next, owner};
pub(crate) use regularize::small_dfas;
pub(crate) use scenario::{Run, Scenario};
pub(crate) use ways::{Arrival, NO_WAY, Ways};
pub(crate) use words::clip;
