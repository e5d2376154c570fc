//! The main diagnostics, word for word, and with nothing in them that a terminal would hide or act on.

use std::sync::LazyLock;

use nearmiss::{Coverage, Grammar, Language, Lexer};

use crate::support::{assert_snapshot, ebnf};

#[test]
fn they_are_as_in_the_snapshot() {
    let language = |text: &str| {
        Grammar::ebnf(text)
            .and_then(|grammar| grammar.language("s"))
            .unwrap_err()
            .to_string()
    };
    let text = "(1,\n\t2,,3)";
    let messages = [
        Language::regex("ab(c").unwrap_err().to_string(),
        Language::regex("(?!if)[a-z]+").unwrap_err().to_string(),
        Language::regex("a{200000}").unwrap_err().to_string(),
        Language::regex("a+")
            .unwrap()
            .accepted()
            .alphabet("[b-z]")
            .samples(0)
            .unwrap_err()
            .to_string(),
        language("s ::= vaule ',' rest\nvalue ::= '0'"),
        language("s ::= 'a' s"),
        language("s ::= [sign] '1'\nsign ::= '-'"),
        language("s ::= “a\""),
        Grammar::abnf("s = \"a\" / token\ntoken = <see RFC 9110>")
            .unwrap()
            .language("s")
            .unwrap_err()
            .to_string(),
        ebnf("s ::= '(' s ')' | 'x'", "s").complement().unwrap_err().to_string(),
        ebnf("s ::= s '+' 'n' | 'n'", "s")
            .suite(Coverage::Configurations)
            .unwrap_err()
            .to_string(),
        ebnf("%skip /\\s/\ns ::= '(' /[0-9]/ (',' /[0-9]/)* ')'", "s")
            .check(text)
            .unwrap_err()
            .annotate("list.txt", text),
        Lexer::builder()
            .regex("name", "[a-z]+")
            .literal("if", "if")
            .build()
            .unwrap()
            .warnings()[0]
            .to_string(),
    ];
    assert_snapshot("diagnostics", &messages.join("\n\n"));
}

#[track_caller]
pub fn assert_all_visible(text: &str) {
    static HIDDEN: LazyLock<regex::Regex> =
        LazyLock::new(|| regex::Regex::new(r"[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{NChar}\p{DI}--\n]").unwrap());
    assert!(!HIDDEN.is_match(text), "{text:?}");
}

/// One of each kind: controls, direction marks, other format characters, separators, fillers and noncharacters.
pub const INVISIBLE: &str = "\x01\x1b\x7f\u{9b}\u{ad}\u{61c}\u{200b}\u{200d}\u{200f}\u{202e}\u{2066}\u{2028}\u{2029}\
    \u{3164}\u{fe0f}\u{feff}\u{fdd0}\u{fffe}\u{ffff}\u{e0041}\u{10ffff}";

#[test]
fn invisible_characters_are_escaped() {
    for c in INVISIBLE.chars() {
        assert_all_visible(&Language::regex(&format!("a{c}(")).unwrap_err().to_string());
        for head in ["", "%skip ' '\n"] {
            let rejection = ebnf(&format!("{head}s ::= '{c}'"), "s").check("x").unwrap_err();
            assert_all_visible(&rejection.to_string());
            assert_all_visible(&rejection.annotate(&format!("file{c}"), &format!("x{c}")));
        }
        let language = Language::regex(&format!("{c}")).unwrap();
        let error = language.agreement().no_saving().check(|_| false).unwrap_err();
        assert_all_visible(&format!("{error}{}", error.failures()[0]));
    }
}

#[test]
fn the_caret_allows_for_escapes() {
    let text = "\u{202e}\u{200b}é!";
    let report = Language::regex("[^!]*")
        .unwrap()
        .check(text)
        .unwrap_err()
        .annotate("text", text);
    let column = |sign: char| {
        report
            .lines()
            .rev()
            .find_map(|line| line.chars().position(|c| c == sign))
    };
    assert!(report.contains(r"\u{202e}\u{200b}é!"), "{report}");
    assert_eq!(
        report.lines().last().unwrap().find('^'),
        column('é').map(|column| column + 1),
        "{report}"
    );
}
