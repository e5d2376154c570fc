//! `nearmiss test --jobs`.

use std::fs;

use super::reports::{TWO_REFUSALS, digits_lexer, test};
use super::{DIGITS, JSON};
use crate::support::scratch_dir;

#[test]
fn the_report_is_the_same_for_any_number_of_jobs() {
    let file = digits_lexer("cli-jobs-lexer");
    for (source, flags, bug) in [
        (&DIGITS[..], &[][..], ":"),
        (&DIGITS, &["--failures", "5"], TWO_REFUSALS),
        (
            &DIGITS,
            &["--known-refusal", "nine", "--known-refusal", "seven"],
            TWO_REFUSALS,
        ),
        (&JSON, &["--coverage", "none", "--nesting", "2"], TWO_REFUSALS),
        (&[&file, "--rule", "T"], &["--failures", "5"], TWO_REFUSALS),
    ] {
        let alone = test(source, flags, bug);
        assert!(alone.1.contains("evidence: "), "{alone:?}");
        assert_eq!(test(source, &[flags, &["--jobs", "5"]].concat(), bug), alone);
    }
}

#[test]
fn that_many_parsers_run_at_once() {
    let folder = scratch_dir("cli-jobs-meet");
    // No run ends before three have started.
    let meet = format!(
        r#"cd '{}'; : > $$; until [ $(ls | wc -l) -ge 3 ]; do sleep 0.01; done"#,
        folder.display()
    );
    let (code, out, _) = test(&DIGITS, &["--jobs", "3", "--coverage", "none"], &meet);
    assert_eq!(code, 0, "{out}");
    // Each text is run once, and only a few that the test never asks for are.
    assert!(fs::read_dir(folder).unwrap().count() <= 40 + 12);
}

#[test]
fn an_early_failure_ends_the_run_early_and_ignored_texts_are_never_run() {
    let log = scratch_dir("cli-jobs-early").join("log");
    let bug = format!(r#"echo "$t" >> '{}'; exit 1"#, log.display());
    let script = format!("t=$(cat); {bug}");
    let flags = ["test", "-n", "1000000", "--jobs", "2", "--ignore", "(?s).*5.*"];
    assert_eq!(super::run(&[&flags, &DIGITS, &["--", "sh", "-c", &script]]).0, 1);
    let log = fs::read(log).unwrap();
    assert!(log.split(|&byte| byte == b'\n').count() < 100 && !log.contains(&b'5'));
}

#[test]
fn bad_usage_is_refused_with_jobs_too() {
    for (jobs, parser, words) in [
        ("0", "true", "from 1 to"),
        ("100000", "true", "from 1 to"),
        ("2", "./absent", "cannot run"),
    ] {
        let (code, _, err) = super::run(&[&["test", "--jobs", jobs], &DIGITS, &["--", parser]]);
        assert!(code == 2 && err.contains(words), "{err}");
    }
}
