//! Lexers give the tokens that brute force gives, in samples, suites and shrink steps.

use std::collections::BTreeSet;

use nearmiss::{Accepted, Coverage, ErrorKind, Lexed, Lexer, Rejected, WarningKind};
use quickcheck::QuickCheck;
use serde_json::{Value, json};

use crate::support::dice::Dice;
use crate::support::random_regex::{PLAIN, random_regex};
use crate::support::{all_strings, corpus, oracle, panic_message, shrunk, take, token_sets};

/// Tries every rule on every prefix, longest first.
struct BruteForce {
    rules: regex::RegexSet,
    priorities: Vec<u64>,
    skipped: Vec<bool>,
}

impl BruteForce {
    fn new(rules: &[Value]) -> BruteForce {
        let pattern = |rule: &Value| {
            rule["literal"]
                .as_str()
                .map_or_else(|| rule["regex"].as_str().unwrap().to_owned(), regex::escape)
        };
        BruteForce {
            rules: regex::RegexSet::new(rules.iter().map(|rule| oracle(&pattern(rule)).to_string())).unwrap(),
            priorities: rules
                .iter()
                .map(|rule| rule["priority"].as_u64().unwrap_or(0))
                .collect(),
            skipped: rules.iter().map(|rule| rule["skip"] == true).collect(),
        }
    }

    fn check(&self, lexed: &Lexed<usize>) {
        let (text, mut at, mut tokens) = (lexed.text(), 0, Vec::new());
        let winner = |piece: &str| {
            self.rules
                .matches(piece)
                .into_iter()
                .rev()
                .max_by_key(|&rule| self.priorities[rule])
        };
        while let Some((rule, end)) = (at + 1..=text.len())
            .rev()
            .find_map(|end| Some((winner(text.get(at..end)?)?, end)))
        {
            tokens.extend((!self.skipped[rule]).then_some((rule, at..end)));
            at = end;
        }
        assert_eq!(
            (lexed.tokens(), lexed.error()),
            (&tokens[..], (at < text.len()).then_some(at)),
            "{text:?} under {:?}",
            self.rules.patterns()
        );
    }
}

#[test]
fn random_lexers_agree_with_brute_force() {
    let short = all_strings("abc", 5);
    for seed in 0..200 {
        let mut dice = Dice::new(seed);
        let rule = |dice: &mut Dice| json!({ "regex": random_regex(dice, PLAIN, 2), "priority": dice.below(2), "skip": dice.below(5) == 0 });
        let rules: Vec<Value> = (0..=dice.below(4)).map(|_| rule(&mut dice)).collect();
        let (lexer, oracle) = (token_sets::lexer(&rules), BruteForce::new(&rules));
        let lexed: Vec<_> = short.iter().map(|text| lexer.tokenize(text)).collect();
        lexed
            .iter()
            .chain(lexer.suite(Coverage::Standard).unwrap().cases())
            .for_each(|case| oracle.check(case));
        for (strings, accepted) in [(lexer.accepted(), true), (lexer.rejected(), false)] {
            let check = |case: &Lexed<usize>| {
                oracle.check(case);
                assert_eq!(case.error().is_none(), accepted);
                case.text().len() > 4
            };
            shrunk(&strings.clone().length(..30), seed, check);
            let exists = lexed
                .iter()
                .any(|case| case.text().len() == 5 && case.error().is_none() == accepted);
            match strings.length(5..=5).alphabet("[abc]").samples(0) {
                Ok(cases) => assert!(
                    exists
                        && cases
                            .take(20)
                            .all(|case| check(&case) && short.iter().any(|text| text == case.text()))
                ),
                Err(error) => assert!(!exists && error.kind() == ErrorKind::Empty, "{error}"),
            }
        }
        for kind in 0..rules.len() {
            let language = lexer.token(&kind);
            assert!(
                lexed
                    .iter()
                    .all(|case| language.contains(case.text()) == (case.tokens() == [(kind, 0..case.text().len())]))
            );
        }
    }
}

#[test]
fn backing_up_over_long_runs_is_right() {
    let rules = [
        json!({ "literal": "a" }),
        json!({ "regex": "(aa)+b" }),
        json!({ "regex": "é" }),
        json!({ "regex": "[aé]+c" }),
    ];
    let (lexer, oracle, mut dice) = (token_sets::lexer(&rules), BruteForce::new(&rules), Dice::new(0));
    for _ in 0..100 {
        let text: String = (0..5)
            .map(|_| dice.pick(&["a", "aaaaaaaaaaaaaaaaaaaaaaaaa", "éaéééaaaéééééé", "b", "c"]))
            .collect();
        oracle.check(&lexer.tokenize(&text));
    }
    assert_eq!(lexer.tokenize(&"a".repeat(1_000_000)).tokens().len(), 1_000_000);
}

#[test]
#[ignore = "reads the corpus"]
fn published_token_sets_agree_with_brute_force() {
    for file in std::fs::read_dir(corpus("lexers")).unwrap() {
        let rules: Vec<Value> = serde_json::from_str(&std::fs::read_to_string(file.unwrap().path()).unwrap()).unwrap();
        let (lexer, oracle) = (token_sets::lexer(&rules), BruteForce::new(&rules));
        let suite = lexer.suite(Coverage::Standard).unwrap();
        println!("{} rules. {suite}", rules.len());
        let samples = [lexer.accepted(), lexer.rejected()].map(|strings| {
            strings
                .length(..80)
                .samples(0)
                .map_or(Vec::new(), |texts| texts.take(1000).collect())
        });
        samples
            .iter()
            .flatten()
            .chain(&suite)
            .for_each(|case| oracle.check(case));
        let kinds = |cases: &[Lexed<usize>]| {
            cases
                .iter()
                .flat_map(Lexed::tokens)
                .map(|token| token.0)
                .collect::<BTreeSet<_>>()
        };
        assert_eq!(kinds(&samples[0]), kinds(suite.cases()));
    }
}

nearmiss::lexer!(Small: &'static str = Lexer::builder()
    .literal("if", "if")
    .regex("name", "[a-z]+")
    .regex("number", r"[0-9]+(\.[0-9]+)?")
    .literal("dot", ".")
    .regex("string", r#""[^"]*""#)
    .skip(" +")
    .build());

#[test]
fn samples_aim_at_where_lexers_break() {
    let (accepted, rejected) = (
        take(Small::lexer().accepted(), 256),
        take(Small::lexer().rejected(), 256),
    );
    let pairs: Vec<_> = accepted
        .iter()
        .flat_map(|case| {
            case.tokens()
                .windows(2)
                .map(move |pair| (case.text(), &pair[0], &pair[1]))
        })
        .collect();
    assert!(pairs.iter().any(|(_, a, b)| a.1.end == b.1.start) && pairs.iter().any(|(_, a, b)| a.1.end < b.1.start));
    assert!(
        pairs
            .iter()
            .any(|(text, a, _)| a.1.len() == 3 && text[a.1.clone()].starts_with("if"))
    );
    assert!(
        pairs
            .iter()
            .any(|(text, a, b)| (a.0, b.0) == ("number", "dot") && a.1.end + 1 == text.len())
    );
    assert!(
        rejected
            .iter()
            .any(|case| case.text()[case.error().unwrap()..].starts_with('"'))
    );
    assert!(
        rejected.iter().any(|case| !case.tokens().is_empty()
            && case.text()[case.error().unwrap()..].starts_with(|c: char| !c.is_ascii()))
    );
}

#[test]
fn failures_shrink_to_the_fewest_and_simplest_tokens() {
    let has = |case: &Lexed<&str>, kinds: &[&str]| {
        case.tokens()
            .windows(kinds.len())
            .any(|run| run.iter().map(|token| token.0).eq(kinds.iter().copied()))
    };
    for seed in 0..20 {
        assert_eq!(
            shrunk(&Small::lexer().accepted(), seed, |case| has(case, &["if", "name"]))
                .unwrap()
                .0
                .text(),
            "if a"
        );
        assert_eq!(
            shrunk(&Small::lexer().rejected(), seed, |case| has(case, &["string"]))
                .unwrap()
                .0
                .text(),
            "\"\"A"
        );
    }
    assert_eq!(
        Small::lexer().shrink("x 31.41 \"s\"", |text| has(&Small::lexer().tokenize(text), &["number"])),
        "0"
    );
}

#[test]
fn it_works_under_quickcheck() {
    fn labels(good: Accepted<Small>, bad: Rejected<Small>) -> bool {
        good.error().is_none() && bad.error().is_some()
    }
    quickcheck::quickcheck(labels as fn(_, _) -> bool);
    let no_keyword: fn(Accepted<Small>) -> bool = |lexed| lexed.tokens().iter().all(|token| token.0 != "if");
    assert!(
        panic_message(|| QuickCheck::new()
            .rng(quickcheck::Gen::from_size_and_seed(100, 0))
            .quickcheck(no_keyword))
        .contains(r#""if" lexes as ["if" 0..2]"#)
    );
}

#[test]
fn useless_rules_get_warnings_and_bad_ones_errors() {
    let lexer = Lexer::builder()
        .regex("name", "[a-z]*")
        .literal("if", "if")
        .build()
        .unwrap();
    assert_eq!(
        lexer
            .warnings()
            .iter()
            .map(|warning| warning.kind())
            .collect::<Vec<_>>(),
        [WarningKind::EmptyToken, WarningKind::ShadowedToken]
    );
    assert!(
        lexer.warnings()[1]
            .to_string()
            .contains(r#""if", for one, goes to rule 1 ("name")"#)
    );
    assert!(Small::lexer().warnings().is_empty());
    assert!(
        Lexer::builder()
            .literal(1, "a")
            .regex(2, "a(")
            .build()
            .unwrap_err()
            .to_string()
            .contains("rule 2 (2):1:2")
    );
    assert_eq!(
        Lexer::builder().regex(1, r"a\b").build().unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    assert!(Lexer::builder().priority(1).literal(1, "a").build().is_err());
    assert_eq!(
        Lexer::<u8>::builder()
            .build()
            .unwrap()
            .suite(Coverage::Standard)
            .unwrap()
            .cases()[1]
            .error(),
        Some(0)
    );
}

#[test]
fn keywords_stand_alone_where_white_space_is_a_token() {
    let words: Vec<String> = (0..40).map(|index| format!("key{index}word")).collect();
    let builder = words
        .iter()
        .fold(Lexer::builder(), |builder, word| builder.literal(word.as_str(), word));
    let lexer = builder.regex("name", "[a-z0-9]+").regex("space", " +").build().unwrap();
    let texts = crate::support::take(lexer.accepted(), 256);
    assert_eq!(
        texts
            .iter()
            .flat_map(Lexed::tokens)
            .map(|token| token.0)
            .collect::<BTreeSet<_>>()
            .len(),
        42
    );
}

#[test]
fn a_keyword_that_can_never_win_is_still_tried() {
    let spec = |priority| {
        Lexer::builder()
            .regex("name", "[a-z]+")
            .priority(priority)
            .literal("return", "return")
            .build()
            .unwrap()
    };
    let real = spec(-1);
    let lex = |text: &str| {
        let lexed = real.tokenize(text);
        let tokens = lexed.tokens().iter().map(|(kind, span)| (Ok(*kind), span.clone()));
        Vec::from_iter(tokens.chain(lexed.error().map(|at| (Err(()), at..at))))
    };
    let error = spec(0).agreement().no_saving().check(lex).unwrap_err();
    assert_eq!(error.failures()[0].input(), "return");
    assert!(error.notes()[0].contains("can never win"), "{error}");
}
