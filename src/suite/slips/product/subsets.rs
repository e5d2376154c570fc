//! The subset construction, which is run only as far as it is needed. The original's states are kept.

use std::rc::Rc;

use super::{EXPLORED_STATES, Kernel, Product, Subset, SubsetId, plainest};
use crate::automaton::{Side, StateId};
use crate::suite::slips::letters::{Letter, Mask};
use crate::suite::slips::nfa::Version;
use crate::util::SharedSort;

impl Product<'_> {
    /// Says whether there was a state left to explore.
    pub(super) fn explore_one(&mut self) -> bool {
        if self.explored == self.subsets.len().min(EXPLORED_STATES) || self.budget.is_spent() {
            return false;
        }
        let id = SubsetId::new(self.explored);
        for state in &self.subset(id).states {
            self.first_with[state.index()].get_or_insert(id);
        }
        self.explored += 1;
        true
    }

    /// The first state of the original that has a patched part. The states on its access come before it, so the variant
    /// gets there as the original does.
    pub(super) fn first_patched(&mut self) -> Option<SubsetId> {
        loop {
            self.budget.spend(self.nfa.patched.len());
            let firsts = self
                .nfa
                .patched
                .iter()
                .filter_map(|entry| self.first_with[entry.index()]);
            let first = firsts.min();
            if first.is_some() || !self.explore_one() {
                return first;
            }
        }
    }

    pub(super) fn subset(&mut self, id: SubsetId) -> Rc<Subset<SubsetId>> {
        if let Some(known) = &self.subsets[id.index()] {
            return known.clone();
        }
        let kernel = self.kernels.get(id.index()).to_vec();
        let Subset { label, moves, states } = self.expand(&kernel, Version::Original);
        let mut numbered = Vec::with_capacity(moves.len());
        for (mask, kernel) in moves {
            let target = self.kernels.intern(&kernel);
            if target == self.subsets.len() {
                self.subsets.push(None);
                self.arrivals.push(Some((id, plainest(&mask))));
            }
            numbered.push((mask, SubsetId::new(target)));
        }
        let subset = Rc::new(Subset {
            label,
            moves: numbered,
            states,
        });
        self.subsets[id.index()] = Some(subset.clone());
        subset
    }

    pub(super) fn access(&self, id: SubsetId) -> Vec<Letter> {
        let steps = std::iter::successors(self.arrivals[id.index()], |&(from, _)| self.arrivals[from.index()]);
        let mut word: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }

    pub(super) fn is_patched(&self, subset: &Subset<SubsetId>) -> bool {
        self.budget.spend(self.nfa.patched.len());
        self.nfa
            .patched
            .iter()
            .any(|entry| subset.states.binary_search(entry).is_ok())
    }

    pub(super) fn expand(&mut self, kernel: &[u32], version: Version) -> Subset<Kernel> {
        let mut subset = Subset {
            label: None,
            moves: Vec::new(),
            states: Vec::new(),
        };
        let Some((&side, kernel)) = kernel.split_last() else {
            return subset;
        };
        let (before, _) = Side::EXAMPLES[side as usize];
        let at_end = self.nfa.closure(kernel, version, before, Side::Boundary);
        subset.label = at_end.label.map(|label| self.meanings[label.index()]);
        subset.states = at_end.states;
        if self.nfa.has_assertions {
            for (after, letters) in &self.context.letters.sides {
                let closure = self.nfa.closure(kernel, version, before, *after);
                subset.states.extend(closure.states);
                subset.moves.extend(self.moves(&closure.reads, Some(letters), *after));
            }
        } else {
            subset.moves = self.moves(&at_end.reads, None, Side::Other);
        }
        self.budget.spend(subset.states.len());
        if version == Version::Original {
            subset.states.sort_unstable();
        }
        subset.moves.order_by_key(|(mask, _)| plainest(mask));
        subset
    }

    /// Splits the letters, or those `within` one side, by the states that they lead to.
    fn moves(&self, reads: &[(Rc<Mask>, StateId)], within: Option<&Mask>, side: Side) -> Vec<(Mask, Kernel)> {
        let mut moves: Vec<(Mask, Kernel)> = Vec::new();
        for (mask, target) in reads {
            let mut unplaced = Mask::clone(mask);
            if let Some(within) = within {
                unplaced.intersect_with(within);
            }
            self.budget.spend(moves.len());
            for index in 0..moves.len() {
                let (letters, kernel) = &mut moves[index];
                if letters.is_disjoint(mask) {
                    continue;
                }
                unplaced.difference_with(letters);
                let others = (!letters.is_subset(mask)).then(|| (without(letters, mask), kernel.clone()));
                letters.intersect_with(mask);
                kernel.push(target.0);
                moves.extend(others);
            }
            if !unplaced.is_clear() {
                moves.push((unplaced, vec![target.0]));
            }
        }
        for (_, kernel) in &mut moves {
            kernel.sort_unstable();
            kernel.dedup();
            kernel.push(side as u32);
        }
        moves
    }
}

fn without(mask: &Mask, others: &Mask) -> Mask {
    let mut rest = mask.clone();
    rest.difference_with(others);
    rest
}
