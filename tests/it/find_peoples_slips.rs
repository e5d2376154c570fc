//! The `Standard` suite alone finds the slips that people make in hand-written parsers and lexers.

use std::ops::Range;

use nearmiss::{Case, Coverage, ErrorKind, Grammar, Language, Lexer, LexerBuilder};
use regex::Regex;

use crate::support::{ebnf, oracle};

const SEEDS: u64 = 10;

const DATE_TIME: &str = r#"
date-time = 4DIGIT "-" 2DIGIT "-" 2DIGIT "T" time zone
time      = 2DIGIT ":" 2DIGIT ":" 2DIGIT ["." 1*DIGIT]
zone      = "Z" / ("+" / "-") 2DIGIT ":" 2DIGIT
"#;
const DATE_TIME_REGEX: &str =
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt][0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?([Zz]|[+-][0-9]{2}:[0-9]{2})";

fn abnf(text: &str, start: &str) -> Language {
    Grammar::abnf(text).unwrap().language(start).unwrap()
}

fn standard(language: &Language) -> Vec<Case> {
    language.suite(Coverage::Standard).unwrap().into_iter().collect()
}

/// Whether a field of a timestamp is out of its range. Any character may stand between the fields.
fn is_out_of_range(fields: &Regex, text: &str) -> bool {
    let ranges = [1..13, 1..29, 0..24, 0..60, 0..60, 0..24, 0..60];
    fields.captures(text).is_some_and(|found| {
        let mut fields = found.iter().skip(1).zip(ranges);
        fields.any(|(field, range)| field.is_some_and(|field| !range.contains(&field.as_str().parse().unwrap())))
    })
}

fn timestamp_fields() -> Regex {
    Regex::new(
        r"^[0-9]{4}.(??).(??).(??).(??).(??)(?:.*[+-](??):(??))?"
            .replace("??", "[0-9]{2}")
            .as_str(),
    )
    .unwrap()
}

/// An agreement test without random strings fails on every seed for a parser of the pattern `faulty`.
fn assert_found(language: &Language, faulty: &str, is_ignored: impl Fn(&str) -> bool) {
    let parser = oracle(faulty);
    for seed in 0..SEEDS {
        let test = language.agreement().cases(0).seed(seed).no_saving().ignore(&is_ignored);
        let result = test.check(|text| parser.is_match(text) && !is_ignored(text));
        assert_eq!(
            result.err().map(|error| error.kind()),
            Some(ErrorKind::Disagreement),
            "{faulty}"
        );
    }
}

#[test]
fn slips_in_timestamps_are_found_though_the_parser_checks_ranges() {
    let fields = timestamp_fields();
    let languages = [
        abnf(DATE_TIME, "date-time"),
        ebnf(include_str!("../../examples/grammars/timestamp.ebnf"), "timestamp"),
        Language::regex(DATE_TIME_REGEX).unwrap(),
    ];
    let faults = [
        DATE_TIME_REGEX.replace("[Tt]", "[Tt ]"),
        DATE_TIME_REGEX.replace(r"\.", "[.,]"),
        DATE_TIME_REGEX.replace("[Tt]", "T"),
        DATE_TIME_REGEX.replace("[Zz]", "Z"),
        DATE_TIME_REGEX.replace("[Zz]", "z"),
        format!("{DATE_TIME_REGEX}|[0-9]{{8}}[Tt][0-9]{{6}}[Zz]"),
        format!("{DATE_TIME_REGEX}|\"{DATE_TIME_REGEX}\""),
    ];
    for language in &languages {
        for faulty in &faults {
            assert_found(language, faulty, |text| is_out_of_range(&fields, text));
        }
    }
}

#[test]
fn most_timestamps_are_on_a_real_date_and_spelt_as_written() {
    let fields = timestamp_fields();
    // The second grammar is not regular, and has `T` and `t` as different terminals.
    let nested = format!("list = date-time / \"(\" list \")\" / \"'\" %x41-5A{DATE_TIME}");
    for language in [abnf(DATE_TIME, "date-time"), abnf(&nested, "list")] {
        let mut cases = standard(&language);
        cases.retain(|case| fields.is_match(case.text()));
        let count = |holds: &dyn Fn(&str) -> bool| cases.iter().filter(|case| holds(case.text())).count();
        let real = count(&|text| !is_out_of_range(&fields, text));
        let as_written = count(&|text| text.contains('T'));
        println!("{real} real and {as_written} as written, of {}", cases.len());
        assert!(real * 10 > cases.len() * 8 && as_written * 10 > cases.len() * 8);
        for letter in ['t', 'T', 'z', 'Z'] {
            let shows = |case: &Case| case.is_accepted() && case.text().contains(letter);
            assert!(
                cases
                    .iter()
                    .any(|case| shows(case) && !is_out_of_range(&fields, case.text()))
            );
        }
    }
}

#[test]
fn what_routines_for_numbers_let_through_is_found() {
    let colour = "#([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})";
    for digits in [2, 3, 5, 7] {
        let faulty = format!(r"{colour}|#\+[0-9a-fA-F]{{{digits}}}");
        assert_found(&Language::regex(colour).unwrap(), &faulty, |_| false);
    }
    let version = Language::regex(r"[0-9]+\.[0-9]+\.[0-9]+").unwrap();
    for number in [r"[0-9]\d*", r"\+?[0-9]+", " ?[0-9]+", "[0-9]+(_[0-9]+)*", "_?[0-9]+"] {
        for place in 0..3 {
            let mut numbers = ["[0-9]+"; 3];
            numbers[place] = number;
            assert_found(&version, &numbers.join(r"\."), |_| false);
        }
    }
    // The minimal DFA has one state for the start of both numbers.
    assert_found(
        &Language::regex("[0-9]+(,[0-9]+)*").unwrap(),
        r"[0-9]+(,\+?[0-9]+)*",
        |_| false,
    );
}

#[test]
fn each_place_of_a_grammar_gets_its_signs_and_separators() {
    let rules = r#"s ::= "(" s ")" | "a" N | "b" N "," N | "let" NAME
                   N ::= [0-9]+   NAME ::= [x-z]+"#;
    let by_character = ebnf(rules, "s");
    let with_tokens = ebnf(&format!("%token N NAME\n{rules}"), "s");
    for language in [by_character, with_tokens] {
        let cases = standard(&language);
        for text in [
            "a+1",
            "b+1,1",
            "b1,+1",
            "b1,\u{661}",
            "b1.1",
            "b1, 1",
            "b11",
            "\"a1\"",
            "a1\r\n",
        ] {
            let is_there = cases.iter().any(|case| case.text() == text && !case.is_accepted());
            assert!(is_there, "{text:?}");
        }
    }
}

#[test]
fn each_control_character_is_tried_in_a_json_string_and_between_tokens() {
    for json in crate::support::json::grammars() {
        let cases = standard(&json);
        let is_tried = |pattern: String| {
            let pattern = oracle(&pattern);
            cases
                .iter()
                .any(|case| !case.is_accepted() && pattern.is_match(case.text()))
        };
        for control in ['\t', '\n', '\r', '\x0b', '\x0c', '\0', '\x1b'] {
            assert!(is_tried(format!("\"{control}\"")), "{control:?}");
        }
        for control in ['\x0b', '\x0c', '\0'] {
            assert!(
                is_tried(format!(r#"(?s)[\[{{][^"]*("")?[^"]*{control}.*[\]}}]"#)),
                "{control:?}"
            );
        }
    }
}

type Tokens = Vec<(Result<String, ()>, Range<usize>)>;

fn tokens_of(lexer: &Lexer<String>, text: &str) -> Tokens {
    let lexed = lexer.tokenize(text);
    let tokens = lexed
        .tokens()
        .iter()
        .map(|(kind, span)| (Ok(kind.clone()), span.clone()));
    tokens
        .chain(lexed.error().map(|at| (Err(()), at..text.len())))
        .collect()
}

fn assert_lexers_differ(described: &Lexer<String>, faulty: impl Fn(&str) -> Tokens) {
    for seed in 0..SEEDS {
        let result = described.agreement().cases(0).seed(seed).no_saving().check(&faulty);
        assert_eq!(result.err().map(|error| error.kind()), Some(ErrorKind::Disagreement));
    }
}

/// Takes hexadecimal digits in the exponent of a numeral that has no point.
fn assert_hexadecimal_exponent_is_found(rules: impl Fn() -> LexerBuilder<String>) {
    let faulty = rules().regex("Numeral".to_owned(), "0[xX][a-fA-F0-9]+[pP][a-fA-F]");
    let faulty = faulty.build().unwrap();
    assert_lexers_differ(&rules().build().unwrap(), |text| tokens_of(&faulty, text));
}

/// Misses the end of the comment `/***/`, having passed over its last two stars as a pair.
fn assert_odd_stars_are_found(lexer: &Lexer<String>) {
    assert_lexers_differ(lexer, |text| match text.starts_with("/***/") {
        true => vec![(Err(()), 0..text.len())],
        false => tokens_of(lexer, text),
    });
}

fn many_keywords() -> LexerBuilder<String> {
    let words = "and break do else elseif end false for function goto if in local nil not or repeat return then true until \
                 while + - * / % ^ # == ~= <= >= < > = ( ) { } [ ] ; : , . .. ...";
    let literal = |rules: LexerBuilder<String>, word: &str| rules.literal(word.to_owned(), word);
    let rules = words.split_whitespace().fold(Lexer::builder(), literal);
    rules.regex("Name".to_owned(), "[a-zA-Z_][a-zA-Z0-9_]*").skip("[ \n]+")
}

const NUMERAL: &str = r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?|0[xX][a-fA-F0-9]+(\.[a-fA-F0-9]*)?([pP][+-]?[0-9]+)?";

#[test]
fn slips_within_long_tokens_are_found_in_a_large_lexer() {
    assert_hexadecimal_exponent_is_found(|| many_keywords().regex("Numeral".to_owned(), NUMERAL));
    let flat = many_keywords().regex("Comment".to_owned(), r"/\*([^*]|\*+[^*/])*\*+/");
    let nested = many_keywords().nested("Comment".to_owned(), "/*", "*/");
    for rules in [flat, nested] {
        assert_odd_stars_are_found(&rules.build().unwrap());
    }
}

#[cfg(feature = "logos")]
#[test]
#[ignore = "reads the corpus"]
fn so_are_those_in_the_lexers_of_lua_and_wgsl() {
    let published = |file: &str| {
        let source = std::fs::read_to_string(crate::support::corpus(file)).unwrap();
        Lexer::logos(&source, "Token").unwrap()
    };
    let lua = || {
        let rules = published("logos/lua.rs").without(&"LiteralString".to_owned());
        rules.without(&"Comment".to_owned())
    };
    let right = || {
        lua()
            .without(&"Numeral".to_owned())
            .regex("Numeral".to_owned(), NUMERAL)
    };
    assert_hexadecimal_exponent_is_found(right);
    // The published rules have the slip, so here it is the right lexer that differs from its description.
    let faulty = lua().build().unwrap();
    let suite = faulty.suite(Coverage::Standard).unwrap();
    let hexadecimal_exponent = oracle("0[xX][0-9a-fA-F]+[pP][a-fA-F]");
    assert!(
        suite
            .cases()
            .iter()
            .any(|case| hexadecimal_exponent.is_match(case.text()))
    );

    let comment = "Comment".to_owned();
    let wgsl = published("logos/wgsl.rs")
        .without(&comment)
        .regex(comment.clone(), "//[^\n]*");
    assert_odd_stars_are_found(&wgsl.nested(comment, "/*", "*/").build().unwrap());
}

#[test]
fn an_escape_of_another_language_is_tried() {
    let pattern = r#""([^"\\\n]|\\["\\nt])*""#;
    let regex = nearmiss::Language::regex(pattern).unwrap();
    let grammar = crate::support::ebnf(&format!("%token text\ns ::= text\ntext ::= /{pattern}/"), "s");
    let lexer = nearmiss::Lexer::builder().regex("Text", pattern).build().unwrap();
    let texts_of = |language: nearmiss::Language| -> Vec<String> {
        let suite = language.suite(nearmiss::Coverage::Standard).unwrap();
        suite.into_iter().map(|case| case.text().to_owned()).collect()
    };
    let lexed = lexer.suite(nearmiss::Coverage::Standard).unwrap().into_iter();
    for texts in [
        texts_of(regex),
        texts_of(grammar),
        lexed.map(|case| case.text().to_owned()).collect(),
    ] {
        for extra in ["r", "0", "'", "x41"] {
            let lenient = crate::support::oracle(&format!(r#""([^"\\\n]|\\["\\nt])*\\{extra}([^"\\\n]|\\["\\nt])*""#));
            assert!(texts.iter().any(|text| lenient.is_match(text)), "{extra}");
        }
    }
}
