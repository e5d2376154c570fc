//! Finds an accepting path for a sequence in which each item may match several symbols.
//!
//! The search goes layer by layer, one for each item, and keeps only the first arrival at each state of a layer.

use super::{Automaton, Edge, StateId, Symbol};

struct Arrival {
    edge: Edge,
    /// The index of the arrival at the source of the edge.
    previous: usize,
}

impl Automaton {
    /// An accepting path whose symbols match `items`, one each.
    pub(crate) fn path<T>(&self, items: &[T], matches: impl Fn(&T, Symbol) -> bool) -> Option<Vec<Edge>> {
        // Only the target of the first arrival is ever read.
        let entry = Edge {
            symbol: Symbol(0),
            target: StateId::START,
        };
        let mut arrivals = vec![Arrival {
            edge: entry,
            previous: 0,
        }];
        let mut layer = 0..1;
        for item in items {
            for previous in layer.clone() {
                for &edge in self.edges(arrivals[previous].edge.target) {
                    let next_layer = &arrivals[layer.end..];
                    if matches(item, edge.symbol) && next_layer.iter().all(|other| other.edge.target != edge.target) {
                        arrivals.push(Arrival { edge, previous });
                    }
                }
            }
            layer = layer.end..arrivals.len();
        }
        let mut index = layer.find(|&index| self.is_accepting(arrivals[index].edge.target))?;
        let mut path = Vec::with_capacity(items.len());
        while index > 0 {
            path.push(arrivals[index].edge);
            index = arrivals[index].previous;
        }
        path.reverse();
        Some(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::testing::{label_of, random_nfa, words};
    use crate::sample::Rng;

    #[test]
    fn finds_a_path_for_exactly_the_accepted_words() {
        let mut rng = Rng::new(1);
        let words = words(4);
        for _ in 0..100 {
            let nfa = random_nfa(&mut rng, 1);
            for word in &words {
                let path = nfa.path(word, |&item, symbol| item == symbol);
                assert_eq!(path.is_some(), label_of(&nfa, word).is_some());
                let Some(path) = path else { continue };
                assert!(path.iter().map(|edge| &edge.symbol).eq(word));
                let mut state = StateId::START;
                for edge in path {
                    assert!(nfa.edges(state).contains(&edge));
                    state = edge.target;
                }
                assert!(nfa.is_accepting(state));
            }
        }
    }
}
