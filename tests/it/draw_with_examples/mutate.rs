//! One step from any text.

use std::collections::BTreeSet;

use nearmiss::Language;

use super::{JSON_EXAMPLES, count_with, is_json};
use crate::support::dice::Dice;
use crate::support::random_grammar::RandomGrammar;
use crate::support::random_regex::{RICH, random_regex};
use crate::support::{ebnf, json};

fn steps(language: &Language, text: &str, count: u64) -> Vec<String> {
    (0..count).map(|seed| language.mutate(text, seed)).collect()
}

#[test]
fn steps_stay_near_their_text_and_most_are_accepted() {
    for (language, twin) in json::grammars().into_iter().zip(json::grammars()) {
        let found = steps(&language, JSON_EXAMPLES[0], 400);
        assert_eq!(found, steps(&twin, JSON_EXAMPLES[0], 400));
        assert!(found.iter().all(|step| step != JSON_EXAMPLES[0]));
        assert!((300..380).contains(&found.iter().filter(|step| is_json(step)).count()));
        assert!(count_with(&found, &["kestrel"]) > 200);
        assert!(BTreeSet::from_iter(&found).len() > 200);
        assert_eq!(count_with(&found, &["8080"]), 0);

        let with_examples = language.examples(JSON_EXAMPLES).unwrap();
        assert!(count_with(&steps(&with_examples, JSON_EXAMPLES[0], 400), &["kestrel", "8080"]) > 3);
    }
}

#[test]
fn a_rejected_text_leads_back_into_the_language() {
    for language in json::grammars() {
        for text in ["", "\0§§§", "]]]]", r#"["kestrel", "wren",]"#] {
            let found = steps(&language, text, 100);
            assert!(found.iter().filter(|step| is_json(step)).count() > 70, "{text:?}");
            assert!(BTreeSet::from_iter(&found).len() > 20, "{text:?}");
        }
        assert!(count_with(&steps(&language, r#"["kestrel", "wren",]"#, 100), &["kestrel"]) > 40);
    }
}

#[test]
fn languages_of_no_one_or_every_string_have_steps() {
    let of = |pattern| BTreeSet::from_iter(steps(&Language::regex(pattern).unwrap(), "a", 100));
    assert!(of("[a&&b]").len() > 10 && of("(?s).*").len() > 10);
    assert!(of("a").contains("a") && of("a").len() > 3);
    assert!(of("").contains(""));
}

#[test]
fn chains_of_steps_in_random_languages_mostly_stay_inside() {
    let mut dice = Dice::new(5);
    let mut languages = Vec::new();
    for round in 0..15 {
        languages.push(Language::regex(&random_regex(&mut dice, RICH, 4)).unwrap());
        let grammar = RandomGrammar::new(&mut dice, round % 2 == 0);
        if !grammar.sentences(4)[0].is_empty() {
            languages.push(ebnf(&grammar.to_string(), "r0"));
        }
    }
    for language in languages.iter().filter(|language| !language.is_empty().unwrap()) {
        let mut text = "é\0ab".to_owned();
        let mut inside = 0;
        for seed in 0..20 {
            text = language.mutate(&text, seed).chars().take(200).collect();
            inside += usize::from(language.contains(&text));
        }
        assert!(inside >= 10, "{language:?}");
    }
}

#[test]
fn a_very_deep_text_does_not_overflow_the_stack() {
    let [language, _] = json::grammars();
    let deep = format!("{}{}", "[".repeat(5000), "]".repeat(5000));
    assert!(steps(&language, &deep, 3).iter().all(|step| *step != deep));
    let texts = crate::support::take(language.examples([&deep]).unwrap().accepted(), 10);
    assert!(texts.iter().all(|text| language.contains(text)));
}
