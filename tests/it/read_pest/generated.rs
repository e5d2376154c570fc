//! Labels agree with the parsers that `pest_derive` generates. These tests hold with and without `grammar-extras`.

use nearmiss::{Coverage, ErrorKind, Grammar, Language, PestDialect};

use super::{oracle, vm_dialect};
use crate::support::{all_strings, shrunk, take};

/// A generated parser whose start rule is `top`.
struct Generated {
    grammar: &'static str,
    /// The rules of the tree in preorder, if the parser takes all of the text.
    parse: fn(&str) -> Option<Vec<String>>,
}

macro_rules! generated {
    ($grammar:tt) => {{
        // The generated code must stand in a module of its own.
        mod module {
            #[derive(pest_derive::Parser)]
            #[grammar_inline = $grammar]
            struct Parser;

            pub fn parse(text: &str) -> Option<Vec<String>> {
                let pairs = <Parser as pest::Parser<Rule>>::parse(Rule::top, text).ok()?;
                let is_whole = pairs.peek()?.as_span().end() == text.len();
                is_whole.then(|| pairs.flatten().map(|pair| format!("{:?}", pair.as_rule())).collect())
            }
        }
        Generated {
            grammar: $grammar,
            parse: module::parse,
        }
    }};
}

const PLUS: &str = r#"top = { "a"+ }  WHITESPACE = _{ " " }"#;

fn generated_dialect() -> PestDialect {
    let probe = generated!(r#"top = { "a"+ }  WHITESPACE = _{ " " }"#);
    if (probe.parse)("a ").is_some() {
        PestDialect::Default
    } else {
        PestDialect::GrammarExtras
    }
}

fn language(text: &str, dialect: PestDialect) -> Language {
    Grammar::pest(text)
        .unwrap()
        .pest_dialect(dialect)
        .language("top")
        .unwrap()
}

/// Samples of both kinds and the suite, with their labels.
fn labelled(language: &Language) -> Vec<(String, bool)> {
    let mut texts = Vec::new();
    for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
        texts.extend(take(strings.length(..30), 100).into_iter().map(|text| (text, label)));
    }
    let suite = language.suite(Coverage::Standard).unwrap();
    texts.extend(
        suite
            .cases()
            .iter()
            .map(|case| (case.text().to_owned(), case.is_accepted())),
    );
    texts
}

impl Generated {
    #[track_caller]
    fn assert_agrees(&self, letters: &str) {
        let named = language(self.grammar, generated_dialect());
        for text in all_strings(letters, 5) {
            let case = named.case(&text);
            let rules = case
                .tree()
                .map(|tree| tree.descendants().map(|tree| tree.rule().to_owned()).collect());
            assert_eq!(rules, (self.parse)(&text), "{} on {text:?}", self.grammar);
        }
        let unnamed = Grammar::pest(self.grammar).unwrap().language("top").unwrap();
        for (text, label) in [labelled(&named), labelled(&unnamed)].concat() {
            assert_eq!(label, (self.parse)(&text).is_some(), "{} on {text:?}", self.grammar);
        }
    }
}

#[test]
fn the_dialects_differ_on_the_space_after_a_single_turn() {
    assert!(language(PLUS, PestDialect::Default).contains("a "));
    assert!(!language(PLUS, PestDialect::GrammarExtras).contains("a "));
    assert!(Grammar::pest(PLUS).unwrap().language("top").unwrap().contains("a "));
}

#[test]
fn only_a_named_dialect_gets_the_strings_on_which_the_two_differ() {
    let is_disputed = |text: &str| text.ends_with(' ') && text.trim_end_matches(' ') == "a";
    let unnamed = Grammar::pest(PLUS).unwrap().language("top").unwrap();
    assert!(!labelled(&unnamed).iter().any(|(text, _)| is_disputed(text)));
    assert_eq!(
        shrunk(&unnamed.accepted(), 1, |text| text.contains(' ')).unwrap().0,
        "a a"
    );
    for dialect in [PestDialect::Default, PestDialect::GrammarExtras] {
        assert!(
            labelled(&language(PLUS, dialect))
                .iter()
                .any(|(text, _)| is_disputed(text)),
            "{dialect:?}"
        );
    }
}

#[test]
fn repetitions_agree() {
    generated!(r#"top = { "a"+ }  WHITESPACE = _{ " " }"#).assert_agrees("ab ");
    generated!(r#"top = ${ run ~ " " ~ "b" }  run = !{ "a"+ }  COMMENT = { " " }"#).assert_agrees("ab ");
    generated!(r#"top = { "a"{1,} ~ "b"{,2} | "b"{2} ~ "a"{1,2} }  WHITESPACE = _{ " " }"#).assert_agrees("ab ");
    generated!(r#"top = { PUSH("a"+) ~ "b" ~ POP }  WHITESPACE = _{ " " }"#).assert_agrees("ab ");
}

#[test]
fn what_the_optimiser_rewrites_agrees() {
    generated!(r#"top = { ("a" ~ "b")* ~ "a" ~ "b"? }"#).assert_agrees("ab");
    generated!(r#"top = { ("a"+)* ~ "a" | "b" }"#).assert_agrees("ab");
    generated!(r#"top = @{ (!("ab" | stop) ~ ANY)+ ~ "ab" }  stop = { "c" }"#).assert_agrees("abc");
    generated!(r#"top = { "a"+ ~ "b" | "a" ~ "c" | ^"B" }  WHITESPACE = _{ " " }"#).assert_agrees("abc ");
}

#[test]
fn tags_agree() {
    generated!(r#"top = { #all = x+ ~ #last = y? }  x = { "a" }  y = { "b" }  WHITESPACE = _{ " " }"#)
        .assert_agrees("ab ");
    // A tag hides a list from the optimiser, whose rewriting changes the language.
    generated!(r#"top = { (#first = x ~ "b")* ~ x | "b" }  x = { "a" }"#).assert_agrees("ab");
}

#[test]
fn what_a_failure_leaves_on_the_stack_agrees() {
    generated!(r#"top = @{ PUSH("b") ~ ("a" | !"b" ~ "c" | all)* ~ PEEK_ALL }  all = { POP_ALL ~ "c" }"#)
        .assert_agrees("abc");
    generated!(r#"top = { PUSH("a") ~ (POP | "b")? ~ DROP+ ~ "c" | "c" }"#).assert_agrees("abc");
    generated!(r#"top = @{ PUSH("a") ~ PUSH("b") ~ (#t = (POP | "c"))? ~ PEEK_ALL }"#).assert_agrees("abc");
    generated!(r#"top = { PUSH("a") ~ (all | PUSH("b")+)? ~ PEEK_ALL ~ "c" }  all = { POP_ALL }"#).assert_agrees("abc");
}

#[test]
fn an_atomic_loop_keeps_what_its_last_turn_popped() {
    let parser = generated!(r#"top = @{ PUSH("a") ~ ("b" | POP_ALL)* ~ PEEK_ALL ~ "c" }"#);
    let language = language(parser.grammar, generated_dialect());
    assert!((parser.parse)("abc").is_some() && language.contains("abc"));
    // `pest_vm` gives the text back, so this string is not generated.
    assert!(oracle(parser.grammar, "top").unwrap().parse("whole", "abc").is_err());
    let suite = language.suite(Coverage::Standard).unwrap();
    assert!(suite.cases().iter().all(|case| case.text() != "abc"));
}

#[test]
fn white_space_and_comments_agree() {
    generated!(r#"top = @{ "a" ~ WHITESPACE ~ "b" }  WHITESPACE = !{ " " ~ x? }  x = { "a" }"#).assert_agrees("ab ");
    generated!(r#"top = { "a" ~ "a"+ }  WHITESPACE = { " " }  COMMENT = ${ "b" ~ x }  x = { "b" ~ "a"? }"#)
        .assert_agrees("ab ");
    generated!(r#"top = { PUSH("a") ~ "b" ~ PEEK_ALL }  WHITESPACE = _{ " " }  COMMENT = _{ &"b" ~ POP_ALL ~ "c" }"#)
        .assert_agrees("ab ");
}

#[test]
fn built_ins_agree() {
    generated!(r#"top = { (NEWLINE ~ ASCII_HEX_DIGIT | HAN | UPPERCASE_LETTER ~ EMOJI | '\x30'..'\u{32}')+ }"#)
        .assert_agrees("\r\nA0字");
}

#[test]
fn a_pushed_literal_is_read_in_every_build() {
    let text = r#"top = { ("(" ~ PUSH_LITERAL(")") | "[" ~ PUSH_LITERAL("\x5d")) ~ (top | "a"+) ~ POP }"#;
    let brackets = Grammar::pest(text).unwrap().language("top").unwrap();
    let is_balanced = |text: &str| {
        let inside = text.trim_start_matches(['(', '[']);
        let opening = &text[..text.len() - inside.len()];
        let closing: String = opening
            .chars()
            .rev()
            .map(|c| if c == '(' { ')' } else { ']' })
            .collect();
        !opening.is_empty() && inside.starts_with('a') && inside.trim_start_matches('a') == closing
    };
    for text in all_strings("([a])", 5) {
        assert_eq!(brackets.contains(&text), is_balanced(&text), "{text:?}");
    }
    let texts = labelled(&brackets);
    assert!(texts.iter().all(|(text, label)| is_balanced(text) == *label));
    assert!(texts.iter().any(|(text, label)| *label && text.contains(")]")));
    assert_eq!(
        oracle(text, "top").is_some(),
        vm_dialect() == PestDialect::GrammarExtras
    );

    let error = Grammar::pest(text)
        .unwrap()
        .pest_dialect(PestDialect::Default)
        .language("top")
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.position().unwrap().column()),
        (ErrorKind::Unsupported, 16),
        "{error}"
    );
}

#[test]
fn tags_do_not_settle_the_dialect_since_pest_ignores_them_by_default() {
    let text = r#"top = { #all = x+ }  x = { "a" }  WHITESPACE = _{ " " }"#;
    assert!(Grammar::pest(text).unwrap().language("top").unwrap().contains("a "));
    assert!(!language(text, PestDialect::GrammarExtras).contains("a "));
}

#[test]
fn errors_keep_their_place_after_extras() {
    let error = Grammar::pest(r#"top = { #tag = PUSH_LITERAL("é") ~ (| "a") ~ lost }"#).unwrap_err();
    assert_eq!(
        (error.kind(), error.position().unwrap().column()),
        (ErrorKind::Undefined, 46),
        "{error}"
    );
}

#[test]
fn weights_outlast_the_choice_of_a_dialect() {
    let grammar = Grammar::pest(r#"top = { "a"+ | b | "c" }  b = { "b" }"#).unwrap();
    let grammar = grammar
        .weight("b", 0)
        .weight_alternative("top", 0, 0)
        .pest_dialect(PestDialect::GrammarExtras);
    assert!(
        take(grammar.language("top").unwrap().accepted(), 50)
            .iter()
            .all(|text| text == "c")
    );
}
