//! The passes that follow a text's path through an automaton.

pub(super) mod leaves;
pub(super) mod path;
pub(super) mod route;
