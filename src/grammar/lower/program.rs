//! Turns the lexer rules of a syntax into ordered steps. It recurses as deep as one rule's body nests.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{leaves, missing};
use crate::automaton::{CharAutomaton, CharSet};
use crate::error::Result;
use crate::grammar::lower;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::lexer::{Inst, InstId, Program};
use crate::limits::{Limit, Limits};
use crate::util::components;

/// The step that every rule ends in.
const RETURN: InstId = InstId(0);

struct Builder<'a> {
    syntax: &'a Syntax,
    lazy: &'a FxHashSet<ExprId>,
    limits: &'a Limits,
    steps: Vec<Inst>,
    entries: FxHashMap<NameId, InstId>,
    pending: Vec<NameId>,
    cyclic: FxHashSet<usize>,
    /// By rule, whether no derivation from it ends.
    endless: Vec<bool>,
}

/// The steps of some rules and of all that they call, and the entry of each. `lazy` has the non-greedy loops.
pub(crate) fn of_rules(
    syntax: &Syntax,
    lazy: &FxHashSet<ExprId>,
    rules: &[NameId],
    limits: &Limits,
) -> Result<(Program, Vec<InstId>)> {
    let callees = |index: usize| {
        let parts = syntax.reach(&Vec::from_iter(syntax.rules[index].parts()), |_| false);
        parts.into_iter().filter_map(|id| Some(syntax.named(id)?.index()))
    };
    let groups = components(syntax.rules.len(), callees).into_iter();
    let cyclic = groups
        .filter(|(_, cyclic)| *cyclic)
        .flat_map(|(group, _)| group)
        .collect();
    let (entries, pending) = Default::default();
    let endless = missing::never_ending(syntax);
    let mut builder = Builder {
        syntax,
        lazy,
        limits,
        steps: vec![Inst::Return],
        entries,
        pending,
        cyclic,
        endless,
    };
    let entries = rules.iter().map(|&rule| builder.entry(rule)).collect();
    while let Some(name) = builder.pending.pop() {
        let rule = syntax.rule(name);
        let step = builder
            .choice(&Vec::from_iter(rule.parts()), RETURN)
            .map_err(|error| error.or_at(&rule.span))?;
        builder.steps[builder.entries[&name].index()] = step;
    }
    Ok((
        Program {
            steps: builder.steps,
            rules: builder.entries.len(),
        },
        entries,
    ))
}

impl Builder<'_> {
    fn add(&mut self, step: Inst) -> InstId {
        self.steps.push(step);
        InstId::new(self.steps.len() - 1)
    }

    fn entry(&mut self, name: NameId) -> InstId {
        *self.entries.entry(name).or_insert_with(|| {
            self.pending.push(name);
            self.steps.push(Inst::Return);
            InstId::new(self.steps.len() - 1)
        })
    }

    /// The step that reads `id` and goes on to `then`.
    fn build(&mut self, id: ExprId, then: InstId) -> Result<InstId> {
        self.limits.check(Limit::Transitions, self.steps.len())?;
        Ok(match &self.syntax.node(id).expr {
            Expr::Literal { text, any_case } => {
                let sets: Vec<CharSet> = leaves::literal_sets(text, *any_case).collect();
                sets.into_iter()
                    .rev()
                    .fold(then, |then, set| self.add(Inst::Read(set, then)))
            }
            Expr::Chars(set) => self.add(Inst::Read(set.clone(), then)),
            Expr::End => self.add(Inst::End(then)),
            &Expr::Name(name) => {
                let entry = self.entry(name);
                let cyclic = self.cyclic.contains(&name.index());
                // Recursion at the tail needs no stack. As a loop, it has a DFA for its matches of every length.
                // A rule without matches gains nothing by that, and keeps the calls that show left recursion.
                let is_loop = cyclic && then == RETURN && !self.endless[name.index()];
                if is_loop {
                    entry
                } else {
                    self.add(Inst::Call { entry, then, cyclic })
                }
            }
            Expr::Sequence(items) => items
                .iter()
                .rev()
                .try_fold(then, |then, &item| self.build(item, then))?,
            Expr::Choice(items) => self.choice(items, then).map(|step| self.add(step))?,
            &Expr::Repeat { item, min, max } => self.repeat(item, min, max, self.lazy.contains(&id), then)?,
            Expr::Action(_) | Expr::Prose(_) => then,
            Expr::Regular(machine) => self.embed(machine, then),
            Expr::Except { .. } => self.embed(
                &lower::machine_of(self.syntax, id, "a token", &CharSet::all(), self.limits)?,
                then,
            ),
        })
    }

    /// Single characters in a row become one set, as published Unicode classes list hundreds.
    fn choice(&mut self, items: &[ExprId], then: InstId) -> Result<Inst> {
        let (syntax, mut ways) = (self.syntax, Vec::new());
        for run in items.chunk_by(|&a, &b| syntax.one_character(a).and(syntax.one_character(b)).is_some()) {
            let sets: Vec<CharSet> = run.iter().filter_map(|&item| syntax.one_character(item)).collect();
            ways.push(if sets.is_empty() {
                self.build(run[0], then)?
            } else {
                self.add(Inst::Read(CharSet::union_of(&sets), then))
            });
        }
        Ok(Inst::Fork { ways, lazy: false })
    }

    fn repeat(&mut self, item: ExprId, min: u32, max: Option<u32>, lazy: bool, then: InstId) -> Result<InstId> {
        let fork = |again| Inst::Fork {
            ways: if lazy { vec![then, again] } else { vec![again, then] },
            lazy,
        };
        let (tail, copies) = match max {
            Some(max) => (min..max)
                .try_fold(then, |next, _| {
                    self.build(item, next).map(|again| self.add(fork(again)))
                })
                .map(|tail| (tail, min))?,
            None => {
                let head = self.add(Inst::Return);
                let again = self.build(item, head)?;
                self.steps[head.index()] = fork(again);
                (if min == 0 { head } else { again }, min.saturating_sub(1))
            }
        };
        (0..copies).try_fold(tail, |next, _| self.build(item, next))
    }

    fn embed(&mut self, machine: &CharAutomaton, then: InstId) -> InstId {
        let (automaton, first) = (&machine.automaton, self.steps.len());
        self.steps.resize(first + automaton.len(), Inst::Return);
        for state in automaton.states() {
            let read = |(target, symbols): (crate::automaton::StateId, Vec<_>)| {
                self.add(Inst::Read(
                    machine.alphabet.chars_of(symbols),
                    InstId::new(first + target.index()),
                ))
            };
            let ways = automaton.branches(state).into_iter().map(read);
            let ways = ways.chain(automaton.is_accepting(state).then_some(then)).collect();
            self.steps[first + state.index()] = Inst::Fork { ways, lazy: false };
        }
        InstId::new(first)
    }
}
