//! What can be said of a grammar without any text: its lints, and questions about its runs.
//!
//! [`scenario`] asks the questions. It answers each with a [`study`] of the graph of [`runs`], and [`forks`] has the
//! test for context-ambiguity.

mod characters;
mod forks;
pub(super) mod lint;
mod octets;
mod runs;
pub(super) mod scenario;
mod shadowed;
mod spacing;
mod study;
