//! What the names and literals of a grammar stand for in a shared lexer, and the errors where they stand for nothing.

use nearmiss::{Error, ErrorKind, Grammar, Language, Lexer};

fn lexer() -> Lexer<&'static str> {
    let rules = Lexer::builder()
        .regex("Select", "(?i)select")
        .literal("If", "if")
        .regex("Name", "[a-z]+")
        .regex("Number", "[0-9]+")
        .regex("Sign", "[+-]")
        .literal("Comma", ",")
        .skip(" +");
    rules.build().unwrap()
}

fn language(grammar: Result<Grammar, Error>) -> Result<Language, Error> {
    grammar.unwrap().with_lexer(&lexer()).language("s")
}

#[track_caller]
fn assert_refused(grammar: Result<Grammar, Error>, words: &str) {
    let message = language(grammar).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn the_lexer_replaces_the_grammars_tokens_and_skips() {
    let ebnf =
        "%token Number Unused\n%skip '_'\ns ::= Number ',' Number\nNumber ::= digit\ndigit ::= 'x'\nUnused ::= 'u'";
    let antlr = "grammar G; s: Number ',' Number; Number: 'x'; COMMA: ','; WS: '_' -> skip;";
    for grammar in [Grammar::ebnf(ebnf), Grammar::antlr(antlr)] {
        let grammar = grammar.unwrap().with_lexer(&lexer());
        let pairs = grammar.language("s").unwrap();
        assert!(pairs.contains("1 , 23"));
        assert!(!pairs.contains("x,x") && !pairs.contains("1_,2"));
        assert_eq!(pairs.check("1,").unwrap_err().to_string(), "at byte 2: expected Number");
        assert_eq!(Vec::from_iter(grammar.rules()), ["s"]);
        assert!(grammar.lint("s").unwrap().is_empty());
    }
}

#[test]
fn a_literal_is_the_token_that_has_no_other_text() {
    let keywords = language(Grammar::ebnf("s ::= 'select' 'if' '' #x2C")).unwrap();
    assert!(keywords.contains("SeLect if,") && !keywords.contains("select IF,"));
    assert!(language(Grammar::abnf(r#"s = "IF""#)).unwrap().contains("if"));

    assert_refused(
        Grammar::ebnf("s ::= 'else'"),
        "it lexes as `Name`, which has other texts",
    );
    assert_refused(Grammar::ebnf("s ::= '+'"), "it lexes as `Sign`");
    assert_refused(Grammar::antlr("grammar G; s: '+'; Sign: '+';"), "it lexes as `Sign`");
    assert_refused(Grammar::ebnf("s ::= 'if,'"), "it lexes as `If`, `Comma`");
    assert_refused(Grammar::ebnf("s ::= 'IF'"), "the lexer finds an error in it");
    assert_refused(Grammar::ebnf("s ::= If ' ' If"), "the lexer skips it");
}

#[test]
fn a_literal_is_no_token_that_has_more_before_it() {
    let text = "lexer grammar L; OPEN: '<' -> more, mode(M); mode M; TAG: '>' -> mode(DEFAULT_MODE);";
    let tags = Grammar::antlr(text).unwrap().lexer().unwrap();
    assert!(
        Grammar::ebnf("s ::= '>'")
            .unwrap()
            .with_lexer(&tags)
            .language("s")
            .is_err()
    );
}

#[test]
fn a_literal_stands_for_its_token_in_each_mode() {
    let rules = Lexer::builder().literal("Open", "'").push("string").mode("string");
    let lexer = rules
        .regex("Text", "[^']+")
        .literal("Close", "'")
        .pop()
        .build()
        .unwrap();
    let grammar = Grammar::ebnf(r#"s ::= "'" Text "'""#).unwrap();
    let strings = grammar.with_lexer(&lexer).language("s").unwrap();
    assert!(strings.contains("'a b'") && !strings.contains("'a"));
}

#[test]
fn classes_and_patterns_are_refused_where_the_start_rule_reaches_them() {
    assert_refused(Grammar::ebnf("s ::= [0-9]+"), "cannot hold a class or a pattern");
    assert_refused(Grammar::ebnf("s ::= /[0-9]+/"), "cannot hold a class or a pattern");
    assert_refused(Grammar::abnf("s = 1*DIGIT"), "cannot hold a class or a pattern");
    assert!(language(Grammar::ebnf("s ::= Name\nother ::= [0-9]")).is_ok());
}

#[test]
fn an_undefined_name_is_shown_with_the_kinds_near_it() {
    assert_refused(Grammar::ebnf("s ::= Numbr"), "did you mean `Number`?");
    assert_refused(
        Grammar::antlr("grammar G; s: NUMBER; NUMBER: [0-9]+;"),
        "did you mean `Number`?",
    );
    assert_refused(Grammar::ebnf("s ::= Zzz"), "the lexer's kinds are `Select`, `If`");
    assert_refused(Grammar::antlr("parser grammar G; s: ~Numbr;"), "did you mean `Number`?");
}

#[test]
fn a_rule_with_the_name_of_a_kind_is_that_token_only_if_it_spells_it() {
    let spelt = language(Grammar::abnf("s = number name\nnumber = DIGIT\nname = <a word>")).unwrap();
    assert!(spelt.contains("123 abc"));

    let clash = "is both a parser rule and the lexer's kind `If`";
    assert_refused(Grammar::abnf("s = if\nif = \"if\" name"), clash);
    assert_refused(Grammar::abnf("s = if\nif = \"if\" 1*DIGIT"), clash);
    assert_refused(Grammar::ebnf("%skip ' '\ns ::= If\nIf ::= 'if'"), clash);
}

#[test]
fn kinds_that_a_name_cannot_tell_apart_are_refused() {
    let lexer = Lexer::builder().literal("a", "x").literal("A", "y").build().unwrap();
    let error = Grammar::abnf("s = a")
        .unwrap()
        .with_lexer(&lexer)
        .language("s")
        .unwrap_err();
    assert!(
        error.to_string().contains("`a` could be the kind `a` or `A`"),
        "{error}"
    );
}

#[test]
fn wildcards_range_over_the_new_tokens() {
    let pairs = language(Grammar::antlr("grammar G; s: . ~(Name | ','); Name: 'x'; OLD: '?';")).unwrap();
    assert!(pairs.contains("abc 1") && pairs.contains(",+"));
    assert!(!pairs.contains("1 abc") && !pairs.contains("1,") && !pairs.contains("?1"));
}

#[test]
fn only_the_predicates_of_parser_rules_still_count() {
    let text = "grammar G; s: {a()}? Name | Number; Name: {b()}? 'x' {skip();};";
    assert_refused(Grammar::antlr(text), "a semantic predicate");
    let grammar = Grammar::antlr(text)
        .unwrap()
        .with_lexer(&lexer())
        .predicate("a()", false);
    let numbers = grammar.language("s").unwrap();
    assert!(numbers.contains("1") && !numbers.contains("x"));
    assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
}

#[test]
fn a_parser_grammar_with_literals_needs_some_lexer() {
    let error = Grammar::antlr("parser grammar P; s: 'if';")
        .unwrap()
        .language("s")
        .unwrap_err();
    assert!(error.to_string().contains("with_lexer"), "{error}");
}

#[test]
fn what_cannot_go_with_a_shared_lexer_is_refused() {
    let grammar = Grammar::ebnf("s ::= Name").unwrap().with_lexer(&lexer());
    let defined = grammar.clone().define("Name", Language::regex("x").unwrap());
    assert_eq!(defined.language("s").unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(grammar.byte_language("s").unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(grammar.lexer().unwrap_err().kind(), ErrorKind::Unsupported);
    #[cfg(feature = "pest")]
    assert_refused(Grammar::pest(r#"s = { "if" }"#), "not supported for a pest grammar");
}

#[test]
fn a_regular_grammar_over_a_plain_lexer_has_set_operations() {
    let lists = language(Grammar::ebnf("s ::= Number (',' Number)*")).unwrap();
    let pattern = Language::regex(" *[0-9]+ *(, *[0-9]+ *)*").unwrap();
    assert_eq!(lists.distinguish(&pattern).unwrap(), None);
}
