//! The help lines of the logos reader.

use nearmiss::{Lexer, bytes};

use super::remedies::{Outcome, assert_edits, assert_remedy, of_lexer};

fn read(source: &str, name: &str) -> Outcome {
    of_lexer(Lexer::logos(source, name)?.build())
}

#[test]
fn each_edit_gets_past_its_message() {
    #[rustfmt::skip]
    let rows = [
        ["define it before its use", r#"enum T { #[regex("(?&d)")] A }"#, "enum", r#"#[logos(subpattern d = "[0-9]")] enum"#],
        ["with `(?i)`", r#"#[logos(skip("x", ignore(case)))] enum T { #[token("a")] A }"#, r#""x", ignore(case)"#, r#""(?i)x""#],
        ["out of the repeat", r#"enum T { #[regex("'.*?'")] A }"#, ".*?", "[^']*"],
        [r"`(?-u:\b)`", r#"enum T { #[regex(r"a\b")] A }"#, r"\b", r"(?-u:\b)"],
        ["drop it", r#"enum T { #[regex("^a")] A }"#, "^", ""],
        ["one character before it", r#"enum T { #[regex(r"(?-u:\b)a")] A }"#, "(?-u", "-(?-u"],
        ["the file that declares it", "mod lexer;", "mod lexer;", r#"enum T { #[token("a")] A }"#],
        ["the text of a Rust file", "src/lexer.rs)", "src/lexer.rs)", r#"enum T { #[token("a")] A }"#],
        ["`#[token(...)]`", "enum T { A }", "A", r#"#[token("a")] A"#],
        ["the options are `skip", r#"#[logos(ignore " ")] enum T { #[token("a")] A }"#, "ignore", "skip"],
        ["right after the pattern", r#"enum T { #[token("a", priority = 3, logos::skip)] A }"#, "priority = 3, logos::skip", "logos::skip, priority = 3"],
        ["`callback = ...`", r#"enum T { #[token("a", priority = 3, logos::skip)] A }"#, "logos::", "callback = logos::"],
        ["the arguments are `priority`", r#"enum T { #[token("a", rank = 3)] A }"#, "rank", "priority"],
        ["write `ignore(case)`", r#"enum T { #[token("a", ignore(ascii_case))] A }"#, "ascii_", ""],
        ["(?i-u)", r#"enum T { #[regex("a", ignore(ascii_case))] A }"#, r#""a", ignore(ascii_case)"#, r#""(?i-u)a""#],
        ["a higher `priority`", r#"enum T { #[regex("[ab]")] A, #[regex("[bc]")] B }"#, r#"c]""#, r#"c]", priority = 9"#],
    ];
    assert_edits(&rows, |source| read(source, "T"));
}

#[test]
fn the_enum_is_named_as_the_help_lists_it() {
    let source = r#"mod x { enum T { #[token("a")] A } } mod y { enum T { #[token("b")] B } }"#;
    assert_remedy("its enums are `x::T`", read(source, "Token"), read(source, "x::T"));
    assert_remedy("name one by its path", read(source, "T"), read(source, "y::T"));
}

#[test]
fn an_enum_over_bytes_is_read_as_bytes() {
    for source in [
        r#"#[logos(utf8 = false)] enum T { #[token("a")] A }"#,
        r#"enum T { #[token(b"\xFF")] A }"#,
    ] {
        let built = bytes::Lexer::logos(source, "T").and_then(|builder| builder.build());
        let after = built.map(|lexer| lexer.warnings().to_vec());
        assert_remedy("`bytes::Lexer::logos`", read(source, "T"), after);
    }
}

#[test]
fn other_rules_stand_in_for_a_doubtful_one() {
    for (kind, source) in [
        ("A", r#"enum T { #[token("a", bump)] A, #[token("b")] B }"#),
        ("A", r#"enum T { #[cfg(unix)] #[token("a")] A, #[token("b")] B }"#),
        ("B", r#"enum T { #[regex("[ab]")] A, #[regex("[bc]")] B }"#),
        ("skip 1", r#"#[logos(skip("a", bump))] enum T { #[token("b")] B }"#),
    ] {
        let builder = Lexer::logos(source, "T").unwrap().without(&kind.to_owned());
        let after = of_lexer(builder.literal(kind.to_owned(), "z").build());
        assert_remedy(&format!("`.without(&{kind:?}.to_owned())`"), read(source, "T"), after);
    }
}

#[test]
fn priorities_settle_the_overlaps_of_an_old_enum() {
    let source = r#"enum T { #[error] Error, #[token("if")] If, #[regex("[a-z]+", priority = 9)] Name }"#;
    let lexer = Lexer::logos(source, "T").unwrap().build().unwrap();
    assert!(format!("{:?}", lexer.warnings()).contains("give a `priority`"));
    assert!(lexer.token(&"Name".to_owned()).contains("if"));
}
