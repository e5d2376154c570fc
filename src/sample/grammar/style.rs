//! How the leaves of one sentence are written.
//!
//! A style holds for a whole sentence. So most sentences are readable throughout, and the odd characters and the
//! comments gather in the others.

use super::tuning;
use crate::sample::Rng;
use crate::sample::automaton::walk::WalkBias;

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// Whether it keeps to printable characters, to keywords as they were written, and to nodes that are not odd.
    pub(super) is_plain: bool,
    /// Whether a name or a number may be a usual one, whatever its budget.
    pub(super) uses_stock: bool,
    /// How often a name is one that the sentence has already.
    pub(super) reuse_percent: usize,
}

impl Style {
    /// `keeps_budgets` is for a sentence whose leaves must be as long as they are told.
    #[inline(always)]
    pub(super) fn choose(rng: &mut Rng, plain_percent: usize, keeps_budgets: bool) -> Style {
        let is_plain = rng.percent(plain_percent);
        Style {
            is_plain,
            uses_stock: is_plain && !keeps_budgets,
            reuse_percent: *rng.pick(&tuning::REUSE_PERCENTS) as usize,
        }
    }

    #[inline(always)]
    pub(super) fn walk_bias(self, rng: &mut Rng) -> WalkBias {
        let bias = WalkBias::choose(rng);
        if self.is_plain {
            bias.readable()
        } else if rng.percent(tuning::RANGE_ENDS_PERCENT) {
            bias.at_ends()
        } else {
            bias
        }
    }
}
