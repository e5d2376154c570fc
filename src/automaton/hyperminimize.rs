//! Merges the states of a DFA that differ on finitely many words, as in the hyper-minimisation of Badr, Geffert and
//! Shipman. The DFA of all names but some keywords has a state for each beginning of a keyword, and becomes that of all
//! names.

use rustc_hash::FxHashMap;

use super::{Automaton, Edge, StateId};

impl Automaton {
    /// A minimal DFA whose language differs in finitely many words from that of this trimmed one.
    ///
    /// A state that finitely many words lead to gives way to another that has the same edges, whether or not that one
    /// accepts. The start stays, so that the empty word keeps its verdict.
    pub(crate) fn without_exceptions(&self) -> Automaton {
        let preamble = self.preamble();
        let mut is_in_preamble = vec![false; self.len()];
        for state in &preamble {
            is_in_preamble[state.index()] = true;
        }
        let mut stand_ins: Vec<StateId> = self.states().collect();
        let mut by_row: FxHashMap<Vec<u32>, StateId> = FxHashMap::default();
        let kernel = self.states().filter(|state| !is_in_preamble[state.index()]);
        for state in kernel.chain(preamble.iter().skip(1).rev().copied()) {
            let mut row = Vec::with_capacity(2 * self.edges(state).len());
            for edge in self.edges(state) {
                row.push(edge.symbol.0);
                row.push(stand_ins.as_slice()[edge.target.index()].0);
            }
            let first_with_row = *by_row.entry(row).or_insert(state);
            if is_in_preamble[state.index()] {
                stand_ins[state.index()] = first_with_row;
            }
        }
        self.redirected(&stand_ins).minimize()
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
        let names = regex(r"[a-z][a-z0-9]*(?:\.[0-9]+)?");
        let others = names.difference(&regex("if|in|int|else|x")).unwrap();
        let others = dfa(&others);
        let merged = CharAutomaton::from_minimal(&others.alphabet, others.automaton.without_exceptions());
        assert!(others.automaton.len() > merged.automaton.len());
        assert_eq!(merged.automaton, dfa(&names).automaton);
    }
}
