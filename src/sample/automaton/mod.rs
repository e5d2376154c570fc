//! Strings of a regular language: random walks on its automaton, with one slip for a near miss.

pub(super) mod near_miss;
pub(super) mod table;
pub(super) mod trail;
pub(super) mod uniform;
pub(super) mod walk;
pub(super) mod walker;
pub(super) mod wrong;
