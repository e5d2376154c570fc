//! Classes that are short to write and large to hold.

use nearmiss::{Grammar, Language, Lexer, Limits, bytes};

use super::assert_outcome;

const REFUSED: Option<&str> = Some("`transitions`");

/// Characters that nothing else in these tests tells apart.
fn rare(count: usize) -> impl Iterator<Item = char> {
    ('\u{20000}'..).take(count)
}

#[test]
fn too_many_large_classes_in_a_pattern_are_refused() {
    for pattern in [
        r"\w".repeat(400_000),
        r"\pL".repeat(200_000),
        r"\W".repeat(100_000),
        r"[[\w]&&[^a]]".repeat(50_000),
        format!("[{}]", r"\w\d".repeat(50_000)),
        format!("(?i){}", r"\pL".repeat(20_000)),
        r"(?i:[\s\S])".repeat(10_000),
        rare(20_000).map(|c| format!("[^{c}]")).collect(),
    ] {
        assert_outcome(REFUSED, || Language::regex(&pattern).map(drop));
    }
    let pattern = r"\w".repeat(200_000);
    assert_outcome(REFUSED, || {
        Language::regex("a")?.accepted().alphabet(&pattern).samples(0).map(drop)
    });
    assert_outcome(REFUSED, || bytes::Language::regex(&pattern).map(drop));
    assert_outcome(REFUSED, || bytes::Language::regex(&r"\w".repeat(5000)).map(drop));
}

#[test]
fn the_patterns_of_a_lexer_or_a_grammar_count_together() {
    let lexer = |patterns: Vec<String>| {
        patterns
            .iter()
            .fold(Lexer::builder(), |builder, pattern| builder.regex(0, pattern))
            .build()
            .map(drop)
    };
    let grammar = |body: String| Grammar::ebnf(&format!("s ::= {body}"))?.language("s").map(drop);
    assert_outcome(REFUSED, || {
        lexer((0..50_000).map(|index| format!(r"\w{index}")).collect())
    });
    assert_outcome(REFUSED, || lexer(vec![".{10000}".to_owned(), rare(10_000).collect()]));
    assert_outcome(REFUSED, || grammar(r"/\w/ ".repeat(400_000)));
    assert_outcome(REFUSED, || grammar("/a{10000}/ ".repeat(10_000)));
    assert_outcome(REFUSED, || grammar(rare(20_000).map(|c| format!("[^{c}] ")).collect()));
    assert_outcome(REFUSED, || {
        grammar(format!("/.{{10000}}/ | '{}'", String::from_iter(rare(10_000))))
    });
    assert_outcome(REFUSED, || {
        Language::regex(".{10000}")?
            .union(&Language::regex(&String::from_iter(rare(10_000)))?)
            .map(drop)
    });
}

#[test]
fn so_do_the_unicode_properties_of_an_antlr_grammar() {
    let lexer = |uses: usize| Grammar::antlr(&format!("grammar G; s: A; A: {};", r"[\p{L}]".repeat(uses))).map(drop);
    assert_outcome(REFUSED, || lexer(400_000));
    assert_outcome(None, || lexer(1000));
    let rules: String = (0..100_000).map(|index| format!(r"A{index}: [\p{{L}}];")).collect();
    assert_outcome(REFUSED, || {
        Grammar::antlr(&format!("grammar G; s: A0; {rules}")).map(drop)
    });
}

#[test]
fn many_large_classes_work_and_the_limit_can_be_raised() {
    let language = Language::regex(&r"\w".repeat(10_000)).unwrap();
    assert!(language.contains(&"é".repeat(10_000)) && !language.contains(&"é".repeat(9999)));
    assert!(
        bytes::Language::regex(&r"\w".repeat(20))
            .unwrap()
            .contains("é".repeat(20).as_bytes())
    );
    let pattern = r"\w".repeat(100);
    assert_outcome(REFUSED, || {
        Language::regex_with_limits(&pattern, Limits::new().transitions(2000)).map(drop)
    });
    assert_outcome(None, || {
        Language::regex_with_limits(&pattern, Limits::new().transitions(5000)).map(drop)
    });
}
