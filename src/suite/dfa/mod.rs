//! The criteria for a minimal DFA. A suite depends on the DFA alone, so equal languages get equal suites.
//!
//! Three words recur. The *access* of a state is a shortest text that leads to it, and its *completion* is a
//! shortest text that it accepts. A *branch* is all the edges from one state to one target, which a hand-written
//! recogniser would test as one set of characters.

mod boundaries;
mod characters;
mod conformance;
mod errors;
mod focus;
mod leniencies;
mod lexer;
mod loops;
mod measure;
mod names;
mod paths;
mod ranges;
mod standard;
mod transitions;
mod turns;

pub(super) use ranges::{near_outside, tested_ranges};

use super::plain::{DfaFiller, Literals};
use super::size::{self, Pump};
use super::{Collector, Coverage, Criterion, Target};
use crate::automaton::CharAutomaton;
use crate::error::Result;
use focus::Focus;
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
        OnDfa::with_literals(dfa, role, coverage, &Literals::default())
    }

    /// The same for a DFA that comes from a grammar, whose literals the filler follows.
    pub(crate) fn with_literals(
        dfa: &'a CharAutomaton,
        role: Role,
        coverage: Coverage,
        literals: &Literals,
    ) -> OnDfa<'a> {
        let filler = match coverage {
            Coverage::Standard | Coverage::Extremes => DfaFiller::plain(dfa, literals),
            _ => DfaFiller::simplest(dfa),
        };
        OnDfa {
            names: Names::new(dfa, filler),
            role,
            coverage,
        }
    }

    /// The loops, as texts that can be made as long as is wanted.
    pub(super) fn pumps(&self) -> Vec<Pump<'static>> {
        loops::pumps(&self.names, self.role)
    }

    /// Adds only the slips that people make, of all that `Standard` has.
    pub(super) fn cover_leniencies(&self, out: &mut Collector) -> Result<()> {
        leniencies::cover(&self.names, self.role, &Focus::new(self.names.dfa), out)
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
            (Coverage::Extremes, _) => size::cover_extremes(&self.pumps(), &mut |_| Some(true), out),
            (other, _) => Err(other.does_not_apply("it needs the rules of a grammar", "Transitions { degree }")),
        }
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        measure::targets_of(&self.names, self.role, self.coverage, text)
    }
}
