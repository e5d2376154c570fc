//! What stands behind the public types: an [`Engine`] for text, one for bytes and one for lexers.
//!
//! An engine picks the algorithm for each request. All that is the same for the three, from plans and suites to
//! agreement tests, is written once against the trait.

mod backend;
mod bytes;
mod examples;
mod language;
mod lexer;
mod plan;
mod regular;
mod steer;
mod structure;

use std::sync::Arc;

pub(crate) use bytes::{BytesEngine, Encoding, octets};
pub(crate) use language::LanguageEngine;
pub(crate) use lexer::LexerEngine;
pub(crate) use plan::{Plan, shrink, shrinker};
pub(crate) use steer::{Directive, Directives, Hook};
pub(crate) use structure::{RuleUse, Structure};

use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::request::{Gate, Request, Steer, Units};
use crate::sample::Generator;
use crate::shrink::ShrinkDomain;
use crate::suite::{Collector, Coverage, Criterion};
use crate::util::Shareable;
use crate::warning::Warning;

/// A compiled description. Its texts are strings in every case: for bytes, each character stands for one.
pub(crate) trait Engine: Shareable {
    /// What a report calls the description.
    fn title(&self) -> String;

    /// What is odd about the description, and so may be the cause of a failure.
    fn warnings(&self) -> Vec<Warning>;

    fn limits(&self) -> Limits;

    fn units(&self) -> Units {
        Units::Chars
    }

    /// The exact verdict.
    fn accepts(&self, text: &str) -> bool;

    /// The exact verdict, unless finding it passes the `ambiguity` limit.
    fn try_accepts(&self, text: &str) -> Result<bool> {
        Ok(self.accepts(text))
    }

    /// Whether the notation's own tools differ on a text, which is then never generated.
    fn is_disputed(&self, _text: &str) -> bool {
        false
    }

    /// What tells the rules and repairs of single texts. A lexer has none.
    fn structure(&self) -> Option<Structure<'_>> {
        None
    }

    /// What chooses among the strings, if the user has steered a grammar.
    fn steering(&self) -> Option<Arc<dyn Steer>> {
        None
    }

    /// The accepted texts that the user has given.
    fn examples(&self) -> Vec<String> {
        Vec::new()
    }

    fn generator(&self, request: &Request) -> Result<Box<dyn Generator>>;

    fn shrink_domain(&self, request: &Request) -> Arc<dyn ShrinkDomain>;

    fn criterion(&self, coverage: Coverage) -> Result<Box<dyn Criterion + '_>>;

    /// Adds to the error of a search what was searched.
    fn locate(&self, error: Error) -> Error {
        error
    }

    /// Where the plans for requests without options are kept.
    fn plain_plans(&self) -> &plan::PlainPlans;
}

/// The texts of a suite, with their targets. `criterion` must be the engine's own.
pub(crate) fn cover(engine: &dyn Engine, criterion: &dyn Criterion, limits: Limits) -> Result<Collector> {
    let gate = Gate::plain(engine.units());
    Collector::of(criterion, limits)?.without(|text| !gate.admits(text) || engine.is_disputed(text))
}

/// The same for a caller that has no other use for the criterion.
pub(crate) fn suite(engine: &dyn Engine, coverage: Coverage) -> Result<Collector> {
    cover(engine, &*engine.criterion(coverage)?, engine.limits())
}
