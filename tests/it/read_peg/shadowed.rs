//! The lint on alternatives that can never match finds the usual mistakes, and raises no false alarm.

use std::collections::HashSet;
use std::ops::Range;

use nearmiss::{Grammar, Warning, WarningKind};

use super::oracle::{RULES, RandomPeg, Style};
use crate::support::all_strings;

fn shadowed(grammar: &Grammar) -> Vec<&Warning> {
    let warnings = grammar.warnings().iter();
    warnings
        .filter(|warning| warning.kind() == WarningKind::ShadowedAlternative)
        .collect()
}

#[test]
fn the_usual_mistakes_are_found() {
    for (text, message) in [
        ("s <- '<' / '<='", "`'<='` can never match after `'<'`"),
        (
            "s <- lt / le  lt <- '<' _  le <- '<=' _  _ <- ' '*",
            "`le` (`'<=' _`) can never match after `lt`",
        ),
        ("s <- _ '<' / _ '<='  _ <- ' '*", "`_ '<='` can never match"),
        ("s <- [a-z]+ / 'if'", "`'if'` can never match"),
        ("s <- 'IF'i / 'if'", "`'if'` can never match"),
        ("s <- 'a'? / 'b'", "`'b'` can never match"),
        ("s <- 'a' / 'b' / [ab] 'c'", "after the alternatives before it"),
        ("s <- e / e '+' s  e <- '(' s ')' / 'x'", "`e '+' s` can never match"),
        ("s <- !'if' [a-z] / 'else'", "`'else'` can never match"),
    ] {
        let found = format!("{:?}", shadowed(&Grammar::peg(text).unwrap()));
        assert!(found.contains(message), "{text}: {found}");
    }
}

#[test]
fn what_can_match_gets_no_warning() {
    for text in [
        "s <- '<=' / '<'",
        "s <- '<' !'=' / '<='",
        "s <- !'if' [a-z]+ / 'if'",
        "s <- 'a' !. / 'a'",
        "s <- M('a', 'ab') M('a', 'b')  M(X, Y) <- X / Y",
        "s <- 'in' / 'int'\n%word <- [a-z]",
    ] {
        let grammar = Grammar::peg(text).unwrap();
        assert!(shadowed(&grammar).is_empty(), "{text}: {:?}", grammar.warnings());
    }
}

/// The alternative that each warning points at. Of those that start at one place, that is the outermost.
fn flagged<'a>(peg: &'a RandomPeg, grammar: &Grammar) -> Vec<&'a (*const super::oracle::Node, Range<usize>)> {
    let at = |offset| peg.alternatives.iter().rfind(|(_, range)| range.start == offset);
    let offsets = shadowed(grammar)
        .into_iter()
        .map(|warning| warning.position().unwrap().offset());
    offsets.map(|offset| at(offset).expect(&peg.text)).collect()
}

#[test]
fn no_text_matches_an_alternative_of_a_random_peg_that_has_a_warning() {
    let texts = all_strings("ab- ", 4);
    let mut checked = 0;
    for seed in 0..600 {
        let peg = RandomPeg::new(seed, [Style::Plain, Style::Peglib][seed as usize % 2]);
        let Ok(grammar) = Grammar::peg(&peg.text) else { continue };
        let mut matched = HashSet::new();
        for rule in 0..RULES {
            for text in &texts {
                peg.accepts(rule, text, &mut matched);
            }
        }
        for (node, range) in flagged(&peg, &grammar) {
            assert!(!matched.contains(node), "{range:?} matches in {}", peg.text);
            checked += 1;
        }
    }
    assert!(checked > 200, "only {checked} warnings");
}

#[cfg(feature = "pest")]
#[test]
fn pest_reads_alike_without_an_alternative_that_has_a_warning() {
    let texts = all_strings("ab- ", 3);
    let ends = |grammar: &str| {
        let vm = pest_vm::Vm::new(pest_meta::parse_and_optimize(grammar).ok()?.1);
        let end = |rule, text| Some(vm.parse(rule, text).ok()?.next()?.as_span().end());
        Some(["r0", "r1", "r2"].map(|rule| Vec::from_iter(texts.iter().map(|text| end(rule, text)))))
    };
    let mut checked = 0;
    for seed in 0..300 {
        let peg = RandomPeg::new(seed, Style::Pest);
        let text = peg.text.clone() + ["", r#"WHITESPACE = _{ " " }"#][seed as usize % 2];
        let Ok(grammar) = Grammar::pest(&text) else { continue };
        for (_, range) in flagged(&peg, &grammar) {
            let mut without = text.clone();
            without.replace_range(range.clone(), r#""never""#);
            assert!(ends(&without) == ends(&text), "{range:?} matches in {text}");
            checked += 1;
        }
    }
    assert!(checked > 100, "only {checked} warnings");
}

#[cfg(feature = "pest")]
#[test]
fn a_warning_on_pest_points_into_the_users_text() {
    let found = |text: &str| {
        let grammar = Grammar::pest(text).unwrap();
        Vec::from_iter(
            shadowed(&grammar)
                .iter()
                .map(|warning| warning.position().unwrap().to_string()),
        )
    };
    assert_eq!(found(r#"s = { ANY ~ ("<" | "<=") }"#), ["1:20"]);
    // pest's optimiser drops this alternative.
    assert_eq!(found("s = { t\n  | t ~ t }\nt = { \"(\" ~ s }"), ["2:5"]);
    // The first `t` can fail and leave the stack popped.
    assert!(found(r#"s = { PUSH("a") ~ PUSH("b") ~ (t | t ~ "c") } t = { POP }"#).is_empty());
    assert!(found(r#"s = { t | "a" ~ "b" } t = @{ "a" ~ "b" } WHITESPACE = { " " }"#).is_empty());
}
