//! Runs `Coverage::Extremes`, and finds how far the code under test gets with each kind of long or deep text.
//!
//! The sizes of one kind rise, and end at the first that does not pass. All kinds are run before any failure is shrunk,
//! so the first failure does not hide how far the others get.

use super::findings::{Failing, Origin};
use super::trial::{Outcome, Trial};
use crate::evidence::{Evidence, Reach};
use crate::request::Verdict;
use crate::suite::{Collector, Coverage};
use crate::util::SharedSort;

/// Fills in the reach of `evidence`, and returns the outcome of each text that was run, the shortest first.
pub(super) fn run(trial: &mut Trial, suite: Collector, evidence: &mut Evidence) -> Vec<(String, Outcome)> {
    let mut outcomes = Vec::new();
    for (text, targets) in suite.entries {
        let mut open = Vec::new();
        for (subject, size) in targets.iter().filter_map(|target| target.size()) {
            let known = evidence.reach.iter().position(|reach| reach.subject == subject);
            let index = known.unwrap_or_else(|| {
                evidence.reach.push(Reach::new(subject));
                evidence.reach.len() - 1
            });
            if evidence.reach[index].failed.is_none() {
                open.push((index, size));
            }
        }
        if open.is_empty() {
            continue;
        }
        // The exact recogniser has accepted each text of this suite.
        let outcome = trial.run_steered(&text, Verdict::Accepted);
        for (index, size) in open {
            let reach = &mut evidence.reach[index];
            match outcome {
                Outcome::Agrees => reach.passed = Some(size),
                Outcome::Ignored => {}
                Outcome::KnowinglyRefused | Outcome::Differs(_) => reach.failed = Some(size),
            }
        }
        outcomes.push((text, outcome));
    }
    evidence
        .reach
        .retain(|reach| reach.passed.is_some() || reach.failed.is_some());
    outcomes.order_by_key(|(text, _)| text.len());
    outcomes
}

/// The failure that an outcome of [`run`] is, if it is one.
pub(super) fn failing(text: String, outcome: Outcome) -> Option<Failing> {
    let Outcome::Differs(mismatch) = outcome else {
        return None;
    };
    let origin = Origin::Suite(Coverage::Extremes);
    Some(Failing { text, mismatch, origin })
}
