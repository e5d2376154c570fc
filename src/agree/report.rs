//! The words of a failure report.

use std::io::{self, IsTerminal, Write};

use crate::diagnostic::visible_lines;
use crate::error::{Error, Failure, Result};
use crate::warning::Warning;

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

    pub(super) fn describe(&self, seen: &str, origin: &str) -> String {
        let mut lines = vec![
            format!("   input: {}", self.literal),
            format!("expected: {}", self.expected),
            format!("    seen: {seen}"),
            format!("    from: {origin}"),
        ];
        lines.extend(
            self.nearest
                .as_ref()
                .map(|literal| format!(" nearest: {literal} is accepted")),
        );
        lines.extend(self.excerpt.clone());
        visible_lines(&lines.join("\n"))
    }
}

pub(super) struct Report {
    name: String,
    seed: u64,
    pub(super) failures: Vec<Failure>,
    pub(super) assertions: Vec<String>,
    /// The warnings that put the description's labels in doubt.
    pub(super) doubts: Vec<Warning>,
    notes: Vec<String>,
    /// What the test left out, which the user is told even if it passes.
    gaps: Vec<String>,
}

impl Report {
    pub(super) fn new(name: String, seed: u64) -> Report {
        Report {
            name,
            seed,
            failures: Vec::new(),
            assertions: Vec::new(),
            doubts: Vec::new(),
            notes: Vec::new(),
            gaps: Vec::new(),
        }
    }

    pub(super) fn note(&mut self, note: &str) {
        if self.notes.iter().all(|known| known != note) {
            self.notes.push(note.to_owned());
        }
    }

    pub(super) fn gap(&mut self, gap: String) {
        self.note(&gap);
        self.gaps.push(gap);
    }

    /// The test harness captures `eprintln!` and hides it on a pass, so this writes to the stream itself.
    fn print_gaps(&self) {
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

    pub(super) fn into_result(self) -> Result<()> {
        let title = match self.failures.len() {
            0 => {
                self.print_gaps();
                return Ok(());
            }
            1 => format!("the code under test disagrees with {}", self.name),
            count => format!("the code under test disagrees with {} on {count} inputs", self.name),
        };
        let mut parts: Vec<String> = self.failures.iter().map(ToString::to_string).collect();
        parts.extend(self.doubts.iter().map(ToString::to_string));
        let notes = self.notes.iter().map(|note| format!("\nnote: {note}"));
        parts.push(format!(
            "seed: {0}; run it again with NEARMISS_SEED={0}{1}",
            self.seed,
            notes.collect::<String>()
        ));
        parts.push(format!(
            "A test to paste:\n\n#[test]\nfn found_by_nearmiss() {{\n    {}\n}}",
            self.assertions.join("\n    ")
        ));
        Err(Error::disagreement(
            title,
            parts.join("\n\n"),
            self.failures,
            self.notes,
        ))
    }
}

#[track_caller]
pub(crate) fn assert_ok(result: Result<()>) {
    if let Err(error) = result {
        panic!("{error}\n");
    }
}
