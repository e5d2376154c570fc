//! Recognisers over networks: Earley's for any grammar and a configuration graph for an LL(1) one, with trees and repairs.

pub(super) mod configurations;
pub(super) mod derivation;
pub(super) mod earley;
pub(crate) mod peg;
pub(super) mod predict;
