//! Predicates and uncertain labels on the command line.

use super::outside_code::BRACE;
use crate::support::scratch_dir;
use crate::use_the_command_line::run;

/// Writes a grammar and a text to a new folder, and returns their paths.
fn files(folder: &str, grammar: &str, text: &str) -> [String; 2] {
    let folder = scratch_dir(folder);
    [("G.g4", grammar), ("text", text)].map(|(name, content)| {
        std::fs::write(folder.join(name), content).unwrap();
        folder.join(name).display().to_string()
    })
}

#[test]
fn a_predicate_is_split_from_its_value_at_the_last_equals_sign() {
    let [grammar, text] = files("antlr-predicate", &BRACE.replace("inTemplate()", "-depth == 1"), "{}");
    let check = |flags: &[&str]| run(&[&["check", &grammar, "--rule", "s", &text], flags]);
    assert!(check(&[]).2.contains("--predicate '-depth == 1=true'"));
    assert_eq!(check(&["--predicate", "-depth == 1=true"]).0, 1);
    assert_eq!(check(&["--predicate", "-depth == 1=false"]).0, 0);
    assert_eq!(
        check(&["--predicate", "{-depth == 1}?=false", "--predicates", "assume-true"]).0,
        0
    );
    let (code, _, complaint) = check(&["--predicate", "-depth == 1"]);
    assert!(code == 2 && complaint.contains("`=true` or `=false`"), "{complaint}");
}

#[test]
fn every_command_says_in_full_that_labels_may_be_wrong() {
    let [grammar, text] = files(
        "antlr-uncertain",
        "grammar G; s: 'a' 'b' EOF; WS: ' ' { skip(); };",
        "a b",
    );
    for (command, rest) in [
        ("generate", &[][..]),
        ("suite", &[]),
        ("check", &[&text[..]]),
        ("test", &["--", "true"]),
        ("shrink", &[&text, "--", "true"]),
        ("draw", &[]),
        ("lint", &[]),
        ("ask", &["always-ends"]),
    ] {
        let (_, _, complaint) = run(&[&[command, &grammar, "--rule", "s"], rest]);
        assert!(
            complaint.contains("labels may be wrong") && complaint.contains("{ skip(); }"),
            "{command}: {complaint}"
        );
    }
}
