//! What each operation of a PEG does.
//!
//! A leaf is matched at once. Any other operation runs one part at a time, and is resumed with that part's outcome.

use super::{Abort, Checkpoint, Interpreter, Runtime, Task};
use crate::grammar::recognize::look_aheads::{Site, Test};
use crate::grammar::syntax::peg::{Op, OpId, Repetition, StackOp, Step};

/// How many texts of the stack are kept with a test. Predicates seldom read deeper, and a trace should not grow with
/// the stack's height.
const TRACED_STACK_DEPTH: usize = 8;

impl<'a> Interpreter<'a> {
    pub(super) fn begin(&mut self, id: OpId) -> Result<(), Abort> {
        if self.passes_over(&self.openings.by_op.as_slice()[id.index()], self.next_byte()) {
            self.matched = false;
            return Ok(());
        }
        self.note_when_done(Step::Op(id));
        let rest = &self.text[self.at..];
        // The number of bytes that a leaf reads, if it matches.
        let length = match self.peg.op(id) {
            Op::Text { text, any_case } => match rest.get(..text.len()) {
                Some(head) if *any_case && head.eq_ignore_ascii_case(text) => Some(text.len()),
                Some(head) if !*any_case && head == text => Some(text.len()),
                _ => None,
            },
            Op::Chars(set) => match rest.chars().next() {
                Some(c) if set.contains(c) => Some(c.len_utf8()),
                _ => None,
            },
            Op::Start if self.at == 0 => Some(0),
            Op::End if rest.is_empty() => Some(0),
            Op::Start | Op::End => None,
            Op::Until(stops) => Some(self.find_stop(id, stops) - self.at),
            Op::PushLiteral(text) => {
                self.push(text);
                Some(0)
            }
            &Op::Stack(op) => self.read_stack(op)?,
            &Op::Call(name) => return self.call(name),
            Op::Ahead { .. } => {
                self.predicate_depth += 1;
                return self.resume(id, self.checkpoint(), 0);
            }
            Op::Sequence(_) | Op::Choice(_) | Op::Optional(_) | Op::Repeat(..) | Op::Push(_) | Op::Restoring(_) => {
                return self.resume(id, self.checkpoint(), 0);
            }
        };
        self.matched = length.is_some();
        match length {
            Some(length) => self.at += length,
            None => self.note_failure(id),
        }
        Ok(())
    }

    /// Keeps the leaves that failed furthest into the text. What fails inside a predicate was not expected there.
    #[inline(always)]
    fn note_failure(&mut self, leaf: OpId) {
        let Some(furthest) = &mut self.furthest else {
            return;
        };
        if self.predicate_depth > 0 || self.at < furthest.at {
            return;
        }
        if self.at > furthest.at {
            furthest.at = self.at;
            furthest.leaves.clear();
        }
        furthest.leaves.push(leaf);
    }

    /// Tries the first alternative from the index `from` on that is not sure to fail.
    #[inline(always)]
    fn try_alternatives(&mut self, op: OpId, items: &[OpId], began: Checkpoint, from: usize) {
        let openings = self.openings.by_op.as_slice();
        let next = self.next_byte();
        let mut index = from;
        while index < items.len() && self.passes_over(&openings[items[index].index()], next) {
            index += 1;
        }
        self.matched = false;
        if index < items.len() {
            let done = index + 1;
            self.match_then(items[index], Task::Resume { op, began, done });
        }
    }

    /// Goes on with an operation of which `done` parts have run.
    pub(super) fn resume(&mut self, op: OpId, began: Checkpoint, done: usize) -> Result<(), Abort> {
        let next = Task::Resume {
            op,
            began,
            done: done + 1,
        };
        match *self.peg.op(op) {
            Op::Sequence(ref items) => {
                if done > 0 && !self.matched {
                    self.go_back(began);
                } else if done < items.len() {
                    self.tasks.push(next);
                    match done {
                        0 => self.upcoming = Some(items[0]),
                        _ => self.skip_and_match(items[done]),
                    }
                }
            }
            Op::Choice(ref items) => {
                let is_decided = done > 0 && self.matched;
                if !is_decided {
                    self.try_alternatives(op, items, began, done);
                }
            }
            Op::Optional(item)
            | Op::Repeat(item, _)
            | Op::Ahead { item, .. }
            | Op::Push(item)
            | Op::Restoring(item)
                if done == 0 =>
            {
                self.match_then(item, next);
            }
            Op::Optional(_) => self.matched = true,
            Op::Repeat(item, _) if self.matched => return self.take_turn(op, item, began, done),
            Op::Repeat(_, repetition) => self.end_loop(repetition, began, done),
            Op::Ahead { wanted, .. } => self.end_predicate(op, self.matched == wanted, began),
            Op::Push(_) if self.matched => self.push(&self.text[began.at..self.at]),
            Op::Restoring(_) if !self.matched => self.stack = began.stack,
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn match_then(&mut self, item: OpId, next: Task) {
        self.tasks.push(next);
        self.upcoming = Some(item);
    }

    /// Starts another turn of a loop, after `done` that matched.
    #[inline(always)]
    fn take_turn(&mut self, op: OpId, item: OpId, began: Checkpoint, done: usize) -> Result<(), Abort> {
        // Nothing is skipped before the first turn, so the second may read even if the first did not.
        if done > 1 && self.is_endless(began, done) {
            return Err(Abort);
        }
        self.tasks.push(Task::Resume {
            op,
            began: self.checkpoint(),
            done: done + 1,
        });
        self.skip_and_match(item);
        Ok(())
    }

    /// Ends a loop whose turn number `turn`, from `began`, has failed. [`Repetition`] says which turns are undone.
    #[inline(always)]
    fn end_loop(&mut self, repetition: Repetition, began: Checkpoint, turn: usize) {
        let is_undone = match repetition {
            Repetition::Plus => true,
            Repetition::AtomicStar if self.runtime == Runtime::Generated => false,
            Repetition::Star | Repetition::AtomicStar => turn > 1,
        };
        if is_undone {
            self.go_back(began);
        }
        self.matched = turn > 1 || repetition != Repetition::Plus;
    }

    #[inline(always)]
    fn end_predicate(&mut self, predicate: OpId, passed: bool, began: Checkpoint) {
        self.go_back(began);
        self.predicate_depth -= 1;
        let site = Site { predicate, at: self.at };
        self.record(site, || passed);
        self.matched = if self.flipped == Some(site) { !passed } else { passed };
    }

    /// The offset of the first of `stops` from here on, or else the end. Each offset is a test of a predicate, which
    /// passes where no stop starts.
    fn find_stop(&mut self, predicate: OpId, stops: &[String]) -> usize {
        let text = self.text;
        let passes = |at: usize| !stops.iter().any(|stop| text[at..].starts_with(stop));
        let mut end = text.len();
        for (offset, _) in text[self.at..].char_indices() {
            let at = self.at + offset;
            let is_flipped = self.flipped == Some(Site { predicate, at });
            let goes_on = if is_flipped { !passes(at) } else { passes(at) };
            if !goes_on {
                end = at;
                break;
            }
        }
        self.work += end - self.at;
        // The places in between are like these two, so they are left out of the trace.
        for at in [self.at, end] {
            self.record(Site { predicate, at }, || passes(at));
        }
        end
    }

    /// Lists a test, if this run lists them.
    fn record(&mut self, site: Site, passed: impl FnOnce() -> bool) {
        if let Some(tests) = &mut self.tests {
            let top = self.stacks.top_texts(self.stack, TRACED_STACK_DEPTH);
            let stack = top.into_iter().map(String::from).collect();
            tests.push(Test {
                site,
                passed: passed(),
                stack,
            });
        }
    }

    fn push(&mut self, text: &'a str) {
        self.stack = self.stacks.push(self.stack, text);
        self.has_pushed = true;
    }

    /// The length read, if the texts are there. As in pest, what is popped stays popped when they are not.
    fn read_stack(&mut self, op: StackOp) -> Result<Option<usize>, Abort> {
        let needed = match op {
            StackOp::Peek | StackOp::Pop | StackOp::Drop => 1,
            StackOp::PeekAll | StackOp::PopAll | StackOp::PeekSlice(..) => usize::MAX,
        };
        let Some(effect) = op.apply(&self.stacks.top_texts(self.stack, needed)) else {
            // On a stack that is too low, pest panics for these two and fails for the others.
            return if matches!(op, StackOp::Peek | StackOp::Pop) {
                Err(Abort)
            } else {
                Ok(None)
            };
        };
        let mut length = 0;
        for (index, text) in effect.texts.iter().enumerate() {
            if !self.text[self.at + length..].starts_with(text) {
                self.pop(effect.dropped.min(index + 1));
                return Ok(None);
            }
            length += text.len();
        }
        self.pop(effect.dropped);
        Ok(Some(length))
    }

    fn pop(&mut self, count: usize) {
        for _ in 0..count {
            self.stack = self.stacks.pop(self.stack);
        }
    }
}
