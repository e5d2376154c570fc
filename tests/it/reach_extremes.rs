//! `Standard` has a few long and deep texts, and `Extremes` finds how far a parser gets.

use nearmiss::{Case, Coverage, ErrorKind, Grammar, Language, Lexer, Limits, Notation};

use crate::support::{ebnf, json};

fn depth(text: &str) -> usize {
    text.chars().take_while(|c| "[(".contains(*c)).count()
}

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.unwrap().join().unwrap();
}

fn extremes(language: &Language) -> Vec<Case> {
    let cases: Vec<Case> = language.suite(Coverage::Extremes).unwrap().into_iter().collect();
    assert!(cases.iter().all(Case::is_accepted));
    cases
}

#[test]
fn standard_has_runs_and_lists_of_20_and_40_and_nesting_of_16_and_32() {
    for json in json::grammars() {
        let suite = json.suite(Coverage::Standard).unwrap();
        let has = |text: String| {
            suite
                .cases()
                .iter()
                .any(|case| case.text() == text && case.is_accepted())
        };
        for size in [20, 40] {
            assert!(has("1".repeat(size + 1)) && has(format!("[1{}]", ",1".repeat(size))));
        }
        for size in [16, 32] {
            assert!(has("[".repeat(size) + &"]".repeat(size)));
        }
        assert_eq!(suite.cases().iter().map(|case| depth(case.text())).max(), Some(32));
    }
}

#[test]
fn standard_keeps_to_the_bound_on_nesting() {
    let brackets = ebnf(r#"s ::= "(" s ")" | "x""#, "s");
    for (test, bound) in [(brackets.agreement(), 32), (brackets.agreement().nesting(8), 8)] {
        // The `x` is a use of the rule too.
        let parser = |text: &str| brackets.contains(text) && depth(text) < bound;
        test.cases(0).no_saving().check(parser).unwrap();
    }
}

#[test]
fn regexes_and_lexers_get_runs_of_a_million() {
    on_a_small_stack(|| {
        let cases = extremes(&Language::regex("[a-z]+(,[a-z]+)*").unwrap());
        assert!(cases.iter().any(|case| case.text() == "a".repeat(1_000_000)));
        assert!(cases.iter().any(|case| case.text().matches(',').count() > 400_000));

        let lexer = Lexer::builder().regex(0, "[0-9]+").nested(1, "(*", "*)").skip(" ");
        let suite = lexer.build().unwrap().suite(Coverage::Extremes).unwrap();
        let is_one_token = |text: &str| {
            let mut cases = suite.cases().iter();
            cases.any(|case| case.text() == text && case.tokens().len() == 1)
        };
        assert!(is_one_token(&"1".repeat(1_000_000)));
        assert!(is_one_token(&format!(
            "{} {}",
            "(*".repeat(100_000),
            "*)".repeat(100_000)
        )));
        assert!(suite.cases().iter().any(|case| case.tokens().len() == 500_000));
    });
}

#[test]
fn grammars_nest_100_000_deep_on_a_small_stack() {
    on_a_small_stack(|| {
        let limits = Limits::new().string_length(200_001);
        let ll1 = r#"s ::= "(" s ")" | "x""#;
        let left_recursive = r#"s ::= s "+" t | t   t ::= "(" s ")" | "x""#;
        let with_tokens = r#"%skip " "
                             s ::= "(" s ")" | "x""#;
        for rules in [ll1, left_recursive, with_tokens] {
            let language = Grammar::with_limits(Notation::Ebnf, rules, limits)
                .unwrap()
                .language("s")
                .unwrap();
            let deepest = extremes(&language).iter().map(|case| depth(case.text())).max();
            assert_eq!(deepest, Some(99_999), "{rules}");
        }
    });
}

#[test]
fn what_is_too_costly_to_label_is_listed_as_uncovered() {
    // The ambiguity goes through a second rule, so `s` is not parsed as a flat chain.
    let rules = r#"s ::= t t | "(" s ")" | "x"   t ::= s"#;
    let ambiguous = ebnf(rules, "s");
    let limited = Limits::new().string_length(4000);
    let small = Grammar::with_limits(Notation::Ebnf, rules, limited).unwrap();
    let suite = small.language("s").unwrap().suite(Coverage::Extremes).unwrap();
    assert!(
        suite
            .cases()
            .iter()
            .all(|case| case.text().len() <= 4000 && ambiguous.contains(case.text()))
    );
    let mut uncovered = suite.uncovered().iter().map(ToString::to_string);
    assert!(uncovered.any(|target| target.ends_with("(its exact verdict would take too long)")));
}

#[test]
fn a_test_says_how_far_the_parser_gets() {
    let rules = r#"s ::= "[" s? "]" | "x"+"#;
    let grammar = Grammar::with_limits(Notation::Ebnf, rules, Limits::new().string_length(3000)).unwrap();
    let language = grammar.language("s").unwrap();
    let test = || {
        language
            .agreement()
            .coverage(Coverage::Extremes)
            .cases(0)
            .accepted_only()
            .no_saving()
    };
    let parser = |text: &str| if depth(text) > 128 { Err("too deep") } else { Ok(()) };

    let evidence = test().known_refusal("too deep").check_parses(parser).unwrap();
    let reach: Vec<_> = evidence
        .reach()
        .iter()
        .map(|reach| (reach.passed(), reach.failed()))
        .collect();
    assert_eq!(reach, [(Some(100), Some(200)), (Some(3000), None)]);

    let error = test().check_parses(parser).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Disagreement);
    assert_eq!(depth(error.failures()[0].input()), 129);
    assert!(
        error
            .to_string()
            .contains(r#"`s` inside itself between "[" and "]": passed at 100, failed at 200"#)
    );
}
