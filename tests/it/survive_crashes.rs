//! A parser that crashes or hangs does not lose its input, and with `isolate` the input is shrunk.

use std::path::{Path, PathBuf};
use std::process::{self, Command, Output};
use std::time::Duration;
use std::{env, fs, hint, thread};

use nearmiss::{Error, ErrorKind, Language, Lexer, bytes};

use crate::support::scratch_dir;

/// Names the file of failures in a process that is meant to die.
const DOOMED: &str = "NEARMISS_TEST_DOOMED";

/// Long enough that a sound call is not late on a busy machine.
const TIMEOUT: Duration = Duration::from_millis(500);

fn digits() -> Language {
    Language::regex("[0-9]+").unwrap()
}

/// A parser of `digits` that is right, but for what it does on a text with a 7.
fn parser_that(misbehaves: fn()) -> impl Fn(&str) -> bool {
    move |text| {
        if text.contains('7') {
            misbehaves();
        }
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
    }
}

fn behaves() {}

fn aborts() {
    process::abort();
}

fn overflows() {
    let frame = [0u8; 1024];
    if hint::black_box(true) {
        overflows();
    }
    hint::black_box(&frame);
}

fn hangs() {
    loop {
        thread::park();
    }
}

fn panics_without_unwinding() {
    extern "C" fn callback() {
        panic!("the table is full");
    }
    callback();
}

/// Runs the calling test again, with its output captured as under `cargo test`.
fn run_doomed(file: &Path) -> Output {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args([thread::current().name().unwrap(), "--exact"]);
    command.env(DOOMED, file).env_remove("RUST_TEST_NOCAPTURE");
    command.output().unwrap()
}

fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn files_beside(file: &Path) -> usize {
    fs::read_dir(file.parent().unwrap()).unwrap().count()
}

/// The inputs that a passing test tries, in order.
fn inputs_tried(language: &Language, file: &Path) -> Vec<String> {
    let mut tried = Vec::new();
    let parser = |text: &str| {
        tried.push(text.to_owned());
        language.contains(text)
    };
    language.agreement().save_to(file).check(parser).unwrap();
    tried
}

struct Death {
    file: PathBuf,
    input: String,
    stderr: String,
}

/// Has the calling test die in another process.
fn die(name: &str, misbehaves: fn(), timeout: Option<Duration>) -> Death {
    if let Some(file) = env::var_os(DOOMED) {
        let language = digits();
        let mut agreement = language.agreement().save_to(file).coverage(None).seed(1);
        if let Some(timeout) = timeout {
            agreement = agreement.timeout(timeout);
        }
        _ = agreement.check(parser_that(misbehaves));
        process::exit(0);
    }
    let file = scratch_dir(name).join("failures");
    let output = run_doomed(&file);
    assert!(!output.status.success(), "{output:?}");

    let mut fatal = None;
    let language = digits();
    let spy = |text: &str| {
        if text.contains('7') {
            fatal.get_or_insert(text.to_owned());
        }
        language.contains(text)
    };
    language
        .agreement()
        .no_saving()
        .coverage(None)
        .seed(1)
        .check(spy)
        .unwrap();
    Death {
        file,
        input: fatal.unwrap(),
        stderr: stderr(&output),
    }
}

fn assert_comes_back(death: &Death) {
    assert_eq!(inputs_tried(&digits(), &death.file)[0], death.input);
    let saved = fs::read_to_string(&death.file).unwrap();
    assert!(saved.ends_with(&format!("\nv1 {:?}\n", death.input)), "{saved}");
    assert_eq!(files_beside(&death.file), 1);
}

#[test]
fn the_input_of_a_stack_overflow_comes_back() {
    assert_comes_back(&die("overflow", overflows, None));
}

#[test]
fn the_input_of_an_abort_comes_back_ahead_of_saved_ones() {
    let death = die("abort", aborts, None);
    fs::write(&death.file, "v1 \"older\"\n").unwrap();
    assert_comes_back(&death);
    assert_eq!(inputs_tried(&digits(), &death.file)[0], "older");
}

#[test]
fn the_next_run_names_the_input() {
    let death = die("named", aborts, None);
    let notice = stderr(&run_doomed(&death.file));
    assert!(notice.contains("an earlier run died"), "{notice}");
    assert!(notice.contains(&format!("input: {:?}", death.input)), "{notice}");
}

#[test]
fn the_input_of_a_hang_is_printed_and_saved_and_comes_back() {
    let death = die("hang", hangs, Some(TIMEOUT));
    for part in [&format!("input: {:?}", death.input), "saved in", "`isolate`"] {
        assert!(death.stderr.contains(part), "{}", death.stderr);
    }
    assert!(fs::read_to_string(&death.file).unwrap().contains(&death.input));
    assert_comes_back(&death);
}

#[test]
fn a_panic_that_cannot_unwind_shows_its_message_and_input() {
    let death = die("no-unwind", panics_without_unwinding, None);
    for part in [&format!("input: {:?}", death.input), "the table is full"] {
        assert!(death.stderr.contains(part), "{}", death.stderr);
    }
}

#[test]
fn a_test_of_another_description_leaves_the_input_alone() {
    let death = die("other", aborts, None);
    inputs_tried(&Language::regex("[a-z]").unwrap(), &death.file);
    assert!(!death.file.exists());
    assert_comes_back(&death);
}

#[test]
fn passing_tests_take_no_input_from_each_other_and_leave_nothing() {
    let folder = scratch_dir("passing");
    let file = folder.join("new/deeper/failures");
    let language = digits();
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for _ in 0..5 {
                    inputs_tried(&language, &file);
                }
            });
        }
    });
    assert_eq!(fs::read_dir(folder).unwrap().count(), 0);
}

#[test]
fn a_call_that_returns_late_is_a_failure() {
    let language = Language::regex("7").unwrap();
    let parser = |text: &str| {
        if text == "7" {
            thread::sleep(TIMEOUT + Duration::from_millis(50));
        }
        text == "7"
    };
    let error = language
        .agreement()
        .no_saving()
        .timeout(TIMEOUT)
        .check(parser)
        .unwrap_err();
    assert_shrunk(&error, "no answer within 500ms");
}

fn isolated(misbehaves: fn()) -> Result<(), Error> {
    let language = digits();
    let agreement = language.agreement().no_saving().coverage(None).seed(1);
    agreement.isolate().check(parser_that(misbehaves))
}

#[track_caller]
fn assert_shrunk(error: &Error, seen: &str) {
    assert_eq!(error.kind(), ErrorKind::Disagreement, "{error}");
    assert_eq!(error.failures()[0].input(), "7");
    assert!(error.to_string().contains(seen), "{error}");
}

#[test]
fn an_isolated_stack_overflow_is_shrunk() {
    assert_shrunk(&isolated(overflows).unwrap_err(), "seen: a stack overflow");
}

#[test]
fn an_isolated_abort_is_shrunk() {
    let seen = if cfg!(unix) { "signal 6 (SIGABRT)" } else { "an exit" };
    assert_shrunk(&isolated(aborts).unwrap_err(), seen);
}

#[test]
fn an_isolated_panic_that_cannot_unwind_keeps_its_message() {
    assert_shrunk(&isolated(panics_without_unwinding).unwrap_err(), "the table is full");
}

#[test]
fn an_isolated_hang_is_shrunk() {
    let language = Language::regex("[0-9]{3}").unwrap();
    let agreement = language.agreement().no_saving().coverage(None).seed(1);
    let parser = |text: &str| parser_that(hangs)(text) && text.len() == 3;
    let error = agreement.isolate().timeout(TIMEOUT).check(parser).unwrap_err();
    assert_eq!(error.failures()[0].input(), "007");
    assert!(error.to_string().contains("no answer within 500ms"), "{error}");
}

#[test]
fn each_agreement_of_a_test_gets_its_own_parser() {
    assert_shrunk(&isolated(|| process::exit(0)).unwrap_err(), "an exit with code 0");
    digits().agreement().no_saving().check(parser_that(behaves)).unwrap();
    isolated(|| print!("an open line")).unwrap();
    assert_shrunk(&isolated(|| panic!("plain")).unwrap_err(), "plain");
}

#[test]
fn bytes_are_isolated() {
    let language = bytes::Language::regex(r"(?-u)[\x80-\xff]+").unwrap();
    let parser = |input: &[u8]| {
        if input.contains(&0xfe) {
            aborts();
        }
        language.contains(input)
    };
    let error = language
        .agreement()
        .no_saving()
        .seed(1)
        .isolate()
        .check(parser)
        .unwrap_err();
    assert_eq!(error.failures()[0].bytes(), [0xfe]);
}

#[test]
fn lexers_are_isolated() {
    let spec = Lexer::builder().regex("digit", "[0-9]").build().unwrap();
    let lexer = |text: &'static str| {
        parser_that(aborts)(text);
        let token = |c: char| c.to_digit(10).map(|_| "digit").ok_or(());
        text.char_indices().map(move |(at, c)| (token(c), at..at + 1))
    };
    let error = spec.agreement().no_saving().seed(1).isolate().check(lexer).unwrap_err();
    assert_eq!(error.failures()[0].input(), "7");
}

#[test]
fn isolating_on_another_thread_is_an_error() {
    let unnamed = thread::spawn(|| isolated(behaves));
    assert_eq!(unnamed.join().unwrap().unwrap_err().kind(), ErrorKind::Unsupported);

    let named = thread::Builder::new().name("worker".to_owned());
    let error = named.spawn(|| isolated(behaves)).unwrap().join().unwrap().unwrap_err();
    assert!(error.to_string().contains("ended before it came to"), "{error}");
}
