//! The help lines of a lexer's builder.

use nearmiss::{Language, Lexer, LexerBuilder};

use super::remedies::{assert_remedy, of_lexer};

fn new() -> LexerBuilder<char> {
    Lexer::builder()
}

/// A list with one rule.
fn a() -> LexerBuilder<char> {
    new().literal('a', "a")
}

#[test]
fn each_change_gets_past_its_message() {
    let lines = || a().indentation('>', '<', ';');
    let names = Language::regex("[a-z]+")
        .unwrap()
        .difference(&Language::regex("if").unwrap())
        .unwrap();
    let comment = || new().delimited('c', r"/\*", "*/");
    let brackets = || new().delimited('s', r"\[(=*)\[", "]$1]");
    let bracketed = lines().literal('(', "(").literal(')', ")");
    let second_mode = |first: LexerBuilder<char>| first.mode("m").literal('b', "b");
    #[rustfmt::skip]
    let rows = [
        ("three different kinds", a().indentation('>', '>', ';'), lines()),
        ("add a rule for it", lines().brackets('(', ')'), bracketed.brackets('(', ')')),
        ("call `indentation` first", a().final_newline(true), lines().final_newline(true)),
        (r"as `#[^\r\n]*` does", lines().skip(r"#.*\n"), lines().skip(r"#[^\r\n]*")),
        ("use `regex`", new().delimited('a', "a", ""), new().regex('a', "a")),
        ("escape what is meant literally", new().delimited('c', "/*", "*/"), comment()),
        ("ends at the first closing text", new().regex('c', r"/\*.*?\*/"), comment()),
        ("the part to repeat in parentheses", new().delimited('s', r"\[=*\[", "]$1]"), brackets()),
        ("can repeat a group", new().regex('s', r"\[(=*)\[.*\]\1\]"), brackets()),
        ("give both", new().nested('c', "/*", ""), new().nested('c', "/*", "*/")),
        ("use `delimited`", new().nested('s', "'", "'"), new().delimited('s', "'", "'")),
        ("`+` for `*`", a().followed_by("a*"), a().followed_by("a+")),
        (r#"start its rules with `.mode("m")`"#, a().push("m"), second_mode(a().push("m"))),
        ("before the first call of `mode`", second_mode(new()), second_mode(a().push("m"))),
        (r#"`.switch("m")`"#, second_mode(a()), second_mode(a().switch("m"))),
        ("after the rule that it is for", new().at_start().literal('a', "a"), a().at_start()),
        ("use `skip`", a().error(" ").skipped(), a().skip(" ")),
        ("`error` alone", a().error(" ").skipped(), a().error(" ")),
        ("the kinds are 'a'", a().literal('b', "b").without(&'b').without(&'b'), a().literal('b', "b").without(&'a')),
        ("drop it", new().regex('a', "^a$"), new().regex('a', "a")),
        ("`at_line_start`", new().regex('a', "(?m)^a"), a().at_line_start()),
        (r#"`not_followed_by(r"\w")`"#, new().regex('a', r"a\b"), a().not_followed_by(r"\w")),
        ("for the end of input", new().regex('a', "a$"), a().not_followed_by("(?s:.)")),
        ("a `mode` that the token before it enters", a().regex('b', "(?<=a)b"), second_mode(a().push("m"))),
        (r#".followed_by("b")"#, new().regex('a', "a(?=b)"), a().followed_by("b")),
        (r#".not_followed_by("b")"#, new().regex('a', "a(?!b)"), a().not_followed_by("b")),
        ("give `language` a `difference`", new().regex('n', "(?!if)[a-z]+"), new().language('n', names)),
    ];
    for (help, before, after) in rows {
        assert_remedy(help, of_lexer(before.build()), of_lexer(after.build()));
    }
}
