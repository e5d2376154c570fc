//! Merges the states of a DFA that differ on finitely many words, as in the hyper-minimisation of Badr, Geffert and
//! Shipman. The DFA of all names but some keywords has a state for each beginning of a keyword, and becomes that of all
//! names.

use rustc_hash::FxHashMap;

use super::{Automaton, Edge, StateId};
use crate::util::SharedSort;

/// How often the states on and after cycles are grouped by their edges. Each round finds those that differ on words one
/// symbol longer, and the loops of real tokens need one or two.
const KERNEL_ROUNDS: usize = 4;

impl Automaton {
    /// A minimal DFA whose language differs in finitely many words from that of this trimmed one.
    ///
    /// A state that finitely many words lead to gives way to another whose edges lead to the same groups, whether or
    /// not that one accepts. The start stays, so that the empty word keeps its verdict.
    pub(crate) fn without_exceptions(&self) -> Automaton {
        let preamble = self.preamble();
        let mut is_in_preamble = vec![false; self.len()];
        for state in &preamble {
            is_in_preamble[state.index()] = true;
        }
        let mut kernel: Vec<StateId> = self.states().filter(|state| !is_in_preamble[state.index()]).collect();
        // The first of a group stands for it, and an accepting one loses no words.
        kernel.order_by_key(|&state| !self.is_accepting(state));
        let mut groups: Vec<StateId> = self.states().collect();
        let mut by_row = FxHashMap::default();
        for _ in 0..KERNEL_ROUNDS {
            by_row.clear();
            let leaders = kernel
                .iter()
                .map(|&state| *by_row.entry(self.row(state, &groups)).or_insert(state));
            for (state, leader) in kernel.iter().zip(Vec::from_iter(leaders)) {
                groups[state.index()] = leader;
            }
        }
        let mut stand_ins: Vec<StateId> = self.states().collect();
        for &state in preamble.iter().skip(1).rev() {
            let leader = *by_row.entry(self.row(state, &groups)).or_insert(state);
            groups[state.index()] = leader;
            stand_ins[state.index()] = leader;
        }
        self.redirected(&stand_ins).minimize()
    }

    /// The symbol of each edge of a state, and the group of its target.
    fn row(&self, state: StateId, groups: &[StateId]) -> Vec<u32> {
        let mut row = Vec::with_capacity(2 * self.edges(state).len());
        for edge in self.edges(state) {
            row.push(edge.symbol.0);
            row.push(groups[edge.target.index()].0);
        }
        row
    }

    /// The states that no cycle leads to, in topological order.
    fn preamble(&self) -> Vec<StateId> {
        let mut in_degrees = vec![0usize; self.len()];
        let in_degrees = in_degrees.as_mut_slice();
        for state in self.states() {
            for edge in self.edges(state) {
                in_degrees[edge.target.index()] += 1;
            }
        }
        let mut order = Vec::new();
        if in_degrees[StateId::START.index()] == 0 {
            order.push(StateId::START);
        }
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            done += 1;
            for edge in self.edges(state) {
                in_degrees[edge.target.index()] -= 1;
                if in_degrees[edge.target.index()] == 0 {
                    order.push(edge.target);
                }
            }
        }
        order
    }

    /// What the start reaches if each edge leads to the stand-in of its target.
    fn redirected(&self, stand_ins: &[StateId]) -> Automaton {
        let mut reached = vec![StateId::START];
        let mut numbers = vec![None; self.len()];
        numbers[StateId::START.index()] = Some(StateId::START);
        let mut result = Automaton::new();
        let mut edges = Vec::new();
        while let Some(&state) = reached.get(result.len()) {
            for &Edge { symbol, target } in self.edges(state) {
                let stand_in = stand_ins[target.index()];
                let target = *numbers[stand_in.index()].get_or_insert_with(|| {
                    reached.push(stand_in);
                    StateId::new(reached.len() - 1)
                });
                edges.push(Edge { symbol, target });
            }
            result.push_state(self.label(state), &mut edges);
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use crate::automaton::CharAutomaton;
    use crate::engine::LanguageEngine;

    fn dfa(language: &crate::Language) -> &CharAutomaton {
        let engine: &LanguageEngine = &language.engine;
        engine.dfa("a test").unwrap()
    }

    #[test]
    fn names_without_keywords_become_names() {
        let regex = |pattern| crate::Language::regex(pattern).unwrap();
        for pattern in [r"[a-z][a-z0-9]*(?:\.[0-9]+)?", "[a-z]+(?:-+[a-z]+)*"] {
            let names = regex(pattern);
            let others = names.difference(&regex("if|in|int|end|end-if|x")).unwrap();
            let others = dfa(&others);
            let merged = CharAutomaton::from_minimal(&others.alphabet, others.automaton.without_exceptions());
            assert!(merged.automaton.len() <= dfa(&names).automaton.len() + 1, "{pattern}");
            for text in ["", "a", "if", "ifs", "int", "a-", "a-b", "a1", "a.", "a.1", "1"] {
                assert_eq!(merged.accepts(text), names.contains(text), "{pattern}: {text}");
            }
        }
    }
}
