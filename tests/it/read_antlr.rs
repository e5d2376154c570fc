//! ANTLR grammars load unchanged. The verdicts written here are those of ANTLR 4.13's interpreter, which was
//! made to run capitalised commands as a generated lexer does.

mod aliases;
#[cfg(all(feature = "cli", unix))]
mod command_line;
mod outside_code;
mod precedence;
mod supplied_tokens;

use nearmiss::{Coverage, ErrorKind, Grammar, Language, Predicates, WarningKind};

use crate::support::{corpus, json_lines, manifest, scratch_dir, shrunk, take};

fn assert_generates(language: &Language, count: usize) {
    for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
        let mut texts = take(strings, count);
        texts.sort();
        texts.dedup();
        assert!(
            texts.iter().all(|text| language.check(text).is_ok() == label),
            "{language:?}"
        );
        assert!(
            count < 100 || texts.len() > count / 2,
            "{language:?} has only {} strings",
            texts.len()
        );
    }
}

#[test]
fn each_feature_gives_the_verdicts_of_antlr() {
    for row in json_lines(include_str!("../data/antlr.jsonl")) {
        let language = Grammar::antlr(row["grammar"].as_str().unwrap())
            .unwrap()
            .language("s")
            .unwrap();
        let texts = |key: &str| row[key].as_array().unwrap().iter().map(|text| text.as_str().unwrap());
        texts("accepted").for_each(|text| assert!(language.contains(text), "{text:?} in {row}"));
        texts("rejected").for_each(|text| assert!(!language.contains(text), "{text:?} in {row}"));
        assert_generates(&language, 30);
        let suite = language.suite(Coverage::Standard).unwrap();
        assert!(suite.cases().iter().any(|case| case.is_accepted()), "{row}");
    }
}

#[test]
fn the_lexer_and_the_imports_are_found_beside_the_file() {
    let folder = scratch_dir("antlr-files");
    for (name, text) in [
        (
            "P",
            "parser grammar P; options { tokenVocab = L; } import Q; s: item+ EOF; item: A | pair;",
        ),
        ("Q", "parser grammar Q; import P; item: B; pair: '(' item item ')';"),
        ("L", "lexer grammar L; import M; A: 'a' DIGIT; OPEN: '('; CLOSE: ')';"),
        ("M", "lexer grammar M; import L; A: 'x'; B: 'b'; fragment DIGIT: [0-9];"),
        ("Lost", "grammar Lost;\nimport Nowhere; s: 'a';"),
    ] {
        std::fs::write(folder.join(format!("{name}.g4")), text).unwrap();
    }
    let language = Grammar::from_file(folder.join("P.g4")).unwrap().language("s").unwrap();
    assert!(language.contains("a1(a2a3)") && !language.contains("b") && !language.contains("x"));
    assert_eq!(
        shrunk(&language.accepted(), 0, |text| text.contains('(')).unwrap().0,
        "(a0a0)"
    );
    let error = Grammar::from_file(folder.join("Lost.g4")).unwrap_err();
    assert!(
        error.to_string().contains("Nowhere.g4") && error.position().unwrap().line() == 2,
        "{error}"
    );
}

#[test]
fn outside_code_needs_an_opt_in() {
    let text = "grammar G; tokens { INDENT }\ns: 'a' {go();}\n | {may()}? 'b'\n | INDENT 'c'; t: 'a';";
    let grammar = Grammar::antlr(text).unwrap();
    assert_eq!(
        Vec::from_iter(grammar.warnings().iter().map(|warning| warning.kind())),
        [WarningKind::Ignored]
    );
    let error = grammar.language("s").unwrap_err();
    assert_eq!(
        (error.kind(), error.position().unwrap().line()),
        (ErrorKind::Unsupported, 3)
    );
    assert!(error.to_string().contains("no lexer rule emits this token") && grammar.language("t").is_ok());
    let verdicts = |grammar: Grammar| ["a", "b", "c", " c"].map(|text| grammar.language("s").unwrap().contains(text));
    assert_eq!(
        verdicts(grammar.clone().predicates(Predicates::AssumeTrue)),
        [true, true, false, false]
    );
    let supplied = grammar.define("INDENT", Language::regex(" +").unwrap());
    assert_eq!(
        verdicts(supplied.predicates(Predicates::LeaveOut)),
        [true, false, false, true]
    );
    let in_lexer = Grammar::antlr("grammar G; s: A; A: 'a'; B: 'aa' {x}?;").unwrap();
    assert_eq!(in_lexer.language("s").unwrap_err().position().unwrap().column(), 34);
}

#[test]
fn a_lexer_rule_can_be_the_start() {
    let grammar = Grammar::antlr("lexer grammar L; C: '/*' .*? '*/'; N: '(' N* ')';").unwrap();
    let comment = grammar.language("C").unwrap();
    assert!(comment.contains("/* * */") && !comment.contains("/* */ */"));
    assert_generates(&comment, 100);
    assert!(grammar.language("N").unwrap().contains("(((((((()))))))())"));
}

#[test]
fn a_token_that_recurses_at_its_tail_is_generated_at_any_length() {
    let text = "grammar G; s: E EOF; E: '(' L ')'; fragment L: I | I ',' L; fragment I: 'a';";
    let language = Grammar::antlr(text).unwrap().language("s").unwrap();
    assert_eq!(take(language.accepted().length(21..=21), 1), ["(a,a,a,a,a,a,a,a,a,a)"]);
}

#[test]
fn a_nesting_token_is_the_same_with_helper_rules_as_without() {
    let suite = |rules: &str| {
        let language = Grammar::antlr(&format!("grammar G; s: C EOF; {rules}"))
            .unwrap()
            .language("s")
            .unwrap();
        let suite = language.suite(Coverage::Standard).unwrap();
        Vec::from_iter(
            suite
                .cases()
                .iter()
                .map(|case| (case.text().to_owned(), case.is_accepted())),
        )
    };
    let with_helpers = suite("C: OPEN (C | .)*? CLOSE; fragment OPEN: '(*'; fragment CLOSE: '*)';");
    assert!(with_helpers.contains(&("(**)".to_owned(), true)));
    assert_eq!(with_helpers, suite("C: '(*' (C | .)*? '*)';"));
}

#[test]
fn tokens_that_cannot_be_written_are_an_error_that_says_so() {
    let language = |rules: &str| {
        Grammar::antlr(&format!(
            "lexer grammar L; {rules} parser grammar P; options {{ tokenVocab = L; }} s: A EOF;"
        ))?
        .language("s")
    };
    let endless = language("A: 'a' A;").unwrap();
    assert_eq!(endless.accepted().samples(0).unwrap_err().kind(), ErrorKind::GaveUp);
    assert!(take(endless.rejected(), 5).iter().all(|text| !endless.contains(text)));
    assert_eq!(
        language("B: 'b'; mode Lost; A: 'a';").unwrap_err().kind(),
        ErrorKind::Empty
    );
}

#[test]
fn mistakes_are_refused_at_their_place() {
    for (rules, place) in [
        ("s: A; A: 'a' -> jump;", "jump"),
        ("s: A; A: 'a' -> mode(Nowhere);", "Nowhere"),
        ("s: A; A: [z-a];", "z-a"),
        (r"s: A; A: '\q';", r"\q"),
        ("s: A; A: ~'ab';", "'ab'"),
        ("s: A; A: part;", "part"),
        ("s: other; A: 'a';", "other"),
        ("s: A; A: Part;", "Part"),
        ("s: A; A: A 'a' | 'a';", "A: A"),
        ("s: 'a'; s : 'b';", "s :"),
        ("s: 'a' {x;", "{"),
    ] {
        let text = format!("grammar G; {rules}");
        let error = Grammar::antlr(&text)
            .and_then(|grammar| grammar.language("s"))
            .unwrap_err();
        assert_eq!(
            error.position().map(|position| position.offset()),
            text.find(place),
            "{error}"
        );
    }
}

#[test]
#[ignore = "reads the corpus"]
fn published_grammars_accept_their_examples() {
    for row in manifest().into_iter().filter(|row| row.file.starts_with("antlr")) {
        let grammar = Grammar::from_file(corpus(&row.file)).unwrap();
        assert_eq!(
            grammar.language(&row.start).is_err(),
            row.notes.contains("actions or predicates"),
            "{}",
            row.file
        );
        let language = grammar.predicates(Predicates::AssumeTrue).language(&row.start).unwrap();
        for example in &row.examples {
            let verdict = language.check(&std::fs::read_to_string(corpus(example)).unwrap());
            assert!(verdict.is_ok(), "{example}: {verdict:?}");
        }
        assert_generates(&language, 200);
    }
}

#[test]
fn a_report_shows_in_full_that_labels_may_be_wrong() {
    let grammar = Grammar::antlr("grammar Action; s : 'a' 'b' EOF ; WS : ' ' { skip(); } ;").unwrap();
    let language = grammar.language("s").unwrap();
    let error = language
        .agreement()
        .no_saving()
        .check(|text| text.replace(' ', "") == "ab")
        .unwrap_err();
    let doubt = grammar
        .warnings()
        .iter()
        .find(|warning| warning.kind() == nearmiss::WarningKind::UncertainLabels);
    assert!(error.to_string().contains(&doubt.unwrap().to_string()), "{error}");
}
