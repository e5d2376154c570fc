//! The states at which `Coverage::Standard` takes a closer look.
//!
//! A long counted repeat has many states of one kind, and a recogniser that is right at the first and the last of
//! them is seldom wrong between. Leaving those between out keeps the suite compact.

use crate::automaton::{CharAutomaton, StateId};

/// A kind with at most this many states is in focus as a whole. More would make the suites of short repeats larger.
const RARE_KIND: usize = 6;

/// All states of each rare kind, and the first and the last of each common one.
pub(super) struct Focus {
    by_state: Vec<bool>,
}

impl Focus {
    pub(super) fn new(dfa: &CharAutomaton) -> Focus {
        let mut by_state = vec![false; dfa.automaton.len()];
        for kind in dfa.kinds() {
            for (index, state) in kind.iter().enumerate() {
                let is_first_or_last = index == 0 || index + 1 == kind.len();
                by_state[state.index()] = kind.len() <= RARE_KIND || is_first_or_last;
            }
        }
        Focus { by_state }
    }

    #[inline(always)]
    pub(super) fn contains(&self, state: StateId) -> bool {
        self.by_state[state.index()]
    }

    pub(super) fn states(&self) -> impl Iterator<Item = StateId> + '_ {
        let all = (0..self.by_state.len()).map(StateId::new);
        all.filter(|&state| self.contains(state))
    }
}
