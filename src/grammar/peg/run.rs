//! Runs a PEG on a text, with all work on the heap. Rule calls are remembered, so backtracking can be exponential only
//! through pest's stack.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Atomicity, Op, OpId, Peg, StackOp};
use crate::automaton::CharSet;
use crate::grammar::syntax::NameId;
use crate::id::id;
use crate::rejection::{Expected, Rejection};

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
struct Place {
    at: usize,
    stack: StackId,
    /// The length of `Run::children`.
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

/// What is left to do. Those that follow a match find its outcome in `Run::ok`.
#[derive(Clone, Copy)]
enum Task {
    Match(OpId),
    Call(NameId),
    Return(Key, usize),
    /// The operation began at this place, and so many of its parts have run.
    Resume(OpId, Place, usize),
    Skip,
    /// White space, or with `true` a comment, was tried at this place, after so many turns.
    Skipped(Place, bool, usize),
}

struct Run<'a> {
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
    prefers_built_ins: bool,
}

impl Peg {
    /// Whether `start` consumes all of the text. A text on which pest panics or never ends is not accepted.
    pub(crate) fn accepts(&self, start: NameId, text: &str) -> bool {
        Run::new(self, start, text).accepts()
    }

    /// The same, unless backtracking over the stack makes that costly.
    pub(crate) fn accepts_cheaply(&self, start: NameId, text: &str) -> Option<bool> {
        Run::new(self, start, text).accepts_within(16 * (text.len() + 100))
    }

    /// Whether `pest_derive` and `pest_vm` give different verdicts.
    pub(crate) fn is_disputed(&self, start: NameId, text: &str) -> bool {
        !self.replaced.is_empty()
            && Run { prefers_built_ins: true, ..Run::new(self, start, text) }.accepts() != self.accepts(start, text)
    }

    pub(crate) fn check(&self, start: NameId, text: &str) -> Result<(), Rejection> {
        let mut run = Run::new(self, start, text);
        if run.accepts() { Ok(()) } else { Err(run.rejection()) }
    }

    /// The start rule, and below it the pairs that pest gives.
    pub(crate) fn tree(&self, start: NameId, text: &str) -> Option<Vec<Match>> {
        let mut run = Run::new(self, start, text);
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
                tree.push(Match { rule: call.rule, span: call.span.clone()?, end: 0 });
            }
            pending.extend(call.children.iter().rev().map(|&child| (child, None)));
        }
        Some(tree)
    }
}

impl<'a> Run<'a> {
    fn new(peg: &'a Peg, start: NameId, text: &'a str) -> Run<'a> {
        Run {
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
            prefers_built_ins: false,
        }
    }

    fn accepts(&mut self) -> bool {
        self.accepts_within(usize::MAX) == Some(true)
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
        let failed = || self.furthest.1.iter().filter(|_| offset == self.furthest.0).map(|&id| self.peg.op(id));
        let first = |op: &Op| match op {
            Op::Chars(set) => Some(set.clone()),
            Op::Text { text, any_case } => crate::grammar::literal_sets(text, *any_case).next(),
            _ => None,
        };
        let chars = CharSet::union_of(&failed().filter_map(first).collect::<Vec<_>>());
        let end = (self.ok && self.at == offset) || failed().any(|op| matches!(op, Op::End));
        Rejection { offset, expected: Expected { chars, end, ..Expected::default() } }
    }

    fn place(&self) -> Place {
        Place { at: self.at, stack: self.stack, children: self.children.len() }
    }

    fn go_back(&mut self, place: Place) {
        (self.at, self.stack) = (place.at, place.stack);
        self.children.truncate(place.children);
    }

    fn is_at(&self, place: Place) -> bool {
        (self.at, self.stack) == (place.at, place.stack)
    }

    /// `None` where pest would panic or never end.
    fn perform(&mut self, task: Task) -> Option<()> {
        match task {
            Task::Match(id) => self.begin(id)?,
            Task::Resume(id, place, done) => self.resume(id, place, done)?,
            Task::Call(name) if self.prefers_built_ins && self.peg.replaced.contains_key(&name) => {
                self.tasks.push(Task::Match(self.peg.replaced[&name]))
            }
            Task::Call(name) => {
                let (key, rule) = ((name, self.atomicity, self.at, self.stack), &self.peg.rules[name.index()]);
                if let Some(&known) = self.memo.get(&key) {
                    self.take(known?);
                } else {
                    self.memo.insert(key, None);
                    self.atomicity = rule.inside.unwrap_or(self.atomicity);
                    self.tasks.extend([Task::Return(key, self.children.len()), Task::Match(rule.body)]);
                }
            }
            Task::Return(key @ (name, around, start, _), children) => {
                let rule = &self.peg.rules[name.index()];
                let shown = !rule.silent
                    && (around != Atomicity::Atomic || rule.inside.is_some_and(|inside| inside != Atomicity::Atomic));
                let (span, children) = (self.ok.then_some(start..self.at), self.children.split_off(children));
                self.calls.push(Called { rule: name, span, stack: self.stack, shown, children });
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
            Task::Skipped(_, true, _) => self.ok = true,
        }
        Some(())
    }

    fn take(&mut self, index: usize) {
        let call = &self.calls[index];
        (self.ok, self.stack) = (call.span.is_some(), call.stack);
        if let Some(span) = &call.span {
            self.at = span.end;
            self.children.extend((call.shown || !call.children.is_empty()).then_some(index));
        }
    }

    fn try_skipping(&mut self, comment: bool, turns: usize) {
        self.tasks.push(Task::Skipped(self.place(), comment, turns));
        self.tasks.extend(if comment { self.peg.comment } else { self.peg.whitespace }.map(Task::Call));
        self.ok = false;
    }

    fn begin(&mut self, id: OpId) -> Option<()> {
        let rest = &self.text[self.at..];
        let length = match self.peg.op(id) {
            Op::Text { text, any_case } => rest
                .get(..text.len())
                .filter(|head| if *any_case { head.eq_ignore_ascii_case(text) } else { head == text })
                .map(str::len),
            Op::Chars(set) => rest.chars().next().filter(|&c| set.contains(c)).map(char::len_utf8),
            Op::Start => (self.at == 0).then_some(0),
            Op::End => rest.is_empty().then_some(0),
            Op::Until(stops) => {
                let is_stop = |&at: &usize| stops.iter().any(|stop| rest[at..].starts_with(stop));
                Some(rest.char_indices().map(|(at, _)| at).find(is_stop).unwrap_or(rest.len()))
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

    /// The length read, if the texts are there. As in pest, what is popped stays popped when they are not.
    fn read_stack(&mut self, op: StackOp) -> Option<Option<usize>> {
        let reach = if matches!(op, StackOp::Peek | StackOp::Pop | StackOp::Drop) { 1 } else { usize::MAX };
        let levels = std::iter::successors(Some(self.stack), |stack| Some(self.pushed[stack.index()].1));
        let mut stack: Vec<&str> =
            levels.take_while(|stack| stack.0 > 0).take(reach).map(|stack| self.pushed[stack.index()].0).collect();
        stack.reverse();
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

    fn resume(&mut self, id: OpId, began: Place, done: usize) -> Option<()> {
        let run = |this: &mut Self, place: Place, item: OpId, spaced: bool| {
            this.tasks.extend([Task::Resume(id, place, done + 1), Task::Match(item)]);
            this.tasks.extend(spaced.then_some(Task::Skip));
        };
        match *self.peg.op(id) {
            Op::Sequence(_) if done > 0 && !self.ok => self.go_back(began),
            Op::Choice(_) if done > 0 && self.ok => {}
            Op::Sequence(ref items) if done < items.len() => run(self, began, items[done], done > 0),
            Op::Choice(ref items) if done < items.len() => run(self, began, items[done], false),
            Op::Optional(item) | Op::Repeat(item) | Op::Ahead { item, .. } | Op::Push(item) | Op::Restoring(item)
                if done == 0 =>
            {
                run(self, began, item, false);
            }
            Op::Repeat(item) if self.ok => (done == 1 || (!self.is_at(began) && done < self.endless))
                .then(|| run(self, self.place(), item, true))?,
            Op::Repeat(_) if done > 1 => {
                self.go_back(began);
                self.ok = true;
            }
            Op::Optional(_) | Op::Repeat(_) => self.ok = true,
            Op::Ahead { wanted, .. } => {
                self.go_back(began);
                (self.ok, self.predicates) = (self.ok == wanted, self.predicates - 1);
            }
            Op::Push(_) if self.ok => {
                self.stack = *self.stacks.entry((&self.text[began.at..self.at], self.stack)).or_insert_with_key(
                    |&(top, below)| {
                        self.pushed.push((top, below, self.pushed[below.index()].2 + 1));
                        StackId::new(self.pushed.len() - 1)
                    },
                );
            }
            Op::Restoring(_) if !self.ok => self.stack = began.stack,
            _ => {}
        }
        Some(())
    }
}
