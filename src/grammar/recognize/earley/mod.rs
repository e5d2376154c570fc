//! Earley's recogniser, on a network.
//!
//! An item is a state with the call that it runs in, and each call lists the items that wait for it. One terminal of
//! look-ahead keeps hopeless items out. Leo's shortcut past chains of tail calls makes right recursion linear.
//!
//! Every state of a network can finish, so a chart reads a terminal exactly if some sentence goes on with it. This file
//! has what a chart can be asked, and `round` has the algorithm.

mod contexts;
mod items;
mod marks;
mod round;

use rustc_hash::FxHashSet;

use crate::automaton::{StateId, Symbol};
use crate::grammar::network::sets::SymbolRows;
use crate::grammar::network::{EntryId, Network};
use contexts::Contexts;
use items::{Call, Item, Wait};
pub(in crate::grammar) use items::{CallId, Cause, ItemId, ROOT, WaitId};
use marks::{Marks, NEVER};

/// What the chart may assume about the next terminal.
#[derive(Clone, Copy)]
enum Ahead {
    Terminal(Symbol),
    End,
    Unknown,
}

/// Which items a chart keeps.
#[derive(Clone, Copy)]
enum Keep {
    /// Those of the current position, which is enough for a verdict.
    Current,
    /// All of them, so that a derivation can be read back.
    All,
}

/// What may keep a call from finishing, so that a chart finds only derivations that it allows.
pub(in crate::grammar) trait Veto {
    /// Whether a call may begin at a position. Refusing one early saves the work of finishing it.
    fn lets_begin(&self, _entry: EntryId, _position: usize) -> bool {
        true
    }

    fn watches(&self, entry: EntryId) -> bool;

    /// Whether the item `last` may finish a watched call, at the chart's position.
    fn allows(&self, chart: &Chart, call: CallId, last: ItemId) -> bool;
}

/// A position to go back to.
pub(in crate::grammar) struct Checkpoint {
    kernel: Vec<Item>,
    calls: usize,
    waits: usize,
    position: u32,
}

pub(in crate::grammar) struct Chart<'a> {
    network: &'a Network,
    /// The network's FIRST sets and nullable states.
    first_sets: SymbolRows<'a>,
    nullable: &'a [bool],
    calls: Vec<Call>,
    waits: Vec<Wait>,
    items: Vec<Item>,
    keep: Keep,
    /// The items that reading the last terminal gave.
    kernel: Vec<Item>,
    /// The items that reading the look-ahead gives, which become the next kernel.
    scanned: Vec<Item>,
    /// How many terminals have been read.
    position: u32,
    /// How many items have been offered.
    work: u64,
    marks: Marks,
    /// This round's items that are not the first of their state. Most states have only one, which `marks` holds.
    further_items: FxHashSet<(StateId, CallId)>,
    /// It is there once a round has been crowded.
    contexts: Option<Box<Contexts>>,
    veto: Option<&'a dyn Veto>,
}

impl Drop for Chart<'_> {
    fn drop(&mut self) {
        self.marks.release();
    }
}

impl<'a> Chart<'a> {
    pub(in crate::grammar) fn new(network: &'a Network) -> Chart<'a> {
        let firsts = network.firsts();
        let root = Call {
            entry: network.root,
            origin: 0,
            last_wait: None,
            top: Some(ROOT),
            finished_in: NEVER,
            finished_by: ItemId(0),
            last_offer: (NEVER, StateId::START),
        };
        Chart {
            network,
            first_sets: firsts.sets.rows(),
            nullable: &firsts.nullable,
            calls: vec![root],
            waits: Vec::new(),
            items: Vec::new(),
            keep: Keep::Current,
            kernel: vec![Item {
                state: network.start(),
                call: ROOT,
                cause: Cause::Called,
            }],
            scanned: Vec::new(),
            position: 0,
            work: 0,
            marks: Marks::acquire(network),
            further_items: FxHashSet::default(),
            contexts: None,
            veto: None,
        }
    }

    /// A chart for the words of `entry` that keeps all its items, so that each [`ItemId`] stays valid.
    pub(in crate::grammar) fn tracing(network: &'a Network, entry: EntryId, veto: Option<&'a dyn Veto>) -> Chart<'a> {
        let mut chart = Chart::new(network);
        chart.calls[ROOT.index()].entry = entry;
        chart.kernel[0].state = network.entry(entry);
        chart.keep = Keep::All;
        chart.veto = veto;
        chart
    }

    /// The same chart, which leaves out items that go on like others from its first round on.
    #[cfg(test)]
    pub(super) fn comparing_contexts(mut self) -> Chart<'a> {
        self.contexts = Some(Box::default());
        self
    }

    /// How many terminals have been read.
    pub(super) fn position(&self) -> usize {
        self.position as usize
    }

    /// Reads as much of `word` as some sentence begins with, and returns how much that is.
    pub(in crate::grammar) fn read(&mut self, word: &[Symbol]) -> usize {
        for (index, &symbol) in word.iter().enumerate() {
            self.close(Ahead::Terminal(symbol));
            if self.scanned.is_empty() {
                return index;
            }
            std::mem::swap(&mut self.kernel, &mut self.scanned);
            self.position += 1;
        }
        word.len()
    }

    /// The item that finishes the root, if what was read is a sentence.
    pub(in crate::grammar) fn finish(&mut self) -> Option<ItemId> {
        self.close(Ahead::End);
        let root = &self.calls[ROOT.index()];
        if root.finished_in == self.marks.round {
            Some(root.finished_by)
        } else {
            None
        }
    }

    /// Whether reading `word` ends a sentence.
    pub(super) fn accepts(&mut self, word: &[Symbol]) -> bool {
        self.read(word) == word.len() && self.finish().is_some()
    }

    /// The states of all items at this position, whatever comes next.
    pub(super) fn states(&mut self) -> Vec<StateId> {
        let first = self.close(Ahead::Unknown);
        self.items[first..].iter().map(|item| item.state).collect()
    }

    /// The terminals that can come next, in order.
    pub(in crate::grammar) fn expected(&mut self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for state in self.states() {
            for edge in self.network.graph.edges(state) {
                if self.network.callee(edge.symbol).is_none() {
                    symbols.push(edge.symbol);
                }
            }
        }
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    pub(in crate::grammar) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            kernel: self.kernel.clone(),
            calls: self.calls.len(),
            waits: self.waits.len(),
            position: self.position,
        }
    }

    /// Forgets what was read since a checkpoint. A call gets waits only in its own round, so older calls keep theirs.
    pub(in crate::grammar) fn rewind(&mut self, to: &Checkpoint) {
        debug_assert!(to.calls <= self.calls.len() && to.waits <= self.waits.len());
        self.kernel.clone_from(&to.kernel);
        self.calls.truncate(to.calls);
        self.waits.truncate(to.waits);
        if let Some(contexts) = &mut self.contexts {
            contexts.truncate(to.calls);
        }
        self.position = to.position;
    }

    /// How many items have been offered, as a measure of time that does not depend on the machine.
    pub(super) fn work(&self) -> usize {
        usize::try_from(self.work).unwrap_or(usize::MAX)
    }

    /// The items that reading the last terminal gave.
    pub(in crate::grammar) fn kernel(&self) -> &[Item] {
        &self.kernel
    }

    #[inline(always)]
    pub(super) fn item(&self, id: ItemId) -> &Item {
        &self.items[id.index()]
    }

    #[inline(always)]
    pub(in crate::grammar) fn call(&self, id: CallId) -> &Call {
        &self.calls[id.index()]
    }

    #[inline(always)]
    pub(in crate::grammar) fn wait(&self, id: WaitId) -> &Wait {
        &self.waits[id.index()]
    }
}
