//! Lines a text up with an accepted one that is the fewest insertions, deletions and replacements away.

use rustc_hash::FxHashSet;

use super::{CharAutomaton, StateId};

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
    parent: usize,
    wrote: Option<char>,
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
        let budget = 20_000 + 20 * text.len();
        let (mut nodes, mut seen) = (Vec::<Node>::new(), FxHashSet::default());
        let mut pending = vec![Node {
            at: 0,
            state: StateId::START,
            parent: 0,
            wrote: None,
        }];
        while nodes.len() < budget {
            // One round is one more edit: first all that is free, then the edits of the next round.
            let round = nodes.len();
            while let Some(node) = pending.pop().filter(|_| nodes.len() < budget) {
                if !seen.insert((node.at, node.state)) {
                    continue;
                }
                nodes.push(node);
                let parent = nodes.len() - 1;
                match text.get(node.at).map(|&c| (c, self.alphabet.symbol(c))) {
                    None if self.automaton.is_accepting(node.state) => return Some(self.trace(text, &nodes, parent)),
                    Some((c, Some(symbol))) => {
                        let edges = self.automaton.edges_on(node.state, symbol).iter();
                        pending.extend(edges.map(|edge| Node {
                            at: node.at + 1,
                            state: edge.target,
                            parent,
                            wrote: Some(c),
                        }));
                    }
                    _ => {}
                }
            }
            // The stack takes the latest places first, so that the edit falls where the text goes wrong.
            for (parent, node) in nodes.iter().enumerate().skip(round) {
                let mut last = None;
                for edge in self.automaton.edges(node.state).iter().rev() {
                    let edit = Node {
                        at: node.at,
                        state: edge.target,
                        parent,
                        wrote: Some(self.alphabet.simplest(edge.symbol)),
                    };
                    if last.replace(edge.target) == Some(edge.target) {
                        pending.truncate(pending.len() - 2);
                    }
                    pending.extend([
                        edit,
                        Node {
                            at: text.len().min(node.at + 1),
                            ..edit
                        },
                    ]);
                }
                pending.push(Node {
                    at: text.len().min(node.at + 1),
                    state: node.state,
                    parent,
                    wrote: None,
                });
            }
        }
        let furthest = (0..nodes.len()).rev().max_by_key(|&index| nodes[index].at)?;
        Some(self.trace(text, &nodes, furthest))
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
        self.automaton.is_accepting(state).then_some(states)
    }

    fn trace(&self, text: &[char], nodes: &[Node], mut index: usize) -> Alignment {
        let last = nodes[index].state;
        let (mut states, mut repaired) = (vec![last; text.len() + 1], Vec::new());
        loop {
            states[nodes[index].at] = nodes[index].state;
            repaired.extend(nodes[index].wrote);
            if index == 0 {
                break;
            }
            index = nodes[index].parent;
        }
        repaired.reverse();
        repaired.extend(self.completion(last));
        Alignment { states, repaired }
    }
}
