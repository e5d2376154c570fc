//! Longest match over a DFA whose states are labelled by token.

mod compiled;
mod join;
mod longest_match;
mod priority;
mod product;
mod token_dfa;
mod writer;

pub(crate) use compiled::{CompiledLexer, Effect, ModeId, NonDfaRule, Output, Switch};
pub(crate) use join::{Pattern, compile, compile_with_empty};
pub(crate) use longest_match::LongestMatch;
pub(crate) use priority::{Inst, InstId, PriorityMatcher, Program};
pub(crate) use product::texts_of;
pub(crate) use token_dfa::TokenDfa;
pub(crate) use writer::{LexemeSource, Simplest, TokenWriter};
