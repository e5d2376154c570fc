//! The calls of rules, and which of them are remembered.
//!
//! A packrat parser remembers every call, which takes far more memory than the text. Here a call is remembered only if
//! it was costly, and from then on it counts as one task for its callers. So no call that is made again costs more than
//! [`WORK_WORTH_REMEMBERING`] tasks, and the memo has at most one entry for so many tasks.

use std::ops::Range;

use super::stack::StackId;
use super::{Abort, Interpreter, Record, Runtime, Task};
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::{Atomicity, Step, Visibility};
use crate::util::id;

/// More would save memory, and make a grammar that backtracks a lot slower by the same factor.
const WORK_WORTH_REMEMBERING: usize = 64;

id! {
    /// A call of a rule that has matched.
    CallId
}

/// All that the outcome of a call depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CallKey {
    rule: NameId,
    /// What holds around the call.
    atomicity: Atomicity,
    at: usize,
    stack: StackId,
}

#[derive(Clone, Copy)]
pub(super) enum Memo {
    Running,
    Ended(Outcome),
}

#[derive(Clone, Copy)]
pub(super) struct Outcome {
    matched: bool,
    end: usize,
    /// The stack that the call left.
    stack: StackId,
    /// The call, if the run's record has it.
    call: Option<CallId>,
}

/// A call in the record of a run.
pub(super) struct Call {
    pub(super) rule: NameId,
    pub(super) span: Range<usize>,
    /// Whether it is in pest's tree.
    pub(super) is_shown: bool,
    pub(super) children: Vec<Child>,
}

pub(super) enum Child {
    Call(CallId),
    Step(Step, Range<usize>),
}

/// A call that has not ended.
pub(super) struct Running {
    key: CallKey,
    /// Its children are those from this index on.
    first_child: usize,
    work_before: usize,
    /// How many of the calls that it is inside began at its own offset.
    leading_callers: usize,
}

impl Interpreter<'_> {
    pub(super) fn call(&mut self, name: NameId) -> Result<(), Abort> {
        if matches!(self.runtime, Runtime::Vm)
            && let Some(&built_in) = self.peg.replaced.get(&name)
        {
            self.upcoming = Some(built_in);
            return Ok(());
        }
        let key = CallKey {
            rule: name,
            atomicity: self.atomicity,
            at: self.at,
            stack: self.stack,
        };
        if self.at < self.memo_end {
            match self.memo.get(&key) {
                // The rule is left-recursive.
                Some(Memo::Running) => return Err(Abort),
                Some(&Memo::Ended(outcome)) => {
                    self.take_outcome(outcome);
                    return Ok(());
                }
                None => {}
            }
        }
        let leading_callers = match self.running.last() {
            Some(caller) if caller.key.at == self.at => caller.leading_callers + 1,
            _ => 0,
        };
        let running = Running {
            key,
            first_child: self.children.len(),
            work_before: self.work,
            leading_callers,
        };
        if self.may_be_left_recursive(&running) {
            self.remember(key, Memo::Running);
        }
        self.running.push(running);
        let rule = &self.peg.rules[name.index()];
        self.atomicity = rule.inside.unwrap_or(self.atomicity);
        self.tasks.push(Task::Return);
        self.upcoming = Some(rule.body);
        Ok(())
    }

    /// Whether some rule is running twice from one offset. Left recursion gets there, and is then caught on its next
    /// round.
    #[inline(always)]
    fn may_be_left_recursive(&self, call: &Running) -> bool {
        call.leading_callers >= self.peg.rules.len()
    }

    fn remember(&mut self, key: CallKey, memo: Memo) {
        self.memo.insert(key, memo);
        self.memo_end = self.memo_end.max(key.at + 1);
    }

    pub(super) fn end_call(&mut self) {
        let Some(running) = self.running.pop() else {
            return;
        };
        let outcome = Outcome {
            matched: self.matched,
            end: self.at,
            stack: self.stack,
            call: self.record_call(&running),
        };
        if self.work - running.work_before > WORK_WORTH_REMEMBERING || self.may_be_left_recursive(&running) {
            self.remember(running.key, Memo::Ended(outcome));
            self.work = running.work_before;
        }
        self.atomicity = running.key.atomicity;
        self.take_outcome(outcome);
    }

    /// Adds the call that has just ended to the record, if it belongs there. The start rule always does.
    #[inline(always)]
    fn record_call(&mut self, running: &Running) -> Option<CallId> {
        if matches!(self.record, Record::Nothing) {
            return None;
        }
        let children = self.children.split_off(running.first_child);
        let key = running.key;
        let is_shown = match self.peg.rules[key.rule.index()].visibility {
            Visibility::Silent => false,
            Visibility::OutsideAtomic => key.atomicity != Atomicity::Atomic,
            Visibility::Always => true,
        };
        let is_wanted = is_shown || !children.is_empty() || self.record.has_hidden_calls() || self.running.is_empty();
        if !self.matched || !is_wanted {
            return None;
        }
        self.calls.push(Call {
            rule: key.rule,
            span: key.at..self.at,
            is_shown,
            children,
        });
        Some(CallId::new(self.calls.len() - 1))
    }

    /// Goes on as if a call had just ended.
    #[inline(always)]
    fn take_outcome(&mut self, outcome: Outcome) {
        self.matched = outcome.matched;
        self.stack = outcome.stack;
        self.at = outcome.end;
        if let Some(call) = outcome.call {
            self.children.push(Child::Call(call));
        }
    }
}

#[cfg(all(test, feature = "pest"))]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::source::Source;

    /// The verdict from the first rule, the tasks that it took, and the entries of the memo.
    fn run(grammar: &str, text: &str) -> (bool, usize, usize) {
        let syntax = crate::notation::pest::read(&[Source::new("test", grammar)], &Limits::new()).unwrap();
        let peg = syntax.peg.unwrap();
        let mut run = Interpreter::new(&peg, NameId(0), text, Runtime::Generated);
        (run.accepts(), run.tasks_done, run.memo.len())
    }

    #[test]
    fn a_grammar_that_would_backtrack_exponentially_takes_linear_work() {
        let grammar = r#"s = { t ~ "+" | u ~ "-" | t }  t = { "(" ~ s ~ ")" | "x" }  u = { t }"#;
        let tasks = |depth: usize| {
            let (is_accepted, tasks, _) = run(grammar, &format!("{}x{}", "(".repeat(depth), ")".repeat(depth)));
            assert!(is_accepted);
            tasks
        };
        assert!(tasks(2000) <= 11 * tasks(200));
    }

    #[test]
    fn cheap_calls_are_not_remembered() {
        let (is_accepted, _, entries) = run(r#"s = { t* }  t = { u ~ "," }  u = { "a" }"#, &"a,".repeat(1000));
        assert!(is_accepted && entries == 1, "{entries}");
    }

    #[test]
    fn left_recursion_that_pest_overlooks_is_rejected() {
        assert!(
            !run(
                r#"s = { PEEK_ALL ~ t }  t = @{ PEEK_ALL ~ u }  u = !{ PEEK_ALL ~ s }"#,
                "a"
            )
            .0
        );
    }
}
