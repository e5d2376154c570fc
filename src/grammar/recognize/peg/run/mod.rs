//! Runs a PEG on a text, with all work on the heap. Costly calls are remembered, so backtracking can be exponential only
//! through pest's stack.
//!
//! This file has the loop over tasks and the skipping of white space. `calls` has the calls of rules, `ops` has the
//! operations, and `report` reads the results. As in pest, a match that fails may leave the stack popped.

mod calls;
mod ops;
mod report;
mod stack;

use rustc_hash::FxHashMap;

use crate::grammar::recognize::look_aheads::{Site, Test, Trace};
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::openings::{Bytes, Opening, Openings};
use crate::grammar::syntax::peg::{Atomicity, OpId, Peg, Step};
use calls::{Call, CallKey, Child, Memo, Running};
use stack::{StackId, Stacks};

/// A run that ends needs nothing like so many turns of a loop, or texts on the stack, for each operation at each
/// offset of the text.
const ENDLESS_FACTOR: usize = 16;
/// A cheap run may go through so many states of the stack for each byte. Only backtracking over pushes needs more.
const CHEAP_STACKS_PER_BYTE: usize = 16;
/// A text's budget is that of one with so many more bytes, so that a short text is not given up on.
const CHEAP_EXTRA_BYTES: usize = 100;

/// Which of pest's two ways to run a grammar is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Runtime {
    /// A parser from `pest_derive`.
    Generated,
    /// `pest_vm`.
    Vm,
}

/// Here pest would panic or never end, so the whole text is rejected.
struct Abort;

/// A state to backtrack to.
#[derive(Clone, Copy)]
struct Checkpoint {
    at: usize,
    stack: StackId,
    /// The length of [`Interpreter::children`].
    children: usize,
}

/// Which calls a tree has.
#[derive(Clone, Copy)]
pub(in crate::grammar) enum Calls {
    /// The pairs that pest gives.
    Shown,
    /// Also the silent rules, and those inside atomic ones.
    All,
}

/// What a run keeps of the parse, besides the verdict.
#[derive(Clone, Copy)]
pub(super) enum Record {
    Nothing,
    Calls(Calls),
    /// Every step, with its span.
    Steps,
}

impl Record {
    fn has_hidden_calls(self) -> bool {
        matches!(self, Record::Calls(Calls::All))
    }
}

/// What may be skipped between the items of a sequence or a loop.
#[derive(Clone, Copy)]
enum Filler {
    Whitespace,
    Comment,
}

/// What is left to do. Those that follow a match find its outcome in [`Interpreter::matched`].
#[derive(Clone, Copy)]
enum Task {
    Match(OpId),
    /// Goes on with an operation of which `done` parts have run. In a loop, `began` is where the last turn began.
    Resume {
        op: OpId,
        began: Checkpoint,
        done: usize,
    },
    Call(NameId),
    /// Ends the innermost call that is running.
    Return,
    /// Records a step that began at `start`, if it has matched.
    Note {
        step: Step,
        start: usize,
    },
    /// Goes on skipping after a filler was tried, with `turns` fillers skipped before it.
    Skipped {
        filler: Filler,
        began: Checkpoint,
        turns: usize,
    },
}

/// The furthest offset where a leaf failed outside a predicate, and the leaves that failed there.
#[derive(Default)]
struct Furthest {
    at: usize,
    leaves: Vec<OpId>,
}

pub(super) struct Interpreter<'a> {
    peg: &'a Peg,
    text: &'a str,
    runtime: Runtime,
    pub(super) record: Record,
    openings: &'a Openings,
    tasks: Vec<Task>,
    /// An operation to match before any of `tasks`. Half of all tasks are such, and are spared the way through the list.
    upcoming: Option<OpId>,
    /// Whether the last match succeeded.
    matched: bool,
    /// The byte offset in `text`.
    at: usize,
    atomicity: Atomicity,
    stack: StackId,
    stacks: Stacks<'a>,
    /// Whether the last task pushed a text. No other can take the stack past its bounds.
    has_pushed: bool,
    /// A stack so high, or a loop of so many turns, is taken to go on for ever without reading.
    endless: usize,
    memo: FxHashMap<CallKey, Memo>,
    /// The memo has no call from this offset on.
    memo_end: usize,
    /// A measure of time that does not depend on the machine.
    pub(super) tasks_done: usize,
    /// The tasks that have been done, less those of the calls that are remembered.
    work: usize,
    /// The outermost comes first.
    running: Vec<Running>,
    calls: Vec<Call>,
    /// What the running calls have recorded so far, that of the outermost first.
    children: Vec<Child>,
    /// `Some` if the run is to say what was expected.
    furthest: Option<Furthest>,
    /// How many predicates are being tested, one inside the other.
    predicate_depth: usize,
    /// Where a predicate gives the opposite of its true outcome.
    flipped: Option<Site>,
    /// `Some` if the tests of predicates are to be listed.
    tests: Option<Vec<Test>>,
}

impl<'a> Interpreter<'a> {
    pub(super) fn new(peg: &'a Peg, start: NameId, text: &'a str, runtime: Runtime) -> Interpreter<'a> {
        let offsets = text.len() + 1;
        Interpreter {
            peg,
            text,
            runtime,
            record: Record::Nothing,
            openings: peg.openings(),
            tasks: vec![Task::Call(start)],
            upcoming: None,
            matched: true,
            at: 0,
            atomicity: Atomicity::Spaced,
            stack: stack::EMPTY,
            stacks: Stacks::new(),
            has_pushed: false,
            endless: offsets.saturating_mul(peg.ops.len()).saturating_mul(ENDLESS_FACTOR),
            memo: FxHashMap::default(),
            memo_end: 0,
            tasks_done: 0,
            work: 0,
            running: Vec::new(),
            calls: Vec::new(),
            children: Vec::new(),
            furthest: None,
            predicate_depth: 0,
            flipped: None,
            tests: None,
        }
    }

    /// Makes one predicate give the opposite of its true outcome at one place.
    pub(super) fn flip(&mut self, site: Site) {
        self.flipped = Some(site);
    }

    pub(super) fn accepts(&mut self) -> bool {
        self.accepts_within(usize::MAX) == Some(true)
    }

    pub(super) fn accepts_cheaply(&mut self) -> Option<bool> {
        self.accepts_within(CHEAP_STACKS_PER_BYTE * (self.text.len() + CHEAP_EXTRA_BYTES))
    }

    /// The verdict with every test of a predicate, if that is cheap.
    pub(super) fn trace(mut self) -> Option<Trace> {
        self.tests = Some(Vec::new());
        let accepted = self.accepts_cheaply()?;
        Some(Trace {
            accepted,
            work: self.tasks_done,
            tests: self.tests.unwrap_or_default(),
        })
    }

    /// The verdict, or `None` if backtracking goes through more than so many states of the stack.
    fn accepts_within(&mut self, most_stacks: usize) -> Option<bool> {
        loop {
            let outcome = if let Some(op) = self.upcoming {
                self.upcoming = None;
                self.begin(op)
            } else if let Some(task) = self.tasks.pop() {
                self.perform(task)
            } else {
                break;
            };
            self.work += 1;
            self.tasks_done += 1;
            if outcome.is_err() {
                self.matched = false;
                break;
            }
            if self.has_pushed {
                self.has_pushed = false;
                if self.stacks.height(self.stack) > self.endless {
                    self.matched = false;
                    break;
                }
                if self.stacks.count() > most_stacks {
                    return None;
                }
            }
        }
        Some(self.matched && self.at == self.text.len())
    }

    #[inline(always)]
    fn perform(&mut self, task: Task) -> Result<(), Abort> {
        match task {
            Task::Match(op) => self.begin(op),
            Task::Resume { op, began, done } => self.resume(op, began, done),
            Task::Call(rule) => self.call(rule),
            Task::Return => {
                self.end_call();
                Ok(())
            }
            Task::Note { step, start } => {
                if self.matched {
                    self.children.push(Child::Step(step, start..self.at));
                }
                Ok(())
            }
            Task::Skipped { filler, began, turns } => self.go_on_skipping(filler, began, turns),
        }
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            at: self.at,
            stack: self.stack,
            children: self.children.len(),
        }
    }

    fn go_back(&mut self, to: Checkpoint) {
        self.at = to.at;
        self.stack = to.stack;
        self.children.truncate(to.children);
    }

    /// Whether a loop would never end: its last turn, from `began`, changed nothing, or it has had too many.
    fn is_endless(&self, began: Checkpoint, turns: usize) -> bool {
        let is_unchanged = self.at == began.at && self.stack == began.stack;
        is_unchanged || turns >= self.endless
    }

    /// Whether an operation with this opening need not be tried here: it is sure to fail, and the run has no use for
    /// the way in which it does.
    #[inline(always)]
    fn passes_over(&self, opening: &Opening, next: Bytes) -> bool {
        opening.rules_out(next) && self.furthest.is_none() && !(opening.has_predicate && self.tests.is_some())
    }

    #[inline(always)]
    fn next_byte(&self) -> Bytes {
        Bytes::at(self.text.as_bytes(), self.at)
    }

    /// Records the step that begins here once it has ended, if this run records steps.
    #[inline(always)]
    fn note_when_done(&mut self, step: Step) {
        if matches!(self.record, Record::Steps) {
            self.tasks.push(Task::Note { step, start: self.at });
        }
    }

    /// Matches an item of a sequence or a loop after any white space and comments, which atomic rules do not skip.
    #[inline(always)]
    fn skip_and_match(&mut self, item: OpId) {
        let is_spaced = matches!(self.atomicity, Atomicity::Spaced);
        if is_spaced && !self.passes_over(&self.openings.filler, self.next_byte()) {
            self.tasks.push(Task::Match(item));
            self.note_when_done(Step::SkipBefore(item));
            self.try_filler(Filler::Whitespace, 0);
            return;
        }
        if is_spaced && matches!(self.record, Record::Steps) {
            self.children
                .push(Child::Step(Step::SkipBefore(item), self.at..self.at));
        }
        self.upcoming = Some(item);
    }

    /// A filler that the grammar has no rule for fails.
    fn try_filler(&mut self, filler: Filler, turns: usize) {
        self.tasks.push(Task::Skipped {
            filler,
            began: self.checkpoint(),
            turns,
        });
        let rule = match filler {
            Filler::Whitespace => self.peg.whitespace,
            Filler::Comment => self.peg.comment,
        };
        if let Some(rule) = rule {
            self.tasks.push(Task::Call(rule));
        }
        self.matched = false;
    }

    /// Each turn tries white space and then a comment. Skipping ends when both fail.
    #[inline(always)]
    fn go_on_skipping(&mut self, tried: Filler, began: Checkpoint, turns: usize) -> Result<(), Abort> {
        if self.matched {
            if self.is_endless(began, turns) {
                return Err(Abort);
            }
            if !self.passes_over(&self.openings.filler, self.next_byte()) {
                self.try_filler(Filler::Whitespace, turns + 1);
            }
            return Ok(());
        }
        match tried {
            Filler::Whitespace => self.try_filler(Filler::Comment, turns),
            Filler::Comment => {
                // Only beside white space is a comment tried in a sequence, which gives back what it popped.
                if self.peg.whitespace.is_some() {
                    self.go_back(began);
                }
                self.matched = true;
            }
        }
        Ok(())
    }
}
