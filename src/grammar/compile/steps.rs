//! Turns the lexer rules of a syntax into ordered steps. It recurses as deep as one rule's body nests.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{leaves, missing};
use crate::automaton::{CharSet, Machine};
use crate::error::Result;
use crate::grammar::cfg::components;
use crate::grammar::compile;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::lexer::{Step, StepId, Steps};
use crate::limits::{Limit, Limits};

/// The step that every rule ends in.
const RETURN: StepId = StepId(0);

struct Builder<'a> {
    syntax: &'a Syntax,
    lazy: &'a FxHashSet<ExprId>,
    limits: &'a Limits,
    steps: Vec<Step>,
    entries: FxHashMap<NameId, StepId>,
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
) -> Result<(Steps, Vec<StepId>)> {
    let callees = |index: usize| {
        let parts = syntax.reach(&Vec::from_iter(syntax.rules[index].parts()), |_| false);
        parts.into_iter().filter_map(|id| Some(syntax.named(id)?.index()))
    };
    let groups = components(syntax.rules.len(), callees).into_iter();
    let cyclic = groups.filter(|(_, cyclic)| *cyclic).flat_map(|(group, _)| group).collect();
    let (entries, pending) = Default::default();
    let endless = missing::never_ending(syntax);
    let mut builder = Builder { syntax, lazy, limits, steps: vec![Step::Return], entries, pending, cyclic, endless };
    let entries = rules.iter().map(|&rule| builder.entry(rule)).collect();
    while let Some(name) = builder.pending.pop() {
        let rule = syntax.rule(name);
        let step = builder.choice(&Vec::from_iter(rule.parts()), RETURN).map_err(|error| error.or_at(&rule.span))?;
        builder.steps[builder.entries[&name].index()] = step;
    }
    Ok((Steps { steps: builder.steps, rules: builder.entries.len() }, entries))
}

impl Builder<'_> {
    fn add(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        StepId::new(self.steps.len() - 1)
    }

    fn entry(&mut self, name: NameId) -> StepId {
        *self.entries.entry(name).or_insert_with(|| {
            self.pending.push(name);
            self.steps.push(Step::Return);
            StepId::new(self.steps.len() - 1)
        })
    }

    /// The step that reads `id` and goes on to `then`.
    fn build(&mut self, id: ExprId, then: StepId) -> Result<StepId> {
        self.limits.check(Limit::Transitions, self.steps.len())?;
        Ok(match &self.syntax.node(id).expr {
            Expr::Literal { text, any_case } => {
                let sets: Vec<CharSet> = leaves::literal_sets(text, *any_case).collect();
                sets.into_iter().rev().fold(then, |then, set| self.add(Step::Read(set, then)))
            }
            Expr::Chars(set) => self.add(Step::Read(set.clone(), then)),
            Expr::End => self.add(Step::End(then)),
            &Expr::Name(name) => {
                let entry = self.entry(name);
                let cyclic = self.cyclic.contains(&name.index());
                // Recursion at the tail needs no stack. As a loop, it has a DFA for its matches of every length.
                // A rule without matches gains nothing by that, and keeps the calls that show left recursion.
                let is_loop = cyclic && then == RETURN && !self.endless[name.index()];
                if is_loop { entry } else { self.add(Step::Call { entry, then, cyclic }) }
            }
            Expr::Sequence(items) => items.iter().rev().try_fold(then, |then, &item| self.build(item, then))?,
            Expr::Choice(items) => self.choice(items, then).map(|step| self.add(step))?,
            &Expr::Repeat { item, min, max } => self.repeat(item, min, max, self.lazy.contains(&id), then)?,
            Expr::Action(_) | Expr::Prose(_) => then,
            Expr::Regular(machine) => self.embed(machine, then),
            Expr::Except { .. } => {
                self.embed(&compile::machine_of(self.syntax, id, "a token", &CharSet::all(), self.limits)?, then)
            }
        })
    }

    /// Single characters in a row become one set, as published Unicode classes list hundreds.
    fn choice(&mut self, items: &[ExprId], then: StepId) -> Result<Step> {
        let (syntax, mut ways) = (self.syntax, Vec::new());
        for run in items.chunk_by(|&a, &b| syntax.one_character(a).and(syntax.one_character(b)).is_some()) {
            let sets: Vec<CharSet> = run.iter().filter_map(|&item| syntax.one_character(item)).collect();
            ways.push(if sets.is_empty() {
                self.build(run[0], then)?
            } else {
                self.add(Step::Read(CharSet::union_of(&sets), then))
            });
        }
        Ok(Step::Fork { ways, lazy: false })
    }

    fn repeat(&mut self, item: ExprId, min: u32, max: Option<u32>, lazy: bool, then: StepId) -> Result<StepId> {
        let fork = |again| Step::Fork { ways: if lazy { vec![then, again] } else { vec![again, then] }, lazy };
        let (tail, copies) = match max {
            Some(max) => (min..max)
                .try_fold(then, |next, _| self.build(item, next).map(|again| self.add(fork(again))))
                .map(|tail| (tail, min))?,
            None => {
                let head = self.add(Step::Return);
                let again = self.build(item, head)?;
                self.steps[head.index()] = fork(again);
                (if min == 0 { head } else { again }, min.saturating_sub(1))
            }
        };
        (0..copies).try_fold(tail, |next, _| self.build(item, next))
    }

    fn embed(&mut self, machine: &Machine, then: StepId) -> StepId {
        let (automaton, first) = (&machine.automaton, self.steps.len());
        self.steps.resize(first + automaton.len(), Step::Return);
        for state in automaton.states() {
            let read = |(target, symbols): (crate::automaton::StateId, Vec<_>)| {
                self.add(Step::Read(machine.alphabet.chars_of(symbols), StepId::new(first + target.index())))
            };
            let ways = automaton.branches(state).into_iter().map(read);
            let ways = ways.chain(automaton.is_accepting(state).then_some(then)).collect();
            self.steps[first + state.index()] = Step::Fork { ways, lazy: false };
        }
        StepId::new(first)
    }
}
