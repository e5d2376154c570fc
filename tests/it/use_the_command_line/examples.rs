//! `--examples`, with files and folders.

use std::fs;

use super::{DIGITS, JSON, run};
use crate::support::scratch_dir;

#[test]
fn generate_draws_from_files_and_folders() {
    let folder = scratch_dir("cli-examples");
    fs::create_dir_all(folder.join("set/inner")).unwrap();
    fs::write(folder.join("set/inner/a.json"), "[\"wren\"]\n").unwrap();
    fs::write(folder.join("set/.hidden"), "no JSON").unwrap();
    fs::write(folder.join("b.json"), "[\"heron\"]").unwrap();
    let [set, file] = ["set", "b.json"].map(|name| folder.join(name).display().to_string());
    for kind in [&["generate"][..], &["generate", "--rejected"]] {
        let (code, out, _) = run(&[kind, &JSON, &["-n", "100", "--examples", &set, "--examples", &file]]);
        assert!(code == 0 && out.contains("wren") && out.contains("heron"), "{out}");
    }
}

#[test]
fn test_tries_the_examples() {
    let file = scratch_dir("cli-examples-test").join("year");
    fs::write(&file, "10661789").unwrap();
    let options = ["--examples", file.to_str().unwrap(), "-n", "0", "--coverage", "none"];
    let (code, out, _) = run(&[&["test"], &DIGITS, &options, &["--", "grep", "-qv", "10661789"]]);
    assert!(code == 1 && out.contains("an example"), "{out}");
}

#[test]
fn a_bad_example_is_named() {
    let folder = scratch_dir("cli-examples-bad");
    let complaint = || {
        let (code, _, err) = run(&[&["generate"], &DIGITS, &["--examples", folder.to_str().unwrap()]]);
        assert_eq!(code, 2);
        err
    };
    assert!(complaint().contains("holds no example"));
    for (content, words) in [
        (&b"12x"[..], "year:1:3"),
        (b"12\n", "remove the line end"),
        (b"1\xff", "not UTF-8"),
    ] {
        fs::write(folder.join("year"), content).unwrap();
        assert!(complaint().contains(words), "{}", complaint());
    }
}
