//! Steering in grammars with a lexer, with modes, and in pest.

use nearmiss::{Grammar, Lexer};

use super::{assert_holds_everywhere, child, distinct, regex};
use crate::support::take;

const STATEMENTS: &str = r"grammar S;
program: statement+ EOF;
statement: 'let' ID '=' value ';' | 'goto' label ';' | '{' statement* '}';
label: ID ('.' ID)*;
value: NUMBER | STRING | ID;
ID: [a-z]+;
NUMBER: DIGIT+ Exponent?;
STRING: '\'' [a-z]* '\'';
fragment DIGIT: [0-9];
fragment Exponent: 'E' DIGIT+;
COMMENT: '(*' (COMMENT | .)*? '*)' -> skip;
LINE: '#' ~[\n]* '\n' -> skip;
WS: [ \t\n]+ -> skip;";

fn statements() -> Grammar {
    Grammar::antlr(STATEMENTS).unwrap().avoid("COMMENT").avoid("LINE")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_lowercase())
        .filter(|word| !word.is_empty())
}

#[test]
fn tokens_their_parts_and_skipped_text_are_narrowed_and_avoided() {
    let language = statements()
        .narrow("ID", regex("north|south|let"))
        .narrow("DIGIT", regex("[17]"))
        .narrow("WS", regex(" "))
        .avoid("Exponent")
        .avoid("STRING")
        .language("program")
        .unwrap();
    assert_holds_everywhere(&language, |text| {
        words(text).all(|word| ["north", "south", "let", "goto"].contains(&word))
            && text.chars().all(|c| c.is_ascii_lowercase() || " =;{}.17".contains(c))
            && !text.contains("  ")
    });
    assert!(language.contains("let x = 2E5; (* a (* b *) *)"));
}

#[test]
fn a_parser_rule_is_narrowed_by_its_text_and_a_token_required() {
    let language = statements()
        .narrow("label", regex(r"start|(a\.)+end"))
        .require("NUMBER", |number| number.text().ends_with('5'))
        .max_depth(2)
        .language("program")
        .unwrap();
    let label = crate::support::oracle(r"start|(a\.)+end");
    assert_holds_everywhere(&language, |text| {
        language
            .case(text)
            .tree()
            .unwrap()
            .descendants()
            .all(|tree| match tree.rule() {
                "label" => label.is_match(tree.text()),
                "NUMBER" => tree.text().ends_with('5'),
                _ => true,
            })
    });
}

#[test]
fn an_avoided_rule_is_left_out_of_the_trees_of_an_ambiguous_grammar() {
    let rules =
        "%token name\n%skip ' '\ns ::= (type name? ';')+\ntype ::= ('int' | alias)+\nalias ::= name\nname ::= [a-z]+";
    let language = Grammar::ebnf(rules).unwrap().avoid("alias").language("s").unwrap();
    assert_holds_everywhere(&language, |text| {
        let case = language.case(text);
        text.trim_start().starts_with("int") && case.tree().unwrap().descendants().all(|tree| tree.rule() != "alias")
    });
    assert!(
        take(language.accepted(), 50)
            .iter()
            .any(|text| words(text).any(|word| word != "int"))
    );
}

#[test]
fn skipped_text_of_ebnf_and_the_parts_of_a_start_token_are_steered() {
    let rules = "%token n\n%skip (' ' | note)+\ns ::= n+\nn ::= d+\nd ::= [0-9]\nnote ::= '<' [a-z]* '>'";
    let language = Grammar::ebnf(rules).unwrap().avoid("note").narrow("d", regex("3"));
    assert_holds_everywhere(&language.language("s").unwrap(), |text| {
        text.chars().all(|c| " 3".contains(c))
    });

    let number = statements().avoid("Exponent").narrow("NUMBER", regex("9.*"));
    assert_holds_everywhere(&number.language("NUMBER").unwrap(), |text| {
        text.starts_with('9') && !text.contains('E')
    });
}

#[test]
fn a_shared_lexer_is_steered_by_its_kinds() {
    let lexer = Lexer::builder()
        .regex("Name", "[a-z]+")
        .literal("Comma", ",")
        .build()
        .unwrap();
    let grammar = Grammar::ebnf("s ::= Name (',' Name)*").unwrap().with_lexer(&lexer);
    let language = grammar.narrow("Name", regex("on|off")).language("s").unwrap();
    assert_holds_everywhere(&language, |text| words(text).all(|word| word == "on" || word == "off"));
}

/// Whether each closing tag has the name of the tag that it closes.
fn has_matching_tags(text: &str) -> bool {
    let mut open = Vec::new();
    text.split('<').skip(1).all(|tag| match tag.strip_prefix('/') {
        Some(closing) => open.pop() == words(closing).next(),
        None => {
            open.extend(words(tag).next());
            true
        }
    })
}

#[test]
fn tags_are_matched_and_attributes_required_inside_a_lexer_mode() {
    let rules = "lexer grammar L; OPEN: '<' -> pushMode(TAG); TEXT: [0-9]+;
        mode TAG; CLOSE: '>' -> popMode; SLASH: '/'; EQUALS: '='; NAME: [a-z]+; SPACE: ' ' -> skip;
        parser grammar P; options { tokenVocab = L; }
        element: OPEN NAME attribute* CLOSE (element | TEXT)* OPEN SLASH NAME CLOSE;
        attribute: NAME EQUALS NAME;";
    let language = Grammar::antlr(rules)
        .unwrap()
        .rewrite("element", |element| {
            let closing = element.text().rfind("<").unwrap();
            format!("{}</{}>", &element.text()[..closing], child(element, "NAME"))
        })
        .rewrite("attribute", |attribute| format!("{}=on", child(attribute, "NAME")))
        .require("attribute", |attribute| child(attribute, "NAME").len() == 2)
        .language("element")
        .unwrap();
    assert_holds_everywhere(&language, |text| {
        let mut keys = text.rsplit('=').skip(1).map(|before| words(before).last().unwrap());
        has_matching_tags(text) && keys.all(|key| key.len() == 2)
    });
    let samples = take(language.accepted(), 100);
    assert!(
        samples
            .iter()
            .filter(|text| text.matches("</").count() > 2 && text.contains('='))
            .count()
            > 5
    );
    assert!(distinct(samples) > 80);
}

#[cfg(feature = "pest")]
#[test]
fn a_rule_of_pest_that_looks_ahead_is_rewritten_and_a_conflict_is_named() {
    let rules = r#"s = { (key ~ ":")+ | word }  key = @{ ASCII_ALPHA+ ~ &":" }  word = @{ "a:b" | "0" }"#;
    let grammar = Grammar::pest(rules).unwrap();
    let shouting = grammar.clone().rewrite("key", |key| key.text().to_uppercase());
    assert_holds_everywhere(&shouting.language("s").unwrap(), |text| text == text.to_uppercase());
    let error = grammar
        .avoid("key")
        .narrow("word", regex("a:b"))
        .language("s")
        .unwrap_err();
    assert!(
        error.to_string().contains("`avoid` on `key`, `narrow` on `word`"),
        "{error}"
    );
}

#[cfg(feature = "pest")]
#[test]
fn silent_and_atomic_rules_of_pest_are_steered() {
    let rules = r##"
        list = { SOI ~ item* ~ EOI }
        item = _{ pair | name | number | "(" ~ item* ~ ")" }
        pair = { "<" ~ name ~ "," ~ name ~ ">" }
        name = @{ !("if" ~ !letter) ~ letter+ }
        letter = _{ 'a'..'z' }
        number = @{ digit+ }
        digit = { '0'..'9' }
        WHITESPACE = _{ " " }
        COMMENT = _{ "#" ~ 'a'..'z'* ~ "#" }"##;
    let language = Grammar::pest(rules)
        .unwrap()
        .avoid("COMMENT")
        .narrow("letter", regex("[fix]"))
        .require("digit", |digit| digit.text() > "6")
        .rewrite("pair", |pair| {
            assert_eq!(pair.children().count(), 2, "{pair}");
            format!("<{0},{0}>", child(pair, "name"))
        })
        .max_depth(2)
        .language("list")
        .unwrap();
    assert_holds_everywhere(&language, |text| {
        let brackets = String::from_iter(text.matches(['(', ')']));
        let mut pairs = text
            .split('<')
            .skip(1)
            .map(|rest| rest.split_once('>').unwrap().0.split_once(',').unwrap());
        text.chars().all(|c| " <>(),fix789".contains(c)) && !brackets.contains("(((") && pairs.all(|(a, b)| a == b)
    });
    assert!(
        take(language.rejected(), 400)
            .iter()
            .any(|text| words(text).any(|word| word == "if"))
    );
}
