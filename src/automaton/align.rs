//! Lines a text up with an accepted one that is the fewest insertions, deletions and replacements away.
//!
//! The search is over pairs of a position in the text and a state. Round `n` reaches the pairs that take `n` edits, so
//! the first accepting pair at the end of the text is a closest one.

use rustc_hash::FxHashSet;

use super::{CharAutomaton, StateId};

/// The search may reach this many pairs, and [`NODES_PER_CHAR`] more for each character. That keeps it linear in the
/// text whatever the size of the automaton. A larger budget would find the closest repair of more texts, more slowly.
const BASE_NODES: usize = 20_000;
const NODES_PER_CHAR: usize = 20;

pub(crate) struct Alignment {
    /// The state before each character of the text, and after the last. For an accepted text, an accepting run.
    pub(crate) states: Vec<StateId>,
    pub(crate) repaired: Vec<char>,
}

/// A position in the text and a state, with the step that led there.
#[derive(Clone, Copy)]
struct Node {
    at: usize,
    state: StateId,
    /// The index of the node before. The root is node 0, and its own parent.
    parent: usize,
    /// What the step adds to the repaired text.
    wrote: Option<char>,
}

struct Search<'a> {
    language: &'a CharAutomaton,
    text: &'a [char],
    budget: usize,
    /// The first arrival at each pair, in the order found.
    nodes: Vec<Node>,
    seen: FxHashSet<(usize, StateId)>,
    /// The nodes that this round has yet to try. It is a stack, so the latest positions go first, and an edit falls
    /// where the text goes wrong.
    pending: Vec<Node>,
}

impl CharAutomaton {
    /// `None` if the language is empty. Where the search passes its budget, the repair keeps the longest
    /// stretch that it got through and completes that.
    pub(crate) fn align(&self, text: &[char]) -> Option<Alignment> {
        if self.automaton.is_empty() {
            return None;
        }
        if let Some(states) = self.first_run(text) {
            return Some(Alignment {
                states,
                repaired: text.to_vec(),
            });
        }
        let mut search = Search::new(self, text);
        let last = search.run()?;
        Some(search.trace(last))
    }

    /// The run that always takes the first edge, if it accepts.
    fn first_run(&self, text: &[char]) -> Option<Vec<StateId>> {
        let mut states = Vec::with_capacity(text.len() + 1);
        let mut state = StateId::START;
        for &c in text {
            states.push(state);
            state = self.step(state, c)?;
        }
        states.push(state);
        if self.automaton.is_accepting(state) {
            Some(states)
        } else {
            None
        }
    }
}

impl<'a> Search<'a> {
    fn new(language: &'a CharAutomaton, text: &'a [char]) -> Search<'a> {
        let root = Node {
            at: 0,
            state: StateId::START,
            parent: 0,
            wrote: None,
        };
        Search {
            language,
            text,
            budget: BASE_NODES + NODES_PER_CHAR * text.len(),
            nodes: Vec::new(),
            seen: FxHashSet::default(),
            pending: vec![root],
        }
    }

    /// The index of the node that ends a closest repair, or else of the first that got furthest within the budget.
    fn run(&mut self) -> Option<usize> {
        while self.nodes.len() < self.budget {
            let round_start = self.nodes.len();
            if let Some(accepting) = self.follow_text() {
                return Some(accepting);
            }
            for index in round_start..self.nodes.len() {
                self.propose_edits(index);
            }
        }
        // Of equal keys, `max_by_key` returns the last.
        (0..self.nodes.len()).rev().max_by_key(|&index| self.nodes[index].at)
    }

    /// Reaches the pending nodes, and all that the text leads to from them without an edit. Stops at a node that
    /// accepts at the end of the text, and returns its index.
    fn follow_text(&mut self) -> Option<usize> {
        let automaton = &self.language.automaton;
        while self.nodes.len() < self.budget {
            let node = self.pending.pop()?;
            if !self.seen.insert((node.at, node.state)) {
                continue;
            }
            let index = self.nodes.len();
            self.nodes.push(node);
            if node.at == self.text.len() {
                if automaton.is_accepting(node.state) {
                    return Some(index);
                }
            } else if let Some(symbol) = self.language.alphabet.symbol(self.text[node.at]) {
                for edge in automaton.edges_on(node.state, symbol) {
                    self.pending.push(Node {
                        at: node.at + 1,
                        state: edge.target,
                        parent: index,
                        wrote: Some(self.text[node.at]),
                    });
                }
            }
        }
        None
    }

    /// Adds the nodes that are one edit after node number `parent`. They are tried in the reverse of this order, so a
    /// deletion comes first, and a simpler character before another.
    #[inline(always)]
    fn propose_edits(&mut self, parent: usize) {
        let Node { at, state, .. } = self.nodes[parent];
        let next = self.text.len().min(at + 1);
        let edges = self.language.automaton.edges(state);
        for (index, edge) in edges.iter().enumerate().rev() {
            // The edge before this one gets to the same place with a simpler character.
            if index > 0 && edges[index - 1].target.0 == edge.target.0 {
                continue;
            }
            let wrote = Some(self.language.alphabet.simplest(edge.symbol));
            let insertion = Node {
                at,
                state: edge.target,
                parent,
                wrote,
            };
            let replacement = Node { at: next, ..insertion };
            self.pending.push(insertion);
            self.pending.push(replacement);
        }
        let deletion = Node {
            at: next,
            state,
            parent,
            wrote: None,
        };
        self.pending.push(deletion);
    }

    /// The path from the root to node number `last`, completed to an accepted text.
    fn trace(&self, last: usize) -> Alignment {
        let last_state = self.nodes[last].state;
        let mut states = vec![last_state; self.text.len() + 1];
        let mut repaired = Vec::new();
        let mut index = last;
        loop {
            let node = self.nodes[index];
            states[node.at] = node.state;
            if let Some(c) = node.wrote {
                repaired.push(c);
            }
            if index == 0 {
                break;
            }
            index = node.parent;
        }
        repaired.reverse();
        repaired.extend(self.language.completion(last_state));
        Alignment { states, repaired }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::CharSet;
    use crate::automaton::testing::{random_char_nfa, texts};
    use crate::sample::Rng;

    #[test]
    fn no_accepted_text_is_closer_than_the_repair() {
        let mut rng = Rng::new(1);
        let candidates = texts(4);
        for _ in 0..150 {
            let nfa = random_char_nfa(&mut rng);
            let accepted: Vec<&String> = candidates.iter().filter(|text| nfa.accepts(text)).collect();
            for _ in 0..4 {
                // `x` is outside the alphabet.
                let chars: Vec<char> = (0..rng.below(5))
                    .map(|_| *rng.pick(&['a', 'b', 'c', 'é', 'x']))
                    .collect();
                let text = String::from_iter(&chars);
                let Some(alignment) = nfa.align(&chars) else {
                    assert!(nfa.automaton.is_empty());
                    continue;
                };
                let repaired = String::from_iter(alignment.repaired);
                assert!(nfa.accepts(&repaired));
                assert_eq!(alignment.states.len(), chars.len() + 1);
                let edits = strsim::levenshtein(&text, &repaired);
                for other in &accepted {
                    assert!(
                        edits <= strsim::levenshtein(&text, other),
                        "{text:?} is closer to {other:?} than to {repaired:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn an_accepted_text_gets_an_accepting_run() {
        let mut rng = Rng::new(2);
        let texts = texts(3);
        for _ in 0..100 {
            let nfa = random_char_nfa(&mut rng);
            for text in texts.iter().filter(|text| nfa.accepts(text)) {
                let chars: Vec<char> = text.chars().collect();
                let Alignment { states, repaired } = nfa.align(&chars).unwrap();
                assert_eq!(repaired, chars);
                for (at, &c) in chars.iter().enumerate() {
                    let edges = nfa.automaton.edges_on(states[at], nfa.alphabet.symbol(c).unwrap());
                    assert!(edges.iter().any(|edge| edge.target == states[at + 1]));
                }
                assert!(nfa.automaton.is_accepting(states[chars.len()]));
            }
        }
    }

    #[test]
    fn a_wrong_character_is_deleted_rather_than_replaced() {
        let letters = CharAutomaton::everything(&CharSet::range('a', 'z'));
        assert_eq!(letters.align(&['x', '!', 'y']).unwrap().repaired, ['x', 'y']);
    }
}
