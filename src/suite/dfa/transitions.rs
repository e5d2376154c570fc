//! `Coverage::Transitions` on a DFA: the postman's tour, spelt with the simplest character of each class.
//!
//! Each run is listed for the first text that holds it, and for no other.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::paths;
use crate::error::Result;
use crate::suite::{Collector, postman};

pub(super) fn cover(names: &Names, degree: usize, out: &mut Collector) -> Result<()> {
    let automaton = &names.dfa.automaton;
    let sentences = postman::tour(automaton, degree, &out.limits)?;
    // Most runs come up many times, and naming one costs more than remembering it.
    let mut named = FxHashSet::default();
    named.reserve(automaton.edge_count() + automaton.len());
    out.reserve(sentences.len(), named.capacity());
    for sentence in &sentences {
        let text = paths::text_along(names.dfa, sentence);
        let new_runs = postman::runs(sentence, degree).filter(|&run| named.insert(run));
        out.add(text, new_runs.map(|run| names.run(run)))?;
    }
    Ok(())
}
