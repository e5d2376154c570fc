//! Single characters, and the slips in them. Every kind of sampler uses these.

pub(super) mod habit;
pub(super) mod lenience;
pub(super) mod numerals;
pub(super) mod pool;
pub(super) mod slip;
