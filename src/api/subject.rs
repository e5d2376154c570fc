//! What languages of text, languages of bytes and lexers have in common as public types.

use super::measurement::Measurement;
use super::suite::Suite;
use crate::engine::{self, Engine};
use crate::error::Result;
use crate::request::Verdict;
use crate::suite::{Coverage, Target};

/// A public type with an engine behind it.
pub(crate) trait Subject {
    /// What its suites hold.
    type Case;

    fn engine(&self) -> &dyn Engine;

    /// One of the engine's texts as a case.
    fn suite_case(&self, text: String, covers: Vec<Target>) -> Self::Case;

    fn verdict_of(case: &Self::Case) -> Verdict;
}

pub(super) fn suite<S: Subject>(subject: &S, coverage: Coverage) -> Result<Suite<S::Case>> {
    let found = engine::suite(subject.engine(), coverage)?;
    Ok(Suite::new(subject, coverage, found))
}

/// `inputs` are in the form that the engine has its texts in.
pub(super) fn measure<S: Subject>(
    subject: &S,
    coverage: Coverage,
    inputs: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<Measurement<S::Case>> {
    let criterion = subject.engine().criterion(coverage)?;
    let found = engine::cover(subject.engine(), &*criterion, subject.engine().limits())?;
    // An input covers what its own run shows, and all that a case of the suite with the same text does.
    let mut met = rustc_hash::FxHashSet::default();
    for input in inputs {
        // Finding targets has no bound of its own, so an input that is too ambiguous is refused first.
        subject.engine().try_accepts(input.as_ref())?;
        met.extend(criterion.targets_of(input.as_ref()));
        met.extend(found.targets_of(input.as_ref()).iter().cloned());
    }
    Ok(Measurement::new(subject, coverage, found, &met))
}
