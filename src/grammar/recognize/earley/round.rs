//! One round of Earley's algorithm: completing, scanning and predicting until a position has all its items.
//!
//! A round holds each pair of a state and a call at most once. Users run this unoptimised for every terminal, which is
//! why the loops index slices and the small helpers are forced inline.

use super::items::{Call, CallId, Cause, Item, ItemId, Wait, WaitId};
use super::marks::{Mark, NEVER};
use super::{Ahead, Chart, Keep};
use crate::automaton::{StateId, Symbol};
use crate::grammar::network::EntryId;

/// A round is crowded with so many items that are not the first of their state. Comparing contexts takes time that an
/// ordinary parse would not get back, so it begins only then.
const CROWD: usize = 200;

impl Chart<'_> {
    /// Whether a state can read the look-ahead, or finish and leave it to its caller.
    #[inline(always)]
    fn is_hopeful(&self, state: StateId, ahead: Ahead) -> bool {
        if self.nullable[state.index()] {
            return true;
        }
        match ahead {
            Ahead::Terminal(symbol) => self.first_sets.contains(state.index(), symbol),
            Ahead::End => false,
            Ahead::Unknown => true,
        }
    }

    /// Adds an item to this round, unless it is hopeless or there already.
    #[inline]
    fn add(&mut self, item: Item, ahead: Ahead) {
        self.work += 1;
        if !self.is_hopeful(item.state, ahead) {
            return;
        }
        let met = &mut self.marks.met[item.state.index()];
        // The calls are compared as numbers, since the derived `==` is a function call when unoptimised.
        if met.round != self.marks.round {
            *met = Mark {
                round: self.marks.round,
                call: item.call,
            };
        } else if met.call.0 == item.call.0 || !self.admits_further(&item) {
            return;
        }
        self.items.push(item);
    }

    /// Whether to add an item whose state has one of another call already.
    #[inline(always)]
    fn admits_further(&mut self, item: &Item) -> bool {
        // An ambiguous grammar offers the same item again and again, and this test is much quicker than the set.
        let call = &mut self.calls.as_mut_slice()[item.call.index()];
        if call.last_offer.0 == self.marks.round && call.last_offer.1.0 == item.state.0 {
            return false;
        }
        call.last_offer = (self.marks.round, item.state);
        let is_past = call.origin < self.position;
        if !self.further_items.insert((item.state, item.call)) {
            return false;
        }
        match &mut self.contexts {
            Some(contexts) if is_past => contexts.admits(item, &self.calls, &self.waits),
            _ => true,
        }
    }

    /// Runs one round: finds all items of this position from its kernel, and what the look-ahead makes of them. It can
    /// be done again with another look-ahead, since the calls of an earlier round are then never reached. Returns the
    /// index of the round's first item.
    pub(super) fn close(&mut self, ahead: Ahead) -> usize {
        self.begin_round();
        let first = self.items.len();
        for index in 0..self.kernel.len() {
            self.add(self.kernel[index], ahead);
        }
        let mut next = first;
        while next < self.items.len() {
            let id = ItemId::new(next);
            let Item { state, call, .. } = self.items[next];
            if self.network.graph.is_accepting(state) {
                self.complete(call, id, ahead);
            }
            if let Ahead::Terminal(symbol) = ahead {
                self.scan(id, state, call, symbol);
            }
            self.predict(id, state, call, ahead);
            next += 1;
        }
        first
    }

    #[inline(always)]
    fn begin_round(&mut self) {
        self.marks.round += 1;
        self.scanned.clear();
        // Clearing a set takes time even when it is empty, which this one mostly is.
        if !self.further_items.is_empty() {
            // A veto tells calls apart by where they began.
            if self.further_items.len() >= CROWD && self.veto.is_none() {
                self.contexts.get_or_insert_default().begin_round();
            } else if let Some(contexts) = &mut self.contexts {
                contexts.begin_round();
            }
            self.further_items.clear();
        }
        if let Keep::Current = self.keep {
            self.items.clear();
        }
    }

    /// Moves an item over the next terminal.
    #[inline(always)]
    fn scan(&mut self, item: ItemId, state: StateId, call: CallId, symbol: Symbol) {
        for edge in self.network.graph.edges_on(state, symbol) {
            self.scanned.push(Item {
                state: edge.target,
                call,
                cause: Cause::Read { before: item },
            });
        }
    }

    /// Makes each hopeful call of an item. Calls come last among a state's edges, so they are taken from the back.
    #[inline(always)]
    fn predict(&mut self, item: ItemId, state: StateId, caller: CallId, ahead: Ahead) {
        let network = self.network;
        let edges = network.graph.edges(state);
        let mut left = edges.len();
        while left > 0
            && let Some(entry) = network.callee(edges[left - 1].symbol)
        {
            left -= 1;
            if self.is_hopeful(network.entries.as_slice()[entry.index()], ahead) {
                if let Some(veto) = self.veto
                    && !veto.lets_begin(entry, self.position as usize)
                {
                    continue;
                }
                let call = self.call_of(entry, ahead);
                self.wait_for(call, caller, item, edges[left].target, ahead);
            }
        }
    }

    /// This round's call of an entry, which is started if there is none yet.
    #[inline(always)]
    fn call_of(&mut self, entry: EntryId, ahead: Ahead) -> CallId {
        let known = self.marks.called[entry.index()];
        if known.round == self.marks.round {
            return known.call;
        }
        let call = CallId::new(self.calls.len());
        self.marks.called[entry.index()] = Mark {
            round: self.marks.round,
            call,
        };
        self.calls.push(Call {
            entry,
            origin: self.position,
            last_wait: None,
            top: None,
            finished_in: NEVER,
            finished_by: ItemId(0),
            last_offer: (NEVER, StateId::START),
        });
        self.add(
            Item {
                state: self.network.entry(entry),
                call,
                cause: Cause::Called,
            },
            ahead,
        );
        call
    }

    /// Notes that `caller`, whose `item` made `call`, goes on at `target` when that finishes.
    fn wait_for(&mut self, call: CallId, caller: CallId, item: ItemId, target: StateId, ahead: Ahead) {
        let wait = WaitId::new(self.waits.len());
        let callee = &mut self.calls[call.index()];
        self.waits.push(Wait {
            call,
            caller,
            target,
            item,
            earlier: callee.last_wait,
        });
        callee.last_wait = Some(wait);
        // The call may have finished already, without reading.
        if callee.finished_in == self.marks.round {
            let cause = Cause::Returned {
                wait,
                last: callee.finished_by,
            };
            self.add(
                Item {
                    state: target,
                    call: caller,
                    cause,
                },
                ahead,
            );
        }
    }

    /// Lets all that wait for a call go on, now that the item `last` has finished it. Leo's shortcut skips the tail
    /// callers between, which are not marked as finished.
    fn complete(&mut self, call: CallId, last: ItemId, ahead: Ahead) {
        // A call of this position may still get more callers, so no shortcut is taken past it.
        let is_past = self.calls[call.index()].origin < self.position;
        let top = if is_past { self.top(call) } else { call };
        if self.calls[top.index()].finished_in == self.marks.round {
            return;
        }
        if let Some(veto) = self.veto
            && veto.watches(self.call(top).entry)
            && !veto.allows(self, top, last)
        {
            return;
        }
        let finished = &mut self.calls[top.index()];
        finished.finished_in = self.marks.round;
        finished.finished_by = last;
        let mut next_wait = finished.last_wait;
        while let Some(id) = next_wait {
            let wait = self.waits[id.index()];
            let cause = Cause::Returned { wait: id, last };
            self.add(
                Item {
                    state: wait.target,
                    call: wait.caller,
                    cause,
                },
                ahead,
            );
            next_wait = wait.earlier;
        }
    }

    /// The caller that has nothing left to do after `call`, if that is its only one. The call's position must be past.
    fn tail_caller(&self, call: CallId) -> Option<CallId> {
        // The shortcut must not go past a call that a veto has to see.
        if let Some(veto) = self.veto
            && veto.watches(self.call(call).entry)
        {
            return None;
        }
        let wait = self.wait(self.call(call).last_wait?);
        let is_only_caller = wait.earlier.is_none();
        // Every state can finish, so one without edges is accepting.
        if is_only_caller && self.network.graph.edges(wait.target).is_empty() {
            Some(wait.caller)
        } else {
            None
        }
    }

    /// Leo's shortcut: the end of the chain of tail callers from `call`. It is remembered for each call on the chain.
    fn top(&mut self, call: CallId) -> CallId {
        let mut at = call;
        let top = loop {
            if let Some(top) = self.call(at).top {
                break top;
            }
            match self.tail_caller(at) {
                Some(caller) => at = caller,
                None => break at,
            }
        };
        let mut next = Some(call);
        while let Some(passed) = next
            && self.call(passed).top.is_none()
        {
            self.calls[passed.index()].top = Some(top);
            next = self.tail_caller(passed);
        }
        top
    }
}
