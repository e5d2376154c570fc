//! A grammar's look-ahead predicates, as sampling and suites see them: which there are, where a text tests them, and
//! what its verdict would be if one test went the other way.
//!
//! The context-free grammar knows little of them, so texts that they alone rule out have to be looked for.

use super::peg::{Breaches, PegRecognizer};
use crate::automaton::CharSet;
use crate::grammar::syntax::peg::OpId;
use crate::grammar::syntax::{NameId, Syntax};

/// Tells the predicates of one grammar apart.
pub(crate) type PredicateId = OpId;

/// A predicate as the user wrote it.
pub(crate) struct Predicate<'a> {
    pub(crate) id: PredicateId,
    pub(crate) rule: NameId,
    pub(crate) written: &'a str,
}

/// One predicate at one byte offset of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Site {
    pub(crate) predicate: PredicateId,
    pub(crate) at: usize,
}

/// One test of a predicate during a run.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub(crate) site: Site,
    pub(crate) passed: bool,
    /// The last texts that back references can refer to there, with the latest last.
    pub(super) stack: Vec<String>,
}

/// The verdict on a text, with every test of a predicate that led to it.
pub(crate) struct Trace {
    pub(crate) accepted: bool,
    /// The tasks that the run took.
    pub(crate) work: usize,
    pub(crate) tests: Vec<Test>,
}

impl Trace {
    pub(crate) fn fails_at(&self, site: Site) -> bool {
        self.tests.iter().any(|test| test.site == site && !test.passed)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct LookAheads<'a> {
    syntax: &'a Syntax,
    recognizer: PegRecognizer<'a>,
}

impl<'a> LookAheads<'a> {
    pub(super) fn new(syntax: &'a Syntax, recognizer: PegRecognizer<'a>) -> LookAheads<'a> {
        LookAheads { syntax, recognizer }
    }

    /// Whether no rule has a predicate, whether or not the start rule reaches it.
    pub(crate) fn is_empty(self) -> bool {
        !self.recognizer.peg.ops.iter().any(|op| op.is_predicate())
    }

    /// The predicates that the start rule reaches, in the order in which they are written.
    pub(crate) fn reachable(self) -> Vec<Predicate<'a>> {
        let PegRecognizer { peg, start } = self.recognizer;
        let reached = peg.reach(start);
        let mut predicates = Vec::new();
        for rule in self.syntax.names().filter(|name| reached.contains(name)) {
            for id in peg.ops_of(rule) {
                if peg.op(id).is_predicate() {
                    predicates.push(Predicate {
                        id,
                        rule,
                        written: peg.spans[id.index()].text(),
                    });
                }
            }
        }
        predicates
    }

    /// `None` if the verdict is costly to find.
    pub(crate) fn trace(self, text: &str) -> Option<Trace> {
        self.recognizer.trace(text)
    }

    /// The verdict if one predicate had the opposite outcome at one place, or `None` if that is costly to find.
    pub(crate) fn accepts_flipping(self, text: &str, site: Site) -> Option<bool> {
        self.recognizer.accepts_flipping(text, site)
    }

    /// The tables for edits that make predicates fail. Sets of characters are narrowed to `alphabet`.
    pub(crate) fn breaches(self, alphabet: &CharSet) -> Breaches {
        Breaches::new(self.recognizer.peg.clone(), alphabet)
    }
}
