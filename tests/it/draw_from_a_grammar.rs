//! What the samples of a grammar look like, and the faults that users met in other generators.

use std::collections::BTreeSet;

use nearmiss::{ErrorKind, Grammar, Language};

use crate::support::{ebnf, json, take};

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> usize {
    items.into_iter().collect::<BTreeSet<_>>().len()
}

#[test]
fn a_name_is_never_a_keyword() {
    let language = ebnf("%token ID\ns ::= \"ab\" ID\nID ::= /[ab][ab]/", "s");
    assert_eq!(
        BTreeSet::from_iter(take(language.accepted(), 200)),
        ["abaa", "abba", "abbb"].map(String::from).into()
    );
}

#[test]
fn tokens_are_apart_where_they_would_merge_and_skipped_text_varies() {
    let language = ebnf("%skip / +/\n%token ID\ns ::= \"let\" ID ID \"=\"\nID ::= /[a-z]+/", "s");
    let texts = take(language.accepted(), 300);
    assert!(
        texts
            .iter()
            .all(|text| text.replace('=', " ").split_whitespace().count() == 3 && text.matches("let").count() >= 1),
        "{texts:?}"
    );
    assert!(texts.iter().any(|text| text.contains(" =")) && texts.iter().any(|text| !text.contains(" =")));
    assert!(distinct(texts.iter().map(|text| text.matches(' ').count())) > 5);
}

#[test]
fn wild_recursion_ends_with_varied_lengths() {
    for grammar in [
        r#"e ::= e e e | "x""#,
        r#"e ::= e e | e | "" | "(" e ")""#,
        r#"e ::= (e?)* "x" | (e | e)"#,
    ] {
        let texts = take(ebnf(grammar, "e").accepted(), 300);
        assert!(distinct(texts.iter().map(String::len)) > 15, "{grammar}");
    }
}

#[test]
fn a_rule_that_never_ends_is_named() {
    let grammar = Grammar::ebnf(r#"s ::= "a" s"#).unwrap();
    let error = grammar.language("s").unwrap_err();
    assert!(error.to_string().contains("`s` never ends"), "{error}");
    assert_eq!(grammar.warnings().len(), 1);
}

#[test]
fn left_recursion_and_repeated_definitions_work_as_written() {
    let spaced = Grammar::abnf(r#"c = "a" / c SP c"#).unwrap().language("c").unwrap();
    assert!(spaced.contains("a A a") && take(spaced.accepted(), 100).iter().any(|text| text.len() > 9));
    assert_eq!(
        distinct(take(ebnf("<a> ::= \"x\"\n<a> ::= \"y\"", "a").accepted(), 50)),
        2
    );
}

#[test]
fn negatives_break_the_structure_too() {
    let texts = take(ebnf(r#"s ::= "(" s ")" | "x""#, "s").rejected(), 1000);
    for wanted in ["(x", "x)", "()"] {
        assert!(texts.iter().any(|text| text == wanted), "{wanted}");
    }
}

#[test]
fn json_is_mostly_distinct_and_nested_and_now_and_then_deep_or_long() {
    for json in json::grammars() {
        let texts = take(json.accepted(), 1000);
        assert!(distinct(&texts) >= 800, "{}", distinct(&texts));
        assert!(
            texts
                .iter()
                .filter(|text| text.trim_start().starts_with(['[', '{']))
                .count()
                > 600
        );
        assert!(
            texts.iter().filter(|text| text.len() < 100).count() > 600 && texts.iter().any(|text| text.len() > 500)
        );
        assert!(texts.iter().all(|text| json::Fault::None.accepts(text)));
        assert!(
            !take(json.rejected(), 2000)
                .iter()
                .any(|text| json::Fault::None.accepts(text))
        );
    }
}

#[test]
fn every_alternative_is_reached() {
    let levels: String = (0..12)
        .map(|level| {
            format!(
                "r{level} ::= \"<{level}>\" | \"a long way down\" r{} | \"(\" r0 \")\"\n",
                level + 1
            )
        })
        .collect();
    let texts = take(ebnf(&format!("{levels}r12 ::= \"<12>\""), "r0").accepted(), 400);
    assert!((0..=12).all(|level| texts.iter().any(|text| text.contains(&format!("<{level}>")))));
}

#[test]
fn options_work_as_for_regexes() {
    for json in json::grammars() {
        for strings in [json.accepted(), json.rejected()] {
            let lengths: BTreeSet<_> = take(strings.clone().length(3..=8), 300)
                .iter()
                .map(|text| text.chars().count())
                .collect();
            assert_eq!(lengths, (3..=8).collect());
            let exact = take(strings.clone().length(500..=500), 20);
            assert!(exact.iter().all(|text| text.chars().count() == 500) && distinct(&exact) > 15);
            assert!(
                take(strings.alphabet(r"[\[\],1]"), 200)
                    .iter()
                    .all(|text| text.chars().all(|c| "[],1".contains(c)))
            );
        }
        assert_eq!(
            json.accepted().alphabet("[a-d]").samples(0).unwrap_err().kind(),
            ErrorKind::Empty
        );
        assert!(
            take(json.rejected().alphabet("[a-d]"), 20)
                .iter()
                .all(|text| !json.contains(text))
        );
        assert_eq!(
            json.accepted().uniform().samples(0).unwrap_err().kind(),
            ErrorKind::Unsupported
        );
    }
    assert_eq!(
        ebnf(r#"s ::= "(" s ")" | "x""#, "s")
            .accepted()
            .length(10..=10)
            .samples(0)
            .unwrap_err()
            .kind(),
        ErrorKind::Empty
    );
}

#[test]
fn weights_shift_the_draw_and_leave_the_language() {
    let grammar = Grammar::ebnf(r#"s ::= "(" item{20} s? ")"   item ::= x | "y" | "z"   x ::= "x""#).unwrap();
    let share = |grammar: Grammar, c: char| {
        let language = grammar.language("s").unwrap();
        assert!(language.contains(&format!("({})", "x".repeat(20))));
        let all = take(language.accepted(), 300).concat();
        all.matches(c).count() as f64 / all.matches(char::is_alphabetic).count() as f64
    };
    assert!((0.28..0.39).contains(&share(grammar.clone(), 'x')));
    assert!((0.75..0.85).contains(&share(grammar.clone().weight("x", 8), 'x')));
    assert_eq!(share(grammar.clone().weight("x", 0), 'x'), 0.0);
    assert!((0.02..0.08).contains(&share(grammar.clone().weight_alternative("item", 2, 0.1), 'z')));
    assert!(
        grammar
            .clone()
            .weight("iten", 2)
            .language("s")
            .unwrap_err()
            .to_string()
            .contains("did you mean `item`")
    );
    assert!(grammar.weight_alternative("item", 3, 2).language("s").is_err());
}

#[test]
fn rules_can_be_supplied_from_regexes_and_other_grammars() {
    let grammar = Grammar::abnf("s = \"a\" / <prose> / nested\nunused = missing").unwrap();
    let message = grammar.language("s").unwrap_err().to_string();
    assert!(
        ["the prose in `s`", "`nested`", "grammar.define(\"prose\""]
            .iter()
            .all(|part| message.contains(part))
            && !message.contains("missing"),
        "{message}"
    );

    let nested = ebnf(r#"s ::= "(" s* ")""#, "s");
    let language = grammar
        .define("prose", Language::regex("[0-9]+").unwrap())
        .define("NESTED", nested)
        .language("s")
        .unwrap();
    assert!(["A", "12", "(()())"].iter().all(|text| language.contains(text)) && !language.contains("(a)"));
}
