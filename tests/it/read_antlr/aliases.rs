//! Which lexer rules a literal in a parser rule stands for.

use nearmiss::{Grammar, Predicates};

/// Rules for `A` that match `x`, each with whether ANTLR takes it for the token of `'x'`.
const RULES: [(&str, bool); 20] = [
    ("A: 'x';", true),
    ("/** The letter. */ A /* is */ : 'x' /* alone */ ;", true),
    ("A: 'x' {act();};", true),
    ("A: 'x' {test()}?;", true),
    ("A: 'x' -> mode(DEFAULT_MODE);", true),
    ("A: 'x' -> pushMode(DEFAULT_MODE), popMode;", true),
    ("A: ('x');", false),
    ("A: [x];", false),
    ("A: 'x'..'x';", false),
    (r"A: '\u0078';", false),
    ("A: 'x'<k=v>;", false),
    ("A: 'x' | 'x';", false),
    ("A: {act();} 'x';", false),
    ("A: {test()}? 'x';", false),
    ("A: 'x' {test()}? {act();};", false),
    ("A: 'x' {test()}?<fail='no'>;", false),
    ("A: 'x' {act();} -> mode(DEFAULT_MODE);", false),
    ("A: 'x' -> mode(DEFAULT_MODE), channel(0);", false),
    (
        "A: 'x' -> pushMode(DEFAULT_MODE), pushMode(DEFAULT_MODE), popMode;",
        false,
    ),
    ("A options { caseInsensitive = false; }: 'x';", false),
];

#[test]
fn in_a_combined_grammar_a_literal_without_an_alias_beats_the_rule() {
    for (rule, is_alias) in RULES {
        let grammar = Grammar::antlr(&format!("grammar G; s: ('x' | A A) EOF; {rule}")).unwrap();
        let language = grammar.predicates(Predicates::AssumeTrue).language("s").unwrap();
        assert!(language.contains("x"), "{rule}");
        assert_eq!(language.contains("xx"), is_alias, "{rule}");
    }
}

#[test]
fn in_a_split_grammar_a_literal_needs_exactly_one_alias() {
    let read = |rules: &str| {
        Grammar::antlr(&format!(
            "lexer grammar L; {rules} parser grammar G; options {{ tokenVocab = L; }} s: 'x' EOF;"
        ))
    };
    for (rule, is_alias) in RULES {
        assert_eq!(read(rule).is_ok(), is_alias, "{rule}");
        assert_eq!(read(&format!("X: 'x'; mode M; {rule}")).is_err(), is_alias, "{rule}");
    }
    let error = read("A: {test()}? 'x';").unwrap_err().to_string();
    assert!(
        error.contains("write `A` in its place, or make that rule `A: 'x';`"),
        "{error}"
    );
}
