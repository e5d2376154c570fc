//! The shortest word that makes a sentence of what an Earley chart has read.
//!
//! The search is Dijkstra's over the calls that are open. Finishing one from some state leads to each caller that waits
//! for it, until the root call is finished.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::automaton::{StateId, Symbol};
use crate::grammar::network::Network;
use crate::grammar::network::shortest::ShortestWords;
use crate::grammar::recognize::earley::{CallId, Chart, ROOT};

/// The finishing of one call from one state.
#[derive(Clone, Copy)]
struct Step {
    state: StateId,
    call: CallId,
    /// The index of the step that finished its callee.
    previous: Option<usize>,
}

/// `None` if the word would have more than `longest` characters.
pub(super) fn completion(
    chart: &Chart,
    network: &Network,
    words: &ShortestWords,
    longest: usize,
) -> Option<Vec<Symbol>> {
    let mut steps = Vec::new();
    // The heap holds lengths and indices of steps, so the earlier step wins a tie.
    let mut heap = BinaryHeap::new();
    for item in chart.kernel() {
        heap.push(Reverse((words.finish(item.state), steps.len())));
        steps.push(Step {
            state: item.state,
            call: item.call,
            previous: None,
        });
    }
    let mut finished = FxHashSet::default();
    while let Some(Reverse((length, index))) = heap.pop() {
        if length > longest {
            break;
        }
        let call = steps[index].call;
        if call == ROOT {
            return Some(word_up_to(index, &steps, network, words));
        }
        if !finished.insert(call) {
            continue;
        }
        let mut next_wait = chart.call(call).last_wait;
        while let Some(id) = next_wait {
            let wait = chart.wait(id);
            heap.push(Reverse((length.saturating_add(words.finish(wait.target)), steps.len())));
            steps.push(Step {
                state: wait.target,
                call: wait.caller,
                previous: Some(index),
            });
            next_wait = wait.earlier;
        }
    }
    None
}

/// The finishes of the steps that lead to the one at `last`, innermost call first.
fn word_up_to(last: usize, steps: &[Step], network: &Network, words: &ShortestWords) -> Vec<Symbol> {
    let outermost_first: Vec<usize> = std::iter::successors(Some(last), |&index| steps[index].previous).collect();
    let mut word = Vec::new();
    for &index in outermost_first.iter().rev() {
        words.push_finish(network, steps[index].state, &mut word);
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::random_grammars;

    #[test]
    fn a_prefix_is_completed_to_the_shortest_sentence_that_starts_with_it() {
        for example in random_grammars(5) {
            let network = example.grammar.rule_network();
            let words = example.grammar.rule_words();
            for sentence in &example.sentences {
                let prefix = &sentence[..sentence.len() / 2];
                let longer = example.sentences.iter().filter(|text| text.starts_with(prefix));
                let missing = longer.map(String::len).min().unwrap() - prefix.len();
                let mut word = example.word(prefix);
                let mut chart = Chart::new(network);
                chart.read(&word);
                if missing > 0 {
                    assert_eq!(
                        completion(&chart, network, words, missing - 1),
                        None,
                        "{prefix:?} in {example}"
                    );
                }
                word.extend(completion(&chart, network, words, missing).unwrap());
                assert_eq!(word.len(), prefix.len() + missing, "{prefix:?} in {example}");
                assert!(example.grammar.accepts_word(&word), "{prefix:?} in {example}");
            }
        }
    }
}
