//! Derives a repetition, one turn at a time.
//!
//! The number of turns is not chosen beforehand. While fuel lasts, required turns and a turn that leads to the aim are
//! always taken, and each other one with a chance that depends on the budget that is left.

use super::{Deriver, Pending, Task};
use crate::sample::grammar::plan::Shape;
use crate::sample::grammar::sink::Sink;
use crate::sample::grammar::table::{CERTAIN, NEUTRAL_WEIGHT, Node, Repetition};
use crate::sample::grammar::tuning;

impl<S: Sink, const RECORD: bool> Deriver<'_, S, RECORD> {
    /// The task for the next turn of a repetition, or `None` if it ends here. Any later turns go on the stack.
    #[inline]
    pub(super) fn next_turn(&mut self, task: Task, repetition: &Repetition) -> Option<Task> {
        let item = self.table.node(repetition.item);
        let is_beyond_min = task.done >= repetition.min;
        if task.done >= repetition.max || (self.fuel == 0 && (is_beyond_min || item.min == 0)) {
            return None;
        }
        let turn = task.done + 1;
        let path_left = self.path_left_at(repetition.item, &task);
        let written = self.sink.chars();
        let least = item.min + self.detour(path_left);
        let reserved = (repetition.min.saturating_sub(turn) as usize).saturating_mul(item.min);
        let budget = task.target_length.saturating_sub(written + reserved);
        let max_length = task.max_length.saturating_sub(reserved);
        if is_beyond_min && path_left == 0 {
            let fits = written + least <= max_length;
            let is_shunned = item.is_odd && self.plan.style.is_plain && !self.plan.must_fill;
            let chance = if fits && !is_shunned {
                self.chance_of_turn(repetition, item, turn, budget)
            } else {
                0
            };
            if self.rng.below(CERTAIN) >= apply_weight(chance, item.weight) {
                return None;
            }
        }
        let slack = budget.saturating_sub(least);
        let mut share = self.share_of_turn(repetition, item, turn, slack);
        if self.plan.must_fill {
            // What the later turns cannot use has to be used here.
            let most_later = ((repetition.max - turn) as usize).saturating_mul(item.max);
            share = share.max(slack.saturating_sub(most_later));
        }
        if turn < repetition.max {
            self.stack.push(Pending::Resume(Task {
                done: turn,
                path_left: 0,
                ..task
            }));
        }
        Some(Task::new(
            repetition.item,
            written + least + share,
            max_length,
            path_left,
        ))
    }

    /// The chance of an optional turn, out of [`CERTAIN`]. Turns count from 1.
    #[inline(always)]
    fn chance_of_turn(&self, repetition: &Repetition, item: &Node, turn: u32, budget: usize) -> usize {
        let is_at_most_once = repetition.max == 1;
        let is_bushy = self.plan.shape.is_bushy();
        let must_fill = self.plan.must_fill;
        if item.is_gap && self.plan.style.uses_stock {
            return if turn == 1 { tuning::PLAIN_GAP_CHANCE } else { 0 };
        }
        // A short repetition of an item that cannot grow costs little, so it runs whatever the budget.
        if is_bushy && !must_fill && repetition.max <= tuning::SHORT_REPETITION && item.level == 0 {
            return if is_at_most_once && self.plan.is_tour() {
                tuning::TOUR_OPTION_CHANCE
            } else if is_at_most_once {
                tuning::SMALL_OPTION_CHANCE
            } else {
                tuning::SHORT_REPETITION_CHANCE
            };
        }
        if self.plan.is_tour() && self.table.lexer.is_none() && item.level == 0 && item.min == 1 && !item.is_gap {
            tuning::TOUR_CHARACTER_CHANCE
        } else if budget == 0 || budget < item.min {
            0
        } else if self.plan.is_tour() && (item.max > 1 || self.table.lexer.is_some()) {
            tuning::TOUR_TURN_CHANCE
        } else if !is_bushy {
            CERTAIN
        } else if must_fill {
            if is_at_most_once && budget < tuning::FILLING_OPTION_BUDGET {
                tuning::FILLING_OPTION_CHANCE
            } else {
                CERTAIN
            }
        } else if is_at_most_once {
            tuning::OPTION_CHANCE + budget.min(tuning::MOST_OPTION_BONUS)
        } else if turn == 1 {
            tuning::FIRST_TURN_CHANCE + budget.min(tuning::MOST_FIRST_TURN_BONUS)
        } else {
            CERTAIN
        }
    }

    /// How many characters a turn gets beyond its shortest text. Turns count from 1.
    #[inline(always)]
    fn share_of_turn(&mut self, repetition: &Repetition, item: &Node, turn: u32, slack: usize) -> usize {
        match self.plan.shape {
            _ if turn == repetition.max => slack,
            Shape::Wide => 0,
            // The innermost loop makes the long leaf by its number of turns.
            Shape::Long if item.level == 0 => 0,
            Shape::Deep | Shape::Long => slack,
            Shape::Bushy if turn < repetition.min => self.even_share(slack, repetition.min - turn + 1),
            Shape::Bushy => {
                let share = self.rng.below(slack + 1);
                let halvings = self.rng.below(tuning::MOST_TURN_HALVINGS + 1);
                share >> halvings
            }
        }
    }
}

/// A light weight scales down the chance to go on, and a heavy one the chance to stop. What cannot happen stays so.
#[inline(always)]
fn apply_weight(chance: usize, weight: u32) -> usize {
    if weight <= NEUTRAL_WEIGHT {
        chance * weight as usize / NEUTRAL_WEIGHT as usize
    } else if chance == 0 {
        0
    } else {
        CERTAIN - (CERTAIN - chance) * NEUTRAL_WEIGHT as usize / weight as usize
    }
}
