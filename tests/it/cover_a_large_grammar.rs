//! `Coverage::Standard` thins itself to a budget for a large grammar, and says what it leaves out.

use std::collections::BTreeSet;

use nearmiss::{Case, Coverage, Grammar, Language, Limits, Notation, Suite};

const STATEMENTS: usize = 40;
const KEYWORDS: usize = 2 * STATEMENTS;

fn keyword(index: usize) -> String {
    let letter = |number: usize| char::from(b'a' + (number % 26) as u8);
    format!("{}{}w", letter(index), letter(index / 26 + index * 7))
}

/// A grammar in the manner of SQL, in which every keyword can also be a name.
pub fn statements(limits: Limits) -> Grammar {
    let mut text = "grammar Statements;\nscript: (statement ';')+ EOF;\n".to_owned();
    let names = Vec::from_iter((0..STATEMENTS).map(|index| format!("s{index}")));
    text += &format!("statement: {};\n", names.join(" | "));
    for (index, name) in names.iter().enumerate() {
        let verb = keyword(2 * index);
        let clause = keyword(2 * index + 1);
        text += &format!("{name}: '{verb}' name name ('{clause}' value | '(' value (',' value)* ')')?;\n");
    }
    let keywords = Vec::from_iter((0..KEYWORDS).map(|index| format!("'{}'", keyword(index))));
    text += &format!("name: NAME | {};\n", keywords.join(" | "));
    text += "value: name | NUMBER | '-' value;\nNAME: [a-z]+;\nNUMBER: [0-9]+;\nBLANK: ' ' -> skip;\n";
    Grammar::with_limits(Notation::Antlr, &text, limits).unwrap()
}

fn script(limits: Limits) -> Language {
    statements(limits).language("script").unwrap()
}

/// The total that a suite gives for a kind of target, and how many of those it has left out.
fn account_of(suite: &Suite<Case>, kind: &str) -> (usize, usize) {
    let phrase = suite.left_out().iter().find(|phrase| phrase.ends_with(kind)).unwrap();
    let words: Vec<&str> = phrase.split(' ').collect();
    (words[2].parse().unwrap(), words[0].parse().unwrap())
}

fn targets_with(suite: &Suite<Case>, words: &str) -> BTreeSet<String> {
    let targets = suite.cases().iter().flat_map(Case::covers).map(ToString::to_string);
    targets.filter(|target| target.contains(words)).collect()
}

#[test]
fn a_thinned_suite_has_every_alternative_and_an_error_in_every_rule() {
    let language = script(Limits::new());
    let suite = language.suite(Coverage::Standard).unwrap();
    assert!(suite.cases().len() < 7000, "{suite}");
    assert!(suite.to_string().contains(&suite.left_out().join(", ")), "{suite}");
    assert!(suite.to_string().contains("thinned"), "{suite}");

    let texts: BTreeSet<&str> = suite.cases().iter().map(Case::text).collect();
    let rules = language.suite(Coverage::Rules { depth: 1 }).unwrap();
    let alternatives = targets_with(&suite, "the alternative");
    for wanted in targets_with(&rules, "the alternative") {
        assert!(alternatives.iter().any(|found| found.starts_with(&wanted)), "{wanted}");
    }
    for index in 0..STATEMENTS {
        let is_in_rule = |case: &Case| {
            let mut targets = case.covers().iter().map(ToString::to_string);
            targets.any(|target| target.starts_with(&format!("`s{index}` in state")))
        };
        assert!(suite.cases().iter().any(|case| !case.is_accepted() && is_in_rule(case)));
    }
    let again = script(Limits::new()).suite(Coverage::Standard).unwrap();
    assert!(
        again
            .cases()
            .iter()
            .map(Case::text)
            .eq(suite.cases().iter().map(Case::text))
    );
    assert_eq!(texts.len(), suite.cases().len());
}

#[test]
fn what_is_left_out_is_counted_exactly_and_a_higher_limit_brings_it_in() {
    let thinned = script(Limits::new().suite_size(100_000))
        .suite(Coverage::Standard)
        .unwrap();
    let whole = script(Limits::new().suite_size(100_000_000))
        .suite(Coverage::Standard)
        .unwrap();
    assert_eq!(whole.left_out(), [""; 0]);
    assert!(!whole.to_string().contains("thinned"));
    for (kind, words) in [
        ("pairs of neighbours", " is followed by "),
        ("starts of rules", " starts with "),
    ] {
        let (total, left_out) = account_of(&thinned, kind);
        let all = targets_with(&whole, words);
        let kept = targets_with(&thinned, words);
        assert_eq!((total, total - left_out), (all.len(), kept.len()), "{kind}");
        assert!(kept.is_subset(&all), "{kind}");
    }
    // Pairs without a keyword come first.
    let kept = targets_with(&thinned, " is followed by ");
    let has_keyword = |pair: &String| (0..KEYWORDS).any(|index| pair.contains(&keyword(index)));
    for pair in targets_with(&whole, " is followed by ") {
        assert!(has_keyword(&pair) || kept.contains(&pair), "{pair}");
    }
}

#[test]
fn a_thinned_suite_alone_finds_a_lenient_rule_wherever_it_stands() {
    let language = script(Limits::new());
    let suite = language.suite(Coverage::Standard).unwrap();
    for index in 0..STATEMENTS {
        // This parser lets a list of one statement lose its closing bracket.
        let verb = keyword(2 * index);
        let is_let_through = |case: &Case| {
            let text = case.text();
            !case.is_accepted() && text.starts_with(&verb) && language.contains(&text.replace(';', ");"))
        };
        assert!(suite.cases().iter().any(is_let_through), "{verb}");
    }
}

#[test]
fn steering_bytes_and_measuring_keep_the_account() {
    let limits = Limits::new().suite_size(100_000);
    let steered = statements(limits).avoid("s3").language("script").unwrap();
    assert!(!steered.suite(Coverage::Standard).unwrap().left_out().is_empty());
    let language = script(limits);
    let measured = language.measure(Coverage::Standard, ["aaw a a;"]).unwrap();
    assert!(measured.to_string().contains("thinned"), "{measured}");
    let encoded = language.to_bytes();
    assert!(!encoded.suite(Coverage::Standard).unwrap().left_out().is_empty());
}

#[test]
fn a_peg_is_thinned_too() {
    let alternatives = Vec::from_iter((0..60).map(|index| format!("'{}' list", keyword(index))));
    let text = format!("list <- '(' item* ')'\nitem <- {} / list\n", alternatives.join(" / "));
    let grammar = Grammar::with_limits(Notation::Peg, &text, Limits::new().suite_size(4000)).unwrap();
    let suite = grammar.language("list").unwrap().suite(Coverage::Standard).unwrap();
    assert!(!suite.left_out().is_empty(), "{suite}");
    assert!(suite.cases().iter().any(Case::is_accepted) && !suite.cases().iter().all(Case::is_accepted));
}
