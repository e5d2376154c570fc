//! Finite automata over numbered symbols, and the alphabets that give those symbols their characters.

mod align;
mod alphabet;
mod charset;
mod count;
mod determinize;
mod enumerate;
mod graph;
mod interner;
mod joint;
mod kinds;
mod lengths;
mod machine;
mod minimize;
mod nfa;
pub(crate) mod order;
mod product;
mod routes;
mod utf8;

pub(crate) use alphabet::Alphabet;
pub(crate) use charset::CharSet;
pub use count::Count;
pub use enumerate::Enumeration;
pub(crate) use graph::{Automaton, Edge, Label, StateId, Symbol};
pub(crate) use interner::Interner;
pub(crate) use joint::Joint;
pub(crate) use lengths::Lengths;
pub(crate) use machine::Machine;
pub(crate) use nfa::{Assertion, CharNfa, LeafId, Move, Nfa, Side};
pub(crate) use product::SetOp;
pub(crate) use routes::UNREACHABLE;
