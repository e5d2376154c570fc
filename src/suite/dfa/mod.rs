//! The criteria for a minimal DFA. A suite depends on the DFA alone, so equal languages get equal suites.
//!
//! Three words recur. The *access* of a state is the simplest text that leads to it, and its *completion* is the
//! simplest text that it accepts. A *branch* is all the edges from one state to one target, which a hand-written
//! recogniser would test as one set of characters.

mod boundaries;
mod characters;
mod conformance;
mod errors;
mod focus;
mod lexer;
mod measure;
mod names;
mod paths;
mod ranges;
mod standard;
mod transitions;
mod turns;

pub(super) use ranges::{near_outside, tested_ranges};

use super::{Collector, Coverage, Criterion, Target};
use crate::automaton::CharAutomaton;
use crate::error::Result;
use names::Names;

/// What a DFA is there to recognise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The texts of a language.
    WholeTexts,
    /// The tokens of a lexer, by label.
    Tokens,
    /// One of the many parts of a grammar, which gets a lighter `Standard`.
    Part,
}

/// A choice of [`Coverage`], applied to one minimal DFA.
pub(crate) struct OnDfa<'a> {
    names: Names<'a>,
    role: Role,
    coverage: Coverage,
}

impl<'a> OnDfa<'a> {
    pub(crate) fn new(dfa: &'a CharAutomaton, role: Role, coverage: Coverage) -> OnDfa<'a> {
        OnDfa {
            names: Names::new(dfa),
            role,
            coverage,
        }
    }
}

impl Criterion for OnDfa<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        match (self.coverage, self.role) {
            (Coverage::Transitions { degree }, _) => transitions::cover(&self.names, degree, out),
            (Coverage::Conformance { extra_states }, _) => conformance::cover(&self.names, extra_states, out),
            (Coverage::Errors, _) => errors::cover(&self.names, out),
            (Coverage::Standard, Role::Tokens) => lexer::cover(&self.names, out),
            (Coverage::Standard, role) => standard::cover(&self.names, role, out),
            (other, _) => Err(other.does_not_apply("it needs the rules of a grammar", "Transitions { degree }")),
        }
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        measure::targets_of(&self.names, self.role, self.coverage, text)
    }
}
