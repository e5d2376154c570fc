//! Published ABNF and EBNF loads unchanged, and its labels agree with other recognisers.

use std::collections::BTreeMap;

use nearmiss::{ErrorKind, Grammar, Language};

use crate::support::{corpus, json, json_suite, manifest, take};

fn both_kinds(language: &Language, count: usize) -> impl Iterator<Item = (String, bool)> {
    let kind =
        |strings: nearmiss::Strings, accepted| take(strings, count).into_iter().map(move |text| (text, accepted));
    kind(language.accepted(), true).chain(kind(language.rejected(), false))
}

fn load(file: &str, start: &str) -> Language {
    Grammar::from_file(corpus(file)).unwrap().language(start).unwrap()
}

#[test]
#[ignore = "reads the corpus"]
fn json_grammars_give_the_published_verdicts() {
    // The corpus's copy of RFC 8259 ends its range of unescaped characters at U+FFFF.
    let rfc = Grammar::from_file(corpus("abnf/json-rfc8259.abnf"))
        .unwrap()
        .define("unescaped", Language::regex(r#"[^"\\\x00-\x1F]"#).unwrap());
    for language in json::grammars().into_iter().chain([rfc.language("JSON-text").unwrap()]) {
        for (bytes, accepted) in json_suite() {
            let Ok(text) = String::from_utf8(bytes) else { continue };
            assert_eq!(
                language.contains(&text),
                accepted,
                "{language:?} {:?}",
                language.case(&text)
            );
        }
    }
}

#[test]
#[ignore = "reads the corpus"]
fn each_file_generates_or_names_what_it_lacks() {
    for row in manifest()
        .into_iter()
        .filter(|row| row.file.starts_with("abnf") || row.file.starts_with("ebnf"))
    {
        match row.language() {
            Ok(language) => both_kinds(&language, 200).for_each(|(text, accepted)| {
                assert_eq!(language.check(&text).is_ok(), accepted, "{}: {text:?}", row.file)
            }),
            Err(error) => {
                println!("{}", error.to_string().lines().take(2).collect::<String>());
                let foreseen = if error.kind() == ErrorKind::Undefined {
                    row.notes.contains("prose values") || row.notes.contains("special sequences")
                } else {
                    row.notes.contains("NOT VALID")
                };
                assert!(foreseen && error.position().is_some(), "{error}");
            }
        }
    }
}

#[test]
#[ignore = "reads the corpus"]
fn abnf_labels_agree_with_an_independent_recogniser() {
    let mut decided = BTreeMap::new();
    for row in manifest().into_iter().filter(|row| row.file.starts_with("abnf")) {
        let Ok(language) = row.language() else {
            continue;
        };
        // The oracle wants rules at the margin.
        let text = std::fs::read_to_string(corpus(&row.file)).unwrap();
        let is_head = |line: &str| {
            line.split_once('=').is_some_and(|(name, _)| {
                !name.trim().is_empty() && name.trim().chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
            })
        };
        let text: String = text
            .lines()
            .map(|line| format!("{}\r\n", if is_head(line) { line.trim_start() } else { line }))
            .collect();
        let Some(oracle) = abnf_oracle::Grammar::parse(&text)
            .ok()
            .and_then(|grammar| grammar.check().ok())
        else {
            println!("the oracle does not read {}", row.file);
            continue;
        };
        for (text, accepted) in both_kinds(&language, 300).filter(|(text, _)| text.len() < 120) {
            if let Ok(verdict) = abnf_oracle::Recognizer::new(&oracle, &text).accepts(&row.start) {
                assert_eq!(verdict, accepted, "{}: {text:?}", row.file);
                *decided.entry(row.file.clone()).or_insert(0) += 1;
            }
        }
    }
    println!("{decided:?}");
    assert!(decided.len() >= 7);
}

#[test]
#[ignore = "reads the corpus"]
fn addresses_agree_with_the_standard_library() {
    for (text, accepted) in both_kinds(&load("abnf/uri-rfc3986.abnf", "IPv4address"), 5000) {
        assert_eq!(text.parse::<std::net::Ipv4Addr>().is_ok(), accepted, "{text:?}");
    }
    for (text, accepted) in both_kinds(&load("abnf/uri-rfc3986.abnf", "IPv6address"), 5000) {
        assert_eq!(text.parse::<std::net::Ipv6Addr>().is_ok(), accepted, "{text:?}");
    }
}

#[test]
#[ignore = "reads the corpus"]
fn http_borrows_the_rules_of_uri() {
    let http = Grammar::from_file(corpus("abnf/http-rfc9110-9112.abnf")).unwrap();
    let borrowed = [
        ("absolute-URI", "absolute-URI"),
        ("authority", "authority"),
        ("port", "port"),
        ("query", "query"),
        ("segment", "segment"),
        ("uri-host", "host"),
    ];
    let http = borrowed.into_iter().fold(http, |http, (name, rule)| {
        http.define(name, load("abnf/uri-rfc3986.abnf", rule))
    });
    let message = http.language("HTTP-message").unwrap();
    assert!(message.contains("GET /a?b HTTP/1.1\r\nHost: x\r\n\r\n") && !message.contains("GET /a b HTTP/1.1\r\n\r\n"));
    assert!(both_kinds(&message, 200).all(|(text, accepted)| message.contains(&text) == accepted));
}

#[test]
#[ignore = "reads the corpus"]
fn toml_differs_from_the_toml_crate_only_beyond_syntax() {
    let (language, mut kinds) = (load("abnf/toml.abnf", "toml"), BTreeMap::new());
    for (text, accepted) in both_kinds(&language, 3000) {
        let outcome = |text: &str| {
            text.parse::<toml::Table>()
                .map(drop)
                .map_err(|error| error.message().to_owned())
        };
        if outcome(&text).is_ok() != accepted {
            let (count, _) = kinds
                .entry(outcome(&text).err())
                .or_insert_with(|| (0, language.shrink(&text, |shorter| outcome(shorter) == outcome(&text))));
            *count += 1;
        }
    }
    for (complaint, (count, text)) in kinds {
        println!("{count} like {text:.40?}: {complaint:?}");
        // The crate allows a byte-order mark, and checks what the grammar leaves to the prose of the specification.
        let beyond_syntax = [
            "key",
            "recursion depth",
            "overflowed",
            "invalid date",
            "invalid time",
            "invalid offset",
            "as i128",
            "as u128",
            "as u64",
            "too large",
            "unicode",
        ];
        assert!(complaint.map_or(text.starts_with('\u{feff}'), |complaint| {
            beyond_syntax.iter().any(|words| complaint.contains(words))
        }));
    }
}
