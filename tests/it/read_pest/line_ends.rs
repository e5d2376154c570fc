//! Line ends that pest does not know mean what they mean to pest, and the message names them.

use nearmiss::{ErrorKind, Grammar};

use super::machine;

const FALSE_ENDS: [(&str, &str); 4] = [
    ("\r", "carriage return"),
    ("\u{85}", "U+0085"),
    ("\u{2028}", "U+2028"),
    ("\u{2029}", "U+2029"),
];

#[test]
fn a_leading_comment_takes_the_whole_file() {
    for (end, name) in FALSE_ENDS {
        for opening in ["//", "///", "//!"] {
            let text = format!("{opening} A list{end}top = {{ \"a\" }}{end}");
            assert!(pest_meta::parse_and_optimize(&text).unwrap().1.is_empty());
            let error = Grammar::pest(&text).unwrap_err();
            assert_eq!(
                (error.kind(), error.position().unwrap().offset()),
                (ErrorKind::Syntax, opening.len() + 7)
            );
            assert!(
                ["no rules", name, "CRLF"]
                    .iter()
                    .all(|part| error.to_string().contains(part)),
                "{error}"
            );
        }
    }
}

#[test]
fn outside_a_comment_it_is_a_syntax_error() {
    for (end, name) in FALSE_ENDS {
        for text in [
            "top = { x }$x = { \"a\" }",
            "top = {$\"a\" }",
            "top = { \"a\" ~$\"b\" }",
            "top = { \"a\"$}",
            "$",
        ] {
            let text = text.replace('$', end);
            assert!(machine(&text).is_none());
            let error = Grammar::pest(&text).unwrap_err();
            assert!(error.to_string().contains(name), "{error}");
        }
    }
}

#[test]
fn rules_that_a_comment_hides_are_not_lost_in_silence() {
    let grammar = Grammar::pest("top = { \"a\" ~ \"b\" } // Blanks:\rWHITESPACE = _{ \" \" }\n").unwrap();
    assert!(!grammar.language("top").unwrap().contains("a b"));
    assert!(matches!(grammar.warnings(), [only] if only.to_string().contains("carriage return")));

    let error = Grammar::pest("top = { x } // One letter:\rx = { \"a\" }").unwrap_err();
    assert!(
        error.kind() == ErrorKind::Undefined && error.to_string().contains("carriage return"),
        "{error}"
    );
}

#[test]
fn a_line_end_that_hides_nothing_is_no_cause_for_a_warning() {
    for text in [
        "// A\r\ntop = { \"a\" }\r\n",
        "// A\r// B\r\r\ntop = { \"a\" } /* \r C */",
        "top = { \"//\ra\" }",
    ] {
        assert!(Grammar::pest(text).unwrap().warnings().is_empty(), "{text:?}");
    }
}

#[test]
fn a_byte_order_mark_is_skipped_with_a_warning() {
    let text = "\u{feff}top = { \"a\" }";
    assert!(machine(text).is_none());
    let grammar = Grammar::pest(text).unwrap();
    assert!(grammar.language("top").unwrap().contains("a"));
    assert!(matches!(grammar.warnings(), [only] if only.to_string().contains("byte-order mark")));
}
