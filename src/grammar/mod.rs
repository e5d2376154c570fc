//! Grammars: the model that readers produce, its lowering to plain context-free rules, and their recognition.
//!
//! A reader gives a [`syntax::Syntax`]. `compile` turns that and a start rule into terminals and a [`cfg::Cfg`], which is
//! laid out as a [`Network`] for `parse` to run. [`Parser`] holds all of these for one language.

mod analysis;
pub(crate) mod bodies;
pub(crate) mod cfg;
mod compile;
mod describe;
mod network;
mod parse;
mod parser;
pub(crate) mod peg;
mod regularize;
pub(crate) mod syntax;
mod terminals;

pub(crate) use analysis::lint::{conflicts, lints, warnings};
pub(crate) use analysis::scenario::{Run, Scenario};
pub(crate) use compile::leaves::literal_sets;
pub(crate) use compile::missing::nearest_names;
pub(crate) use compile::scanner;
pub(crate) use describe::clip;
pub(crate) use network::pinned::{End, Followed, Pinned};
pub(crate) use network::ways::{Arrival, NO_WAY, Ways};
pub(crate) use network::{EntryId, Network, Next};
pub(crate) use parse::configurations::Configurations;
pub(crate) use parse::derivation::{Branch, Derivation};
pub(crate) use parse::predict::owner;
pub(crate) use parser::Parser;
pub(crate) use regularize::small_dfas;
pub(crate) use terminals::Terminals;
