//! Earley's recogniser, on a network.
//!
//! An item is a state with the call that it runs in, and each call lists the items that wait for it. One terminal of
//! look-ahead keeps hopeless items out. Leo's shortcut past chains of tail calls makes right recursion linear.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use crate::automaton::{StateId, Symbol};
use crate::grammar::network::sets::Firsts;
use crate::grammar::network::{EntryId, Network};
use crate::util::id;

id! {
    /// An entry that was called at some position.
    CallId
}
id! {
    /// An item in the record of a traced parse.
    ItemId
}
id! {
    /// One caller's wait for one call.
    WaitId
}

/// How an item first came about.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Called,
    Read {
        before: ItemId,
    },
    /// `last` finished its call, and so, perhaps through tail calls, the one that `wait` is for.
    Returned {
        wait: WaitId,
        last: ItemId,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) state: StateId,
    pub(crate) call: CallId,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub(crate) entry: EntryId,
    pub(crate) origin: u32,
    pub(crate) waits: Option<WaitId>,
    /// The outermost call that finishes whenever this one does, once that is known.
    top: Option<CallId>,
    /// The round in which it last finished, and the item that did it.
    finished: (u32, ItemId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wait {
    pub(crate) call: CallId,
    pub(crate) caller: CallId,
    pub(crate) target: StateId,
    pub(crate) item: ItemId,
    pub(crate) next: Option<WaitId>,
}

/// What the chart may assume about the next terminal.
#[derive(Clone, Copy)]
enum Ahead {
    Terminal(Symbol),
    End,
    Unknown,
}

/// A position to go back to.
#[derive(Clone)]
pub(crate) struct Checkpoint {
    kernel: Vec<Item>,
    calls: usize,
    waits: usize,
    position: u32,
}

pub(crate) struct Chart<'a> {
    network: &'a Network,
    firsts: &'a Firsts,
    pub(crate) calls: Vec<Call>,
    pub(crate) waits: Vec<Wait>,
    /// The items of this position, and when tracing of all before it.
    pub(crate) items: Vec<Item>,
    tracing: bool,
    /// The items that reading the last terminal gave.
    pub(crate) kernel: Vec<Item>,
    scanned: Vec<Item>,
    position: u32,
    /// How many items have been offered.
    pub(crate) work: usize,
    marks: Marks,
    more: FxHashSet<(StateId, CallId)>,
}

/// Tables that a short text should not have to pay for. Each entry has its round, so they never need clearing, and a
/// thread's next chart takes them over whatever its network.
#[derive(Default)]
struct Marks {
    /// Counts closures.
    round: u32,
    /// By state: the round and the call of its first item. Further ones are in `Chart::more`.
    met: Box<[(u32, CallId)]>,
    /// By entry: the round in which it was last called, and that call.
    called: Box<[(u32, CallId)]>,
}

thread_local!(static SPARE: Cell<Option<Marks>> = const { Cell::new(None) });

impl Marks {
    fn new(network: &Network) -> Marks {
        let spare = SPARE
            .try_with(Cell::take)
            .ok()
            .flatten()
            .filter(|marks| marks.round < u32::MAX / 2)
            .unwrap_or_default();
        let at_least = |table: Box<[_]>, size: usize| {
            if table.len() < size {
                vec![(0, ROOT); size].into()
            } else {
                table
            }
        };
        Marks {
            round: spare.round,
            met: at_least(spare.met, network.graph.len()),
            called: at_least(spare.called, network.entries.len()),
        }
    }
}

impl Drop for Chart<'_> {
    fn drop(&mut self) {
        _ = SPARE.try_with(|spare| spare.set(Some(std::mem::take(&mut self.marks))));
    }
}

pub(crate) const ROOT: CallId = CallId(0);

impl<'a> Chart<'a> {
    pub(crate) fn new(network: &'a Network, tracing: bool) -> Chart<'a> {
        Chart {
            network,
            firsts: network.firsts(),
            calls: vec![Call {
                entry: network.root,
                origin: 0,
                waits: None,
                top: Some(ROOT),
                finished: (0, ItemId(0)),
            }],
            waits: Vec::new(),
            items: Vec::new(),
            tracing,
            kernel: vec![Item {
                state: network.start(),
                call: ROOT,
                cause: Cause::Called,
            }],
            scanned: Vec::new(),
            position: 0,
            work: 0,
            marks: Marks::new(network),
            more: FxHashSet::default(),
        }
    }

    /// Reads as much of `word` as some sentence begins with, and returns how much that is.
    pub(crate) fn read(&mut self, word: &[Symbol]) -> usize {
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
    pub(crate) fn finish(&mut self) -> Option<ItemId> {
        self.close(Ahead::End);
        Some(self.calls[ROOT.index()].finished)
            .filter(|&(round, _)| round == self.marks.round)
            .map(|(_, item)| item)
    }

    /// The states of all items at this position, whatever comes next.
    pub(crate) fn states(&mut self) -> Vec<StateId> {
        let first = self.close(Ahead::Unknown);
        self.items[first..].iter().map(|item| item.state).collect()
    }

    /// The terminals that can come next, in order.
    pub(crate) fn expected(&mut self) -> Vec<Symbol> {
        let edges = self
            .states()
            .into_iter()
            .flat_map(|state| self.network.graph.edges(state));
        let mut symbols: Vec<Symbol> = edges
            .map(|edge| edge.symbol)
            .filter(|&symbol| self.network.callee(symbol).is_none())
            .collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            kernel: self.kernel.clone(),
            calls: self.calls.len(),
            waits: self.waits.len(),
            position: self.position,
        }
    }

    pub(crate) fn rewind(&mut self, to: &Checkpoint) {
        self.kernel.clone_from(&to.kernel);
        self.calls.truncate(to.calls);
        self.waits.truncate(to.waits);
        self.position = to.position;
    }

    #[inline(always)]
    fn is_hopeful(&self, state: StateId, ahead: Ahead) -> bool {
        self.firsts.nullable[state.index()]
            || match ahead {
                Ahead::Terminal(symbol) => self.firsts.sets.contains(state.index(), symbol),
                Ahead::End => false,
                Ahead::Unknown => true,
            }
    }

    #[inline]
    fn add(&mut self, item: Item, ahead: Ahead) {
        self.work += 1;
        if !self.is_hopeful(item.state, ahead) {
            return;
        }
        let met = &mut self.marks.met[item.state.index()];
        if met.0 != self.marks.round {
            *met = (self.marks.round, item.call);
        } else if met.1.0 == item.call.0 || !self.more.insert((item.state, item.call)) {
            return;
        }
        self.items.push(item);
    }

    /// Finds all items of this position from its kernel, and what the next terminal makes of them. It can be done
    /// again with another look-ahead: the calls of an earlier round are never reached. Returns where the items start.
    fn close(&mut self, ahead: Ahead) -> usize {
        self.marks.round += 1;
        self.scanned.clear();
        if !self.more.is_empty() {
            self.more.clear();
        }
        if !self.tracing {
            self.items.clear();
        }
        let (first, network) = (self.items.len(), self.network);
        for index in 0..self.kernel.len() {
            self.add(self.kernel[index], ahead);
        }
        let mut next = first;
        while next < self.items.len() {
            let (id, Item { state, call, .. }) = (ItemId::new(next), self.items[next]);
            next += 1;
            if network.graph.is_accepting(state) {
                self.complete(call, id, ahead);
            }
            if let Ahead::Terminal(symbol) = ahead {
                for edge in network.graph.edges_on(state, symbol) {
                    self.scanned.push(Item {
                        state: edge.target,
                        call,
                        cause: Cause::Read { before: id },
                    });
                }
            }
            let edges = network.graph.edges(state);
            let mut left = edges.len();
            while left > 0
                && let Some(entry) = network.callee(edges[left - 1].symbol)
            {
                left -= 1;
                if self.is_hopeful(network.entries.as_slice()[entry.index()], ahead) {
                    self.predict(
                        entry,
                        Wait {
                            call,
                            caller: call,
                            target: edges[left].target,
                            item: id,
                            next: None,
                        },
                        ahead,
                    );
                }
            }
        }
        first
    }

    fn predict(&mut self, entry: EntryId, wait: Wait, ahead: Ahead) {
        if self.marks.called[entry.index()].0 != self.marks.round {
            let call = CallId::new(self.calls.len());
            self.marks.called[entry.index()] = (self.marks.round, call);
            self.calls.push(Call {
                entry,
                origin: self.position,
                waits: None,
                top: None,
                finished: (0, ItemId(0)),
            });
            self.add(
                Item {
                    state: self.network.entry(entry),
                    call,
                    cause: Cause::Called,
                },
                ahead,
            );
        }
        let (id, call) = (WaitId::new(self.waits.len()), self.marks.called[entry.index()].1);
        let callee = &mut self.calls[call.index()];
        self.waits.push(Wait {
            call,
            next: callee.waits.replace(id),
            ..wait
        });
        // The call may have finished already, without reading.
        if callee.finished.0 == self.marks.round {
            let cause = Cause::Returned {
                wait: id,
                last: callee.finished.1,
            };
            self.add(
                Item {
                    state: wait.target,
                    call: wait.caller,
                    cause,
                },
                ahead,
            );
        }
    }

    fn complete(&mut self, call: CallId, last: ItemId, ahead: Ahead) {
        let top = if self.calls[call.index()].origin < self.position {
            self.top(call)
        } else {
            call
        };
        let top = &mut self.calls[top.index()];
        if top.finished.0 == self.marks.round {
            return;
        }
        top.finished = (self.marks.round, last);
        let mut next = top.waits;
        while let Some(id) = next {
            let wait = self.waits[id.index()];
            self.add(
                Item {
                    state: wait.target,
                    call: wait.caller,
                    cause: Cause::Returned { wait: id, last },
                },
                ahead,
            );
            next = wait.next;
        }
    }

    /// The caller that has nothing left to do after `call`, if that is its only one. The call's position must be past.
    fn tail_caller(&self, call: CallId) -> Option<CallId> {
        let wait = &self.waits[self.calls[call.index()].waits?.index()];
        (wait.next.is_none() && self.network.graph.edges(wait.target).is_empty()).then_some(wait.caller)
    }

    fn top(&mut self, call: CallId) -> CallId {
        let mut at = call;
        let top = loop {
            match (self.calls[at.index()].top, self.tail_caller(at)) {
                (Some(top), _) => break top,
                (None, Some(caller)) => at = caller,
                (None, None) => break at,
            }
        };
        let mut below = Some(call);
        while let Some(call) = below.filter(|call| self.calls[call.index()].top.is_none()) {
            self.calls[call.index()].top = Some(top);
            below = self.tail_caller(call);
        }
        top
    }
}
