//! The loops of a text's path through the configuration graph of an LL(1) grammar.
//!
//! Between two visits to one configuration the parser has got nowhere, so cutting that stretch keeps the verdict. Such
//! a stretch need not be a node of the derivation, and it is found in a rejected text as well.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::grammar::CompiledGrammar;
use crate::util::{Interner, SharedSort};

/// How many of the longest loops are tried. Each may cost a run of the user's test, and other passes cut short ones.
const MOST_LOOPS: usize = 32;

/// Stacks are compared by their height and this much of their top, so that deep nesting does not cost its square. Two
/// that differ further down only give a proposal that the driver drops.
const COMPARED_DEPTH: usize = 16;

/// The stretches, in characters, that leave the parser as they found it, longest first.
pub(super) fn loops(grammar: &CompiledGrammar, text: &[char]) -> Vec<Range<usize>> {
    let Some(graph) = grammar.ll1_graph() else {
        return Vec::new();
    };
    let string = String::from_iter(text);
    let char_starts: Vec<usize> = string.char_indices().map(|(byte, _)| byte).collect();
    let input = grammar.terminals.read(&string);
    let terminal_spans = input.spans(&string);

    let mut configurations = Interner::new();
    let mut first_visits = FxHashMap::default();
    let mut loops = Vec::new();
    graph.trace(&input.word, |state, stack, terminal| {
        let mut configuration = vec![state.0, stack.len() as u32];
        configuration.extend(stack.iter().rev().take(COMPARED_DEPTH).map(|state| state.0));
        let here = match terminal_spans.get(terminal) {
            Some(span) => char_starts.partition_point(|&byte| byte < span.start),
            None => text.len(),
        };
        let first_visit = *first_visits
            .entry(configurations.intern(&configuration))
            .or_insert(here);
        if first_visit < here {
            loops.push(first_visit..here);
        }
    });
    loops.order_by_key(|stretch| Reverse(stretch.len()));
    loops.truncate(MOST_LOOPS);
    loops
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{LISTS, ebnf, texts_up_to};
    use crate::shrink::{Text, splice};

    #[test]
    fn cutting_a_loop_keeps_the_verdict() {
        let grammar = ebnf(LISTS);
        let mut cuts = 0;
        for string in texts_up_to("[],1", 6) {
            let text: Text = string.chars().collect();
            for stretch in loops(&grammar, &text) {
                let cut = String::from_iter(splice(&text, stretch, &[]));
                assert_eq!(grammar.accepts(&cut), grammar.accepts(&string), "{cut} from {string}");
                cuts += 1;
            }
        }
        assert!(cuts > 100);
    }
}
