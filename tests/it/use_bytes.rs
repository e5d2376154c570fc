//! Languages of bytes agree with `regex::bytes`, the standard library and published verdicts.

use std::collections::BTreeSet;

use nearmiss::{Accepted, Coverage, ErrorKind, Grammar, Language, Rejected, bytes};

use crate::support::{corpus, json, json_suite, shrunk, take};

fn assert_labels(language: &bytes::Language, oracle: impl Fn(&[u8]) -> bool) {
    for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
        for input in take(strings, 500) {
            assert_eq!(
                (oracle(&input), language.contains(&input)),
                (label, label),
                "{language:?} {input:?}"
            );
        }
    }
    for case in language.suite(Coverage::Standard).unwrap() {
        assert_eq!(oracle(case.bytes()), case.is_accepted(), "{language:?} {case:?}");
        assert!(case.repair().is_none_or(&oracle), "{case:?}");
    }
}

#[test]
fn regexes_agree_with_the_regex_crate() {
    for pattern in [
        r"(?-u)\xFF[^\x00]{2}\x80+",
        r"é(?-u:\xE9).",
        r"(?i-u)k\w*\b.?",
        r"\p{Greek}+|(?s-u:.)",
        r"(?i)k[^a]",
        r"(?m-u)\W$\n^\xC3?",
    ] {
        let oracle = regex::bytes::Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap();
        assert_labels(&bytes::Language::regex(pattern).unwrap(), |input| {
            oracle.is_match(input)
        });
    }
    assert_eq!(
        bytes::Language::regex(r"a\b").unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn text_as_bytes_has_broken_utf8_among_its_near_misses() {
    let language = json::grammars().into_iter().next().unwrap();
    assert_labels(&language.to_bytes(), |input| {
        str::from_utf8(input).is_ok_and(|text| language.contains(text))
    });
    let broken = take(language.to_bytes().rejected(), 400)
        .iter()
        .filter(|input| str::from_utf8(input).is_err())
        .count();
    assert!((60..160).contains(&broken), "{broken}");
    assert_labels(&Language::regex("(?s).*").unwrap().to_bytes(), |input| {
        str::from_utf8(input).is_ok()
    });

    let lossy = |input: &[u8]| language.contains(&String::from_utf8_lossy(input));
    let error = language.to_bytes().agreement().no_saving().check(lossy).unwrap_err();
    assert!(
        matches!(error.failures()[0].bytes(), [b'"', 0x80..=0xFF, b'"']),
        "{error}"
    );
    assert!(error.to_string().contains("assert!(!parses(b\"\\\"\\x"), "{error}");
    assert_eq!(
        language.to_bytes().check(b"[\"\xC3\xA9\xC3\"]").unwrap_err().offset(),
        4
    );
    assert_eq!(language.to_bytes().check(b"[,\"\xC3\"]").unwrap_err().offset(), 1);
}

#[test]
fn options_count_bytes_and_hold_through_shrinking() {
    for language in [
        bytes::Language::regex("[aé€]+").unwrap(),
        Language::regex("[aé€]+").unwrap().to_bytes(),
    ] {
        for strings in [language.accepted(), language.rejected()] {
            let strings = strings.length(5..=6).alphabet(r"[^\xE2]");
            let fits = |input: &Vec<u8>| (5..=6).contains(&input.len()) && !input.contains(&0xE2);
            assert!(take(strings.clone(), 200).iter().all(fits));
            assert!(fits(&shrunk(&strings, 0, |_| true).unwrap().0));
        }
        assert_eq!(
            language.shrink("aa€éa€".as_bytes(), |input| input.contains(&0xC3)),
            "é".as_bytes()
        );
        assert_eq!(
            language.shrink(b"a\xC3\xA9a\xFFa", |input| input.contains(&0xFF)),
            b"\xFF"
        );
        let case = take(language.rejected().starting_at(b"\xC3\xA9b").cases(), 1).remove(0);
        assert_eq!(case.rejection().unwrap().offset(), 2);
    }
}

#[test]
fn grammars_over_octets_have_only_octets() {
    let nested = Grammar::abnf("s = %xFE *s %xFF / %x00-7F")
        .unwrap()
        .byte_language("s")
        .unwrap();
    assert_labels(&nested, |input| {
        let mut depth = 0;
        let is_last_at_top = |(at, byte): (usize, &u8)| {
            depth += i32::from(*byte == 0xFE) - i32::from(*byte == 0xFF);
            !(0x80..0xFE).contains(byte) && depth >= 0 && (depth == 0) == (at + 1 == input.len())
        };
        !input.is_empty() && input.iter().enumerate().all(is_last_at_top)
    });
    let error = Grammar::abnf("s = \"a\" %x80-100")
        .unwrap()
        .byte_language("s")
        .unwrap_err();
    assert_eq!(error.position().unwrap().column(), 9);
    for text in ["s ::= 'é'", "s ::= /é/", "s ::= [à-é]"] {
        assert_eq!(
            Grammar::ebnf(text).unwrap().byte_language("s").unwrap_err().kind(),
            ErrorKind::Unsupported
        );
    }
    let high = Grammar::ebnf("s ::= #xE9").unwrap().byte_language("s").unwrap();
    assert_eq!(high.check(b"e").unwrap_err().expected().to_string(), r"'\xE9'");
    let low = bytes::Language::regex(r"(?s-u).")
        .unwrap()
        .difference(&bytes::Language::regex(r"(?-u)[\x01-\xFF]").unwrap());
    assert_labels(&low.unwrap().complement().unwrap(), |input| input != [0]);
}

#[test]
fn set_questions_agree_with_brute_force() {
    let singles = (0..=255).map(|byte| vec![byte]);
    let short: Vec<Vec<u8>> = [vec![]]
        .into_iter()
        .chain(singles)
        .chain((0..=u16::MAX).map(|pair| pair.to_be_bytes().to_vec()))
        .collect();
    let other = bytes::Language::regex(r"(?s-u)[^a].?").unwrap();
    for pattern in [r"\w{1,2}", "(?s).", r"[^é]?\b.", "(?i)é|ß+|[a-c]{2}", "[a&&b]"] {
        let oracle = crate::support::oracle(pattern);
        let holds = |input: &&Vec<u8>| str::from_utf8(input).is_ok_and(|text| oracle.is_match(text));
        let (language, wanted) = (
            Language::regex(pattern).unwrap().to_bytes(),
            BTreeSet::from_iter(short.iter().filter(holds).cloned()),
        );

        let listed: Vec<_> = language
            .enumerate()
            .unwrap()
            .take_while(|input| input.len() <= 2)
            .collect();
        assert_eq!(
            (listed.len(), BTreeSet::from_iter(listed.clone())),
            (wanted.len(), wanted.clone()),
            "{pattern}"
        );
        assert_eq!(
            language.count(2).unwrap(),
            wanted.iter().filter(|input| input.len() == 2).count() as u128
        );
        assert_eq!(
            (language.shortest().unwrap(), language.is_empty().unwrap()),
            (listed.first().cloned(), listed.is_empty())
        );

        let (both, rest) = (language.intersection(&other).unwrap(), language.complement().unwrap());
        for input in short.iter().step_by(7) {
            assert_eq!(both.contains(input), wanted.contains(input) && other.contains(input));
            assert_eq!(rest.contains(input), !wanted.contains(input));
        }
        let telling = language.distinguish(&other).unwrap().unwrap();
        assert_ne!(language.contains(&telling), other.contains(&telling));
    }
    let letters = Language::regex(r"\p{L}+").unwrap().to_bytes();
    assert_eq!(
        letters
            .distinguish(&bytes::Language::regex(r"\p{L}+").unwrap())
            .unwrap(),
        None
    );
    assert_eq!(json::grammars()[0].to_bytes().shortest().unwrap().unwrap(), b"0");
    assert_eq!(
        json::grammars()[0].to_bytes().count(1).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn narrow_requests_on_text_are_met_or_refuted() {
    let language = Language::regex("(é|€{40})+").unwrap().to_bytes();
    for strings in [
        language.accepted().length(121..=122).alphabet(r"[\x80-\xFF]"),
        language.accepted().uniform().length(122..=122),
    ] {
        assert!(
            take(strings, 50)
                .iter()
                .all(|input| input.len() == 122 && language.contains(input))
        );
    }
    assert_eq!(
        language.accepted().length(7..=7).samples(0).unwrap_err().kind(),
        ErrorKind::Empty
    );
}

#[test]
fn inputs_are_measured() {
    for language in [
        bytes::Language::regex("é|x").unwrap(),
        Language::regex("é|xy").unwrap().to_bytes(),
    ] {
        let measured = language.measure(Coverage::Transitions { degree: 0 }, ["é"]).unwrap();
        assert!(measured.covered() > 0 && measured.rest().cases().iter().map(|case| case.bytes()[0]).eq([b'x']));
        let suite = language.suite(Coverage::Standard).unwrap();
        assert_eq!(language.measure(Coverage::Standard, &suite).unwrap().share(), 1.0);
    }
}

#[test]
fn quickcheck_takes_bytes() {
    nearmiss::byte_language!(High = bytes::Language::regex(r"(?-u)[\x80-\xFF]+"));
    fn is_high(input: &[u8]) -> bool {
        !input.is_empty() && input.iter().all(|&byte| byte >= 0x80)
    }
    let holds = |good: Accepted<High>, bad: Rejected<High>| is_high(&good) && !is_high(&bad);
    quickcheck::quickcheck(holds as fn(_, _) -> bool);
}

#[test]
#[ignore = "reads the corpus"]
fn published_grammars_agree_on_bytes() {
    let utf8 = Grammar::from_file(corpus("abnf/utf8-rfc3629.abnf"))
        .unwrap()
        .byte_language("UTF8-octets")
        .unwrap();
    assert_labels(&utf8, |input| str::from_utf8(input).is_ok());
    for language in json::grammars().into_iter().map(|language| language.to_bytes()) {
        for (input, accepted) in json_suite() {
            assert_eq!(language.contains(&input), accepted, "{:?}", language.case(&input));
            assert_eq!(utf8.contains(&input), str::from_utf8(&input).is_ok());
        }
    }
}
