//! Near misses are found where only a predicate, order or greed rules a string out.

use nearmiss::{Coverage, Language};

use super::{oracle, pest};
use crate::support::take;

const TEMPLATE: &str = r#"text = { (!("{{" ~ ASCII_ALPHA+ ~ "}}") ~ ANY)* }"#;

const PROGRAM: &str = r#"
    s = { SOI ~ statement* ~ EOI }
    statement = { "let" ~ name ~ "=" ~ value ~ ";" | "while" ~ value ~ "{" ~ statement* ~ "}" }
    value = { number | name | raw | "(" ~ value ~ ")" }
    number = @{ !("0" ~ ASCII_DIGIT) ~ ASCII_DIGIT+ }
    name = @{ !keyword ~ ASCII_ALPHA+ }
    keyword = { ("let" | "while" | "return") ~ !ASCII_ALPHA }
    raw = @{ "'''" ~ (!"'''" ~ ANY)* ~ "'''" }
    WHITESPACE = _{ " " }
    COMMENT = _{ "/*" ~ (!"*/" ~ ANY)* ~ "*/" }"#;

/// The rejected cases of the suite whose targets mention `part`.
fn cases_for(language: &Language, part: &str) -> Vec<String> {
    let suite = language.suite(Coverage::Standard).unwrap();
    let rejected = suite.cases().iter().filter(|case| !case.is_accepted());
    let fitting = rejected.filter(|case| case.covers().iter().any(|target| target.to_string().contains(part)));
    fitting.map(|case| case.text().to_owned()).collect()
}

/// Both the suite and the samples hold a rejected text that the grammar takes once `strict` in it is `lenient`.
#[track_caller]
fn assert_tells_apart(text: &str, strict: &str, lenient: &str) {
    assert!(text.contains(strict));
    let right = oracle(text, "s").unwrap();
    let wrong = oracle(&text.replacen(strict, lenient, 1), "s").unwrap();
    let language = pest(text, "s");
    let samples = take(language.rejected().length(..60), 1500);
    for (source, texts) in [("suite", cases_for(&language, "")), ("samples", samples)] {
        assert!(texts.iter().all(|text| right.parse("whole", text).is_err()));
        assert!(
            texts.iter().any(|text| wrong.parse("whole", text).is_ok()),
            "{source}: {strict}"
        );
    }
}

#[test]
fn a_parser_that_accepts_everything_fails_on_every_seed() {
    let language = pest(TEMPLATE, "text");
    assert!(cases_for(&language, "the predicate").contains(&"{{a}}".to_owned()));
    for seed in 0..10 {
        let error = language.agreement().seed(seed).no_saving().check(|_| true).unwrap_err();
        assert_eq!(error.failures()[0].input(), "{{a}}", "{error}");
    }
}

#[test]
fn samples_hold_the_forbidden_text_in_many_surroundings() {
    let language = pest(TEMPLATE, "text");
    let tag = regex::Regex::new(r"\{\{[a-zA-Z]+\}\}").unwrap();
    let mut texts = take(language.rejected(), 200);
    assert!(texts.iter().all(|text| tag.is_match(text)));
    texts.sort();
    texts.dedup();
    assert!(texts.len() > 100, "{}", texts.len());
    assert!(
        take(language.rejected().alphabet("[{}q]").length(5..=5), 10)
            .iter()
            .all(|text| text == "{{q}}")
    );
}

#[test]
fn predicates_deep_in_a_grammar_are_broken() {
    assert_tells_apart(PROGRAM, r#"!("0" ~ ASCII_DIGIT) ~"#, "");
    for fewer in [
        r#"("while" | "return")"#,
        r#"("let" | "return")"#,
        r#"("let" | "while")"#,
    ] {
        assert_tells_apart(PROGRAM, r#"("let" | "while" | "return")"#, fewer);
    }
    // These take one closer more than they should.
    assert_tells_apart(
        PROGRAM,
        r#"~ "*/" }"#,
        r#"~ "*/" ~ ((!("*/" | "/*") ~ ANY)* ~ "*/")? }"#,
    );
    assert_tells_apart(PROGRAM, r#"~ "'''" }"#, r#"~ "'''" ~ ((!"'" ~ ANY)* ~ "'''")? }"#);
}

#[test]
fn the_suite_has_a_case_for_each_predicate() {
    let language = pest(PROGRAM, "s");
    let suite = language.suite(Coverage::Standard).unwrap();
    assert!(
        !suite
            .uncovered()
            .iter()
            .any(|target| target.to_string().contains("the predicate"))
    );
    for rule in ["number", "name", "raw", "COMMENT"] {
        assert!(
            !cases_for(&language, &format!("`{rule}`: the predicate")).is_empty(),
            "{rule}"
        );
    }
    // The predicate inside `keyword` shows in an accepted text: a name that only begins with a keyword.
    let hasty = oracle(&PROGRAM.replace("~ !ASCII_ALPHA", ""), "s").unwrap();
    assert!(
        suite
            .cases()
            .iter()
            .any(|case| case.is_accepted() && hasty.parse("whole", case.text()).is_err())
    );
}

#[test]
fn positive_predicates_are_broken() {
    assert_tells_apart(r#"s = { &"ab" ~ ANY* }"#, r#"&"ab" ~"#, "");
    assert_tells_apart(
        r#"s = { "<" ~ &ASCII_DIGIT ~ ASCII_ALPHANUMERIC+ ~ ">" }"#,
        "&ASCII_DIGIT ~",
        "",
    );
    assert_tells_apart(
        r#"s = { &digit ~ ASCII_HEX_DIGIT{4} }  digit = { ASCII_DIGIT | ANY ~ digit }"#,
        "&digit ~",
        "",
    );
}

#[test]
fn a_predicate_on_the_stack_is_broken() {
    let text = r#"s = { PUSH("'" | "`") ~ (!PEEK ~ ANY)* ~ POP }"#;
    let cases = cases_for(&pest(text, "s"), "the predicate");
    assert!(cases.iter().any(|text| text == "'''" || text == "```"), "{cases:?}");
}

#[test]
fn predicates_that_overlap_still_get_a_rejected_case() {
    let language = pest(r#"s = { (!"end" ~ !"end" ~ ANY)* }"#, "s");
    assert_eq!(cases_for(&language, "the predicate"), ["end"]);
    assert!(take(language.rejected(), 20).iter().all(|text| text.contains("end")));
}

#[test]
fn what_order_and_greed_rule_out_is_tried() {
    assert_tells_apart(
        r#"s = { ASCII_DIGIT ~ ("<" | "<=>") ~ ASCII_DIGIT }"#,
        r#""<" | "<=>""#,
        r#""<=>" | "<""#,
    );
    assert_tells_apart(r#"s = { "a" | ANY* }"#, r#""a" |"#, "");
    assert_tells_apart(r#"s = { "(" ~ ("a" | ASCII_ALPHA+) ~ ")" }"#, r#""a" |"#, "");
    assert_tells_apart(
        r#"s = { ASCII_ALPHA* ~ ("end" | ";") }"#,
        "ASCII_ALPHA*",
        r#"(!"end" ~ ASCII_ALPHA)*"#,
    );
}

#[test]
fn an_input_is_credited_with_the_predicate_that_it_breaks() {
    let language = pest(TEMPLATE, "text");
    let is_left = |text: &str| {
        let measurement = language.measure(Coverage::Standard, [text]).unwrap();
        let mut targets = measurement.rest().cases().iter().flat_map(|case| case.covers());
        targets.any(|target| target.to_string().contains("the predicate"))
    };
    assert!(!is_left("so {{name}} said"));
    assert!(is_left("so {{name} said"));
}
