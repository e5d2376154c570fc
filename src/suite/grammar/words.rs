//! The pieces from which criteria build their words, read off a network and its table of shortest words.
//!
//! The *finish* of a state is the simplest word from it to the end of its entry. Its *frame* is what the shortest
//! sentence through it has before the state, and after that end. A *way* is a list of steps from the last one back.

use rustc_hash::FxHashMap;

use crate::automaton::{StateId, Symbol};
use crate::error::Result;
use crate::grammar::{Arrival, CompiledGrammar, NO_WORD, Network, ShortestWords};
use crate::limits::{Limit, Limits};
use crate::suite::saturating_sum;

/// A sequence of terminals.
pub(super) type Word = Vec<Symbol>;

/// One sentence may serve many entries, so their frames count against the size of the suite at only one part in so
/// many. More would let a hopeless grammar run longer before it is refused.
const ENTRIES_PER_SENTENCE: usize = 8;

/// How many states are searched for a word that is not empty. The bound keeps a large item from being searched whole
/// for each repetition of it.
const SEARCHED_STATES: usize = 64;

/// A sentence with a gap in it.
#[derive(Clone, Default)]
pub(super) struct Frame {
    pub(super) before: Word,
    pub(super) after: Word,
}

impl Frame {
    /// The sentence with `pieces` in the gap, one after another.
    pub(super) fn around(&self, pieces: &[&[Symbol]]) -> Word {
        let mut length = self.before.len() + self.after.len();
        for piece in pieces {
            length += piece.len();
        }
        let mut word = Word::with_capacity(length);
        word.extend_from_slice(&self.before);
        for piece in pieces {
            word.extend_from_slice(piece);
        }
        word.extend_from_slice(&self.after);
        word
    }
}

/// A network together with its shortest words.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub(super) network: &'a Network,
    pub(super) shortest: &'a ShortestWords,
}

impl<'a> Words<'a> {
    /// The words of the network that has an entry for each node of the grammar.
    pub(super) fn of_nodes(grammar: &'a CompiledGrammar) -> Words<'a> {
        Words {
            network: &grammar.node_network,
            shortest: grammar.shortest_words(),
        }
    }

    /// Whether some sentence passes through a state.
    #[inline(always)]
    pub(super) fn is_reached(self, state: StateId) -> bool {
        self.shortest.through(state) != NO_WORD
    }

    pub(super) fn finish(self, state: StateId) -> Word {
        let mut word = Word::new();
        self.shortest.push_finish(self.network, state, &mut word);
        word
    }

    /// A short word of an entry, which is not empty if that can be helped.
    pub(super) fn non_empty(self, entry: StateId) -> Word {
        let simplest = self.finish(entry);
        if !simplest.is_empty() {
            return simplest;
        }
        let mut arrivals = FxHashMap::default();
        for (state, _, arrival) in self.shortest.search(self.network, entry, SEARCHED_STATES) {
            arrivals.insert(state, arrival);
        }
        // A way through a state that must still read something gives a word that is not empty.
        let remaining = |state: StateId| self.shortest.finish(state);
        let unfinished = arrivals.keys().copied().filter(|&state| remaining(state) > 0);
        let Some(state) = unfinished.min_by_key(|&state| (remaining(state), state)) else {
            return simplest;
        };
        let way = std::iter::successors(arrivals[&state], |step| arrivals[&step.from]);
        self.frame_along(way).around(&[&self.finish(state)])
    }

    pub(super) fn frame(self, state: StateId) -> Frame {
        let (before, after) = self.shortest.around(self.network, state);
        Frame { before, after }
    }

    /// The frame at the end of any way, and not only of the shortest.
    pub(super) fn frame_along(self, way: impl Iterator<Item = Arrival>) -> Frame {
        let (before, after) = self.shortest.surround(self.network, way);
        Frame { before, after }
    }

    /// The shortest way from the start to a state.
    pub(super) fn way_to(self, state: StateId) -> impl Iterator<Item = Arrival> + 'a {
        std::iter::successors(self.shortest.arrival(state), move |step| {
            self.shortest.arrival(step.from)
        })
    }

    /// The terminals that have a text.
    pub(super) fn usable_terminals(self) -> Vec<Symbol> {
        let terminals = (0..self.network.terminals).map(Symbol::new);
        terminals
            .filter(|&symbol| self.shortest.length(self.network, symbol) != NO_WORD)
            .collect()
    }

    /// Refuses a grammar whose shortest sentences are too long to write out. They can grow exponentially with the
    /// number of rules, so a criterion must call this before it builds any.
    pub(super) fn check_sizes(self, limits: &Limits) -> Result<()> {
        let mut longest = 0;
        for state in self.network.graph.states() {
            let length = self.shortest.through(state);
            if length != NO_WORD {
                longest = longest.max(length);
            }
        }
        limits.check(Limit::StringLength, longest)?;
        let frames = self
            .network
            .entries
            .iter()
            .map(|&entry| self.shortest.around_length(entry));
        let total = saturating_sum(frames.filter(|&length| length != NO_WORD));
        limits.check(Limit::SuiteSize, total / ENTRIES_PER_SENTENCE)
    }
}

/// A word without its first terminal, if it has one.
pub(super) fn without_first(word: &[Symbol]) -> &[Symbol] {
    word.get(1..).unwrap_or_default()
}
