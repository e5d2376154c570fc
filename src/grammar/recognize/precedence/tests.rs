//! Checks the flat chains against the node network, which reads an operator rule as it is written.

use std::sync::Arc;

use crate::automaton::Symbol;
use crate::grammar::CompiledGrammar;
use crate::grammar::network::Network;
use crate::grammar::recognize::budget::Budget;
use crate::grammar::recognize::derivation::Derivation;
use crate::grammar::recognize::earley::{Chart, ROOT};
use crate::sample::Rng;
use crate::sample::testing::ebnf;

/// Alternatives in which each `?` in quotes is to be a random sign. There are few signs, so operators often share one.
const TEMPLATES: [&str; 20] = [
    "s '?' s",
    "s '?' s",
    "'?' s",
    "s '?'",
    "'?' s '?'",
    "s s",
    "s '?' s '?' s",
    "s '?' s '?'",
    "'?' s '?' s",
    "s '?' s ('?' s)?",
    "'?' s ('?' s)?",
    "s '?' s '?'?",
    "s ('?' s)+",
    "s ('?' s | '?')",
    "'?'? s '?' s?",
    "'?'* s",
    "s s s",
    "s t s",
    "'?' t",
    "'?'?",
];

fn random_rules(rng: &mut Rng) -> String {
    let mut rules = "s ::= 'a'".to_owned();
    for _ in 0..2 + rng.below(3) {
        rules = format!("{rules} | {}", rng.pick(&TEMPLATES));
    }
    rules.push_str("\nt ::= '?' | '?' s | t '?' t");
    while rules.contains("'?'") {
        let sign = *rng.pick(&["'+'", "'-'", "'*'"]);
        rules = rules.replacen("'?'", sign, 1);
    }
    rules
}

/// A random beginning of a sentence. `visit` sees it at each length, with the chart of the node network that read it.
fn walk(grammar: &CompiledGrammar, rng: &mut Rng, visit: &mut dyn FnMut(&[Symbol], &mut Chart)) {
    let mut chart = Chart::new(&grammar.node_network);
    let mut word = Vec::new();
    for _ in 0..14 {
        visit(&word, &mut chart);
        let expected = chart.expected();
        if expected.is_empty() {
            return;
        }
        word.push(*rng.pick(&expected));
        chart.read(&word[word.len() - 1..]);
    }
}

fn operator_grammars(seed: u64) -> Vec<(String, Arc<CompiledGrammar>)> {
    let mut rng = Rng::seeded(seed);
    let all = (0..120).map(|_| random_rules(&mut rng));
    let mut grammars: Vec<_> = all.map(|rules| (rules.clone(), ebnf(&rules))).collect();
    grammars.retain(|(_, grammar)| grammar.operators().is_some());
    assert!(grammars.len() > 80);
    grammars
}

#[test]
fn chains_have_the_same_sentences_and_the_same_beginnings() {
    let mut rng = Rng::seeded(1);
    let mut restricted = 0;
    for (rules, grammar) in operator_grammars(2) {
        restricted += usize::from(grammar.rule_network().entries.len() > grammar.cfg.rules.len());
        for _ in 0..6 {
            let mut flat = Chart::new(grammar.rule_network());
            walk(&grammar, &mut rng, &mut |word, written| {
                flat.read(&word[word.len().saturating_sub(1)..]);
                assert_eq!(flat.expected(), written.expected(), "{word:?} in {rules}");
                assert_eq!(
                    flat.finish().is_some(),
                    written.finish().is_some(),
                    "{word:?} in {rules}"
                );
            });
        }
    }
    assert!(restricted > 20, "only {restricted} grammars have a restricted chain");
}

/// Whether each branch is a path through its entry, over its own terminals and its children.
fn is_sound(derivation: &Derivation, network: &Network, word: &[Symbol]) -> bool {
    derivation.branches.iter().enumerate().all(|(index, branch)| {
        let mut symbols = Vec::new();
        let mut at = branch.span.start;
        for child in derivation.children(index) {
            let child = &derivation.branches[child];
            symbols.extend(&word[at..child.span.start]);
            symbols.push(Symbol::new(network.terminals + child.entry.index()));
            at = child.span.end;
        }
        symbols.extend(&word[at..branch.span.end]);
        let step = |state, symbol| network.graph.step(state, symbol);
        let last = symbols.into_iter().try_fold(network.entry(branch.entry), step);
        last.is_some_and(|state| network.graph.is_accepting(state))
    })
}

#[test]
fn every_sentence_gets_a_derivation_over_the_written_nodes() {
    let mut rng = Rng::seeded(3);
    for (rules, grammar) in operator_grammars(4) {
        let network = &grammar.node_network;
        for _ in 0..2 {
            walk(&grammar, &mut rng, &mut |word, written| {
                let derivation = grammar
                    .operators()
                    .unwrap()
                    .derive(network.root, word, Budget::UNLIMITED);
                assert_eq!(derivation.is_some(), written.finish().is_some(), "{word:?} in {rules}");
                if let Some(derivation) = derivation {
                    assert_eq!(derivation.branches[0].span, 0..word.len());
                    assert!(is_sound(&derivation, network, word), "{word:?} in {rules}");
                }
            });
        }
    }
}

#[test]
fn long_chains_take_linear_work() {
    let grammar = ebnf(
        "s ::= s '*' s | '-' s | s '!' | s '?' s ':' s | s 'L' s ('E' s)? | s 'B' s '&' s | s '&' s
             | s (',' s)+ | 'i' s 't' s ('e' s)? | '(' s ')' | 'a'",
    );
    let pieces = [
        "a*", "-", "a!*", "a?a:", "aL", "aLaE", "aLaLaE", "aBa&", "aBa&a&", "a,", "iat", "iatae", "aLiat", "(a*a)&",
    ];
    for piece in pieces {
        for network in [grammar.rule_network(), &grammar.operators().unwrap().network] {
            let [short, long] = [100, 400].map(|count| {
                let mut chart = Chart::new(network);
                assert!(chart.accepts(&grammar.terminals.read(&(piece.repeat(count) + "a")).word));
                chart.work()
            });
            assert!(long < 5 * short, "{piece}: {short} and then {long}");
        }
    }
}

#[test]
fn a_chart_that_compares_contexts_has_the_same_sentences_and_beginnings() {
    let mut rng = Rng::seeded(5);
    let mut with_less_work = 0;
    for _ in 0..120 {
        let rules = format!("s ::= (e '*' e | t e)*\n{}", random_rules(&mut rng).replace('s', "e"));
        let grammar = ebnf(&rules);
        let network = &grammar.node_network;
        for _ in 0..2 {
            let mut crowded = Chart::tracing(network, network.root, None).comparing_contexts();
            let mut saves = false;
            walk(&grammar, &mut rng, &mut |word, plain| {
                crowded.read(&word[word.len().saturating_sub(1)..]);
                assert_eq!(crowded.expected(), plain.expected(), "{word:?} in {rules}");
                let last = crowded.finish();
                assert_eq!(last.is_some(), plain.finish().is_some(), "{word:?} in {rules}");
                let derivation = last.map(|last| Derivation::of_call(&crowded, ROOT, last));
                assert!(derivation.is_none_or(|derivation| is_sound(&derivation, network, word)));
                saves |= crowded.states().len() < plain.states().len();
            });
            with_less_work += usize::from(saves);
        }
    }
    assert!(with_less_work > 20, "only {with_less_work} charts leave out an item");
}
