//! Derives a choice: takes the alternative that leads to the aim, or else a random one that suits the budget.
//!
//! An alternative that recurses is favoured while there is budget for it, and ruled out when there is none.

use super::{Deriver, Task};
use crate::grammar::cfg::NodeId;
use crate::sample::grammar::plan::{Shape, Steering};
use crate::sample::grammar::sink::Sink;
use crate::sample::grammar::table::{ENDLESS, Node, Op};
use crate::sample::grammar::tuning;
use crate::sample::rng::stir;

impl<S: Sink, const RECORD: bool> Deriver<'_, S, RECORD> {
    /// The task for one alternative: the one that leads to the aim, or else one that suits the budget.
    pub(super) fn choose(&mut self, mut task: Task, alternatives: &[NodeId]) -> Task {
        if !matches!(self.plan.steering, Steering::Fixed) {
            self.try_to_join_path(&mut task);
        }
        if task.is_above_aim() {
            return Task {
                node: self.toward_aim(&task),
                path_left: task.path_left - 1,
                ..task
            };
        }
        Task {
            node: self.weigh_alternatives(&task, alternatives),
            path_left: 0,
            ..task
        }
    }

    /// Lets a floating aim take over at the choice of `task`, if that is on its path and its time has come.
    #[inline(always)]
    fn try_to_join_path(&mut self, task: &mut Task) {
        let Some(index) = self.aim_path.iter().position(|id| id.0 == task.node.0) else {
            return;
        };
        let path_left = index + 1;
        let least_length = self.sink.chars() + self.table.node(task.node).min + self.detour(path_left);
        if matches!(self.plan.steering, Steering::AwaitsNextChoice) && least_length <= task.max_length {
            self.plan.steering = Steering::Fixed;
            task.path_left = path_left;
        } else {
            self.plan.steering = Steering::AwaitsNextChoice;
            task.path_left = 0;
        }
    }

    /// A random alternative among those that fit. It is the shortest if none does, or if the fuel is spent.
    #[inline(always)]
    fn weigh_alternatives(&mut self, task: &Task, alternatives: &[NodeId]) -> NodeId {
        let table = self.table;
        let choice = table.node(task.node);
        let must_fill = self.plan.must_fill;
        let written = self.sink.chars();
        let budget = task.target_length.saturating_sub(written).max(choice.min);
        let room = task.max_length.saturating_sub(written);
        let spare = budget - choice.min;
        let recursive_odds = tuning::ORDINARY_ODDS * self.recursion_boost(spare);
        let shuns_short = self.is_hungry(spare) && choice.max == ENDLESS;

        // This is reservoir sampling: each alternative replaces the chosen one with the chance of its share in the odds
        // so far. It takes one pass and no buffer.
        let mut chosen = choice.shortest_alternative;
        let mut total_odds = 0;
        let mut bits = self.rng.next() | 1;
        let mut index = 0;
        while index < alternatives.len() && self.fuel > 0 {
            let alternative = table.node(alternatives[index]);
            let recurses = alternative.level == choice.level && choice.level > 0;
            // A recursion that could overshoot might do so at every level, and never end.
            let overshoot = if recurses || must_fill { 0 } else { tuning::OVERSHOOT };
            if alternative.min <= room && alternative.min <= budget + overshoot {
                let unweighted = if recurses {
                    recursive_odds
                } else if shuns_short && alternative.max < budget {
                    tuning::SHUNNED_ODDS
                } else {
                    tuning::ORDINARY_ODDS
                };
                let odds = alternative.weight as u64 * self.lean(unweighted, alternative, budget);
                total_odds += odds;
                bits = stir(bits);
                // The high half of the product is uniform below `total_odds`, and needs no division.
                let roll = ((bits as u128 * total_odds as u128) >> u64::BITS) as u64;
                chosen = if roll < odds { alternatives[index] } else { chosen };
            }
            index += 1;
        }
        chosen
    }

    /// What a plain sentence and a tour make of the odds of an alternative.
    #[inline(always)]
    fn lean(&self, odds: u64, alternative: &Node, budget: usize) -> u64 {
        if self.plan.style.is_plain && alternative.is_odd {
            tuning::ODD_ODDS
        } else if self.plan.style.is_plain && alternative.is_letter {
            odds * tuning::LETTER_BOOST
        } else if !self.plan.is_tour() || alternative.max == 1 && self.table.lexer.is_none() {
            odds
        } else if alternative.min > budget && matches!(alternative.op, Op::Sequence(_)) {
            // Between its features a tour is simple, so that a parser gets to them.
            tuning::SHUNNED_ODDS
        } else {
            odds * alternative.filler_odds as u64
        }
    }

    /// How many times likelier a recursive alternative is than another.
    #[inline(always)]
    fn recursion_boost(&self, spare: usize) -> u64 {
        match self.plan.shape {
            Shape::Deep | Shape::Wide => tuning::EXTREME_RECURSION_BOOST,
            Shape::Long => 1,
            Shape::Bushy => 1 + (spare as u64 / tuning::SPARE_PER_RECURSION_BOOST).min(tuning::MOST_RECURSION_BOOST),
        }
    }

    /// Whether a choice insists on using its budget.
    #[inline(always)]
    fn is_hungry(&mut self, spare: usize) -> bool {
        if self.plan.must_fill {
            return true;
        }
        let percent = if self.plan.style.is_plain {
            tuning::PLAIN_HUNGRY_PERCENT
        } else {
            tuning::HUNGRY_PERCENT
        };
        spare > tuning::OVERSHOOT && (!self.plan.shape.is_bushy() || self.rng.percent(percent))
    }
}
