//! Each `help` line is true: its remedy gets past the error or the warning.

mod lalrpop;
