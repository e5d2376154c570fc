//! Deterministic suites: each criterion names its targets, and finds texts that cover them.
//!
//! A [`Criterion`] writes texts into a [`Collector`] and gives no verdicts, so a mistake here can cost coverage but
//! cannot mislabel a case. Nothing is random, so a language has the same suite in every process.
//!
//! `dfa` has the criteria for a minimal DFA, and `grammar` those for a grammar. Both take their shortest tours from
//! `postman`, which rests on `flow`. For `Standard`, both also take filler from `plain`, the slips that people make from
//! `leniency`, and their long and deep texts from `size`.

mod collector;
mod coverage;
pub(crate) mod dfa;
mod flow;
pub(crate) mod grammar;
mod left_out;
mod leniency;
mod lexer;
pub(crate) mod plain;
mod postman;
#[cfg(test)]
mod random_dfa;
mod size;
mod slips;
mod target;
mod tokens;

pub(crate) use collector::Collector;
pub use coverage::Coverage;
pub(crate) use left_out::LeftOut;
pub(crate) use lexer::OnLexer;
use lexer::entrances;
pub(crate) use size::STANDARD_NESTING;
pub(crate) use slips::Slips;
pub use target::Target;

use crate::error::Result;

/// A coverage criterion, applied to one language.
///
/// Targets are compared by their descriptions, so both methods must describe a target in the same words.
pub(crate) trait Criterion {
    /// Adds texts that cover the targets, and lists as uncovered the targets for which it finds none.
    fn cover(&self, out: &mut Collector) -> Result<()>;

    /// The targets that a given text meets. They may include some that the criterion does not have.
    fn targets_of(&self, text: &str) -> Vec<Target>;
}

/// Adds up sizes that may be far beyond any limit, without overflow.
fn saturating_sum(sizes: impl IntoIterator<Item = usize>) -> usize {
    sizes.into_iter().fold(0, usize::saturating_add)
}
