//! What `nearmiss test` reports, and how a user acts on it.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use super::{DIGITS, JSON, run};
use crate::support::{json_lines, scratch_dir};

pub const QUICK: [&str; 7] = ["test", "-n", "20", "--seed", "1", "--timeout", "60"];

/// Refuses 7 and 9 with two messages, which name the file and a number that varies.
pub const TWO_REFUSALS: &str = r#"case "$t" in *9*) echo "$1: ${#t}: can't take nine" >&2; exit 1;; *7*) echo "seven is unlucky" >&2; exit 1;; esac"#;

/// Tests a script that accepts digits but for what `bug` does, with the text in `$t` and its file in `$1`.
pub fn test(source: &[&str], flags: &[&str], bug: &str) -> (i32, String, String) {
    let script = format!(
        r#"t=$(tr '\000' x < "$1"; echo .); t=${{t%.}}; {bug}; case "$t" in ''|*[!0123456789]*) exit 1;; esac"#
    );
    run(&[&QUICK, source, flags, &["--", "sh", "-c", &script, "sh", "{}"]])
}

fn record(source: &[&str], flags: &[&str], bug: &str) -> (i32, Value) {
    let (code, out, err) = test(source, &[flags, &["--format", "jsonl"]].concat(), bug);
    let mut records = json_lines(&out);
    assert_eq!(records.len(), 1, "{out}{err}");
    (code, records.remove(0))
}

/// The file of a logos enum `T` for digits.
pub fn digits_lexer(name: &str) -> String {
    let file = scratch_dir(name).join("digits.rs");
    fs::write(&file, r#"enum T { #[regex("[0-9]+")] Number }"#).unwrap();
    file.display().to_string()
}

/// The flags that a report suggests, as a shell reads them.
fn suggested_flags(report: &str) -> Vec<String> {
    let hints = report
        .lines()
        .filter_map(|line| line.strip_prefix("If that is intended, add "));
    let hints: Vec<&str> = hints
        .map(|hint| hint.trim_end_matches(", or a wider pattern"))
        .collect();
    let script = format!(r"printf '%s\0' {}", hints.join(" "));
    let output = Command::new("bash").args(["-c", &script]).output().unwrap();
    let words = String::from_utf8(output.stdout).unwrap();
    words.split_terminator('\0').map(str::to_owned).collect()
}

#[test]
fn refusals_are_grouped_by_standard_error_without_the_temporary_path() {
    let file = digits_lexer("cli-grouped");
    // The lexer takes the empty text, and the regex does not.
    let flags = ["--failures", "5", "--ignore", ""];
    for source in [&DIGITS[..], &[&file, "--rule", "T"]] {
        let (code, report) = record(source, &flags, TWO_REFUSALS);
        assert_eq!(
            (code, &report["result"], &report["seed"]),
            (1, &json!("disagrees"), &json!(1))
        );
        let mut failures = report["failures"].as_array().unwrap().clone();
        failures.sort_by_key(|failure| failure["input"].to_string());
        let [seven, nine] = &failures[..] else {
            panic!("{report}")
        };
        assert_eq!([&seven["input"], &nine["input"]], ["7", "9"]);
        assert!(seven["cause"].as_str().unwrap().contains("seven is unlucky"));
        assert!(
            nine["text"]
                .as_str()
                .unwrap()
                .contains("rejected: {}: 1: can't take nine")
        );
        assert!(nine["count"].as_u64().unwrap() > 1, "{report}");
        assert!(report["evidence"]["accepted"].as_u64().unwrap() >= 20, "{report}");
    }
}

#[test]
fn the_suggested_flags_can_be_pasted_into_a_shell() {
    let file = digits_lexer("cli-pasted");
    let lexer = [&file, "--rule", "T"];
    let coloured = r#"case "$t" in *9*) printf '\033[m-no \\ nine, it'"'"'s $HOME\n' >&2; exit 1;; esac"#;
    for (source, bug, flag) in [
        (&DIGITS[..], TWO_REFUSALS, "--known-refusal"),
        (&DIGITS, coloured, "--known-refusal"),
        (&DIGITS, r#"[ -n "$t" ] || exit 0"#, "--known-cause"),
        (&DIGITS, r#"[ "$t" != 0 ] || exit 1"#, "--ignore"),
        (
            &lexer,
            r#"[ -n "$t" ] || exit 0; case "$t" in *9*) echo no nines >&2; exit 1;; esac"#,
            "--known-refusal",
        ),
    ] {
        let (code, out, _) = test(source, &["--failures", "5"], bug);
        assert!(code == 1 && out.contains("\nevidence: "), "{out}");
        let flags = suggested_flags(&out);
        assert_eq!(flags[0], flag, "{out}");
        let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
        let (code, again, err) = test(source, &flags, bug);
        assert!(code == 0 && !again.contains(" 0 ignored"), "{out}{again}{err}");
    }
}

#[test]
fn a_suggested_pattern_matches_just_the_input() {
    let test = ["test", "--regex", r"\['\n\u{202e}\.", "--accepted-only"];
    let (_, out, _) = run(&[&test, &["--", "false"]]);
    assert_eq!(suggested_flags(&out), ["--ignore", r"\['\x{a}\x{202e}\."]);
}

#[test]
fn a_python_traceback_is_reduced_to_its_exception() {
    let bug =
        r#"printf 'Traceback (most recent call last):\n  File "p.py"\n    f()\nValueError: too big\n' >&2; exit 1"#;
    let (_, out, _) = test(&DIGITS, &[], bug);
    assert_eq!(suggested_flags(&out), ["--known-refusal", "ValueError: too big"]);
}

#[test]
fn a_flood_on_standard_error_is_cut_off() {
    let (code, out, _) = test(&DIGITS, &[], r#"yes "$1" | head -c 1000000 >&2; exit 1"#);
    assert!(code == 1 && out.len() < 10_000 && !out.contains("nearmiss-"), "{out}");
}

#[test]
fn a_pass_shows_its_evidence() {
    let file = digits_lexer("cli-evidence");
    let random = ["--coverage", "none"];
    for source in [&DIGITS[..], &[&file, "--rule", "T"]] {
        let bug = if source == DIGITS {
            ":"
        } else {
            r#"[ -n "$t" ] || exit 0"#
        };
        let (code, out, _) = test(source, &random, bug);
        let start = "the command agrees on 40 strings (seed 1)\nevidence: 20 accepted and 20 rejected strings tried";
        assert!(code == 0 && out.starts_with(start), "{out}");
        let (_, report) = record(source, &random, bug);
        assert_eq!((&report["result"], &report["failures"]), (&json!("agrees"), &json!([])));
        assert_eq!(report["evidence"]["rejected"], 20);
    }
}

#[test]
fn an_inconclusive_test_passes_with_a_notice() {
    let flags = ["--known-refusal", "not today"];
    let source = ["--regex", "ab"];
    let bug = "echo not today >&2; exit 1";
    let (code, _, err) = test(&source, &flags, bug);
    assert!(
        code == 0 && err.contains("inconclusive") && err.contains("`--rejected-only`"),
        "{err}"
    );
    let (code, report) = record(&source, &flags, bug);
    assert_eq!((code, &report["result"]), (0, &json!("inconclusive")));
    assert!(
        report["notes"][0]
            .as_str()
            .unwrap()
            .contains("no accepted string was tried"),
        "{report}"
    );
}

#[test]
fn one_kind_of_string_can_be_tested_alone() {
    let file = digits_lexer("cli-one-kind");
    for source in [&DIGITS[..], &[&file, "--rule", "T"]] {
        let code = |flags: &[&str], parser| run(&[&QUICK, source, flags, &["--", parser]]).0;
        assert_eq!(code(&["--accepted-only"], "true"), 0);
        assert_eq!(code(&["--accepted-only"], "false"), 1);
        assert_eq!(code(&["--rejected-only"], "false"), 0);
        assert_eq!(code(&["--rejected-only"], "true"), 1);
        assert_eq!(code(&["--accepted-only", "--rejected-only"], "true"), 2);
    }
}

#[test]
fn a_lexer_of_bytes_reports_bytes_and_takes_a_known_cause() {
    let file = scratch_dir("cli-bytes").join("frame.rs");
    fs::write(&file, r#"#[logos(utf8 = false)] enum T { #[token(b"\xFF")] Mark }"#).unwrap();
    let source = [file.to_str().unwrap(), "--rule", "T"];
    let (_, report) = record(&source, &["--accepted-only"], r#"[ -n "$t" ] || exit 0"#);
    assert_eq!(report["failures"][0]["bytes"], json!([255]));
    let flags = suggested_flags(report["failures"][0]["text"].as_str().unwrap());
    let (_, report) = record(
        &source,
        &["--accepted-only", &flags[0], &flags[1]],
        r#"[ -n "$t" ] || exit 0"#,
    );
    assert_eq!(report["failures"][0]["bytes"], json!([255, 255]));

    let (_, report) = record(&source, &[], "exit 0");
    let cause = report["failures"][0]["cause"].as_str().unwrap();
    assert_eq!(test(&source, &["--known-cause", cause], "exit 0").0, 0);
}

#[test]
fn nesting_keeps_random_strings_shallow() {
    let file = scratch_dir("cli-nesting").join("nest.ebnf");
    fs::write(&file, "nest ::= '(' nest ')' | 'x'").unwrap();
    let source = [file.to_str().unwrap(), "--rule", "nest"];
    let bug = r#"case "$t" in '(((('*) exit 1;; esac; exit 0"#;
    let flags = ["--accepted-only", "--coverage", "none"];
    assert_eq!(test(&source, &flags, bug).0, 1);
    assert_eq!(test(&source, &[&flags[..], &["--nesting", "3"]].concat(), bug).0, 0);
}

#[test]
fn a_silent_refusal_in_a_rule_suggests_a_pattern() {
    let (_, out, _) = run(&[&QUICK, &JSON, &["--accepted-only", "--", "false"]]);
    assert_eq!(suggested_flags(&out)[0], "--ignore", "{out}");
}
