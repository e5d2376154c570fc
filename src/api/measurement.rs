//! How much of a criterion some given inputs cover.

use std::fmt;

use rustc_hash::FxHashSet;

use super::subject::Subject;
use super::suite::Suite;
use crate::suite::{Collector, Coverage, Target};

/// What share of a criterion your own inputs cover, and cases for the rest.
///
/// ```
/// use nearmiss::{Coverage, Grammar};
///
/// let answers = Grammar::ebnf(r#"answer ::= "yes" | "no" | "maybe""#)?.language("answer")?;
/// let measured = answers.measure(Coverage::Rules { depth: 1 }, ["yes", "no"])?;
/// assert_eq!((measured.covered(), measured.total()), (2, 3));
/// assert_eq!(measured.rest().cases()[0].text(), "maybe");
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Measurement<T> {
    covered: usize,
    total: usize,
    rest: Suite<T>,
}

impl<T> Measurement<T> {
    /// `found` is the criterion's suite, and `met` has the targets that the inputs cover.
    pub(super) fn new<S: Subject<Case = T>>(
        subject: &S,
        coverage: Coverage,
        mut found: Collector,
        met: &FxHashSet<Target>,
    ) -> Measurement<T> {
        let all: FxHashSet<&Target> = found.entries.iter().flat_map(|(_, targets)| targets).collect();
        let covered = all.iter().filter(|target| met.contains(**target)).count();
        let total = all.len();
        found.entries.retain_mut(|(_, targets)| {
            targets.retain(|target| !met.contains(target));
            !targets.is_empty()
        });
        Measurement {
            covered,
            total,
            rest: Suite::new(subject, coverage, found),
        }
    }

    /// How many targets the inputs cover.
    pub fn covered(&self) -> usize {
        self.covered
    }

    /// How many targets the criterion's own suite covers.
    pub fn total(&self) -> usize {
        self.total
    }

    /// The share of targets that the inputs cover, from 0 to 1.
    pub fn share(&self) -> f64 {
        if self.total == 0 {
            1.0
        } else {
            self.covered as f64 / self.total as f64
        }
    }

    /// A suite of cases for the targets that the inputs miss.
    pub fn rest(&self) -> &Suite<T> {
        &self.rest
    }
}

impl<T> fmt::Display for Measurement<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} of {} targets covered ({:.1}%); {} more cases cover the rest",
            self.covered,
            self.total,
            100.0 * self.share(),
            self.rest.cases().len()
        )?;
        if let Some(remark) = self.rest.left_out.remark() {
            write!(f, "; the criterion was {remark}")?;
        }
        Ok(())
    }
}
