//! The help lines of the PEG reader.

use nearmiss::Grammar;

use super::remedies::{assert_edits, assert_remedy, of_grammar};
use crate::support::scratch_dir;

#[test]
fn each_edit_gets_past_its_message() {
    #[rustfmt::skip]
    let rows = [
        ["define each rule", "s <- t #", "#", "t <- 'a'"],
        ["join the two with `/`", "s <- 'a' s <- 'b'", "' s <-", "' /"],
        ["rename one", "s <- 'a' s <- 'b'", "' s <-", "' t <-"],
        ["as `Sum <- N ('+' N)*`", "s <- s '+' [0-9] / [0-9]", "s '+' [0-9] / [0-9]", "[0-9] ('+' [0-9])*"],
        ["`+` for a `*` in it", "s <- ('a'* / 'b')*", "'a'*", "'a'+"],
        ["repetition as `( ... )*`", "s <- 'a' { ',' s }", "{ ',' s }", "( ',' s )*"],
        ["close it with `}`", "s <- 'a' { f();", ";", "; }"],
        ["close it with `]`", "s <- [a-z", "z", "z]"],
        ["close it with `*/`", "s <- 'a' /* c", "c", "c */"],
        ["write `/`", "s <- 'x' 'a' | 'b'", "|", "/"],
        ["list the longer ones first", "s <- 'a' | 'ab'", "'a' | 'ab'", "('ab' / 'a')"],
        ["as `&term` or `!term`", "s <- &{ isDigit() } .", "{ isDigit() }", "[0-9]"],
        ["as alternatives", "s <- $q<[ab]> 'x' $q", "$q<[ab]> 'x' $q", "'a' 'x' 'a' / 'b' 'x' 'b'"],
        ["remove it; the language", "s <- '(' ↑ ')' / 'a'", "↑", ""],
        ["remove it; the language", "s <- '(' ')'^close", "^close", ""],
        ["with the expression after it", "{ package p }\ns <- 'a' //{e} 'b'", "//{e} 'b'", ""],
        ["remove the alternative", "{ package p }\ns <- 'a' / %{e}", "/ %{e}", ""],
        ["write a range as `[a-z]`", "s <- 'a'..'z'", "'a'..'z'", "[a-z]"],
        ["spaces between the dots", "s <- 'a'..'z'", "..", ". ."],
        ["write `'^'` or `.`", "s <- [^]", "[^]", "'^'"],
        ["as ranges", "s <- [[:digit:]]", "[:digit:]", "0-9"],
        ["as ranges", r"s <- [\p{Digits}]", r"\p{Digits}", "0-9"],
        ["put the lower end first", "s <- [z-a]", "z-a", "a-z"],
        [r"`\-` for a hyphen", "s <- [_-.]", "-.", r"\-."],
        ["put the lower end first", "s <- 'a'{3,2}", "3,2", "2,3"],
        [r"`\\` for a backslash", r"s <- '\d'", r"\", r"\\"],
        ["a class such as `[0-9]`", r"s <- [\d]", r"\d", "0-9"],
        ["digits in braces", r"s <- '\u1F600'", "1F600", "{1F600}"],
        [r"`[\u{80}-\u{10FFFF}]`", r"s <- [\200-\377]", r"\200-\377", r"\u{80}-\u{10FFFF}"],
        ["move it to the front", "s <- '<' / '<='", "'<' / '<='", "'<=' / '<'"],
        ["otherwise remove it", "s <- '<' / '<='", "/ '<='", ""],
    ];
    assert_edits(&rows, |text| of_grammar(Grammar::peg(text)));
}

#[test]
fn another_file_supplies_an_undefined_rule() {
    let folder = scratch_dir("help-peg-files");
    let paths = ["main.peg", "more.peg"].map(|name| folder.join(name));
    std::fs::write(&paths[0], "s <- '@' t").unwrap();
    std::fs::write(&paths[1], "t <- [a-z]+").unwrap();
    let alone = of_grammar(Grammar::from_file(&paths[0]));
    assert_remedy("`Grammar::from_files`", alone, of_grammar(Grammar::from_files(&paths)));
}
