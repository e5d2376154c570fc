//! Predicates, actions, and tokens that only code emits.

use nearmiss::{ErrorKind, Grammar, Language, Predicates, WarningKind};

pub const BRACE: &str = "grammar G; s: ('a' | '{' CLOSE) EOF; END: {inTemplate()}? '}' -> popMode; CLOSE: '}';";

fn read(text: &str) -> Grammar {
    Grammar::antlr(text).unwrap()
}

fn accepted<'a>(grammar: Grammar, texts: &[&'a str]) -> Vec<&'a str> {
    let language = grammar.language("s").unwrap();
    texts.iter().copied().filter(|text| language.contains(text)).collect()
}

fn kinds(grammar: &Grammar) -> Vec<WarningKind> {
    grammar.warnings().iter().map(|warning| warning.kind()).collect()
}

#[test]
fn a_predicate_is_settled_by_its_text() {
    for text in [
        "inTemplate()",
        "{inTemplate()}?",
        " { inTemplate() } ",
        "inTemplate ( )",
    ] {
        assert_eq!(accepted(read(BRACE).predicate(text, false), &["a", "{}"]), ["a", "{}"]);
        assert_eq!(accepted(read(BRACE).predicate(text, true), &["a", "{}"]), ["a"]);
    }
    let spaced = read(r#"grammar G; s: {is(" ")}? 'a' | {is("")} /* or */ ? 'b';"#);
    assert_eq!(
        accepted(
            spaced.predicate(r#"is(" ")"#, false).predicate(r#"is("")"#, true),
            &["a", "b"]
        ),
        ["b"]
    );
}

#[test]
fn a_settled_predicate_overrides_the_choice_for_all_in_either_order() {
    let grammar = || read("grammar G; s: {p}? 'a' | {q}? 'b' | 'c';");
    let texts = ["a", "b", "c"];
    assert_eq!(
        accepted(
            grammar().predicate("p", false).predicates(Predicates::AssumeTrue),
            &texts
        ),
        ["b", "c"]
    );
    assert_eq!(
        accepted(
            grammar().predicates(Predicates::AssumeTrue).predicate("p", false),
            &texts
        ),
        ["b", "c"]
    );
    assert_eq!(
        accepted(grammar().predicate("p", true).predicates(Predicates::LeaveOut), &texts),
        ["a", "c"]
    );
}

#[test]
fn one_text_is_settled_in_parser_rules_lexer_rules_fragments_and_imports() {
    let grammar = read(
        "grammar G; import I; s: ({p}? 'a' | B | C | D | 'e') EOF; B: 'b' {p}?; C: F; fragment F: { p }? 'c';
         lexer grammar I; D: 'd' {p}?;",
    );
    let texts = ["a", "b", "c", "d", "e"];
    assert_eq!(accepted(grammar.clone().predicate("p", true), &texts), texts);
    assert_eq!(accepted(grammar.predicate("p", false), &texts), ["e"]);
}

#[test]
fn what_a_false_predicate_guards_need_not_be_settled() {
    let grammar = read(
        "lexer grammar L; A: 'a' | {p}? {q}? 'x'; T: {p}? '`' -> pushMode(M); mode M; B: {r}? 'b';
         parser grammar G; options { tokenVocab = L; } s: (A | {p}? t INDENT) EOF; t: {s}? B;",
    );
    let grammar = grammar.predicate("p", false);
    assert_eq!(accepted(grammar.clone(), &["a", "x", "`b"]), ["a"]);
    assert!(grammar.language("A").unwrap().contains("a"));
    assert_eq!(grammar.language("t").unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn the_errors_list_the_predicates() {
    let grammar = read("grammar G; s: {p}? 'a' | {is(\"it's\")}? 'b' | {p}? 'c';");
    let open = grammar
        .clone()
        .predicate("p", true)
        .language("s")
        .unwrap_err()
        .to_string();
    assert!(open.contains(r#"`grammar.predicate("is(\"it's\")", true)`"#), "{open}");
    assert!(open.contains(r#"`--predicate 'is("it'\''s")=true'`"#), "{open}");

    let unknown = grammar.predicate("q", true).language("s").unwrap_err();
    assert_eq!(unknown.kind(), ErrorKind::Undefined);
    assert!(
        unknown.to_string().contains("its predicates are `p`, `is(\"it's\")`"),
        "{unknown}"
    );
    let other_notation = Grammar::ebnf("s ::= 'a'")
        .unwrap()
        .predicate("q", true)
        .language("s")
        .unwrap_err();
    assert!(
        other_notation.to_string().contains("no semantic predicates"),
        "{other_notation}"
    );
}

#[test]
fn an_assumption_that_hides_a_token_is_warned_of() {
    let assumed = read(BRACE).predicates(Predicates::AssumeTrue);
    assert_eq!(kinds(&assumed), [WarningKind::UncertainLabels]);
    let warning = assumed.warnings()[0].to_string();
    assert!(
        warning.contains("CLOSE") && warning.contains(r#"predicate("inTemplate()", false)"#),
        "{warning}"
    );
    assert_eq!(
        kinds(&assumed.clone().predicate("inTemplate()", true)),
        [WarningKind::ShadowedToken]
    );
    assert_eq!(kinds(&assumed.predicate("inTemplate()", false)), []);
    assert_eq!(kinds(&read(BRACE)), []);
}

#[test]
fn only_code_that_the_lexer_runs_makes_labels_uncertain() {
    for text in [
        "grammar G; s: 'a' 'b' EOF; WS: ' ' { skip(); };",
        "grammar G; @lexer::members { int depth; } s: 'a';",
        "grammar G; import I; s: A; lexer grammar I; A: 'a' { more(); };",
        "lexer grammar L; @members { int depth; } A: 'a';",
        "lexer grammar L; options { superClass = Base; } A: 'a'; parser grammar G; options { tokenVocab = L; } s: A;",
        "lexer grammar L; A: 'a' {a();}; B: 'b' {b();}; C: 'c' {c();}; D: 'd' {d();}; E: 'e' {e();};",
    ] {
        let grammar = read(text);
        assert_eq!(kinds(&grammar), [WarningKind::UncertainLabels], "{text}");
        assert!(grammar.warnings()[0].to_string().contains("labels may be wrong"));
    }
    for text in [
        "grammar G; s: 'a' { count(); };",
        "grammar G; options { superClass = Base; } s: 'a';",
        "grammar G; @members { int depth; } s: 'a';",
        "grammar G; @lexer::header { package p; } s: 'a';",
        "lexer grammar L; A: 'a' { };",
        "lexer grammar L; A: F; fragment F: 'a' { skip(); };",
        "lexer grammar L; A: 'a'; parser grammar G; options { tokenVocab = L; superClass = Base; } s: A;",
    ] {
        assert_eq!(kinds(&read(text)), [WarningKind::Ignored], "{text}");
    }
}

#[test]
fn an_empty_language_names_the_token_or_the_predicate_at_fault() {
    let error = |grammar: Grammar| {
        let error = grammar.language("s").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Empty);
        error.to_string()
    };
    let unemitted = read("grammar G; tokens { REF } s: REF EOF; ID: [a-z]+;").predicates(Predicates::AssumeTrue);
    assert!(error(unemitted.clone()).contains(r#"grammar.define("REF", "#));
    assert_eq!(
        accepted(
            unemitted.define("REF", Language::regex("[a-c]+").unwrap()),
            &["ab", "x"]
        ),
        ["ab"]
    );

    assert!(error(read("grammar G; s: WS; WS: ' ' -> skip;")).contains("skips it"));
    assert!(error(read("grammar G; s: B; A: [ab]; B: 'b';")).contains("never gives it `B`"));
    assert!(error(read("grammar G; s: {p}? 'a';").predicate("p", false)).contains("taken to be false"));
}
