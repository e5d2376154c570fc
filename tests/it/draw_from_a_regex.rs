//! What samples look like, and how the options shape them.

use std::collections::{BTreeMap, BTreeSet};

use nearmiss::{ErrorKind, Language, Samples, matching, not_matching};

use crate::support::dice::Dice;
use crate::support::random_regex::{PLAIN, random_regex};
use crate::support::{all_strings, oracle, patterns, take};

fn pattern(name: &str) -> &'static str {
    patterns::named().into_iter().find(|row| row.0 == name).unwrap().1
}

fn share<T>(items: &[T], holds: impl Fn(&T) -> bool) -> f64 {
    items.iter().filter(|item| holds(item)).count() as f64 / items.len() as f64
}

#[test]
fn an_empty_language_says_so() {
    let language = Language::regex("[a&&b]").unwrap();
    assert!(language.is_empty().unwrap());
    let error = language.accepted().samples(0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Empty);
    assert!(error.to_string().contains("the language is empty"), "{error}");
    assert!(take(language.rejected(), 50).iter().collect::<BTreeSet<_>>().len() > 25);
    assert_eq!(not_matching("(?s).*").samples(0).unwrap_err().kind(), ErrorKind::Empty);
}

#[test]
fn anchors_are_generated_like_anything_else() {
    for pattern in ["^/api/[a-z]+$", r"\bif\b.*"] {
        let (texts, oracle) = (take(matching(pattern), 200), oracle(pattern));
        assert!(texts.iter().all(|text| oracle.is_match(text)));
        assert!(texts.iter().collect::<BTreeSet<_>>().len() > 100);
    }
}

#[test]
fn the_empty_pattern_has_one_string() {
    assert!(take(matching(""), 100).iter().all(String::is_empty));
    assert!(!take(not_matching(""), 500).iter().any(String::is_empty));
}

#[test]
fn every_length_asked_for_appears_and_no_other() {
    let slug = "[a-z][a-z0-9]*(-[a-z0-9]+)*";
    for strings in [matching(slug), not_matching(slug), matching(slug).uniform()] {
        let lengths: BTreeSet<_> = take(strings.length(3..=8), 256)
            .iter()
            .map(|text| text.chars().count())
            .collect();
        assert_eq!(lengths, (3..=8).collect());
    }
    assert!(
        take(matching("(aaaaaaa|bbbbbbbbbbb)*").length(5000..=5000), 10)
            .iter()
            .all(|text| text.len() == 5000)
    );
    assert_eq!(
        matching("(ab)*").length(5001..=5001).samples(0).unwrap_err().kind(),
        ErrorKind::Empty
    );
    assert_eq!(
        matching("a*").length(..0).samples(0).unwrap_err().kind(),
        ErrorKind::Empty
    );
    assert_eq!(
        matching("a*").length(usize::MAX..).samples(0).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert!(
        take(matching("a*").length(..usize::MAX), 500)
            .iter()
            .all(|text| text.len() < 2000)
    );
}

#[test]
fn options_give_strings_exactly_when_brute_force_finds_some() {
    for seed in 0..400 {
        let mut dice = Dice::new(seed);
        let pattern = random_regex(&mut dice, PLAIN, 3);
        let (language, oracle) = (Language::regex(&pattern).unwrap(), oracle(&pattern));
        let (least, letters) = (dice.below(5), dice.pick(&["a", "ab", "bc", "abc"]));
        let lengths = least..=least + dice.below(3);
        for (strings, accepted) in [(language.accepted(), true), (language.rejected(), false)] {
            let mut wanted = all_strings(letters, *lengths.end());
            wanted.retain(|text| lengths.contains(&text.len()) && oracle.is_match(text) == accepted);
            let strings = strings.length(lengths.clone()).alphabet(&format!("[{letters}]"));
            for strings in [strings.clone(), strings.uniform()] {
                match strings.samples(seed) {
                    Ok(texts) => texts
                        .take(30)
                        .for_each(|text| assert!(wanted.contains(&text), "{pattern} gave {text:?}")),
                    Err(error) => assert!(
                        wanted.is_empty() && error.kind() == ErrorKind::Empty,
                        "{pattern}: {error}"
                    ),
                }
            }
        }
    }
}

#[test]
fn uniform_is_even_over_the_strings_of_a_length() {
    let mut counts = BTreeMap::new();
    for text in take(matching("xx|[a-c][0-2]").uniform(), 10_000) {
        *counts.entry(text).or_insert(0) += 1;
    }
    assert_eq!(counts.len(), 10);
    assert!(counts.values().all(|count| (880..1120).contains(count)), "{counts:?}");
    // The counts of the two branches differ by far more than a float can hold.
    assert!(
        take(matching("a{400}|b.{500,}").uniform().length(400..=400), 5)
            .iter()
            .all(|text| *text == "a".repeat(400))
    );
}

#[test]
fn most_negatives_are_one_slip_from_an_accepted_string_and_carry_on() {
    for (name, pattern) in patterns::named() {
        let (cases, oracle) = (take(not_matching(pattern).cases(), 400), oracle(pattern));
        for case in &cases {
            assert!(!case.is_accepted() && !oracle.is_match(case.text()), "{name}: {case:?}");
            assert!(oracle.is_match(case.repair().unwrap()), "{name}: {case:?}");
        }
        let near = share(&cases, |case| {
            let (a, b): (Vec<_>, Vec<_>) = (case.text().chars().collect(), case.repair().unwrap().chars().collect());
            let head = a.iter().zip(&b).take_while(|(x, y)| x == y).count();
            let tail = a[head..]
                .iter()
                .rev()
                .zip(b[head..].iter().rev())
                .take_while(|(x, y)| x == y)
                .count();
            a.len().max(b.len()) - head - tail <= 1
        });
        assert!(near > 0.7, "{name}: {near}");
    }
}

#[test]
fn strings_are_mostly_short_and_now_and_then_long() {
    let emails = take(matching(pattern("email")), 2000);
    assert!(share(&emails, |text| text.len() <= 40) > 0.6);
    assert!((0.002..0.1).contains(&share(&emails, |text| text.len() > 254)));
}

#[test]
fn wide_classes_are_mostly_ascii_and_reach_further() {
    let words = take(matching(r"\w+"), 1000);
    assert!(share(&words, |text| text.is_ascii()) > 0.7);
    for width in 2..=4 {
        assert!(share(&words, |text| text.chars().any(|c| c.len_utf8() == width)) > 0.02);
    }
}

#[test]
fn rare_branches_and_the_ends_of_repeats_show() {
    let texts = take(
        matching("[a-z]+|0abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyz|1|2[0-9]{3,90}"),
        256,
    );
    for (first, length) in [('0', 53), ('1', 1), ('2', 4), ('2', 91)] {
        assert!(
            texts.iter().any(|text| text.starts_with(first) && text.len() == length),
            "{first} at {length}"
        );
    }
}

#[test]
fn samples_borrow_nothing_and_can_be_copied() {
    fn owned<T: Clone + std::fmt::Debug + Send + 'static>(value: T) -> T {
        value
    }
    let mut samples: Samples<String> = owned(not_matching("[a-z]+").samples(5).unwrap());
    samples.next();
    assert!(samples.clone().take(50).eq(samples.take(50)));
    assert!(
        matching(".+")
            .samples(1)
            .unwrap()
            .take(9)
            .ne(matching(".+").samples(2).unwrap().take(9))
    );
}

#[test]
fn two_spellings_of_one_language_give_the_same_strings() {
    assert_eq!(take(matching("(a|b)*c"), 100), take(matching("(b*a*)*c|c"), 100));
    assert_eq!(
        take(not_matching("(a|b)*c"), 100),
        take(not_matching("(b*a*)*c|c"), 100)
    );
}

#[test]
fn a_pattern_without_a_dfa_has_rejected_strings_far_from_its_own() {
    for (pattern, length, class) in [
        ("a.{0,200}b.{1,100}c", 400, "."),
        ("[ab]*a[ab]{20}|[ab]{0,3}", 10, "[ab]"),
    ] {
        let (texts, oracle) = (
            take(not_matching(pattern).length(length..=length).alphabet(class), 20),
            oracle(pattern),
        );
        assert!(
            texts
                .iter()
                .all(|text| text.chars().count() == length && !oracle.is_match(text))
        );
    }
}
