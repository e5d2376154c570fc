//! Finds calls that began at different places and yet go on alike, so that a crowded chart can keep the items of one.
//!
//! With `file: equation*`, a new equation may begin at each sign of `x = 1 + 2 + 3`, and each of those calls would read
//! the whole rest of the sum. The *context* of a call is the set of its waits, each taken as the state where the caller
//! goes on and the caller's own context. Two items with one state and one context can read the same.

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Call, CallId, Item, Wait};
use crate::automaton::StateId;
use crate::util::id;

id! {
    /// What can follow a call.
    ContextId
}

/// The state in which a caller goes on, and its context. That is `None` for a call that waits for itself.
type Sequel = (StateId, Option<ContextId>);

#[derive(Clone, Copy)]
enum Progress {
    Unseen,
    /// The contexts of its callers are being found.
    Open,
    Done(ContextId),
}

#[derive(Default)]
pub(super) struct Contexts {
    /// By call.
    progress: Vec<Progress>,
    known: FxHashMap<Vec<Sequel>, ContextId>,
    count: usize,
    /// The items of this round that were admitted.
    admitted: FxHashSet<(StateId, ContextId)>,
}

impl Contexts {
    pub(super) fn begin_round(&mut self) {
        self.admitted.clear();
    }

    /// Forgets all but the first calls.
    pub(super) fn truncate(&mut self, calls: usize) {
        self.progress.truncate(calls);
    }

    /// Whether an item is the first of its state and context in this round. Its call must be of an earlier position, so
    /// that it has all its waits.
    pub(super) fn admits(&mut self, item: &Item, calls: &[Call], waits: &[Wait]) -> bool {
        let context = self.of(item.call, calls, waits);
        self.admitted.insert((item.state, context))
    }

    /// Searches the callers depth first.
    fn of(&mut self, call: CallId, calls: &[Call], waits: &[Wait]) -> ContextId {
        self.progress.resize(calls.len(), Progress::Unseen);
        let waits_for = |call: CallId| {
            let last = calls[call.index()].last_wait.map(|id| &waits[id.index()]);
            std::iter::successors(last, |wait| wait.earlier.map(|id| &waits[id.index()]))
        };
        let mut pending = Vec::new();
        loop {
            let next = pending.pop().unwrap_or(call);
            match self.progress[next.index()] {
                Progress::Done(context) if next == call => return context,
                Progress::Done(_) => {}
                Progress::Unseen => {
                    self.progress[next.index()] = Progress::Open;
                    pending.push(next);
                    let callers = waits_for(next).map(|wait| wait.caller);
                    pending.extend(callers.filter(|caller| matches!(self.progress[caller.index()], Progress::Unseen)));
                }
                Progress::Open => {
                    let sequels = waits_for(next).map(|wait| self.sequel(wait)).collect();
                    self.progress[next.index()] = Progress::Done(self.context_of(sequels));
                }
            }
        }
    }

    /// `None` if the caller waits in turn for the call, through others.
    fn sequel(&self, wait: &Wait) -> Option<Sequel> {
        match self.progress[wait.caller.index()] {
            _ if wait.caller == wait.call => Some((wait.target, None)),
            Progress::Done(context) => Some((wait.target, Some(context))),
            Progress::Unseen | Progress::Open => None,
        }
    }

    /// A call whose sequels are not known gets a context of its own.
    fn context_of(&mut self, sequels: Option<Vec<Sequel>>) -> ContextId {
        let fresh = ContextId::new(self.count);
        self.count += 1;
        let Some(mut sequels) = sequels else { return fresh };
        sequels.sort_unstable();
        sequels.dedup();
        *self.known.entry(sequels).or_insert(fresh)
    }
}
