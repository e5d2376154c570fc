//! Shortest words of a network: from each state to the end of its entry, and from the start through each state.
//!
//! The first kind is called the state's finish. Lengths count the characters of each terminal's simplest text. Only
//! lengths and single steps are stored, since the words themselves can be exponentially long.

mod finishes;
mod search;

use rustc_hash::FxHashMap;

use super::Network;
use crate::automaton::{Edge, StateId, Symbol};
use finishes::Finishes;
use search::Search;

/// The length where there is no word. Real lengths saturate just below it.
pub(crate) const NO_WORD: usize = usize::MAX;

/// The length of one word after another.
pub(super) fn add_lengths(first: usize, second: usize) -> usize {
    if first == NO_WORD || second == NO_WORD {
        NO_WORD
    } else {
        first.saturating_add(second).min(NO_WORD - 1)
    }
}

/// One step of a way through a network.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrival {
    pub(crate) from: StateId,
    pub(crate) edge: Edge,
    /// Whether it goes into the edge's callee, and not along the edge.
    pub(crate) enters: bool,
}

impl Arrival {
    #[inline(always)]
    pub(super) fn entering(from: StateId, edge: Edge) -> Arrival {
        Arrival {
            from,
            edge,
            enters: true,
        }
    }

    #[inline(always)]
    pub(super) fn along(from: StateId, edge: Edge) -> Arrival {
        Arrival {
            from,
            edge,
            enters: false,
        }
    }
}

/// All tables but the first are by state.
pub(crate) struct ShortestWords {
    terminal_lengths: Vec<usize>,
    finish_lengths: Vec<usize>,
    /// The first edge of the finish.
    onward: Vec<Option<Edge>>,
    /// The length of all that surrounds a state: what comes before it, and what its callers still need.
    around_lengths: Vec<usize>,
    /// The last step of the shortest way from the start.
    arrivals: Vec<Option<Arrival>>,
    /// The next state on the finish whose step adds to the word.
    ahead: Vec<StateId>,
    /// The same on the way back to the start.
    behind: Vec<StateId>,
}

/// For each of `count` states, where following `skip` ends. It must have no cycle. Words that are read off through
/// such a table cost their length, however long the chains of rules that only call the next.
pub(super) fn shortcuts(count: usize, skip: impl Fn(StateId) -> Option<StateId>) -> Vec<StateId> {
    let mut known_ends: Vec<Option<StateId>> = vec![None; count];
    let mut ends = Vec::with_capacity(count);
    let mut passed = Vec::new();
    for mut state in (0..count).map(StateId::new) {
        while known_ends[state.index()].is_none()
            && let Some(next) = skip(state)
        {
            passed.push(state);
            state = next;
        }
        let end = known_ends[state.index()].unwrap_or(state);
        while let Some(state) = passed.pop() {
            known_ends[state.index()] = Some(end);
        }
        ends.push(end);
    }
    ends
}

impl ShortestWords {
    /// `examples` has the simplest text of each terminal that may be used.
    pub(crate) fn new(network: &Network, examples: &[Option<String>]) -> ShortestWords {
        let Finishes {
            terminal_lengths,
            lengths,
            onward,
        } = Finishes::new(network, examples);
        let mut words = ShortestWords {
            terminal_lengths,
            finish_lengths: lengths,
            onward,
            around_lengths: Vec::new(),
            arrivals: Vec::new(),
            ahead: Vec::new(),
            behind: Vec::new(),
        };
        // Each of these reads the tables that were filled before it.
        words.find_surroundings(network);
        words.find_shortcuts(network);
        words
    }

    fn find_surroundings(&mut self, network: &Network) {
        let mut lengths = vec![NO_WORD; network.graph.len()];
        let mut arrivals = vec![None; network.graph.len()];
        for reached in Search::new(self, network, network.start(), &mut lengths) {
            arrivals[reached.state.index()] = reached.arrival;
        }
        self.around_lengths = lengths;
        self.arrivals = arrivals;
    }

    /// A call that has nothing to read after it adds nothing to a word, so reading may skip it in both directions.
    fn find_shortcuts(&mut self, network: &Network) {
        self.ahead = shortcuts(network.graph.len(), |state| {
            let edge = self.onward(state)?;
            if self.finish(edge.target) == 0 {
                network.called_state(edge.symbol)
            } else {
                None
            }
        });
        self.behind = shortcuts(network.graph.len(), |state| {
            let step = self.arrival(state)?;
            if step.enters && self.finish(step.edge.target) == 0 {
                Some(step.from)
            } else {
                None
            }
        });
    }

    /// Up to `most` states that `from` leads to, nearest first by the length of their surroundings. Each comes with
    /// that length and the last step of the way there.
    pub(crate) fn search<'a>(
        &'a self,
        network: &'a Network,
        from: StateId,
        most: usize,
    ) -> impl Iterator<Item = (StateId, usize, Option<Arrival>)> + 'a {
        let nearest = Search::new(self, network, from, FxHashMap::default()).take(most);
        nearest.map(|reached| (reached.state, reached.length, reached.arrival))
    }

    /// The fewest characters from `state` to the end of its entry.
    pub(crate) fn finish(&self, state: StateId) -> usize {
        self.finish_lengths[state.index()]
    }

    /// The first edge of the shortest finish from `state`.
    pub(crate) fn onward(&self, state: StateId) -> Option<Edge> {
        self.onward[state.index()]
    }

    /// The fewest characters of a sentence through `state`.
    pub(crate) fn through(&self, state: StateId) -> usize {
        add_lengths(self.around_lengths[state.index()], self.finish(state))
    }

    /// The fewest characters of a sentence through `state`, less the finish from `state`.
    pub(crate) fn around_length(&self, state: StateId) -> usize {
        self.around_lengths[state.index()]
    }

    /// The last step of the shortest way from the start to `state`.
    pub(crate) fn arrival(&self, state: StateId) -> Option<Arrival> {
        self.arrivals[state.index()]
    }

    /// The fewest characters of a terminal or a call.
    pub(crate) fn length(&self, network: &Network, symbol: Symbol) -> usize {
        match network.called_state(symbol) {
            Some(called) => self.finish(called),
            None => self.terminal_lengths[symbol.index()],
        }
    }

    /// Appends the simplest word from `state` to the end of its entry. The caller must see that it is not too long.
    pub(crate) fn push_finish(&self, network: &Network, state: StateId, word: &mut Vec<Symbol>) {
        let mut pending = vec![state];
        while let Some(state) = pending.pop() {
            let state = self.ahead[state.index()];
            // An empty finish is skipped, since its derivation can be of any size.
            if self.finish(state) == 0 {
                continue;
            }
            let Some(edge) = self.onward(state) else {
                continue;
            };
            pending.push(edge.target);
            match network.called_state(edge.symbol) {
                Some(called) => pending.push(called),
                None => word.push(edge.symbol),
            }
        }
    }

    /// Appends a terminal, or the simplest word of a call.
    pub(crate) fn push_symbol(&self, network: &Network, symbol: Symbol, word: &mut Vec<Symbol>) {
        match network.called_state(symbol) {
            Some(called) => self.push_finish(network, called, word),
            None => word.push(symbol),
        }
    }

    /// The word before `state` in the shortest sentence through it, and the word after the end of its entry.
    pub(crate) fn around(&self, network: &Network, state: StateId) -> (Vec<Symbol>, Vec<Symbol>) {
        let last_step = |state: StateId| self.arrival(self.behind[state.index()]);
        let way = std::iter::successors(last_step(state), |step| last_step(step.from));
        self.surround(network, way)
    }

    /// The word along any way, which is given from its last step back, and the word that finishes the calls it enters.
    pub(crate) fn surround(&self, network: &Network, way: impl Iterator<Item = Arrival>) -> (Vec<Symbol>, Vec<Symbol>) {
        let way: Vec<Arrival> = way.collect();
        let mut before = Vec::new();
        for step in way.iter().rev() {
            if !step.enters {
                self.push_symbol(network, step.edge.symbol, &mut before);
            }
        }
        let mut after = Vec::new();
        for step in &way {
            if step.enters {
                self.push_finish(network, step.edge.target, &mut after);
            }
        }
        (before, after)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::{LONGEST, random_grammars};

    #[test]
    fn the_finish_of_the_start_is_the_simplest_sentence() {
        for example in random_grammars(3) {
            let grammar = &example.grammar;
            let simplest = example.sentences.iter().min_by_key(|text| text.len());
            for network in [&grammar.node_network, grammar.rule_network()] {
                let words = ShortestWords::new(network, &grammar.terminals.examples());
                let Some(simplest) = simplest else {
                    assert!(words.finish(network.start()) > LONGEST, "{example}");
                    continue;
                };
                let mut word = Vec::new();
                words.push_finish(network, network.start(), &mut word);
                assert_eq!(words.finish(network.start()), simplest.len(), "{example}");
                assert_eq!(word, example.word(simplest), "{example}");
            }
        }
    }

    #[test]
    fn the_words_around_a_state_make_a_sentence_of_the_stated_length() {
        for example in random_grammars(4) {
            let network = &example.grammar.node_network;
            let words = example.grammar.shortest_words();
            for state in network.graph.states().filter(|&state| words.through(state) != NO_WORD) {
                let (mut word, after) = words.around(network, state);
                words.push_finish(network, state, &mut word);
                word.extend(after);
                assert_eq!(word.len(), words.through(state), "{example}");
                assert!(example.grammar.accepts_word(&word), "{example}");
            }
        }
    }
}
