//! Runs a PEG on a text, with all work on the heap. Rule calls are remembered, so backtracking can be exponential only
//! through pest's stack.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Atomicity, Op, OpId, Peg, Repetition, Site, StackOp, Test, Trace, Visibility};
use crate::automaton::CharSet;
use crate::grammar::syntax::NameId;
use crate::rejection::{Expected, Rejection};
use crate::util::id;

id! {
    /// A state of pest's stack. 0 is the empty one.
    StackId
}

/// A rule in the tree of an accepted text. Trees are flat, in preorder.
pub(crate) struct Match {
    pub(crate) rule: NameId,
    pub(crate) span: Range<usize>,
    /// The index just past its last descendant.
    pub(crate) end: usize,
}

#[derive(Clone, Copy, Default)]
struct Checkpoint {
    at: usize,
    stack: StackId,
    /// The length of `Interpreter::children`.
    children: usize,
}

type Key = (NameId, Atomicity, usize, StackId);

/// A call that has ended.
struct Called {
    rule: NameId,
    /// `None` if it failed.
    span: Option<Range<usize>>,
    stack: StackId,
    shown: bool,
    children: Vec<usize>,
}

/// What is left to do. Those that follow a match find its outcome in `Interpreter::ok`.
#[derive(Clone, Copy)]
enum Task {
    Match(OpId),
    Call(NameId),
    Return(Key, usize),
    /// The operation began at this place, and so many of its parts have run.
    Resume(OpId, Checkpoint, usize),
    Skip,
    /// White space, or with `true` a comment, was tried at this place, after so many turns.
    Skipped(Checkpoint, bool, usize),
}

struct Interpreter<'a> {
    peg: &'a Peg,
    text: &'a str,
    tasks: Vec<Task>,
    ok: bool,
    at: usize,
    atomicity: Atomicity,
    stack: StackId,
    /// By stack: its top, the stack below, and its height.
    pushed: Vec<(&'a str, StackId, usize)>,
    /// A run that ends needs nothing like a stack so high, or a loop of so many turns. Those go on for ever without
    /// reading.
    endless: usize,
    stacks: FxHashMap<(&'a str, StackId), StackId>,
    /// Indices into `calls`. `None` while the call runs.
    memo: FxHashMap<Key, Option<usize>>,
    calls: Vec<Called>,
    children: Vec<usize>,
    /// The furthest offset where a leaf failed outside a predicate, and the leaves that failed there.
    furthest: (usize, Vec<OpId>),
    predicates: usize,
    runtime: Runtime,
    /// Where a predicate gives the opposite of its true outcome.
    flipped: Option<Site>,
    /// `Some` if the tests of predicates are to be listed.
    tests: Option<Vec<Test>>,
}

/// Which of pest's two ways to run a grammar is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Runtime {
    Generated,
    Vm,
}

impl Peg {
    /// Whether `start` consumes all of the text. A text on which pest panics or never ends is not accepted.
    pub(crate) fn accepts(&self, start: NameId, text: &str) -> bool {
        Interpreter::new(self, start, text).accepts()
    }

    /// The same, unless backtracking over the stack makes that costly.
    pub(crate) fn accepts_cheaply(&self, start: NameId, text: &str) -> Option<bool> {
        Interpreter::new(self, start, text).accepts_cheaply()
    }

    /// Whether the parsers that the user may have give different verdicts.
    pub(crate) fn is_disputed(&self, start: NameId, text: &str) -> bool {
        let mut rivals = self.rivals(start, text).peekable();
        if rivals.peek().is_none() {
            return false;
        }
        let verdict = self.accepts(start, text);
        rivals.any(|mut run| run.accepts() != verdict)
    }

    /// The verdict, if it is cheap to find and not disputed.
    pub(crate) fn agreed_verdict(&self, start: NameId, text: &str) -> Option<bool> {
        let verdict = self.accepts_cheaply(start, text)?;
        self.rivals(start, text)
            .all(|mut run| run.accepts_cheaply() == Some(verdict))
            .then_some(verdict)
    }

    /// The other ways to run the grammar that may give another verdict: in the other dialect, and in `pest_vm`.
    fn rivals<'a>(&'a self, start: NameId, text: &'a str) -> impl Iterator<Item = Interpreter<'a>> {
        let other = self.other_dialect.as_deref();
        let generated = other.into_iter().map(|peg| (peg, Runtime::Generated));
        let in_vm = std::iter::once(self)
            .chain(other)
            .filter(|peg| peg.differs_in_vm)
            .map(|peg| (peg, Runtime::Vm));
        generated.chain(in_vm).map(move |(peg, runtime)| Interpreter {
            runtime,
            ..Interpreter::new(peg, start, text)
        })
    }

    /// The verdict with every test of a predicate, if that is cheap.
    pub(crate) fn trace(&self, start: NameId, text: &str) -> Option<Trace> {
        let mut run = Interpreter {
            tests: Some(Vec::new()),
            ..Interpreter::new(self, start, text)
        };
        Some(Trace {
            accepted: run.accepts_cheaply()?,
            tests: run.tests?,
        })
    }

    /// The verdict if one predicate had the opposite outcome at one place, if that is cheap.
    pub(crate) fn accepts_flipping(&self, start: NameId, text: &str, site: Site) -> Option<bool> {
        Interpreter {
            flipped: Some(site),
            ..Interpreter::new(self, start, text)
        }
        .accepts_cheaply()
    }

    pub(crate) fn check(&self, start: NameId, text: &str) -> Result<(), Rejection> {
        let mut run = Interpreter::new(self, start, text);
        if run.accepts() { Ok(()) } else { Err(run.rejection()) }
    }

    /// The start rule, and below it the pairs that pest gives.
    pub(crate) fn tree(&self, start: NameId, text: &str) -> Option<Vec<Match>> {
        let mut run = Interpreter::new(self, start, text);
        let root = run.accepts().then(|| run.calls.len() - 1)?;
        // Each call comes up twice, the second time with its place in the tree.
        let (mut tree, mut pending) = (Vec::<Match>::new(), vec![(root, None::<usize>)]);
        while let Some((index, opened)) = pending.pop() {
            let call = &run.calls[index];
            if let Some(opened) = opened {
                tree[opened].end = tree.len();
                continue;
            } else if call.shown || index == root {
                pending.push((index, Some(tree.len())));
                tree.push(Match {
                    rule: call.rule,
                    span: call.span.clone()?,
                    end: 0,
                });
            }
            pending.extend(call.children.iter().rev().map(|&child| (child, None)));
        }
        Some(tree)
    }
}

impl<'a> Interpreter<'a> {
    fn new(peg: &'a Peg, start: NameId, text: &'a str) -> Interpreter<'a> {
        Interpreter {
            peg,
            text,
            tasks: vec![Task::Call(start)],
            ok: true,
            at: 0,
            atomicity: Atomicity::Spaced,
            stack: StackId(0),
            pushed: vec![("", StackId(0), 0)],
            endless: (text.len() + 1).saturating_mul(peg.ops.len()).saturating_mul(16),
            stacks: FxHashMap::default(),
            memo: FxHashMap::default(),
            calls: Vec::new(),
            children: Vec::new(),
            furthest: (0, Vec::new()),
            predicates: 0,
            runtime: Runtime::Generated,
            flipped: None,
            tests: None,
        }
    }

    fn accepts(&mut self) -> bool {
        self.accepts_within(usize::MAX) == Some(true)
    }

    fn accepts_cheaply(&mut self) -> Option<bool> {
        self.accepts_within(16 * (self.text.len() + 100))
    }

    /// `None` if backtracking goes through more than so many stacks.
    fn accepts_within(&mut self, stacks: usize) -> Option<bool> {
        while let Some(task) = self.tasks.pop() {
            if self.perform(task).is_none() || self.pushed[self.stack.index()].2 > self.endless {
                self.ok = false;
                break;
            } else if self.pushed.len() > stacks {
                return None;
            }
        }
        Some(self.ok && self.at == self.text.len())
    }

    fn rejection(&self) -> Rejection {
        let offset = self.furthest.0.max(if self.ok { self.at } else { 0 });
        let failed = || {
            self.furthest
                .1
                .iter()
                .filter(|_| offset == self.furthest.0)
                .map(|&id| self.peg.op(id))
        };
        let first = |op: &Op| match op {
            Op::Chars(set) => Some(set.clone()),
            Op::Text { text, any_case } => crate::grammar::literal_sets(text, *any_case).next(),
            _ => None,
        };
        let chars = CharSet::union_of(&failed().filter_map(first).collect::<Vec<_>>());
        let end = (self.ok && self.at == offset) || failed().any(|op| matches!(op, Op::End));
        Rejection {
            offset,
            expected: Expected {
                chars,
                end,
                ..Expected::default()
            },
        }
    }

    fn place(&self) -> Checkpoint {
        Checkpoint {
            at: self.at,
            stack: self.stack,
            children: self.children.len(),
        }
    }

    fn go_back(&mut self, place: Checkpoint) {
        (self.at, self.stack) = (place.at, place.stack);
        self.children.truncate(place.children);
    }

    fn is_at(&self, place: Checkpoint) -> bool {
        (self.at, self.stack) == (place.at, place.stack)
    }

    /// `None` where pest would panic or never end.
    fn perform(&mut self, task: Task) -> Option<()> {
        match task {
            Task::Match(id) => self.begin(id)?,
            Task::Resume(id, place, done) => self.resume(id, place, done)?,
            Task::Call(name) if self.runtime == Runtime::Vm && self.peg.replaced.contains_key(&name) => {
                self.tasks.push(Task::Match(self.peg.replaced[&name]))
            }
            Task::Call(name) => {
                let (key, rule) = (
                    (name, self.atomicity, self.at, self.stack),
                    &self.peg.rules[name.index()],
                );
                if let Some(&known) = self.memo.get(&key) {
                    self.take(known?);
                } else {
                    self.memo.insert(key, None);
                    self.atomicity = rule.inside.unwrap_or(self.atomicity);
                    self.tasks
                        .extend([Task::Return(key, self.children.len()), Task::Match(rule.body)]);
                }
            }
            Task::Return(key @ (name, around, start, _), children) => {
                let rule = &self.peg.rules[name.index()];
                let shown = match rule.visibility {
                    Visibility::Silent => false,
                    Visibility::OutsideAtomic => around != Atomicity::Atomic,
                    Visibility::Always => true,
                };
                let (span, children) = (self.ok.then_some(start..self.at), self.children.split_off(children));
                self.calls.push(Called {
                    rule: name,
                    span,
                    stack: self.stack,
                    shown,
                    children,
                });
                self.memo.insert(key, Some(self.calls.len() - 1));
                self.atomicity = around;
                self.take(self.calls.len() - 1);
            }
            Task::Skip if self.atomicity == Atomicity::Spaced => self.try_skipping(false, 0),
            Task::Skip => {}
            Task::Skipped(place, _, turns) if self.ok => {
                (!self.is_at(place) && turns < self.endless).then(|| self.try_skipping(false, turns + 1))?
            }
            Task::Skipped(_, false, turns) => self.try_skipping(true, turns),
            Task::Skipped(place, true, _) => {
                // Only beside white space is a comment tried in a sequence, which gives back what it popped.
                if self.peg.whitespace.is_some() {
                    self.go_back(place);
                }
                self.ok = true;
            }
        }
        Some(())
    }

    fn take(&mut self, index: usize) {
        let call = &self.calls[index];
        (self.ok, self.stack) = (call.span.is_some(), call.stack);
        if let Some(span) = &call.span {
            self.at = span.end;
            self.children
                .extend((call.shown || !call.children.is_empty()).then_some(index));
        }
    }

    fn try_skipping(&mut self, comment: bool, turns: usize) {
        self.tasks.push(Task::Skipped(self.place(), comment, turns));
        self.tasks
            .extend(if comment { self.peg.comment } else { self.peg.whitespace }.map(Task::Call));
        self.ok = false;
    }

    fn begin(&mut self, id: OpId) -> Option<()> {
        let rest = &self.text[self.at..];
        let length = match self.peg.op(id) {
            Op::Text { text, any_case } => rest
                .get(..text.len())
                .filter(|head| {
                    if *any_case {
                        head.eq_ignore_ascii_case(text)
                    } else {
                        head == text
                    }
                })
                .map(str::len),
            Op::Chars(set) => rest.chars().next().filter(|&c| set.contains(c)).map(char::len_utf8),
            Op::Start => (self.at == 0).then_some(0),
            Op::End => rest.is_empty().then_some(0),
            Op::Until(stops) => Some(self.find_stop(id, stops) - self.at),
            Op::PushLiteral(text) => {
                self.push(text);
                Some(0)
            }
            &Op::Stack(op) => self.read_stack(op)?,
            &Op::Call(name) => return self.perform(Task::Call(name)),
            op => {
                self.predicates += usize::from(matches!(op, Op::Ahead { .. }));
                return self.resume(id, self.place(), 0);
            }
        };
        (self.ok, self.at) = (length.is_some(), self.at + length.unwrap_or(0));
        if !self.ok && self.predicates == 0 && self.at >= self.furthest.0 {
            if self.at > self.furthest.0 {
                self.furthest.1.clear();
            }
            self.furthest.0 = self.at;
            self.furthest.1.push(id);
        }
        Some(())
    }

    /// The offset of the first of `stops` from here on, or else the end.
    fn find_stop(&mut self, predicate: OpId, stops: &[String]) -> usize {
        let text = self.text;
        let is_clear = |at: usize| !stops.iter().any(|stop| text[at..].starts_with(stop));
        let mut offsets = text[self.at..].char_indices().map(|(offset, _)| self.at + offset);
        let stop = offsets.find(|&at| is_clear(at) == (self.flipped == Some(Site { predicate, at })));
        let end = stop.unwrap_or(text.len());
        // The places in between are like these two.
        for at in [self.at, end] {
            self.record(Site { predicate, at }, || is_clear(at));
        }
        end
    }

    fn record(&mut self, site: Site, passed: impl FnOnce() -> bool) {
        if self.tests.is_none() {
            return;
        }
        let stack = self
            .top_of_stack(Test::STACK_DEPTH)
            .into_iter()
            .map(String::from)
            .collect();
        self.tests.get_or_insert_default().push(Test {
            site,
            passed: passed(),
            stack,
        });
    }

    /// The last `count` texts of the stack, with the top last.
    fn top_of_stack(&self, count: usize) -> Vec<&'a str> {
        let levels = std::iter::successors(Some(self.stack), |stack| Some(self.pushed[stack.index()].1));
        let mut texts: Vec<&str> = levels
            .take_while(|stack| stack.0 > 0)
            .take(count)
            .map(|stack| self.pushed[stack.index()].0)
            .collect();
        texts.reverse();
        texts
    }

    fn push(&mut self, top: &'a str) {
        let below = self.stack;
        self.stack = *self.stacks.entry((top, below)).or_insert_with(|| {
            self.pushed.push((top, below, self.pushed[below.index()].2 + 1));
            StackId::new(self.pushed.len() - 1)
        });
    }

    /// The length read, if the texts are there. As in pest, what is popped stays popped when they are not.
    fn read_stack(&mut self, op: StackOp) -> Option<Option<usize>> {
        let reach = if matches!(op, StackOp::Peek | StackOp::Pop | StackOp::Drop) {
            1
        } else {
            usize::MAX
        };
        let stack = self.top_of_stack(reach);
        let Some((texts, dropped)) = op.apply(&stack) else {
            return (!matches!(op, StackOp::Peek | StackOp::Pop)).then_some(None);
        };
        let mut length = 0;
        let wrong = texts.iter().position(|text| {
            let is_there = self.text[self.at + length..].starts_with(text);
            length += text.len();
            !is_there
        });
        for _ in 0..wrong.map_or(dropped, |index| dropped.min(index + 1)) {
            self.stack = self.pushed[self.stack.index()].1;
        }
        Some(wrong.is_none().then_some(length))
    }

    fn resume(&mut self, id: OpId, began: Checkpoint, done: usize) -> Option<()> {
        let run = |this: &mut Self, place: Checkpoint, item: OpId, spaced: bool| {
            this.tasks
                .extend([Task::Resume(id, place, done + 1), Task::Match(item)]);
            this.tasks.extend(spaced.then_some(Task::Skip));
        };
        match *self.peg.op(id) {
            Op::Sequence(_) if done > 0 && !self.ok => self.go_back(began),
            Op::Choice(_) if done > 0 && self.ok => {}
            Op::Sequence(ref items) if done < items.len() => run(self, began, items[done], done > 0),
            Op::Choice(ref items) if done < items.len() => run(self, began, items[done], false),
            Op::Optional(item)
            | Op::Repeat(item, _)
            | Op::Ahead { item, .. }
            | Op::Push(item)
            | Op::Restoring(item)
                if done == 0 =>
            {
                run(self, began, item, false);
            }
            Op::Repeat(item, _) if self.ok => (done == 1 || (!self.is_at(began) && done < self.endless))
                .then(|| run(self, self.place(), item, true))?,
            Op::Repeat(_, Repetition::Plus) if done == 1 => self.go_back(began),
            Op::Repeat(_, Repetition::AtomicStar) if self.runtime == Runtime::Generated => self.ok = true,
            Op::Repeat(..) if done > 1 => {
                self.go_back(began);
                self.ok = true;
            }
            Op::Optional(_) | Op::Repeat(..) => self.ok = true,
            Op::Ahead { wanted, .. } => {
                self.go_back(began);
                self.predicates -= 1;
                let site = Site {
                    predicate: id,
                    at: self.at,
                };
                let passed = self.ok == wanted;
                self.record(site, || passed);
                self.ok = passed != (self.flipped == Some(site));
            }
            Op::Push(_) if self.ok => self.push(&self.text[began.at..self.at]),
            Op::Restoring(_) if !self.ok => self.stack = began.stack,
            _ => {}
        }
        Some(())
    }
}
