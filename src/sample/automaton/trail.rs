//! The record of a walk: where in its text each stretch starts, and in which state.
//!
//! A near miss repeats or leaves out the text between two sites. The buffers serve one walk after another.

use super::table::PoolId;
use crate::automaton::StateId;

/// How many slots a trail grows by beyond its need, so that a slightly longer walk does not grow it again.
const SPARE_SLOTS: usize = 64;

/// The start of a stretch of drawn text whose characters come from one pool, or the end of the text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Site {
    /// In bytes.
    pub(super) offset: u32,
    pub(super) state: StateId,
    /// At the end, that of the last stretch.
    pub(super) pool: PoolId,
}

/// One step of a path that is found backwards, and written afterwards.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlannedStep {
    pub(super) source: StateId,
    pub(super) pool: PoolId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trail {
    /// The sites, and then room for more. A walk writes a slot at every step and counts it only if it starts a stretch,
    /// which is quicker than a jump that cannot be predicted.
    pub(super) slots: Vec<Site>,
    /// How many of the slots are sites.
    pub(super) used: usize,
    /// The index of the site that the walk aimed at.
    pub(super) aim: Option<usize>,
    /// A buffer for the path to an aim, last step first.
    pub(super) plan: Vec<PlannedStep>,
}

impl Trail {
    /// Starts the record of a walk of at most so many steps.
    #[inline(always)]
    pub(super) fn restart(&mut self, steps: usize) {
        self.used = 0;
        self.aim = None;
        if self.slots.len() <= steps {
            self.slots.resize(steps + SPARE_SLOTS, Site::default());
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, site: Site) {
        self.slots[self.used] = site;
        self.used += 1;
    }

    #[inline(always)]
    pub(super) fn sites(&self) -> &[Site] {
        &self.slots[..self.used]
    }
}
