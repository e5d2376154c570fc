//! The NFA of some parts, by Thompson's construction, which can be patched for one variant at a time.
//!
//! Each copy of a part has an entry state of its own. A patch adds the states of the replacement, and a detour to them
//! from each such entry, so it costs the size of the slip and not that of the description.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::letters::{Letter, Letters, Mask};
use crate::automaton::{Assertion, Label, Side, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::notation::written::{PartId, Shape, Written};

/// How many transitions of the limit one state counts for.
const TRANSITIONS_PER_STATE: usize = 4;

/// All that the NFAs of one description are built from.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) written: &'a Written,
    pub(super) letters: &'a Letters,
    /// By rule, its letter, or `None` if it is copied into its callers.
    pub(super) calls: &'a [Option<Letter>],
    pub(super) limits: &'a Limits,
}

/// Whether the detours are taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    Original,
    Variant,
}

#[derive(Clone)]
enum Step {
    Empty,
    Read(Rc<Mask>),
    Assert(Assertion),
}

#[derive(Clone, Default)]
struct State {
    steps: Vec<(Step, StateId)>,
    detour: Option<StateId>,
    label: Option<Label>,
    /// The last closure that it was part of.
    visit: u32,
}

/// A part that is yet to be laid between two states.
struct Gap {
    part: PartId,
    from: StateId,
    to: StateId,
}

/// What some states lead to without reading.
#[derive(Default)]
pub(super) struct Closure {
    pub(super) states: Vec<StateId>,
    pub(super) label: Option<Label>,
    pub(super) reads: Vec<(Rc<Mask>, StateId)>,
}

pub(super) struct Nfa<'a> {
    context: Context<'a>,
    states: Vec<State>,
    /// The entry and the exit of each copy of a part in the original.
    copies: FxHashMap<PartId, Vec<(StateId, StateId)>>,
    /// The number of states without a patch, once the original is built.
    original_size: Option<usize>,
    /// The entries that have a detour.
    pub(super) patched: Vec<StateId>,
    pub(super) has_assertions: bool,
    visits: u32,
}

impl<'a> Nfa<'a> {
    /// The union of some parts, each of which accepts with its index as the label.
    pub(super) fn new(context: Context<'a>, roots: &[PartId]) -> Result<Nfa<'a>> {
        let mut nfa = Nfa {
            context,
            states: vec![State::default()],
            copies: FxHashMap::default(),
            original_size: None,
            patched: Vec::new(),
            has_assertions: false,
            visits: 0,
        };
        for (index, &root) in roots.iter().enumerate() {
            let end = nfa.add_state();
            nfa.states[end.index()].label = Some(Label::new(index));
            nfa.lay(root, StateId::START, end)?;
        }
        nfa.original_size = Some(nfa.states.len());
        Ok(nfa)
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = PartId> {
        self.copies.keys().copied()
    }

    /// Puts these patches in the place of the last, and returns how many states they take.
    pub(super) fn patch(&mut self, patches: &[(PartId, PartId)]) -> Result<usize> {
        let original_size = self.original_size.unwrap_or(self.states.len());
        self.states.truncate(original_size);
        for entry in self.patched.drain(..) {
            self.states[entry.index()].detour = None;
        }
        for &(part, replacement) in patches {
            for (entry, exit) in self.copies.get(&part).cloned().unwrap_or_default() {
                let start = self.add_state();
                self.states[entry.index()].detour = Some(start);
                self.patched.push(entry);
                self.lay(replacement, start, exit)?;
            }
        }
        Ok(self.states.len() - original_size)
    }

    fn add_state(&mut self) -> StateId {
        self.states.push(State::default());
        StateId::new(self.states.len() - 1)
    }

    fn add_step(&mut self, from: StateId, step: Step, to: StateId) {
        self.states[from.index()].steps.push((step, to));
    }

    fn lay(&mut self, part: PartId, from: StateId, to: StateId) -> Result<()> {
        let mut gaps = vec![Gap { part, from, to }];
        while let Some(Gap { part, from, to }) = gaps.pop() {
            let size = TRANSITIONS_PER_STATE * self.states.len();
            self.context.limits.check(Limit::Transitions, size)?;
            let entry = self.add_state();
            self.add_step(from, Step::Empty, entry);
            if self.original_size.is_none() {
                self.copies.entry(part).or_default().push((entry, to));
            }
            self.lay_shape(part, entry, to, &mut gaps);
        }
        Ok(())
    }

    /// No step that this adds leads into `from` or out of `to`, so other parts may share those.
    fn lay_shape(&mut self, part: PartId, from: StateId, to: StateId, gaps: &mut Vec<Gap>) {
        let Context { written, letters, .. } = self.context;
        let mut append = |nfa: &mut Nfa, part: PartId, from: StateId| {
            let to = nfa.add_state();
            gaps.push(Gap { part, from, to });
            to
        };
        match written.shape(part) {
            Shape::Class(class) => self.add_step(from, Step::Read(letters.of_class(written, class)), to),
            &Shape::Assert(assertion) => {
                self.has_assertions = true;
                self.add_step(from, Step::Assert(assertion), to);
            }
            Shape::Automaton(machine, sets) => {
                let first = self.states.len() as u32;
                self.add_step(from, Step::Empty, StateId(first));
                for state in machine.automaton.states() {
                    let own = self.add_state();
                    for edge in machine.automaton.edges(state) {
                        let mask = letters.of_set(sets[edge.symbol.index()]).clone();
                        self.add_step(own, Step::Read(mask), StateId(first + edge.target.0));
                    }
                    if machine.automaton.is_accepting(state) {
                        self.add_step(own, Step::Empty, to);
                    }
                }
            }
            &Shape::Call(rule) => match self.context.calls[rule.index()] {
                Some(letter) => {
                    let mut mask = letters.none();
                    mask.insert(letter.index());
                    self.add_step(from, Step::Read(Rc::new(mask)), to);
                }
                None => {
                    let part = written.body(rule);
                    gaps.push(Gap { part, from, to });
                }
            },
            Shape::Sequence(items) => {
                let Some((&part, others)) = items.split_last() else {
                    return self.add_step(from, Step::Empty, to);
                };
                let from = others.iter().fold(from, |at, &item| append(self, item, at));
                gaps.push(Gap { part, from, to });
            }
            // Without what an exception takes away, a rule has too many words. Each is checked before it is used.
            shape @ (Shape::Choice(_) | Shape::Except { .. }) => {
                gaps.extend(shape.children().iter().map(|&part| Gap { part, from, to }));
            }
            &Shape::Repeat { item, min, max } => {
                let mut at = from;
                for turns in 0..max.unwrap_or(min.saturating_sub(1)) {
                    if turns >= min {
                        self.add_step(at, Step::Empty, to);
                    }
                    at = append(self, item, at);
                }
                if max.is_none() {
                    let head = self.add_state();
                    let tail = append(self, item, head);
                    self.add_step(at, Step::Empty, head);
                    self.add_step(tail, Step::Empty, head);
                    at = if min == 0 { head } else { tail };
                }
                self.add_step(at, Step::Empty, to);
            }
        }
    }

    /// `before` and `after` are what stands around the position, for the assertions.
    pub(super) fn closure(&mut self, kernel: &[u32], version: Version, before: Side, after: Side) -> Closure {
        self.visits += 1;
        let mut closure = Closure::default();
        let mut pending: Vec<StateId> = kernel.iter().map(|&state| StateId(state)).collect();
        while let Some(id) = pending.pop() {
            let state = &mut self.states[id.index()];
            if std::mem::replace(&mut state.visit, self.visits) == self.visits {
                continue;
            }
            closure.states.push(id);
            if let (Some(detour), Version::Variant) = (state.detour, version) {
                pending.push(detour);
                continue;
            }
            closure.label = Label::winner(closure.label, state.label);
            for (step, target) in &state.steps {
                match step {
                    Step::Read(mask) => closure.reads.push((mask.clone(), *target)),
                    Step::Assert(assertion) if !assertion.holds(before, after) => {}
                    Step::Empty | Step::Assert(_) => pending.push(*target),
                }
            }
        }
        closure
    }
}
