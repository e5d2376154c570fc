//! Lowering as a whole, against brute force on the syntax.

use super::brute_force::{self, Example, Features};
use crate::error::ErrorKind;
use crate::grammar::cfg::{Cfg, Form};

const GRAMMARS: u64 = 200;

/// Lowers random grammars, and compares the verdicts on all short texts.
fn assert_lowering_is_exact(features: Features) {
    let texts = brute_force::short_texts();
    let mut sentences = 0;
    for seed in 0..GRAMMARS {
        let example = Example::random(seed, features);
        let (terminals, cfg) = match example.lower() {
            Ok(lowered) => lowered,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Empty, "seed {seed}: {error}");
                assert!(!texts.iter().any(|text| example.derives(text)), "seed {seed}");
                continue;
            }
        };
        assert_nothing_is_useless(&cfg, seed);
        for text in &texts {
            let derived = brute_force::rules_deriving(&cfg, &terminals.read(text).word)[Cfg::ROOT.index()];
            assert_eq!(derived, example.derives(text), "seed {seed}, {text:?}");
            sentences += u64::from(derived);
        }
    }
    assert!(sentences > GRAMMARS, "only {sentences} texts were sentences");
}

/// Checks the invariant of a [`Cfg`]: the root reaches every node, and every node derives some string.
fn assert_nothing_is_useless(cfg: &Cfg, seed: u64) {
    let mut is_reached = vec![false; cfg.nodes.len()];
    let mut stack = vec![cfg.root()];
    while let Some(id) = stack.pop() {
        if !is_reached[id.index()] {
            is_reached[id.index()] = true;
            stack.extend(cfg.children(id));
        }
    }
    assert!(!is_reached.contains(&false), "seed {seed} has an unreachable node");

    let mut is_productive = vec![false; cfg.nodes.len()];
    loop {
        let before = is_productive.clone();
        for id in cfg.node_ids() {
            let mut children = cfg.children(id).iter();
            is_productive[id.index()] = match cfg.form(id) {
                Form::Terminal(symbols) => !symbols.is_empty(),
                Form::Words(words) => !words.is_empty(),
                Form::Repeat { min: 0, .. } => true,
                Form::Choice(_) => children.any(|child| is_productive[child.index()]),
                _ => children.all(|child| is_productive[child.index()]),
            };
        }
        if is_productive == before {
            break;
        }
    }
    assert!(
        !is_productive.contains(&false),
        "seed {seed} has a node that derives nothing"
    );
}

#[test]
fn plain_rules_keep_their_sentences() {
    assert_lowering_is_exact(Features::PLAIN);
}

#[test]
fn exceptions_take_away_exactly_their_texts() {
    assert_lowering_is_exact(Features {
        exceptions: true,
        ..Features::PLAIN
    });
}

#[test]
fn an_alternative_applies_exactly_after_its_context() {
    assert_lowering_is_exact(Features {
        contexts: true,
        ..Features::PLAIN
    });
}

#[test]
fn nothing_is_read_after_the_end_of_input() {
    assert_lowering_is_exact(Features {
        end_of_input: true,
        ..Features::PLAIN
    });
}

#[test]
fn all_conditions_work_together() {
    assert_lowering_is_exact(Features {
        exceptions: true,
        contexts: true,
        end_of_input: true,
    });
}

#[test]
fn useless_rules_are_dropped_and_the_others_are_not_split() {
    let example = Example::ebnf("s ::= t t | endless\nt ::= 'a' t?\nendless ::= 'b' endless\nunused ::= 'b'");
    let (_, cfg) = example.lower().unwrap();
    let name_of = |rule| example.syntax.rule(cfg.rule(rule).name).name.as_str();
    let names: Vec<&str> = cfg.rule_ids().filter(|&rule| rule != Cfg::ROOT).map(name_of).collect();
    assert_eq!(names, ["s", "t"]);
}

#[test]
fn an_exception_may_name_rules_that_have_exceptions() {
    let example = Example::ebnf("s ::= [ab]+ - t\nt ::= u - 'aa'\nu ::= 'a' u?");
    let (terminals, cfg) = example.lower().unwrap();
    for text in brute_force::short_texts() {
        let derived = brute_force::rules_deriving(&cfg, &terminals.read(&text).word)[Cfg::ROOT.index()];
        assert_eq!(derived, text == "aa" || text.contains('b'), "{text:?}");
    }
}

#[test]
fn a_condition_without_a_dfa_is_refused() {
    for (ebnf, cause) in [
        ("s ::= [ab]+ - s", "depends on itself"),
        (
            "s ::= [ab]+ - t\nt ::= 'a' t? 'b'",
            "an exception must be regular, but `t` embeds itself",
        ),
    ] {
        let error = Example::ebnf(ebnf).lower().err().unwrap();
        assert!(error.message().contains(cause), "{error}");
    }
}
