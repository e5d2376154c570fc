//! A grammar's own tokens as a lexer.

use std::ops::Range;

use nearmiss::{Coverage, ErrorKind, Grammar, Language, Lexer, WarningKind};

use crate::support::{all_strings, shrunk, take};

const LEXER: &str = "
    lexer grammar L;
    NAME: LETTER+;
    fragment LETTER: [a-z];
    DOLLAR: '$' -> type(NAME);
    GROUP: '(' GROUP* ')';
    WS: ' ' -> channel(HIDDEN);
    OPEN: '<' -> more, pushMode(IN_TAG);
    mode IN_TAG;
    TAG: '>' -> popMode;
    INNER: [a-z] -> more;
";

type Tokens = Vec<(String, Range<usize>)>;

/// The length of the group that `text` starts with.
fn group_length(text: &str) -> Option<usize> {
    let mut open = 0;
    for (at, c) in text.char_indices() {
        match c {
            '(' => open += 1,
            ')' if open == 1 => return Some(at + 1),
            ')' => open -= 1,
            _ => return None,
        }
    }
    None
}

/// The tokens of [`LEXER`] and the first error.
fn by_hand(text: &str) -> (Tokens, Option<usize>) {
    let letters = |text: &str| text.bytes().take_while(u8::is_ascii_lowercase).count();
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let found = match c {
            ' ' => Some(("", 1)),
            '$' => Some(("NAME", 1)),
            'a'..='z' => Some(("NAME", letters(rest))),
            '(' => group_length(rest).map(|length| ("GROUP", length)),
            '<' => match rest[1..].trim_start_matches(|c: char| c.is_ascii_lowercase()) {
                // ANTLR drops a token that the end leaves unfinished.
                "" => break,
                after => after.starts_with('>').then(|| ("TAG", letters(&rest[1..]) + 2)),
            },
            _ => None,
        };
        let Some((kind, length)) = found else {
            return (tokens, Some(at));
        };
        if !kind.is_empty() {
            tokens.push((kind.to_owned(), at..at + length));
        }
        at += length;
    }
    (tokens, None)
}

fn kinds(lexer: &Lexer<String>, text: &str) -> Vec<String> {
    lexer
        .tokenize(text)
        .tokens()
        .iter()
        .map(|(kind, _)| kind.clone())
        .collect()
}

#[test]
fn an_antlr_lexer_agrees_with_one_by_hand() {
    let split = format!("{LEXER} parser grammar P; options {{ tokenVocab = L; }} s: NAME;");
    for text in [LEXER, &split] {
        let lexer = Grammar::antlr(text).unwrap().lexer().unwrap();
        let mut cases: Vec<_> = all_strings("a$()<> ", 5)
            .iter()
            .map(|text| lexer.tokenize(text))
            .collect();
        cases.extend(take(lexer.accepted(), 200));
        cases.extend(take(lexer.rejected(), 200));
        cases.extend(lexer.suite(Coverage::Standard).unwrap());
        for case in cases {
            assert_eq!(
                (case.tokens().to_vec(), case.error()),
                by_hand(case.text()),
                "{:?}",
                case.text()
            );
        }
        let (smallest, _) = shrunk(&lexer.accepted(), 1, |case| {
            assert_eq!((case.tokens().to_vec(), None), by_hand(case.text()));
            case.tokens().iter().any(|(kind, _)| kind == "TAG")
        })
        .unwrap();
        assert_eq!(smallest.text(), "<>");
    }
}

#[test]
fn targets_name_the_modes() {
    let suite = Grammar::antlr(LEXER)
        .unwrap()
        .lexer()
        .unwrap()
        .suite(Coverage::Standard)
        .unwrap();
    let mut targets = suite.cases().iter().flat_map(|case| case.covers());
    assert!(targets.any(|target| target.to_string().contains("IN_TAG")));
}

#[test]
fn kinds_are_names_and_literals_as_written() {
    let antlr = Grammar::antlr("grammar G; s: 'if' '+' ID; PLUS: '+'; ID: [a-z]+; UNUSED: '?';").unwrap();
    assert_eq!(
        kinds(&antlr.lexer().unwrap(), "if+iffy?"),
        ["'if'", "PLUS", "ID", "UNUSED"]
    );

    let ebnf = Grammar::ebnf("%token id\n%skip ' '\ns ::= 'if' \"+\" id\nt ::= /[0-9]+/\nid ::= [a-z]+").unwrap();
    assert_eq!(
        kinds(&ebnf.lexer().unwrap(), "if + iffy 12"),
        ["'if'", "\"+\"", "id", "/[0-9]+/"]
    );
}

#[test]
fn a_grammar_with_its_own_lexer_shared_keeps_its_language() {
    let antlr = "grammar G; s: ('a' ID | '+' ~'a')* EOF; PLUS: '+'; ID: [ab]+; WS: ' ' -> skip;";
    let ebnf = "%token id\n%skip ' '\ns ::= (\"a\" id | '+' s '+')*\nid ::= [ab]+";
    for grammar in [Grammar::antlr(antlr).unwrap(), Grammar::ebnf(ebnf).unwrap()] {
        let own = grammar.language("s").unwrap();
        let shared = grammar
            .clone()
            .with_lexer(&grammar.lexer().unwrap())
            .language("s")
            .unwrap();
        for text in all_strings("ab+ ", 6) {
            assert_eq!(shared.contains(&text), own.contains(&text), "{text:?}");
        }
    }
}

#[test]
fn predicates_must_be_settled() {
    let grammar = Grammar::antlr("grammar G; s: {p()}? A; B: {q()}? 'a'; A: 'a';").unwrap();
    let message = grammar.lexer().unwrap_err().to_string();
    assert!(message.contains(r#"`grammar.predicate("q()", true)`"#), "{message}");
    for (holds, kind) in [(true, "B"), (false, "A")] {
        assert_eq!(
            kinds(&grammar.clone().predicate("q()", holds).lexer().unwrap(), "a"),
            [kind]
        );
    }
    assert_eq!(
        grammar.predicate("r()", true).lexer().unwrap_err().kind(),
        ErrorKind::Undefined
    );
}

#[test]
fn doubts_about_labels_go_with_the_lexer() {
    let lexer = Grammar::antlr("lexer grammar L; A: 'a' {skip();};")
        .unwrap()
        .lexer()
        .unwrap();
    let grammar = Grammar::ebnf("s ::= A").unwrap().with_lexer(&lexer);
    for warnings in [lexer.warnings(), grammar.warnings()] {
        let kinds: Vec<WarningKind> = warnings.iter().map(|warning| warning.kind()).collect();
        assert_eq!(kinds, [WarningKind::UncertainLabels]);
    }
}

#[test]
fn an_undefined_token_must_be_supplied() {
    let grammar = Grammar::ebnf("%skip ' '\ns ::= '-' NUMBER").unwrap();
    assert_eq!(grammar.lexer().unwrap_err().kind(), ErrorKind::Undefined);
    let lexer = grammar
        .define("NUMBER", Language::regex("[0-9]+").unwrap())
        .lexer()
        .unwrap();
    assert_eq!(kinds(&lexer, "- 12"), ["'-'", "NUMBER"]);
}

#[test]
fn other_grammars_have_no_lexer() {
    for grammar in [
        Grammar::ebnf("s ::= 'a'"),
        Grammar::abnf("s = \"a\""),
        Grammar::antlr("parser grammar P; s: A;"),
    ] {
        let message = grammar.unwrap().lexer().unwrap_err().to_string();
        assert!(message.contains("the grammar has no lexer"), "{message}");
    }
}
