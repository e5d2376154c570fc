//! Deterministic suites: each criterion names its targets, and finds texts that cover them.

mod collector;
mod coverage;
pub(crate) mod dfa;
mod flow;
pub(crate) mod grammar;
mod postman;
mod target;

pub(crate) use collector::Collector;
pub use coverage::Coverage;
pub use target::Target;

use crate::error::Result;

/// A coverage criterion, applied to one language.
pub(crate) trait Criterion {
    fn cover(&self, out: &mut Collector) -> Result<()>;

    /// The targets that any text meets. They may include some that the criterion does not have.
    fn targets_of(&self, text: &str) -> Vec<Target>;
}
