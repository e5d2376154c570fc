//! Agreement tests unmask their near misses, count their evidence, and list one failure for each cause.

use std::collections::BTreeSet;

use nearmiss::{Agreement, Error, ErrorKind, Evidence, Language};
use time::OffsetDateTime;
use time::format_description::well_known::Rfc3339;

use crate::support::json::{self, Fault, Faults};
use crate::support::{assert_snapshot, ebnf, run_again};

fn timestamps() -> Language {
    ebnf(include_str!("../../examples/grammars/timestamp.ebnf"), "timestamp")
}

fn quiet(language: &Language, seed: u64) -> Agreement<'_, Language> {
    language.agreement().no_saving().seed(seed)
}

fn causes(error: &Error) -> Vec<&str> {
    error.failures().iter().map(|failure| failure.cause()).collect()
}

fn assert_little_is_masked(evidence: &Evidence) {
    assert!(
        evidence.rejected() > 250 && evidence.masked() * 10 <= evidence.rejected(),
        "{evidence}"
    );
}

fn parse_timestamp(text: &str) -> Result<OffsetDateTime, time::error::Parse> {
    OffsetDateTime::parse(text, &Rfc3339)
}

fn knowing_ranges(agreement: Agreement<'_, Language>) -> Agreement<'_, Language> {
    agreement.known_refusal("range").known_refusal("could not be parsed")
}

#[test]
fn the_time_crate_takes_any_character_for_t() {
    let timestamps = timestamps();
    for seed in 0..10 {
        let error = knowing_ranges(quiet(&timestamps, seed))
            .failures(5)
            .check_parses(parse_timestamp)
            .unwrap_err();
        assert_eq!(
            causes(&error),
            ["accepts any character for [Tt] in `timestamp`"],
            "{error}"
        );
        assert!(parse_timestamp(error.failures()[0].input()).is_ok());
        assert_little_is_masked(error.evidence().unwrap());
    }
    let error = knowing_ranges(quiet(&timestamps, 0))
        .check_parses(parse_timestamp)
        .unwrap_err();
    assert_snapshot("unmasked", &error.to_string());

    let excused = knowing_ranges(quiet(&timestamps, 0)).known_cause(causes(&error)[0]);
    assert_little_is_masked(&excused.check_parses(parse_timestamp).unwrap());
}

#[test]
fn a_released_call_is_unmasked_past_its_ignore() {
    let timestamps = timestamps();
    let is_no_date = |text: &str| timestamps.contains(text) && parse_timestamp(text).is_err();
    let agreement = quiet(&timestamps, 0).cases(0).ignore(is_no_date);
    let error = agreement.check(|text| parse_timestamp(text).is_ok()).unwrap_err();
    assert!(causes(&error)[0].starts_with("accepts any character"), "{error}");
}

/// Reads `dddd-dddd/dd`, a number that is 1 modulo 97 with a week. With `is_lax` it never looks at the dash.
fn parse_account(text: &str, is_lax: bool) -> Result<(), &'static str> {
    let chars: Vec<char> = text.chars().collect();
    if chars.len() != 12 || chars[9] != '/' || (chars[4] != '-' && !is_lax) {
        return Err("malformed");
    }
    let number = |digits: &[char]| {
        digits
            .iter()
            .try_fold(0, |sum, c| Some(10 * sum + c.to_digit(10)?))
            .ok_or("malformed")
    };
    let account = number(&[&chars[..4], &chars[5..9]].concat())?;
    match number(&chars[10..])? {
        _ if account % 97 != 1 => Err("wrong checksum"),
        30..=52 => Ok(()),
        _ => Err("week out of range"),
    }
}

#[test]
fn a_checksum_and_a_range_are_met_without_examples() {
    let accounts = Language::regex("[0-9]{4}-[0-9]{4}/[0-9]{2}").unwrap();
    let test = |seed, is_lax| {
        let agreement = quiet(&accounts, seed).known_refusal("checksum").known_refusal("range");
        agreement.check_parses(|text| parse_account(text, is_lax))
    };
    for seed in 0..10 {
        assert_little_is_masked(&test(seed, false).unwrap());
        assert_eq!(
            causes(&test(seed, true).unwrap_err()),
            ["accepts any character for '-'"]
        );
    }
    assert_eq!(test(3, false).unwrap(), test(3, false).unwrap());
}

#[test]
fn bytes_are_unmasked_too() {
    let accounts = nearmiss::bytes::Language::regex("[0-9]{4}-[0-9]{4}/[0-9]{2}").unwrap();
    let agreement = accounts
        .agreement()
        .no_saving()
        .seed(0)
        .known_refusal("checksum")
        .known_refusal("range");
    let error = agreement
        .check_parses(|input| parse_account(&String::from_utf8_lossy(input), true))
        .unwrap_err();
    assert!(causes(&error)[0].starts_with("accepts any character"), "{error}");
}

#[test]
fn eight_faults_at_once_are_all_listed() {
    use Fault::*;
    let mixes = [
        [
            TrailingCommaInArray,
            TrailingCommaInObject,
            LeadingZero,
            EmptyFraction,
            ControlInString,
            AnyEscape,
            NoUpperE,
            NoSlashEscape,
        ],
        [
            LeadingComma,
            MissingColon,
            LeadingPlus,
            EmptyExponent,
            AnyCaseKeyword,
            ShortUnicodeEscape,
            NoNegativeZero,
            NoEmptyObject,
        ],
        [
            TrailingText,
            MissingComma,
            NumberAsKey,
            BareMinus,
            OtherSpace,
            AnyLetterAsHex,
            NoPlusInExponent,
            NoEmptyKey,
        ],
    ];
    let mut problems = Vec::new();
    for json in json::grammars() {
        for (faults, seed) in mixes.iter().zip(0..) {
            let error = quiet(&json, seed)
                .failures(12)
                .check(|text| Faults(faults).accepts(text))
                .unwrap_err();
            let shows = |fault: Fault| {
                let inputs = error.failures().iter().map(|failure| failure.input());
                inputs
                    .filter(|input| fault.accepts(input) != json.contains(input))
                    .count()
            };
            let counts = faults.map(shows);
            // The longest of the simplest inputs is `{"0":0"0":0}`.
            let is_shrunk = error
                .failures()
                .iter()
                .all(|failure| failure.input().chars().count() <= 12);
            if counts.contains(&0) || error.failures().len() > 10 || !is_shrunk {
                let listed: Vec<_> = error
                    .failures()
                    .iter()
                    .map(|failure| (failure.input(), failure.cause()))
                    .collect();
                problems.push(format!("{faults:?} show {counts:?} times in {listed:?}"));
            }
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n\n"));
}

#[test]
fn a_list_names_counts_and_excuses_each_cause() {
    let [json, _] = json::grammars();
    let parser = |text: &str| match Faults(&[Fault::TrailingCommaInArray, Fault::NoUpperE]).accepts(text) {
        true => Ok(()),
        false => Err(format!("bad number of {} bytes", text.len())),
    };
    let error = quiet(&json, 7).failures(5).check_parses(parser).unwrap_err();
    assert_snapshot("two_causes", &error.to_string());
    assert!(error.failures().iter().all(|failure| failure.count() > 1));

    let short = quiet(&json, 7).failures(2).check_parses(parser).unwrap_err();
    assert!(short.notes().iter().any(|note| note.contains("cut short")), "{short}");

    let excused = quiet(&json, 7).known_cause("accepts `,` before `]` in `array`");
    let evidence = excused
        .ignore_rule("exponent", |text| text.starts_with('E'))
        .check_parses(parser)
        .unwrap();
    assert!(evidence.ignored() > 0 && evidence.accepted() > 250, "{evidence}");
}

#[test]
fn too_little_evidence_fails_the_new_calls() {
    let timestamps = timestamps();
    let error = quiet(&timestamps, 0)
        .known_refusal("no")
        .check_parses(|_| Err::<(), _>("no"))
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Inconclusive);
    assert_eq!(error.evidence().unwrap().masked(), error.evidence().unwrap().rejected());
    assert_snapshot("inconclusive", &error.to_string());

    let error = quiet(&timestamps, 0)
        .rejected_only()
        .check_parses(|_| Err::<(), _>("no"))
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Inconclusive);
    quiet(&timestamps, 0).rejected_only().check(|_| false).unwrap();
}

#[test]
fn unreached_rules_and_idle_excuses_are_reported() {
    if std::env::var_os("NEARMISS_TEST_CHILD").is_none() {
        let printed = run_again("test_real_parsers::unreached_rules_and_idle_excuses_are_reported", &[]);
        for notice in [
            "went through `fraction`",
            "`known_refusal(\"gone\")` never applied",
            "`ignore_rule(\"day\")` never applied",
            "1 passed",
        ] {
            assert!(printed.contains(notice), "{printed}");
        }
        return;
    }
    let timestamps = timestamps();
    let parser = |text: &str| {
        if timestamps.contains(text) && !text.contains('.') {
            Ok(())
        } else {
            Err("unsupported")
        }
    };
    let agreement = quiet(&timestamps, 0).known_refusal("unsupported").known_refusal("gone");
    let evidence = agreement
        .ignore_rule("day", |day| day.len() > 2)
        .check_parses(parser)
        .unwrap();
    assert_eq!(evidence.unreached_rules(), ["fraction"]);
}

#[test]
fn ignore_rule_needs_a_rule() {
    let error = quiet(&timestamps(), 0)
        .ignore_rule("mnoth", |_| true)
        .check(|_| true)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Undefined);
    assert!(error.to_string().contains("`month`"), "{error}");
}

#[test]
fn the_options_say_what_is_tried() {
    let [json, _] = json::grammars();
    let mut lengths = BTreeSet::new();
    let agreement = quiet(&json, 0).accepted_only().length(3..=5);
    let note_length = |text: &str| {
        lengths.insert(text.chars().count());
        Ok::<_, &str>(())
    };
    assert_eq!(agreement.check_parses(note_length).unwrap().rejected(), 0);
    assert_eq!(Vec::from_iter(lengths), [3, 4, 5]);
}

#[test]
fn a_parsed_value_may_borrow_the_text() {
    let words = Language::regex("#[a-z]").unwrap();
    words.assert_parses(|text| {
        text.strip_prefix('#')
            .filter(|rest| matches!(rest.as_bytes(), [b'a'..=b'z']))
            .ok_or("no tag")
    });
}

#[test]
fn random_strings_nest_only_as_deep_as_asked() {
    let brackets = ebnf("s ::= '(' s ')' | '[' s ']' | 'x'", "s");
    let deepest = |agreement: Agreement<'_, Language>| {
        let mut deepest = 0;
        let measure = |text: &str| {
            deepest = deepest.max(text.chars().take_while(|c| "([".contains(*c)).count());
            brackets.contains(text)
        };
        agreement.coverage(None).check(measure).unwrap();
        deepest
    };
    for seed in 0..10 {
        assert!(deepest(quiet(&brackets, seed)) <= 32, "seed {seed}");
    }
    assert!(deepest(quiet(&brackets, 0).nesting(1000)) > 32);
}
