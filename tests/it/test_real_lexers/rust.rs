//! rustc_lexer against the lexical grammar of the Rust reference, for the 2018 edition that the crate lexes.
//!
//! The crate only finds where tokens end. It leaves escapes, the digits of a base, the length of a character literal,
//! keywords and operators of several signs to a later stage, and so does the description.

use std::ops::Range;

use nearmiss::{Lexer, LexerBuilder};
use rustc_lexer::{Base, LiteralKind, TokenKind};

use super::agreement;

/// The crate's kinds without their flags and counts. A suffix is a token of its own, so that its start is compared too.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Shebang,
    BlockComment,
    Lifetime,
    Int(Base),
    Float(Base),
    Char,
    Byte,
    Str,
    ByteStr,
    RawStr,
    RawByteStr,
    Suffix,
    Plain(TokenKind),
}

type Rules = LexerBuilder<Kind>;

const PUNCTUATION: [(TokenKind, &str); 27] = [
    (TokenKind::Semi, ";"),
    (TokenKind::Comma, ","),
    (TokenKind::Dot, "."),
    (TokenKind::OpenParen, "("),
    (TokenKind::CloseParen, ")"),
    (TokenKind::OpenBrace, "{"),
    (TokenKind::CloseBrace, "}"),
    (TokenKind::OpenBracket, "["),
    (TokenKind::CloseBracket, "]"),
    (TokenKind::At, "@"),
    (TokenKind::Pound, "#"),
    (TokenKind::Tilde, "~"),
    (TokenKind::Question, "?"),
    (TokenKind::Colon, ":"),
    (TokenKind::Dollar, "$"),
    (TokenKind::Eq, "="),
    (TokenKind::Not, "!"),
    (TokenKind::Lt, "<"),
    (TokenKind::Gt, ">"),
    (TokenKind::Minus, "-"),
    (TokenKind::And, "&"),
    (TokenKind::Or, "|"),
    (TokenKind::Plus, "+"),
    (TokenKind::Star, "*"),
    (TokenKind::Slash, "/"),
    (TokenKind::Caret, "^"),
    (TokenKind::Percent, "%"),
];

// These hold only while regex-syntax and the crate's unicode-xid have the same version of Unicode.
const NAME_START: &str = r"[_\p{XID_Start}]";
const NAME: &str = r"[_\p{XID_Start}]\p{XID_Continue}*";

const DECIMAL: &str = "[0-9][0-9_]*";
const ESCAPE: &str = r"\\(?s:.)";

/// Adds a literal's rule twice: for where a suffix follows, and for everywhere else.
fn with_suffix(rules: Rules, add_literal: impl Fn(Rules) -> Rules) -> Rules {
    let rules = add_literal(rules).followed_by(NAME_START).push("suffix");
    add_literal(rules)
}

fn add_numbers(mut rules: Rules) -> Rules {
    let integers = [
        (Base::Decimal, DECIMAL),
        (Base::Binary, "0b_*[0-9][0-9_]*"),
        (Base::Octal, "0o_*[0-9][0-9_]*"),
        (Base::Hexadecimal, "0x_*[0-9a-fA-F][0-9a-fA-F_]*"),
    ];
    for (base, integer) in integers {
        let with_fraction = format!(r"{integer}\.{DECIMAL}");
        // Right after hexadecimal digits, an `e` is one more digit.
        let mantissa = match base {
            Base::Hexadecimal => with_fraction.clone(),
            _ => format!("({integer}|{with_fraction})"),
        };
        let empty_exponent = format!("{mantissa}[eE][+-]?_*");
        let float = format!("{with_fraction}|{empty_exponent}{DECIMAL}");
        rules = with_suffix(rules, |rules| rules.regex(Kind::Int(base), integer));
        rules = with_suffix(rules, |rules| rules.regex(Kind::Float(base), &float));
        rules = rules
            .regex(Kind::Float(base), &format!(r"{integer}\."))
            .not_followed_by(&format!(r"\.|{NAME_START}"))
            .error(&empty_exponent);
    }
    rules.error("0[box]")
}

fn add_characters_and_lifetimes(mut rules: Rules) -> Rules {
    // The search for the closing quote gives up at a slash, which may start a comment, and at the end of the line.
    let rest = format!(r"([^'/\\\n]|{ESCAPE})*\n?'");
    let byte = format!("b'''|b'/?{rest}");
    // What starts like a lifetime is a character only if a quote follows the name at once.
    let like_a_lifetime = format!("[0-9{NAME_START}]");
    let unlike_a_lifetime = format!(r"([^'\\\n{like_a_lifetime}]|{ESCAPE})");
    let character = format!(r"''|'[\n'{like_a_lifetime}]'|'{unlike_a_lifetime}{rest}");
    rules = with_suffix(rules, |rules| rules.regex(Kind::Byte, &byte));
    rules = with_suffix(rules, |rules| rules.regex(Kind::Char, &character));
    rules
        .regex(Kind::Char, &format!(r"'{like_a_lifetime}\p{{XID_Continue}}+'"))
        .regex(Kind::Lifetime, &format!("'{NAME}"))
        .error("b'")
}

fn add_strings(mut rules: Rules) -> Rules {
    let string = format!(r#""([^"\\]|{ESCAPE})*""#);
    rules = with_suffix(rules, |rules| rules.regex(Kind::Str, &string));
    rules = with_suffix(rules, |rules| rules.regex(Kind::ByteStr, &format!("b{string}")));
    rules = with_suffix(rules, |rules| rules.delimited(Kind::RawStr, "r(#*)\"", "\"$1"));
    rules = with_suffix(rules, |rules| rules.delimited(Kind::RawByteStr, "br(#*)\"", "\"$1"));
    rules.error("b\"|b?r[#\"]")
}

fn spec() -> Lexer<Kind> {
    let mut rules = Lexer::builder()
        .regex(Kind::Shebang, r"#!([^\[\n][^\n]*)?")
        .at_start()
        .not_followed_by(r"\[")
        .regex(Kind::Plain(TokenKind::Whitespace), r"\p{Pattern_White_Space}+")
        .regex(Kind::Plain(TokenKind::LineComment), r"//[^\n]*")
        .nested(Kind::BlockComment, "/*", "*/")
        .error(r"/\*")
        .regex(Kind::Plain(TokenKind::Ident), NAME)
        .regex(Kind::Plain(TokenKind::RawIdent), &format!("r#{NAME}"));
    for (kind, text) in PUNCTUATION {
        rules = rules.literal(Kind::Plain(kind), text);
    }
    rules = add_numbers(rules);
    rules = add_characters_and_lifetimes(rules);
    rules = add_strings(rules);
    rules.mode("suffix").regex(Kind::Suffix, NAME).pop().build().unwrap()
}

/// `None` for a token that the crate flags as wrong.
fn kind_of(token: TokenKind) -> Option<Kind> {
    match token {
        TokenKind::Unknown => None,
        TokenKind::BlockComment { terminated } => terminated.then_some(Kind::BlockComment),
        TokenKind::Lifetime { starts_with_number } => (!starts_with_number).then_some(Kind::Lifetime),
        TokenKind::Literal { kind, .. } => match kind {
            LiteralKind::Int { base, empty_int } => (!empty_int).then_some(Kind::Int(base)),
            LiteralKind::Float { base, empty_exponent } => (!empty_exponent).then_some(Kind::Float(base)),
            LiteralKind::Char { terminated } => terminated.then_some(Kind::Char),
            LiteralKind::Byte { terminated } => terminated.then_some(Kind::Byte),
            LiteralKind::Str { terminated } => terminated.then_some(Kind::Str),
            LiteralKind::ByteStr { terminated } => terminated.then_some(Kind::ByteStr),
            LiteralKind::RawStr { terminated, .. } => terminated.then_some(Kind::RawStr),
            LiteralKind::RawByteStr { terminated, .. } => terminated.then_some(Kind::RawByteStr),
        },
        plain => Some(Kind::Plain(plain)),
    }
}

fn lex(text: &str) -> Vec<(Result<Kind, ()>, Range<usize>)> {
    let mut items = Vec::new();
    let mut start = 0;
    // `strip_shebang` asserts that its input is not empty.
    if !text.is_empty()
        && let Some(length) = rustc_lexer::strip_shebang(text)
    {
        items.push((Ok(Kind::Shebang), 0..length));
        start = length;
    }
    for token in rustc_lexer::tokenize(&text[start..]) {
        let end = start + token.len;
        let suffix = match token.kind {
            TokenKind::Literal { suffix_start, .. } => start + suffix_start..end,
            _ => end..end,
        };
        items.push((kind_of(token.kind).ok_or(()), start..suffix.start));
        if !suffix.is_empty() {
            items.push((Ok(Kind::Suffix), suffix));
        }
        start = end;
    }
    items
}

#[test]
fn rustc_lexer_agrees() {
    let spec = spec();
    assert!(spec.warnings().is_empty(), "{:?}", spec.warnings());
    agreement(&spec).check(lex).unwrap();
}
