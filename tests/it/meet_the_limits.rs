//! Huge descriptions and requests work or are refused by the name of a limit. Each runs on a stack of 2 MiB.

mod classes;

use nearmiss::{Coverage, Error, ErrorKind, Grammar, Language, Limits, Notation, bytes};

/// Uses a language in every main way.
fn exercise(language: Language) -> Result<(), Error> {
    for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
        for text in strings.samples(0)?.take(3) {
            assert_eq!(language.check(&text).is_ok(), label);
            assert_eq!(language.contains(&language.shrink(&text, |_| true)), label);
        }
    }
    language.suite(Coverage::Standard).map(drop)
}

fn grammar(notation: Notation, text: &str) -> Result<(), Error> {
    exercise(Grammar::with_limits(notation, text, Limits::new())?.language("r0")?)
}

/// `None` says that it must work.
#[track_caller]
fn assert_outcome(limit: Option<&str>, work: impl FnOnce() -> Result<(), Error> + Send) {
    let outcome = std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(2 << 20)
            .spawn_scoped(scope, work)
            .unwrap()
            .join()
            .unwrap()
    });
    let message = |error: &Error| error.to_string().lines().next().unwrap_or_default().to_owned();
    match (outcome, limit) {
        (Ok(()), None) => {}
        (Err(error), Some(name)) if error.kind() == ErrorKind::Limit && message(&error).contains(name) => {}
        (outcome, _) => panic!("expected {limit:?}, but got {:?}", outcome.as_ref().map_err(message)),
    }
}

/// How each notation begins, writes a rule around its body, a literal, and a sequence.
const NOTATIONS: &[(Notation, &str, [&str; 2], &str, &str)] = &[
    (Notation::Ebnf, "", [" ::= ", "\n"], "\"a\"", " "),
    (Notation::Ebnf, "", [" = ", ";\n"], "\"a\"", ", "),
    (Notation::Abnf, "", [" = ", "\n"], "%x61", " "),
    (Notation::Antlr, "grammar G;", [": ", ";\n"], "'a'", " "),
    #[cfg(feature = "pest")]
    (Notation::Pest, "", [" = { ", " }\n"], "\"a\"", " ~ "),
];

/// In each notation, `count` rules made by `body` from the next one's name, a literal and the sequence sign.
fn chains(count: usize, body: fn(&str, &str, &str) -> String) -> impl Iterator<Item = (Notation, String)> {
    NOTATIONS
        .iter()
        .map(move |&(notation, head, [is, end], literal, then)| {
            let rule = |index: usize| format!("r{index}{is}{}{end}", body(&format!("r{}", index + 1), literal, then));
            (
                notation,
                format!(
                    "{head}{}r{count}{is}{literal}{end}",
                    String::from_iter((0..count).map(rule))
                ),
            )
        })
}

#[test]
fn deep_parentheses_are_refused() {
    let nested = |inner: &str, depth: usize| format!("{}{inner}{}", "(".repeat(depth), ")".repeat(depth));
    for (depth, limit) in [(100_000, Some("`nesting`")), (240, None)] {
        assert_outcome(limit, || exercise(Language::regex(&nested("a", depth))?));
        assert_outcome(limit, || bytes::Language::regex(&nested("a", depth)).map(drop));
        for &(notation, head, [is, end], literal, _) in NOTATIONS {
            assert_outcome(limit, || {
                grammar(notation, &format!("{head}r0{is}{}{end}", nested(literal, depth)))
            });
        }
    }
}

#[test]
fn multiplied_repeats_are_refused() {
    assert_outcome(Some("`transitions`"), || {
        exercise(Language::regex("a{1000}{1000}{1000}")?)
    });
    assert_outcome(Some("limit"), || {
        grammar(Notation::Ebnf, r#"r0 ::= (("a"{1000}){1000}){1000}"#)
    });
    assert_outcome(Some("limit"), || grammar(Notation::Abnf, "r0 = 1000(1000(1000%x61))"));
    #[cfg(feature = "pest")]
    assert_outcome(Some("`transitions`"), || {
        grammar(Notation::Pest, r#"r0 = { "a"{1000}{1000}{1000} }"#)
    });
}

#[test]
fn rules_that_double_are_refused() {
    for (notation, text) in chains(60, |next, _, then| format!("{next}{then}{next}")) {
        assert_outcome(Some("limit"), || grammar(notation, &text));
    }
    let tokens: String = (0..60)
        .map(|index| format!("fragment T{index}: T{0} T{0};", index + 1))
        .collect();
    assert_outcome(Some("limit"), || {
        grammar(Notation::Antlr, &format!("grammar G; r0: T; T: T0; {tokens} T60: 'a';"))
    });
}

#[test]
fn a_chain_of_many_rules_works_or_is_refused() {
    for (notation, text) in chains(50_000, |next, _, _| next.to_owned()) {
        assert_outcome((notation == Notation::Pest).then_some("limit"), || {
            grammar(notation, &text)
        });
    }
    let tokens: String = (0..50_000)
        .map(|index| format!("fragment T{index}: T{};", index + 1))
        .collect();
    assert_outcome(None, || {
        grammar(
            Notation::Antlr,
            &format!("grammar G; r0: T; T: T0; {tokens} T50000: 'a';"),
        )
    });
}

#[test]
fn boundless_requests_work_or_are_refused() {
    let nested = Grammar::ebnf(r#"s ::= "(" s* ")" | "a" | "b""#)
        .unwrap()
        .language("s")
        .unwrap();
    for (language, limit) in [
        (Language::regex("([ab]|c[ab]d)*").unwrap(), Some("limit")),
        (nested, None),
    ] {
        for strings in [language.accepted(), language.rejected()] {
            assert_outcome(None, || {
                strings
                    .clone()
                    .length(..usize::MAX)
                    .samples(0)
                    .map(|all| all.take(50).for_each(drop))
            });
            assert_outcome(Some("`string_length`"), || {
                strings.length(usize::MAX..).samples(0).map(drop)
            });
        }
        assert_outcome(limit, || language.suite(Coverage::Transitions { degree: 50 }).map(drop));
    }
}

#[test]
fn a_suite_with_too_many_endings_is_refused() {
    assert_outcome(Some("`suite_size`"), || {
        Language::regex(".{0,4096}")?.suite(Coverage::Standard).map(drop)
    });
}

#[test]
fn wide_and_long_recursive_rules_work_or_are_refused() {
    let nested = |bodies: Vec<String>| {
        grammar(
            Notation::Ebnf,
            &format!("r0 ::= '(' r0 ')' | '{}'", bodies.join("' | '")),
        )
    };
    assert_outcome(Some("`suite_size`"), || nested(vec!["a".repeat(20_000)]));
    assert_outcome(None, || nested((0..10_000).map(|index| format!("k{index}")).collect()));
    assert_outcome(Some("`transitions`"), || {
        nested(('\u{4e00}'..).take(20_000).map(|c| format!("{c}{c}")).collect())
    });
    #[cfg(feature = "pest")]
    assert_outcome(Some("`transitions`"), || {
        grammar(
            Notation::Pest,
            &format!(
                "r0 = {{ {} ANY }}",
                String::from_iter((0..5000).map(|index| format!("\"k{index}\" | ")))
            ),
        )
    });
}

#[test]
fn strings_beyond_the_length_limit_are_not_said_to_be_missing() {
    assert_outcome(Some("`string_length`"), || {
        nearmiss::matching("(a{7})*").length(1_000_000..).samples(0).map(drop)
    });
}
