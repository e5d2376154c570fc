//! The passes that follow a text's derivation in a grammar.

pub(super) mod loops;
pub(super) mod phrases;
pub(super) mod reenact;
pub(super) mod regular;
pub(super) mod tree;
