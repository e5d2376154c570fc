//! One text set before the code under test, with the user's excuses applied.

use super::excuses::Excuses;
use super::guard::Guard;
use super::harness::{Harness, Mismatch};
use crate::engine::Engine;
use crate::request::{LengthRange, Verdict};

pub(super) struct Trial<'a> {
    pub(super) engine: &'a dyn Engine,
    pub(super) harness: &'a mut dyn Harness,
    pub(super) guard: Guard,
    pub(super) excuses: Excuses<'a>,
    pub(super) length_range: Option<LengthRange>,
}

pub(super) enum Outcome {
    Agrees,
    Ignored,
    KnowinglyRefused,
    Differs(Mismatch),
}

impl Trial<'_> {
    pub(super) fn verdict(&self, text: &str) -> Verdict {
        Verdict::of(self.engine.accepts(text))
    }

    pub(super) fn has_allowed_length(&self, text: &str) -> bool {
        self.length_range.is_none_or(|range| range.holds(text))
    }

    /// `expected` is the text's right verdict.
    pub(super) fn run(&mut self, text: &str, expected: Verdict) -> Outcome {
        if self.engine.steering().is_some_and(|steering| !steering.admits(text)) {
            return Outcome::Ignored;
        }
        self.run_steered(text, expected)
    }

    /// The same for a text that is known to meet the steering.
    pub(super) fn run_steered(&mut self, text: &str, expected: Verdict) -> Outcome {
        if !self.has_allowed_length(text) || self.excuses.ignores(self.engine.structure(), text, expected) {
            return Outcome::Ignored;
        }
        match self.guard.run(self.harness, text, expected) {
            None => Outcome::Agrees,
            Some(Mismatch::Refuses { message }) if self.excuses.knows_refusal(&message) => Outcome::KnowinglyRefused,
            Some(mismatch) => Outcome::Differs(mismatch),
        }
    }
}
