//! Sets a parser against a description: saved failures, then a suite, then random strings.

mod builder;
mod catch;
mod report;
mod saved;
mod session;
mod subjects;

pub use builder::Agreement;
pub(crate) use report::Finding;
pub(crate) use session::{Contest, Mismatch};
pub(crate) use subjects::assert_ok;
