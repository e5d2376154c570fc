//! The criteria for grammars cover what they say, and say what they cannot cover.

use std::collections::BTreeSet;

use nearmiss::{Case, Coverage, ErrorKind, Grammar, Language, Lexer, Suite};

use crate::support::dice::Dice;
use crate::support::json::{self, FAULTS};
use crate::support::random_grammar::RandomGrammar;
use crate::support::{ebnf, manifest};

const ALL: [Coverage; 9] = [
    Coverage::Standard,
    Coverage::Transitions { degree: 1 },
    Coverage::Errors,
    Coverage::Diagram { degree: 1 },
    Coverage::Rules { depth: 1 },
    Coverage::Rules { depth: 3 },
    Coverage::Predictions,
    Coverage::Pairs,
    Coverage::Configurations,
];

fn texts(suite: &Suite<Case>) -> Vec<&str> {
    suite.cases().iter().map(Case::text).collect()
}

fn size(suite: &Suite<Case>) -> (usize, usize) {
    (texts(suite).concat().len(), suite.cases().len())
}

#[test]
fn the_published_diagram_figures_are_met_with_their_actions() {
    let number = r#"n ::= ((("d" @I)+)? "." ("d" @F)+ | ("d" @I)+) ("e" ("+"? | "-" @N) ("d" @P)+)?"#;
    for (degree, figure) in [(20, 5), (45, 10), (94, 19)].into_iter().enumerate() {
        let suite = ebnf(number, "n").suite(Coverage::Diagram { degree }).unwrap();
        assert_eq!(size(&suite), figure);
        for case in &suite {
            let action = |(at, c): (usize, char)| match (c, &case.text()[..at]) {
                ('d', before) => Some(if before.contains('e') {
                    "P"
                } else if before.contains('.') {
                    "F"
                } else {
                    "I"
                }),
                (c, _) => (c == '-').then_some("N"),
            };
            assert_eq!(
                case.actions(),
                case.text().char_indices().filter_map(action).collect::<Vec<_>>()
            );
        }
    }
    let by_tokens = ebnf(&format!("%token\n{number}"), "n");
    assert_eq!(
        [0, 1, 2].map(|degree| size(&by_tokens.suite(Coverage::Transitions { degree }).unwrap())),
        [(19, 5), (43, 10), (90, 19)]
    );
    assert_eq!(
        texts(
            &ebnf(r#"s ::= "b" "a"*"#, "s")
                .suite(Coverage::Diagram { degree: 3 })
                .unwrap()
        ),
        ["b", "ba", "baa", "baaa", "baaaaa"]
    );
}

fn random_grammars(count: u64) -> impl Iterator<Item = (RandomGrammar, Language)> {
    let models = (0..count).map(|seed| RandomGrammar::new(&mut Dice::new(seed), seed % 3 == 0));
    models.filter_map(|model| {
        Grammar::ebnf(&model.to_string())
            .unwrap()
            .language("r0")
            .ok()
            .map(|language| (model, language))
    })
}

#[test]
fn every_criterion_gives_right_labels_once_each_and_covers_itself() {
    for (model, language) in random_grammars(120) {
        let sentences = &model.sentences(6)[0];
        for coverage in ALL {
            let suite = match language.suite(coverage) {
                Err(error) if coverage == Coverage::Configurations && error.kind() == ErrorKind::Unsupported => {
                    continue;
                }
                suite => suite.unwrap(),
            };
            assert_eq!(BTreeSet::from_iter(texts(&suite)).len(), suite.cases().len());
            for case in suite.cases().iter().filter(|case| case.text().len() <= 6) {
                assert!(
                    case.is_accepted() == sentences.contains(case.text()) && !case.covers().is_empty(),
                    "{model}{coverage:?} gave {case:?}"
                );
            }
            let only_accepted = matches!(
                coverage,
                Coverage::Transitions { .. } | Coverage::Diagram { .. } | Coverage::Rules { .. }
            );
            assert!(
                !only_accepted || suite.cases().iter().all(Case::is_accepted),
                "{model}{coverage:?}"
            );
            let half = &suite.cases()[..suite.cases().len() / 2];
            let rest = language.measure(coverage, half).unwrap().rest().clone();
            assert_eq!(
                language.measure(coverage, half.iter().chain(&rest)).unwrap().share(),
                1.0,
                "{model}{coverage:?}"
            );
        }
    }
}

#[test]
fn pairs_are_those_that_brute_force_finds() {
    let pairs = |text: &str| {
        format!("^{text}$")
            .as_bytes()
            .windows(2)
            .map(<[u8]>::to_vec)
            .collect::<Vec<_>>()
    };
    for (model, _) in random_grammars(150).filter(|(model, _)| !model.to_string().contains('/')) {
        // Each letter is a class of its own only if it is written somewhere.
        let language = ebnf(
            &format!("{model}top ::= r0 | 'a' 'b' 'c' never\nnever ::= 'a' never"),
            "top",
        );
        let (suite, sentences) = (language.suite(Coverage::Pairs).unwrap(), &model.sentences(7)[0]);
        let found: BTreeSet<_> = sentences.iter().flat_map(|text| pairs(text)).collect();
        let (accepted, rejected): (Vec<&Case>, Vec<&Case>) = suite.cases().iter().partition(|case| case.is_accepted());
        let possible: BTreeSet<_> = accepted.iter().flat_map(|case| pairs(case.text())).collect();
        assert!(found.is_subset(&possible) && suite.uncovered().is_empty(), "{model}");
        assert!(
            found == possible || accepted.iter().any(|case| case.text().len() > 7),
            "{model}"
        );
        let at_error: BTreeSet<_> = rejected
            .iter()
            .map(|case| pairs(case.text()).swap_remove(case.rejection().unwrap().offset()))
            .collect();
        for first in BTreeSet::from_iter(possible.iter().map(|pair| pair[0])) {
            for pair in b"abc$".map(|second| vec![first, second]) {
                assert_ne!(
                    possible.contains(&pair),
                    at_error.contains(&pair),
                    "{model}{:?}",
                    String::from_utf8(pair)
                );
            }
        }
    }
}

#[test]
fn rules_go_as_deep_as_asked_and_list_what_no_string_reaches() {
    let language = ebnf(
        r#"s ::= x "," x | "c"{2,9} | dead   x ::= "a" | "b"   dead ::= "d" dead"#,
        "s",
    );
    let suite = language.suite(Coverage::Rules { depth: 1 }).unwrap();
    assert!(
        [2, 3, 4, 9]
            .iter()
            .all(|&count| texts(&suite).contains(&"c".repeat(count).as_str()))
    );
    assert_eq!(
        suite.uncovered().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["`s`: `dead` at 1:28, which no string reaches"]
    );
    let deeper = language.suite(Coverage::Rules { depth: 2 }).unwrap();
    assert!(
        texts(&deeper).iter().any(|text| text.starts_with('b'))
            && texts(&deeper).iter().any(|text| text.ends_with('b'))
    );
    assert_eq!(
        json::grammars()[0]
            .suite(Coverage::Rules { depth: 50 })
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
    assert!(
        json::grammars()[0]
            .suite(Coverage::Conformance { extra_states: 0 })
            .unwrap_err()
            .to_string()
            .contains("use `Coverage::Transitions")
    );
}

#[test]
fn predictions_try_each_rule_with_each_token() {
    let suite = json::grammars()[1].suite(Coverage::Predictions).unwrap();
    let targets: BTreeSet<String> = suite
        .cases()
        .iter()
        .flat_map(Case::covers)
        .chain(suite.uncovered())
        .map(ToString::to_string)
        .collect();
    assert_eq!(targets.len(), 5 * 11);
    assert_eq!(
        targets
            .iter()
            .filter(|target| target.starts_with("`value` starts"))
            .count(),
        7
    );
    assert!(texts(&suite).contains(&"{0:0}"));
}

#[test]
fn the_standard_suite_catches_every_faulty_json_parser() {
    for json in json::grammars() {
        let suite = json.suite(Coverage::Standard).unwrap();
        println!("{suite}");
        let slips = json.suite(Coverage::Slips).unwrap();
        assert!(suite.cases().len() + slips.cases().len() <= 3000, "{slips}");
        let catches = |fault: json::Fault| {
            suite
                .cases()
                .iter()
                .any(|case| fault.accepts(case.text()) != case.is_accepted())
        };
        let missed: Vec<_> = FAULTS.iter().filter(|(fault, _)| !catches(*fault)).collect();
        assert!(missed.is_empty() && !catches(json::Fault::None), "{missed:?}");
    }
}

#[test]
fn inputs_of_ones_own_are_measured() {
    let [_, json] = json::grammars();
    for coverage in ALL {
        let few = json.measure(coverage, ["[12]", "[12,]"]).unwrap();
        let more = json
            .measure(
                coverage,
                ["[12]", "[12,]", r#"{"a": [true, null], "b": {}}"#, r#"{"a" 1}"#],
            )
            .unwrap();
        assert!(
            0 < few.covered() && few.covered() < more.covered() && more.share() < 1.0,
            "{coverage:?}: {few}; {more}"
        );
    }
    let digits = Language::regex("[0-9]+(,[0-9]+)*").unwrap();
    assert_eq!(
        digits
            .measure(Coverage::Transitions { degree: 0 }, ["12,3"])
            .unwrap()
            .share(),
        1.0
    );
    assert_eq!(
        digits
            .measure(Coverage::Transitions { degree: 0 }, ["12,"])
            .unwrap()
            .covered(),
        0
    );
    let lexer = Lexer::builder().literal(0, "if").regex(1, "[0-9]+").build().unwrap();
    assert_eq!(
        lexer
            .measure(Coverage::Transitions { degree: 0 }, ["if12"])
            .unwrap()
            .share(),
        1.0
    );
}

#[test]
#[ignore = "reads the corpus"]
fn every_published_grammar_gives_a_standard_suite() {
    for row in manifest()
        .into_iter()
        .filter(|row| row.file.starts_with("abnf") || row.file.starts_with("ebnf"))
    {
        let Ok(language) = row.language() else {
            continue;
        };
        let suite = language.suite(Coverage::Standard).unwrap();
        println!("{}: {suite}", row.file);
        assert!(suite.cases().iter().any(Case::is_accepted) && !suite.cases().iter().all(Case::is_accepted));
        // A tree comes from another network than the verdict does.
        assert!(suite.cases().iter().step_by(7).all(
            |case| case.is_accepted() == case.tree().is_some() && case.is_accepted() == case.rejection().is_none()
        ));
    }
}
