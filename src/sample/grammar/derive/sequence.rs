//! Derives a sequence, one item at a time.
//!
//! Each item is bounded so that the shortest texts of the later ones still fit. The slack is worked out anew for each,
//! so what one item leaves unused goes to the next.

use super::{Deriver, Pending, Sharing, Task};
use crate::sample::grammar::sink::Sink;
use crate::sample::grammar::table::{CERTAIN, Item, NEUTRAL_WEIGHT, Node, Op, Repetition, Stock};
use crate::sample::grammar::tuning;

impl<'a, S: Sink, const RECORD: bool> Deriver<'a, S, RECORD> {
    /// Writes the signs, keywords and plain gaps that come next in a sequence, but not its last item. They are half of
    /// all nodes, and need no share of the slack and no place on the stack. Says whether the sink can go on.
    #[inline(always)]
    pub(super) fn write_simple_items(&mut self, task: &mut Task, items: &[Item]) -> bool {
        if RECORD || task.is_above_aim() {
            return true;
        }
        let table = self.table;
        while task.done as usize + 1 < items.len() {
            let item = &items[task.done as usize];
            let node = table.node(item.node);
            let max_length = task.max_length.saturating_sub(item.rest_min);
            if node.min == node.max && matches!((&node.op, &node.stock), (Op::Text(_) | Op::Token(_), Stock::None)) {
                if !self.sink.write(self.rng, &node.op, node.min, node.min, max_length) {
                    return false;
                }
            } else if node.is_gap
                && self.plan.style.uses_stock
                && let Some(blank) = self.repeated_blank(node)
            {
                if self.rng.below(CERTAIN) < tuning::PLAIN_GAP_CHANCE && self.sink.chars() < max_length {
                    self.sink.write(self.rng, &blank.op, 1, 1, max_length);
                }
            } else {
                break;
            }
            if task.done == 0 {
                task.sharing = self.choose_sharing(item.mains_left);
            }
            task.done += 1;
        }
        true
    }

    /// The class of a gap that is any number of its characters, unless it is odd or has a weight.
    #[inline(always)]
    fn repeated_blank(&self, gap: &'a Node) -> Option<&'a Node> {
        let table = self.table;
        let body = if let Op::Call(body) = gap.op {
            table.node(body)
        } else {
            gap
        };
        let Op::Repeat(Repetition { item, min: 0, max: 1.. }) = body.op else {
            return None;
        };
        let blank = table.node(item);
        let is_usual = matches!(blank.op, Op::Char(_)) && !blank.is_odd && blank.weight == NEUTRAL_WEIGHT;
        if is_usual { Some(blank) } else { None }
    }

    /// The task for the next item of a sequence. The rest of the sequence goes on the stack.
    #[inline]
    pub(super) fn next_item(&mut self, mut task: Task, items: &[Item]) -> Task {
        let index = task.done as usize;
        let item = &items[index];
        if index == 0 {
            task.sharing = self.choose_sharing(item.mains_left);
        }
        let path_left = self.path_left_at(item.node, &task);
        let aim_comes_later = path_left == 0 && task.is_above_aim();
        let least_end = self.sink.chars() + self.table.node(item.node).min + self.detour(path_left);
        let reserved = item.rest_min
            + if aim_comes_later {
                self.detour(task.path_left - 1)
            } else {
                0
            };
        let slack = task.target_length.saturating_sub(least_end + reserved);
        let mut share = self.share_of_item(item, task.sharing, slack);
        if self.plan.must_fill {
            // What the later items cannot use has to be used here.
            share = share.max(slack.saturating_sub(item.rest_max - item.rest_min));
        }
        if index + 1 < items.len() {
            let path_left = if aim_comes_later { task.path_left } else { 0 };
            self.stack.push(Pending::Resume(Task {
                done: task.done + 1,
                path_left,
                ..task
            }));
        }
        Task::new(
            item.node,
            least_end + share,
            task.max_length.saturating_sub(reserved),
            path_left,
        )
    }

    #[inline(always)]
    fn choose_sharing(&mut self, mains: u32) -> Sharing {
        if !self.plan.shape.is_bushy() || self.rng.percent(tuning::ONE_TAKES_ALL_PERCENT) {
            Sharing::AllTo {
                mains_left: 1 + self.rng.below(mains as usize) as u32,
            }
        } else {
            Sharing::Even
        }
    }

    /// How many characters an item gets beyond its shortest text.
    #[inline(always)]
    fn share_of_item(&mut self, item: &Item, sharing: Sharing, slack: usize) -> usize {
        let node = self.table.node(item.node);
        if node.min == node.max {
            return 0;
        }
        if !item.is_main {
            return if self.plan.is_tour() && node.min == 0 {
                *self.rng.pick(&tuning::TOUR_ALLOWANCES) as usize
            } else if self.plan.shape.is_bushy() {
                *self.rng.pick(&tuning::ALLOWANCES) as usize
            } else {
                0
            };
        }
        match sharing {
            Sharing::Even if item.mains_left > 1 => self.even_share(slack, item.mains_left),
            Sharing::AllTo { mains_left } if item.mains_left > mains_left => 0,
            Sharing::Even | Sharing::AllTo { .. } => slack,
        }
    }
}
