//! The states at which `Coverage::Standard` takes a closer look.
//!
//! A long counted repeat has many states of one kind, and a recogniser that is right at the first and the last of
//! them is seldom wrong between. Leaving those between out keeps the suite compact.
//!
//! A DFA of thousands of keywords has few states of a kind, and a case for each state and class would make half a
//! million. Its suite is thinned: the states share out the classes, and only some of them are in focus.

use crate::automaton::{CharAutomaton, StateId, Symbol};
use crate::suite::leniency::spread;
use crate::suite::{Collector, Target};

/// A kind with at most this many states is in focus as a whole. More would make the suites of short repeats larger.
const RARE_KIND: usize = 6;

/// How many pairs of a state and a class are tried at most. Each costs a case or two, so this many take a few seconds
/// unoptimised. The lexer of a language like C has fewer.
const MOST_PAIRS: usize = 60_000;
/// How many states are in focus in a suite that is thinned. Each costs dozens of cases.
const MOST_IN_THINNED_FOCUS: usize = 1000;

/// All states of each rare kind, and the first and the last of each common one.
pub(super) struct Focus {
    by_state: Vec<bool>,
    /// Each state tries one class in so many. It is 1 unless the suite is thinned.
    pub(super) stride: usize,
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
        let pairs = dfa.automaton.len().saturating_mul(dfa.alphabet.len());
        let stride = pairs.div_ceil(MOST_PAIRS).max(1);
        let mut focus = Focus { by_state, stride };
        if focus.is_thinned() {
            let candidates = focus.states().collect();
            focus.by_state.fill(false);
            for state in spread(candidates, MOST_IN_THINNED_FOCUS) {
                focus.by_state[state.index()] = true;
            }
        }
        focus
    }

    pub(super) fn is_thinned(&self) -> bool {
        self.stride > 1
    }

    /// Whether a class gets a case at a state. States that follow each other take turns.
    #[inline(always)]
    pub(super) fn tries(&self, state: StateId, symbol: Symbol) -> bool {
        (state.index() + symbol.index()).is_multiple_of(self.stride)
    }

    /// The classes that a state refuses and tries.
    pub(super) fn wrong_classes(&self, dfa: &CharAutomaton, state: StateId) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for symbol in dfa.alphabet.symbols() {
            if self.tries(state, symbol) && dfa.automaton.step(state, symbol).is_none() {
                symbols.push(symbol);
            }
        }
        symbols
    }

    /// Says what a thinned suite leaves out.
    pub(super) fn list_left_out(&self, out: &mut Collector) {
        if self.is_thinned() {
            out.uncovered.push(Target::new(format!(
                "each of the {} states tries only one class in {}; `Coverage::Errors` and `Coverage::Transitions` try all",
                self.by_state.len(),
                self.stride
            )));
        }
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
