//! The passes that follow a text's path through an automaton.
//!
//! [`path`] has the passes, [`route`] the searches that they use, and [`leaves`] runs them within the tokens or the
//! regular parts of a larger text.

pub(super) mod leaves;
pub(super) mod path;
pub(super) mod route;
