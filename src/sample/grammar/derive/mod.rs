//! Random derivations under a length budget.
//!
//! Each node is given a target length. What that leaves beyond the node's shortest text is its slack, which it shares
//! out among its children. The slack goes to the children of the highest level, so sentences are nested
//! rather than padded. A child of a lower level gets a few characters whatever is left. A child that recurses gets
//! only what the budget allows, and so a derivation ends.
//!
//! A [`Plan`] holds what is settled for the whole sentence, and [`tuning`] gives the reason for each number. This file
//! has the loop that visits the nodes, and [`sequence`], [`choice`] and [`repetition`] decide at each kind of node.
//! [`tour`] decides instead where a node has features to show, and [`stock`] writes some nodes in one piece.
//!
//! Nothing here recurses, so no grammar can overflow the stack. This runs for every node of every sample, often
//! unoptimised, which is why the helpers are forced inline and the loops use no iterators.

mod choice;
mod repetition;
mod sequence;
mod stock;
mod tour;

use super::memory::{Kind, Memory};
use super::plan::{Plan, Steering};
use super::sink::Sink;
use super::spanned::NodeSpan;
use super::table::{DerivationTable, Op, Stock};
use super::tuning;
use crate::grammar::cfg::NodeId;
use crate::sample::Rng;

/// A node to derive, or a sequence or repetition to go on with.
#[derive(Clone, Copy, Debug)]
struct Task {
    node: NodeId,
    /// How many of its items or turns are done.
    done: u32,
    /// How it shares out its slack, if it is a sequence that has begun.
    sharing: Sharing,
    /// The length that the whole text should have after this node.
    target_length: usize,
    /// The length that it must not pass, which leaves room for all that has to follow.
    max_length: usize,
    /// How many nodes of the path to the aim lie at or below this one: 0 off the path, 1 at the aim, and more above it.
    path_left: usize,
    /// One more than the calls above it that may nest. No rule stands inside itself more often than that.
    call_depth: u32,
    /// On a tour, how many features it still has to place.
    features: u32,
}

/// How a sequence shares its slack among its main items.
#[derive(Clone, Copy, Debug)]
enum Sharing {
    /// Each gets a random share, and the same on average.
    Even,
    /// The one with this `mains_left` gets it all, and those after it get what it leaves.
    AllTo { mains_left: u32 },
}

#[derive(Clone, Copy, Debug)]
enum Pending {
    Resume(Task),
    /// The node that began at byte `start` is complete, and its span can be recorded.
    Close {
        node: NodeId,
        start: usize,
    },
    /// The name that began at byte `start` is complete, and can be used again.
    Remember {
        kind: Kind,
        start: usize,
    },
}

/// What one derivation leaves for the next, so that it need not allocate.
#[derive(Clone, Debug, Default)]
pub(crate) struct DerivationBuffers {
    stack: Vec<Pending>,
    pub(super) aim_path: Vec<NodeId>,
    memory: Memory,
    /// The largest [`Task::call_depth`] since this was last reset.
    pub(in crate::sample) deepest_call: u32,
}

/// One derivation under way. `RECORD` is a constant so that a derivation without spans pays nothing for them.
struct Deriver<'a, S, const RECORD: bool> {
    table: &'a DerivationTable,
    rng: &'a mut Rng,
    sink: &'a mut S,
    spans: &'a mut Vec<NodeSpan>,
    stack: &'a mut Vec<Pending>,
    /// The nodes from the aim up to the root.
    aim_path: &'a [NodeId],
    memory: &'a mut Memory,
    plan: Plan,
    deepest_call: &'a mut u32,
    /// How many nodes may still be visited before each takes its shortest text. It stops loops that write nothing.
    fuel: usize,
}

impl DerivationTable {
    /// Derives a sentence into `sink`, and with `RECORD` its spans into `spans`. `buffers` has the path to the aim of
    /// `plan`. The sentence may miss its lengths, and fails if the sink does.
    pub(super) fn derive<S: Sink, const RECORD: bool>(
        &self,
        rng: &mut Rng,
        plan: Plan,
        max_length: usize,
        sink: &mut S,
        spans: &mut Vec<NodeSpan>,
        buffers: &mut DerivationBuffers,
    ) -> bool {
        let DerivationBuffers {
            stack,
            aim_path,
            memory,
            deepest_call,
        } = buffers;
        let path_left = match plan.steering {
            Steering::Fixed => aim_path.len(),
            Steering::AwaitsFirstChoice | Steering::AwaitsNextChoice => 0,
        };
        spans.clear();
        stack.clear();
        memory.clear();
        stack.push(Pending::Resume(Task {
            features: plan.features,
            ..Task::new(self.root, plan.target_length, max_length, path_left)
        }));
        let fuel = tuning::BASE_FUEL + tuning::FUEL_PER_CHARACTER * plan.target_length.max(plan.tour_length);
        Deriver::<S, RECORD> {
            table: self,
            rng,
            sink,
            spans,
            stack,
            aim_path,
            memory,
            plan,
            deepest_call,
            fuel,
        }
        .run()
    }
}

impl Task {
    #[inline(always)]
    fn new(node: NodeId, target_length: usize, max_length: usize, path_left: usize) -> Task {
        Task {
            node,
            done: 0,
            sharing: Sharing::Even,
            target_length: target_length.min(max_length),
            max_length,
            path_left,
            call_depth: 1,
            features: 0,
        }
    }

    #[inline(always)]
    fn is_above_aim(&self) -> bool {
        self.path_left > 1
    }
}

impl<S: Sink, const RECORD: bool> Deriver<'_, S, RECORD> {
    fn run(mut self) -> bool {
        while let Some(pending) = self.stack.pop() {
            match pending {
                Pending::Close { node, start } => self.spans.push((node, start..self.sink.bytes())),
                Pending::Remember { kind, start } => self.memory.note(kind, start..self.sink.bytes()),
                Pending::Resume(task) => {
                    if !self.descend(task) {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// Goes down from `task` to one leaf and writes it. What remains of the nodes on the way is left on the stack.
    #[inline(always)]
    fn descend(&mut self, mut task: Task) -> bool {
        let table = self.table;
        loop {
            let node = table.node(task.node);
            if RECORD && task.done == 0 {
                self.stack.push(Pending::Close {
                    node: task.node,
                    start: self.sink.bytes(),
                });
            }
            if !matches!(node.stock, Stock::None)
                && self.plan.style.is_plain
                && task.done == 0
                && self.write_stock(&task, node)
            {
                return true;
            }
            let child = match &node.op {
                &Op::Call(body) => {
                    task.call_depth += node.nests as u32;
                    if task.call_depth > *self.deepest_call {
                        *self.deepest_call = task.call_depth;
                    }
                    Some(Task {
                        node: body,
                        path_left: self.path_left_at(body, &task),
                        ..task
                    })
                }
                Op::Sequence(_) | Op::Choice { .. } | Op::Repeat(_) if task.features > 0 => {
                    self.next_on_tour(task, &node.op)
                }
                Op::Sequence(items) => {
                    if !self.write_simple_items(&mut task, items) {
                        return false;
                    }
                    Some(self.next_item(task, items))
                }
                // With nothing to weigh and no aim to look out for, any alternative will do.
                Op::Choice {
                    alternatives,
                    alike: true,
                } if !task.is_above_aim() && matches!(self.plan.steering, Steering::Fixed) => Some(Task {
                    node: *self.rng.pick(alternatives),
                    path_left: 0,
                    ..task
                }),
                Op::Choice { alternatives, .. } => Some(self.choose(task, alternatives)),
                Op::Repeat(repetition) => self.next_turn(task, repetition),
                leaf => {
                    let budget = task.target_length.saturating_sub(self.sink.chars());
                    if !self.sink.write(self.rng, leaf, node.min, budget, task.max_length) {
                        return false;
                    }
                    None
                }
            };
            self.fuel = self.fuel.saturating_sub(1);
            match child {
                // Without fuel, what can be empty is skipped, since a derivation of nothing can be of any size.
                Some(child) if self.fuel > 0 || table.node(child.node).min > 0 => {
                    task = Task {
                        call_depth: task.call_depth,
                        ..child
                    }
                }
                _ => return true,
            }
        }
    }

    /// The child that leads to the aim, for a task above it.
    #[inline(always)]
    fn toward_aim(&self, task: &Task) -> NodeId {
        let own_index = task.path_left - 1;
        self.aim_path[own_index - 1]
    }

    /// The [`Task::path_left`] of a child of `parent`.
    #[inline(always)]
    fn path_left_at(&self, child: NodeId, parent: &Task) -> usize {
        if parent.is_above_aim() && self.toward_aim(parent).0 == child.0 {
            parent.path_left - 1
        } else {
            0
        }
    }

    /// What passing through the aim adds to the shortest text of the node with this [`Task::path_left`].
    #[inline(always)]
    fn detour(&self, path_left: usize) -> usize {
        if path_left <= 1 {
            return 0;
        }
        let aim = self.table.node(self.aim_path[0]);
        let node = self.table.node(self.aim_path[path_left - 1]);
        aim.through - node.through
    }

    /// A random share of up to twice `slack / takers`, which is an even share on average.
    #[inline(always)]
    fn even_share(&mut self, slack: usize, takers: u32) -> usize {
        self.rng.below(2 * slack / takers as usize + 1)
    }
}
