//! The help lines of the regex reader.

use nearmiss::{Error, Language, bytes};

use super::remedies::{Outcome, assert_edits, assert_remedy};

fn outcome<T>(result: Result<T, Error>) -> Outcome {
    result.map(|_| Vec::new())
}

#[test]
fn each_edit_gets_past_its_error() {
    #[rustfmt::skip]
    let rows = [
        ["drop `(?-u)`", r"(?-u)\xE9", "(?-u)", ""],
        ["write out the cases", r#"(['"])a*\1"#, r#"(['"])a*\1"#, r#"'a*'|"a*""#],
        ["pair the parentheses", "(a", "a", "a)"],
        [r"`\(` and `\)`", "a)", ")", r"\)"],
        ["close it with `]`", "[a", "a", "a]"],
        [r"`\[` for a literal", "[a", "[", r"\["],
        ["put the lower end first", "[z-a]", "z-a", "a-z"],
        ["put the lower end first", "a{3,2}", "3,2", "2,3"],
        ["a repeat follows an item", "*a", "*a", "a*"],
        ["`a{0,3}`", "a{,3}", ",", "0,"],
        [r"put `\` before the sign", "a{b", "{", r"\{"],
        ["the syntax of the regex crate", r"\e", "e", "x1B"],
        ["drop the slashes, and write the flags as `(?i)`: `(?i)^[a-z]+$`", "/^[a-z]+$/i", "/^[a-z]+$/i", "(?i)^[a-z]+$"],
        ["drop the slashes: `^a/b`", "/^a/b/g", "/^a/b/g", "^a/b"],
    ];
    assert_edits(&rows, |pattern| outcome(Language::regex(pattern)));
}

#[test]
fn slashes_keep_their_meaning_in_a_pattern_that_matches_something() {
    assert!(Language::regex("/[a-z]+/i").unwrap().contains("/usr/i"));
    assert!(Language::regex("/^a|b/").unwrap().contains("b/"));
    assert!(Language::regex(r"/[^\s\S]/").unwrap().is_empty().unwrap());
}

#[test]
fn set_operations_stand_in_for_look_around() {
    let regex = |pattern| Language::regex(pattern).unwrap();
    let names = regex("[a-z]+").difference(&regex("if.*"));
    assert!(
        names
            .as_ref()
            .is_ok_and(|names| names.contains("fi") && !names.contains("ifs"))
    );
    assert_remedy(
        "use `difference`",
        outcome(Language::regex("(?!if)[a-z]+")),
        outcome(names),
    );

    let codes = regex(r"\w+").intersection(&regex(".*[0-9].*"));
    assert!(
        codes
            .as_ref()
            .is_ok_and(|codes| codes.contains("a1") && !codes.contains("a"))
    );
    assert_remedy(
        "use `intersection`",
        outcome(Language::regex(r"(?=.*[0-9])\w+")),
        outcome(codes),
    );
}

#[test]
fn bytes_and_alphabets_get_past_their_errors() {
    let over_bytes = |pattern: &str| outcome(bytes::Language::regex(pattern));
    let octet = r"(?-u)\xE9";
    assert_remedy(
        "use `bytes::Language`",
        outcome(Language::regex(octet)),
        over_bytes(octet),
    );
    assert_edits(&[[r"`(?-u:\b)`", r"a\b", r"\b", r"(?-u:\b)"]], over_bytes);

    let within = |alphabet: &str| outcome(nearmiss::matching("a+").alphabet(alphabet).samples(0));
    assert_edits(&[["in brackets", "abc", "abc", "[abc]"]], within);
}
