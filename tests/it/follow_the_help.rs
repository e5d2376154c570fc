//! Each `help` line is true: its remedy gets past the error or the warning.

mod abnf;
mod ambiguity;
mod antlr_grammars;
mod ebnf;
mod grammars;
mod lalrpop;
#[cfg(feature = "logos")]
mod logos_enums;
mod peg_grammars;
#[cfg(feature = "pest")]
mod pest_grammars;
mod regexes;
mod remedies;
mod requests;
mod token_lists;
