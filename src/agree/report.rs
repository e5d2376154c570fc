//! The words of a failure report.

use std::io::{self, IsTerminal, Write};

use super::findings::{Entry, Findings};
use super::trial::Trial;
use crate::diagnostic::visible_lines;
use crate::error::{Error, ErrorKind, Failure, Result};
use crate::evidence::Evidence;
use crate::warning::Warning;

/// More warnings would bury the failure. Those that put labels in doubt are shown besides.
const SHOWN_WARNINGS: usize = 5;

/// One case may tell several slips, the likeliest first. A report names as many as there are labels here.
const SLIP_LABELS: [&str; 3] = ["   as if", "      or", "      or"];

/// What is right for one input.
pub(crate) struct Finding {
    /// The input as a Rust literal.
    pub(crate) literal: String,
    pub(crate) expected: String,
    /// For a rejected input: an excerpt with a caret at the error, and the literal of an accepted neighbour.
    pub(crate) excerpt: Option<String>,
    pub(crate) nearest: Option<String>,
    /// A line for a test.
    pub(crate) assertion: String,
}

impl Finding {
    /// The assertion for a parser that gives a verdict.
    pub(crate) fn assert_verdict(literal: &str, accepted: bool) -> String {
        format!("assert!({}parses({literal}));", if accepted { "" } else { "!" })
    }

    fn describe(&self, entry: &Entry) -> String {
        let Entry {
            failing, cause, count, ..
        } = entry;
        let inputs = if *count > 1 {
            format!(" ({count} inputs)")
        } else {
            String::new()
        };
        let mut lines = vec![format!("   cause: {}{inputs}", cause.words)];
        lines.extend(cause.rule.as_ref().map(|rule| format!("    rule: {rule}")));
        lines.push(format!("   input: {}", self.literal));
        lines.push(format!("expected: {}", self.expected));
        lines.push(format!("    seen: {}", failing.mismatch.seen()));
        lines.push(format!("    from: {}", failing.origin.describe()));
        for (slip, label) in entry.slips.iter().zip(SLIP_LABELS) {
            lines.push(format!("{label}: {slip}"));
        }
        lines.extend(
            self.nearest
                .as_ref()
                .map(|literal| format!(" nearest: {literal} is accepted")),
        );
        lines.extend(self.excerpt.clone());
        lines.extend(
            cause
                .excuse
                .as_ref()
                .map(|excuse| format!("If that is intended, add {excuse}")),
        );
        visible_lines(&lines.join("\n"))
    }
}

pub(super) struct Report {
    name: String,
    seed: u64,
    notes: Vec<String>,
    /// What the test left out, which the user is told even if it passes.
    gaps: Vec<String>,
}

impl Report {
    pub(super) fn new(name: String, seed: u64) -> Report {
        Report {
            name,
            seed,
            notes: Vec::new(),
            gaps: Vec::new(),
        }
    }

    fn note(&mut self, note: &str) {
        if self.notes.iter().all(|known| known != note) {
            self.notes.push(note.to_owned());
        }
    }

    pub(super) fn gap(&mut self, gap: String) {
        self.note(&gap);
        self.gaps.push(gap);
    }

    /// The test harness captures `eprintln!` and hides it on a pass, so this writes to the stream itself.
    pub(super) fn print_gaps(&self) {
        let thread = std::thread::current();
        let test = thread
            .name()
            .filter(|&name| name != "main")
            .map_or(String::new(), |name| format!(" in {name}"));
        for gap in &self.gaps {
            // On a terminal, a line of progress may still be open.
            let lead = if io::stderr().is_terminal() { "\n" } else { "" };
            let notice = format!("{lead}nearmiss: the test of {}{test} passed, but {gap}\n", self.name);
            _ = io::stderr().write_all(visible_lines(&notice).as_bytes());
        }
    }

    /// Says how far the code under test got with `Coverage::Extremes`, on the stream itself as for the gaps.
    pub(super) fn print_reach(&self, evidence: &Evidence) {
        for reach in evidence.reach() {
            let notice = format!("nearmiss: in the test of {}, {reach}\n", self.name);
            _ = io::stderr().write_all(visible_lines(&notice).as_bytes());
        }
    }

    /// The report of a run that has found failures.
    pub(super) fn into_error(mut self, trial: &Trial, findings: &Findings, evidence: Evidence) -> Error {
        let title = match findings.entries.len() {
            1 => format!("the code under test disagrees with {}", self.name),
            count => format!("the code under test disagrees with {} in {count} ways", self.name),
        };
        let mut failures = Vec::new();
        let mut assertions = Vec::new();
        for entry in &findings.entries {
            let finding = trial.harness.explain(&entry.failing.text);
            let input = findings.store.encode(&entry.failing.text);
            failures.push(Failure::new(
                input,
                finding.describe(entry),
                entry.cause.words.clone(),
                entry.count,
            ));
            assertions.push(finding.assertion);
        }
        self.note_findings(findings);
        for reach in evidence.reach() {
            self.note(&reach.to_string());
        }
        let doubts = self.note_warnings(trial.engine.warnings());

        let mut parts: Vec<String> = failures.iter().map(ToString::to_string).collect();
        parts.extend(doubts.iter().map(ToString::to_string));
        // A run that stopped early has not examined its near misses.
        let tried = if findings.is_full() {
            String::new()
        } else {
            format!("evidence: {evidence}\n")
        };
        let notes: String = self.notes.iter().map(|note| format!("\nnote: {note}")).collect();
        parts.push(format!(
            "{tried}seed: {0}; run it again with NEARMISS_SEED={0}{notes}",
            self.seed
        ));
        parts.push(format!(
            "A test to paste:\n\n#[test]\nfn found_by_nearmiss() {{\n    {}\n}}",
            assertions.join("\n    ")
        ));
        Error::new(ErrorKind::Disagreement, title).with_report(parts.join("\n\n"), failures, self.notes, evidence)
    }

    fn note_findings(&mut self, findings: &Findings) {
        for note in findings.store.notes.iter().chain(&findings.notes) {
            self.note(note);
        }
        let count = findings.entries.len();
        if findings.is_full() && count > 1 {
            self.note(&format!(
                "the list was cut short at {count} causes; raise `failures` to see more"
            ));
        } else if findings.untraced > 0 {
            let untraced = findings.untraced;
            self.note(&format!("the list was cut short: {untraced} failing inputs were not traced to a cause; raise `failures` to go on"));
        }
    }

    /// Returns the warnings that put the description's labels in doubt, which are shown in full.
    fn note_warnings(&mut self, warnings: Vec<Warning>) -> Vec<Warning> {
        let (doubts, others): (Vec<Warning>, Vec<Warning>) = warnings.into_iter().partition(Warning::bears_on_labels);
        for warning in others.iter().take(SHOWN_WARNINGS) {
            self.note(&format!("the description has a warning: {}", warning.message()));
        }
        doubts
    }
}

#[track_caller]
pub(crate) fn assert_ok<T>(result: Result<T>) {
    if let Err(error) = result {
        panic!("{error}\n");
    }
}
