//! The help of the ABNF reader, and of the cursor that it shares with others.

use nearmiss::Grammar;

use super::remedies::mends_grammar;
use crate::support::scratch_dir;

#[test]
fn each_remedy_mends_the_text() {
    for (help, before, after) in [
        ("write `=/`", "s = \"a\"\ns = \"b\"", "s = \"a\"\ns =/ \"b\""),
        ("alternatives with `/`", "s = \"a\" | \"b\"", "s = \"a\" / \"b\""),
        ("in double quotes", "s = 'a'", "s = \"a\""),
        (
            "put `;` before it",
            "s = \"a\"\nThat is all.",
            "s = \"a\"\n; That is all.",
        ),
        ("for an empty alternative", "s = \"a\" /", "s = \"a\" / \"\""),
        ("write `%xA0`", "s = \"\u{a0}\"", "s = %xA0"),
        ("with the plain character", "s = \"\u{a0}\"", "s = \" \""),
        ("lower end first", "s = %x39-30", "s = %x30-39"),
        ("lower end first", "s = 3*2\"a\"", "s = 2*3\"a\""),
        ("close it with `>`", "s = \"a\" 0<b", "s = \"a\" 0<b>"),
        (
            "with a line end or a space",
            "s = \"a\" ; b\u{2028}c",
            "s = \"a\" ; b c",
        ),
        ("with a plain quote", "s = \u{201c}a\u{201d}", "s = \"a\""),
        ("with a plain hyphen", "s = %x30\u{2013}39", "s = %x30-39"),
        (
            "remove the page mark",
            "s = \"a\"\n / \"b\"   [Page 7]",
            "s = \"a\"\n / \"b\"",
        ),
        ("with a plain one", "s = \"a\u{201d}", "s = \"a\""),
        ("the quote that opens it", "s = \"a", "s = \"a\""),
    ] {
        // Prose is listed by the lint even where it is not needed.
        let supplied = Grammar::abnf(after).map(|grammar| match after.contains('<') {
            true => grammar.define("b", nearmiss::Language::regex("b").unwrap()),
            false => grammar,
        });
        mends_grammar(help, Grammar::abnf(before), supplied);
    }
}

#[test]
fn a_file_in_another_encoding_is_read_once_it_is_saved_as_utf8() {
    let path = scratch_dir("help-encoding").join("g.ebnf");
    let read = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        Grammar::from_file(&path)
    };
    mends_grammar(
        "save the file as UTF-8",
        read(b"s ::= '\xE9'"),
        read("s ::= '\u{e9}'".as_bytes()),
    );
    let in_a_name = read(b"s ::= \xE9\n\xE9 ::= 'a'");
    mends_grammar(
        "save the file as UTF-8",
        in_a_name,
        read("s ::= \u{e9}\n\u{e9} ::= 'a'".as_bytes()),
    );
}
