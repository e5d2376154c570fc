//! Runs a parsing expression grammar as pest would.
//!
//! `run` is the interpreter, and `recognizer` asks it for verdicts. `reading` turns a run into a derivation. The other
//! two help to make texts, which the interpreter then judges: `replay` writes in what the stack repeats, and `breach`
//! proposes edits that make a predicate fail.

mod breach;
mod reading;
mod recognizer;
mod replay;
mod run;

pub(crate) use breach::Breaches;
pub(crate) use reading::Reading;
pub(super) use recognizer::PegRecognizer;
pub(super) use replay::replay;
pub(super) use run::Calls;
