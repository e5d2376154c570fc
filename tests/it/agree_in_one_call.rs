//! `assert_agrees` finds, shrinks, reports and saves failures, and they come back.

use std::collections::BTreeSet;
use std::fs;

use logos::Logos;
use nearmiss::{ErrorKind, Language, Lexer, matching, not_matching};

use crate::support::json::{self, Fault};
use crate::support::{assert_snapshot, panic_message, run_again, scratch_dir, shrunk, take};

fn inputs(error: &nearmiss::Error) -> Vec<&str> {
    error.failures().iter().map(|failure| failure.input()).collect()
}

fn digits() -> Language {
    Language::regex("[0-9]+").unwrap()
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[test]
fn a_right_parser_passes() {
    json::grammars()
        .iter()
        .for_each(|json| json.assert_agrees(|text| Fault::None.accepts(text)));
    Language::regex("(?s).*").unwrap().assert_agrees(|_| true);
    Language::regex("[a&&b]").unwrap().assert_agrees(|_| false);
    let (wide, oracle) = (
        Language::regex("a.{0,200}b.{1,100}c").unwrap(),
        crate::support::oracle("a.{0,200}b.{1,100}c"),
    );
    wide.assert_agrees(|text| oracle.is_match(text));
}

#[test]
fn reports_say_what_went_wrong_and_how_to_get_it_back() {
    let [json, _] = json::grammars();
    let report = |fault: Fault| {
        json.agreement()
            .no_saving()
            .seed(7)
            .check(|text| fault.accepts(text))
            .unwrap_err()
    };
    assert_eq!(report(Fault::NoUpperE).kind(), ErrorKind::Disagreement);
    assert_snapshot("too_lenient", &report(Fault::TrailingCommaInArray).to_string());
    assert_snapshot("too_strict", &report(Fault::NoUpperE).to_string());
    assert_snapshot("control_character", &report(Fault::ControlInString).to_string());
}

#[test]
fn a_panic_is_a_failure_and_shrinking_stays_on_it() {
    let parser = |text: &str| is_digits(text) && (text.len() < 4 || text[..2].repeat(2).parse::<u8>().unwrap() < 255);
    let error = digits()
        .agreement()
        .no_saving()
        .coverage(None)
        .seed(1)
        .check(parser)
        .unwrap_err();
    assert!(
        error.to_string().contains("a panic at tests") && error.to_string().contains("PosOverflow"),
        "{error}"
    );
    assert_eq!(inputs(&error), ["0300"]);
}

#[test]
fn options_leave_strings_out_and_list_several_failures() {
    let [json, _] = json::grammars();
    let parser =
        |text: &str| (Fault::LeadingPlus.accepts(text) || Fault::EmptyFraction.accepts(text)) && !text.contains('E');
    let error = json
        .agreement()
        .no_saving()
        .seed(0)
        .failures(20)
        .check(parser)
        .unwrap_err();
    assert!(
        ["+0", "0.", "0E0"].iter().all(|input| inputs(&error).contains(input)),
        "{error}"
    );
    json.agreement()
        .no_saving()
        .ignore(|text| text.contains(['+', 'E']))
        .ignore(|text| text.contains('.'))
        .check(parser)
        .unwrap();
    assert_eq!(
        json.agreement()
            .no_saving()
            .ignore(|_| true)
            .check(parser)
            .unwrap_err()
            .kind(),
        ErrorKind::Empty
    );
    let mut calls = 0;
    digits()
        .agreement()
        .no_saving()
        .coverage(None)
        .cases(7)
        .check(|text| (calls += 1, is_digits(text)).1)
        .unwrap();
    assert_eq!(calls, 14);
}

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip " +")]
enum Token {
    #[token("if")]
    If,
    #[regex("[a-z]+")]
    Name,
}

#[test]
fn a_logos_lexer_is_tested_as_it_is() {
    let spec = |names: &str| {
        Lexer::builder()
            .literal(Token::If, "if")
            .regex(Token::Name, names)
            .skip(" +")
            .build()
            .unwrap()
    };
    spec("[a-z]+").assert_agrees(|text| Token::lexer(text).spanned());
    spec("[a-z]+").assert_agrees(|text| Token::lexer(text).spanned().collect::<Vec<_>>());
    let error = spec("[a-y]+")
        .agreement()
        .no_saving()
        .seed(7)
        .check(|text| Token::lexer(text).spanned())
        .unwrap_err();
    assert_snapshot("lexer", &error.to_string());
    let endless = spec("[a-z]+")
        .agreement()
        .no_saving()
        .check(|_| std::iter::repeat((Ok::<_, ()>(Token::If), 0..0)))
        .unwrap_err();
    assert_eq!(inputs(&endless), [""]);
}

#[test]
fn a_second_process_replays_the_saved_input_first() {
    if std::env::var_os("NEARMISS_TEST_CHILD").is_some() {
        let mut first = true;
        return digits().assert_agrees(|text| {
            if std::mem::take(&mut first) {
                println!("first: {text:?}");
            }
            is_digits(text) && !(text.len() > 20 && text.contains('7'))
        });
    }
    let root = scratch_dir("replay");
    let run = |seed| {
        run_again(
            "agree_in_one_call::a_second_process_replays_the_saved_input_first",
            &[("CARGO_MANIFEST_DIR", root.to_str().unwrap()), ("NEARMISS_SEED", seed)],
        )
    };
    let (first, second, input) = (run("1"), run("2"), format!("\"{}7\"", "0".repeat(20)));
    assert!(
        first.contains(&format!("input: {input}"))
            && first.contains("NEARMISS_SEED=1")
            && !first.contains(&format!("first: {input}")),
        "{first}"
    );
    assert!(
        second.contains(&format!("first: {input}"))
            && second.contains("from: a saved failure")
            && second.contains("NEARMISS_SEED=2"),
        "{second}"
    );
    let saved = fs::read_to_string(root.join("proptest-regressions/tests/it/agree_in_one_call.nearmiss")).unwrap();
    assert_eq!(
        saved.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>(),
        [format!("v1 {input}")]
    );
    assert!(run("0x1").contains("NEARMISS_SEED is \"0x1\", which is no seed"));
}

/// The texts that a file replays.
fn replayed(file: &std::path::Path) -> Result<Vec<String>, nearmiss::Error> {
    let (everything, mut texts) = (Language::regex("(?s).*").unwrap(), Vec::new());
    everything
        .agreement()
        .save_to(file)
        .coverage(None)
        .cases(0)
        .check(|text| (texts.push(text.to_owned()), true).1)
        .map(|()| texts)
}

#[test]
fn version_1_of_the_file_is_read_whole() {
    let texts = replayed(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/saved-v1.nearmiss").as_ref()).unwrap();
    assert_eq!(texts, ["", "[0,]", "\"\\\n\r\t\0'", "é😀", "é # kept"]);
}

#[test]
fn parallel_tests_lose_nothing_whatever_the_text() {
    let file = scratch_dir("parallel").join("deep/failures");
    let texts: BTreeSet<String> = take(matching(r"(?s).{1,6}"), 40).into_iter().collect();
    std::thread::scope(|scope| {
        for text in &texts {
            let (only, file) = (Language::regex(&regex::escape(text)).unwrap(), &file);
            scope.spawn(move || {
                only.agreement()
                    .save_to(file)
                    .coverage(None)
                    .cases(1)
                    .check(|_| false)
                    .unwrap_err()
            });
        }
    });
    assert_eq!(replayed(&file).unwrap().into_iter().collect::<BTreeSet<_>>(), texts);
    assert_eq!(fs::read_dir(file.parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn a_process_that_dies_while_shrinking_has_saved_its_input() {
    let file = std::path::PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("dying/failures");
    if std::env::var_os("NEARMISS_TEST_CHILD").is_some() {
        let mut failed = false;
        let dies = |text: &str| {
            if failed {
                std::process::exit(9)
            } else {
                (failed = text.len() > 3, is_digits(text) && !failed).1
            }
        };
        return digits().agreement().save_to(&file).coverage(None).check(dies).unwrap();
    }
    scratch_dir("dying");
    run_again(
        "agree_in_one_call::a_process_that_dies_while_shrinking_has_saved_its_input",
        &[],
    );
    assert!(matches!(&replayed(&file).unwrap()[..], [text] if text.len() > 3));
}

#[test]
fn a_damaged_file_is_named_by_line_and_left_alone() {
    let file = scratch_dir("damaged").join("failures");
    for line in [
        &b"<<<<<<< HEAD"[..],
        b"v1 \"cut of",
        b"v1 \"\\q\"",
        b"v1 \"a\" b",
        b"v2 \"a\"",
        b"v1 \"\xe9\"",
        b"v1 \"\\u{d800}\"",
        b"v1 \"\\",
    ] {
        let content = [b"# A note\r\nv1 \"1\"\r\n", line].concat();
        fs::write(&file, &content).unwrap();
        let error = digits().agreement().save_to(&file).check(|_| false).unwrap_err();
        assert_eq!(
            (error.kind(), error.position().unwrap().line()),
            (ErrorKind::Syntax, 3),
            "{error}"
        );
        assert_eq!(fs::read(&file).unwrap(), content);
    }
}

#[test]
fn a_saved_string_gets_its_verdict_afresh_and_a_bad_place_hides_no_failure() {
    let file = scratch_dir("afresh").join("failures");
    let signed = |text: &str| is_digits(text.strip_prefix('+').unwrap_or(text));
    assert_eq!(
        inputs(
            &digits()
                .agreement()
                .save_to(&file)
                .seed(0)
                .cases(5000)
                .check(signed)
                .unwrap_err()
        ),
        ["+0"]
    );
    Language::regex(r"\+?[0-9]+")
        .unwrap()
        .agreement()
        .save_to(&file)
        .check(signed)
        .unwrap();
    assert_eq!(replayed(&file).unwrap(), ["+0"]);
    fs::create_dir(file.with_file_name(".other.tmp")).unwrap();
    let message = panic_message(|| {
        digits()
            .agreement()
            .save_to(file.with_file_name("other"))
            .check(|_| false)
            .unwrap()
    });
    assert!(
        message.contains("input: \"0\"") && message.contains("not saved"),
        "{message}"
    );
}

#[test]
fn an_input_from_a_report_replays_and_shrinks_again() {
    let [json, _] = json::grammars();
    let from = json.rejected().starting_at(r#"{"list": [1, 2, ], "more": true}"#);
    assert_eq!(
        shrunk(&from, 0, |text| Fault::TrailingCommaInArray.accepts(text))
            .unwrap()
            .0,
        "[0,]"
    );
    let lexer = Lexer::builder().regex("name", "[a-z]+").skip(" ").build().unwrap();
    assert_eq!(
        shrunk(&lexer.accepted().starting_at("some more words"), 0, |lexed| lexed
            .tokens()
            .len()
            > 1)
        .unwrap()
        .0
        .text(),
        "a a"
    );
}

/// A change here means that proptest's seed files give other strings. That is allowed only between releases.
#[test]
fn seeded_output_is_pinned() {
    let (number, lexer) = (
        r"-?[0-9]+(\.[0-9]+)?",
        Lexer::builder()
            .regex(0, "[a-z]+")
            .literal(1, "=>")
            .skip(" ")
            .build()
            .unwrap(),
    );
    let mut strings = vec![matching(number), not_matching(number)];
    strings.extend(
        json::grammars()
            .iter()
            .flat_map(|json| [json.accepted(), json.rejected()]),
    );
    let mut lines: Vec<String> = strings
        .iter()
        .map(|strings| format!("{:?}", take(strings.clone().length(..30), 6)))
        .collect();
    lines.push(format!("{:?}", take(lexer.rejected().length(..12), 3)));
    assert_snapshot("seeded", &lines.join("\n"));
}
