//! Examples take an agreement test past checks that no search meets.

use nearmiss::{ErrorKind, Evidence, Language};

use crate::support::{ebnf, oracle};

const RECORD: &str = "[0-9a-f]{16}:[0-9]+(,[0-9]+)*";
const RECORD_RULES: &str = "record ::= key ':' number (',' number)*\nkey ::= [0-9a-f]{16}\nnumber ::= [0-9]+";
const KEY: &str = "9e3779b97f4a7c15";

fn languages() -> [Language; 2] {
    [Language::regex(RECORD).unwrap(), ebnf(RECORD_RULES, "record")]
}

/// Tests a parser of `pattern` that knows only one key.
fn check(language: &Language, pattern: &str) -> Result<Evidence, nearmiss::Error> {
    let syntax = oracle(pattern);
    let agreement = language.agreement().no_saving().seed(1).known_refusal("unknown key");
    agreement.check_parses(|text| match text {
        _ if !text.starts_with(KEY) => Err("unknown key"),
        _ if !syntax.is_match(text) => Err("bad syntax"),
        _ => Ok(()),
    })
}

#[test]
fn an_example_carries_near_misses_past_a_long_key() {
    for plain in languages() {
        let error = check(&plain, RECORD).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Inconclusive);
        assert!(error.to_string().contains("`Language::examples`"), "{error}");

        let language = plain.examples([format!("{KEY}:12,345")]).unwrap();
        let evidence = check(&language, RECORD).unwrap();
        assert!(evidence.masked() * 4 < evidence.rejected(), "{evidence}");
        let error = check(&language, &format!("{RECORD},?")).unwrap_err();
        assert_eq!(error.failures()[0].input(), format!("{KEY}:0,"));
    }
}

#[test]
fn the_suite_is_moved_onto_an_example_without_any_random_string() {
    for plain in languages() {
        let language = plain.examples([format!("{KEY}:12,345")]).unwrap();
        let lenient = oracle(&format!("{KEY}:[0-9]*(,[0-9]*)*"));
        let agreement = language.agreement().no_saving().cases(0).known_refusal("no");
        let result = agreement.check_parses(|text| lenient.is_match(text).then_some(()).ok_or("no"));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Disagreement);
    }
}

#[test]
fn the_examples_are_tried_first() {
    let examples = ["été", "wren"];
    let language = Language::regex("[a-zé]+").unwrap().examples(examples).unwrap();
    let mut seen = Vec::new();
    let result = language.to_bytes().agreement().no_saving().check(|input| {
        seen.push(input.to_vec());
        str::from_utf8(input).is_ok_and(|text| language.contains(text))
    });
    result.unwrap();
    assert_eq!(seen[..2], examples.map(str::as_bytes));

    let agreement = language.agreement().no_saving();
    let error = agreement.check(|text| text != "wren" && language.contains(text));
    assert!(error.unwrap_err().to_string().contains("an example"));
}
