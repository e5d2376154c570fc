//! Compiling a large token set and building its suite.

use nearmiss::Coverage;

use crate::measure::{corpus, millis};
use crate::token_sets;

pub fn run() {
    if let Some(path) = corpus("lexers/c-logos.json") {
        let rules: Vec<_> = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        let suite = || token_sets::lexer(&rules).suite(Coverage::Standard).unwrap();
        println!(
            "{} C tokens compile and give their suite in {:.0} ms. {}",
            rules.len(),
            millis(suite),
            suite()
        );
    }
}
