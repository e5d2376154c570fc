//! With no tuning, strings get to a grammar's statements, are mostly readable, and have usual names and numbers.

use std::collections::BTreeSet;

use nearmiss::{Grammar, Language};

use crate::support::{corpus, ebnf, json, take};

/// Its statements lie below two kinds of declaration, and beside much that is cheaper to write.
const PROGRAMS: &str = r#"grammar P;
file : 'unit' name ';' use* decl* EOF ;
use : 'use' name ('.' name)* ('.' '*')? ';' ;
decl : modifier* ('record' name fields | 'enum' name '{' name (',' name)* '}' | 'class' name '{' member* '}') | ';' ;
modifier : 'public' | 'private' | 'static' | 'final' | 'open' | 'sealed' | '@' name ('(' expr ')')? ;
member : modifier* type name (('=' expr)? ';' | fields (block | ';')) | decl ;
fields : '(' (type name (',' type name)*)? ')' ;
type : ('int' | 'bool' | name ('<' type (',' type)* '>')?) ('[' ']')* ;
block : '{' stmt* '}' ;
stmt : block | ';' | expr ';' | type name '=' expr ';' | 'if' '(' expr ')' stmt ('else' stmt)? | 'break' ';'
     | 'while' '(' expr ')' stmt | 'return' expr? ';' | 'switch' '(' expr ')' '{' ('case' expr ':' stmt*)* '}' ;
expr : and ('||' and)* ;
and : sum ('&&' sum)* ;
sum : product (('+' | '-') product)* ;
product : unary (('*' | '/') unary)* ;
unary : ('-' | '!')* (name | NUMBER | TEXT | '(' expr ')') ('.' name | '[' expr ']')* ;
name : ID | 'record' | 'open' | 'sealed' | 'use' | 'unit' ;
ID : [a-zA-Z_] [a-zA-Z_0-9]* ;
NUMBER : [0-9]+ ;
TEXT : '"' ~["\n]* '"' ;
COMMENT : '#' ~[\n]* '\n' -> skip ;
SPACE : [ \t\r\n]+ -> skip ;
"#;

fn antlr(text: &str, start: &str) -> Language {
    Grammar::antlr(text).unwrap().language(start).unwrap()
}

fn abnf(text: &str, start: &str) -> Language {
    Grammar::abnf(text).unwrap().language(start).unwrap()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}

fn count(texts: &[String], holds: impl Fn(&str) -> bool) -> usize {
    texts.iter().filter(|text| holds(text)).count()
}

fn count_word(texts: &[String], wanted: &str) -> usize {
    count(texts, |text| words(text).any(|word| word.eq_ignore_ascii_case(wanted)))
}

fn is_readable(text: &str) -> bool {
    text.chars().all(|c| matches!(c, ' '..='~' | '\n'))
}

#[test]
fn deep_statements_are_common_and_a_minority_has_comments_or_odd_characters() {
    let language = antlr(PROGRAMS, "file");
    let texts = take(language.accepted(), 1000);
    assert!(texts.iter().take(100).all(|text| language.contains(text)));
    for keyword in ["if", "else", "while", "return", "switch", "case"] {
        assert!(
            count_word(&texts, keyword) >= 40,
            "{keyword}: {}",
            count_word(&texts, keyword)
        );
    }
    let readable = count(&texts, is_readable);
    assert!((700..950).contains(&readable), "{readable}");
    let commented = count(&texts, |text| text.contains('#') && text.contains('\n'));
    assert!((50..300).contains(&commented), "{commented}");

    let unit_names = texts
        .iter()
        .filter_map(|text| words(text).filter(|word| !word.is_empty()).nth(1));
    let keywords = unit_names.filter(|name| ["record", "open", "sealed", "use", "unit"].contains(name));
    assert!((20..300).contains(&keywords.count()));
}

#[test]
fn weights_and_lengths_hold_in_a_large_grammar() {
    let grammar = Grammar::antlr(PROGRAMS).unwrap();
    let switches = |weight: f64| {
        let language = grammar
            .clone()
            .weight_alternative("stmt", 8, weight)
            .language("file")
            .unwrap();
        count_word(&take(language.accepted(), 400), "switch")
    };
    let usual = switches(1.0);
    assert_eq!(switches(0.0), 0);
    assert!(switches(0.2) < usual && usual < switches(5.0));

    let texts = take(grammar.language("file").unwrap().accepted().length(..=40), 300);
    assert!(texts.iter().all(|text| text.chars().count() <= 40));
}

#[test]
fn keywords_are_mostly_as_written_and_sometimes_not() {
    let insensitive = "grammar G; options { caseInsensitive = true; } s : K '(' s? ')' ; K : 'Program' ;";
    let by_letter =
        "grammar G; s : K '(' s? ')' ; K : E N D ; fragment E : 'e' | 'E' ; fragment N : [nN] ; fragment D : [Dd] ;";
    for (language, written) in [
        (antlr(insensitive, "s"), "Program"),
        (antlr(by_letter, "s"), "end"),
        (abnf("s = \"Content-Type\" \"(\" [s] \")\"", "s"), "Content-Type"),
        (abnf("s = \"Content-Type:\" 1*DIGIT CRLF", "s"), "Content-Type"),
    ] {
        let as_written = count(&take(language.accepted(), 400), |text| text.starts_with(written));
        assert!((210..380).contains(&as_written), "{written}: {as_written}");
    }
}

#[test]
fn comments_of_a_grammar_by_character_are_in_a_minority() {
    let rules = "s = gap \"(\" *s gap \")\"\ngap = *(SP / HTAB / comment)\ncomment = \";\" *%x20-10FFFF LF";
    let texts = take(abnf(rules, "s").accepted(), 500);
    let commented = count(&texts, |text| text.contains(';'));
    assert!((25..175).contains(&commented), "{commented}");
    assert!(count(&texts, is_readable) > 325);
}

#[test]
fn names_occur_again() {
    let by_character = "s ::= '{' name '=' name (',' name '=' (name | s))+ '}'\nname ::= [a-z] [a-z] [a-z] [a-z]+";
    for rules in [
        by_character.to_owned(),
        format!("%skip / /\n%token name\n{by_character}"),
    ] {
        let has_duplicate = |text: &str| {
            let mut seen = BTreeSet::new();
            let is_varied = |word: &&str| BTreeSet::from_iter(word.chars()).len() > 2;
            words(text).filter(is_varied).any(|word| !seen.insert(word))
        };
        let duplicates = count(&take(ebnf(&rules, "s").accepted(), 500), has_duplicate);
        assert!((75..400).contains(&duplicates), "{rules}: {duplicates}");
    }
}

#[test]
fn numbers_are_often_at_the_edges_of_their_types() {
    let regex = Language::regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?(e-?[0-9]+)?").unwrap();
    for language in json::grammars().into_iter().chain([regex]) {
        let texts = take(language.accepted(), 12_000);
        let numbers = texts
            .iter()
            .flat_map(|text| text.split(|c: char| !c.is_ascii_digit() && !"-.e".contains(c)));
        let numbers = BTreeSet::from_iter(numbers);
        for edge in [
            u8::MAX.to_string(),
            i32::MIN.to_string(),
            i64::MAX.to_string(),
            (u128::from(u64::MAX) + 1).to_string(),
            format!("{:e}", f64::MAX),
        ] {
            assert!(numbers.contains(edge.as_str()), "{language:?}: {edge}");
        }
    }
}

#[test]
fn dates_are_often_real_and_often_not() {
    use time::OffsetDateTime;
    use time::format_description::well_known::Rfc3339;

    let pattern = r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}[+-][0-9]{2}:[0-9]{2}";
    let rules =
        "s = 4DIGIT \"-\" two \"-\" two \"T\" two \":\" two \":\" two (\"+\" / \"-\") two \":\" two\ntwo = 2DIGIT";
    let token = ebnf(&format!("%token DATE\ns ::= DATE\nDATE ::= /{pattern}/"), "s");
    for language in [Language::regex(pattern).unwrap(), abnf(rules, "s"), token] {
        let real = count(&take(language.accepted(), 400), |text| {
            OffsetDateTime::parse(text, &Rfc3339).is_ok()
        });
        assert!((100..350).contains(&real), "{language:?}: {real}");
    }
}

#[test]
fn a_numeral_keeps_to_the_weights_and_the_alphabet() {
    let grammar = Grammar::ebnf("s ::= '(' s ')' | digit+\ndigit ::= [0-4] | high\nhigh ::= [5-9]").unwrap();
    let weighted = grammar.clone().weight("high", 0).language("s").unwrap().accepted();
    let restricted = grammar.language("s").unwrap().accepted().alphabet("[()0-4]");
    for strings in [weighted, restricted] {
        assert!(!take(strings, 500).concat().contains(['5', '6', '7', '8', '9']));
    }
}

#[test]
#[ignore = "reads the corpus"]
fn published_grammars_show_their_statements_and_clauses() {
    for (file, start, keywords) in [
        ("antlr/c/C.g4", "compilationUnit", ["if", "return", "switch"]),
        ("antlr/sqlite/SQLiteParser.g4", "parse", ["where", "having", "join"]),
        ("antlr/lua/Lua.g4", "chunk", ["if", "return", "while"]),
        (
            "antlr/graphql/GraphQL.g4",
            "document",
            ["query", "fragment", "implements"],
        ),
    ] {
        let language = Grammar::from_file(corpus(file)).unwrap().language(start).unwrap();
        let texts = take(language.accepted(), 1000);
        for keyword in keywords {
            assert!(count_word(&texts, keyword) >= 20, "{file}: {keyword}");
        }
        assert!(count(&texts, is_readable) > 700, "{file}");
    }
}
