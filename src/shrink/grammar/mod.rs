//! The passes that follow a text's derivation in a grammar.
//!
//! [`tree`] finds the derivation and hands each pass to [`passes`], [`loops`] or [`reenact`]. They take the simplest
//! texts of the grammar's parts from [`phrases`].

mod lines;
mod loops;
mod passes;
mod phrases;
mod reenact;
pub(super) mod regular;
pub(super) mod tree;
