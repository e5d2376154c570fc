//! apollo-parser against the lexical grammar of the GraphQL specification of September 2025.

use std::ops::Range;

use apollo_parser::TokenKind;
use nearmiss::{Coverage, ErrorKind, Lexer};

use super::agreement;

const PUNCTUATORS: [(TokenKind, &str); 15] = [
    (TokenKind::Bang, "!"),
    (TokenKind::Dollar, "$"),
    (TokenKind::Amp, "&"),
    (TokenKind::LParen, "("),
    (TokenKind::RParen, ")"),
    (TokenKind::Spread, "..."),
    (TokenKind::Colon, ":"),
    (TokenKind::Eq, "="),
    (TokenKind::At, "@"),
    (TokenKind::LBracket, "["),
    (TokenKind::RBracket, "]"),
    (TokenKind::LCurly, "{"),
    (TokenKind::Pipe, "|"),
    (TokenKind::RCurly, "}"),
    (TokenKind::Comma, ","),
];

const INTEGER: &str = "-?(0|[1-9][0-9]*)";
const FRACTION: &str = r"\.[0-9]+";
const EXPONENT: &str = "[eE][+-]?[0-9]+";
const NOT_AFTER_A_NUMBER: &str = "[0-9.A-Za-z_]";

/// It ends at the first three quotes that no backslash escapes. Any other backslash stands for itself.
const BLOCK_STRING: &str = r#"(?x)
    """
    (   ("{0,2} \\)* "{0,2} [^"\\]
    |   ("{0,2} \\)+ """
    )*
    """
"#;

/// What may follow `\u`: a Unicode scalar value, in four digits, as a surrogate pair, or in braces.
fn escaped_unicode() -> String {
    let hex = "[0-9a-fA-F]";
    let four_digits = format!("[0-9a-cA-CefEF]{hex}{{3}}|[dD][0-7]{hex}{{2}}");
    let surrogate_pair = format!(r"[dD][89abAB]{hex}{{2}}\\u[dD][c-fC-F]{hex}{{2}}");
    let higher_planes = format!("([1-9a-fA-F]|10){hex}{{4}}");
    let in_braces = format!(r"\{{0*({hex}{{1,3}}|{four_digits}|{higher_planes})\}}");
    format!("({four_digits}|{surrogate_pair}|{in_braces})")
}

/// apollo-parser yields the ignored tokens too, and joins blanks, line ends and byte order marks into one.
fn spec() -> Lexer<TokenKind> {
    let float = format!("{INTEGER}({FRACTION}|{EXPONENT}|{FRACTION}{EXPONENT})");
    let string = format!(r#""([^"\\\n\r]|\\["\\/bfnrt]|\\u{})+""#, escaped_unicode());
    let mut rules = Lexer::builder()
        .regex(TokenKind::Whitespace, r"[\t \n\r\u{FEFF}]+")
        .regex(TokenKind::Comment, r"#[^\n\r]*")
        .regex(TokenKind::Name, "[A-Za-z_][A-Za-z0-9_]*")
        .regex(TokenKind::Int, INTEGER)
        .not_followed_by(NOT_AFTER_A_NUMBER)
        .regex(TokenKind::Float, &float)
        .not_followed_by(NOT_AFTER_A_NUMBER)
        .literal(TokenKind::StringValue, r#""""#)
        .not_followed_by("\"")
        .regex(TokenKind::StringValue, &string)
        .regex(TokenKind::StringValue, BLOCK_STRING);
    for (kind, text) in PUNCTUATORS {
        rules = rules.literal(kind, text);
    }
    rules.build().unwrap()
}

fn lex(text: &str) -> impl Iterator<Item = (Result<TokenKind, ()>, Range<usize>)> {
    let span = |start: usize, data: &str| start..start + data.len();
    apollo_parser::Lexer::new(text)
        .map(move |item| match item {
            Ok(token) => (Ok(token.kind()), span(token.index(), token.data())),
            Err(error) => (Err(()), span(error.index(), error.data())),
        })
        .filter(|(kind, _)| *kind != Ok(TokenKind::Eof))
}

/// Whether the first error is a string whose only fault is a line terminator as its first character.
fn shows_the_line_terminator_bug(spec: &Lexer<TokenKind>, text: &str) -> bool {
    let Some(error) = spec.tokenize(text).error() else {
        return false;
    };
    let after_quote = text[error..].strip_prefix('"');
    let Some(rest) = after_quote.and_then(|rest| rest.strip_prefix(['\n', '\r'])) else {
        return false;
    };
    let mended = spec.tokenize(&format!("\" {rest}"));
    matches!(mended.tokens(), [(TokenKind::StringValue, _), ..])
}

#[test]
fn apollo_parser_agrees_but_for_one_bug() {
    let spec = spec();
    assert!(spec.warnings().is_empty(), "{:?}", spec.warnings());
    let result = agreement(&spec)
        .ignore(|text| shows_the_line_terminator_bug(&spec, text))
        .check(lex);
    result.unwrap();
}

#[test]
fn apollo_parser_allows_a_line_terminator_as_the_first_character_of_a_string() {
    for terminator in ['\n', '\r'] {
        let first = format!("\"{terminator}a\"");
        let (tokens, errors) = apollo_parser::Lexer::new(&first).lex();
        assert_eq!(errors, []);
        assert_eq!(tokens[0].kind(), TokenKind::StringValue);
        assert_eq!(tokens[0].data(), first);

        let second = format!("\"a{terminator}\"");
        let (_, errors) = apollo_parser::Lexer::new(&second).lex();
        assert_eq!(errors[0].message(), "unexpected line terminator");
    }
}

#[test]
fn the_standard_suite_alone_finds_that_bug() {
    let spec = spec();
    let result = agreement(&spec).coverage(Coverage::Standard).cases(0).check(lex);
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Disagreement);
    assert_eq!(error.failures()[0].input(), "\"\n\"", "{error}");
}
