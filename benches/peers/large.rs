//! A default agreement test of each large ANTLR grammar, with a parser that only looks its verdicts up.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use nearmiss::{Coverage, Grammar, Language, Predicates};

use crate::measure::{corpus, millis};

/// The variable that names a folder of further grammars. The first parser rule of each is its start.
const FOLDER: &str = "NEARMISS_LARGE_GRAMMARS";

pub fn run() {
    let mut files = Vec::from_iter(corpus("antlr/sqlite/SQLiteParser.g4"));
    files.extend(further_grammars());
    println!("| Grammar | Rules | Load, ms | Cases of `Standard` | Default test, ms |\n|---|--:|--:|--:|--:|");
    for file in files {
        let loading = millis(|| load(&file));
        let language = load(&file);
        let mut verdicts = HashMap::new();
        let mut judge = |text: &str| {
            if !verdicts.contains_key(text) {
                verdicts.insert(text.to_owned(), language.contains(text));
            }
            verdicts[text]
        };
        // The first run fills the table, so that the parser costs nothing in those that are timed.
        let mut test = |language: &Language| language.agreement().no_saving().seed(1).check(&mut judge).unwrap();
        test(&language);
        let testing = millis(|| test(&load(&file)));
        println!(
            "| {} | {} | {loading:.0} | {} | {testing:.0} |",
            file.file_name().unwrap().display(),
            parser_rules(&read(&file)).count(),
            language.suite(Coverage::Standard).unwrap().cases().len()
        );
    }
}

/// The grammars in the folder, without the lexer grammars that those name.
fn further_grammars() -> Vec<PathBuf> {
    let Some(folder) = std::env::var_os(FOLDER) else {
        println!("Skipped further grammars: {FOLDER} is not set.");
        return Vec::new();
    };
    let is_wanted = |path: &PathBuf| {
        let name = path.to_string_lossy();
        name.ends_with(".g4") && !name.ends_with("Lexer.g4")
    };
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> = paths.filter(is_wanted).collect();
    files.sort();
    files
}

fn read(file: &Path) -> Grammar {
    Grammar::from_file(file).unwrap().predicates(Predicates::AssumeTrue)
}

fn parser_rules(grammar: &Grammar) -> impl Iterator<Item = &str> {
    grammar.rules().filter(|name| name.starts_with(char::is_lowercase))
}

fn load(file: &Path) -> Language {
    let grammar = read(file);
    let start = parser_rules(&grammar).next().unwrap();
    grammar.language(start).unwrap()
}
