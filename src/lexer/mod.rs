//! The one lexer behind token lists, EBNF tokens and ANTLR's lexer rules.
//!
//! Each of those fills in a [`LexerSpec`]. `compile` turns that into a [`CompiledLexer`], with one labelled DFA for
//! each mode. `scan` reads a text with it, and `writer` does the reverse.

mod compile;
mod compiled;
mod join;
mod keywords;
mod longest_match;
mod priority;
mod product;
mod repair;
mod scan;
mod spec;
mod token_dfa;
mod writer;

pub(crate) use compile::{Compilation, Defect, LostText};
pub(crate) use compiled::CompiledLexer;
pub(crate) use longest_match::LongestMatch;
pub(crate) use priority::{Inst, InstId, PriorityMatcher, Program};
pub(crate) use scan::{Lexeme, ModeStack, Scanner};
pub(crate) use spec::{Effect, LexerSpec, Matcher, ModeId, Output, Rule, Standing, Switch};
pub(crate) use token_dfa::TokenDfa;
pub(crate) use writer::{LexemeSource, Simplest, TokenWriter};
