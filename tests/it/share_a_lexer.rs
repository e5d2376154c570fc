//! One token list for the lexer's test and the parser's: `Grammar::lexer` and `Grammar::with_lexer`.

mod indentation;
mod kinds_of_rules;
mod names;
mod own_tokens;

use std::cell::RefCell;

use nearmiss::{Coverage, Language};

use crate::support::{shrunk, take};

const SAMPLES: usize = 150;

/// Holds samples of both kinds, repairs, shrink steps and the standard suite against `parses`. Returns the accepted
/// samples.
fn assert_labels(language: &Language, parses: impl Fn(&str) -> bool) -> Vec<String> {
    let accepted = take(language.accepted(), SAMPLES);
    for text in &accepted {
        assert!(parses(text), "{text:?} was drawn as accepted");
    }
    for text in take(language.rejected(), SAMPLES) {
        assert!(!parses(&text), "{text:?} was drawn as rejected");
        let case = language.case(&text);
        let repair = case.repair().unwrap_or_else(|| panic!("{text:?} has no repair"));
        assert!(parses(repair), "{text:?} was repaired to {repair:?}");
    }
    for (strategy, is_accepted) in [(language.accepted(), true), (language.rejected(), false)] {
        let steps = RefCell::new(Vec::new());
        for seed in 0..3 {
            shrunk(&strategy, seed, |text| {
                steps.borrow_mut().push(text.clone());
                text.len() > 6
            });
        }
        for text in steps.into_inner() {
            assert_eq!(parses(&text), is_accepted, "the shrink step {text:?}");
        }
    }
    let suite = language.suite(Coverage::Standard).unwrap();
    for case in suite.cases() {
        assert_eq!(case.is_accepted(), parses(case.text()), "the case {:?}", case.text());
    }
    assert!(suite.cases().iter().any(|case| case.is_accepted()));
    assert!(suite.cases().iter().any(|case| !case.is_accepted()));
    accepted
}
