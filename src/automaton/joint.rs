//! Bounds the cost of putting many classes and machines over one alphabet.
//!
//! Each class is then listed as the pieces that it holds, and each edge as one for every piece. So many wide classes
//! among many narrow ones cost the product of their numbers.

use rustc_hash::FxHashSet;

use super::{Alphabet, CharAutomaton, CharSet};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// Some of the edges are dropped again at once, so there may be this many for each transition that the limit allows.
const EDGES_PER_TRANSITION: usize = 4;

/// What is to share one alphabet. Sets and machines are listed once for each use.
#[derive(Default)]
pub(crate) struct Joint<'a> {
    pub(crate) sets: Vec<&'a CharSet>,
    pub(crate) machines: Vec<&'a CharAutomaton>,
    /// The characters of literals.
    pub(crate) letters: FxHashSet<char>,
}

impl Joint<'_> {
    pub(crate) fn check(&self, limits: &Limits) -> Result<()> {
        let mut seen = FxHashSet::default();
        let distinct = self
            .machines
            .iter()
            .filter(|&&machine| seen.insert(std::ptr::from_ref(machine)));
        let letters: Vec<CharSet> = self.letters.iter().copied().map(CharSet::single).collect();
        let cutters: FxHashSet<&CharSet> = distinct
            .flat_map(|machine| machine.alphabet.classes())
            .chain(&letters)
            .collect();

        let universes = self.machines.iter().map(|machine| machine.alphabet.universe());
        let listed: Vec<&CharSet> = self.sets.iter().copied().chain(universes).collect();
        let cuts = cutters.iter().flat_map(|set| set.ranges()).copied();
        limits.check(Limit::Ranges, Alphabet::count_pieces(&listed, cuts))?;
        if self.machines.is_empty() {
            return Ok(());
        }

        let alphabet = Alphabet::partition(&CharSet::all(), cutters.into_iter().chain(self.sets.iter().copied()));
        let edges: usize = self.machines.iter().map(|machine| machine.automaton.edge_count()).sum();
        if limits
            .check(Limit::Transitions, edges.saturating_mul(alphabet.len()))
            .is_ok()
        {
            return Ok(());
        }
        let mut size: usize = 0;
        for machine in &self.machines {
            size = size.saturating_add(machine.edge_count_over(&alphabet));
            limits.check(Limit::Transitions, size / EDGES_PER_TRANSITION)?;
        }
        Ok(())
    }
}

impl CharAutomaton {
    /// How many edges [`over`](Machine::over) would make.
    fn edge_count_over(&self, alphabet: &Alphabet) -> usize {
        let widths: Vec<usize> = self
            .alphabet
            .classes()
            .iter()
            .map(|class| alphabet.symbols_in(class).len())
            .collect();
        let edges = self.automaton.states().flat_map(|state| self.automaton.edges(state));
        edges.fold(0, |count, edge| count.saturating_add(widths[edge.symbol.index()]))
    }
}
