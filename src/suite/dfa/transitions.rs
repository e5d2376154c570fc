//! `Coverage::Transitions` on a DFA.

use rustc_hash::FxHashSet;

use super::names::Names;
use crate::error::Result;
use crate::suite::{Collector, postman};

pub(super) fn cover(names: &Names, degree: usize, out: &mut Collector) -> Result<()> {
    // Most runs come up many times, and naming one costs more than remembering it.
    let (sentences, mut named) = (
        postman::tour(&names.dfa.automaton, degree, &out.limits)?,
        FxHashSet::default(),
    );
    named.reserve(names.dfa.automaton.edge_count() + names.dfa.automaton.len());
    out.reserve(sentences.len(), named.capacity());
    for sentence in &sentences {
        let text = sentence
            .iter()
            .map(|edge| names.dfa.alphabet.simplest(edge.symbol))
            .collect();
        let new = postman::runs(sentence, degree).filter(|&run| named.insert(run));
        out.add(text, new.map(|(state, edges, ends)| names.run(state, edges, ends)))?;
    }
    Ok(())
}
