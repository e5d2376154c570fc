//! Tests a parser of length-prefixed, checksummed frames such as `5:hello3:abc*19`.
//!
//! No grammar can say that the lengths and the checksum are right, so almost every string of one is refused at once.
//! `rewrite` puts them right, which takes the test to the code behind them.

use nearmiss::{Error, Grammar, Language, Tree};

const FRAME: &str = r#"
    frame    ::= fields "*" checksum
    fields   ::= field+
    field    ::= length ":" data
    length   ::= "0" | [1-9] [0-9]*
    data     ::= [a-z]*
    checksum ::= [0-9A-F] [0-9A-F]
"#;

fn checksum(text: &str) -> String {
    format!("{:02X}", text.bytes().fold(0, |sum, byte| sum ^ byte))
}

fn part<'a>(tree: Tree<'a>, rule: &str) -> &'a str {
    let child = tree.children().find(|child| child.rule() == rule);
    child.map_or("", |child| child.text())
}

fn frames() -> Result<Language, Error> {
    Grammar::ebnf(FRAME)?
        .rewrite("field", |field| {
            let data = part(field, "data");
            format!("{}:{data}", data.len())
        })
        .rewrite("frame", |frame| {
            let fields = part(frame, "fields");
            format!("{fields}*{}", checksum(fields))
        })
        .language("frame")
}

/// The parser under test. Its bug is that it reads a length into one byte.
fn parse(frame: &str) -> Result<Vec<&str>, String> {
    let (mut rest, sum) = frame.rsplit_once('*').ok_or("no checksum")?;
    if sum != checksum(rest) {
        return Err("wrong checksum".into());
    }
    let mut fields = Vec::new();
    while fields.is_empty() || !rest.is_empty() {
        let (digits, after) = rest.split_once(':').ok_or("no colon")?;
        let length: u8 = digits.parse().map_err(|error| format!("bad length: {error}"))?;
        let (data, next) = after.split_at_checked(length.into()).ok_or("the frame ends early")?;
        if digits != length.to_string() || !data.bytes().all(|byte| byte.is_ascii_lowercase()) {
            return Err("bad field".into());
        }
        fields.push(data);
        rest = next;
    }
    Ok(fields)
}

/// The simplest frame that the parser refuses, if a thousand samples have one.
fn refused_frame(frames: &Language) -> Result<Option<String>, Error> {
    let fails = |frame: &str| parse(frame).is_err();
    let found = frames.accepted().samples(1)?.take(1000).find(|frame| fails(frame));
    Ok(found.map(|frame| frames.shrink(&frame, fails)))
}

fn main() -> Result<(), Error> {
    let frames = frames()?;
    for frame in frames.accepted().length(..40).samples(1)?.take(5) {
        println!("{frame:40} {:?}", parse(&frame));
    }
    if let Some(frame) = refused_frame(&frames)? {
        println!("\nrefused: {frame}\n{:?}", parse(&frame));
    }
    Ok(())
}

#[test]
fn the_bug_is_found_and_shrunk_to_the_first_length_that_shows_it() -> Result<(), Error> {
    let frame = refused_frame(&frames()?)?;
    assert_eq!(frame, Some(format!("256:{}*{}", "a".repeat(256), checksum("256:"))));
    Ok(())
}
