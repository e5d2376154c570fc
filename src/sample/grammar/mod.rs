//! Strings of a grammar: random derivations, with one slip for a near miss.

pub(super) mod derive;
pub(super) mod mistakes;
pub(super) mod near_miss;
pub(super) mod predicates;
pub(super) mod sentences;
pub(super) mod sink;
pub(super) mod table;
