//! A parsing expression grammar, as data.

pub(crate) use crate::grammar::recognize::peg::Peg;
