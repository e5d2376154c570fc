//! Builds the plain context-free grammar of a syntax whose exit states are known.
//!
//! Exceptions, left contexts (`%after`) and the end of input are all regular conditions, so each rule is split by the
//! [`ContextState`] before it and by its goal, the states that are allowed after it. Only what is reachable and derives
//! something gets built. With none of those features there is one state, and the result has the shape of the syntax
//! less its useless parts.
//!
//! The functions here recurse as deep as one rule's body nests. Rules are worked off a list.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::exits::{ContextStates, ExitStates, Repetition};
use super::leaves::Leaf;
use super::tracker::{ContextState, Tracker};
use crate::automaton::{Label, StateId};
use crate::error::Result;
use crate::grammar::cfg::{self, Cfg, Form, NodeId, RuleId};
use crate::grammar::syntax::{Expr, ExprId, NameId};
use crate::limits::Limit;

/// How many transitions of the limit one node of the result counts for. Splitting can multiply the nodes, and a larger
/// figure stops that sooner.
const TRANSITIONS_PER_NODE: usize = 2;

/// A node of the syntax that runs from one state to another.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    pub(crate) expr: ExprId,
    pub(crate) before: ContextState,
    pub(crate) after: ContextState,
}

/// The grammar of `root`, which belongs to the rule `name`. `None` if it derives nothing.
pub(super) fn lower(mut exits: ExitStates, root: ExprId, name: NameId, terminals: usize) -> Result<Option<Cfg>> {
    let goal = exits.settle(root)?;
    if goal.is_empty() {
        return Ok(None);
    }
    let mut builder = Builder::new(&mut exits, name, terminals);
    let first_rule = builder.rule(Part::Whole(root), Tracker::START, goal);
    debug_assert_eq!(first_rule, Cfg::ROOT);
    builder.finish().map(Some)
}

/// One grammar for some passages of a settled syntax, and the node that derives the texts of each.
pub(crate) fn lower_passages(
    exits: &mut ExitStates,
    passages: &[Passage],
    name: NameId,
    terminals: usize,
) -> Result<(Cfg, Vec<NodeId>)> {
    let mut builder = Builder::new(exits, name, terminals);
    let mut rules = Vec::new();
    for passage in passages {
        rules.push(builder.rule(Part::Whole(passage.expr), passage.before, Rc::from([passage.after])));
    }
    let cfg = builder.finish()?;
    let nodes = rules.into_iter().map(|rule| cfg.rule(rule).body).collect();
    Ok((cfg, nodes))
}

/// A piece of the syntax that becomes a rule of the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole(ExprId),
    Rule(NameId),
    /// A sequence from the item of this index on.
    Rest(ExprId, usize),
    Turns(Repetition),
}

/// What one rule of the result stands for: the texts of `part` that lead from `before` into `goal`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct RuleKey {
    part: Part,
    before: ContextState,
    goal: ContextStates,
}

/// A state in which an item can end, with the states of the goal that what follows the item reaches from there.
struct Midpoint {
    middle: ContextState,
    goal: ContextStates,
}

struct Builder<'a, 'b> {
    exits: &'b mut ExitStates<'a>,
    cfg: Cfg,
    /// The key of each rule of `cfg`. This is also the work list.
    rule_keys: Vec<RuleKey>,
    rule_ids: FxHashMap<RuleKey, RuleId>,
    /// The nodes that have been built, by their origin, the state before them and their goal.
    node_ids: FxHashMap<(ExprId, ContextState, ContextStates), NodeId>,
    /// The user's rule that is being built.
    name: NameId,
}

fn intersection(some: &[ContextState], sorted: &[ContextState]) -> ContextStates {
    some.iter()
        .copied()
        .filter(|state| sorted.binary_search(state).is_ok())
        .collect()
}

/// A function here that takes `before` and `goal` builds the texts that lead from the one into the other. Its caller
/// has made sure that there are some, which is why no node of the result is useless.
impl<'a, 'b> Builder<'a, 'b> {
    fn new(exits: &'b mut ExitStates<'a>, name: NameId, terminals: usize) -> Builder<'a, 'b> {
        Builder {
            exits,
            cfg: Cfg {
                terminals,
                ..Cfg::default()
            },
            rule_keys: Vec::new(),
            rule_ids: FxHashMap::default(),
            node_ids: FxHashMap::default(),
            name,
        }
    }

    /// Builds the body of each rule that has been asked for, and of those that they ask for in turn.
    fn finish(mut self) -> Result<Cfg> {
        let mut index = 0;
        while index < self.rule_keys.len() {
            let RuleKey { part, before, goal } = self.rule_keys[index].clone();
            self.name = self.cfg.rules[index].name;
            let form = match part {
                Part::Whole(id) => Form::Sequence(vec![self.node(id, before, &goal)?]),
                Part::Rule(name) => self.choice(&self.exits.bodies(name, before), before, &goal)?,
                Part::Rest(id, from) => self.sequence(id, from, before, &goal)?,
                Part::Turns(repetition) => self.repetition(repetition, before, &goal)?,
            };
            self.cfg.rules[index].body = self.glue(form);
            index += 1;
        }
        Ok(self.cfg)
    }

    fn add(&mut self, form: Form, origin: Option<ExprId>) -> NodeId {
        self.cfg.nodes.push(cfg::Node { form, origin });
        NodeId::new(self.cfg.nodes.len() - 1)
    }

    /// A node that the user did not write. A list of one item is just that item.
    fn glue(&mut self, form: Form) -> NodeId {
        match form {
            Form::Sequence(items) | Form::Choice(items) if items.len() == 1 => items[0],
            form => self.add(form, None),
        }
    }

    /// The rule for a part. A new one gets its body in [`Self::finish`].
    fn rule(&mut self, part: Part, before: ContextState, goal: ContextStates) -> RuleId {
        let key = RuleKey { part, before, goal };
        if let Some(&id) = self.rule_ids.get(&key) {
            return id;
        }
        let body = NodeId::default();
        let rule = match part {
            Part::Rule(name) => cfg::Rule {
                body,
                name,
                hidden: false,
            },
            _ => cfg::Rule {
                body,
                name: self.name,
                hidden: true,
            },
        };
        let id = RuleId::new(self.cfg.rules.len());
        self.cfg.rules.push(rule);
        self.rule_keys.push(key.clone());
        self.rule_ids.insert(key, id);
        id
    }

    fn node(&mut self, id: ExprId, before: ContextState, goal: &[ContextState]) -> Result<NodeId> {
        // Without the states that the node cannot end in, more of its uses have the same goal and share one copy.
        let goal = intersection(&self.exits.of(id, before)?, goal);
        debug_assert!(!goal.is_empty(), "only what derives something is built");
        if let Some(&node) = self.node_ids.get(&(id, before, goal.clone())) {
            return Ok(node);
        }
        let size = self.cfg.nodes.len() * TRANSITIONS_PER_NODE;
        self.exits.limits.check(Limit::Transitions, size)?;
        let form = if let Some(leaf) = self.exits.leaves.get(&id) {
            self.leaf(leaf, before, &goal)?
        } else {
            match self.exits.syntax.node(id).expr {
                Expr::Name(name) => {
                    let inside = self.exits.enter(name, before);
                    Form::Call(self.rule(Part::Rule(name), inside, goal.clone()))
                }
                Expr::Sequence(_) => self.sequence(id, 0, before, &goal)?,
                Expr::Choice(ref items) => self.choice(items, before, &goal)?,
                Expr::Repeat { item, min, max } => self.repetition(Repetition { item, min, max }, before, &goal)?,
                Expr::Except { item, without } => self.exception(item, without, before, &goal)?,
                // What is left reads nothing, such as an action or the end of input.
                _ => Form::Sequence(Vec::new()),
            }
        };
        let node = self.add(form, Some(id));
        self.node_ids.insert((id, before, goal), node);
        Ok(node)
    }

    fn leaf(&mut self, leaf: &Leaf, before: ContextState, goal: &[ContextState]) -> Result<Form> {
        // With one word or one state, all of the leaf leads into the goal.
        if leaf.is_fixed() || self.exits.tracker.is_trivial(before) {
            return Ok(self.whole_leaf(leaf));
        }
        let product = self.exits.tracker.read(before, leaf, self.exits.limits)?;
        let accept_in_goal = |label: Label| goal.contains(&ContextState(label.0)).then_some(Label::ACCEPT);
        let mut words = product.relabel(accept_in_goal).trim();
        if matches!(leaf, Leaf::Word(sets) if sets.len() == 1) {
            let symbols = words.edges(StateId::START).iter().map(|edge| edge.symbol);
            return Ok(Form::Terminal(symbols.collect()));
        }
        if words.is_deterministic() {
            words = words.minimize();
        }
        Ok(Form::Words(Arc::new(words)))
    }

    fn whole_leaf(&mut self, leaf: &Leaf) -> Form {
        match leaf {
            Leaf::Words(words) => Form::Words(words.clone()),
            Leaf::Word(sets) if sets.len() == 1 => Form::Terminal(sets[0].clone()),
            Leaf::Word(sets) => {
                let terminals = sets.iter().map(|set| self.add(Form::Terminal(set.clone()), None));
                Form::Sequence(terminals.collect())
            }
        }
    }

    /// An exception is its item, with a goal that leaves out the states in which the exception has matched.
    fn exception(
        &mut self,
        item: ExprId,
        without: ExprId,
        before: ContextState,
        goal: &[ContextState],
    ) -> Result<Form> {
        let opened = self.exits.tracker.open(before, without);
        let mut inner_goal = Vec::new();
        for &inner in self.exits.of(item, opened.inside)?.iter() {
            if let Some(outer) = self.exits.tracker.close(&opened, inner)
                && goal.contains(&outer)
            {
                inner_goal.push(inner);
            }
        }
        Ok(Form::Sequence(vec![self.node(item, opened.inside, &inner_goal)?]))
    }

    fn choice(&mut self, items: &[ExprId], before: ContextState, goal: &[ContextState]) -> Result<Form> {
        let mut built = Vec::new();
        for &item in items {
            if !intersection(&self.exits.of(item, before)?, goal).is_empty() {
                built.push(self.node(item, before, goal)?);
            }
        }
        Ok(Form::Choice(built))
    }

    /// `item` up to a midpoint, and then a call of a hidden rule for `rest`. Being a rule, the rest is
    /// shared among all the ways into that state.
    fn through(&mut self, item: ExprId, before: ContextState, midpoint: Midpoint, rest: Part) -> Result<NodeId> {
        let first = self.node(item, before, &[midpoint.middle])?;
        let rule = self.rule(rest, midpoint.middle, midpoint.goal);
        let call = self.glue(Form::Call(rule));
        Ok(self.glue(Form::Sequence(vec![first, call])))
    }

    /// The items of the sequence `id` from the index `from` on. They stay one list for as long as there is only one
    /// useful state between them. Where there are several, the list ends in a choice with one alternative for each, so
    /// `a b c` becomes `a (b₁ Rest₁ | b₂ Rest₂)`.
    fn sequence(&mut self, id: ExprId, from: usize, mut before: ContextState, goal: &[ContextState]) -> Result<Form> {
        let items = self.exits.syntax.node(id).expr.children();
        let mut built = Vec::new();
        for (index, &item) in items.iter().enumerate().skip(from) {
            let rest = &items[index + 1..];
            if rest.is_empty() {
                built.push(self.node(item, before, goal)?);
                break;
            }
            let midpoints = self.sequence_midpoints(item, rest, before, goal)?;
            if let [Midpoint { middle, .. }] = midpoints[..] {
                built.push(self.node(item, before, &[middle])?);
                before = middle;
                continue;
            }
            let mut alternatives = Vec::new();
            for midpoint in midpoints {
                alternatives.push(self.through(item, before, midpoint, Part::Rest(id, index + 1))?);
            }
            built.push(self.glue(Form::Choice(alternatives)));
            break;
        }
        Ok(Form::Sequence(built))
    }

    /// The states after `item` from which the items of `rest` lead into the goal.
    fn sequence_midpoints(
        &mut self,
        item: ExprId,
        rest: &[ExprId],
        before: ContextState,
        goal: &[ContextState],
    ) -> Result<Vec<Midpoint>> {
        let middles = self.exits.of(item, before)?;
        // There is some way into the goal, so an only exit lies on it. Not checking keeps a long sequence linear.
        if let [middle] = middles[..] {
            return Ok(vec![Midpoint {
                middle,
                goal: goal.into(),
            }]);
        }
        let mut midpoints = Vec::new();
        for &middle in middles.iter() {
            let goal = intersection(&self.exits.of_sequence(rest, middle)?, goal);
            if !goal.is_empty() {
                midpoints.push(Midpoint { middle, goal });
            }
        }
        Ok(midpoints)
    }

    /// A repetition stays one where the states allow it, and is otherwise unrolled.
    fn repetition(&mut self, repetition: Repetition, before: ContextState, goal: &[ContextState]) -> Result<Form> {
        let Repetition { item, min, max } = repetition;
        if max == Some(0) {
            return Ok(Form::Sequence(Vec::new()));
        }
        let middles = self.exits.of(item, before)?;
        let mut midpoints = Vec::new();
        for &middle in middles.iter() {
            let goal = intersection(&self.exits.of_repetition(repetition.after_one_turn(), middle)?, goal);
            if !goal.is_empty() {
                midpoints.push(Midpoint { middle, goal });
            }
        }
        if midpoints.is_empty() {
            // The goal is reached only by taking no turn.
            return Ok(Form::Sequence(Vec::new()));
        }

        let may_stop = min == 0 && goal.contains(&before);
        if max == Some(1) {
            let item = self.node(item, before, goal)?;
            let min = if may_stop { 0 } else { 1 };
            return Ok(Form::Repeat { item, min, max });
        }
        let keeps_state = matches!(midpoints[..], [Midpoint { middle, .. }] if middle == before);
        if keeps_state && (max.is_none() || middles.len() == 1) {
            let item = self.node(item, before, &[before])?;
            return Ok(Form::Repeat { item, min, max });
        }

        // The first turn is split off, and hidden rules take the others.
        let mut built = Vec::new();
        let mut alternatives = Vec::new();
        for midpoint in midpoints {
            if midpoint.middle == before && min == 0 && max.is_none() {
                // The turns that leave the state as it is stay a loop, as there is no count to keep.
                let item = self.node(item, before, &[before])?;
                built.push(self.glue(Form::Repeat { item, min, max }));
            } else {
                alternatives.push(self.through(item, before, midpoint, Part::Turns(repetition.after_one_turn()))?);
            }
        }
        let mut onward = self.glue(Form::Choice(alternatives));
        if may_stop {
            onward = self.glue(Form::Repeat {
                item: onward,
                min: 0,
                max: Some(1),
            });
        }
        built.push(onward);
        Ok(Form::Sequence(built))
    }
}
