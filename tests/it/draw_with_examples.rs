//! Examples are varied, spliced and slipped. The labels come from the regex crate, brute force and hand-written parsers.

mod agree;
mod mutate;
mod notations;

use nearmiss::{Accepted, ErrorKind, Grammar, Language, bytes};

use crate::support::dice::Dice;
use crate::support::random_grammar::RandomGrammar;
use crate::support::random_regex::{PLAIN, RICH, random_regex};
use crate::support::{ebnf, json, oracle, take};

const JSON_EXAMPLES: [&str; 2] = [
    r#"{"name": "kestrel", "tags": ["red", "green", "blue"]}"#,
    r#"{"port": 8080, "open": true}"#,
];

/// Checks the labels of both kinds, and returns the accepted strings.
fn assert_labels(language: &Language, count: usize, is_accepted: impl Fn(&str) -> bool) -> Vec<String> {
    if let Ok(near_misses) = language.rejected().samples(1) {
        for text in near_misses.take(count) {
            assert!(!is_accepted(&text), "{text:?} in {language:?}");
        }
    }
    let texts = take(language.accepted(), count);
    for text in &texts {
        assert!(is_accepted(text), "{text:?} in {language:?}");
    }
    texts
}

fn count_with(texts: &[String], parts: &[&str]) -> usize {
    let has_all = |text: &&String| parts.iter().all(|part| text.contains(part));
    texts.iter().filter(has_all).count()
}

fn is_json(text: &str) -> bool {
    json::Fault::None.accepts(text)
}

#[test]
fn random_regexes_keep_their_labels() {
    let mut dice = Dice::new(17);
    let mut tried = 0;
    for atoms in [PLAIN, RICH].repeat(60) {
        let pattern = random_regex(&mut dice, atoms, 4);
        let plain = Language::regex(&pattern).unwrap();
        let Ok(samples) = plain.accepted().samples(2) else {
            continue;
        };
        let language = plain.examples(samples.take(3)).unwrap();
        let oracle = oracle(&pattern);
        assert_labels(&language, 60, |text| oracle.is_match(text));
        tried += 1;
    }
    assert!(tried > 80);
}

#[test]
fn a_regex_without_a_small_dfa_keeps_its_labels() {
    let pattern = "[a-z]*a[a-z]{0,60}b[a-z]{1,30}c";
    let language = Language::regex(pattern)
        .unwrap()
        .examples(["quarterbackmusic"])
        .unwrap();
    let oracle = oracle(pattern);
    let texts = assert_labels(&language, 200, |text| oracle.is_match(text));
    assert!(count_with(&texts, &["back"]) > 30);
}

#[test]
fn random_grammars_keep_their_labels() {
    const LONGEST: usize = 6;
    let mut dice = Dice::new(17);
    let mut tried = 0;
    for round in 0..30 {
        let grammar = RandomGrammar::new(&mut dice, round % 2 == 0);
        let sentences = grammar.sentences(LONGEST).swap_remove(0);
        if sentences.is_empty() {
            continue;
        }
        let plain = ebnf(&grammar.to_string(), "r0");
        let language = plain.examples(sentences.iter().rev().step_by(5).take(4)).unwrap();
        for text in take(language.accepted().length(..=LONGEST), 40) {
            assert!(sentences.contains(&text), "{text:?} in {grammar}");
        }
        if let Ok(near_misses) = language.rejected().length(..=LONGEST).samples(0) {
            for text in near_misses.take(20) {
                assert!(!sentences.contains(&text), "{text:?} in {grammar}");
            }
        }
        tried += 1;
    }
    assert!(tried > 18);
}

#[test]
fn json_is_spliced_lengthened_and_shortened_and_a_share_stays_fresh() {
    for plain in json::grammars() {
        let language = plain.examples(JSON_EXAMPLES).unwrap();
        let texts = assert_labels(&language, 1500, is_json);
        let words = ["name", "kestrel", "tags", "red", "port", "8080", "open"];
        let varied = texts.iter().filter(|text| words.iter().any(|word| text.contains(word)));
        assert!((750..1200).contains(&varied.count()));
        let unchanged = texts
            .iter()
            .filter(|text| JSON_EXAMPLES.contains(&text.as_str()))
            .count();
        assert!(unchanged < 190, "{unchanged}");
        assert!(count_with(&texts, &["kestrel", "8080"]) > 4);
        assert!(count_with(&texts, &[r#""green", "green""#]) > 0);
        assert!(count_with(&texts, &[r#""red", "blue""#]) > 0);
        assert!(count_with(&texts, &["kestrel", "null"]) > 0);

        let near_misses = take(language.rejected(), 1500);
        assert!(count_with(&near_misses, &["kestrel"]) > 300);
        assert!(count_with(&near_misses, &[r#""green", ]"#]) + count_with(&near_misses, &["8080, }"]) > 0);
    }
}

#[test]
fn a_regex_is_spliced_and_its_loops_are_repeated_and_cut() {
    let pattern = r"[a-z]{1,10}@[a-z]+(\.[a-z]+)*";
    let plain = Language::regex(pattern).unwrap();
    let language = plain.examples(["alice@mail.example.org", "bob@kernel.net"]).unwrap();
    let oracle = oracle(pattern);
    let texts = assert_labels(&language, 3000, |text| oracle.is_match(text));
    assert!(count_with(&texts, &["alice@kernel"]) > 0);
    assert!(count_with(&texts, &["@mail.org"]) + count_with(&texts, &["@example.org"]) > 0);
    assert!(
        texts
            .iter()
            .any(|text| text.starts_with("bob@") && text.matches('.').count() > 2)
    );
    assert!(count_with(&take(language.rejected(), 500), &["example"]) > 50);
}

#[test]
fn a_second_call_adds_and_an_empty_one_changes_nothing() {
    let [plain, _] = json::grammars();
    let first = plain.examples(&JSON_EXAMPLES[..1]).unwrap();
    let both = first.examples(&JSON_EXAMPLES[1..]).unwrap();
    let draw = |language: &Language| take(language.accepted(), 100);
    assert_eq!(draw(&both), draw(&plain.examples(JSON_EXAMPLES).unwrap()));
    assert_eq!(count_with(&draw(&first), &["8080"]), 0);
    assert_eq!(draw(&plain.examples([""; 0]).unwrap()), draw(&plain));
}

#[test]
fn a_rejected_example_is_named_and_shown() {
    let [language, _] = json::grammars();
    let error = language.examples(["[]", "[1,\n 2,]"]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Syntax);
    assert_eq!(error.position().unwrap().to_string(), "2:4");
    let message = error.to_string();
    assert!(
        message.contains("example 2 is rejected") && message.contains("2,]"),
        "{message}"
    );

    let error = language.to_bytes().examples([b"\"\xff\""]).unwrap_err().to_string();
    assert!(
        error.contains("example 1 is rejected at byte 1") && error.contains(r"\xff"),
        "{error}"
    );
}

#[test]
fn length_alphabet_and_size_hold() {
    let list = Language::regex(r#"\[("[a-zé]*"(,"[a-zé]*")*)?\]"#).unwrap();
    let [chars, tokens] = json::grammars();
    for plain in [list, chars, tokens] {
        let examples = [r#"["kestrel","wren","heron","robin","wren","swift"]"#, r#"["été"]"#];
        let language = plain.examples(examples).unwrap();
        for (strings, is_accepted) in [(language.accepted(), true), (language.rejected(), false)] {
            for lengths in [0..25, 300..340] {
                let texts = take(strings.clone().length(lengths.clone()), 200);
                assert!(texts.iter().all(|text| lengths.contains(&text.chars().count())));
                assert!(texts.iter().all(|text| plain.contains(text) == is_accepted));
                assert!(count_with(&texts, &["wren"]) > 3, "{lengths:?} in {plain:?}");
            }
            let texts = take(strings.alphabet("[ -~]"), 200);
            assert!(texts.iter().all(|text| text.is_ascii()) && count_with(&texts, &["wren"]) > 50);
        }
    }
}

#[test]
fn quickcheck_keeps_its_size() {
    use quickcheck::{Arbitrary, Gen};

    nearmiss::language!(Birds = json::grammars()[0].examples([r#"["kestrel","wren","heron","robin"]"#]));
    let mut source = Gen::from_size_and_seed(20, 1);
    let texts = Vec::from_iter((0..200).map(|_| String::from(&*Accepted::<Birds>::arbitrary(&mut source))));
    assert!(texts.iter().all(|text| text.chars().count() <= 20 && is_json(text)));
    assert!(count_with(&texts, &["heron"]) > 3);
}

#[test]
fn a_long_example_is_mostly_cut_down_and_all_of_it_is_used() {
    let items = Vec::from_iter((0..2500).map(|number| format!("\"item{number}\"")));
    let long = format!("[{}]", items.join(","));
    let list = Language::regex(r#"\["[a-z0-9]*"(,"[a-z0-9]*")*\]"#).unwrap();
    let [chars, tokens] = json::grammars();
    for plain in [list, chars, tokens] {
        let language = plain.examples([&long]).unwrap();
        let texts = assert_labels(&language, 100, |text| plain.contains(text));
        assert!(texts.iter().map(String::len).sum::<usize>() / texts.len() < long.len() / 5);
        let is_excerpt = |text: &String| text.len() < long.len() / 5;
        let excerpts: String = texts.into_iter().filter(is_excerpt).collect();
        let seen = items.iter().step_by(10).filter(|item| excerpts.contains(*item));
        assert!(seen.count() > 100, "{plain:?}");
    }
}

#[test]
fn bytes_are_varied_as_octets_and_as_utf8() {
    let record = Grammar::abnf("record = %xFE 1*(%x80-FD %x00-7F) %xFF").unwrap();
    let pattern = r"(?-u)\xFE([\x80-\xFD][\x00-\x7F])+\xFF";
    let oracle = regex::bytes::Regex::new(&format!("^(?:{pattern})$")).unwrap();
    let text = Language::regex("(é[a-z]+€)+").unwrap();
    let utf8 = regex::bytes::Regex::new("^(é[a-z]+€)+$").unwrap();
    let example = b"\xFE\x90a\xA0b\xB0c\xFF".as_slice();
    for (plain, example, oracle) in [
        (record.byte_language("record").unwrap(), example, &oracle),
        (bytes::Language::regex(pattern).unwrap(), example, &oracle),
        (text.to_bytes(), "éwren€éheron€".as_bytes(), &utf8),
    ] {
        let language = plain.examples([example]).unwrap();
        for (strings, is_accepted) in [(language.accepted(), true), (language.rejected(), false)] {
            let inputs = take(strings, 300);
            assert!(inputs.iter().all(|input| oracle.is_match(input) == is_accepted));
            assert!(inputs.iter().filter(|input| input.starts_with(&example[..5])).count() > 20);
        }
        let steps = Vec::from_iter((0..200).map(|seed| language.mutate(example, seed)));
        assert!((140..195).contains(&steps.iter().filter(|step| oracle.is_match(step)).count()));
        assert!((0..20).any(|seed| oracle.is_match(&language.mutate(b"\xFF\xC3junk", seed))));
    }
}
