//! The `nearmiss` command, run as a user would. The parsers under test are shell scripts.
#![cfg(all(feature = "cli", unix))]

mod child_processes;
mod examples;
mod grammars;
mod jobs;
mod reports;

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use crate::read_diagnostics::assert_all_visible;
use crate::support::{json, json_lines, scratch_dir};

const JSON: [&str; 3] = ["examples/grammars/json.ebnf", "--rule", "json"];
const DIGITS: [&str; 2] = ["--regex", "[0-9]+"];

fn command(parts: &[&[&str]]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
    command
        .args(parts.concat())
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_remove("NEARMISS_SEED");
    command
}

/// The exit code, standard output and standard error.
pub fn run(parts: &[&[&str]]) -> (i32, String, String) {
    let output = command(parts).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_all_visible(&format!("{out}{err}"));
    (output.status.code().unwrap(), out, err)
}

#[test]
fn generate_and_suite_give_labelled_records_and_files() {
    let (_, lines, _) = run(&[&["generate", "-n", "50", "--length", "2..4", "--seed", "3"], &DIGITS]);
    assert!(lines.lines().count() == 50 && lines.lines().all(|line| (2..4).contains(&line.len())));
    assert_eq!(
        run(&[&["generate", "--regex", r"[\x00-\x1f\x7f-\x9f]{9}"]])
            .1
            .lines()
            .count(),
        10
    );
    let folder = scratch_dir("cli-out");
    for start in [
        &["generate", "--rejected", "-n", "300"][..],
        &["suite", "--coverage", "rules:2"],
        &["suite", "--out", folder.to_str().unwrap()],
    ] {
        let (code, records, _) = run(&[start, &JSON, &["--format", "jsonl"]]);
        assert!(code == 0 && records.lines().count() > 20);
        for record in json_lines(&records) {
            let text = record["text"].as_str().unwrap();
            assert_eq!(
                (record["accepted"] == true, record["offset"].is_null()),
                (json::Fault::None.accepts(text), json::Fault::None.accepts(text))
            );
            assert!(
                record["file"]
                    .as_str()
                    .is_none_or(|file| fs::read_to_string(file).unwrap() == text)
            );
        }
    }
    assert!(
        run(&[&["suite", "--out", folder.to_str().unwrap()], &JSON])
            .2
            .contains("not empty")
    );
}

#[test]
fn check_points_at_the_error_and_exit_codes_tell_the_outcome() {
    let folder = scratch_dir("cli-check");
    let [good, bad, binary] =
        [("good", &b"[1]"[..]), ("bad", b"[1,\n \x1b]"), ("binary", b"\xff")].map(|(name, bytes)| {
            fs::write(folder.join(name), bytes).unwrap();
            folder.join(name).display().to_string()
        });
    assert_eq!(run(&[&["check"], &JSON, &[&good]]).0, 0);
    let (code, out, err) = run(&[&["check"], &JSON, &[&bad, &good, &binary]]);
    assert!(
        code == 1
            && out.contains("good: accepted")
            && err.contains("bad:2:2")
            && err.contains('^')
            && err.contains("not UTF-8"),
        "{err}"
    );
    assert_eq!(run(&[&["check", "--regex", r"\[1\]", &good]]).0, 0);
    for mistake in [
        &["check", "--regex", "a", "absent"][..],
        &["generate", "--regex", "a("],
        &["generate", JSON[0]],
        &["generate"],
        &["draw", "--regex", "a", "--out", "absent/picture.png"],
        &["suite", "--regex", "a", "--coverage", "\x1b"],
        &["test", "--regex", "a", "--", "./absent"],
    ] {
        let (code, _, err) = run(&[mistake]);
        assert!(code == 2 && err.starts_with("error"), "{mistake:?}: {err}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = command(&[&["generate", "-n", "1000000000"], &DIGITS])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

/// Tests a script that is right about digits but for what `bug` does, with the text in `$t`.
fn test_script(subcommand: &[&str], bug: &str) -> (i32, String, String) {
    let script = format!(
        r#"t=$(tr '\000' x < "${{1:-/dev/stdin}}"; echo .); t=${{t%.}}; {bug}; case "$t" in ''|*[!0123456789]*) exit 1;; esac"#
    );
    run(&[
        subcommand,
        &DIGITS,
        &["--", "sh", "-c", &script, "sh"],
        if bug.contains("in-a-file") { &["{}"] } else { &[] },
    ])
}

#[test]
fn test_catches_and_shrinks_a_planted_bug_and_survives_any_parser() {
    let test = |bug: &str| {
        test_script(
            &[
                "test",
                "-n",
                "40",
                "--seed",
                "1",
                "--timeout",
                if bug.contains("sleep") { "1" } else { "30" },
            ],
            bug,
        )
    };
    assert_eq!(test(":").0, 0);
    for (bug, input, seen) in [
        (r#"case "$t" in *9*) exit 1;; esac"#, "9", "rejected"),
        (r#": in-a-file; [ ${#t} -lt 4 ] || exit 3"#, "0000", "rejected"),
        (r#"case "$t" in *9*) kill -SEGV $$;; esac"#, "9", "killed by signal 11"),
        (r#"case "$t" in *a*) exit 101;; esac"#, "a", "panic in Rust"),
        (r#"case "$t" in 0) sleep 100;; esac"#, "0", "time-out"),
        (r#"case "$t" in '') yes sleep; esac"#, "", "time-out"),
    ] {
        let (code, out, _) = test(bug);
        assert!(
            code == 1 && out.contains(&format!("input: \"{input}\"")) && out.contains(seen),
            "{bug}: {out}"
        );
    }
    assert_eq!(test("head -c 300000 /dev/zero; head -c 300000 /dev/zero >&2").0, 0);
    // This one never reads, and the text is larger than any pipe's buffer.
    assert_eq!(
        run(&[&[
            "test",
            "-n",
            "2",
            "--coverage",
            "transitions",
            "--regex",
            "x{99000}",
            "--ignore",
            "x{0,98999}|(?s).*[^x].*|x{99001,}",
            "--",
            "true"
        ]])
        .0,
        0
    );
}

#[test]
fn exit_codes_and_braces_can_be_settled() {
    let test =
        |codes: &str, bug: &str| test_script(&["test", "-n", "30", "--coverage", "none", "--rejects", codes], bug);
    assert_eq!(test("1,101", r#"case "$t" in *[!0-9]*) exit 101;; esac"#).0, 0);
    assert!(test("2", ":").1.contains("exit code 1, which is not in `--rejects`"));
    assert_eq!(test("1", r#"[ '{{}}' = '{''}' ] || exit 9"#).0, 0);
}

#[test]
fn shrink_writes_the_simplest_text() {
    let file = scratch_dir("cli-shrink").join("input");
    fs::write(&file, "31415926").unwrap();
    let (code, out, _) = test_script(
        &["shrink", file.to_str().unwrap()],
        r#"case "$t" in *5*2*) exit 1;; esac"#,
    );
    assert_eq!((code, out.as_str()), (1, "52"));
    assert_eq!(test_script(&["shrink", file.to_str().unwrap()], ":").0, 0);
}

#[test]
fn draw_picks_the_picture_that_the_description_has() {
    assert!(run(&[&["draw"], &DIGITS]).1.contains("shape=circle"));
    assert!(
        run(&[&["draw", "examples/grammars/json-tokens.ebnf", "--rule", "json"]])
            .1
            .contains("run #1")
    );
    assert!(
        run(&[&["draw", "examples/grammars/expression.ebnf", "--rule", "sum"]])
            .1
            .contains("railroad")
    );
    assert_eq!(run(&[&["draw", "--picture", "dfa"], &JSON]).0, 2);
}

#[test]
fn lint_and_ask_answer_with_their_exit_codes() {
    let judge = ["examples/grammars/judge.ebnf", "--rule", "Judge"];
    assert_eq!(run(&[&["lint"], &judge]).0, 0);
    let (code, out, _) = run(&[&["lint", "examples/grammars/expression.ebnf", "--ll1"]]);
    assert!(code == 1 && out.contains("`sum` cannot choose"), "{out}");
    assert_eq!(run(&[&["ask"], &judge, &["forces", "Judge", "Report"]]).0, 0);
    let (code, out, _) = run(&[&["ask"], &judge, &["strongly-forces", "Judge", "Report"]]);
    assert!(code == 1 && out.contains("timeout"), "{out}");
    assert_eq!(run(&[&["ask"], &judge, &["forces", "Judge", "Nothing"]]).0, 2);
}

#[test]
fn invisible_characters_are_escaped_by_every_command_and_exact_in_jsonl() {
    let text = "\u{202e}\u{ffff}\u{2028}\u{200b}\u{3164}\u{e0001}";
    let source = ["--regex", text];
    let escaped = text.escape_default().to_string();
    assert_eq!(run(&[&["generate", "-n", "1"], &source]).1.trim_end(), escaped);
    let records = json_lines(&run(&[&["generate", "-n", "1", "--format", "jsonl"], &source]).1);
    assert_eq!(records[0]["text"], text);
    assert!(run(&[&["suite"], &source]).1.contains(&escaped));
    assert!(run(&[&["draw", "--picture", "railroad"], &source]).1.contains(&escaped));
    assert!(run(&[&["test"], &source, &["--", "false"]]).1.contains(&escaped));
    assert!(run(&[&["check"], &source, &[text]]).2.contains(&escaped));
    assert!(run(&[&[text]]).2.contains("error"));
}

#[test]
fn a_grammar_is_steered_by_flags() {
    let steering = [
        "--narrow",
        "number=42",
        "--avoid",
        "string",
        "--max-depth",
        "2",
        "--weight",
        "number=9",
    ];
    let (code, records, _) = run(&[
        &["generate", "-n", "100", "--seed", "1", "--format", "jsonl"],
        &JSON,
        &steering,
    ]);
    assert_eq!(code, 0);
    let value = |record: &serde_json::Value| serde_json::from_str(record["text"].as_str().unwrap()).unwrap();
    let values: Vec<serde_json::Value> = json_lines(&records).iter().map(value).collect();
    let is_flat =
        |value: &serde_json::Value| ["42", "true", "false", "null", "[]", "{}"].contains(&&*value.to_string());
    for value in &values {
        assert!(
            is_flat(value) || value.as_array().unwrap().iter().all(is_flat),
            "{value}"
        );
    }
    let numbers = |weight: &str| {
        run(&[
            &["generate", "-n", "100", "--seed", "1", "--weight", weight],
            &JSON,
            &steering[..6],
        ])
        .1
    };
    assert!(numbers("number=9").matches("42").count() > 2 * numbers("number=0.1").matches("42").count());

    for (flags, message) in [
        (["--avoid", "value"], "every string of `json` uses `value`"),
        (["--weight", "value=many"], "must be a number"),
    ] {
        let (code, _, error) = run(&[&["generate"], &JSON, &flags]);
        assert!(code == 2 && error.contains(message), "{error}");
    }
}
