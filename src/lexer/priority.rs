//! Matches a lexer rule as ANTLR does: the ways through it are ordered, and once one of them reaches the end, every
//! later one that has met a non-greedy loop is dropped. Rules may call each other, and may read the end of input.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Label, StateId};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::util::id;

id! {
    /// A step of some [`Program`].
    InstId
}
id! {
    /// The steps to return to. 0 is none.
    StackId
}

#[derive(Clone, Debug)]
pub(crate) enum Inst {
    Read(CharSet, InstId),
    End(InstId),
    /// The ways on, best first.
    Fork {
        ways: Vec<InstId>,
        lazy: bool,
    },
    /// `cyclic` says that the rule may call itself.
    Call {
        entry: InstId,
        then: InstId,
        cyclic: bool,
    },
    Return,
}

/// The rules of one lexer.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) steps: Vec<Inst>,
    /// How many rules there are. A longer chain of calls that reads nothing is left recursion.
    pub(crate) rules: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    step: InstId,
    stack: StackId,
    lazy: bool,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Threads {
    open: Vec<Thread>,
    matched: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Frame {
    then: InstId,
    below: StackId,
    /// The calls of cyclic rules from here down.
    depth: usize,
}

struct Simulation<'a> {
    steps: &'a Program,
    frames: Vec<Frame>,
    /// The number of each frame. Its depth is part of the key: a helper rule and a recursive one may return to the
    /// same step, and only the second call is deeper.
    stacks: FxHashMap<Frame, StackId>,
    seen: FxHashSet<Thread>,
    left_recursive: bool,
    work: usize,
}

impl<'a> Simulation<'a> {
    fn new(steps: &'a Program) -> Simulation<'a> {
        let (stacks, seen) = Default::default();
        Simulation {
            steps,
            frames: vec![Frame::default()],
            stacks,
            seen,
            left_recursive: false,
            work: 0,
        }
    }

    fn start(&mut self, entry: InstId) -> Threads {
        let mut ways = Threads::default();
        self.close(
            Thread {
                step: entry,
                stack: StackId(0),
                lazy: false,
            },
            false,
            &mut ways,
        );
        ways
    }

    fn stack(&mut self, top: Frame) -> StackId {
        *self.stacks.entry(top).or_insert_with(|| {
            self.frames.push(top);
            StackId::new(self.frames.len() - 1)
        })
    }

    /// Adds all that `way` leads to without reading.
    fn close(&mut self, way: Thread, at_end: bool, out: &mut Threads) {
        // Each way has the calls that it has made here, less its returns.
        let mut pending = vec![(way, 0usize)];
        while let Some((way, calls)) = pending.pop() {
            self.work += 1;
            if !self.seen.insert(way) {
                continue;
            }
            match self.steps.steps[way.step.index()] {
                Inst::End(step) if at_end => pending.push((Thread { step, ..way }, calls)),
                Inst::Read(..) | Inst::End(_) => out.open.extend((!out.matched || !way.lazy).then_some(way)),
                Inst::Fork { ref ways, lazy } => {
                    pending.extend(ways.iter().rev().map(|&step| {
                        (
                            Thread {
                                step,
                                lazy: lazy || way.lazy,
                                ..way
                            },
                            calls,
                        )
                    }));
                }
                Inst::Call { .. } if calls > self.steps.rules => return self.left_recursive = true,
                Inst::Call { entry, then, cyclic } => {
                    let depth = self.frames[way.stack.index()].depth + usize::from(cyclic);
                    let stack = self.stack(Frame {
                        then,
                        below: way.stack,
                        depth,
                    });
                    pending.push((
                        Thread {
                            step: entry,
                            stack,
                            ..way
                        },
                        calls + 1,
                    ));
                }
                Inst::Return if way.stack == StackId(0) => out.matched = true,
                Inst::Return => {
                    let Frame { then, below, .. } = self.frames[way.stack.index()];
                    pending.push((
                        Thread {
                            step: then,
                            stack: below,
                            ..way
                        },
                        calls.saturating_sub(1),
                    ));
                }
            }
        }
    }

    /// The ways after a character, or after the end of input.
    fn advance(&mut self, ways: &Threads, next: Option<char>) -> Threads {
        let mut out = Threads::default();
        self.seen.clear();
        self.work += ways.open.len();
        for &way in &ways.open {
            match (&self.steps.steps[way.step.index()], next) {
                _ if out.matched && way.lazy => {}
                (&Inst::Read(ref set, step), Some(c)) if set.contains(c) => {
                    self.close(Thread { step, ..way }, false, &mut out);
                }
                (&Inst::End(step), None) => self.close(Thread { step, ..way }, true, &mut out),
                _ => {}
            }
        }
        out
    }
}

/// One rule of a lexer.
#[derive(Clone)]
pub(crate) struct PriorityMatcher {
    pub(crate) steps: Arc<Program>,
    pub(crate) entry: InstId,
}

impl PriorityMatcher {
    /// The length of the longest match at the start of `text`, and whether it reads the end of input.
    pub(crate) fn longest(&self, text: &str) -> Option<(usize, bool)> {
        let mut run = Simulation::new(&self.steps);
        let mut ways = run.start(self.entry);
        let mut best = ways.matched.then_some((0, false));
        for (at, c) in text.char_indices() {
            if ways.open.is_empty() {
                return best;
            }
            ways = run.advance(&ways, Some(c));
            best = if ways.matched {
                Some((at + c.len_utf8(), false))
            } else {
                best
            };
        }
        if run.advance(&ways, None).matched {
            Some((text.len(), true))
        } else {
            best
        }
    }

    /// The characters that a match can start with.
    pub(crate) fn firsts(&self) -> CharSet {
        let ways = Simulation::new(&self.steps).start(self.entry);
        CharSet::union_of(ways.open.iter().filter_map(|way| self.set(way.step)))
    }

    fn set(&self, step: InstId) -> Option<&CharSet> {
        if let Inst::Read(set, _) = &self.steps.steps[step.index()] {
            Some(set)
        } else {
            None
        }
    }

    fn alphabet(&self, universe: &CharSet) -> Alphabet {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![self.entry]);
        while let Some(step) = pending.pop() {
            match &self.steps.steps[step.index()] {
                _ if !seen.insert(step) => {}
                Inst::Read(_, next) | Inst::End(next) => pending.push(*next),
                Inst::Fork { ways, .. } => pending.extend(ways),
                Inst::Call { entry, then, .. } => pending.extend([entry, then]),
                Inst::Return => {}
            }
        }
        Alphabet::partition(
            universe,
            seen.into_iter()
                .filter_map(|step| self.set(step))
                .collect::<FxHashSet<_>>(),
        )
    }

    /// The minimal DFA of its matches, and whether that has them all. It lacks those that recurse deeply and those
    /// that read the end of input.
    pub(crate) fn machine(&self, universe: &CharSet, limits: &Limits) -> Result<(CharAutomaton, bool)> {
        self.machine_within(3, universe, &limits.quick())
            .or_else(|_| self.machine_within(2, universe, &limits.quick()))
            .or_else(|_| self.machine_within(1, universe, limits))
    }

    fn machine_within(&self, depth: usize, universe: &CharSet, limits: &Limits) -> Result<(CharAutomaton, bool)> {
        let (alphabet, mut run) = (self.alphabet(universe), Simulation::new(&self.steps));
        let mut states = vec![run.start(self.entry)];
        let mut numbers = FxHashMap::from_iter([(states[0].clone(), StateId::START)]);
        let (mut dfa, mut edges, mut whole) = (Automaton::new(), Vec::new(), true);
        while let Some(ways) = states.get(dfa.len()).cloned() {
            whole &= ways.open.iter().all(|way| self.set(way.step).is_some());
            for symbol in alphabet.symbols() {
                let next = run.advance(&ways, Some(alphabet.simplest(symbol)));
                if next.open.iter().any(|way| run.frames[way.stack.index()].depth > depth) {
                    whole = false;
                } else if next.matched || !next.open.is_empty() {
                    let target = *numbers.entry(next).or_insert_with_key(|next| {
                        states.push(next.clone());
                        StateId::new(states.len() - 1)
                    });
                    edges.push(Edge { symbol, target });
                }
                limits.check(Limit::Transitions, run.work / 4)?;
            }
            if run.left_recursive {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    "a lexer rule calls itself before it reads anything",
                )
                .help("write it with repetition, as ANTLR also demands"));
            }
            dfa.push_state(ways.matched.then_some(Label::ACCEPT), &mut edges);
            limits.check(Limit::States, states.len())?;
        }
        Ok((
            CharAutomaton::from_minimal(&alphabet, dfa.trim().to_minimal(limits)?),
            whole,
        ))
    }
}
