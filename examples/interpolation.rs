//! Tests a hand-written lexer with interpolated strings and nested comments in a `proptest!` block. Run it with
//! `cargo test --example interpolation`.
//!
//! In `"sum: ${ add { x } /* a /* b */ c */ }"`, the text between `${` and its `}` is code, which may hold strings again.

use std::ops::Range;

use nearmiss::Lexer;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token {
    Space,
    Comment,
    Name,
    Slash,
    Star,
    OpenBrace,
    CloseBrace,
    OpenQuote,
    CloseQuote,
    Text,
    Escape,
    Dollar,
    Interpolation,
}

nearmiss::lexer!(Spec: Token = Lexer::builder()
    .regex(Token::Name, "[a-z]+")
    .literal(Token::Slash, "/")
    .literal(Token::Star, "*")
    .skip("[ \n]+")
    .nested(Token::Comment, "/*", "*/").skipped()
    // An unclosed comment is an error, and not a slash and a star.
    .error(r"/\*")
    // Every brace pushes a mode, so that only the matching one ends an interpolation.
    .literal(Token::OpenBrace, "{").push("default")
    .literal(Token::CloseBrace, "}").pop()
    .literal(Token::OpenQuote, "\"").push("string")
    .mode("string")
    .regex(Token::Text, r#"[^"\\$]+"#)
    .regex(Token::Escape, r#"\\["\\$n]"#)
    .literal(Token::Dollar, "$")
    .literal(Token::Interpolation, "${").push("default")
    .literal(Token::CloseQuote, "\"").pop()
    .build());

#[derive(Clone, Copy)]
enum Mode {
    Code,
    String,
}

/// The lexer under test: the tokens, and the offset of the first error.
fn lex(text: &str) -> (Vec<(Token, Range<usize>)>, Option<usize>) {
    let mut tokens = Vec::new();
    let mut open_modes = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text.as_bytes()[at..];
        let found = match open_modes.last() {
            None | Some(Mode::Code) => next_in_code(rest),
            Some(Mode::String) => next_in_string(rest),
        };
        let Some((token, length)) = found else {
            return (tokens, Some(at));
        };
        match token {
            Token::OpenQuote => open_modes.push(Mode::String),
            Token::OpenBrace | Token::Interpolation => open_modes.push(Mode::Code),
            Token::CloseBrace if open_modes.is_empty() => return (tokens, Some(at)),
            Token::CloseBrace | Token::CloseQuote => open_modes.truncate(open_modes.len() - 1),
            _ => {}
        }
        if !matches!(token, Token::Space | Token::Comment) {
            tokens.push((token, at..at + length));
        }
        at += length;
    }
    (tokens, None)
}

/// The token that `rest` starts with outside a string, and its length.
fn next_in_code(rest: &[u8]) -> Option<(Token, usize)> {
    match rest {
        [b' ' | b'\n', ..] => Some((Token::Space, 1)),
        [b'/', b'*', ..] => Some((Token::Comment, comment_length(rest)?)),
        [b'/', ..] => Some((Token::Slash, 1)),
        [b'*', ..] => Some((Token::Star, 1)),
        [b'{', ..] => Some((Token::OpenBrace, 1)),
        [b'}', ..] => Some((Token::CloseBrace, 1)),
        [b'"', ..] => Some((Token::OpenQuote, 1)),
        [b'a'..=b'z', ..] => Some((Token::Name, run_length(rest, u8::is_ascii_lowercase))),
        _ => None,
    }
}

/// The token that `rest` starts with inside a string, and its length.
fn next_in_string(rest: &[u8]) -> Option<(Token, usize)> {
    match rest {
        [b'"', ..] => Some((Token::CloseQuote, 1)),
        [b'$', b'{', ..] => Some((Token::Interpolation, 2)),
        [b'$', ..] => Some((Token::Dollar, 1)),
        [b'\\', b'"' | b'\\' | b'$' | b'n', ..] => Some((Token::Escape, 2)),
        [b'\\', ..] => None,
        _ => Some((Token::Text, run_length(rest, |byte| !b"\"\\$".contains(byte)))),
    }
}

/// The length of the comment that `rest` starts with, if it is closed.
fn comment_length(rest: &[u8]) -> Option<usize> {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        match rest[at..] {
            [] => return None,
            [b'/', b'*', ..] => {
                depth += 1;
                at += 2;
            }
            [b'*', b'/', ..] => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    Some(at)
}

fn run_length(rest: &[u8], belongs: fn(&u8) -> bool) -> usize {
    rest.iter().take_while(|byte| belongs(byte)).count()
}

proptest::proptest! {
    #[test]
    fn finds_the_right_tokens(expected in Spec::lexer().accepted()) {
        proptest::prop_assert_eq!(lex(expected.text()), (expected.tokens().to_vec(), None));
    }

    #[test]
    fn stops_at_the_right_place(expected in Spec::lexer().rejected()) {
        proptest::prop_assert_eq!(lex(expected.text()), (expected.tokens().to_vec(), expected.error()));
    }
}

fn main() -> Result<(), nearmiss::Error> {
    for strings in [Spec::lexer().accepted(), Spec::lexer().rejected()] {
        for expected in strings.length(..20).samples(0)?.take(5) {
            assert_eq!(lex(expected.text()), (expected.tokens().to_vec(), expected.error()));
            println!("{expected:?}");
        }
    }
    Ok(())
}
