//! The readers, one for each notation. A regex becomes an automaton, and a grammar becomes a
//! [`Syntax`](crate::grammar::syntax::Syntax) in which every node has a span for messages to point at.
//!
//! A reader never guesses: text that could mean two things gives an error or a warning. It also checks the limits
//! before it does the work that they bound.

pub(crate) mod abnf;
pub(crate) mod antlr;
mod classes;
mod cursor;
mod detect;
pub(crate) mod ebnf;
pub(crate) mod file;
pub(crate) mod lalrpop;
pub(crate) mod load;
#[cfg(feature = "logos")]
pub(crate) mod logos;
mod markdown;
mod name;
mod nodes;
mod pages;
pub(crate) mod peg;
#[cfg(feature = "pest")]
pub(crate) mod pest;
pub(crate) mod regex;
pub(crate) mod token_list;
pub(crate) mod written;

pub use name::Notation;
