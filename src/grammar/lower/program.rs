//! Compiles the lexer rules of a syntax to a program for the priority matcher. It recurses as deep as one rule's body
//! nests.
//!
//! Each part is compiled after what follows it, so that it knows the instruction to go on to.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{CharAutomaton, CharSet};
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax, literal_sets};
use crate::lexer::{Inst, InstId, PriorityMatcher, Program};
use crate::limits::{Limit, Limits};
use crate::util::components;

/// The first instruction, with which every rule ends.
const RETURN: InstId = InstId(0);

struct Compiler<'a> {
    syntax: &'a Syntax,
    lazy: &'a FxHashSet<ExprId>,
    limits: &'a Limits,
    insts: Vec<Inst>,
    entries: FxHashMap<NameId, InstId>,
    /// The rules that have an entry and no instructions yet.
    pending: Vec<NameId>,
    cyclic: FxHashSet<NameId>,
    /// By rule, whether no derivation from it ends.
    endless: Vec<bool>,
}

/// A matcher for each of some rules. `lazy` has the non-greedy loops.
pub(super) fn matchers(
    syntax: &Syntax,
    lazy: &FxHashSet<ExprId>,
    rules: &[NameId],
    limits: &Limits,
) -> Result<Vec<PriorityMatcher>> {
    let mut compiler = Compiler {
        syntax,
        lazy,
        limits,
        insts: vec![Inst::Return],
        entries: FxHashMap::default(),
        pending: Vec::new(),
        cyclic: cyclic_rules(syntax),
        endless: super::missing::never_ending(syntax),
    };
    let entries: Vec<InstId> = rules.iter().map(|&rule| compiler.entry(rule)).collect();
    while let Some(name) = compiler.pending.pop() {
        let rule = syntax.rule(name);
        let alternatives: Vec<ExprId> = rule.parts().collect();
        let fork = compiler
            .choice(&alternatives, RETURN)
            .map_err(|error| error.or_at(&rule.span))?;
        compiler.insts[compiler.entries[&name].index()] = fork;
    }
    let program = Arc::new(Program {
        insts: compiler.insts,
        rules: compiler.entries.len(),
    });
    Ok(entries
        .into_iter()
        .map(|entry| PriorityMatcher {
            program: program.clone(),
            entry,
        })
        .collect())
}

/// The rules that may call themselves.
fn cyclic_rules(syntax: &Syntax) -> FxHashSet<NameId> {
    let callees = |index: usize| {
        let parts = syntax.reach(&Vec::from_iter(syntax.rules[index].parts()), |_| false);
        parts.into_iter().filter_map(|id| Some(syntax.named(id)?.index()))
    };
    let mut cyclic = FxHashSet::default();
    for (group, is_cyclic) in components(syntax.rules.len(), callees) {
        if is_cyclic {
            cyclic.extend(group.into_iter().map(NameId::new));
        }
    }
    cyclic
}

impl Compiler<'_> {
    fn add(&mut self, inst: Inst) -> InstId {
        self.insts.push(inst);
        InstId::new(self.insts.len() - 1)
    }

    /// Makes room for an instruction that is known only later.
    fn reserve(&mut self) -> InstId {
        self.add(Inst::Return)
    }

    fn entry(&mut self, name: NameId) -> InstId {
        if let Some(&entry) = self.entries.get(&name) {
            return entry;
        }
        let entry = self.reserve();
        self.entries.insert(name, entry);
        self.pending.push(name);
        entry
    }

    /// The instruction that reads `id` and goes on to `then`.
    fn compile(&mut self, id: ExprId, then: InstId) -> Result<InstId> {
        self.limits.check(Limit::Transitions, self.insts.len())?;
        Ok(match &self.syntax.node(id).expr {
            Expr::Literal { text, any_case } => {
                let sets: Vec<CharSet> = literal_sets(text, *any_case).collect();
                sets.into_iter()
                    .rev()
                    .fold(then, |next, set| self.add(Inst::Read(set, next)))
            }
            Expr::Chars(set) => self.add(Inst::Read(set.clone(), then)),
            Expr::End => self.add(Inst::End(then)),
            Expr::Name(name) => self.call(*name, then),
            Expr::Sequence(items) => items
                .iter()
                .rev()
                .try_fold(then, |next, &item| self.compile(item, next))?,
            Expr::Choice(items) => {
                let fork = self.choice(items, then)?;
                self.add(fork)
            }
            &Expr::Repeat { item, min, max } => self.repeat(id, item, min, max, then)?,
            Expr::Action(_) | Expr::Prose(_) => then,
            Expr::Regular(machine) => self.embed(machine, then),
            Expr::Except { .. } => {
                let machine = super::machine_of(self.syntax, id, "a token", &CharSet::all(), self.limits)?;
                self.embed(&machine, then)
            }
        })
    }

    fn call(&mut self, name: NameId, then: InstId) -> InstId {
        let entry = self.entry(name);
        let cyclic = self.cyclic.contains(&name);
        // Recursion at the tail needs no stack. As a loop, it has a DFA for its matches of every length.
        // A rule without matches gains nothing by that, and keeps the calls that show left recursion.
        let is_loop = cyclic && then == RETURN && !self.endless[name.index()];
        if is_loop {
            entry
        } else {
            self.add(Inst::Call { entry, then, cyclic })
        }
    }

    /// Single characters in a row become one set, as published Unicode classes list hundreds.
    fn choice(&mut self, items: &[ExprId], then: InstId) -> Result<Inst> {
        let syntax = self.syntax;
        let is_single = |id: &ExprId| syntax.one_character(*id).is_some();
        let mut targets = Vec::new();
        for run in items.chunk_by(|a, b| is_single(a) && is_single(b)) {
            let sets: Vec<CharSet> = run.iter().filter_map(|&item| syntax.one_character(item)).collect();
            let target = if sets.is_empty() {
                self.compile(run[0], then)?
            } else {
                self.add(Inst::Read(CharSet::union_of(&sets), then))
            };
            targets.push(target);
        }
        Ok(Inst::Fork { targets, lazy: false })
    }

    fn repeat(&mut self, id: ExprId, item: ExprId, min: u32, max: Option<u32>, then: InstId) -> Result<InstId> {
        let lazy = self.lazy.contains(&id);
        let fork = |again: InstId| {
            let targets = if lazy { vec![then, again] } else { vec![again, then] };
            Inst::Fork { targets, lazy }
        };
        let mut next = then;
        let mut required = min;
        if let Some(max) = max {
            for _ in min..max {
                let again = self.compile(item, next)?;
                next = self.add(fork(again));
            }
        } else {
            let head = self.reserve();
            let again = self.compile(item, head)?;
            self.insts[head.index()] = fork(again);
            // The loop's own copy serves as the last required one.
            next = if min == 0 { head } else { again };
            required = min.saturating_sub(1);
        }
        for _ in 0..required {
            next = self.compile(item, next)?;
        }
        Ok(next)
    }

    /// A fork for each state of an automaton.
    fn embed(&mut self, machine: &CharAutomaton, then: InstId) -> InstId {
        let automaton = &machine.automaton;
        let forks: Vec<InstId> = automaton.states().map(|_| self.reserve()).collect();
        for state in automaton.states() {
            let mut targets = Vec::new();
            for (target, symbols) in automaton.branches(state) {
                targets.push(self.add(Inst::Read(machine.alphabet.chars_of(symbols), forks[target.index()])));
            }
            if automaton.is_accepting(state) {
                targets.push(then);
            }
            self.insts[forks[state.index()].index()] = Inst::Fork { targets, lazy: false };
        }
        forks[0]
    }
}
