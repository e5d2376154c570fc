//! Where a run of a PEG tested its predicates.

use super::OpId;

/// One predicate at one offset of a text. [`Op::Until`](super::Op::Until) counts as the `!` that it was written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Site {
    pub(crate) predicate: OpId,
    pub(crate) at: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub(crate) site: Site,
    pub(crate) passed: bool,
    /// The top of pest's stack there, with the last push last.
    pub(crate) stack: Vec<String>,
}

impl Test {
    /// Predicates seldom read deeper into the stack, and a trace should not grow with its height.
    pub(super) const STACK_DEPTH: usize = 8;
}

pub(crate) struct Trace {
    pub(crate) accepted: bool,
    pub(crate) tests: Vec<Test>,
}

impl Trace {
    pub(crate) fn fails_at(&self, site: Site) -> bool {
        self.tests.iter().any(|test| test.site == site && !test.passed)
    }
}
