//! A test that passes says what it left out, even though the harness captures its output.

use nearmiss::{Grammar, Language, Limits};

/// Runs `test` in a new process whose output is captured as `cargo test` does it, and returns its notices.
fn notices_of(name: &str, test: impl FnOnce()) -> Option<Vec<String>> {
    if std::env::var_os("NEARMISS_TEST_CHILD").is_some() {
        test();
        return None;
    }
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    command
        .args([&format!("trust_a_pass::{name}"), "--exact"])
        .env("NEARMISS_TEST_CHILD", "1");
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    let printed = String::from_utf8(output.stderr).unwrap();
    Some(
        printed
            .lines()
            .map(|line| line.split_once(" passed, but ").unwrap().1.to_owned())
            .collect(),
    )
}

#[test]
fn a_kind_of_string_that_was_not_tried_is_named_with_the_reason() {
    let Some(notices) = notices_of("a_kind_of_string_that_was_not_tried_is_named_with_the_reason", || {
        let digit = Language::regex("[0-9]").unwrap();
        digit.assert_agrees(|text| digit.contains(text));
        Language::regex("(?s).*").unwrap().assert_agrees(|_| true);
        digit
            .agreement()
            .ignore(|text| digit.contains(text))
            .check(|_| false)
            .unwrap();
        digit
            .agreement()
            .cases(0)
            .coverage(nearmiss::Coverage::Errors)
            .check(|_| false)
            .unwrap();
        let anything = Grammar::ebnf(r#"s ::= ( /(?s)./ | "(" s ")" )*"#)
            .unwrap()
            .language("s")
            .unwrap();
        anything.agreement().cases(8).coverage(None).check(|_| true).unwrap();
    }) else {
        return;
    };
    let expected = [
        "no rejected string was tried: the description has none",
        "no accepted string was tried: `ignore` left them all out",
        "no accepted string was tried: no random strings were asked for, and the other inputs had none",
        "no rejected string was tried: the search for one gave up, though there may be some",
    ];
    assert_eq!(notices, expected);
}

#[test]
fn a_suite_that_was_passed_over_is_named_with_its_limit() {
    let Some(notices) = notices_of("a_suite_that_was_passed_over_is_named_with_its_limit", || {
        let words = Language::regex_with_limits("[a-z]{3,9}", Limits::new().suite_size(10)).unwrap();
        words.assert_agrees(|text| words.contains(text));
    }) else {
        return;
    };
    let expected = ["the `Standard` suite", "`Coverage::Slips`"]
        .map(|suite| format!("{suite} was passed over: the suite would be larger than the `suite_size` limit of 10"));
    assert_eq!(notices, expected);
}

#[test]
fn a_suite_that_was_thinned_says_what_it_left_out() {
    let Some(notices) = notices_of("a_suite_that_was_thinned_says_what_it_left_out", || {
        let grammar = crate::cover_a_large_grammar::statements(Limits::new().suite_size(200_000));
        let script = grammar.language("script").unwrap();
        script.assert_agrees(|text| script.contains(text));
        let failure = script.agreement().no_saving().check(|_| true).unwrap_err();
        assert!(failure.to_string().contains("note: the `Standard` suite was thinned"));
    }) else {
        return;
    };
    assert!(
        notices[0].starts_with("the `Standard` suite was thinned"),
        "{notices:?}"
    );
    assert!(notices[0].contains("pairs of neighbours") && notices[0].contains("`suite_size`"));
}
