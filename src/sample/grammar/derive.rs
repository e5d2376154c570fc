//! Random derivations under a length budget.
//!
//! The budget goes to the parts of the highest level, so strings are nested rather than padded. A part of a lower
//! level gets a few characters whatever is left, and a part of the same level only what the budget allows, so a
//! derivation ends. Only the window's upper bound is hard. Nothing here recurses.

use std::ops::Range;

use super::sink::Sink;
use super::table::{DerivationTable, ENDLESS, Item, Op};
use crate::grammar::cfg::NodeId;
use crate::request::LengthRange;
use crate::sample::rng::{Rng, stir, weighted};

/// The shape that one string leans to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Bushy,
    /// Each level hands all it has to one part that recurses.
    Deep,
    /// Many small items.
    Wide,
    /// One long leaf.
    Long,
}

/// A node to derive, or to go on with.
#[derive(Clone, Copy, Debug)]
struct Task {
    node: NodeId,
    /// The items or turns that are done, and for a sequence the main item that gets the whole budget, if one does.
    done: u32,
    winner: u32,
    /// The length that the text should have after this node, and the length that it must not pass.
    target_length: usize,
    max_length: usize,
    /// How many nodes of the way to the aim lie at or below this one.
    aim: usize,
}

/// Marks a task that only records where its node ends; `soft` is where it began.
const CLOSE: u32 = u32::MAX;

/// The buffers of a derivation, and its record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    tasks: Vec<Task>,
    /// From the aim up to the root.
    way: Vec<NodeId>,
    /// Each node with its bytes, if they were asked for.
    pub(crate) spans: Vec<(NodeId, Range<usize>)>,
    /// In a grammar with a lexer, the byte where each token starts.
    pub(crate) token_starts: Vec<usize>,
}

struct Deriver<'a, S, const RECORD: bool> {
    table: &'a DerivationTable,
    rng: &'a mut Rng,
    sink: &'a mut S,
    record: &'a mut Record,
    shape: Shape,
    /// Whether the window's lower bound is in play, so that no budget may go unused.
    tight: bool,
    /// `Some` while the aim waits for a choice on its way, with whether a first such choice has been passed up.
    floating: Option<bool>,
    /// Choices left before every one is the shortest. It stops loops that write nothing.
    fuel: usize,
}

impl DerivationTable {
    /// Derives a string into `sink`. It may miss the window, and fails if the sink does. It passes through
    /// `aim` if the window and the weights allow.
    pub(crate) fn derive<S: Sink, const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        sink: &mut S,
        record: &mut Record,
    ) -> bool {
        static SHAPES: [Shape; 32] =
            weighted(&[(Shape::Bushy, 25), (Shape::Deep, 3), (Shape::Wide, 2), (Shape::Long, 2)]);
        let root = self.node(self.root);
        let Some(goal) = length_range.choose(rng, root.min, root.max) else {
            return false;
        };
        let (shape, tight) = (
            if aim.is_some() {
                Shape::Bushy
            } else {
                SHAPES[rng.below(32)]
            },
            length_range.min > root.min,
        );
        // Structure takes more room than the runs of a regex.
        let stretch = if tight || aim.is_some() {
            1
        } else if shape == Shape::Bushy {
            root.level.clamp(1, 2) as usize
        } else {
            5
        };
        let slack = (goal - root.min).saturating_mul(stretch) + if stretch == 2 { 8 } else { 0 };
        let mut target_length = if length_range.closed || tight {
            root.min + slack.min(goal - root.min + self.tail)
        } else {
            root.min + slack.min(self.tail)
        };
        record.tasks.clear();
        record.spans.clear();
        record.way.clear();
        let aimed = shape == Shape::Bushy && !self.aims.is_empty() && rng.percent(25 + (self.aims.len() / 4).min(45));
        // In a small grammar the shortest way to an aim is dull, so the derivation mostly picks it up on the way.
        let floating = aim.is_none() && root.level > 1 && rng.below(self.aims.len()) < 30 && rng.percent(75);
        if let Some(aim) = aim.or_else(|| aimed.then(|| *rng.pick(&self.aims))) {
            record
                .way
                .extend(std::iter::successors(Some(aim), |&id| self.node(id).parent));
            if self.node(aim).through > length_range.max || !self.weights_allow(rng, &record.way) {
                record.way.clear();
            } else if !tight {
                target_length += self.node(aim).through - root.min;
            }
        }
        let floating = (floating && !record.way.is_empty()).then_some(false);
        let aim = if floating.is_some() { 0 } else { record.way.len() };
        record.tasks.push(Task {
            node: self.root,
            done: 0,
            winner: 0,
            target_length: target_length.min(length_range.max),
            max_length: length_range.max,
            aim,
        });
        Deriver::<S, RECORD> {
            table: self,
            rng,
            sink,
            record,
            shape,
            tight,
            floating,
            fuel: 1000 + 50 * target_length,
        }
        .run()
    }

    /// Takes an aim as seldom as the user's weights would on the way to it.
    fn weights_allow(&self, rng: &mut Rng, way: &[NodeId]) -> bool {
        way.windows(2).all(|pair| {
            let (own, top) = match &self.node(pair[1]).op {
                Op::Choice(items, _) => (
                    self.node(pair[0]).weight,
                    items.iter().map(|&id| self.node(id).weight).max().unwrap_or(0),
                ),
                Op::Repeat { min: 0, .. } => (self.node(pair[0]).weight, 256),
                _ => return true,
            };
            own >= top || (rng.below(top as usize) as u32) < own
        })
    }
}

impl<S: Sink, const RECORD: bool> Deriver<'_, S, RECORD> {
    fn run(mut self) -> bool {
        let table = self.table;
        while let Some(mut task) = self.record.tasks.pop() {
            if task.done == CLOSE {
                self.record
                    .spans
                    .push((task.node, task.target_length..self.sink.bytes()));
                continue;
            }
            loop {
                let (node, start) = (table.node(task.node), self.sink.bytes());
                if RECORD && task.done == 0 {
                    self.record.tasks.push(Task {
                        done: CLOSE,
                        target_length: start,
                        ..task
                    });
                }
                let next = match &node.op {
                    Op::Call(body) => Some(Task {
                        node: *body,
                        aim: self.aim_below(&task, *body),
                        ..task
                    }),
                    Op::Sequence(items) => Some(self.sequence(task, items)),
                    Op::Choice(items, true) if task.aim <= 1 && self.floating.is_none() => Some(Task {
                        node: *self.rng.pick(items),
                        aim: 0,
                        ..task
                    }),
                    Op::Choice(items, _) => self.choice(task, items),
                    &Op::Repeat { item, min, max } => self.repeat(task, item, min, max),
                    leaf => {
                        let budget = task.target_length.saturating_sub(self.sink.chars());
                        if !self.sink.write(self.rng, leaf, node.min, budget, task.max_length) {
                            return false;
                        }
                        None
                    }
                };
                self.fuel = self.fuel.saturating_sub(1);
                match next {
                    // With no fuel, what can be empty is, since the derivation of nothing can be of any size.
                    Some(next) if self.fuel > 0 || table.node(next.node).min > 0 => task = next,
                    _ => break,
                }
            }
        }
        true
    }

    #[inline(always)]
    fn aim_below(&self, task: &Task, child: NodeId) -> usize {
        if task.aim > 1 && self.record.way[task.aim - 2].0 == child.0 {
            task.aim - 1
        } else {
            0
        }
    }

    /// What the way to the aim adds to the shortest text of a node on it.
    #[inline(always)]
    fn detour(&self, aim: usize) -> usize {
        if aim > 1 {
            self.table.node(self.record.way[0]).through - self.table.node(self.record.way[aim - 1]).through
        } else {
            0
        }
    }

    /// The few characters that a part of a lower level gets.
    #[inline(always)]
    fn allowance(&mut self) -> usize {
        static ALLOWANCES: [u8; 32] = weighted(&[(0, 13), (1, 6), (2, 4), (3, 3), (5, 3), (8, 2), (14, 1)]);
        if self.shape == Shape::Bushy {
            ALLOWANCES[self.rng.below(32)] as usize
        } else {
            0
        }
    }

    #[inline]
    fn sequence(&mut self, mut task: Task, items: &[Item]) -> Task {
        let (index, now) = (task.done as usize, self.sink.chars());
        let (item, child) = (&items[index], self.table.node(items[index].node));
        if index == 0 {
            let one_takes_all = self.shape != Shape::Bushy || self.rng.percent(35);
            task.winner = if one_takes_all {
                1 + self.rng.below(item.mains as usize) as u32
            } else {
                0
            };
        }
        let aim = self.aim_below(&task, item.node);
        let (own, later) = (
            child.min + self.detour(aim),
            item.rest_min
                + if aim == 0 && task.aim > 1 {
                    self.detour(task.aim - 1)
                } else {
                    0
                },
        );
        let slack = task.target_length.saturating_sub(now + own + later);
        let is_main = item.mains
            > if index + 1 < items.len() {
                items[index + 1].mains
            } else {
                0
            };
        let mut share = match (is_main, task.winner) {
            _ if child.min == child.max => 0,
            (false, _) => self.allowance(),
            (true, 0) if item.mains > 1 => self.rng.below(2 * slack / item.mains as usize + 1),
            (true, winner) if item.mains <= winner.max(1) => slack,
            (true, _) => 0,
        };
        if self.tight {
            share = share.max(slack.saturating_sub(item.rest_max - item.rest_min));
        }
        if index + 1 < items.len() {
            self.record.tasks.push(Task {
                done: task.done + 1,
                aim: if aim > 0 { 0 } else { task.aim },
                ..task
            });
        }
        let max_length = task.max_length.saturating_sub(later);
        Task {
            node: item.node,
            done: 0,
            winner: 0,
            target_length: (now + own + share).min(max_length),
            max_length,
            aim,
        }
    }

    fn choice(&mut self, mut task: Task, items: &[NodeId]) -> Option<Task> {
        const OVERSHOOT: usize = 8;
        let (table, now) = (self.table, self.sink.chars());
        let node = table.node(task.node);
        if let Some(passed) = self.floating
            && let Some(place) = self.record.way.iter().position(|id| id.0 == task.node.0)
        {
            let takes = passed && now + node.min + self.detour(place + 1) <= task.max_length;
            (self.floating, task.aim) = if takes { (None, place + 1) } else { (Some(true), 0) };
        }
        if task.aim > 1 {
            return Some(Task {
                node: self.record.way[task.aim - 2],
                aim: task.aim - 1,
                ..task
            });
        }
        let (budget, room) = (
            task.target_length.saturating_sub(now).max(node.min),
            task.max_length.saturating_sub(now),
        );
        let boost = match self.shape {
            Shape::Deep | Shape::Wide => 256,
            Shape::Long => 1,
            Shape::Bushy => 1 + ((budget - node.min) as u64 / 2).min(24),
        };
        let hungry =
            budget > node.min + OVERSHOOT && (self.tight || self.shape != Shape::Bushy || self.rng.percent(70));
        let (mut chosen, mut total, mut index, mut bits) = (node.shortest_choice, 0, 0, self.rng.next() | 1);
        // One pass, keeping each alternative with the chance of its weight in the total so far.
        while index < items.len() && self.fuel > 0 {
            let child = table.node(items[index]);
            let recurses = child.level == node.level && node.level > 0;
            if child.min <= room && child.min <= budget + if recurses || self.tight { 0 } else { OVERSHOOT } {
                let starves = (hungry || self.tight) && child.max < budget && node.max == ENDLESS;
                let weight = child.weight as u64
                    * if recurses {
                        64 * boost
                    } else if starves {
                        1
                    } else {
                        64
                    };
                total += weight;
                bits = stir(bits);
                chosen = if (((bits as u128 * total as u128) >> 64) as u64) < weight {
                    items[index]
                } else {
                    chosen
                };
            }
            index += 1;
        }
        Some(Task {
            node: chosen,
            aim: 0,
            ..task
        })
    }

    #[inline]
    fn repeat(&mut self, task: Task, item: NodeId, min: u32, max: u32) -> Option<Task> {
        let (child, now) = (self.table.node(item), self.sink.chars());
        let aim = self.aim_below(&task, item);
        let (own, owed) = (
            child.min + self.detour(aim),
            (min.saturating_sub(task.done + 1) as usize).saturating_mul(child.min),
        );
        let (budget, max_length) = (
            task.target_length.saturating_sub(now + owed),
            task.max_length.saturating_sub(owed),
        );
        if task.done >= max || (self.fuel == 0 && (task.done >= min || child.min == 0)) {
            return None;
        }
        if task.done >= min && aim == 0 {
            // A short bounded repetition is cheap, so it runs as if it had the budget, up to its most.
            let cheap = max <= 16 && child.level == 0 && self.shape == Shape::Bushy && !self.tight;
            let chance = match self.shape {
                _ if now + own > max_length => 0,
                _ if cheap && max == 1 => 128,
                _ if cheap => 180,
                _ if budget < own.max(1) => 0,
                Shape::Bushy if self.tight && max == 1 && budget < 16 => 160,
                Shape::Bushy if self.tight => 256,
                Shape::Bushy if max == 1 => 170 + budget.min(70),
                Shape::Bushy if task.done == 0 => 220 + budget.min(30),
                _ => 256,
            };
            let weighted = if child.weight > 256 && chance > 0 {
                256 - (256 - chance) * 256 / child.weight as usize
            } else {
                chance * child.weight.min(256) as usize / 256
            };
            if self.rng.below(256) >= weighted {
                return None;
            }
        }
        let slack = budget.saturating_sub(own);
        let mut share = match self.shape {
            _ if task.done + 1 == max => slack,
            Shape::Wide => 0,
            Shape::Long if child.level == 0 => 0,
            Shape::Deep | Shape::Long => slack,
            Shape::Bushy if task.done + 1 < min => self.rng.below(2 * slack / (min - task.done) as usize + 1),
            Shape::Bushy => self.rng.below(slack + 1) >> self.rng.below(3),
        };
        if self.tight {
            share = share.max(slack.saturating_sub(((max - task.done - 1) as usize).saturating_mul(child.max)));
        }
        if task.done + 1 < max {
            self.record.tasks.push(Task {
                done: task.done + 1,
                aim: 0,
                ..task
            });
        }
        Some(Task {
            node: item,
            done: 0,
            winner: 0,
            target_length: (now + own + share).min(max_length),
            max_length,
            aim,
        })
    }
}
