//! A finished suite.

use std::fmt;

use super::subject::Subject;
use crate::request::Verdict;
use crate::suite::{Collector, Coverage, LeftOut, Target};

/// A fixed list of cases that meets a [`Coverage`] criterion. It uses no randomness.
///
/// `Display` is a summary.
///
/// ```
/// use nearmiss::{Coverage, Language};
///
/// let suite = Language::regex(r"\+?[0-9]{1,4}")?.suite(Coverage::Errors)?;
/// for case in suite.cases().iter().filter(|case| case.text().len() < 5) {
///     assert!(case.text().parse::<u16>().is_err(), "{case:?}");
/// }
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Suite<T> {
    coverage: Coverage,
    cases: Vec<T>,
    uncovered: Vec<Target>,
    pub(super) left_out: LeftOut,
    accepted: usize,
    characters: usize,
}

impl<T> Suite<T> {
    pub(super) fn new<S: Subject<Case = T>>(subject: &S, coverage: Coverage, found: Collector) -> Suite<T> {
        let mut suite = Suite {
            coverage,
            cases: Vec::new(),
            uncovered: found.uncovered,
            left_out: found.left_out,
            accepted: 0,
            characters: 0,
        };
        for (text, targets) in found.entries {
            suite.characters += text.chars().count();
            let case = subject.suite_case(text, targets);
            suite.accepted += usize::from(S::verdict_of(&case) == Verdict::Accepted);
            suite.cases.push(case);
        }
        suite
    }

    /// The cases. No two have the same text.
    pub fn cases(&self) -> &[T] {
        &self.cases
    }

    /// The targets of the criterion for which no string was found.
    pub fn uncovered(&self) -> &[Target] {
        &self.uncovered
    }

    /// What [`Coverage::Standard`] has left out to keep a large grammar within its budget, with one phrase for each kind
    /// of target, such as `"30112 of 32870 pairs of neighbours"`. It is empty if the suite is whole. A higher
    /// [`suite_size`](crate::Limits::suite_size) limit gives a larger budget.
    pub fn left_out(&self) -> &[String] {
        self.left_out.phrases()
    }
}

impl<T> IntoIterator for Suite<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.cases.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Suite<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.cases.iter()
    }
}

impl<T> fmt::Display for Suite<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Suite {
            coverage,
            accepted,
            characters,
            ..
        } = self;
        let count = self.cases.len();
        let rejected = count - accepted;
        write!(
            f,
            "{coverage:?}: {count} cases ({accepted} accepted, {rejected} rejected), {characters} characters"
        )?;
        if !self.uncovered.is_empty() {
            write!(f, ", {} targets uncovered", self.uncovered.len())?;
        }
        if let Some(remark) = self.left_out.remark() {
            write!(f, "; {remark}")?;
        }
        Ok(())
    }
}
