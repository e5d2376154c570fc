//! The subset construction, under a budget so that an exponential case is refused quickly.

use super::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::Interner;

/// How many edges may be looked at for each transition that the limit allows.
const WORK_PER_TRANSITION: usize = 4;

impl Automaton {
    /// The minimal DFA of a trimmed automaton, numbered canonically.
    pub(crate) fn to_minimal(&self, limits: &Limits) -> Result<Automaton> {
        // Tables are indexed by symbol, and a rule's body uses few of the many symbols of a large grammar.
        if self.symbol_bound() > 256 + 4 * self.edge_count() {
            let (compact, symbols) = self.compact_symbols();
            return Ok(compact.to_minimal(limits)?.map_symbols(&symbols));
        }
        if self.is_deterministic() {
            limits.check(Limit::States, self.len().saturating_sub(1))?;
            return Ok(self.minimize());
        }
        Ok(self.determinize(limits)?.minimize())
    }

    fn determinize(&self, limits: &Limits) -> Result<Automaton> {
        let mut subsets = Interner::new();
        subsets.intern(&[StateId::START.0]);
        let mut buckets: Vec<Vec<u32>> = vec![Vec::new(); self.symbol_bound()];
        let buckets = buckets.as_mut_slice();
        let (mut dfa, mut edges, mut used, mut work) = (Automaton::new(), Vec::new(), Vec::new(), 0);
        let mut previous: Vec<u32> = Vec::new();
        let mut sorted: Vec<u32> = Vec::new();
        while dfa.len() < subsets.len() {
            let mut label: Option<Label> = None;
            for &member in subsets.get(dfa.len()) {
                if let Some(own) = self.label(StateId(member)) {
                    label = Some(label.map_or(own, |other| other.min(own)));
                }
                let (out, mut i) = (self.edges(StateId(member)), 0);
                work += out.len();
                while i < out.len() {
                    let bucket = &mut buckets[out[i].symbol.index()];
                    if bucket.is_empty() {
                        used.push(out[i].symbol.0);
                    }
                    bucket.push(out[i].target.0);
                    i += 1;
                }
            }
            used.sort_unstable();
            let mut target = StateId::START;
            previous.clear();
            for symbol in used.drain(..) {
                // Wide classes such as `.` fill many buckets alike.
                let bucket = &mut buckets[symbol as usize];
                if *bucket != previous {
                    sorted.clone_from(bucket);
                    sorted.sort_unstable();
                    sorted.dedup();
                    target = StateId::new(subsets.intern(&sorted));
                    std::mem::swap(bucket, &mut previous);
                }
                bucket.clear();
                edges.push(Edge {
                    symbol: Symbol(symbol),
                    target,
                });
            }
            dfa.push_state(label, &mut edges);
            limits.check(Limit::States, subsets.len())?;
            limits.check(Limit::Transitions, dfa.edge_count().max(work / WORK_PER_TRANSITION))?;
        }
        Ok(dfa)
    }
}
