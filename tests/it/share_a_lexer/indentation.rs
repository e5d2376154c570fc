//! A Python-like language, against a recursive-descent parser over the lexer's tokens.

use nearmiss::{Coverage, Grammar, Language, Lexer, LexerBuilder, Picture};

use super::assert_labels;
use crate::support::{all_strings, take};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token {
    If,
    Else,
    Name,
    Colon,
    Comma,
    Open,
    Close,
    Newline,
    Indent,
    Dedent,
}
use Token::*;

const EBNF: &str = r#"
    file      ::= statement*
    statement ::= value Newline | "if" value block ("else" block)?
    block     ::= ":" Newline Indent statement+ Dedent
    value     ::= Name | "(" (value ("," value)*)? ")"
"#;

const ABNF: &str = r#"
file      = *statement
statement = value NEWLINE / "if" value block ["else" block]
block     = ":" NEWLINE INDENT 1*statement DEDENT
value     = name / %x28 [value *("," value)] ")"
name      = 1*ALPHA
"#;

const ANTLR: &str = "
    parser grammar P;
    file: statement* EOF;
    statement: value Newline | 'if' value block (Else block)?;
    block: ':' Newline Indent statement+ Dedent;
    value: Name | '(' (value (',' value)*)? ')';
";

fn rules() -> LexerBuilder<Token> {
    Lexer::builder()
        .literal(If, "if")
        .literal(Else, "else")
        .regex(Name, "[a-z]+")
        .literal(Colon, ":")
        .literal(Comma, ",")
        .literal(Open, "(")
        .literal(Close, ")")
        .skip(r"[ \t]+")
        .skip(r"#[^\r\n]*")
        .indentation(Indent, Dedent, Newline)
        .brackets(Open, Close)
}

fn lexer() -> Lexer<Token> {
    rules().build().unwrap()
}

fn language() -> Language {
    Grammar::ebnf(EBNF)
        .unwrap()
        .with_lexer(&lexer())
        .language("file")
        .unwrap()
}

fn kinds(lexer: &Lexer<Token>, text: &str) -> Vec<Token> {
    lexer.tokenize(text).tokens().iter().map(|(kind, _)| *kind).collect()
}

struct Parser<'a>(&'a [Token]);

impl Parser<'_> {
    fn eat(&mut self, token: Token) -> bool {
        let is_next = self.0.first() == Some(&token);
        if is_next {
            self.0 = &self.0[1..];
        }
        is_next
    }

    fn statement(&mut self) -> bool {
        if self.eat(If) {
            return self.value() && self.block() && (!self.eat(Else) || self.block());
        }
        self.value() && self.eat(Newline)
    }

    fn block(&mut self) -> bool {
        let mut is_sound = self.eat(Colon) && self.eat(Newline) && self.eat(Indent) && self.statement();
        while is_sound && !self.eat(Dedent) {
            is_sound = self.statement();
        }
        is_sound
    }

    fn value(&mut self) -> bool {
        if !self.eat(Open) {
            return self.eat(Name);
        }
        if self.eat(Close) {
            return true;
        }
        let mut is_sound = self.value();
        while is_sound && self.eat(Comma) {
            is_sound = self.value();
        }
        is_sound && self.eat(Close)
    }
}

fn parses(lexer: &Lexer<Token>, text: &str) -> bool {
    let tokens = kinds(lexer, text);
    let mut parser = Parser(&tokens);
    let mut is_sound = lexer.tokenize(text).error().is_none();
    while is_sound && !parser.0.is_empty() {
        is_sound = parser.statement();
    }
    is_sound
}

fn depth(lexer: &Lexer<Token>, text: &str) -> usize {
    let mut open = 0;
    let mut deepest = 0;
    for token in kinds(lexer, text) {
        open += usize::from(token == Indent);
        open -= usize::from(token == Dedent);
        deepest = deepest.max(open);
    }
    deepest
}

#[test]
fn every_notation_agrees_with_a_parser_by_hand() {
    let lexer = lexer();
    for grammar in [Grammar::ebnf(EBNF), Grammar::abnf(ABNF), Grammar::antlr(ANTLR)] {
        let language = grammar.unwrap().with_lexer(&lexer).language("file").unwrap();
        let samples = assert_labels(&language, |text| parses(&lexer, text));
        let nested = samples.iter().filter(|text| depth(&lexer, text) >= 2).count();
        assert!(nested >= 5, "only {nested} samples have nested blocks");
    }
}

#[test]
fn all_short_texts_get_the_parsers_verdict() {
    let lexer = lexer();
    let language = language();
    for text in all_strings("a(I \n", 6) {
        let text = text.replace('I', "if a:\n");
        assert_eq!(language.contains(&text), parses(&lexer, &text), "{text:?}");
    }
}

#[test]
fn other_options_of_the_lexer_work_too() {
    let takes_line_ends = rules().skip(r"\s+").skip(r"\\\n").nested(Name, "{", "}");
    for rules in [rules().final_newline(false), takes_line_ends] {
        let lexer = rules.build().unwrap();
        let language = Grammar::ebnf(EBNF)
            .unwrap()
            .with_lexer(&lexer)
            .language("file")
            .unwrap();
        let samples = assert_labels(&language, |text| parses(&lexer, text));
        assert!(samples.iter().any(|text| depth(&lexer, text) >= 2));
    }
}

#[test]
fn samples_vary_the_layout() {
    let samples = take(language().accepted(), 400);
    let layouts = [
        ("four spaces", r":\n    \w"),
        ("a tab", r":\n\t\w"),
        ("a carriage return", r"\w\r\n"),
        ("a line with only a comment", r"\n#.*\n"),
        ("a comment after a token", r"[a-z:)] ?#"),
        ("a line end within brackets", r"[(,] *\n"),
        ("no last line end", r"[a-z)]\z"),
    ];
    for (what, pattern) in layouts {
        let pattern = regex::Regex::new(pattern).unwrap();
        assert!(
            samples.iter().any(|text| pattern.is_match(text)),
            "no sample has {what}"
        );
    }
}

/// Whether texts have a block that is not indented, an indent with no block, and a dedent to no level.
fn indentation_errors(language: &Language, texts: &[String]) -> [bool; 3] {
    let lexer = lexer();
    let mut found = [false; 3];
    for text in texts {
        let Err(rejection) = language.check(text) else { continue };
        let lexed = lexer.tokenize(text);
        let at = rejection.offset();
        let starts_line =
            text[..at].trim_end_matches(' ').ends_with('\n') && text[at..].starts_with(char::is_lowercase);
        found[0] |= starts_line && rejection.expected().tokens().eq(["Indent"]);
        found[1] |= starts_line && lexed.tokens().contains(&(Indent, at..at));
        found[2] |= starts_line && lexed.error() == Some(at) && text[at..].is_ascii();
    }
    found
}

#[test]
fn near_misses_and_the_suite_get_the_indentation_wrong() {
    let language = language();
    assert_eq!(
        indentation_errors(&language, &take(language.rejected(), 600)),
        [true; 3]
    );

    let suite = language.suite(Coverage::Standard).unwrap();
    let texts: Vec<String> = suite.cases().iter().map(|case| case.text().to_owned()).collect();
    assert_eq!(indentation_errors(&language, &texts), [true; 3]);
    let closes_two_blocks = |text: &String| kinds(&lexer(), text).windows(2).any(|pair| pair == [Dedent, Dedent]);
    assert!(
        texts
            .iter()
            .any(|text| language.contains(text) && closes_two_blocks(text))
    );
}

#[test]
fn the_suite_leaves_out_only_errors_that_need_the_layout_to_be_otherwise() {
    let suite = language().suite(Coverage::Standard).unwrap();
    for target in suite.uncovered() {
        let target = target.to_string();
        let ends_in = |words: &str| target.ends_with(words);
        let is_of_layout = ["Indent", "Dedent", "Newline", " end"].into_iter().any(ends_in);
        assert!(is_of_layout, "{target}");
    }
}

#[test]
fn a_block_ends_with_its_last_line() {
    let case = language().case("if a:\n  if b:\n    c\n  # note\n  d\n");
    let tree = case.tree().unwrap();
    let blocks = tree.descendants().filter(|node| node.rule() == "block");
    let texts: Vec<&str> = blocks.map(|node| node.text()).collect();
    assert_eq!(texts, [":\n  if b:\n    c\n  # note\n  d\n", ":\n    c\n"]);
}

#[test]
fn repairs_keep_the_text() {
    let language = language();
    for (text, repair) in [
        ("if x:\n    y\n   z\n", "if x:\n    y\n    z\n"),
        ("if x\n    y\n", "if x:\n    y\n"),
        ("if x:\n    y?\n    z\n", "if x:\n    y\n    z\n"),
    ] {
        assert_eq!(language.case(text).repair(), Some(repair));
    }
}

#[test]
fn shrinking_takes_blocks_out_of_blocks() {
    let lexer = lexer();
    let language = language();
    let has_else = |text: &str| kinds(&lexer, text).contains(&Else);
    let is_nested = |text: &str| depth(&lexer, text) >= 2;
    let samples = take(language.accepted(), 100);
    let deep: Vec<&String> = samples
        .iter()
        .filter(|text| has_else(text) && is_nested(text))
        .take(8)
        .collect();
    assert!(deep.len() >= 3);
    for text in deep {
        assert_eq!(
            language.shrink(text, has_else).len(),
            "if a:\n a\nelse:\n a".len(),
            "{text:?}"
        );
        assert_eq!(
            language.shrink(text, is_nested).len(),
            "if a:\n if a:\n  a".len(),
            "{text:?}"
        );
    }
}

#[test]
fn a_dedent_to_no_level_shrinks_to_three_lines() {
    let lexer = lexer();
    let text = "x\nif (p, q):\n    if r:\n        s\n        t\n      u\n    v\nw\n";
    let is_misaligned = |text: &str| {
        let error = lexer.tokenize(text).error();
        error.is_some_and(|at| text[at..].starts_with(|c: char| c.is_ascii_lowercase()))
    };
    let shrunk = language().shrink(text, is_misaligned);
    assert!(shrunk.lines().count() <= 3 && shrunk.len() <= 12, "{shrunk:?}");
}

#[test]
fn lengths_and_alphabets_hold() {
    let lexer = lexer();
    let language = language();
    for (min, max) in [(1, 3), (10, 20), (300, 400)] {
        for text in take(language.accepted().length(min..=max), 10) {
            assert!(parses(&lexer, &text) && (min..=max).contains(&text.chars().count()));
        }
    }
    let statement = Grammar::ebnf(EBNF)
        .unwrap()
        .with_lexer(&lexer)
        .language("statement")
        .unwrap();
    for text in take(statement.accepted().length(..=1), 5) {
        assert!(text.len() == 1 && parses(&lexer, &text), "{text:?}");
    }
    for text in take(language.accepted().alphabet(r"[a-z: \n]"), 50) {
        assert!(parses(&lexer, &text) && !text.contains(['\t', '\r', '(']));
    }
}

#[test]
fn lints_pictures_and_analyses_know_the_tokens() {
    for grammar in [Grammar::ebnf(EBNF), Grammar::abnf(ABNF), Grammar::antlr(ANTLR)] {
        let grammar = grammar.unwrap().with_lexer(&lexer());
        assert_eq!(Vec::from_iter(grammar.rules()), ["file", "statement", "block", "value"]);
        let lints = grammar.lint("file").unwrap();
        assert!(lints.is_empty(), "{lints:?}");
        assert!(grammar.ll1_conflicts("file").unwrap().is_empty());

        let analysis = grammar.analysis("file").unwrap();
        assert!(analysis.forces(&["block"], &["value"]).unwrap().holds());
        let answer = analysis.forces(&["block"], &[]).unwrap();
        assert!(parses(&lexer(), answer.witness().unwrap().text()), "{answer}");

        let language = grammar.language("file").unwrap();
        assert!(
            language
                .dot(Picture::Configurations, Some("a\n"))
                .unwrap()
                .contains("Indent")
        );
        #[cfg(feature = "svg")]
        assert!(
            language
                .svg(Picture::Railroad, Some("a\n"))
                .unwrap()
                .contains("statement")
        );
    }
}
