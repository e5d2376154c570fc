//! Patterns whose plain automata are huge: counted repetitions of parts that vary, rows of optional parts, and thousands of
//! keywords.

use nearmiss::{Coverage, Language, Lexer};

use crate::support::dice::Dice;
use crate::support::random_regex::{PLAIN, RICH, random_regex};
use crate::support::{all_strings, ebnf, oracle, take};

const COUNTS: [&str; 7] = ["{5}", "{0,5}", "{1,6}", "{3,7}", "{5,6}", "{5,}", "{6,}?"];

fn assert_labels(language: &Language, count: usize, is_accepted: impl Fn(&str) -> bool) {
    for text in take(language.accepted(), count) {
        assert!(is_accepted(&text), "{text:?} is drawn as accepted");
    }
    for text in take(language.rejected(), count) {
        assert!(!is_accepted(&text), "{text:?} is drawn as rejected");
    }
}

fn keywords(count: usize) -> Vec<String> {
    let mut dice = Dice::new(1);
    let mut letter = || char::from(b'a' + dice.below(26) as u8);
    let mut words: Vec<String> = (0..count).map(|_| (0..8).map(|_| letter()).collect()).collect();
    words.sort();
    words.dedup();
    words
}

#[test]
fn random_counted_repetitions_have_the_verdicts_of_the_regex_crate() {
    let mut dice = Dice::new(1);
    for round in 0..300 {
        let (atoms, letters) = if round % 3 == 0 {
            (RICH, "ab \n")
        } else {
            (PLAIN, "abc")
        };
        let mut part = |depth| random_regex(&mut dice, atoms, depth);
        let [before, inner, beside, after] = [0, 2, 1, 1].map(&mut part);
        let counted = format!("(?:{inner}){}", dice.pick(&COUNTS));
        let pattern = match dice.below(5) {
            0 => counted,
            1 => format!("(?:{before})*{counted}{after}"),
            2 => format!("(?:{counted}{beside})+"),
            3 => format!("{counted}{beside}|{counted}{after}"),
            _ => format!("(?:{counted}{beside}){}", dice.pick(&COUNTS)),
        };
        let language = Language::regex(&pattern).unwrap();
        let oracle = oracle(&pattern);
        let letters: Vec<char> = letters.chars().collect();
        let mut texts = all_strings(&String::from_iter(&letters), 3);
        for length in 4..40 {
            texts.push((0..length).map(|_| dice.pick(&letters)).collect());
        }
        for strings in [language.accepted(), language.rejected()] {
            texts.extend(strings.samples(1).into_iter().flatten().take(30));
        }
        for text in texts {
            assert_eq!(
                language.contains(&text),
                oracle.is_match(&text),
                "{text:?} in {pattern}"
            );
        }
    }
}

#[test]
fn long_repetitions_end_where_the_regex_crate_says() {
    let row = "a*b*".repeat(150);
    let patterns = [
        ("(a*b*){1000}", "ab", 1000),
        (r"(?-u:\s*\w*){1,255}", " a", 255),
        (r"(?-u:\w+\s*){1,255}", "a ", 255),
        (r"(?-u:\b\w*\s*){1,255}", "a ", 255),
        ("(a?b?c?){2,500}", "ac", 500),
        ("((a*b*){20}c?){20}", "ab", 400),
        ("(a+b?){100,}", "ab", 100),
        ("(a|ab|b){0,300}", "ab", 300),
        (&row, "ab", 150),
    ];
    for (pattern, turn, bound) in patterns {
        let language = Language::regex(pattern).unwrap();
        let oracle = oracle(pattern);
        let texts = [bound - 1, bound, bound + 1].map(|turns| turn.repeat(turns));
        let verdicts = texts.each_ref().map(|text| oracle.is_match(text));
        assert_ne!(verdicts[0], verdicts[2], "{pattern} has no bound there");
        assert_eq!(
            texts.each_ref().map(|text| language.contains(text)),
            verdicts,
            "{pattern}"
        );
        assert_labels(&language, 20, |text| oracle.is_match(text));
    }
}

#[test]
fn an_agreement_test_finds_a_count_that_is_off_by_one() {
    let language = Language::regex(r"(?-u:\s*\w*){1,255}").unwrap();
    for (count, agrees) in [(254, false), (255, true), (256, false)] {
        let parser = oracle(&format!(r"(?-u:\s*\w*){{1,{count}}}"));
        let agreement = language.agreement().no_saving().seed(1);
        assert_eq!(agreement.check(|text| parser.is_match(text)).is_ok(), agrees, "{count}");
    }
}

#[test]
fn a_grammar_counts_parts_that_may_be_empty() {
    let language = ebnf("s ::= word{1,255}\nword ::= ' '* [a-z]*", "s");
    let oracle = oracle("( *[a-z]*){1,255}");
    assert!(language.contains(&" a".repeat(255)));
    assert!(!language.contains(&" a".repeat(256)));
    assert_labels(&language, 50, |text| oracle.is_match(text));
}

#[test]
fn a_grammar_repeats_thousands_of_keywords() {
    let words = keywords(2000);
    let language = ebnf(&format!("s ::= ('{}')+", words.join("' | '")), "s");
    let oracle = oracle(&format!("({})+", words.join("|")));
    assert_labels(&language, 20, |text| oracle.is_match(text));
}

#[test]
fn the_suite_of_many_keywords_is_thinned_and_has_each_of_them() {
    let words = keywords(700);
    let pattern = words.join("|");
    let oracle = oracle(&pattern);
    let suite = Language::regex(&pattern).unwrap().suite(Coverage::Standard).unwrap();
    let mut accepted = Vec::new();
    for case in suite.cases() {
        assert_eq!(case.is_accepted(), oracle.is_match(case.text()), "{:?}", case.text());
        if case.is_accepted() {
            accepted.push(case.text());
        }
    }
    accepted.sort_unstable();
    assert_eq!(accepted, words);
    assert!(suite.uncovered()[0].to_string().contains("tries only one class in 2"));
}

#[test]
fn the_thinned_suite_of_a_lexer_has_each_keyword() {
    let words = keywords(500);
    let mut builder = Lexer::builder();
    for word in &words {
        builder = builder.literal(word.as_str(), word);
    }
    let suite = builder
        .regex("name", "[a-z]+")
        .build()
        .unwrap()
        .suite(Coverage::Standard)
        .unwrap();
    let texts: std::collections::HashSet<&str> = suite.cases().iter().map(|case| case.text()).collect();
    assert!(words.iter().all(|word| texts.contains(word.as_str())));
    assert!(suite.uncovered()[0].to_string().contains("tries only one class in 2"));
}
