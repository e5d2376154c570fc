//! The help lines of the ANTLR reader.

use nearmiss::Grammar;

use super::remedies::{assert_edits, assert_remedy, of_grammar};
use crate::support::scratch_dir;

const PARSER: &str = "parser grammar P; options { tokenVocab = L; }";

#[test]
fn each_edit_of_a_token_gets_past_its_message() {
    #[rustfmt::skip]
    let rows = [
        ["`skip`, `more`, `popMode`", "B: 'b' -> drop;", "drop", "skip"],
        ["`pushMode(M)`", "B: 'b' -> pushMode; mode M; C: 'c' -> popMode;", "pushMode", "pushMode(M)"],
        ["in the rule that ends", "B: 'b' -> more, channel(HIDDEN); C: 'c';", ", channel(HIDDEN); C: 'c'", "; C: 'c' -> channel(HIDDEN)"],
        ["put the lower end first", "B: [z-b];", "z-b", "b-z"],
        ["as ranges", r"B: [\p{Digits}];", r"\p{Digits}", "0-9"],
        ["in parentheses", "B: 'b' | 'c' -> skip;", "'b' | 'c'", "('b' | 'c')"],
        [r"`\u00E9` or `\u{1F600}`", r"B: '\xE9';", r"\xE9", r"\\\n\u00E9\u{1F600}"],
        ["`-> skip`", "B: 'b' { skip(); };", "{ skip(); }", "-> skip"],
    ];
    let read = |rules: &str| Grammar::antlr(&format!("{PARSER} s: A; lexer grammar L; A: 'a'; {rules}"));
    assert_edits(&rows, |rules| of_grammar(read(rules)));
}

#[test]
fn each_edit_of_the_parser_gets_past_its_message() {
    #[rustfmt::skip]
    let rows = [
        ["use a token's name", "s: 'a'; lexer grammar L; A: 'a' -> mode(M); mode M; B: 'a';", "s: 'a'", "s: A"],
        ["write `A` in its place", "s: 'a'; lexer grammar L; A: ('a');", "s: 'a'", "s: A"],
        ["make that rule `A: 'a';`", "s: 'a'; lexer grammar L; A: ('a');", "('a')", "'a'"],
        ["add one to the lexer", "s: 'a' B; lexer grammar L; B: 'b';", "'b';", "'b'; A: 'a';"],
        ["or `import`", "s: A; lexer grammar L; A: 'a'; parser grammar Q; t: A;", "s: A;", "import Q; s: t;"],
        ["join the two texts", "s: A; //", "//", "lexer grammar L; A: 'a';"],
    ];
    assert_edits(&rows, |rest| of_grammar(Grammar::antlr(&format!("{PARSER} {rest}"))));
}

#[test]
fn a_lexer_is_found_beside_its_parser() {
    let folder = scratch_dir("help-antlr-files");
    let parser = format!("{PARSER} s: A;");
    std::fs::write(folder.join("P.g4"), &parser).unwrap();
    std::fs::write(folder.join("L.g4"), "lexer grammar L; A: 'a';").unwrap();
    let from_file = of_grammar(Grammar::from_file(folder.join("P.g4")));
    assert_remedy("`Grammar::from_file`", of_grammar(Grammar::antlr(&parser)), from_file);
}

#[test]
fn the_labels_are_those_of_the_grammar_without_its_code() {
    let grammar = Grammar::antlr("grammar G; s: A { refuse(); }; A: 'a' { skip(); };").unwrap();
    let shown = format!("{:?}", grammar.warnings());
    assert!(
        shown.contains("the grammar without it") && shown.contains("if it refuses"),
        "{shown}"
    );
    assert!(grammar.language("s").unwrap().contains("a"));
}
