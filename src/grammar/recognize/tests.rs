//! Checks the recognisers against brute force and against each other, on all short texts of random grammars.

use super::earley::Chart;
use crate::grammar::testing::{LONGEST, random_grammars, short_texts};

#[test]
fn earley_accepts_what_brute_force_derives_on_both_networks() {
    let texts = short_texts(LONGEST);
    for example in random_grammars(10) {
        for network in [&example.grammar.node_network, example.grammar.rule_network()] {
            for text in &texts {
                let verdict = Chart::new(network).accepts(&example.word(text));
                assert_eq!(verdict, example.sentences.contains(text), "{text:?} in {example}");
            }
        }
    }
}

#[test]
fn earley_agrees_with_the_configuration_graph() {
    let texts = short_texts(LONGEST);
    let mut with_calls = 0;
    for example in random_grammars(11) {
        let Some(graph) = example.grammar.ll1_graph() else {
            continue;
        };
        for text in &texts {
            let word = example.word(text);
            let verdict = Chart::new(example.grammar.rule_network()).accepts(&word);
            assert_eq!(graph.accepts(&word), verdict, "{text:?} in {example}");
        }
        with_calls += usize::from(graph.network.entries.len() > 1);
    }
    assert!(with_calls >= 3, "only {with_calls} graphs fold a recursion");
}

#[test]
fn earley_agrees_with_the_dfa() {
    let texts = short_texts(LONGEST);
    let mut checked = 0;
    for example in random_grammars(12) {
        let Ok(dfa) = example.grammar.machine(&example.grammar.limits) else {
            continue;
        };
        for text in &texts {
            let verdict = Chart::new(example.grammar.rule_network()).accepts(&example.word(text));
            assert_eq!(dfa.accepts(text), verdict, "{text:?} in {example}");
        }
        checked += 1;
    }
    assert!(checked >= 20, "only {checked} grammars are regular");
}

#[test]
fn all_ways_to_ask_give_one_verdict() {
    let texts = short_texts(3);
    for example in random_grammars(13) {
        let recognizer = example.grammar.recognizer();
        for text in &texts {
            let expected = example.sentences.contains(text);
            assert_eq!(recognizer.accepts(text), expected, "{text:?} in {example}");
            assert_eq!(
                recognizer.accepts_cheaply(text),
                Some(expected),
                "{text:?} in {example}"
            );
            assert_eq!(recognizer.check(text).is_ok(), expected, "{text:?} in {example}");
            let root_span = recognizer.tree(text).map(|tree| tree.matches[0].span.clone());
            assert_eq!(root_span, expected.then_some(0..text.len()), "{text:?} in {example}");
        }
    }
}

#[test]
fn a_rewound_chart_forgets_what_it_read() {
    let texts = short_texts(3);
    for example in random_grammars(14) {
        let mut chart = Chart::new(example.grammar.rule_network());
        if chart.read(&example.word("a")) == 0 {
            continue;
        }
        let after_first = chart.checkpoint();
        for rest in &texts {
            let expected = example.sentences.contains(&format!("a{rest}"));
            assert_eq!(
                chart.accepts(&example.word(rest)),
                expected,
                "a, then {rest:?} in {example}"
            );
            chart.rewind(&after_first);
        }
    }
}
