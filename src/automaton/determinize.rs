//! The subset construction, under a budget so that an exponential case is refused quickly.
//!
//! State `i` of the DFA is subset number `i`: the sorted states that the NFA can be in after some word.

use super::counted::Ranks;
use super::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::Interner;

/// How many edges may be looked at for each transition that the limit allows.
const WORK_PER_TRANSITION: usize = 4;

/// Tables are indexed by symbol, and a rule's body uses few of the many symbols of a large grammar. Renumbering the
/// symbols costs a sort and two copies, so it is done only where a table would have more entries than this, and more
/// than [`SYMBOLS_PER_EDGE`] for each edge on top.
const SMALL_TABLE: usize = 256;
const SYMBOLS_PER_EDGE: usize = 4;

impl Automaton {
    /// The minimal DFA of a trimmed automaton, numbered canonically.
    pub(crate) fn to_minimal(&self, limits: &Limits) -> Result<Automaton> {
        if self.symbol_bound() > SMALL_TABLE + SYMBOLS_PER_EDGE * self.edge_count() {
            let (compact, symbols) = self.compact_symbols();
            return Ok(compact.to_minimal(limits)?.map_symbols(&symbols));
        }
        if self.is_deterministic() {
            limits.check(Limit::States, self.len().saturating_sub(1))?;
            return Ok(self.minimize());
        }
        Ok(self.determinize(limits)?.minimize())
    }

    pub(super) fn determinize(&self, limits: &Limits) -> Result<Automaton> {
        let successors = Successors::new(self.symbol_bound(), Ranks::default());
        construct_subsets(successors, limits, &mut |members, successors| {
            let mut label = None;
            for &member in members {
                label = Label::winner(label, self.label(StateId(member)));
                successors.add(self.edges(StateId(member)));
            }
            Ok(label)
        })
    }
}

/// Adds the edges out of some states to the successors, and returns what those states accept as.
pub(super) type Expand<'a> = dyn FnMut(&[u32], &mut Successors) -> Result<Option<Label>> + 'a;

/// The DFA of the NFA that `expand` describes.
pub(super) fn construct_subsets(mut successors: Successors, limits: &Limits, expand: &mut Expand) -> Result<Automaton> {
    let mut subsets = Interner::new();
    subsets.intern(&[StateId::START.0]);
    let mut dfa = Automaton::new();
    let mut edges = Vec::new();
    while dfa.len() < subsets.len() {
        let label = expand(subsets.get(dfa.len()), &mut successors)?;
        successors.drain_into(&mut subsets, &mut edges);
        dfa.push_state(label, &mut edges);
        limits.check(Limit::States, subsets.len())?;
        let size = dfa.edge_count().max(successors.work / WORK_PER_TRANSITION);
        limits.check(Limit::Transitions, size)?;
    }
    Ok(dfa)
}

/// The targets of the edges out of one subset, by symbol. The buffers serve every subset in turn.
pub(super) struct Successors {
    /// How many edges and states have been looked at.
    pub(super) work: usize,
    /// A subset is kept without the states that another of its members simulates.
    ranks: Ranks,
    /// A buffer for pruning, by family.
    best_places: Vec<u32>,
    buckets: Box<[Vec<u32>]>,
    /// The symbols whose buckets are not empty.
    used: Vec<u32>,
    /// The bucket that was last looked up, as it was filled.
    previous: Vec<u32>,
    sorted: Vec<u32>,
}

impl Successors {
    pub(super) fn new(symbols: usize, ranks: Ranks) -> Successors {
        Successors {
            work: 0,
            best_places: vec![u32::MAX; ranks.families],
            ranks,
            buckets: vec![Vec::new(); symbols].into(),
            used: Vec::new(),
            previous: Vec::new(),
            sorted: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, edges: &[Edge]) {
        self.work += edges.len();
        let mut i = 0;
        while i < edges.len() {
            let bucket = &mut self.buckets[edges[i].symbol.index()];
            if bucket.is_empty() {
                self.used.push(edges[i].symbol.0);
            }
            bucket.push(edges[i].target.0);
            i += 1;
        }
    }

    /// Empties each bucket into an edge of the DFA, and numbers the subsets that are new.
    #[inline(always)]
    fn drain_into(&mut self, subsets: &mut Interner, edges: &mut Vec<Edge>) {
        self.used.sort_unstable();
        self.previous.clear();
        // No bucket in use is empty, so the first differs from `previous` and sets this.
        let mut target = StateId::START;
        for symbol in self.used.drain(..) {
            // Wide classes such as `.` fill many buckets alike, and those need only one sort and one look-up.
            let bucket = &mut self.buckets[symbol as usize];
            if *bucket != self.previous {
                self.sorted.clone_from(bucket);
                self.sorted.sort_unstable();
                self.sorted.dedup();
                if self.ranks.families > 0 {
                    self.ranks.prune(&mut self.sorted, &mut self.best_places);
                }
                target = StateId::new(subsets.intern(&self.sorted));
                std::mem::swap(bucket, &mut self.previous);
            }
            bucket.clear();
            edges.push(Edge {
                symbol: Symbol(symbol),
                target,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::testing::{label_of, random_nfa, words};
    use crate::error::ErrorKind;
    use crate::sample::Rng;

    #[test]
    fn the_dfa_gives_each_word_the_lowest_label_of_the_nfa() {
        let mut rng = Rng::new(1);
        let words = words(5);
        for _ in 0..200 {
            let nfa = random_nfa(&mut rng, 3);
            let dfa = nfa.determinize(&Limits::new()).unwrap();
            assert!(dfa.is_deterministic());
            for word in &words {
                assert_eq!(label_of(&dfa, word), label_of(&nfa, word), "{word:?} in {nfa:?}");
            }
        }
    }

    #[test]
    fn sparse_symbols_give_the_same_dfa() {
        let mut rng = Rng::new(2);
        let limits = Limits::new();
        let sparse = [7, 5_000, 90_000].map(|symbol| vec![Symbol(symbol)]);
        for _ in 0..100 {
            let nfa = random_nfa(&mut rng, 2);
            let expected = nfa.to_minimal(&limits).unwrap().map_symbols(&sparse);
            assert_eq!(nfa.map_symbols(&sparse).to_minimal(&limits).unwrap(), expected);
        }
    }

    #[test]
    fn an_exponential_dfa_needs_exactly_its_number_of_states() {
        // This is `[01]*1[01]{5}`, whose DFA remembers the last six symbols.
        let edge = |symbol, target| Edge {
            symbol: Symbol(symbol),
            target: StateId(target),
        };
        let mut nfa = Automaton::new();
        nfa.push_state(None, &mut vec![edge(0, 0), edge(1, 0), edge(1, 1)]);
        for next in 2..=6 {
            nfa.push_state(None, &mut vec![edge(0, next), edge(1, next)]);
        }
        nfa.push_state(Some(Label::ACCEPT), &mut Vec::new());
        assert_eq!(nfa.to_minimal(&Limits::new().states(64)).unwrap().len(), 64);
        assert_eq!(
            nfa.to_minimal(&Limits::new().states(63)).unwrap_err().kind(),
            ErrorKind::Limit
        );
    }
}
