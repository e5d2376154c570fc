//! Finite automata over numbered symbols, and the alphabets that give those symbols their characters.
//!
//! A notation builds an [`Nfa`] or a [`CharNfa`], which may have empty moves and assertions. Removing those gives an
//! [`Automaton`], the one type that is determinised, minimised and combined, whatever its symbols stand for. A
//! [`CharAutomaton`] pairs one with an [`Alphabet`] of character classes, so that a Unicode class costs one edge.

mod align;
mod alphabet;
mod assertion;
mod char_nfa;
mod chars;
mod charset;
mod closure;
mod count;
mod counted;
mod determinize;
mod enumerate;
mod graph;
mod hyperminimize;
mod joint;
mod kinds;
mod lengths;
mod minimize;
mod nfa;
pub(crate) mod order;
mod path;
mod product;
mod quotient;
mod shortest;
#[cfg(test)]
pub(crate) mod testing;
mod utf8;

pub(crate) use alphabet::Alphabet;
pub(crate) use assertion::{Assertion, Side};
pub(crate) use char_nfa::{CharNfa, StandIns};
pub(crate) use chars::CharAutomaton;
pub(crate) use charset::CharSet;
pub use count::Count;
pub(crate) use counted::{Ends, Turns};
pub use enumerate::Enumeration;
pub(crate) use graph::{Automaton, Edge, Label, StateId, Symbol};
pub(crate) use joint::Joint;
pub(crate) use lengths::Lengths;
pub(crate) use nfa::{LeafId, Move, Nfa};
pub(crate) use product::SetOp;
pub(crate) use shortest::UNREACHABLE;
