//! Long texts shrink as far as short ones, in few calls, and a search that runs out says so.

use nearmiss::{Grammar, Language, Lexer};

use crate::support::json::{self, Fault};
use crate::support::{corpus, ebnf, long_texts, run_again, shrunk};

/// proptest's default budget.
const CALLS: usize = 1024;

#[track_caller]
fn assert_shrinks(language: &Language, text: &str, fails: impl Fn(&str) -> bool, simplest: &str) {
    assert!(fails(text));
    let strings = if language.contains(text) {
        language.accepted()
    } else {
        language.rejected()
    };
    let (found, calls) = shrunk(&strings.starting_at(text), 0, |text| fails(text)).unwrap();
    assert_eq!(found, simplest, "after {calls} calls");
    assert!(calls < CALLS);
}

#[test]
fn json_shrinks_under_a_parser_that_needs_the_rest_to_stay_valid() {
    for json in json::grammars() {
        let lenient = |text: &str| Fault::TrailingCommaInArray.accepts(text);
        assert_shrinks(&json, &long_texts::json(200_000, "[1, 2, ]"), lenient, "[0,]");
        let strict = |text: &str| !Fault::NoUpperE.accepts(text);
        assert_shrinks(&json, &long_texts::json(200_000, "12E5"), strict, "0E0");
    }
}

#[test]
fn deep_nesting_and_one_long_token_shrink_too() {
    let deep = format!("{}1E1,{}", "[0,".repeat(30_000), "]".repeat(30_000));
    let long_token = format!(r#"["{0}\q{0}"]"#, "many words ".repeat(10_000));
    for json in json::grammars() {
        assert_shrinks(&json, &deep, |text| text.contains("E1,]"), "E1,]");
        assert_shrinks(&json, &long_token, |text| Fault::AnyEscape.accepts(text), r#""\0""#);
    }
}

#[test]
fn nesting_by_tags_needs_neither_brackets_nor_lines() {
    let rules = |text: &str| {
        format!(r#"doc ::= "<d>" node* "</d>"  node ::= "<p>" node* "</p>" | "<b>" node* "</b>" | {text}"#)
    };
    let strict = ebnf(&rules("[a-z ]"), "doc");
    let lenient = ebnf(&rules("[a-z &]"), "doc");
    let item = |index: usize| format!("<p>some <b>bold</b> text{}</p>", "x".repeat(index % 7));
    let text = format!(
        "<d>{}</d>",
        long_texts::around(100_000, "", item, "<p><b>this & that</b></p>")
    );
    assert_shrinks(&strict, &text, |text| lenient.contains(text), "<d>&</d>");
}

#[test]
fn regexes_token_lists_and_bytes_shrink_from_a_megabyte() {
    let text = long_texts::around(1_000_000, " ", |index| format!("w{index}"), "#odd");
    let words = Language::regex("[a-z0-9 ]*").unwrap();
    assert_eq!(words.shrink(&text, |text| text.contains("#o")), "#o");
    assert_eq!(
        words.to_bytes().shrink(text.as_bytes(), |input| input.contains(&b'#')),
        b"#"
    );
    let lexer = Lexer::builder().regex("word", "[a-z0-9]+").skip(" ").build().unwrap();
    assert_eq!(lexer.shrink(&text, |text| text.contains("#o")), "#o");
}

#[test]
#[ignore = "reads the corpus"]
fn a_rejected_c_file_shrinks_whatever_its_length() {
    let c = Grammar::from_file(corpus("antlr/c/C.g4"))
        .unwrap()
        .language("compilationUnit")
        .unwrap();
    let has_range = |text: &str| {
        let after = text.split_once('[').and_then(|(_, rest)| rest.split_once("..."));
        after.is_some_and(|(_, rest)| rest.contains(']'))
    };
    for size in [500, 6000, 200_000] {
        assert_shrinks(
            &c,
            &long_texts::c(size, "int y[9] = {[1 ... 2] = 1};"),
            has_range,
            "[...]",
        );
    }
}

#[test]
fn a_search_that_runs_out_says_so() {
    if std::env::var_os("NEARMISS_TEST_CHILD").is_some() {
        let letters = Language::regex("[a-z]*").unwrap();
        let text: String = (0..40_000u64)
            .map(|index| char::from(b'a' + (index * index / 7 % 26) as u8))
            .collect();
        assert_eq!(letters.shrink(&text, |candidate| candidate == text), text);
        assert_eq!(letters.shrink("short", |candidate| candidate == "short"), "short");
        return;
    }
    let printed = run_again("shrink_long_texts::a_search_that_runs_out_says_so", &[]);
    assert!(
        printed.contains("ran out of its budget at 40000 characters") && printed.contains("1 passed"),
        "{printed}"
    );
    assert_eq!(printed.matches("ran out").count(), 1, "{printed}");
}

#[test]
fn a_failure_that_needs_a_long_text_is_left_near_its_bound_after_few_calls() {
    let [json, _] = crate::support::json::grammars();
    let mut calls = 0;
    let shrunk = json.shrink(&format!("[{}1]", "1,".repeat(15_000)), |text| {
        calls += 1;
        text.len() > 20_000
    });
    assert!(
        shrunk.len() < 21_000 && calls < 500,
        "{} characters after {calls} calls",
        shrunk.len()
    );
}
