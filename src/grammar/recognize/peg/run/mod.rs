//! Runs a PEG on a text, with all work on the heap. Rule calls are remembered, so backtracking can be exponential only
//! through pest's stack.
//!
//! This file has the loop over tasks, the calls of rules and the skipping of white space. `ops` has the operations, and
//! `report` reads the results. As in pest, a match that fails may leave the stack popped.

mod ops;
mod report;
mod stack;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::grammar::recognize::look_aheads::{Site, Test, Trace};
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::{Atomicity, OpId, Peg, Visibility};
use crate::util::id;
use stack::{StackId, Stacks};

/// A run that ends needs nothing like so many turns of a loop, or texts on the stack, for each operation at each
/// offset of the text.
const ENDLESS_FACTOR: usize = 16;
/// A cheap run may go through so many states of the stack for each byte. Only backtracking over pushes needs more.
const CHEAP_STACKS_PER_BYTE: usize = 16;
/// A text's budget is that of one with so many more bytes, so that a short text is not given up on.
const CHEAP_EXTRA_BYTES: usize = 100;

id! {
    /// A call of a rule that has ended.
    CallId
}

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

/// All that the outcome of a call depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CallKey {
    rule: NameId,
    /// What holds around the call.
    atomicity: Atomicity,
    at: usize,
    stack: StackId,
}

#[derive(Clone, Copy)]
enum Memo {
    Running,
    Ended(CallId),
}

/// The outcome of a call.
struct Call {
    rule: NameId,
    /// `None` if it failed.
    span: Option<Range<usize>>,
    /// The stack that it left.
    stack: StackId,
    /// Whether it is in the tree.
    is_shown: bool,
    children: Vec<CallId>,
}

/// Which calls a tree has.
#[derive(Clone, Copy)]
pub(in crate::grammar) enum Calls {
    /// The pairs that pest gives.
    Shown,
    /// Also the silent rules, and those inside atomic ones.
    All,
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
    /// Ends a call, whose children are those from this index on.
    Return {
        key: CallKey,
        first_child: usize,
    },
    /// Skips white space and comments, outside atomic rules.
    Skip,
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
    pub(super) kept_calls: Calls,
    tasks: Vec<Task>,
    /// Whether the last match succeeded.
    matched: bool,
    /// The byte offset in `text`.
    at: usize,
    atomicity: Atomicity,
    stack: StackId,
    stacks: Stacks<'a>,
    /// A stack so high, or a loop of so many turns, is taken to go on for ever without reading.
    endless: usize,
    memo: FxHashMap<CallKey, Memo>,
    calls: Vec<Call>,
    /// The calls for the tree that the running calls have made so far, those of the outermost first.
    children: Vec<CallId>,
    furthest: Furthest,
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
            kept_calls: Calls::Shown,
            tasks: vec![Task::Call(start)],
            matched: true,
            at: 0,
            atomicity: Atomicity::Spaced,
            stack: stack::EMPTY,
            stacks: Stacks::new(),
            endless: offsets.saturating_mul(peg.ops.len()).saturating_mul(ENDLESS_FACTOR),
            memo: FxHashMap::default(),
            calls: Vec::new(),
            children: Vec::new(),
            furthest: Furthest::default(),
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
            tests: self.tests.unwrap_or_default(),
        })
    }

    /// The verdict, or `None` if backtracking goes through more than so many states of the stack.
    fn accepts_within(&mut self, most_stacks: usize) -> Option<bool> {
        while let Some(task) = self.tasks.pop() {
            if self.perform(task).is_err() || self.stacks.height(self.stack) > self.endless {
                self.matched = false;
                break;
            }
            if self.stacks.count() > most_stacks {
                return None;
            }
        }
        Some(self.matched && self.at == self.text.len())
    }

    fn perform(&mut self, task: Task) -> Result<(), Abort> {
        match task {
            Task::Match(op) => self.begin(op),
            Task::Resume { op, began, done } => self.resume(op, began, done),
            Task::Call(rule) => self.call(rule),
            Task::Return { key, first_child } => {
                self.end_call(key, first_child);
                Ok(())
            }
            Task::Skip => {
                if self.atomicity == Atomicity::Spaced {
                    self.try_filler(Filler::Whitespace, 0);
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

    fn call(&mut self, name: NameId) -> Result<(), Abort> {
        if self.runtime == Runtime::Vm
            && let Some(&built_in) = self.peg.replaced.get(&name)
        {
            self.tasks.push(Task::Match(built_in));
            return Ok(());
        }
        let key = CallKey {
            rule: name,
            atomicity: self.atomicity,
            at: self.at,
            stack: self.stack,
        };
        match self.memo.get(&key) {
            // The rule is left-recursive.
            Some(Memo::Running) => return Err(Abort),
            Some(&Memo::Ended(call)) => self.take_outcome(call),
            None => {
                let rule = &self.peg.rules[name.index()];
                self.memo.insert(key, Memo::Running);
                self.atomicity = rule.inside.unwrap_or(self.atomicity);
                self.tasks.push(Task::Return {
                    key,
                    first_child: self.children.len(),
                });
                self.tasks.push(Task::Match(rule.body));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn end_call(&mut self, key: CallKey, first_child: usize) {
        let is_shown = match self.peg.rules[key.rule.index()].visibility {
            Visibility::Silent => false,
            Visibility::OutsideAtomic => key.atomicity != Atomicity::Atomic,
            Visibility::Always => true,
        };
        let span = if self.matched { Some(key.at..self.at) } else { None };
        let children = self.children.split_off(first_child);
        let call = CallId::new(self.calls.len());
        self.calls.push(Call {
            rule: key.rule,
            span,
            stack: self.stack,
            is_shown,
            children,
        });
        self.memo.insert(key, Memo::Ended(call));
        self.atomicity = key.atomicity;
        self.take_outcome(call);
    }

    /// Goes on as if a call had just ended.
    fn take_outcome(&mut self, id: CallId) {
        let call = &self.calls[id.index()];
        self.matched = call.span.is_some();
        self.stack = call.stack;
        if let Some(span) = &call.span {
            self.at = span.end;
            if call.is_shown || !call.children.is_empty() || matches!(self.kept_calls, Calls::All) {
                self.children.push(id);
            }
        }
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
            self.try_filler(Filler::Whitespace, turns + 1);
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
