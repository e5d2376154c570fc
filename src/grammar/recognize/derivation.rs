//! One derivation of a word, read back from a tracing chart. Where there are several, it is the first one found.
//!
//! Each item records only its first cause, which is older than itself, so reading back ends even in a cyclic grammar.

use std::ops::Range;

use super::budget::Budget;
use super::earley::{CallId, Cause, Chart, ItemId, ROOT, WaitId};
use crate::automaton::Symbol;
use crate::grammar::network::EntryId;

/// The derivation of nothing can be of any size. So only this many calls that read nothing get their children: a
/// number for any word, and some more for each terminal.
const EMPTY_CALLS: usize = 100_000;
const EMPTY_CALLS_PER_TERMINAL: usize = 64;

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

impl Derivation {
    /// Reads `word` with a tracing chart that has read nothing yet. It is `None` if the chart's entry does not derive the
    /// word, or if the budget runs out.
    pub(in crate::grammar) fn by_chart(mut chart: Chart, word: &[Symbol], budget: Budget) -> Option<Derivation> {
        if budget.read(&mut chart, word)? < word.len() {
            return None;
        }
        let last = chart.finish()?;
        Some(Derivation::of_call(&chart, ROOT, last))
    }

    /// Reads back a call that the item `last` finishes at the chart's position.
    pub(super) fn of_call(chart: &Chart, call: CallId, last: ItemId) -> Derivation {
        let mut pending = vec![Pending::new(chart, call, chart.position(), None, last)];
        let mut branches = Vec::new();
        let mut empty_calls_left = EMPTY_CALLS + EMPTY_CALLS_PER_TERMINAL * chart.position();
        while let Some(finished) = pending.pop() {
            let index = branches.len();
            let call = chart.call(finished.call);
            let start = call.origin as usize;
            branches.push(Branch {
                entry: call.entry,
                span: start..finished.end,
                parent: finished.parent,
                end: index + 1,
            });
            if start == finished.end {
                empty_calls_left = empty_calls_left.saturating_sub(1);
                if empty_calls_left == 0 {
                    continue;
                }
            }
            finished.push_children(chart, index, &mut pending);
        }
        extend_over_descendants(&mut branches);
        Derivation { branches }
    }

    /// The indices of the branches right below one.
    pub(crate) fn children(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let end = self.branches[index].end;
        let if_inside = move |child: usize| if child < end { Some(child) } else { None };
        std::iter::successors(if_inside(index + 1), move |&child| if_inside(self.branches[child].end))
    }
}

/// Sets the `end` of each branch. Descendants come later, so going backwards has each one ready before its parent.
pub(super) fn extend_over_descendants(branches: &mut [Branch]) {
    for index in (0..branches.len()).rev() {
        if let Some(parent) = branches[index].parent {
            branches[parent].end = branches[parent].end.max(branches[index].end);
        }
    }
}

/// A finished call that is still to be read back.
struct Pending {
    call: CallId,
    /// The position at which it finished.
    end: usize,
    parent: Option<usize>,
    /// The item that finished it, or else the innermost of its tail calls.
    last: ItemId,
    /// The waits for the tail calls that Leo's shortcut went past, outermost last.
    tail_calls: Vec<WaitId>,
}

impl Pending {
    fn new(chart: &Chart, call: CallId, end: usize, parent: Option<usize>, last: ItemId) -> Pending {
        let mut tail_calls = Vec::new();
        let mut inner = chart.item(last).call;
        // A call that the shortcut goes past has just one wait.
        while inner != call
            && let Some(wait) = chart.call(inner).last_wait
        {
            tail_calls.push(wait);
            inner = chart.wait(wait).caller;
        }
        debug_assert_eq!(inner, call);
        Pending {
            call,
            end,
            parent,
            last,
            tail_calls,
        }
    }

    /// Follows the causes from the end of the call back to its start. The calls that it made are pushed last first, so
    /// they come off `pending` in order. `index` is that of the call's own branch.
    fn push_children(mut self, chart: &Chart, index: usize, pending: &mut Vec<Pending>) {
        let mut item = self.last;
        let mut position = self.end;
        if let Some(wait) = self.tail_calls.pop() {
            let wait = chart.wait(wait);
            item = wait.item;
            position = chart.call(wait.call).origin as usize;
            pending.push(Pending {
                call: wait.call,
                parent: Some(index),
                ..self
            });
        }
        loop {
            match chart.item(item).cause {
                Cause::Called => return,
                Cause::Read { before } => {
                    item = before;
                    position -= 1;
                }
                Cause::Returned { wait, last } => {
                    let wait = chart.wait(wait);
                    pending.push(Pending::new(chart, wait.call, position, Some(index), last));
                    item = wait.item;
                    position = chart.call(wait.call).origin as usize;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::network::Network;
    use crate::grammar::testing::random_grammars;

    /// What a branch reads: its terminals, with a call in the place of each child.
    fn symbols_of(derivation: &Derivation, index: usize, network: &Network, word: &[Symbol]) -> Vec<Symbol> {
        let span = &derivation.branches[index].span;
        let mut symbols = Vec::new();
        let mut at = span.start;
        for child in derivation.children(index) {
            let child = &derivation.branches[child];
            assert_eq!(child.parent, Some(index));
            symbols.extend(&word[at..child.span.start]);
            symbols.push(Symbol::new(network.terminals + child.entry.index()));
            at = child.span.end;
        }
        symbols.extend(&word[at..span.end]);
        symbols
    }

    #[test]
    fn each_branch_is_a_path_through_its_entry() {
        for example in random_grammars(9) {
            let network = &example.grammar.node_network;
            for sentence in &example.sentences {
                let word = example.word(sentence);
                let derivation = example.grammar.derive_word(&word, false).unwrap();
                assert_eq!(derivation.branches[0].entry, network.root);
                assert_eq!(derivation.branches[0].span, 0..word.len());
                for (index, branch) in derivation.branches.iter().enumerate() {
                    let mut state = network.entry(branch.entry);
                    for symbol in symbols_of(&derivation, index, network, &word) {
                        let next = network.graph.step(state, symbol);
                        state = next.unwrap_or_else(|| panic!("{sentence:?} in {example}"));
                    }
                    assert!(network.graph.is_accepting(state), "{sentence:?} in {example}");
                }
            }
        }
    }
}
