//! The help lines of the pest reader.

use nearmiss::{Grammar, Limits, Notation, PestDialect};

use super::remedies::{assert_edits, assert_remedy, of_grammar};
use crate::support::scratch_dir;

#[test]
fn each_edit_gets_past_its_message() {
    #[rustfmt::skip]
    let rows = [
        ["define each rule", "s = { t } //", "//", r#"t = { "a" }"#],
        ["rename it", r#"s = { NEWLINE } NEWLINE = { ";" }"#, "NEWLINE", "end"],
        ["without the mark", "\u{feff}s = { ANY }", "\u{feff}", ""],
        ["LF or CRLF", "// c\rs = { ANY }", "\r", "\n"],
        ["LF or CRLF", "s = { ANY }\rt = { s }", "\r", "\r\n"],
        ["LF or CRLF", "s = { ANY } // c\rt = { s }", "\r", "\n"],
        ["LF or CRLF", "s = { t } // c\rt = { ANY }", "\r", "\n"],
        ["move it to the front", r#"s = { "<" | "<=" }"#, r#""<" | "<=""#, r#""<=" | "<""#],
    ];
    assert_edits(&rows, |text| of_grammar(Grammar::pest(text)));
}

#[test]
fn push_literal_reads_in_the_other_dialect_or_in_none() {
    let read = || Grammar::pest(r#"s = { PUSH_LITERAL("a") ~ POP }"#);
    let in_dialect = |dialect| of_grammar(read().map(|grammar| grammar.pest_dialect(dialect)));
    for after in [in_dialect(PestDialect::GrammarExtras), of_grammar(read())] {
        assert_remedy("`grammar-extras`, or none", in_dialect(PestDialect::Default), after);
    }
}

#[test]
fn a_long_list_is_grouped_and_a_long_chain_merged() {
    let limits = Limits::new().transitions(15_000).nesting(8);
    let read = |text: String| of_grammar(Grammar::with_limits(Notation::Pest, &text, limits));
    let list = |from: u32| Vec::from_iter((from..from + 45).map(|number| format!("\"{number}\""))).join(" | ");
    let [low, high] = [list(10), list(55)];
    let grouped = format!("s = {{ low | high }} low = {{ {low} }} high = {{ {high} }}");
    assert_remedy(
        "group the items",
        read(format!("s = {{ {low} | {high} }}")),
        read(grouped),
    );

    let chain = |length: u32| {
        let links = String::from_iter((0..length).map(|index| format!("r{index} = {{ r{} }}\n", index + 1)));
        format!("s = {{ r0 }} {links} r{length} = {{ ANY }}")
    };
    assert_remedy("merge some of those rules", read(chain(10)), read(chain(5)));
}

#[test]
fn another_file_supplies_an_undefined_rule() {
    let folder = scratch_dir("help-pest-files");
    let paths = ["main.pest", "more.pest"].map(|name| folder.join(name));
    std::fs::write(&paths[0], r#"s = { "@" ~ t }"#).unwrap();
    std::fs::write(&paths[1], "t = { 'a'..'z' }").unwrap();
    let alone = of_grammar(Grammar::from_file(&paths[0]));
    assert_remedy("`Grammar::from_files`", alone, of_grammar(Grammar::from_files(&paths)));

    #[cfg(feature = "cli")]
    {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        command.arg("lint").arg(&paths[0]);
        let complaint = String::from_utf8(command.output().unwrap().stderr).unwrap();
        assert!(
            complaint.contains("`--with FILE`") && !complaint.contains("--define"),
            "{complaint}"
        );
        assert!(command.arg("--with").arg(&paths[1]).output().unwrap().status.success());
    }
}
