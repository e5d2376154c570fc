//! Tells where pest skips white space and comments between the items of sequences and repetitions.

use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::{Atomicity, Peg};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    Spaced,
    /// Nothing is skipped, because the rule is atomic or the grammar has neither `WHITESPACE` nor `COMMENT`.
    Tight,
}

impl Spacing {
    /// What holds outside atomic rules.
    pub(super) fn of_grammar(peg: &Peg) -> Spacing {
        if peg.whitespace.is_some() || peg.comment.is_some() {
            Spacing::Spaced
        } else {
            Spacing::Tight
        }
    }

    /// What holds inside a rule that is called where `self` holds.
    pub(super) fn inside(self, peg: &Peg, rule: NameId) -> Spacing {
        match peg.rules[rule.index()].inside {
            None => self,
            Some(Atomicity::Spaced) => Spacing::of_grammar(peg),
            Some(Atomicity::Atomic | Atomicity::Compound) => Spacing::Tight,
        }
    }
}
