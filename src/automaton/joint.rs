//! Bounds the cost of putting many classes and automata over one alphabet.
//!
//! Each class is then listed as the pieces that it holds, and each edge as one for every piece. So many wide classes
//! among many narrow ones cost the product of their numbers.

use rustc_hash::FxHashSet;

use super::{Alphabet, CharAutomaton, CharSet};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// Some of the edges are dropped again at once, so there may be this many for each transition that the limit allows.
const EDGES_PER_TRANSITION: usize = 4;

/// What is to share one alphabet. Sets and automata are listed once for each use.
#[derive(Default)]
pub(crate) struct Joint<'a> {
    pub(crate) sets: Vec<&'a CharSet>,
    pub(crate) machines: Vec<&'a CharAutomaton>,
    /// The characters of literals.
    pub(crate) letters: FxHashSet<char>,
}

impl Joint<'_> {
    /// Fails if the shared alphabet, or the automata over it, would pass a limit.
    pub(crate) fn check(&self, limits: &Limits) -> Result<()> {
        let letters: Vec<CharSet> = self.letters.iter().copied().map(CharSet::single).collect();
        // These cut the others into pieces, but are not themselves listed piece by piece.
        let mut cutters = self.distinct_classes();
        cutters.extend(&letters);

        let universes = self.machines.iter().map(|machine| machine.alphabet.universe());
        let listed: Vec<&CharSet> = self.sets.iter().copied().chain(universes).collect();
        let cuts = cutters.iter().flat_map(|set| set.ranges()).copied();
        limits.check(Limit::Ranges, Alphabet::count_pieces(&listed, cuts))?;
        if self.machines.is_empty() {
            return Ok(());
        }

        let all_sets = cutters.into_iter().chain(self.sets.iter().copied());
        self.check_edges(&Alphabet::partition(&CharSet::all(), all_sets), limits)
    }

    fn distinct_classes(&self) -> FxHashSet<&CharSet> {
        // An automaton may be listed many times, and its address is cheaper to hash than its classes.
        let mut seen = FxHashSet::default();
        let mut classes = FxHashSet::default();
        for &machine in &self.machines {
            if seen.insert(std::ptr::from_ref(machine)) {
                classes.extend(machine.alphabet.classes());
            }
        }
        classes
    }

    fn check_edges(&self, alphabet: &Alphabet, limits: &Limits) -> Result<()> {
        // At worst an edge becomes one for each class. If even that fits, there is no need to count.
        let edges: usize = self.machines.iter().map(|machine| machine.automaton.edge_count()).sum();
        let at_worst = edges.saturating_mul(alphabet.len());
        if limits.check(Limit::Transitions, at_worst).is_ok() {
            return Ok(());
        }
        let mut size: usize = 0;
        for machine in &self.machines {
            size = size.saturating_add(machine.edge_count_over(alphabet));
            limits.check(Limit::Transitions, size / EDGES_PER_TRANSITION)?;
        }
        Ok(())
    }
}

impl CharAutomaton {
    /// How many edges [`over`](CharAutomaton::over) would make.
    fn edge_count_over(&self, alphabet: &Alphabet) -> usize {
        let classes = self.alphabet.classes();
        let widths: Vec<usize> = classes.iter().map(|class| alphabet.symbols_in(class).len()).collect();
        let mut count: usize = 0;
        for state in self.automaton.states() {
            for edge in self.automaton.edges(state) {
                count = count.saturating_add(widths[edge.symbol.index()]);
            }
        }
        count
    }
}
