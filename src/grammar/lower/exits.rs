//! Finds the context states in which each part of a syntax can end, given the state in which it starts.
//!
//! This is a least fixed point over the rules. Each rule has a summary for each state that it is entered in, which
//! starts with no exits and only grows. A part with no exit derives nothing. The functions here recurse as deep as one
//! rule's body nests, and never into a called rule.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::leaves::{Leaf, Leaves};
use super::tracker::{ContextState, Tracker};
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::limits::{Limit, Limits};
use crate::util::id;

// The work is counted in steps, each of which is one look at a node. These rates weigh the other kinds of work against
// that. Larger ones let larger grammars through, and take longer to refuse one whose states multiply.
const STEPS_PER_TRANSITION: usize = 2;
const PRODUCT_EDGES_PER_STEP: usize = 4;
const MERGED_STATES_PER_STEP: usize = 8;

/// Sorted, without duplicates.
pub(crate) type ContextStates = Rc<[ContextState]>;

pub(super) fn state_set(mut list: Vec<ContextState>) -> ContextStates {
    list.sort_unstable();
    list.dedup();
    list.into()
}

/// A repetition, or what is left of one after some turns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Repetition {
    pub(super) item: ExprId,
    pub(super) min: u32,
    pub(super) max: Option<u32>,
}

impl Repetition {
    pub(super) fn after_one_turn(self) -> Repetition {
        Repetition {
            item: self.item,
            min: self.min.saturating_sub(1),
            max: self.max.map(|max| max.saturating_sub(1)),
        }
    }
}

id! {
    /// A [`Summary`]. They are numbered as they are met, so a callee tends to come after its caller.
    SummaryId
}

/// What is known so far of one rule that is entered in one state.
struct Summary {
    rule: NameId,
    entry: ContextState,
    exits: ContextStates,
    /// The summaries that were computed from this one, and go stale when it grows.
    dependents: BTreeSet<SummaryId>,
}

pub(crate) struct ExitStates<'a> {
    pub(crate) syntax: &'a Syntax,
    pub(crate) leaves: &'a Leaves,
    pub(crate) tracker: Tracker<'a>,
    pub(crate) limits: &'a Limits,
    /// For an analysis, the rules that mark the state when they run.
    pub(crate) marked: Vec<NameId>,
    /// For an analysis, the rules that may not run.
    pub(crate) banned: Vec<NameId>,
    summaries: Vec<Summary>,
    summary_ids: FxHashMap<(NameId, ContextState), SummaryId>,
    stale: BTreeSet<SummaryId>,
    /// The summary that is being computed, if it is not the root that is.
    current: Option<SummaryId>,
    /// The exits that have been found for `current`.
    node_cache: FxHashMap<(ExprId, ContextState), ContextStates>,
    repetition_cache: FxHashMap<(Repetition, ContextState), ContextStates>,
    steps: usize,
}

impl<'a> ExitStates<'a> {
    pub(super) fn new(
        syntax: &'a Syntax,
        leaves: &'a Leaves,
        tracker: Tracker<'a>,
        limits: &'a Limits,
    ) -> ExitStates<'a> {
        ExitStates {
            syntax,
            leaves,
            tracker,
            limits,
            marked: Vec::new(),
            banned: Vec::new(),
            summaries: Vec::new(),
            summary_ids: FxHashMap::default(),
            stale: BTreeSet::new(),
            current: None,
            node_cache: FxHashMap::default(),
            repetition_cache: FxHashMap::default(),
            steps: 0,
        }
    }

    /// The exits of `root` from the start of the text. Afterwards, [`Self::of`] is exact for all that `root` reaches.
    pub(crate) fn settle(&mut self, root: ExprId) -> Result<ContextStates> {
        loop {
            self.turn_to(None);
            let exits = self.of(root, Tracker::START)?;
            if self.stale.is_empty() {
                return Ok(exits);
            }
            // The latest summaries go first, since they are the callees.
            while let Some(id) = self.stale.pop_last() {
                self.update(id)?;
            }
        }
    }

    /// Starts on another summary or on the root. The caches are dropped: a summary may have grown since they were
    /// filled, and a hit would not record what the new one depends on.
    fn turn_to(&mut self, current: Option<SummaryId>) {
        self.current = current;
        self.node_cache = FxHashMap::default();
        self.repetition_cache = FxHashMap::default();
    }

    fn update(&mut self, id: SummaryId) -> Result<()> {
        self.turn_to(Some(id));
        let Summary { rule, entry, .. } = self.summaries[id.index()];
        let exits = self.of_choice(&self.bodies(rule, entry), entry)?;
        let summary = &mut self.summaries[id.index()];
        if exits != summary.exits {
            debug_assert!(exits.len() > summary.exits.len(), "a summary only grows");
            summary.exits = exits;
            self.stale.extend(&summary.dependents);
        }
        Ok(())
    }

    /// The state inside a rule that is called in `before`.
    pub(crate) fn enter(&mut self, name: NameId, before: ContextState) -> ContextState {
        if self.marked.contains(&name) {
            self.tracker.marked(before)
        } else {
            before
        }
    }

    /// The bodies of those alternatives of a rule whose contexts hold.
    pub(crate) fn applicable(&self, name: NameId, state: ContextState) -> impl Iterator<Item = ExprId> {
        let holds = move |context| self.tracker.holds(state, context);
        let alternatives = self.syntax.rule(name).alternatives.iter();
        alternatives
            .filter(move |alternative| alternative.after.is_none_or(holds))
            .map(|alternative| alternative.body)
    }

    /// The bodies of a rule that may run: the applicable ones, unless the rule is banned.
    pub(crate) fn bodies(&self, name: NameId, state: ContextState) -> Vec<ExprId> {
        if self.banned.contains(&name) {
            return Vec::new();
        }
        self.applicable(name, state).collect()
    }

    /// The exits of a node that starts in `before`.
    pub(crate) fn of(&mut self, id: ExprId, before: ContextState) -> Result<ContextStates> {
        self.steps += 1;
        if let Some(exits) = self.node_cache.get(&(id, before)) {
            return Ok(exits.clone());
        }
        self.limits
            .check(Limit::Transitions, self.steps / STEPS_PER_TRANSITION)?;
        let exits = if let Some(leaf) = self.leaves.get(&id) {
            self.of_leaf(leaf, before)?
        } else {
            match self.syntax.node(id).expr {
                Expr::Name(name) => self.of_rule(name, before),
                Expr::Sequence(ref items) => self.of_sequence(items, before)?,
                Expr::Choice(ref items) => self.of_choice(items, before)?,
                Expr::Repeat { item, min, max } => self.of_repetition(Repetition { item, min, max }, before)?,
                Expr::Except { item, without } => self.of_exception(item, without, before)?,
                Expr::End => Rc::from([self.tracker.ended(before)]),
                // What is left reads nothing, such as an action.
                _ => Rc::from([before]),
            }
        };
        self.node_cache.insert((id, before), exits.clone());
        Ok(exits)
    }

    fn of_leaf(&mut self, leaf: &Leaf, before: ContextState) -> Result<ContextStates> {
        // The first two cases are the common ones, and need no product automaton.
        if self.tracker.is_trivial(before) {
            return Ok(if leaf.matches_nothing() {
                Rc::from([])
            } else {
                Rc::from([before])
            });
        }
        if let Leaf::Word(sets) = leaf
            && leaf.is_fixed()
        {
            let mut state = before;
            for set in sets {
                match self.tracker.step(state, set[0]) {
                    Some(next) => state = next,
                    None => return Ok(Rc::from([])),
                }
            }
            return Ok(Rc::from([state]));
        }
        let product = self.tracker.read(before, leaf, self.limits)?;
        self.steps += product.edge_count() / PRODUCT_EDGES_PER_STEP;
        let labels = product.states().filter_map(|state| product.label(state));
        Ok(state_set(labels.map(|label| ContextState(label.0)).collect()))
    }

    /// The exits of a rule as far as they are known. The current summary is computed again if more are found.
    fn of_rule(&mut self, rule: NameId, before: ContextState) -> ContextStates {
        let entry = self.enter(rule, before);
        let unused_id = SummaryId::new(self.summaries.len());
        let id = *self.summary_ids.entry((rule, entry)).or_insert(unused_id);
        if id == unused_id {
            self.summaries.push(Summary {
                rule,
                entry,
                exits: Rc::from([]),
                dependents: BTreeSet::new(),
            });
            self.stale.insert(id);
        }
        let summary = &mut self.summaries[id.index()];
        if let Some(current) = self.current {
            summary.dependents.insert(current);
        }
        summary.exits.clone()
    }

    fn of_exception(&mut self, item: ExprId, without: ExprId, before: ContextState) -> Result<ContextStates> {
        let opened = self.tracker.open(before, without);
        let mut exits = Vec::new();
        for &inner in self.of(item, opened.inside)?.iter() {
            if let Some(outer) = self.tracker.close(&opened, inner) {
                exits.push(outer);
            }
        }
        Ok(state_set(exits))
    }

    /// The exits of a node that starts in any of some states.
    fn of_each_start(&mut self, id: ExprId, starts: &[ContextState]) -> Result<ContextStates> {
        if let [only] = starts {
            return self.of(id, *only);
        }
        let mut exits = Vec::new();
        for &before in starts {
            exits.extend(self.of(id, before)?.iter());
        }
        self.steps += exits.len() / MERGED_STATES_PER_STEP;
        Ok(state_set(exits))
    }

    fn of_choice(&mut self, items: &[ExprId], before: ContextState) -> Result<ContextStates> {
        let mut exits = Vec::new();
        for &item in items {
            exits.extend(self.of(item, before)?.iter());
        }
        Ok(state_set(exits))
    }

    pub(super) fn of_sequence(&mut self, items: &[ExprId], before: ContextState) -> Result<ContextStates> {
        let mut states: ContextStates = Rc::from([before]);
        for (index, &item) in items.iter().enumerate() {
            states = self.of_each_start(item, &states)?;
            if states.is_empty() && self.tracker.is_trivial(before) {
                // The state in which the other items will start is known already. Visiting them now meets all their
                // rules at once, where it would otherwise take one round of the fixed point for each item.
                self.of_choice(&items[index + 1..], before)?;
                break;
            }
        }
        Ok(states)
    }

    pub(super) fn of_repetition(&mut self, repetition: Repetition, before: ContextState) -> Result<ContextStates> {
        if let Some(exits) = self.repetition_cache.get(&(repetition, before)) {
            return Ok(exits.clone());
        }
        let Repetition { item, min, max } = repetition;

        // The turns that must be taken. Once one of them changes nothing, neither do the others.
        let mut states: ContextStates = Rc::from([before]);
        for _ in 0..min {
            let next = self.of_each_start(item, &states)?;
            if next == states {
                break;
            }
            states = next;
        }

        // The optional turns are a breadth-first search.
        let mut reached = BTreeSet::from_iter(states.iter().copied());
        let mut frontier = states.to_vec();
        for _ in min..max.unwrap_or(u32::MAX) {
            let next = self.of_each_start(item, &frontier)?;
            frontier.clear();
            for &state in next.iter() {
                if reached.insert(state) {
                    frontier.push(state);
                }
            }
            if frontier.is_empty() {
                break;
            }
        }
        let exits: ContextStates = reached.into_iter().collect();
        self.repetition_cache.insert((repetition, before), exits.clone());
        Ok(exits)
    }
}
