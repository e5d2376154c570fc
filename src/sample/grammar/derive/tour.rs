//! Derives the nodes of a tour: a sentence that is to show a number of features, and little else.
//!
//! A task carries the features that it still has to place. They go down to the children by appeal, each to stop at a
//! node by its interest, and a list shares them among its turns. A task without any is derived as in any other sentence,
//! with a few characters to spare.

use super::{Deriver, Pending, Task};
use crate::grammar::cfg::NodeId;
use crate::sample::grammar::sink::Sink;
use crate::sample::grammar::table::{Item, NEUTRAL_WEIGHT, Op, Repetition};
use crate::sample::grammar::tuning;

impl<S: Sink, const RECORD: bool> Deriver<'_, S, RECORD> {
    /// The task for the next child of a sequence, a choice or a repetition that has features to place.
    #[inline(never)]
    pub(super) fn next_on_tour(&mut self, mut task: Task, op: &Op) -> Option<Task> {
        if self.fuel == 0 || self.sink.chars() > self.plan.tour_length {
            task.features = 0;
        }
        let mut child = match op {
            Op::Sequence(items) => self.item_on_tour(task, items),
            Op::Choice { alternatives, .. } => self.alternative_on_tour(task, alternatives),
            Op::Repeat(repetition) => self.turn_on_tour(task, repetition)?,
            _ => return None,
        };
        let node = self.table.node(child.node);
        if self.rng.fraction() * f64::from(node.appeal) < f64::from(child.features) * f64::from(node.interest) {
            child.features -= 1;
        }
        let spare = *self.rng.pick(&tuning::TOUR_ALLOWANCES) as usize;
        child.target_length = (self.sink.chars() + node.min + spare).min(child.max_length);
        Some(child)
    }

    fn item_on_tour(&mut self, mut task: Task, items: &[Item]) -> Task {
        let rest = &items[task.done as usize..];
        // Several features spread more evenly than one, so that a sentence has several clauses.
        let is_spread = task.features > 1;
        let whole = f64::from(self.table.node(task.node).appeal);
        let odds_of = |item: &Item| {
            let node = self.table.node(item.node);
            let share = f64::from(node.appeal) / whole;
            let is_clause = node.level >= tuning::NESTED_LEVEL;
            if is_spread && is_clause { share.sqrt() } else { share }
        };
        let own_odds = odds_of(&rest[0]);
        let mut features = 0;
        if own_odds > 0.0 {
            let all_odds: f64 = rest.iter().map(odds_of).sum();
            for _ in 0..task.features {
                features += u32::from(self.rng.fraction() * all_odds < own_odds);
            }
        }
        task.features -= features;
        Task {
            features,
            ..self.next_item(task, items)
        }
    }

    fn alternative_on_tour(&mut self, task: Task, alternatives: &[NodeId]) -> Task {
        let room = task.max_length.saturating_sub(self.sink.chars());
        let mut chosen = None;
        let mut total_odds = 0.0;
        for &id in alternatives {
            let node = self.table.node(id);
            if node.min > room || task.features == 0 {
                continue;
            }
            // A node can be only one of the features itself, and the others need a place below it.
            let below = f64::from(node.appeal - node.interest);
            let odds = (below + f64::from(node.interest) / f64::from(task.features)) * f64::from(node.weight);
            total_odds += odds;
            if self.rng.fraction() * total_odds < odds {
                chosen = Some(id);
            }
        }
        match chosen {
            Some(node) => Task { node, ..task },
            None => self.choose(Task { features: 0, ..task }, alternatives),
        }
    }

    fn turn_on_tour(&mut self, task: Task, repetition: &Repetition) -> Option<Task> {
        let item = self.table.node(repetition.item);
        let turn = task.done + 1;
        let reserved = (repetition.min.saturating_sub(turn) as usize).saturating_mul(item.min);
        let max_length = task.max_length.saturating_sub(reserved);
        let is_wanted = task.features > 0
            && item.appeal > 0.0
            && self.sink.chars() + item.min <= max_length
            && self.rng.below(NEUTRAL_WEIGHT as usize) < item.weight as usize;
        if !is_wanted || turn > repetition.max {
            return self.next_turn(Task { features: 0, ..task }, repetition);
        }
        let mut features = task.features;
        if turn < repetition.max {
            features = self.features_of_turn(task.features);
            self.stack.push(Pending::Resume(Task {
                done: turn,
                features: task.features - features,
                ..task
            }));
        }
        Some(Task {
            features,
            ..Task::new(repetition.item, max_length, max_length, 0)
        })
    }

    fn features_of_turn(&mut self, left: u32) -> u32 {
        if self.rng.percent(tuning::TURN_TAKES_ALL_PERCENT) {
            return left;
        }
        1 + self.rng.below(left.div_ceil(2) as usize) as u32
    }
}
