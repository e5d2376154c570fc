//! The records of an Earley chart: items, the calls that they run in, and the waits of callers for calls.

use crate::automaton::StateId;
use crate::grammar::network::EntryId;
use crate::util::id;

id! {
    /// A [`Call`] of a chart.
    CallId
}
id! {
    /// An [`Item`] of a tracing chart.
    ItemId
}
id! {
    /// A [`Wait`] of a chart.
    WaitId
}

/// The call of the whole grammar, which nothing waits for.
pub(crate) const ROOT: CallId = CallId(0);

/// A state that the parser can be in, with the call that it runs in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) state: StateId,
    pub(crate) call: CallId,
    pub(crate) cause: Cause,
}

/// How an item first came about.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// It is the first of its call.
    Called,
    /// The item `before` read a terminal.
    Read { before: ItemId },
    /// `last` finished its call, and so, perhaps through tail calls, the one that `wait` is for.
    Returned { wait: WaitId, last: ItemId },
}

/// An entry that was called at some position. All callers at that position share it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub(crate) entry: EntryId,
    /// The position, in terminals.
    pub(crate) origin: u32,
    /// The head of the list of its waits.
    pub(crate) last_wait: Option<WaitId>,
    /// Leo's shortcut: the end of the chain of sole tail callers from this call, once that is known.
    pub(super) top: Option<CallId>,
    /// The last round in which it finished.
    pub(super) finished_in: u32,
    /// The item that finished it in that round. It may belong to a call further down such a chain.
    pub(super) finished_by: ItemId,
    /// The round and the state of its last item that was not the first of that state.
    pub(super) last_offer: (u32, StateId),
}

/// One caller's wait for one call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wait {
    pub(crate) call: CallId,
    pub(crate) caller: CallId,
    /// Where the caller goes on.
    pub(crate) target: StateId,
    /// The caller's item that made the call.
    pub(crate) item: ItemId,
    /// The wait for the same call that was added before this one.
    pub(crate) earlier: Option<WaitId>,
}
