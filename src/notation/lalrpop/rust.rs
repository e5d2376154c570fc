//! Passes the Rust in a grammar: actions, types and the patterns of external tokens.
//!
//! Only its tokens and brackets are looked at. What Rust could not have there is refused, since a missing `,` or `;`
//! would otherwise take the grammar after it for Rust.

use super::ast::TokenPattern;
use super::lexical::{self, skip_blanks};
use crate::error::{Error, Result};
use crate::notation::cursor::Cursor;

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    /// A string or a character.
    Literal,
    Lifetime,
    /// `->`
    Returns,
    /// `=>`
    Arrow,
    Sign(char),
    End,
}

/// Passes the token that stands here.
fn token<'a>(cursor: &mut Cursor<'a>) -> Result<Token<'a>> {
    let rest = cursor.rest();
    if let Some(raw) = rest.strip_prefix(['b', 'c']).or(Some(rest))
        && lexical::starts_raw_string(raw)
    {
        cursor.at += rest.len() - raw.len();
        lexical::raw_string(cursor)?;
        return Ok(Token::Literal);
    }
    Ok(if let Some(word) = lexical::word(cursor) {
        Token::Word(word)
    } else if rest.starts_with('"') {
        lexical::skip_string(cursor)?;
        Token::Literal
    } else if rest.starts_with('\'') {
        character_or_lifetime(cursor)?
    } else if cursor.eat("->") {
        Token::Returns
    } else if cursor.eat("=>") {
        Token::Arrow
    } else {
        cursor.next().map_or(Token::End, Token::Sign)
    })
}

fn character_or_lifetime<'a>(cursor: &mut Cursor<'a>) -> Result<Token<'a>> {
    let start = cursor.at;
    cursor.next();
    if cursor.next() == Some('\\') {
        cursor.next();
        cursor.take_until("'", start, "character")?;
        return Ok(Token::Literal);
    }
    if cursor.eat("'") {
        return Ok(Token::Literal);
    }
    cursor.take_while(lexical::continues_word);
    Ok(Token::Lifetime)
}

/// The offsets of the brackets that are open.
#[derive(Default)]
struct Brackets(Vec<usize>);

impl Brackets {
    /// Takes note of the token that was just passed.
    fn follow(&mut self, token: Token, cursor: &Cursor) -> Result<()> {
        let opener = match token {
            Token::Sign('(' | '[' | '{') => {
                self.0.push(cursor.at - 1);
                return Ok(());
            }
            Token::Sign(')') => "(",
            Token::Sign(']') => "[",
            Token::Sign('}') => "{",
            Token::End => "",
            _ => return Ok(()),
        };
        match self.0.pop() {
            Some(open) if cursor.slice(open..open + 1) != opener => {
                Err(cursor.error_at(open, "this bracket is never closed"))
            }
            _ => Ok(()),
        }
    }

    fn are_closed(&self) -> bool {
        self.0.is_empty()
    }
}

/// Passes the code after a `=>`, up to the `,`, `;` or closing bracket that ends it.
pub(super) fn skip_code(cursor: &mut Cursor) -> Result<()> {
    let mut brackets = Brackets::default();
    loop {
        skip_blanks(cursor)?;
        let start = cursor.at;
        if brackets.are_closed() && cursor.peek().is_none_or(|c| ",;)]}".contains(c)) {
            return Ok(());
        }
        let token = token(cursor)?;
        if brackets.are_closed() && token == Token::Arrow {
            let error = cursor.error_from(start, "the code after one `=>` runs into another");
            return Err(error.help("end the code before this with `,`, or with `;` if it ends its rule"));
        }
        brackets.follow(token, cursor)?;
    }
}

/// Passes types, with the parameters and bounds around them, up to `end`. That is `=`, `;` or `{`.
pub(super) fn skip_types(cursor: &mut Cursor, end: char) -> Result<()> {
    let mut brackets = Brackets::default();
    let mut open_angles = 0usize;
    // The type of a symbol is written `#Symbol#`.
    let mut is_in_symbol = false;
    loop {
        skip_blanks(cursor)?;
        let before = cursor.clone();
        let is_outermost = brackets.are_closed() && open_angles == 0;
        if is_outermost && cursor.peek() == Some(end) {
            return Ok(());
        }
        let misplaced = || -> Error { before.unexpected(&format!("a type or `{end}`")) };
        let token = token(cursor)?;
        match token {
            Token::Sign('#') => is_in_symbol = !is_in_symbol,
            Token::Sign('<') => open_angles += 1,
            Token::Sign('>') => open_angles = open_angles.checked_sub(1).ok_or_else(misplaced)?,
            Token::Sign('=') if is_outermost => return Err(misplaced()),
            Token::Sign(';') if brackets.are_closed() && open_angles > 0 => return Err(before.unexpected("`>`")),
            Token::Sign(';' | ')' | ']' | '}') if brackets.are_closed() => return Err(misplaced()),
            Token::Literal if !is_in_symbol => return Err(misplaced()),
            Token::Arrow | Token::End => return Err(misplaced()),
            _ => brackets.follow(token, cursor)?,
        }
    }
}

/// Passes what stands in brackets here, such as the inside of `#![...]` or `pub(...)`.
pub(super) fn skip_brackets(cursor: &mut Cursor) -> Result<()> {
    let mut brackets = Brackets::default();
    loop {
        skip_blanks(cursor)?;
        let token = token(cursor)?;
        brackets.follow(token, cursor)?;
        if brackets.are_closed() {
            return Ok(());
        }
    }
}

/// Passes the pattern after the `=>` of an external token.
pub(super) fn token_pattern(cursor: &mut Cursor) -> Result<TokenPattern> {
    let mut inside = cursor.clone();
    skip_code(cursor)?;

    let mut pattern = TokenPattern::default();
    let mut has_literal = false;
    let mut open_angles = 0usize;
    let mut previous = Token::End;
    loop {
        skip_blanks(&mut inside)?;
        if inside.at >= cursor.at {
            break;
        }
        let token = token(&mut inside)?;
        match token {
            Token::Sign('<') => {
                open_angles += 1;
                pattern.has_value = true;
            }
            Token::Sign('>') => open_angles = open_angles.saturating_sub(1),
            _ if open_angles > 0 => {}
            Token::Word("_") | Token::Sign('.') => pattern.has_value |= previous == Token::Sign('('),
            Token::Word(name) if name.starts_with(char::is_uppercase) => pattern.variant = Some(name.to_owned()),
            Token::Literal | Token::Word("true" | "false") => has_literal = true,
            _ => {}
        }
        previous = token;
    }
    if has_literal {
        pattern.variant = None;
    }
    Ok(pattern)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::source::Source;

    /// What `read` gives for a text, and the rest that it leaves.
    fn run<T>(text: &str, read: fn(&mut Cursor) -> Result<T>) -> (T, String) {
        let source = Source::new("test", text);
        let limits = Limits::new();
        let mut cursor = Cursor::new(&source, text, &limits).unwrap();
        (read(&mut cursor).unwrap(), cursor.rest().to_owned())
    }

    #[test]
    fn code_ends_at_the_first_comma_outside_brackets_literals_and_comments() {
        for code in [
            "f(a, [b; 2], S { c })",
            r#"("},\"", '"', '\'', ',', b'}', '\u{7d}')"#,
            r###"r"\" + br##"a"#,"## + r#type"###,
            "'outer: loop { break 'outer &x as &'static str }",
            "a /* , /* } */ ; */ // )\n",
            "match <> { 1 => a < b, _ => c }",
        ] {
            assert_eq!(run(&format!("{code}, next"), skip_code).1, ", next", "{code}");
        }
    }

    #[test]
    fn a_type_ends_at_the_first_equals_sign_outside_it() {
        for written in ["Vec<(A, &'a B)>", "Box<dyn Fn(A) -> B>", "I<Item = [u8; 2]>", "#\"=\"#"] {
            let rest = run(&format!("{written}= next"), |cursor| skip_types(cursor, '=')).1;
            assert_eq!(rest, "= next", "{written}");
        }
    }

    #[test]
    fn a_pattern_gives_its_innermost_variant() {
        for (written, variant, has_value) in [
            ("Tok::Plus", Some("Plus"), false),
            ("Tok::Op(Op::Plus)", Some("Plus"), false),
            ("Token { kind: Kind::If, span: _, .. }", Some("If"), false),
            ("lexer::Tok::Num(<Vec<Digit>>)", Some("Num"), true),
            ("Tok::Num(_)", Some("Num"), true),
            (r#"Tok::Word("as")"#, None, false),
            ("','", None, false),
        ] {
            let variant = variant.map(str::to_owned);
            assert_eq!(run(written, token_pattern).0, TokenPattern { variant, has_value });
        }
    }
}
