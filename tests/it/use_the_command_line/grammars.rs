//! The flags that say how a grammar is to be read.

use std::fs;

use super::run;
use crate::support::{json_lines, scratch_dir};

/// Writes files into a folder of their own, and gives their paths.
fn saved<const N: usize>(folder: &str, files: [(&str, &[u8]); N]) -> [String; N] {
    let folder = scratch_dir(folder);
    files.map(|(name, bytes)| {
        fs::write(folder.join(name), bytes).unwrap();
        folder.join(name).to_str().unwrap().to_owned()
    })
}

#[test]
fn the_flags_of_the_warning_about_white_space_work() {
    let grammar = b"s = \"let\" name \";\"\nname = 1*ALPHA";
    let [grammar, text] = saved("cli-skip", [("g.abnf", grammar), ("text", b"let a ;")]);
    let source = [&grammar, "--rule", "s"];
    for command in [&["generate"][..], &["test", "-n", "1", "--", "false"]] {
        let (_, _, warning) = run(&[&command[..1], &source, &command[1..]]);
        assert!(warning.contains(r"--skip '[ \t\r\n]+' --tokens 'name'"), "{warning}");
    }
    assert_eq!(run(&[&["check"], &source, &[&text]]).0, 1);
    let (code, _, warning) = run(&[
        &["check"],
        &source,
        &["--skip", r"[ \t\r\n]+", "--tokens", "name", &text],
    ]);
    assert_eq!((code, &*warning), (0, ""));
}

#[test]
fn bytes_are_generated_checked_tested_and_shrunk() {
    let grammar = b"s = 1*(%x61 / %xC2-DF %x80-BF)";
    let [grammar, good, bad] = saved(
        "cli-bytes",
        [("g.abnf", grammar), ("good", b"a\xC3\xA9"), ("bad", b"aa\xC3a")],
    );
    let source = [&grammar, "--rule", "s", "--bytes"];
    let (_, records, warning) = run(&[&["generate", "--format", "jsonl"], &source]);
    assert_eq!(warning, "");
    for record in json_lines(&records) {
        let bytes: Vec<u8> = serde_json::from_value(record["bytes"].clone()).unwrap();
        assert!(String::from_utf8(bytes).is_ok());
    }
    assert_eq!(run(&[&["lint"], &source]).0, 0);
    assert_eq!(run(&[&["check"], &source[..3], &[&good]]).0, 1);
    assert_eq!(run(&[&["check"], &source, &[&good]]).0, 0);
    assert!(run(&[&["check"], &source, &[&bad]]).2.contains("rejected at byte 3"));
    assert!(run(&[&["suite"], &source]).1.contains(r"rejected \xc2"));
    assert_eq!(run(&[&["test"], &source, &["--", "true"]]).0, 1);
    let (code, simplest, _) = run(&[&["shrink"], &source, &[&bad, "--", "true"]]);
    assert_eq!((code, &*simplest), (1, ""));

    let (_, lines, note) = run(&[&["generate", "examples/grammars/json.ebnf", "--rule", "json", "--bytes"]]);
    assert!(note.contains("their UTF-8") && !lines.is_empty(), "{note}");
}

#[test]
fn the_notation_and_further_files_can_be_named() {
    let [first, second] = saved("cli-with", [("a.ebnf", b"s = 2t / %x61"), ("b.ebnf", b"t = %x62")]);
    let (code, _, error) = run(&[&["generate", &first, "--rule", "s"]]);
    assert!(code == 2 && error.contains("--notation abnf"), "{error}");
    let (_, lines, _) = run(&[&[
        "generate",
        &first,
        "--rule",
        "s",
        "--notation",
        "abnf",
        "--with",
        &second,
    ]]);
    assert!(lines.lines().count() == 10 && lines.lines().all(|line| ["a", "bb"].contains(&line)));
}

#[test]
fn a_text_in_utf16_is_named_as_such() {
    for text in saved(
        "cli-utf16",
        [("marked", b"\xFF\xFE1\x002\x00"), ("bare", b"\x001\x002")],
    ) {
        let (code, _, error) = run(&[&["check", "--regex", "[0-9]+", &text]]);
        assert!(code == 1 && error.contains("it is in UTF-16"), "{error}");
    }
}
