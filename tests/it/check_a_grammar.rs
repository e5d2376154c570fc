//! The recogniser, samples, shrink steps and trees of any grammar agree with brute force.

use nearmiss::{ErrorKind, Grammar, Language, Limits, Notation};

use crate::support::dice::Dice;
use crate::support::random_grammar::RandomGrammar;
use crate::support::{all_strings, ebnf, json, take};

const LONGEST: usize = 6;

#[test]
fn random_grammars_agree_with_brute_force() {
    let (short, mut checked) = (all_strings("abc", LONGEST), 0);
    for seed in 0..400 {
        let mut dice = Dice::new(seed);
        let model = RandomGrammar::new(&mut dice, seed % 2 == 0);
        let sentences = model.sentences(LONGEST);
        // With room for few states, most regular grammars are parsed and not turned into a DFA.
        let limits = if seed % 4 == 1 {
            Limits::new().states(1)
        } else {
            Limits::new()
        };
        let language = match Grammar::with_limits(Notation::Ebnf, &model.to_string(), limits)
            .unwrap()
            .language("r0")
        {
            Ok(language) => language,
            Err(error) => {
                assert!(
                    sentences[0].is_empty() && error.kind() == ErrorKind::Empty,
                    "{model}{error}"
                );
                continue;
            }
        };
        checked += 1;
        for text in &short {
            assert_eq!(
                language.contains(text),
                sentences[0].contains(text),
                "{model}on {text:?}"
            );
        }
        let simplest = short.iter().find(|text| sentences[0].contains(*text));
        assert_eq!(
            language
                .shortest()
                .unwrap()
                .filter(|text| text.len() <= LONGEST)
                .as_ref(),
            simplest,
            "{model}"
        );
        for (strings, accepted) in [(language.accepted(), true), (language.rejected(), false)] {
            let Ok(cases) = strings.length(..=LONGEST).cases().samples(seed) else {
                assert!(!accepted || sentences[0].is_empty(), "{model}");
                continue;
            };
            for (index, case) in cases.take(20).enumerate() {
                assert_eq!(sentences[0].contains(case.text()), accepted, "{model}gave {case:?}");
                assert_eq!(
                    case.repair().is_some_and(|text| language.contains(text)),
                    !accepted,
                    "{model}gave {case:?}"
                );
                assert_eq!(case.tree().map(|tree| tree.text()), accepted.then(|| case.text()));
                for tree in case.tree().iter().flat_map(|tree| tree.descendants()) {
                    assert!(
                        sentences[tree.rule()[1..].parse::<usize>().unwrap()].contains(tree.text()),
                        "{model}gave {:?}",
                        case.tree()
                    );
                }
                if index < 3 {
                    language.shrink(case.text(), |step| {
                        assert_eq!(sentences[0].contains(step), accepted, "{model}shrank to {step:?}");
                        dice.below(4) == 0
                    });
                }
            }
        }
        assert!(
            take(language.accepted(), 5).iter().all(|text| language.contains(text)),
            "{model}"
        );
    }
    assert!(checked > 300);
}

#[test]
fn a_rejection_is_at_the_first_character_that_no_sentence_has_there() {
    for seed in 0..200 {
        let model = RandomGrammar::new(&mut Dice::new(seed), true);
        let Ok(language) = Grammar::ebnf(&model.to_string()).unwrap().language("r0") else {
            continue;
        };
        let sentences = &model.sentences(LONGEST)[0];
        for text in all_strings("abc", 3) {
            let Err(rejection) = language.check(&text) else {
                continue;
            };
            let before = &text[..rejection.offset()];
            assert_eq!(rejection.expected().allows_end(), sentences.contains(before));
            for c in ['a', 'b', 'c'] {
                let longer = format!("{before}{c}");
                // What brute force finds must be expected, and what is expected must not be where the text stops.
                let expected = rejection.expected().allows(c);
                assert!(
                    expected || !sentences.iter().any(|sentence| sentence.starts_with(&longer)),
                    "{model}on {text:?}"
                );
                assert!(!(expected && text.starts_with(&longer)), "{model}on {text:?}");
                if expected {
                    let case = language.case(&longer);
                    assert!(
                        case.rejection()
                            .is_none_or(|rejection| rejection.offset() == longer.len())
                    );
                }
            }
        }
    }
}

#[test]
fn long_and_deep_texts_are_checked_and_parsed_on_a_small_stack() {
    let right = ebnf(r#"s ::= "x" "," s | "x" | "(" s ")""#, "s");
    let (list, nested) = (
        vec!["x"; 100_000].join(","),
        format!("{}x{}", "(".repeat(50_000), ")".repeat(50_000)),
    );
    assert!(right.contains(&list) && right.contains(&nested));
    assert_eq!(right.check(&format!("{list},")).unwrap_err().offset(), list.len() + 1);
    assert_eq!(right.case(&list).tree().unwrap().descendants().count(), 100_000);
    assert_eq!(right.case(&nested).tree().unwrap().to_string().len(), 50_000 * 3 + 5);
}

#[test]
fn a_grammar_without_self_embedding_is_a_dfa() {
    let same = |grammar: &str, pattern: &str| {
        assert_eq!(
            ebnf(grammar, "s")
                .distinguish(&Language::regex(pattern).unwrap())
                .unwrap(),
            None,
            "{grammar}"
        )
    };
    same(r#"s ::= "a" t | "c"   t ::= "b" s"#, "(ab)*c");
    same(r#"s ::= t "a" | "c"   t ::= s "b" | t "d""#, "c(bd*a)*");
    same(r#"s ::= w "," w   w ::= [a-z] | w [a-z]"#, "[a-z]+,[a-z]+");
    same(
        "%skip / /\ns ::= \"if\" /[a-z]+/",
        " *if +([a-z]|[a-hj-z][a-z]|i[a-eg-z]|[a-z]{3,}) *",
    );
    let error = ebnf(r#"s ::= "(" s ")" | "x""#, "s").complement().unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unsupported && error.to_string().contains("`s` embeds itself"),
        "{error}"
    );

    let wide = ebnf(r#"s ::= [ab]* "a" [ab]{40}"#, "s");
    assert_eq!(wide.count(1).unwrap_err().kind(), ErrorKind::Limit);
    assert!(
        take(wide.accepted(), 50)
            .iter()
            .all(|text| text.as_bytes()[text.len() - 41] == b'a')
    );
}

#[test]
fn tokens_give_offsets_names_and_trees() {
    let [_, json] = json::grammars();
    let rejection = json.check(r#"{"a" 12}"#).unwrap_err();
    assert_eq!(
        (rejection.offset(), rejection.expected().to_string()),
        (5, r#"":""#.to_owned())
    );
    assert_eq!(json.check("[1, tru]").unwrap_err().offset(), 4);
    assert_eq!(json.check("[1 ").unwrap_err().offset(), 3);
    let case = json.case(r#" {"a" : [1]} "#);
    assert_eq!(
        case.tree().unwrap().to_string(),
        r#"json(value(object(member(STRING "\"a\"", value(array(value(NUMBER "1")))))))"#
    );
    assert_eq!(case.tree().unwrap().span(), 1..12);
    assert_eq!(json.case("[1 2]").repair().map(|text| json.contains(text)), Some(true));
}
