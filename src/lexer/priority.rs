//! Matches a rule whose alternatives have an order, as ANTLR does.
//!
//! This is a Pike VM with a call stack for each thread. Threads are ordered, and once one of them reaches the end, every
//! later one that has met a non-greedy loop is dropped. Rules may call each other, and may read the end of input.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Label, StateId};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::util::id;

/// How deep a recursive rule is unrolled into a DFA if that is quick. Three levels show a lexer that miscounts.
const UNROLLED_DEPTHS: [usize; 2] = [3, 2];

/// Following an instruction counts as this fraction of a transition against the limit.
const STEPS_PER_TRANSITION: usize = 4;

id! {
    /// An instruction of a [`Program`].
    InstId
}
id! {
    /// A call stack, as the number of its top frame.
    StackId
}

impl StackId {
    const EMPTY: StackId = StackId(0);
}

#[derive(Clone, Debug)]
pub(crate) enum Inst {
    Read(CharSet, InstId),
    /// Reads the end of input.
    End(InstId),
    Fork {
        /// Best first.
        targets: Vec<InstId>,
        lazy: bool,
    },
    Call {
        entry: InstId,
        then: InstId,
        /// Whether the rule may call itself.
        cyclic: bool,
    },
    Return,
}

/// The rules of one lexer.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) insts: Vec<Inst>,
    /// How many rules there are. A longer chain of calls that reads nothing is left recursion.
    pub(crate) rules: usize,
}

/// How far a match gets. Reading the end of input makes it longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reach {
    pub(super) length: usize,
    reads_end: bool,
}

impl Reach {
    pub(super) fn within(length: usize) -> Reach {
        Reach {
            length,
            reads_end: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    inst: InstId,
    stack: StackId,
    /// Whether it has met a non-greedy loop.
    lazy: bool,
}

impl Thread {
    fn at(self, inst: InstId) -> Thread {
        Thread { inst, ..self }
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Threads {
    /// Those that wait to read, best first.
    waiting: Vec<Thread>,
    matched: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Frame {
    then: InstId,
    below: StackId,
    /// The calls of cyclic rules from here down.
    depth: usize,
}

/// What was read last.
#[derive(Clone, Copy, PartialEq)]
enum Input {
    Nothing,
    Char(char),
    End,
}

struct Simulation<'a> {
    program: &'a Program,
    frames: Vec<Frame>,
    /// The number of each frame. Its depth is part of the key: a helper rule and a recursive one may return to the
    /// same instruction, and only the second call is deeper.
    stacks: FxHashMap<Frame, StackId>,
    /// The threads met at the current place in the text.
    seen: FxHashSet<Thread>,
    is_left_recursive: bool,
    work: usize,
}

impl<'a> Simulation<'a> {
    fn new(program: &'a Program) -> Simulation<'a> {
        Simulation {
            program,
            frames: vec![Frame::default()],
            stacks: FxHashMap::default(),
            seen: FxHashSet::default(),
            is_left_recursive: false,
            work: 0,
        }
    }

    fn start(&mut self, entry: InstId) -> Threads {
        let mut threads = Threads::default();
        let first = Thread {
            inst: entry,
            stack: StackId::EMPTY,
            lazy: false,
        };
        self.close(first, Input::Nothing, &mut threads);
        threads
    }

    fn depth(&self, thread: &Thread) -> usize {
        self.frames[thread.stack.index()].depth
    }

    fn stack(&mut self, top: Frame) -> StackId {
        *self.stacks.entry(top).or_insert_with(|| {
            self.frames.push(top);
            StackId::new(self.frames.len() - 1)
        })
    }

    /// Adds all that `first` leads to without reading.
    fn close(&mut self, first: Thread, last_read: Input, out: &mut Threads) {
        // Each thread comes with the calls that it has made here, less its returns.
        let mut pending = vec![(first, 0usize)];
        while let Some((thread, calls)) = pending.pop() {
            self.work += 1;
            if !self.seen.insert(thread) {
                continue;
            }
            match self.program.insts[thread.inst.index()] {
                Inst::End(next) if last_read == Input::End => pending.push((thread.at(next), calls)),
                Inst::Read(..) | Inst::End(_) if out.matched && thread.lazy => {}
                Inst::Read(..) | Inst::End(_) => out.waiting.push(thread),
                Inst::Fork { ref targets, lazy } => {
                    let forked = Thread {
                        lazy: lazy || thread.lazy,
                        ..thread
                    };
                    pending.extend(targets.iter().rev().map(|&target| (forked.at(target), calls)));
                }
                Inst::Call { .. } if calls > self.program.rules => {
                    self.is_left_recursive = true;
                    return;
                }
                Inst::Call { entry, then, cyclic } => {
                    let depth = self.depth(&thread) + usize::from(cyclic);
                    let stack = self.stack(Frame {
                        then,
                        below: thread.stack,
                        depth,
                    });
                    let called = Thread {
                        stack,
                        ..thread.at(entry)
                    };
                    pending.push((called, calls + 1));
                }
                Inst::Return if thread.stack == StackId::EMPTY => out.matched = true,
                Inst::Return => {
                    let frame = self.frames[thread.stack.index()];
                    let returned = Thread {
                        stack: frame.below,
                        ..thread.at(frame.then)
                    };
                    pending.push((returned, calls.saturating_sub(1)));
                }
            }
        }
    }

    /// The threads after a character, or after the end of input.
    fn advance(&mut self, threads: &Threads, input: Input) -> Threads {
        let mut out = Threads::default();
        self.seen.clear();
        self.work += threads.waiting.len();
        for &thread in &threads.waiting {
            let next = match (&self.program.insts[thread.inst.index()], input) {
                _ if out.matched && thread.lazy => continue,
                (Inst::Read(set, next), Input::Char(c)) if set.contains(c) => *next,
                (Inst::End(next), Input::End) => *next,
                _ => continue,
            };
            self.close(thread.at(next), input, &mut out);
        }
        out
    }
}

/// One rule of a program.
#[derive(Clone)]
pub(crate) struct PriorityMatcher {
    pub(crate) program: Arc<Program>,
    pub(crate) entry: InstId,
}

/// The minimal DFA of a rule's matches, up to some depth of recursion.
pub(crate) struct Unrolled {
    pub(crate) dfa: CharAutomaton,
    /// Whether it has them all. It lacks those that recurse deeply and those that read the end of input.
    pub(crate) is_whole: bool,
}

impl PriorityMatcher {
    /// The longest match at the start of `text`.
    pub(super) fn longest(&self, text: &str) -> Option<Reach> {
        let mut simulation = Simulation::new(&self.program);
        let mut threads = simulation.start(self.entry);
        let mut best = threads.matched.then_some(Reach::within(0));
        for (at, c) in text.char_indices() {
            if threads.waiting.is_empty() {
                return best;
            }
            threads = simulation.advance(&threads, Input::Char(c));
            if threads.matched {
                best = Some(Reach::within(at + c.len_utf8()));
            }
        }
        if simulation.advance(&threads, Input::End).matched {
            best = Some(Reach {
                length: text.len(),
                reads_end: true,
            });
        }
        best
    }

    /// The characters that a match can start with.
    pub(super) fn firsts(&self) -> CharSet {
        let threads = Simulation::new(&self.program).start(self.entry);
        CharSet::union_of(
            threads
                .waiting
                .iter()
                .filter_map(|thread| self.set_read_by(thread.inst)),
        )
    }

    fn set_read_by(&self, inst: InstId) -> Option<&CharSet> {
        match &self.program.insts[inst.index()] {
            Inst::Read(set, _) => Some(set),
            _ => None,
        }
    }

    /// The classes of characters that the rule tells apart.
    fn alphabet(&self, universe: &CharSet) -> Alphabet {
        let mut seen = FxHashSet::default();
        let mut pending = vec![self.entry];
        while let Some(inst) = pending.pop() {
            match &self.program.insts[inst.index()] {
                _ if !seen.insert(inst) => {}
                Inst::Read(_, next) | Inst::End(next) => pending.push(*next),
                Inst::Fork { targets, .. } => pending.extend(targets),
                Inst::Call { entry, then, .. } => pending.extend([entry, then]),
                Inst::Return => {}
            }
        }
        let sets: FxHashSet<&CharSet> = seen.into_iter().filter_map(|inst| self.set_read_by(inst)).collect();
        Alphabet::partition(universe, sets)
    }

    pub(crate) fn unroll(&self, universe: &CharSet, limits: &Limits) -> Result<Unrolled> {
        for depth in UNROLLED_DEPTHS {
            if let Ok(unrolled) = self.unroll_to(depth, universe, &limits.quick()) {
                return Ok(unrolled);
            }
        }
        self.unroll_to(1, universe, limits)
    }

    /// The subset construction, whose states are lists of threads.
    fn unroll_to(&self, depth: usize, universe: &CharSet, limits: &Limits) -> Result<Unrolled> {
        let alphabet = self.alphabet(universe);
        let mut simulation = Simulation::new(&self.program);
        let mut states = vec![simulation.start(self.entry)];
        let mut numbers = FxHashMap::from_iter([(states[0].clone(), StateId::START)]);
        let mut dfa = Automaton::new();
        let mut edges = Vec::new();
        let mut is_whole = true;
        while let Some(threads) = states.get(dfa.len()).cloned() {
            is_whole &= threads
                .waiting
                .iter()
                .all(|thread| self.set_read_by(thread.inst).is_some());
            for symbol in alphabet.symbols() {
                let next = simulation.advance(&threads, Input::Char(alphabet.simplest(symbol)));
                if next.waiting.iter().any(|thread| simulation.depth(thread) > depth) {
                    is_whole = false;
                } else if next.matched || !next.waiting.is_empty() {
                    let target = *numbers.entry(next).or_insert_with_key(|next| {
                        states.push(next.clone());
                        StateId::new(states.len() - 1)
                    });
                    edges.push(Edge { symbol, target });
                }
                limits.check(Limit::Transitions, simulation.work / STEPS_PER_TRANSITION)?;
            }
            if simulation.is_left_recursive {
                let error = Error::new(
                    ErrorKind::Unsupported,
                    "a lexer rule calls itself before it reads anything",
                );
                return Err(error.help("write it with repetition, as ANTLR also demands"));
            }
            dfa.push_state(threads.matched.then_some(Label::ACCEPT), &mut edges);
            limits.check(Limit::States, states.len())?;
        }
        let dfa = CharAutomaton::from_minimal(&alphabet, dfa.trim().to_minimal(limits)?);
        Ok(Unrolled { dfa, is_whole })
    }
}
