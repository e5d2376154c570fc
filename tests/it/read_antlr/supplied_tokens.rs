//! Where a token from `define` stands among the tokens of a grammar, in ANTLR and in EBNF with a lexer.

use nearmiss::{Grammar, Language, WarningKind};

use crate::support::take;

fn antlr(rules: &str) -> Grammar {
    Grammar::antlr(&format!("grammar G; {rules} WS: ' ' -> skip;")).unwrap()
}

fn ebnf(rules: &str) -> Grammar {
    Grammar::ebnf(&format!("%skip / /\n{rules}")).unwrap()
}

fn define(grammar: Grammar, name: &str, pattern: &str) -> Grammar {
    grammar.define(name, Language::regex(pattern).unwrap())
}

#[test]
fn a_supplied_token_does_not_beat_a_keyword() {
    let reference = regex::Regex::new("^ *(?:let +)?([a-z]+) *$").unwrap();
    let is_sentence = |text: &str| reference.captures(text).is_some_and(|found| &found[1] != "let");
    for grammar in [
        antlr("s: 'let' name | name; name: ID; ID: [a-z]+;"),
        antlr("s: LET name | name; name: ID; LET: 'let'; ID: [a-z]+;"),
        antlr("s: LET name | name; name: ID; LET: L 'et'; ID: [a-z]+; fragment L: 'l';"),
        antlr("s: LET name | name; name: ID; HEX: [a-f]+; LET: ('let'); ID: [a-z]+; ANY: ~' ';"),
        antlr("s: 'let' name | name; name: ID | 'let'; ID: [a-z]+; A: 'a';"),
        antlr("s: 'let' name | name;"),
        define(antlr("s: LET name | name;"), "LET", "let"),
        ebnf("s ::= 'let' name | name"),
        ebnf("%token LET\ns ::= name | LET name\nLET ::= 'l' 'et'"),
        ebnf("s ::= name | /let/ name"),
        ebnf("%token ID\ns ::= 'let' name | name\nID ::= [a-z]+\nname ::= ID"),
        define(ebnf("s ::= name | LET name"), "LET", "let"),
    ] {
        let language = define(grammar, "name", "[a-z]+").language("s").unwrap();
        let fixed = ["let x", "a", "letx", "let lets", "let", "let let", "x x"].map(String::from);
        for text in fixed
            .into_iter()
            .chain(take(language.accepted(), 30))
            .chain(take(language.rejected(), 30))
        {
            assert_eq!(language.contains(&text), is_sentence(&text), "{text:?} in {language:?}");
        }
    }
}

#[test]
fn keywords_in_any_case_and_reserved_words_keep_their_texts() {
    let grammar = antlr("s: LET name; name: ID; LET: [lL] [eE] [tT]; RESERVED: 'goto' | 'const'; ID: [a-zA-Z]+;");
    let language = define(grammar, "name", "[a-zA-Z]+").language("s").unwrap();
    assert!(language.contains("LeT x") && !language.contains("let goto"));
}

#[test]
fn a_supplied_token_that_nests_does_not_beat_a_keyword() {
    let nested = Grammar::ebnf("n ::= [a-z]+ | '(' n ')'")
        .unwrap()
        .language("n")
        .unwrap();
    let language = antlr("s: 'let' name;").define("name", nested).language("s").unwrap();
    assert!(language.contains("let ((((((x))))))") && !language.contains("let let"));
}

#[test]
fn a_supplied_token_beats_skipped_text_and_the_keywords_that_only_its_old_rule_used() {
    let indented = define(antlr("s: INDENT 'a';"), "INDENT", " ").language("s").unwrap();
    assert!(indented.contains(" a") && !indented.contains("a"));
    for grammar in [
        antlr("s: 'a' sign 'a'; sign: plus | '-'; plus: '+';"),
        ebnf("%token PLUS MINUS\ns ::= 'a' sign 'a'\nsign ::= PLUS | MINUS\nPLUS ::= '+'\nMINUS ::= '-'"),
    ] {
        let language = define(grammar, "sign", r"\+").language("s").unwrap();
        assert!(language.contains("a+a") && !language.contains("a-a"));
    }
}

#[test]
fn a_wildcard_matches_a_supplied_token() {
    let grammar = antlr("s: name . ~ID; name: ID; ID: [a-z]+; N: [0-9];");
    let language = define(grammar, "name", "[a-z]+").language("s").unwrap();
    assert!(language.contains("a b 1") && !language.contains("a b c"));
}

#[test]
fn a_token_that_the_supplied_one_hides_is_warned_of_if_it_is_still_used() {
    let kinds = |rules: &str, pattern: &str| {
        let grammar = define(antlr(rules), "name", pattern);
        Vec::from_iter(grammar.warnings().iter().map(|warning| warning.kind()))
    };
    assert_eq!(kinds("s: name; name: ID; ID: [a-z]+;", "[a-z]+"), []);
    assert_eq!(
        kinds("s: name | '=' ID; name: ID; ID: [a-z]+;", "[a-z]+"),
        [WarningKind::ShadowedToken]
    );
    assert_eq!(kinds("s: name | 'let' '=';", "let"), [WarningKind::ShadowedToken]);
}
