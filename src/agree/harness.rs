//! The code under test, as an agreement test sees it.

use std::fmt::Display;

use super::report::Finding;
use crate::api::subject::Subject;
use crate::request::Verdict;

/// Runs the user's parser or lexer on texts in the form that the engine has them, and compares.
pub(super) trait Harness {
    /// Says what the code under test gave, if that is wrong.
    fn run(&mut self, text: &str) -> Option<Mismatch>;

    /// What is right for a text, for the report.
    fn explain(&self, text: &str) -> Finding;
}

pub(super) struct Mismatch {
    /// Shrinking keeps this the same, so that it does not slide from one bug to another.
    pub(super) cause: String,
    pub(super) seen: String,
}

/// The harness of a parser that gives a verdict, or else the reason why it has none.
pub(super) struct VerdictHarness<'a, S, F> {
    pub(super) subject: &'a S,
    pub(super) parser: F,
    pub(super) explain: fn(&S, &str) -> Finding,
}

impl<S: Subject, E: Display, F: FnMut(&str) -> Result<bool, E>> Harness for VerdictHarness<'_, S, F> {
    fn run(&mut self, text: &str) -> Option<Mismatch> {
        let seen = match (self.parser)(text) {
            Ok(accepted) if accepted == self.subject.engine().accepts(text) => return None,
            Ok(accepted) => Verdict::of(accepted).word().to_owned(),
            Err(problem) => problem.to_string(),
        };
        Some(Mismatch {
            cause: seen.clone(),
            seen,
        })
    }

    fn explain(&self, text: &str) -> Finding {
        (self.explain)(self.subject, text)
    }
}
