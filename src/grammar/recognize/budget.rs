//! How much work a run of Earley's algorithm may do, counted in the items that its chart is offered.
//!
//! An ordinary grammar needs a bounded number for each terminal, while an ambiguous one needs more the further it reads.
//! So a budget that grows with the position stops an ambiguous parse early, and never stops a long one.

use super::earley::Chart;
use crate::automaton::Symbol;
use crate::limits::Limits;

/// A cheap verdict may take so much work for each terminal.
const VERDICT_WORK_PER_TERMINAL: usize = 1500;
/// The same for a derivation. The node network needs several times the items of the rule network.
const DERIVATION_WORK_PER_TERMINAL: usize = 5000;
/// A cheap run has the work of so many terminals to begin with, so that a short text is not given up on.
const EXTRA_TERMINALS: usize = 100;
/// The work is compared with the budget after so many terminals.
const TERMINALS_PER_CHECK: usize = 8;

#[derive(Clone, Copy)]
pub(in crate::grammar) struct Budget {
    at_start: usize,
    per_terminal: usize,
    most: usize,
}

impl Budget {
    pub(in crate::grammar) const UNLIMITED: Budget = Budget {
        at_start: usize::MAX,
        per_terminal: 0,
        most: usize::MAX,
    };
    pub(in crate::grammar) const CHEAP_VERDICT: Budget = Budget::cheap(VERDICT_WORK_PER_TERMINAL);
    pub(in crate::grammar) const CHEAP_DERIVATION: Budget = Budget::cheap(DERIVATION_WORK_PER_TERMINAL);

    const fn cheap(per_terminal: usize) -> Budget {
        Budget {
            at_start: EXTRA_TERMINALS * per_terminal,
            per_terminal,
            most: usize::MAX,
        }
    }

    /// The `ambiguity` limit, which counts only the work beyond what is cheap.
    pub(super) fn of_limits(limits: &Limits) -> Budget {
        Budget {
            at_start: Budget::CHEAP_VERDICT.at_start.saturating_add(limits.ambiguity),
            ..Budget::CHEAP_VERDICT
        }
    }

    /// The same total for a word of so many terminals, which may be spent on any part of it.
    pub(in crate::grammar) fn in_advance(self, terminals: usize) -> Budget {
        Budget {
            at_start: self.after(terminals),
            per_terminal: 0,
            ..self
        }
    }

    pub(super) fn at_most(self, most: usize) -> Budget {
        Budget { most, ..self }
    }

    /// The work that may be done for so many terminals.
    fn after(self, terminals: usize) -> usize {
        let earned = terminals.saturating_mul(self.per_terminal);
        self.at_start.saturating_add(earned).min(self.most)
    }

    /// Reads as much of `word` as some sentence begins with, and returns how much that is, unless the budget runs out.
    pub(super) fn read(self, chart: &mut Chart, word: &[Symbol]) -> Option<usize> {
        let mut read = 0;
        for part in word.chunks(TERMINALS_PER_CHECK) {
            let of_part = chart.read(part);
            read += of_part;
            if of_part < part.len() {
                break;
            }
            if chart.work() > self.after(read) {
                return None;
            }
        }
        Some(read)
    }

    /// Earley's verdict, unless the budget runs out.
    pub(super) fn accepts(self, chart: &mut Chart, word: &[Symbol]) -> Option<bool> {
        Some(self.read(chart, word)? == word.len() && chart.finish().is_some())
    }
}
