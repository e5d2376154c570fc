//! The loops of a text's path through the configuration graph of an LL(1) grammar.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::grammar::CompiledGrammar;
use crate::util::Interner;

/// The stretches, in characters, that leave the parser as they found it, longest first. Cutting one keeps the verdict.
pub(crate) fn loops(grammar: &CompiledGrammar, text: &[char]) -> Vec<Range<usize>> {
    const KEPT: usize = 32;
    const DEPTH: usize = 16;
    let (Some(graph), string) = (grammar.ll1_graph(), String::from_iter(text)) else {
        return Vec::new();
    };
    let (input, starts) = (
        grammar.terminals.read(&string),
        Vec::from_iter(string.char_indices().map(|(at, _)| at)),
    );
    let spans = input.spans(&string);
    let (mut configurations, mut firsts, mut found) = (Interner::new(), FxHashMap::default(), Vec::new());
    graph.trace(&input.word, |node, returns, at| {
        // Deep stacks are compared by their height and their top.
        let key: Vec<u32> = [node.0, returns.len() as u32]
            .into_iter()
            .chain(returns.iter().rev().take(DEPTH).map(|state| state.0))
            .collect();
        let here = spans
            .get(at)
            .map_or(text.len(), |span| starts.partition_point(|&start| start < span.start));
        found.push(*firsts.entry(configurations.intern(&key)).or_insert(here)..here);
    });
    found.retain(|stretch| !stretch.is_empty());
    found.sort_by_key(|stretch| std::cmp::Reverse(stretch.len()));
    found.truncate(KEPT);
    found
}
