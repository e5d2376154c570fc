//! Whether a grammar over characters has a sentence in a range of lengths, so that a request for none is an error
//! that says so. The answer "no" is always right.

use crate::automaton::StateId;
use crate::grammar::{CompiledGrammar, Network};
use crate::request::LengthRange;

/// A set of small lengths, in which bit `n` stands for length `n`.
type LengthSet = u128;

const ONLY_EMPTY: LengthSet = 1 << 0;
const ONE_CHARACTER: LengthSet = 1 << 1;

/// These bound the work, which only buys a better error message.
const MOST_EDGES: usize = 20_000;
const MOST_ROUNDS: usize = 200;

/// It is exact for lengths that fit in a [`LengthSet`], and says yes where it cannot tell.
pub(super) fn may_have_length(grammar: &CompiledGrammar, length_range: LengthRange) -> bool {
    let network = &grammar.node_network;
    let longest_known = LengthSet::BITS as usize - 1;
    if length_range.max > longest_known || network.graph.edge_count() > MOST_EDGES {
        return true;
    }
    let from_min = LengthSet::MAX << length_range.min;
    let up_to_max = LengthSet::MAX >> (longest_known - length_range.max);
    let wanted = from_min & up_to_max;

    // For each state, the lengths found so far that lead to the end of its entry. They grow to a fixed point.
    let shortest = grammar.shortest_words();
    let at_first = |state: StateId| if shortest.finish(state) == 0 { ONLY_EMPTY } else { 0 };
    let mut lengths: Vec<LengthSet> = network.graph.states().map(at_first).collect();
    for _ in 0..MOST_ROUNDS {
        let before = lengths.clone();
        // A sweep in each direction carries lengths along a chain however its states are numbered.
        for state in network.graph.states().chain(network.graph.states().rev()) {
            add_lengths_of_edges(network, state, &mut lengths);
        }
        if lengths[network.start().index()] & wanted != 0 {
            return true;
        }
        if lengths == before {
            return false;
        }
    }
    true
}

fn add_lengths_of_edges(network: &Network, state: StateId, lengths: &mut [LengthSet]) {
    for edge in network.graph.edges(state) {
        let mut of_edge = match network.callee(edge.symbol) {
            Some(callee) => lengths[network.entry(callee).index()],
            None => ONE_CHARACTER,
        };
        let of_rest = lengths[edge.target.index()];
        // A shift adds one length to every member of a set. Each turn takes the least length of the edge and clears it.
        while of_edge != 0 {
            lengths[state.index()] |= of_rest << of_edge.trailing_zeros();
            of_edge &= of_edge - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{ebnf, texts_up_to};

    #[test]
    fn agrees_with_trying_every_text() {
        for rules in [
            "s ::= 'a' s 'b' | 'ab'",
            "s ::= 'aaa'* 'b'",
            "s ::= s s 'a' | 'bb'",
            "s ::= 'a' | 'babab'",
        ] {
            let grammar = ebnf(rules);
            let sentences: Vec<String> = texts_up_to("ab", 8)
                .into_iter()
                .filter(|text| grammar.accepts(text))
                .collect();
            for min in 0..=8 {
                for max in min..=8 {
                    let range = LengthRange { min, max, closed: true };
                    let expected = sentences.iter().any(|text| range.holds(text));
                    assert_eq!(may_have_length(&grammar, range), expected, "{rules} in {range:?}");
                }
            }
        }
    }
}
