//! Loading each grammar of the corpus, drawing from it, and building its `Standard` suite.

use nearmiss::{Coverage, Grammar, Language};

use crate::measure::{corpus, millis};

pub fn run() {
    let Some(manifest) = corpus("MANIFEST.tsv") else { return };
    println!(
        "| Grammar | Load and draw 256 of each kind, ms | `Standard`, ms | Cases | Uncovered |\n|---|--:|--:|--:|--:|"
    );
    for row in
        std::fs::read_to_string(manifest).unwrap().lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>())
    {
        let load = || Grammar::from_file(corpus(row[0]).unwrap())?.language(row[2]);
        let Ok(language) = load() else { continue };
        let draw = |language: Language| {
            [language.accepted(), language.rejected()].map(|strings| strings.samples(0).unwrap().take(256).count())
        };
        let (drawing, covering) =
            (millis(|| draw(load().unwrap())), millis(|| language.suite(Coverage::Standard).unwrap()));
        let suite = language.suite(Coverage::Standard).unwrap();
        println!(
            "| {} | {drawing:.0} | {covering:.0} | {} | {} |",
            row[0].rsplit('/').next().unwrap(),
            suite.cases().len(),
            suite.uncovered().len()
        );
    }
}
