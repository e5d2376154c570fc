//! Saving loses no failure, and harms nothing that stands at the file's path.

use std::fs;
use std::path::Path;

use nearmiss::{Error, Language};

use crate::support::scratch_dir;

fn saved(file: &Path) -> Vec<String> {
    let text = fs::read_to_string(file).unwrap();
    assert!(!text.contains("being shrunk"), "{text}");
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .map(String::from)
        .collect()
}

/// Runs a test that fails on `text` and cannot shrink it.
fn fail_on(text: &str, file: &Path) -> Error {
    Language::regex(text)
        .unwrap()
        .agreement()
        .save_to(file)
        .coverage(None)
        .check(|_| false)
        .unwrap_err()
}

/// Runs a test that fails on `long` and shrinks it to `a`, and calls `meanwhile` between the two.
fn shrink_from_long(file: &Path, meanwhile: impl FnOnce()) {
    let mut meanwhile = Some(meanwhile);
    let mut has_failed = false;
    let language = Language::regex("a|long").unwrap();
    let parser = |text: &str| {
        if has_failed && let Some(meanwhile) = meanwhile.take() {
            meanwhile();
        }
        has_failed |= text == "long";
        language.contains(text) && !has_failed
    };
    let error = language
        .agreement()
        .save_to(file)
        .coverage(None)
        .seed(0)
        .check(parser)
        .unwrap_err();
    assert_eq!(error.failures()[0].input(), "a");
}

#[test]
fn an_input_that_another_test_saves_while_it_is_being_shrunk_stays() {
    let folder = scratch_dir("held");
    shrink_from_long(&folder.join("alone"), || ());
    assert_eq!(saved(&folder.join("alone")), [r#"v1 "a""#]);

    let file = folder.join("replayed");
    shrink_from_long(&file, || drop(fail_on("long", &file)));
    assert_eq!(saved(&file), [r#"v1 "long""#, r#"v1 "a""#]);

    // The other test has read the file before the input is in it, and finds the input itself.
    let file = folder.join("found");
    let mut first = Some(|| shrink_from_long(&file, || drop(fail_on("long", &file))));
    let long = Language::regex("long").unwrap();
    let parser = |_: &str| first.take().map(|first| first()).is_some();
    long.agreement()
        .save_to(&file)
        .coverage(None)
        .check(parser)
        .unwrap_err();
    assert_eq!(saved(&file), [r#"v1 "long""#, r#"v1 "a""#]);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_special_file_is_neither_read_nor_replaced() {
        let folder = scratch_dir("special");
        let pipe = folder.join("pipe");
        assert!(
            std::process::Command::new("mkfifo")
                .arg(&pipe)
                .status()
                .unwrap()
                .success()
        );
        symlink(&pipe, folder.join("link")).unwrap();
        for file in [pipe.clone(), folder.join("link")] {
            let error = fail_on("x", &file);
            assert!(
                error.notes().iter().any(|note| note.contains("not a regular file")),
                "{error}"
            );
            assert!(fs::metadata(&file).unwrap().file_type().is_fifo());
        }
    }

    #[test]
    fn links_are_followed_even_where_they_dangle() {
        let folder = scratch_dir("links");
        symlink("second", folder.join("first")).unwrap();
        symlink("below/target", folder.join("second")).unwrap();
        fail_on("x", &folder.join("first"));
        assert!(folder.join("first").is_symlink() && folder.join("second").is_symlink());
        assert_eq!(saved(&folder.join("below/target")), [r#"v1 "x""#]);

        fs::hard_link(folder.join("below/target"), folder.join("hard")).unwrap();
        fail_on("y", &folder.join("hard"));
        assert_eq!(saved(&folder.join("below/target")), [r#"v1 "x""#, r#"v1 "y""#]);
    }

    #[test]
    fn the_mode_is_kept() {
        let file = scratch_dir("mode").join("failures");
        for mode in [0o600, 0o664] {
            fs::write(&file, "").unwrap();
            fs::set_permissions(&file, fs::Permissions::from_mode(mode)).unwrap();
            fail_on("x", &file);
            assert_eq!(saved(&file), [r#"v1 "x""#]);
            assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, mode);
        }
    }
}
