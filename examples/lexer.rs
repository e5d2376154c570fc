//! Tests a hand-written lexer in a `proptest!` block. Run it with `cargo test --example lexer`.

use std::ops::Range;

use nearmiss::Lexer;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token {
    Let,
    Name,
    Number,
    Assign,
    Equals,
    Dot,
}

nearmiss::lexer!(Spec: Token = Lexer::builder()
    .literal(Token::Let, "let")
    .regex(Token::Name, "[a-z][a-z0-9]*")
    .regex(Token::Number, r"[0-9]+(\.[0-9]+)?")
    .literal(Token::Assign, "=")
    .literal(Token::Equals, "==")
    .literal(Token::Dot, ".")
    .skip("[ \n]+")
    .build());

/// The lexer under test: the tokens, and the offset of the first error.
fn lex(text: &str) -> (Vec<(Token, Range<usize>)>, Option<usize>) {
    let bytes = text.as_bytes();
    let run = |from: usize, keep: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|byte| keep(byte)).count();
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        let (token, end) = match bytes[at..] {
            [b' ' | b'\n', ..] => (None, at + 1),
            [b'=', b'=', ..] => (Some(Token::Equals), at + 2),
            [b'=', ..] => (Some(Token::Assign), at + 1),
            [b'.', ..] => (Some(Token::Dot), at + 1),
            [b'a'..=b'z', ..] => {
                let end = run(at, |byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
                (
                    Some(if &text[at..end] == "let" {
                        Token::Let
                    } else {
                        Token::Name
                    }),
                    end,
                )
            }
            [b'0'..=b'9', ..] => {
                let whole = run(at, u8::is_ascii_digit);
                // The point belongs to the number only if a digit follows.
                let fraction = matches!(bytes[whole..], [b'.', b'0'..=b'9', ..]);
                (
                    Some(Token::Number),
                    if fraction {
                        run(whole + 1, u8::is_ascii_digit)
                    } else {
                        whole
                    },
                )
            }
            _ => return (tokens, Some(at)),
        };
        tokens.extend(token.map(|token| (token, at..end)));
        at = end;
    }
    (tokens, None)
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
        for expected in strings.length(..14).samples(0)?.take(5) {
            assert_eq!(lex(expected.text()), (expected.tokens().to_vec(), expected.error()));
            println!("{expected:?}");
        }
    }
    Ok(())
}
