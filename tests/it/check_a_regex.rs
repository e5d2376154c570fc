//! Every label agrees with the regex crate.

use nearmiss::{ErrorKind, Language, Limits};

use crate::support::dice::Dice;
use crate::support::random_regex::{PLAIN, RICH, random_regex};
use crate::support::{all_strings, corpus, json_lines, oracle, simplicity, take};

/// Checks samples of both kinds, and every step of shrinking the first few. Returns how many kinds have strings.
fn check_labels(pattern: &str, language: &Language, samples: usize, dice: &mut Dice) -> usize {
    let (oracle, mut kinds) = (oracle(pattern), 0);
    for (strings, accepted) in [(language.accepted(), true), (language.rejected(), false)] {
        let Ok(texts) = strings.samples(dice.below(1000) as u64) else {
            continue;
        };
        kinds += 1;
        for (index, text) in texts.take(samples).enumerate() {
            assert_eq!(oracle.is_match(&text), accepted, "{pattern} on {text:?}");
            assert_eq!(language.check(&text).is_ok(), accepted, "{pattern} on {text:?}");
            let mut best = simplicity(&text);
            if index < 2 {
                language.shrink(&text, |step| {
                    assert_eq!(oracle.is_match(step), accepted, "{pattern} on the step {step:?}");
                    assert!(simplicity(step) < best, "{pattern}: {step:?} is no simpler");
                    let fails = dice.below(4) == 0;
                    best = if fails { simplicity(step) } else { best.clone() };
                    fails
                });
            }
        }
    }
    kinds
}

#[test]
fn random_patterns_agree_on_samples_shrink_steps_and_all_short_strings() {
    let short = all_strings("abé \n\r", 4);
    for seed in 0..500 {
        let mut dice = Dice::new(seed);
        let pattern = random_regex(&mut dice, RICH, 4);
        let oracle = oracle(&pattern);
        // With room for one state, nearly every pattern takes the route that builds no DFA.
        for limits in [Limits::new(), Limits::new().states(1)] {
            let language = Language::regex_with_limits(&pattern, limits).unwrap();
            for text in &short {
                assert_eq!(language.contains(text), oracle.is_match(text), "{pattern} on {text:?}");
            }
            let verdicts = [true, false]
                .iter()
                .filter(|&&verdict| short.iter().any(|text| oracle.is_match(text) == verdict))
                .count();
            assert!(
                check_labels(&pattern, &language, 30, &mut dice) >= verdicts,
                "{pattern}"
            );
        }
    }
}

#[test]
fn a_rejection_is_at_the_first_character_that_no_accepted_string_has_there() {
    for seed in 0..150 {
        let pattern = random_regex(&mut Dice::new(seed), PLAIN, 2);
        let (language, oracle) = (Language::regex(&pattern).unwrap(), oracle(&pattern));
        let accepted: Vec<_> = all_strings("abc", 8)
            .into_iter()
            .filter(|text| oracle.is_match(text))
            .collect();
        let viable = |prefix: &str| accepted.iter().any(|text| text.starts_with(prefix));
        for text in all_strings("abc", 3) {
            let Err(rejection) = language.check(&text) else {
                continue;
            };
            let offset = (0..text.len()).find(|&at| !viable(&text[..=at])).unwrap_or(text.len());
            assert_eq!(rejection.offset(), offset, "{pattern} on {text:?}");
            assert_eq!(rejection.expected().allows_end(), oracle.is_match(&text[..offset]));
            for c in ['a', 'b', 'c'] {
                assert_eq!(
                    rejection.expected().allows(c),
                    viable(&format!("{}{c}", &text[..offset])),
                    "{pattern} on {text:?}"
                );
            }
        }
    }
}

#[test]
fn a_pattern_with_thousands_of_classes_works() {
    let words: Vec<String> = (0..3000)
        .map(|i| {
            [0x4e00 + i, 0x4e00 + i * 7 % 3000]
                .iter()
                .filter_map(|&c| char::from_u32(c))
                .collect()
        })
        .collect();
    let pattern = format!("({})(,[一-丐])*", words.join("|"));
    let language = Language::regex(&pattern).unwrap();
    assert!(words.iter().all(|word| language.contains(word)));
    assert_eq!(language.count(2).unwrap(), 3000);
    assert_eq!(check_labels(&pattern, &language, 200, &mut Dice::new(0)), 2);
}

#[test]
fn past_the_state_limit_only_what_needs_the_dfa_refuses() {
    let pattern = "a.{0,200}b.{1,100}c";
    let language = Language::regex(pattern).unwrap();
    assert_eq!(check_labels(pattern, &language, 300, &mut Dice::new(0)), 2);
    assert_eq!(language.shortest().unwrap().unwrap(), "ab0c");
    assert_eq!(language.shrink("axxbyyyZyc", |text| text.contains('Z')), "abZc");
    assert!(language.union(&language).unwrap().contains("ab0c"));
    assert!(
        take(language.accepted().length(250..=250), 20)
            .iter()
            .all(|text| text.chars().count() == 250)
    );
    for error in [
        language.complement().unwrap_err(),
        language.count(9).unwrap_err(),
        language.accepted().uniform().samples(0).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("needs the full DFA"), "{error}");
    }
}

#[test]
#[ignore = "reads the corpus"]
fn every_published_pattern_yields_rightly_labelled_strings() {
    let rows = json_lines(&std::fs::read_to_string(corpus("regexes.jsonl")).unwrap());
    assert!(!rows.is_empty());
    for row in rows {
        let pattern = row["pattern"].as_str().unwrap();
        let language = Language::regex(pattern).unwrap();
        let everything = language.complement().is_ok_and(|rest| rest.is_empty().unwrap());
        assert_eq!(
            check_labels(pattern, &language, 100, &mut Dice::new(0)),
            if everything { 1 } else { 2 },
            "{pattern}"
        );
    }
}
