//! Lowers a syntax to a plain context-free grammar.
//!
//! Exceptions, left contexts and the end of input are all regular conditions, so each rule is split by the
//! [`ContextState`] before it and the pasts allowed after it. Only what is reachable and derives something gets built. With
//! none of those features there is one past, and the result has the shape of the syntax less its useless parts.
//!
//! The functions here recurse as deep as one rule's body nests. Rules are worked off a list.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ends::{ContextStates, ExitStates, pasts};
use super::leaves::Leaf;
use super::tracker::{ContextState, Tracker};
use crate::automaton::{Label, StateId};
use crate::error::Result;
use crate::grammar::cfg::{self, Cfg, Form, NodeId, RuleId};
use crate::grammar::syntax::{Expr, ExprId, NameId};
use crate::limits::Limit;

fn common(a: &[ContextState], b: &[ContextState]) -> ContextStates {
    a.iter().copied().filter(|past| b.binary_search(past).is_ok()).collect()
}

/// What one rule of the result stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole(ExprId),
    Rule(NameId),
    /// A sequence from this item on.
    Rest(ExprId, usize),
    /// A repetition with these counts left.
    Turns(ExprId, u32, Option<u32>),
}

struct Builder<'a, 'b> {
    ends: &'b mut ExitStates<'a>,
    cfg: Cfg,
    parts: Vec<(Part, ContextState, ContextStates)>,
    rules: FxHashMap<(Part, ContextState, ContextStates), RuleId>,
    nodes: FxHashMap<(ExprId, ContextState, ContextStates), NodeId>,
    /// The user's rule that is being built.
    name: NameId,
}

/// The grammar of `root`, which belongs to the rule `name`. `None` if it derives nothing.
pub(crate) fn lower(mut ends: ExitStates, root: ExprId, name: NameId, terminals: usize) -> Result<Option<Cfg>> {
    let goal = ends.settle(root)?;
    if goal.is_empty() {
        return Ok(None);
    }
    Ok(Some(
        build(&mut ends, &[(root, Tracker::START, goal)], name, terminals)?.0,
    ))
}

/// One grammar for some parts of a settled syntax, each between two pasts, and the node of each.
pub(crate) fn parts(
    ends: &mut ExitStates,
    parts: &[(ExprId, ContextState, ContextState)],
    name: NameId,
    terminals: usize,
) -> Result<(Cfg, Vec<NodeId>)> {
    build(
        ends,
        &parts
            .iter()
            .map(|&(id, before, after)| (id, before, pasts(vec![after])))
            .collect::<Vec<_>>(),
        name,
        terminals,
    )
}

fn build(
    ends: &mut ExitStates,
    roots: &[(ExprId, ContextState, ContextStates)],
    name: NameId,
    terminals: usize,
) -> Result<(Cfg, Vec<NodeId>)> {
    let (rules, nodes) = Default::default();
    let mut builder = Builder {
        ends,
        cfg: Cfg {
            terminals,
            ..Cfg::default()
        },
        parts: Vec::new(),
        rules,
        nodes,
        name,
    };
    let roots: Vec<RuleId> = roots
        .iter()
        .map(|(id, past, goal)| builder.rule(Part::Whole(*id), *past, goal.clone()))
        .collect();
    for index in 0.. {
        let Some((part, past, goal)) = builder.parts.get(index).cloned() else {
            break;
        };
        builder.name = builder.cfg.rules[index].name;
        let form = match part {
            Part::Whole(id) => Form::Sequence(vec![builder.build(id, past, &goal)?]),
            Part::Rule(name) => builder.choice(&builder.ends.bodies(name, past), past, &goal)?,
            Part::Rest(id, from) => builder.sequence(id, from, past, &goal)?,
            Part::Turns(item, min, max) => builder.repeat(item, min, max, past, &goal)?,
        };
        builder.cfg.rules[index].body = builder.glue(form);
    }
    let bodies = roots.into_iter().map(|rule| builder.cfg.rule(rule).body).collect();
    Ok((builder.cfg, bodies))
}

/// Every function here builds the texts of a part that lead from `past` into `goal`, of which there must be some.
impl Builder<'_, '_> {
    fn add(&mut self, form: Form, origin: Option<ExprId>) -> NodeId {
        self.cfg.nodes.push(cfg::Node { form, origin });
        NodeId::new(self.cfg.nodes.len() - 1)
    }

    fn glue(&mut self, form: Form) -> NodeId {
        match form {
            Form::Sequence(items) | Form::Choice(items) if items.len() == 1 => items[0],
            form => self.add(form, None),
        }
    }

    fn rule(&mut self, part: Part, past: ContextState, goal: ContextStates) -> RuleId {
        *self.rules.entry((part, past, goal)).or_insert_with_key(|key| {
            let (name, hidden) = if let Part::Rule(name) = part {
                (name, false)
            } else {
                (self.name, true)
            };
            self.parts.push(key.clone());
            self.cfg.rules.push(cfg::Rule {
                body: NodeId(0),
                name,
                hidden,
            });
            RuleId::new(self.parts.len() - 1)
        })
    }

    fn build(&mut self, id: ExprId, past: ContextState, goal: &[ContextState]) -> Result<NodeId> {
        let goal = common(&self.ends.of(id, past)?, goal);
        if let Some(&node) = self.nodes.get(&(id, past, goal.clone())) {
            return Ok(node);
        }
        self.ends.limits.check(Limit::Transitions, self.cfg.nodes.len() * 2)?;
        let (syntax, leaves) = (self.ends.syntax, self.ends.leaves);
        let form = match (&syntax.node(id).expr, leaves.get(&id)) {
            (_, Some(leaf)) => self.leaf(leaf, past, &goal)?,
            (Expr::Name(name), _) => {
                let inside = self.ends.enter(*name, past);
                Form::Call(self.rule(Part::Rule(*name), inside, goal.clone()))
            }
            (Expr::Sequence(_), _) => self.sequence(id, 0, past, &goal)?,
            (Expr::Choice(items), _) => self.choice(items, past, &goal)?,
            (&Expr::Repeat { item, min, max }, _) => self.repeat(item, min, max, past, &goal)?,
            (&Expr::Except { item, without }, _) => {
                let opened = self.ends.tracker.open(past, without);
                let mut allowed = self.ends.of(item, opened.inside)?.to_vec();
                allowed.retain(|&inner| {
                    self.ends
                        .tracker
                        .close(&opened, inner)
                        .is_some_and(|outer| goal.contains(&outer))
                });
                Form::Sequence(vec![self.build(item, opened.inside, &allowed)?])
            }
            _ => Form::Sequence(Vec::new()),
        };
        let node = self.add(form, Some(id));
        self.nodes.insert((id, past, goal), node);
        Ok(node)
    }

    fn leaf(&mut self, leaf: &Leaf, past: ContextState, goal: &[ContextState]) -> Result<Form> {
        let fixed = matches!(leaf, Leaf::Word(sets) if sets.iter().all(|set| set.len() == 1));
        if !fixed && !self.ends.tracker.is_blind(past) {
            let read = self.ends.tracker.read(past, leaf, self.ends.limits)?;
            let words = read
                .relabel(|label| goal.contains(&ContextState(label.0)).then_some(Label::ACCEPT))
                .trim();
            return Ok(match leaf {
                Leaf::Word(sets) if sets.len() == 1 => {
                    Form::Terminal(words.edges(StateId::START).iter().map(|edge| edge.symbol).collect())
                }
                _ => Form::Words(Arc::new(if words.is_deterministic() {
                    words.minimize()
                } else {
                    words
                })),
            });
        }
        Ok(match leaf {
            Leaf::Words(words) => Form::Words(words.clone()),
            Leaf::Word(sets) if sets.len() == 1 => Form::Terminal(sets[0].clone()),
            Leaf::Word(sets) => Form::Sequence(
                sets.iter()
                    .map(|set| self.add(Form::Terminal(set.clone()), None))
                    .collect(),
            ),
        })
    }

    fn choice(&mut self, items: &[ExprId], past: ContextState, goal: &[ContextState]) -> Result<Form> {
        let mut built = Vec::new();
        for &item in items {
            if !common(&self.ends.of(item, past)?, goal).is_empty() {
                built.push(self.build(item, past, goal)?);
            }
        }
        Ok(Form::Choice(built))
    }

    /// `item` up to the past `middle`, and then a hidden rule for what follows.
    fn then(
        &mut self,
        item: ExprId,
        past: ContextState,
        middle: ContextState,
        rest: Part,
        goal: ContextStates,
    ) -> Result<NodeId> {
        let (first, rest) = (self.build(item, past, &[middle])?, self.rule(rest, middle, goal));
        let rest = self.glue(Form::Call(rest));
        Ok(self.glue(Form::Sequence(vec![first, rest])))
    }

    fn sequence(&mut self, id: ExprId, from: usize, mut past: ContextState, goal: &[ContextState]) -> Result<Form> {
        let (items, mut built) = (self.ends.syntax.node(id).expr.children(), Vec::new());
        for (index, &item) in items.iter().enumerate().skip(from) {
            if index + 1 == items.len() {
                built.push(self.build(item, past, goal)?);
                break;
            }
            let (middles, mut ways) = (self.ends.of(item, past)?, Vec::new());
            for &middle in middles.iter() {
                let reached = if middles.len() == 1 {
                    goal.into()
                } else {
                    common(&self.ends.of_all(&items[index + 1..], middle)?, goal)
                };
                ways.extend((!reached.is_empty()).then_some((middle, reached)));
            }
            if let [(middle, _)] = ways[..] {
                built.push(self.build(item, past, &[middle])?);
                past = middle;
            } else {
                let forks = ways
                    .into_iter()
                    .map(|(middle, goal)| self.then(item, past, middle, Part::Rest(id, index + 1), goal));
                let forks = forks.collect::<Result<_>>()?;
                built.push(self.glue(Form::Choice(forks)));
                break;
            }
        }
        Ok(Form::Sequence(built))
    }

    fn repeat(
        &mut self,
        item: ExprId,
        min: u32,
        max: Option<u32>,
        past: ContextState,
        goal: &[ContextState],
    ) -> Result<Form> {
        let middles = if max == Some(0) {
            pasts(Vec::new())
        } else {
            self.ends.of(item, past)?
        };
        let (left, most) = (min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
        let mut ways = Vec::new();
        for &middle in middles.iter() {
            ways.extend(
                Some((middle, common(&self.ends.of_repeat(item, left, most, middle)?, goal)))
                    .filter(|(_, goal)| !goal.is_empty()),
            );
        }
        let may_stop = min == 0 && goal.contains(&past);
        match ways[..] {
            [] => return Ok(Form::Sequence(Vec::new())),
            _ if max == Some(1) => {
                return Ok(Form::Repeat {
                    item: self.build(item, past, goal)?,
                    min: u32::from(!may_stop),
                    max,
                });
            }
            [(middle, _)] if middle == past && (max.is_none() || middles.len() == 1) => {
                return Ok(Form::Repeat {
                    item: self.build(item, past, &[past])?,
                    min,
                    max,
                });
            }
            _ => {}
        }
        // The turns that leave the past as it is stay a loop, if there is no count to keep.
        let (mut built, mut forks) = (Vec::new(), Vec::new());
        for (middle, goal) in ways {
            if middle == past && (min, max) == (0, None) {
                let item = self.build(item, past, &[past])?;
                built.push(self.glue(Form::Repeat { item, min, max }));
            } else {
                forks.push(self.then(item, past, middle, Part::Turns(item, left, most), goal)?);
            }
        }
        let fork = self.glue(Form::Choice(forks));
        built.push(if may_stop {
            self.glue(Form::Repeat {
                item: fork,
                min: 0,
                max: Some(1),
            })
        } else {
            fork
        });
        Ok(Form::Sequence(built))
    }
}
