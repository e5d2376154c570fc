//! One derivation of a word, read back from a traced chart. Where there are several, it is the first one found.

use std::ops::Range;

use super::earley::{CallId, Cause, Chart, ItemId, ROOT};
use crate::automaton::Symbol;
use crate::grammar::network::{EntryId, Network};

/// One call in a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub(crate) entry: EntryId,
    /// In terminals.
    pub(crate) span: Range<usize>,
    pub(crate) parent: Option<usize>,
    /// The index just past its last descendant.
    pub(crate) end: usize,
}

/// Calls in preorder. It is flat, so that no depth can overflow the stack.
#[derive(Clone, Debug, Default)]
pub(crate) struct Derivation {
    pub(crate) branches: Vec<Branch>,
}

/// A call still to be read back: `last` finished it, or else the first of the tail calls in `chain` did.
struct Pending {
    call: CallId,
    end: usize,
    parent: Option<usize>,
    last: ItemId,
    /// The calls that Leo's shortcut went past, outermost last.
    chain: Vec<CallId>,
}

impl Derivation {
    pub(crate) fn of(network: &Network, word: &[Symbol]) -> Option<Derivation> {
        let mut chart = Chart::new(network, true);
        let last = (chart.read(word) == word.len()).then(|| chart.finish())??;
        let pending = |call: CallId, end: usize, parent: Option<usize>, last: ItemId| {
            let caller = |below: &CallId| Some(chart.waits[chart.calls[below.index()].waits?.index()].caller);
            let chain = std::iter::successors(Some(chart.items[last.index()].call), caller)
                .take_while(|&below| below != call)
                .collect();
            Pending {
                call,
                end,
                parent,
                last,
                chain,
            }
        };
        // The derivation of nothing can be of any size, so past this many calls those get no children.
        let mut empty_calls = 100_000 + 64 * word.len();
        let (mut branches, mut stack) = (Vec::<Branch>::new(), vec![pending(ROOT, word.len(), None, last)]);
        while let Some(Pending {
            call,
            end,
            parent,
            last,
            mut chain,
        }) = stack.pop()
        {
            let (own, origin) = (Some(branches.len()), |call: CallId| {
                chart.calls[call.index()].origin as usize
            });
            branches.push(Branch {
                entry: chart.calls[call.index()].entry,
                span: origin(call)..end,
                parent,
                end: branches.len() + 1,
            });
            empty_calls = empty_calls.saturating_sub(usize::from(origin(call) == end));
            if origin(call) == end && empty_calls == 0 {
                continue;
            }
            let (mut item, mut at) = (last, end);
            if let Some(tail) = chain.pop() {
                (item, at) = (chart.waits[chart.calls[tail.index()].waits?.index()].item, origin(tail));
                stack.push(Pending {
                    call: tail,
                    end,
                    parent: own,
                    last,
                    chain,
                });
            }
            loop {
                match chart.items[item.index()].cause {
                    Cause::Called => break,
                    Cause::Read { before } => (item, at) = (before, at - 1),
                    Cause::Returned { wait, last } => {
                        let wait = chart.waits[wait.index()];
                        stack.push(pending(wait.call, at, own, last));
                        (item, at) = (wait.item, origin(wait.call));
                    }
                }
            }
        }
        for index in (0..branches.len()).rev() {
            if let Some(parent) = branches[index].parent {
                branches[parent].end = branches[parent].end.max(branches[index].end);
            }
        }
        Some(Derivation { branches })
    }

    pub(crate) fn children(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let within = move |child: usize| (child < self.branches[index].end).then_some(child);
        std::iter::successors(within(index + 1), move |&child| within(self.branches[child].end))
    }
}
