//! Finite automata over numbered symbols, and the alphabets that give those symbols their characters.

mod align;
mod alphabet;
mod chars;
mod charset;
mod count;
mod determinize;
mod enumerate;
mod graph;
mod joint;
mod kinds;
mod lengths;
mod minimize;
mod nfa;
pub(crate) mod order;
mod product;
mod shortest;
mod utf8;

pub(crate) use alphabet::Alphabet;
pub(crate) use chars::CharAutomaton;
pub(crate) use charset::CharSet;
pub use count::Count;
pub use enumerate::Enumeration;
pub(crate) use graph::{Automaton, Edge, Label, StateId, Symbol};
pub(crate) use joint::Joint;
pub(crate) use lengths::Lengths;
pub(crate) use nfa::{Assertion, CharNfa, LeafId, Move, Nfa, Side};
pub(crate) use product::SetOp;
pub(crate) use shortest::UNREACHABLE;
