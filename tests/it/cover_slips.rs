//! `Coverage::Slips` tells a description from its one-slip mutants, which are made here by editing its text.

use nearmiss::{Case, Coverage, ErrorKind, Grammar, Language, Lexer, Limits, bytes};

use crate::support::dice::Dice;
use crate::support::json::{self, Fault};
use crate::support::random_grammar::{Expr, RandomGrammar};
use crate::support::{all_strings, assert_snapshot, corpus, ebnf, json_lines, mutants, patterns, random_regex};

fn is_told(cases: &[Case], mutant: &Language) -> bool {
    cases
        .iter()
        .any(|case| mutant.contains(case.text()) != case.is_accepted())
}

/// Returns the number of mutants.
fn assert_tells_all(pattern: &str) -> usize {
    let suite = Language::regex(pattern).unwrap().suite(Coverage::Slips).unwrap();
    assert_eq!(suite.uncovered(), [], "{pattern}");
    let mutants = mutants::inequivalent(pattern);
    for (text, mutant) in &mutants {
        assert!(is_told(suite.cases(), mutant), "{pattern} is not told from {text}");
    }
    mutants.len()
}

#[test]
fn every_mutant_of_a_named_pattern_is_told() {
    let total: usize = patterns::named()
        .iter()
        .map(|(_, pattern)| assert_tells_all(pattern))
        .sum();
    println!("{total} mutants");
    assert!(total > 1000);
}

#[test]
fn so_is_every_mutant_of_a_pattern_with_flags_and_assertions() {
    for pattern in [
        r"^(?i:k[^a-c])\b ?\B(?m:x$\n^y)?$",
        r"(?x) [a-f&&[^c]] {2,3} (?s: . )  # a comment",
        r"a(?i)b|c",
        r"(?-u:\w\b)[^\W\d]*",
    ] {
        assert!(assert_tells_all(pattern) > 10);
    }
}

#[test]
fn so_is_every_mutant_of_a_random_pattern() {
    let atoms = ["a", "b", "K", "[a-c]", "[^b0-3]", ".", r"\d", r"\s", " ", "^", r"\b"];
    let pattern = |seed| random_regex::random_regex(&mut Dice::new(seed), &atoms, 3);
    let total: usize = (0..60).map(|seed| assert_tells_all(&pattern(seed))).sum();
    assert!(total > 500, "{total}");
}

#[test]
#[ignore = "reads the corpus"]
fn so_is_every_mutant_of_200_published_patterns() {
    let rows = json_lines(&std::fs::read_to_string(corpus("regexes.jsonl")).unwrap());
    // The generator of mutants needs the DFA of each.
    let is_small = |pattern: &&str| {
        let language = Language::regex_with_limits(pattern, Limits::new().states(300)).unwrap();
        pattern.len() <= 100 && language.complement().is_ok()
    };
    let patterns = rows.iter().step_by(3).map(|row| row["pattern"].as_str().unwrap());
    let counts: Vec<usize> = patterns.filter(is_small).take(200).map(assert_tells_all).collect();
    println!("{} mutants", counts.iter().sum::<usize>());
    assert_eq!(counts.len(), 200);
}

#[test]
fn a_target_names_the_slip_and_its_place() {
    let mut lines = Vec::new();
    for language in [
        Language::regex("x[a-c]?").unwrap(),
        ebnf("list ::= '(' item* ')'\nitem ::= list | 'nil'", "list"),
    ] {
        for case in language.suite(Coverage::Slips).unwrap() {
            lines.push(format!(
                "{:?} {}: {}",
                case.text(),
                case.is_accepted(),
                case.covers()[0]
            ));
        }
    }
    assert_snapshot("slips", &lines.join("\n"));
}

#[test]
fn bytes_have_slips_and_a_computed_language_has_none() {
    let pattern = r"(?-u)\xFF[\x80-\x9F]?(?u:é)";
    let suite = bytes::Language::regex(pattern).unwrap().suite(Coverage::Slips).unwrap();
    for mutant in [
        r"(?-u)\xFF[\x80-\xA0]?(?u:é)",
        r"(?-u)\xFF[\x81-\x9F]?(?u:é)",
        r"(?-u)\xFF[\x80-\x9F]?(?u:é)?",
    ] {
        let mutant = regex::bytes::Regex::new(&format!("^(?:{mutant})$")).unwrap();
        assert!(
            suite
                .cases()
                .iter()
                .any(|case| mutant.is_match(case.bytes()) != case.is_accepted()),
            "{mutant}"
        );
    }
    let computed = Language::regex("a").unwrap().complement().unwrap();
    assert_eq!(
        computed.suite(Coverage::Slips).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    computed.agreement().no_saving().check(|text| text != "a").unwrap();
}

#[test]
fn every_mutant_of_a_token_list_that_lexes_a_short_text_otherwise_is_told() {
    let rules = [
        "if",
        "[a-f]+",
        r"0|1[01]*(\.[01]+)?",
        r"\.\.?",
        " +",
        "#[^ ]*",
        "'",
        "[^']+",
        "'",
    ];
    let build = |rules: &[&str]| {
        let plain = (0..4).fold(Lexer::builder(), |list, kind| list.regex(kind, rules[kind]));
        let quoted = plain
            .skip(rules[4])
            .skip(rules[5])
            .regex(6, rules[6])
            .push("quoted")
            .mode("quoted");
        quoted.regex(7, rules[7]).regex(8, rules[8]).pop().build()
    };
    let lexer = build(&rules).unwrap();
    let suite = lexer.suite(Coverage::Slips).unwrap();
    let short: Vec<_> = all_strings("ifg01. #'", 3)
        .iter()
        .map(|text| lexer.tokenize(text))
        .collect();
    let mut told = 0;
    for (index, pattern) in rules.iter().enumerate() {
        for (text, _) in mutants::inequivalent(pattern) {
            let mut changed = rules;
            changed[index] = &text;
            let mutant = build(&changed).unwrap();
            let differs = |case: &nearmiss::Lexed<usize>| mutant.tokenize(case.text()) != *case;
            let is_told = suite.cases().iter().any(differs);
            assert!(
                is_told || !short.iter().any(differs),
                "{pattern} is not told from {text}"
            );
            told += usize::from(is_told);
        }
    }
    assert!(told > 90, "{told}");
}

/// Every expression that one slip makes of another.
fn slips_of(expr: &Expr) -> Vec<Expr> {
    let boxed = |expr: &Expr| Box::new(expr.clone());
    let mut slips = vec![
        Expr::Text(""),
        Expr::Repeat(boxed(expr), 0, Some(1)),
        Expr::Repeat(boxed(expr), 2, Some(2)),
    ];
    match expr {
        Expr::Text(_) | Expr::Rule(_) | Expr::Except(..) => {}
        // A sequence has no brackets, so it is no item, and a sequence within it is part of it.
        Expr::Both(a, b) => {
            slips.clear();
            if !matches!(**a, Expr::Both(..)) && !matches!(**b, Expr::Both(..)) {
                slips.push(Expr::Both(b.clone(), a.clone()));
            }
            slips.extend(slips_of(a).iter().map(|a| Expr::Both(boxed(a), b.clone())));
            slips.extend(slips_of(b).iter().map(|b| Expr::Both(a.clone(), boxed(b))));
        }
        Expr::Either(a, b) => {
            slips = vec![Expr::Repeat(a.clone(), 1, Some(1)), Expr::Repeat(b.clone(), 1, Some(1))];
            slips.extend(slips_of(a).iter().map(|a| Expr::Either(boxed(a), b.clone())));
            slips.extend(slips_of(b).iter().map(|b| Expr::Either(a.clone(), boxed(b))));
        }
        Expr::Repeat(item, min, max) => {
            let counts = [(0, None), (1, None), (0, Some(1)), (*min, max.map(|max| max + 1))];
            slips.extend(counts.map(|(min, max)| Expr::Repeat(item.clone(), min, max)));
            slips.extend(slips_of(item).iter().map(|item| Expr::Repeat(boxed(item), *min, *max)));
        }
    }
    slips
}

#[test]
fn a_mutant_of_a_random_grammar_is_told_unless_the_suite_lists_something_as_uncovered() {
    const LONGEST: usize = 4;
    let mut inequivalent = 0;
    let mut told = 0;
    for seed in 0..70 {
        let random = RandomGrammar::new(&mut Dice::new(seed), false);
        let Ok(language) = Grammar::ebnf(&random.to_string()).unwrap().language("r0") else {
            continue;
        };
        let suite = language.suite(Coverage::Slips).unwrap();
        let sentences = random.sentences(LONGEST).remove(0);
        for (rule, body) in random.0.iter().enumerate() {
            for slip in slips_of(body) {
                let mut mutant = RandomGrammar(random.0.clone());
                mutant.0[rule] = slip;
                if mutant.sentences(LONGEST)[0] == sentences {
                    continue;
                }
                let compiled = Grammar::ebnf(&mutant.to_string()).unwrap().language("r0");
                let is_told = compiled.ok().is_none_or(|mutant| is_told(suite.cases(), &mutant));
                let is_listed = suite
                    .uncovered()
                    .iter()
                    .any(|target| target.to_string().contains(&format!("in `r{rule}`")));
                assert!(is_told || is_listed, "seed {seed}:\n{random}is not told from\n{mutant}");
                inequivalent += 1;
                told += usize::from(is_told);
            }
        }
    }
    println!("{told} of {inequivalent} mutants");
    assert!(inequivalent > 1000 && told * 100 >= inequivalent * 95);
}

#[test]
fn mutants_of_json_are_told_in_its_rules_and_inside_its_tokens() {
    let by_character = include_str!("../../examples/grammars/json.ebnf");
    let with_tokens = include_str!("../../examples/grammars/json-tokens.ebnf");
    for (rules, right, wrong) in [
        (by_character, "member   ::= string", "member   ::= number"),
        (by_character, "string space \":\"", "string \":\""),
        (by_character, "#x00-#x1F", "#x01-#x1F"),
        (by_character, "hex hex hex hex", "hex hex hex hex?"),
        (by_character, "\",\" space value)*", "\",\" space value)?"),
        (with_tokens, "member ::= STRING", "member ::= value"),
        (with_tokens, "\",\" value", "\",\"? value"),
        (with_tokens, "{4}", "{3,4}"),
        (with_tokens, "[+-]?", "[-]?"),
        (with_tokens, r"\t\n\r", r"\t\n"),
        (with_tokens, "\"null\"", "/(?i)null/"),
    ] {
        assert!(rules.contains(right), "{right}");
        let suite = ebnf(rules, "json").suite(Coverage::Slips).unwrap();
        assert!(
            is_told(suite.cases(), &ebnf(&rules.replace(right, wrong), "json")),
            "{wrong}"
        );
    }
}

#[test]
fn antlr_fragments_and_pest_rules_have_slips_too() {
    let rules = "grammar G; s: 'let' ID ('=' N)? EOF; ID: LETTER+; N: [0-7]+; fragment LETTER: [a-m]; WS: ' ' -> skip;";
    let language = |rules: &str| Grammar::antlr(rules).unwrap().language("s").unwrap();
    let suite = language(rules).suite(Coverage::Slips).unwrap();
    let tokens = Grammar::antlr(rules)
        .unwrap()
        .lexer()
        .unwrap()
        .suite(Coverage::Slips)
        .unwrap();
    for (right, wrong) in [("a-m", "a-n"), ("0-7", "1-7"), ("LETTER+", "LETTER")] {
        let mutant = rules.replace(right, wrong);
        assert!(is_told(suite.cases(), &language(&mutant)), "{wrong}");
        let lexer = Grammar::antlr(&mutant).unwrap().lexer().unwrap();
        assert!(
            tokens.cases().iter().any(|case| lexer.tokenize(case.text()) != *case),
            "{wrong}"
        );
    }

    #[cfg(feature = "pest")]
    {
        let rules = r#"s = { "[" ~ (n ~ ("," ~ n)*)? ~ "]" }  n = @{ '1'..'5'+ | s }  WHITESPACE = _{ " " }"#;
        let language = |rules: &str| Grammar::pest(rules).unwrap().language("s").unwrap();
        let suite = language(rules).suite(Coverage::Slips).unwrap();
        for (right, wrong) in [("'5'", "'6'"), (")*", ")+"), (" | s", ""), ("\"]\"", "\"]\"?")] {
            assert!(
                is_told(suite.cases(), &language(&rules.replace(right, wrong))),
                "{wrong}"
            );
        }
    }
}

#[test]
fn a_small_limit_cuts_the_suite_short_and_says_so() {
    let language = Language::regex_with_limits("(?:[a-z]+-){3}[0-9]+", Limits::new().suite_size(200)).unwrap();
    let suite = language.suite(Coverage::Slips).unwrap();
    assert!(!suite.cases().is_empty());
    assert!(
        suite
            .uncovered()
            .last()
            .unwrap()
            .to_string()
            .contains("`suite_size` limit")
    );
}

#[test]
fn a_default_agreement_test_runs_the_slips_and_names_the_one_that_it_finds() {
    let pattern = "(?:[a-z]{2}-){12}(?:x[0-5]|y[0-5])";
    let mutant = crate::support::oracle("(?:[a-z]{2}-){12}(?:x[0-5]|y[0-6])");
    let language = Language::regex(pattern).unwrap();
    let error = language
        .agreement()
        .no_saving()
        .coverage(Coverage::Slips)
        .check(|text| mutant.is_match(text))
        .unwrap_err();
    assert!(
        error.to_string().contains("as if: `[0-5]` at 1:29 has [0-6] for [0-5]"),
        "{error}"
    );

    for json in json::grammars() {
        let slips = json.suite(Coverage::Slips).unwrap();
        let mut tried = Vec::new();
        let note = |text: &str| {
            tried.push(text.to_owned());
            Fault::None.accepts(text)
        };
        json.agreement().no_saving().cases(0).check(note).unwrap();
        assert!(
            slips
                .cases()
                .iter()
                .all(|case| tried.iter().any(|text| text == case.text()))
        );
    }
}

#[cfg(feature = "logos")]
#[test]
fn the_patterns_of_a_logos_enum_have_slips() {
    let source = r#"#[derive(Logos)] #[logos(subpattern digit = "[0-7]")]
        enum Token { #[regex("0o(?&digit)+")] Octal, #[token("fn", ignore(case))] Fn }"#;
    let build = |source: &str| Lexer::logos(source, "Token").unwrap().build().unwrap();
    let suite = build(source).suite(Coverage::Slips).unwrap();
    for (right, wrong) in [("0-7", "0-8"), (")+", ")*"), (", ignore(case)", "")] {
        let mutant = build(&source.replace(right, wrong));
        assert!(
            suite.cases().iter().any(|case| mutant.tokenize(case.text()) != *case),
            "{wrong}"
        );
    }
}
