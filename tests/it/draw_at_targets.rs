//! A run of the usual size meets the targets that a suite would: the slips that people make, the ends of ranges, and the
//! edges of a configuration graph.

use std::collections::BTreeSet;

use nearmiss::{Coverage, Grammar, Language, Lexer};
use proptest::strategy::{Strategy, ValueTree};

use crate::support::{ebnf, json, runner, take, usual_run};

const EXPRESSIONS: &str = r#"%skip / +/
%token NUMBER NAME
sum     ::= product (("+" | "-") product)*
product ::= power (("*" | "/") power)*
power   ::= "-" power | atom ("^" power)?
atom    ::= NUMBER | NAME ("(" (sum ("," sum)*)? ")")? | "(" sum ")"
NUMBER  ::= /[0-9]+/
NAME    ::= /[a-z]+/"#;

/// The targets of the configuration graph that `texts` leave uncovered, of those whose description has `kind`.
fn uncovered(language: &Language, texts: &[String], kind: &str) -> usize {
    let measured = language.measure(Coverage::Configurations, texts).unwrap();
    let targets = measured.rest().cases().iter().flat_map(|case| case.covers());
    let names = targets.map(ToString::to_string).filter(|name| name.contains(kind));
    BTreeSet::from_iter(names).len()
}

#[test]
fn samples_cover_the_edges_of_the_configuration_graph() {
    // JSON by character is not LL(1), since white space may come before a comma or a bracket.
    let [_, json] = json::grammars();
    for language in [json, ebnf(EXPRESSIONS, "sum")] {
        let edges = uncovered(&language, &[], "]: reads");
        let errors = uncovered(&language, &[], "]: wrong");
        assert!(edges > 20 && errors > 50, "{edges} edges, {errors} error edges");
        for seed in 0..10 {
            let [accepted, rejected] = usual_run(&language, seed);
            let met_edges = edges - uncovered(&language, &accepted, "]: reads");
            let met_errors = errors - uncovered(&language, &rejected, "]: wrong");
            println!("{met_edges} of {edges} edges, {met_errors} of {errors} error edges");
            assert!(100 * met_edges >= 95 * edges);
            // About 38 of the near misses are walks, and each of those is dealt another error edge.
            assert!(met_errors >= 30);
        }
    }
}

#[test]
fn few_draws_of_a_sparse_language_repeat() {
    let brackets = Grammar::abnf("s = *(\"(\" s \")\")").unwrap().language("s").unwrap();
    let strategy = brackets.accepted();
    let mut runner = runner(1);
    let by_proptest = (0..256).map(|_| strategy.new_tree(&mut runner).unwrap().current());
    for texts in [take(brackets.accepted(), 256), by_proptest.collect()] {
        let empty = texts.iter().filter(|text| text.is_empty()).count();
        assert!((1..16).contains(&empty), "{empty}");
        let distinct = BTreeSet::from_iter(&texts).len();
        assert!(distinct >= 185, "{distinct}");
    }
}

#[test]
fn a_value_of_proptest_depends_on_its_seed_alone() {
    let [_, json] = json::grammars();
    for strategy in [
        json.accepted(),
        json.rejected(),
        nearmiss::not_matching("[a-f]{2}-[0-9]+"),
    ] {
        let draw = |seed| strategy.new_tree(&mut runner(seed)).unwrap().current();
        let forwards: Vec<String> = (0..100).map(draw).collect();
        let backwards: Vec<String> = (0..100).rev().map(draw).collect();
        assert!(forwards.iter().eq(backwards.iter().rev()));
    }
}

/// What a lenient parser makes of a text before it reads it strictly.
type Lenience = fn(&str) -> String;

const LENIENCES: [(&str, Lenience); 12] = [
    ("a sign before digits", |text| text.replace(":+", ":0")),
    ("an underscore before digits", |text| text.replace(" _", " 0")),
    ("a foreign digit", |text| {
        text.replace(|c: char| c.is_numeric() && !c.is_ascii(), "0")
    }),
    ("a foreign letter", |text| {
        text.replace(|c: char| c.is_alphabetic() && !c.is_ascii(), "a")
    }),
    ("trimmed white space", |text| text.trim().to_owned()),
    ("ignored case", str::to_lowercase),
    ("a comma for the point", |text| text.replace(',', ".")),
    ("a dash for the colon", |text| text.replace('-', ":")),
    ("quotes or brackets", |text| {
        let inner = text.strip_prefix(['"', '\'', '(', '[', '{', '<']);
        let inner = inner.and_then(|inner| inner.strip_suffix(['"', '\'', ')', ']', '}', '>']));
        inner.unwrap_or(text).to_owned()
    }),
    ("a control character for the space", |text| {
        text.replace(['\t', '\x0b', '\x0c'], " ")
    }),
    ("a NUL at the end", |text| text.trim_end_matches('\0').to_owned()),
    ("a number that goes on as a name", |text| {
        text.trim_end_matches(|c: char| c.is_ascii_lowercase()).to_owned()
    }),
];

#[test]
fn near_misses_of_regexes_grammars_and_lexers_have_the_slips_that_people_make() {
    const SEEDS: u64 = 5;
    let pattern = r"[a-z]+ [0-9]{2}:[0-9]{2}\.[0-9]+";
    let regex = Language::regex(pattern).unwrap();
    let by_character = "s ::= [a-z]+ ' ' two ':' two '.' [0-9]+ | '!' s '?'\ntwo ::= [0-9] [0-9]";
    let by_character = ebnf(by_character, "s");
    let by_token = ebnf(&format!("%token T\ns ::= T | '!' s '?'\nT ::= /{pattern}/"), "s");
    let lexer = Lexer::builder()
        .regex("Time", pattern)
        .literal("Mark", "!")
        .build()
        .unwrap();
    for (name, lenience) in LENIENCES {
        for language in [&regex, &by_character, &by_token] {
            let finds = |&seed: &u64| {
                let mut misses = language.rejected().samples(seed).unwrap().take(4000);
                misses.any(|text| language.contains(&lenience(&text)))
            };
            assert!((0..SEEDS).filter(finds).count() >= 4, "{name} in {language:?}");
        }
        // The texts of a lexer have many tokens and may have several flaws, so a given slip is seldom the only one.
        let mut misses = lexer.rejected().samples(1).unwrap().take(20_000);
        assert!(
            misses.any(|lexed| lexer.tokenize(&lenience(lexed.text())).error().is_none()),
            "{name} in a lexer"
        );
    }
}

#[test]
fn accepted_strings_have_the_ends_of_ranges_and_counts() {
    let language = Language::regex(r"(on|off)=([c-m]{1,30}|[\x{100}-\x{2000}]+);").unwrap();
    for seed in 0..10 {
        let [accepted, _] = usual_run(&language, seed);
        let all = accepted.concat();
        assert!(['c', 'm', '\u{100}', '\u{2000}'].iter().all(|&end| all.contains(end)));
        let is_full = |text: &String| text.is_ascii() && text.split(['=', ';']).any(|part| part.len() == 30);
        assert!(accepted.iter().any(is_full));
    }
}
