//! Finds the pasts that each part of a syntax can end in, as a least fixed point over its rules.
//!
//! A part with no end derives nothing. The functions here recurse as deep as one rule's body nests.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::leaves::{Leaf, Leaves};
use super::tracker::{ContextState, Tracker};
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::limits::{Limit, Limits};

/// Sorted, without duplicates.
pub(crate) type ContextStates = Rc<[ContextState]>;

pub(crate) fn pasts(mut list: Vec<ContextState>) -> ContextStates {
    list.sort_unstable();
    list.dedup();
    list.into()
}

pub(crate) struct ExitStates<'a> {
    pub(crate) syntax: &'a Syntax,
    pub(crate) leaves: &'a Leaves,
    pub(crate) tracker: Tracker<'a>,
    pub(crate) limits: &'a Limits,
    /// For an analysis: the rules that mark the past when they run, and those that may not run.
    pub(crate) marked: Vec<NameId>,
    pub(crate) banned: Vec<NameId>,
    /// Each rule with each past that it is entered with, its ends so far, and the entries that use those.
    entries: Vec<(NameId, ContextState, ContextStates, BTreeSet<usize>)>,
    numbers: FxHashMap<(NameId, ContextState), usize>,
    stale: BTreeSet<usize>,
    current: Option<usize>,
    /// What has been found since the ends of a rule last changed, for nodes and for repetitions with some counts left.
    known: FxHashMap<(ExprId, ContextState), ContextStates>,
    known_turns: FxHashMap<(ExprId, u32, Option<u32>, ContextState), ContextStates>,
    work: usize,
}

impl<'a> ExitStates<'a> {
    pub(crate) fn new(
        syntax: &'a Syntax,
        leaves: &'a Leaves,
        tracker: Tracker<'a>,
        limits: &'a Limits,
    ) -> ExitStates<'a> {
        let (numbers, known, known_turns) = Default::default();
        ExitStates {
            syntax,
            leaves,
            tracker,
            limits,
            marked: Vec::new(),
            banned: Vec::new(),
            entries: Vec::new(),
            numbers,
            stale: BTreeSet::new(),
            current: None,
            known,
            known_turns,
            work: 0,
        }
    }

    /// The ends of `root` from the start. Afterwards, `of` is exact for all that it reaches.
    pub(crate) fn settle(&mut self, root: ExprId) -> Result<ContextStates> {
        loop {
            self.current = None;
            (self.known, self.known_turns) = Default::default();
            let found = self.of(root, Tracker::START)?;
            if self.stale.is_empty() {
                return Ok(found);
            }
            // The latest entries first: they are the callees.
            while let Some(index) = self.stale.pop_last() {
                self.current = Some(index);
                (self.known, self.known_turns) = Default::default();
                let (name, past, ..) = self.entries[index];
                let found = self.of_any(&self.bodies(name, past), past)?;
                if found != self.entries[index].2 {
                    self.entries[index].2 = found;
                    self.stale.extend(&self.entries[index].3);
                }
            }
        }
    }

    /// The past inside a rule that is called with `past`.
    pub(crate) fn enter(&mut self, name: NameId, past: ContextState) -> ContextState {
        if self.marked.contains(&name) {
            self.tracker.marked(past)
        } else {
            past
        }
    }

    /// The alternatives of a rule whose contexts hold.
    pub(crate) fn applicable(&self, name: NameId, past: ContextState) -> impl Iterator<Item = ExprId> {
        let alternatives = self.syntax.rule(name).alternatives.iter();
        alternatives
            .filter(move |own| own.after.is_none_or(|context| self.tracker.holds(past, context)))
            .map(|own| own.body)
    }

    /// Those that may run.
    pub(crate) fn bodies(&self, name: NameId, past: ContextState) -> Vec<ExprId> {
        self.applicable(name, past)
            .filter(|_| !self.banned.contains(&name))
            .collect()
    }

    pub(crate) fn of(&mut self, id: ExprId, past: ContextState) -> Result<ContextStates> {
        self.work += 1;
        if let Some(found) = self.known.get(&(id, past)) {
            return Ok(found.clone());
        }
        self.limits.check(Limit::Transitions, self.work / 2)?;
        let (syntax, leaves) = (self.syntax, self.leaves);
        let found = match (&syntax.node(id).expr, leaves.get(&id)) {
            (_, Some(leaf)) => self.of_leaf(leaf, past)?,
            (Expr::Name(name), _) => self.of_rule(*name, past),
            (Expr::Sequence(items), _) => self.of_all(items, past)?,
            (Expr::Choice(items), _) => self.of_any(items, past)?,
            (&Expr::Repeat { item, min, max }, _) => self.of_repeat(item, min, max, past)?,
            (&Expr::Except { item, without }, _) => {
                let opened = self.tracker.open(past, without);
                pasts(
                    self.of(item, opened.inside)?
                        .iter()
                        .filter_map(|&inner| self.tracker.close(&opened, inner))
                        .collect(),
                )
            }
            (Expr::End, _) => pasts(vec![self.tracker.ended(past)]),
            _ => pasts(vec![past]),
        };
        self.known.insert((id, past), found.clone());
        Ok(found)
    }

    fn of_leaf(&mut self, leaf: &Leaf, past: ContextState) -> Result<ContextStates> {
        if self.tracker.is_blind(past) {
            let empty = match leaf {
                Leaf::Word(sets) => sets.iter().any(Vec::is_empty),
                Leaf::Words(words) => words.is_empty(),
            };
            return Ok(pasts(if empty { Vec::new() } else { vec![past] }));
        }
        if let Leaf::Word(sets) = leaf
            && sets.iter().all(|set| set.len() == 1)
        {
            return Ok(sets
                .iter()
                .try_fold(past, |past, set| self.tracker.step(past, set[0]))
                .into_iter()
                .collect());
        }
        let read = self.tracker.read(past, leaf, self.limits)?;
        self.work += read.edge_count() / 4;
        Ok(pasts(
            read.states()
                .filter_map(|state| read.label(state))
                .map(|label| ContextState(label.0))
                .collect(),
        ))
    }

    fn of_rule(&mut self, name: NameId, past: ContextState) -> ContextStates {
        let past = self.enter(name, past);
        let index = *self.numbers.entry((name, past)).or_insert_with(|| {
            self.stale.insert(self.entries.len());
            self.entries.push((name, past, pasts(Vec::new()), BTreeSet::new()));
            self.entries.len() - 1
        });
        self.entries[index].3.extend(self.current);
        self.entries[index].2.clone()
    }

    fn after_each(&mut self, id: ExprId, before: &[ContextState]) -> Result<ContextStates> {
        if let [only] = before {
            return self.of(id, *only);
        }
        let mut all = Vec::new();
        for &past in before {
            all.extend(self.of(id, past)?.iter());
        }
        self.work += all.len() / 8;
        Ok(pasts(all))
    }

    fn of_any(&mut self, items: &[ExprId], past: ContextState) -> Result<ContextStates> {
        let mut all = Vec::new();
        for &item in items {
            all.extend(self.of(item, past)?.iter());
        }
        Ok(pasts(all))
    }

    pub(crate) fn of_all(&mut self, items: &[ExprId], past: ContextState) -> Result<ContextStates> {
        let mut now = pasts(vec![past]);
        for (index, &item) in items.iter().enumerate() {
            now = self.after_each(item, &now)?;
            // Where the past cannot change, the rest is entered at once, and not in one round for each item.
            if now.is_empty() && self.tracker.is_blind(past) {
                return self.of_any(&items[index + 1..], past).map(|_| now);
            }
        }
        Ok(now)
    }

    pub(crate) fn of_repeat(
        &mut self,
        item: ExprId,
        min: u32,
        max: Option<u32>,
        past: ContextState,
    ) -> Result<ContextStates> {
        if let Some(found) = self.known_turns.get(&(item, min, max, past)) {
            return Ok(found.clone());
        }
        let mut now = pasts(vec![past]);
        for _ in 0..min {
            let next = self.after_each(item, &now)?;
            if std::mem::replace(&mut now, next) == now {
                break;
            }
        }
        let (mut all, mut new) = (BTreeSet::from_iter(now.iter().copied()), now.to_vec());
        for _ in min..max.unwrap_or(u32::MAX) {
            new = self
                .after_each(item, &new)?
                .iter()
                .copied()
                .filter(|&past| all.insert(past))
                .collect();
            if new.is_empty() {
                break;
            }
        }
        Ok(self
            .known_turns
            .entry((item, min, max, past))
            .or_insert(all.into_iter().collect())
            .clone())
    }
}
