//! Bad patterns and options get errors that name the place and a remedy.

use nearmiss::{ErrorKind, Language, Limits, matching};

use crate::support::panic_message;

#[test]
fn an_error_has_a_position_and_an_excerpt() {
    let error = Language::regex("(?x)a\n é[z-a]").unwrap_err();
    let position = error.position().unwrap();
    assert_eq!(
        (error.kind(), position.line(), position.column(), position.offset()),
        (ErrorKind::Syntax, 2, 4, 10)
    );
    assert!(
        error.to_string().contains("é[z-a]") && error.to_string().contains("^^^"),
        "{error}"
    );
    assert_eq!(format!("{error:?}"), error.to_string());
    assert!(panic_message(|| drop(matching("a("))).contains("unclosed group"));
}

#[test]
fn look_around_and_back_references_point_to_set_operations() {
    for pattern in ["(?=a)a", "(?!a)b", "a(?<=a)", "a(?<!b)", r"(a)\1"] {
        let error = Language::regex(pattern).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(
            error.to_string().contains("`intersection`") && error.to_string().contains("`difference`"),
            "{error}"
        );
    }
}

#[test]
fn a_limit_is_named_with_the_way_to_raise_it() {
    let nested = |depth| format!("{}a{}", "(b|".repeat(depth), ")c".repeat(depth));
    for (pattern, limit) in [
        ("a{1000}{1000}{1000}".to_owned(), "transitions"),
        ("a{999999}".to_owned(), "repeat"),
        (nested(100_000), "nesting"),
    ] {
        let error = Language::regex(&pattern).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(
            error.to_string().contains(&format!("Limits::new().{limit}(")) && error.to_string().len() < 2000,
            "{error}"
        );
    }
    assert!(
        Language::regex_with_limits(&nested(2000), Limits::new().nesting(10_000))
            .unwrap()
            .contains("bc")
    );
}

#[test]
fn bad_options_are_errors_when_drawing() {
    let error = |strings: nearmiss::Strings| strings.samples(0).unwrap_err().to_string();
    assert!(error(matching("a+").alphabet("abc")).contains("one character class"));
    assert!(error(matching("a+").alphabet("[b]")).contains("no accepted string over the alphabet 'b'"));
    assert!(error(matching("a+").starting_at("b")).contains("is rejected"));
    assert!(error(matching("a+").starting_at("a").length(2..)).contains("does not meet"));
}
