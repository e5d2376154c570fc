//! Loading each grammar of the corpus, drawing from it, and building its `Standard` suite.

use std::collections::BTreeSet;

use nearmiss::{Coverage, Grammar, Language, Predicates, WarningKind};

use crate::measure::{corpus, millis};

pub fn run() {
    let Some(manifest) = corpus("MANIFEST.tsv") else { return };
    println!(
        "| Grammar | Load and draw 256 of each kind, ms | `Standard`, ms | Cases | Uncovered | Rules used |\n|---|--:|--:|--:|--:|--:|"
    );
    for row in std::fs::read_to_string(manifest)
        .unwrap()
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect::<Vec<_>>())
    {
        let read =
            || Grammar::from_file(corpus(row[0]).unwrap()).map(|grammar| grammar.predicates(Predicates::AssumeTrue));
        let load = || read()?.language(row[2]);
        let Ok(language) = load() else { continue };
        let draw = |language: Language| {
            [language.accepted(), language.rejected()].map(|strings| strings.samples(0).unwrap().take(256).count())
        };
        let (drawing, covering) = (
            millis(|| draw(load().unwrap())),
            millis(|| language.suite(Coverage::Standard).unwrap()),
        );
        let suite = language.suite(Coverage::Standard).unwrap();
        println!(
            "| {} | {drawing:.0} | {covering:.0} | {} | {} | {} |",
            row[0].rsplit('/').next().unwrap(),
            suite.cases().len(),
            suite.uncovered().len(),
            if row[1] == "antlr4" {
                rules_used(&read().unwrap(), &language, row[2])
            } else {
                String::new()
            }
        );
    }
}

/// How many of an ANTLR grammar's reachable parser rules the trees of 1,000 accepted samples have.
fn rules_used(grammar: &Grammar, language: &Language, start: &str) -> String {
    let is_parser_rule = |name: &&str| name.starts_with(char::is_lowercase);
    let unreachable = grammar
        .lint(start)
        .unwrap()
        .iter()
        .filter(|lint| lint.kind() == WarningKind::Unreachable)
        .count();
    let mut used = BTreeSet::new();
    for case in language.accepted().cases().samples(0).unwrap().take(1000) {
        used.extend(
            case.tree()
                .unwrap()
                .descendants()
                .map(|tree| tree.rule())
                .filter(is_parser_rule)
                .map(String::from),
        );
    }
    format!(
        "{} of {}",
        used.len(),
        grammar.rules().filter(is_parser_rule).count() - unreachable
    )
}
