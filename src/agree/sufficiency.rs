//! Whether a test without failures has shown enough to pass.

use super::tally::Tally;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::evidence::Evidence;
use crate::request::Verdict;
use crate::warning::Warning;

/// The user is told once one near miss in so many is masked.
const MASKED_FOR_NOTICE: usize = 10;

/// With one in so many masked, the test says more about the refusals than about the syntax.
const MASKED_FOR_ERROR: usize = 2;

/// More names would bury the message. `Evidence` has them all.
const SHOWN_RULES: usize = 8;

/// Something that a passing test has not shown.
pub(super) struct Gap {
    pub(super) words: String,
    /// What would help, if the gap is so wide that the pass means little.
    pub(super) remedy: Option<&'static str>,
}

pub(super) fn gaps(tally: &Tally, only: Option<Verdict>, evidence: &Evidence, untraced: usize) -> Vec<Gap> {
    let mut gaps: Vec<Gap> = tally.gaps(only).collect();
    // Without any accepted string, it goes without saying that all is masked and no rule is reached.
    if only.is_none() && evidence.accepted == 0 {
        return gaps;
    }
    let examined = evidence.rejected.saturating_sub(evidence.unexamined);
    let masked = evidence.masked;
    if masked * MASKED_FOR_NOTICE > examined {
        let remedy = "give texts that the parser accepts with `Language::examples`, put its ranges and checks into the \
                      description, as with `Grammar::define`, or excuse less";
        gaps.push(Gap {
            words: format!(
                "{masked} of {examined} near misses prove nothing, since their repairs are refused or ignored too"
            ),
            remedy: (masked * MASKED_FOR_ERROR > examined).then_some(remedy),
        });
    }
    if evidence.unexamined * MASKED_FOR_NOTICE > evidence.rejected {
        gaps.push(Gap {
            words: format!(
                "{} of {} near misses were not examined, and may prove nothing; steering or examples make that less likely",
                evidence.unexamined, evidence.rejected
            ),
            remedy: None,
        });
    }
    if !evidence.unreached.is_empty() {
        let shown: Vec<String> = evidence
            .unreached
            .iter()
            .take(SHOWN_RULES)
            .map(|rule| format!("`{rule}`"))
            .collect();
        let more = match evidence.unreached.len() - shown.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        gaps.push(Gap {
            words: format!(
                "no string that the parser accepted went through {}{more}",
                shown.join(", ")
            ),
            remedy: None,
        });
    }
    if untraced > 0 {
        gaps.push(Gap {
            words: format!("{untraced} failing inputs were not traced to a cause, known or new"),
            remedy: Some("raise `failures`, which gives more time for shrinking"),
        });
    }
    gaps
}

/// An error if any gap is too wide.
pub(super) fn demand(engine: &dyn Engine, gaps: &[Gap], evidence: &Evidence) -> Result<()> {
    if gaps.iter().all(|gap| gap.remedy.is_none()) {
        return Ok(());
    }
    let words: Vec<&str> = gaps.iter().map(|gap| gap.words.as_str()).collect();
    let mut error = Error::new(
        ErrorKind::Inconclusive,
        format!("the test of {} shows too little: {}", engine.title(), words.join("; ")),
    );
    for remedy in gaps.iter().filter_map(|gap| gap.remedy) {
        error = error.help(remedy);
    }
    let doubts = engine.warnings().into_iter().filter(Warning::bears_on_labels);
    let doubts: String = doubts.map(|warning| format!("{warning}\n\n")).collect();
    Err(error.with_report(
        format!("{doubts}evidence: {evidence}"),
        Vec::new(),
        Vec::new(),
        evidence.clone(),
    ))
}
