//! Strings of a grammar: random derivations, with one slip for a near miss.
//!
//! ```text
//! CompiledGrammar -> DerivationTable -> Plan -> derivation -> Sink -> text     table, plan, derive, sink, sentences
//! SpannedSentence -> one slip -> the recogniser's verdict -> near miss         spanned, slips, near_miss
//! ```
//!
//! An LL(1) grammar also has the walks of [`graph`], which write to the same sinks. [`fresh`] keeps repeats few.
//!
//! A plan has a [`style`]. A plain one takes its leaves from [`lexemes`], and earlier names from [`memory`].
//!
//! The two lines meet only in [`SpannedSentence`], which can be derived or parsed. The numbers that decide how often
//! each thing happens are in [`tuning`].

mod derive;
mod fresh;
mod graph;
mod indentation;
mod leaves;
mod lengths;
mod lexemes;
mod memory;
mod mistakes;
mod near_miss;
mod phrase;
mod plan;
mod predicates;
mod sentences;
mod sink;
mod slips;
mod spanned;
mod style;
mod table;
mod token_sink;
mod tuning;
mod vary;

pub(super) use derive::DerivationBuffers;
pub(crate) use graph::GraphWalks;
pub(super) use graph::WalkBuffers;
pub(crate) use near_miss::GrammarMisses;
pub(crate) use sentences::Sentences;
pub(super) use spanned::SpannedSentence;
pub(crate) use vary::{Stock, TreeVarier};
