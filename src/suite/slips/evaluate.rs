//! The verdict of a variant of a grammar on a short sentence, found without compiling that variant.
//!
//! Each part maps a set of start positions to the set of positions where it can end. The ends of each rule at each
//! position are kept, and all is run again until they no longer grow, which settles left recursion.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::letters::{Letter, Mask};
use super::nfa::Context;
use super::variants::Variant;
use crate::automaton::Side;
use crate::notation::written::{PartId, Shape, WrittenRuleId};

/// A set of positions in a sentence, which must therefore be shorter than this has bits.
type Positions = u128;

/// How deep parts may lie within each other. It keeps the recursion within a few hundred kilobytes of stack.
const DEEPEST: usize = 600;

/// Rules are visited in the opposite order to that in which they are first used, so a few rounds settle the FIRST sets of most grammars.
const MOST_ROUNDS_FOR_FIRSTS: usize = 40;

/// The letters that a part can start with, and whether it can be empty.
#[derive(Clone, PartialEq)]
struct First {
    letters: Mask,
    is_nullable: bool,
}

pub(super) struct Evaluator<'a> {
    context: Context<'a>,
    root: PartId,
    budget: &'a Budget,
    /// By part of the original, once they are needed. They also hold in a restriction.
    firsts: Option<FxHashMap<PartId, First>>,
    classes: FxHashMap<PartId, Rc<Mask>>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(context: Context<'a>, root: PartId, budget: &'a Budget) -> Evaluator<'a> {
        Evaluator {
            context,
            root,
            budget,
            firsts: None,
            classes: FxHashMap::default(),
        }
    }

    /// It is `None` if the sentence is too long, or the grammar nests too deep.
    pub(super) fn accepts(&mut self, sentence: &[Letter], variant: &Variant) -> Option<bool> {
        let end = Positions::checked_shl(1, sentence.len() as u32 + 1)? >> 1;
        if variant.is_restriction && self.firsts.is_none() {
            self.firsts = Some(self.find_firsts().unwrap_or_default());
        }
        let mut run = Run {
            context: self.context,
            budget: self.budget,
            firsts: self.firsts.as_ref().filter(|_| variant.is_restriction),
            classes: &mut self.classes,
            sentence,
            patches: &variant.patches,
            ends: FxHashMap::default(),
            visited: FxHashSet::default(),
            has_grown: true,
            depth: 0,
        };
        while std::mem::take(&mut run.has_grown) {
            run.visited.clear();
            if run.part(self.root, 1, true)? & end != 0 {
                return Some(true);
            }
        }
        Some(false)
    }

    /// It is `None` if the rules depend on each other in too long a chain.
    fn find_firsts(&self) -> Option<FxHashMap<PartId, First>> {
        let written = self.context.written;
        let bodies = written.rules.iter().map(|rule| rule.body).rev();
        let parts: Vec<PartId> = bodies
            .flat_map(|body| written.descendants(body).into_iter().rev())
            .collect();
        let mut firsts = FxHashMap::default();
        for _ in 0..MOST_ROUNDS_FOR_FIRSTS {
            let mut has_changed = false;
            for &part in &parts {
                let first = self.first_of(part, &firsts);
                has_changed |= firsts.get(&part) != Some(&first);
                firsts.insert(part, first);
            }
            if !has_changed {
                return Some(firsts);
            }
        }
        None
    }

    fn first_of(&self, part: PartId, known: &FxHashMap<PartId, First>) -> First {
        let Context { written, letters, .. } = self.context;
        let mut first = letters.none();
        let mut add = |part: &PartId| {
            let own = known.get(part);
            own.inspect(|own| first.union_with(&own.letters))
                .is_some_and(|own| own.is_nullable)
        };
        let is_nullable = match written.shape(part) {
            Shape::Assert(_) => true,
            Shape::Call(rule) => add(&written.body(*rule)),
            Shape::Sequence(items) => items.iter().all(add),
            Shape::Choice(items) => items.iter().map(add).filter(|&is_nullable| is_nullable).count() > 0,
            Shape::Repeat { item, min, .. } => add(item) || *min == 0,
            Shape::Except { item, .. } => add(item),
            Shape::Class(class) => {
                first.union_with(&letters.of_class(written, class));
                false
            }
            Shape::Automaton(..) => {
                first.insert_range(..);
                true
            }
        };
        First {
            letters: first,
            is_nullable,
        }
    }
}

struct Run<'a> {
    context: Context<'a>,
    budget: &'a Budget,
    firsts: Option<&'a FxHashMap<PartId, First>>,
    classes: &'a mut FxHashMap<PartId, Rc<Mask>>,
    sentence: &'a [Letter],
    patches: &'a [(PartId, PartId)],
    /// By rule and start, where it is known to end so far.
    ends: FxHashMap<(WrittenRuleId, usize), Positions>,
    /// Those that this round has begun.
    visited: FxHashSet<(WrittenRuleId, usize)>,
    has_grown: bool,
    depth: usize,
}

fn each(mut positions: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (positions != 0).then(|| positions.trailing_zeros() as usize)?;
        positions &= positions - 1;
        Some(lowest)
    })
}

impl Run<'_> {
    /// A replacement may hold the part that it replaces, so within it no patch applies until the next call.
    fn part(&mut self, mut part: PartId, mut starts: Positions, mut may_patch: bool) -> Option<Positions> {
        self.budget.spend(2);
        if let Some(first) = self.firsts.and_then(|firsts| firsts.get(&part))
            && !first.is_nullable
        {
            starts = self.reading(&first.letters, starts);
        }
        if starts == 0 {
            return Some(0);
        }
        if self.depth == DEEPEST || self.budget.is_spent() {
            return None;
        }
        if let Some(&(_, replacement)) = self.patches.iter().find(|(own, _)| may_patch && *own == part) {
            part = replacement;
            may_patch = false;
        }
        self.depth += 1;
        let ends = self.shape(part, starts, may_patch);
        self.depth -= 1;
        ends
    }

    /// Those of the positions at which one of some letters stands.
    fn reading(&self, letters: &Mask, starts: Positions) -> Positions {
        let reads = |&at: &usize| {
            self.sentence
                .get(at)
                .is_some_and(|letter| letters.contains(letter.index()))
        };
        each(starts).filter(reads).fold(0, |found, at| found | 1 << at)
    }

    fn shape(&mut self, part: PartId, starts: Positions, may_patch: bool) -> Option<Positions> {
        let Context { written, letters, .. } = self.context;
        let mut ends = 0;
        match written.shape(part) {
            Shape::Class(class) => {
                let mask = self
                    .classes
                    .entry(part)
                    .or_insert_with(|| letters.of_class(written, class));
                let mask = mask.clone();
                ends = self.reading(&mask, starts) << 1;
            }
            // The only assertion in a grammar is that of the end.
            Shape::Assert(assertion) => {
                let after = |at: usize| {
                    if at == self.sentence.len() {
                        Side::Boundary
                    } else {
                        Side::Other
                    }
                };
                let holding = each(starts).filter(|&at| assertion.holds(Side::Other, after(at)));
                ends = holding.fold(0, |found, at| found | 1 << at);
            }
            Shape::Automaton(machine, _) => {
                for start in each(starts) {
                    for end in start..=self.sentence.len() {
                        self.budget.spend(end - start);
                        ends |= Positions::from(machine.accepts(&letters.spell(&self.sentence[start..end]))) << end;
                    }
                }
            }
            &Shape::Call(rule) => {
                for start in each(starts) {
                    ends |= self.call(rule, start)?;
                }
            }
            Shape::Sequence(items) => {
                ends = starts;
                for &item in items {
                    ends = self.part(item, ends, may_patch)?;
                }
            }
            Shape::Choice(items) => {
                for &item in items {
                    ends |= self.part(item, starts, may_patch)?;
                }
            }
            &Shape::Repeat { item, min, max } => ends = self.repeat(item, min, max, starts, may_patch)?,
            &Shape::Except { item, without } => {
                for start in each(starts) {
                    ends |= self.part(item, 1 << start, may_patch)? & !self.part(without, 1 << start, may_patch)?;
                }
            }
        }
        Some(ends)
    }

    fn repeat(
        &mut self,
        item: PartId,
        min: u32,
        max: Option<u32>,
        starts: Positions,
        may_patch: bool,
    ) -> Option<Positions> {
        let mut latest = starts;
        for _ in 0..min {
            let next = self.part(item, latest, may_patch)?;
            if std::mem::replace(&mut latest, next) == next {
                break;
            }
        }
        let mut ends = latest;
        for _ in min..max.unwrap_or(u32::MAX) {
            latest = self.part(item, latest, may_patch)? & !ends;
            if latest == 0 {
                break;
            }
            ends |= latest;
        }
        Some(ends)
    }

    fn call(&mut self, rule: WrittenRuleId, start: usize) -> Option<Positions> {
        let key = (rule, start);
        if self.visited.insert(key) {
            let found = self.part(self.context.written.body(rule), 1 << start, true)?;
            let known = self.ends.entry(key).or_default();
            self.has_grown |= found & !*known != 0;
            *known |= found;
        }
        Some(self.ends.get(&key).copied().unwrap_or_default())
    }
}
