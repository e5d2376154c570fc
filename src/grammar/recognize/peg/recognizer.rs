//! The verdicts of a PEG from one start rule.
//!
//! A text is accepted if the start rule consumes all of it. One on which pest panics or never ends is rejected.

use std::sync::Arc;

use super::reading::Reading;
use super::run::{Calls, Interpreter, Record, Runtime};
use crate::grammar::recognize::look_aheads::{Site, Trace};
use crate::grammar::recognize::tree::Match;
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::Peg;
use crate::rejection::Rejection;

#[derive(Clone, Copy)]
pub(in crate::grammar::recognize) struct PegRecognizer<'a> {
    pub(in crate::grammar::recognize) peg: &'a Arc<Peg>,
    pub(in crate::grammar::recognize) start: NameId,
}

impl<'a> PegRecognizer<'a> {
    #[inline(always)]
    fn interpreter(self, text: &'a str) -> Interpreter<'a> {
        Interpreter::new(self.peg, self.start, text, Runtime::Generated)
    }

    /// The other ways to run the grammar that may give another verdict: in the other dialect, and in `pest_vm`.
    fn rivals(self, text: &'a str) -> impl Iterator<Item = Interpreter<'a>> {
        let own_dialect = Some(&**self.peg);
        let other_dialect = self.peg.other_dialect.as_deref();
        let candidates = [
            (other_dialect, Runtime::Generated),
            (own_dialect, Runtime::Vm),
            (other_dialect, Runtime::Vm),
        ];
        candidates.into_iter().filter_map(move |(peg, runtime)| {
            let peg = peg?;
            if runtime == Runtime::Vm && !peg.differs_in_vm {
                return None;
            }
            Some(Interpreter::new(peg, self.start, text, runtime))
        })
    }

    pub(crate) fn accepts(self, text: &str) -> bool {
        self.interpreter(text).accepts()
    }

    /// The verdict, unless backtracking over the stack makes it costly to find.
    pub(crate) fn accepts_cheaply(self, text: &str) -> Option<bool> {
        self.interpreter(text).accepts_cheaply()
    }

    pub(crate) fn check(self, text: &str) -> Result<(), Rejection> {
        self.interpreter(text).check()
    }

    /// How a text is read, if it is accepted and that is cheap to find, and the tasks that the run took.
    pub(crate) fn reading(self, text: &str) -> (Option<Reading>, usize) {
        let mut run = self.interpreter(text);
        run.record = Record::Steps;
        let is_accepted = run.accepts_cheaply() == Some(true);
        (is_accepted.then(|| Reading::new(text, run.steps())), run.tasks_done)
    }

    /// Whether the parsers that the user may have give different verdicts.
    pub(crate) fn is_disputed(self, text: &str) -> bool {
        let mut rivals = self.rivals(text).peekable();
        if rivals.peek().is_none() {
            return false;
        }
        let verdict = self.accepts(text);
        rivals.any(|mut rival| rival.accepts() != verdict)
    }

    /// Whether the other parsers that the user may have all accept a text, cheaply.
    pub(crate) fn rivals_accept(self, text: &str) -> bool {
        self.rivals(text).all(|mut rival| rival.accepts_cheaply() == Some(true))
    }

    /// Whether the rule for white space reads all of a text.
    pub(crate) fn is_white_space(self, text: &str) -> bool {
        let rule = self.peg.whitespace;
        rule.is_some_and(|start| PegRecognizer { start, ..self }.accepts(text))
    }

    /// The verdict, if it is cheap to find and not disputed.
    pub(crate) fn agreed_verdict(self, text: &str) -> Option<bool> {
        let verdict = self.accepts_cheaply(text)?;
        for mut rival in self.rivals(text) {
            if rival.accepts_cheaply() != Some(verdict) {
                return None;
            }
        }
        Some(verdict)
    }

    /// The verdict with every test of a predicate, if that is cheap.
    pub(crate) fn trace(self, text: &str) -> Option<Trace> {
        self.interpreter(text).trace()
    }

    /// The verdict if one predicate had the opposite outcome at one place, if that is cheap.
    pub(crate) fn accepts_flipping(self, text: &str, site: Site) -> Option<bool> {
        let mut run = self.interpreter(text);
        run.flip(site);
        run.accepts_cheaply()
    }

    pub(crate) fn uses_stack(self) -> bool {
        !self.peg.stack_nodes.is_empty()
    }

    /// The likeliest reason why the PEG rejects all that its context-free grammar derives.
    pub(crate) fn help_if_none_is_found(self) -> &'static str {
        if self.peg.replaced.is_empty() {
            "look for a repetition or an earlier alternative that takes what a later part needs"
        } else {
            "rename the rules that have the names of built-ins; the warnings list them"
        }
    }
}

impl Peg {
    /// Whether `start` consumes all of a text.
    pub(crate) fn accepts(&self, start: NameId, text: &str) -> bool {
        Interpreter::new(self, start, text, Runtime::Generated).accepts()
    }

    /// The start rule, and below it the calls that matched.
    pub(in crate::grammar) fn tree(&self, start: NameId, text: &str, calls: Calls) -> Option<Vec<Match>> {
        let mut run = Interpreter::new(self, start, text, Runtime::Generated);
        run.record = Record::Calls(calls);
        run.accepts().then(|| run.tree())
    }
}
