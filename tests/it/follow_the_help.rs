//! Each `help` line is true: its remedy gets past the error or the warning.

mod abnf;
mod grammars;
mod lalrpop;
mod requests;
mod table;
