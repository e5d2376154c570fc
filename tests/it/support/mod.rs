//! Oracles, generators and data that several tests share.

pub mod dice;
pub mod json;
pub mod long_texts;
pub mod mutants;
pub mod patterns;
pub mod random_grammar;
pub mod random_regex;
pub mod token_sets;

use std::cell::Cell;
use std::path::PathBuf;

use nearmiss::{Sample, Strings};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};

/// The regex crate, asked about whole strings.
pub fn oracle(pattern: &str) -> regex::Regex {
    // Printing the parsed pattern gets rid of `(?x)` comments, which would swallow the closing anchor.
    let plain = regex_syntax::parse(pattern).unwrap();
    let whole = regex_syntax::hir::Hir::concat(vec![
        regex_syntax::hir::Hir::look(regex_syntax::hir::Look::Start),
        plain,
        regex_syntax::hir::Hir::look(regex_syntax::hir::Look::End),
    ]);
    let text = if pattern.contains("(?x") {
        whole.to_string()
    } else {
        format!(r"\A(?:{pattern})\z")
    };
    regex::RegexBuilder::new(&text).size_limit(1 << 30).build().unwrap()
}

pub fn take<T: Sample>(strings: Strings<T>, count: usize) -> Vec<T> {
    strings.samples(1).unwrap().take(count).collect()
}

/// The 256 accepted and 256 rejected strings of a seed. A language may lack one kind.
pub fn usual_run(language: &nearmiss::Language, seed: u64) -> [Vec<String>; 2] {
    [language.accepted(), language.rejected()].map(|strings| match strings.samples(seed) {
        Ok(samples) => samples.take(256).collect(),
        Err(error) if error.kind() == nearmiss::ErrorKind::Empty => Vec::new(),
        Err(error) => panic!("{error}"),
    })
}

/// The same through proptest, which draws each string from a seed of its own.
pub fn proptest_run(language: &nearmiss::Language, seed: u64) -> [Vec<String>; 2] {
    let mut runner = runner(seed);
    [language.accepted(), language.rejected()].map(|strings| {
        let trees = (0..256).map_while(|_| strings.new_tree(&mut runner).ok());
        trees.map(|tree| tree.current()).collect()
    })
}

/// Every string over `letters` of at most `longest` characters, shortest first and then in the letters' order.
pub fn all_strings(letters: &str, longest: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    let mut done = 0;
    while all[done].chars().count() < longest {
        all.extend(letters.chars().map(|c| format!("{}{c}", all[done])).collect::<Vec<_>>());
        done += 1;
    }
    all
}

/// The order of "simpler", written out again from the docs.
pub fn simplicity(text: &str) -> (usize, Vec<(usize, char)>) {
    let group = |c: char| {
        [
            c.is_ascii_digit(),
            c.is_ascii_lowercase(),
            c.is_ascii_uppercase(),
            (' '..='~').contains(&c),
            true,
        ]
        .iter()
        .position(|&is| is)
        .unwrap()
    };
    (text.chars().count(), text.chars().map(|c| (group(c), c)).collect())
}

/// A runner with proptest's defaults, but seeded and without a regression file.
pub fn runner(seed: u64) -> TestRunner {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    TestRunner::new_with_rng(
        Config {
            failure_persistence: None,
            ..Config::default()
        },
        TestRng::from_seed(RngAlgorithm::ChaCha, &key),
    )
}

/// What proptest reports for a property, and how many calls it made after the first failure.
pub fn shrunk<S: Strategy>(strategy: &S, seed: u64, fails: impl Fn(&S::Value) -> bool) -> Option<(S::Value, usize)> {
    let calls = Cell::new(None);
    let result = runner(seed).run(strategy, |value| {
        let failed = fails(&value);
        calls.set(calls.get().map(|count| count + 1).or(failed.then_some(0)));
        if failed {
            Err(TestCaseError::fail("planted"))
        } else {
            Ok(())
        }
    });
    match result {
        Ok(()) => None,
        Err(TestError::Fail(_, value)) => Some((value, calls.get().unwrap())),
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
}

pub fn panic_message(work: impl FnOnce()) -> String {
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).expect_err("it should panic");
    payload
        .downcast_ref::<String>()
        .cloned()
        .unwrap_or_else(|| payload.downcast_ref::<&str>().unwrap().to_string())
}

/// A file of the corpus of published descriptions, which is not part of this repository.
pub fn corpus(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("NEARMISS_CORPUS").expect("set NEARMISS_CORPUS to the corpus folder")).join(path)
}

pub fn json_lines(text: &str) -> Vec<serde_json::Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Runs one test of this binary in a new process, with `NEARMISS_TEST_CHILD` set, and returns what it printed.
pub fn run_again(test: &str, variables: &[(&str, &str)]) -> String {
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    let output = command
        .args([test, "--exact", "--nocapture"])
        .env("NEARMISS_TEST_CHILD", "1")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

pub fn ebnf(text: &str, start: &str) -> nearmiss::Language {
    nearmiss::Grammar::ebnf(text).unwrap().language(start).unwrap()
}

/// A body in which capitals are rules and all else is a terminal, as EBNF.
pub fn quoted(body: &str) -> String {
    body.chars()
        .map(|c| {
            if c.is_uppercase() {
                format!("{c} ")
            } else {
                format!("'{c}' ")
            }
        })
        .collect()
}

/// An empty folder of this name, under cargo's folder for the files of tests.
pub fn scratch_dir(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub struct Published {
    pub file: String,
    pub start: String,
    pub examples: Vec<String>,
    pub notes: String,
}

impl Published {
    pub fn language(&self) -> Result<nearmiss::Language, nearmiss::Error> {
        nearmiss::Grammar::from_file(corpus(&self.file))?.language(&self.start)
    }
}

pub fn manifest() -> Vec<Published> {
    let row = |line: &str| {
        let cells: Vec<String> = line.split('\t').map(String::from).collect();
        Published {
            file: cells[0].clone(),
            start: cells[2].clone(),
            examples: cells[4].split_terminator(';').map(String::from).collect(),
            notes: cells[5].clone(),
        }
    };
    std::fs::read_to_string(corpus("MANIFEST.tsv"))
        .unwrap()
        .lines()
        .skip(1)
        .map(row)
        .collect()
}

/// JSONTestSuite's cases, each with whether it must be accepted.
pub fn json_suite() -> Vec<(Vec<u8>, bool)> {
    let bytes = |hex: &str| {
        (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect()
    };
    let rows = json_lines(&std::fs::read_to_string(corpus("json-suite.jsonl")).unwrap());
    rows.iter()
        .map(|row| (bytes(row["hex"].as_str().unwrap()), row["expected"] == "accept"))
        .collect()
}

/// Compares with a file in `tests/snapshots`. `UPDATE_SNAPSHOTS=1` writes the file instead.
#[track_caller]
pub fn assert_snapshot(name: &str, text: &str) {
    let (path, text) = (
        PathBuf::from(format!("{}/tests/snapshots/{name}.txt", env!("CARGO_MANIFEST_DIR"))),
        format!("{}\n", text.trim_end()),
    );
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    assert!(
        std::fs::read_to_string(&path).unwrap() == text,
        "{} should be, or else be updated to:\n{text}",
        path.display()
    );
}
