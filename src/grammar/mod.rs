//! Grammars: the syntax that readers produce, its lowering to plain context-free rules, and their recognition.
//!
//! A reader gives a [`syntax::Syntax`]. `lower` turns that and a start rule into [`Terminals`] and a [`cfg::Cfg`],
//! which is laid out as a [`Network`]. `recognize` gives the verdicts on texts, `repair` mends rejected ones, and
//! `analysis` finds what to warn of. [`CompiledGrammar`] holds all of these for one language.

mod analysis;
pub(crate) mod cfg;
mod compiled;
mod describe;
mod lower;
pub(crate) mod network;
mod prune;
mod recognize;
mod regularize;
mod repair;
mod share;
pub(crate) mod syntax;
mod terminals;
#[cfg(test)]
mod testing;
mod usual_tokens;

pub(crate) use analysis::lint::{conflicts, lints, warnings};
pub(crate) use analysis::scenario::{Counterexample, Scenario};
pub(crate) use compiled::{CompiledGrammar, Parse};
pub(crate) use describe::clip;
pub(crate) use lower::missing::nearest_names;
pub(crate) use lower::own_lexer::own_lexer;
pub(crate) use network::borders::{Borders, Neighbours};
pub(crate) use network::followed::Followed;
pub(crate) use network::pinned::{End, Pinned};
pub(crate) use network::shortest::{Arrival, NO_WORD, ShortestWords};
pub(crate) use network::{EntryId, Network, Next};
pub(crate) use recognize::configurations::Configurations;
pub(crate) use recognize::derivation::{Branch, Derivation};
pub(crate) use recognize::look_aheads::{LookAheads, PredicateId, Site, Test};
pub(crate) use recognize::peg::Breaches;
pub(crate) use recognize::phrase::{Phrase, Subtree, TreeFilter};
pub(crate) use recognize::predict::owner;
pub(crate) use recognize::tree::{Match, RuleTree, View};
pub(crate) use regularize::small_dfas;
pub(crate) use share::share_lexer;
pub(crate) use terminals::Terminals;
