//! The one lexer behind token lists, EBNF tokens and ANTLR's lexer rules.
//!
//! Each of those fills in a [`LexerSpec`]. `compile` turns that into a [`CompiledLexer`], with one labelled DFA for
//! each mode. `scan` reads a text with it, and `writer` does the reverse. What no DFA can match, such as a nested
//! token or one with a look-ahead, is a `special` rule that runs beside the DFA.

mod broken;
mod compile;
mod compiled;
mod condition;
mod delimited;
mod escapes;
mod examples;
mod explore;
mod join;
mod keywords;
mod layout;
mod literals;
mod longest_match;
mod nested;
mod priority;
mod probes;
mod product;
mod repair;
mod scan;
mod spec;
mod special;
mod token_dfa;
mod writer;

pub(crate) use broken::BrokenToken;
pub(crate) use compile::{Compilation, Defect, LostText};
pub(crate) use compiled::CompiledLexer;
pub(crate) use condition::{Anchor, LookAhead, Polarity};
pub(crate) use delimited::{Closer, Delimited};
pub(crate) use escapes::special_characters_on_wide_edges;
pub(crate) use layout::{Layout, LayoutState};
pub(crate) use longest_match::LongestMatch;
pub(crate) use nested::Nested;
pub(crate) use priority::{Inst, InstId, PriorityMatcher, Program};
pub(crate) use probes::Probe;
pub(crate) use scan::{Fault, Lexeme, ModeStack, ScanState, Scanner};
pub(crate) use spec::{Effect, LexerSpec, Matcher, ModeId, Output, Rule, Standing, Switch, WordedRule, Wording};
pub(crate) use token_dfa::TokenDfa;
pub(crate) use writer::{LexemeSource, Simplest, Spelt, TokenWriter};
