//! The record of a walk: where in its text each stretch starts, and in which state.

use super::table::PoolId;
use crate::automaton::StateId;

/// The start of a stretch of drawn text whose characters come from one pool, or the end of the text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Site {
    pub(crate) offset: u32,
    pub(crate) state: StateId,
    /// At the end, that of the last stretch.
    pub(crate) pool: PoolId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trail {
    /// The sites, and then room for more. A walk writes a slot at every step and counts it only if it starts a stretch,
    /// which is quicker than a jump that cannot be predicted.
    pub(crate) slots: Vec<Site>,
    pub(crate) used: usize,
    /// The index of the site that the walk aimed at.
    pub(crate) aim: Option<usize>,
    /// A buffer for the way to an aim.
    pub(crate) way: Vec<(StateId, PoolId)>,
}

impl Trail {
    /// Starts the record of a walk of at most so many steps.
    #[inline(always)]
    pub(crate) fn restart(&mut self, steps: usize) {
        (self.used, self.aim) = (0, None);
        if self.slots.len() <= steps {
            self.slots.resize(steps + 64, Site::default());
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, site: Site) {
        self.slots[self.used] = site;
        self.used += 1;
    }

    #[inline(always)]
    pub(crate) fn sites(&self) -> &[Site] {
        &self.slots[..self.used]
    }
}
