//! The bound on the work of one suite of slips. It counts steps and not time, so the suite is always the same.

use std::cell::Cell;

use crate::limits::Limits;

/// The steps that one character of the `suite_size` limit allows. A step is about one state of an automaton looked at, so
/// the default limit comes to some seconds in an optimised build.
const STEPS_PER_CHARACTER: usize = 20;

/// What it costs to spell a sentence and find its verdict, for each of its terminals.
const STEPS_PER_CHECKED_TERMINAL: usize = 60;

/// One variant may take one part in so many of the whole, so that a hopeless one does not starve the others.
const VARIANT_DIVISOR: usize = 100;
const LEAST_PER_VARIANT: usize = 40_000;

pub(super) struct Budget {
    left: Cell<usize>,
    /// What is to be left when the present task gives up.
    floor: Cell<usize>,
    per_variant: usize,
}

impl Budget {
    pub(super) fn new(limits: &Limits) -> Budget {
        let steps = limits.suite_size.saturating_mul(STEPS_PER_CHARACTER);
        Budget {
            left: Cell::new(steps),
            floor: Cell::new(0),
            per_variant: (steps / VARIANT_DIVISOR).max(LEAST_PER_VARIANT),
        }
    }

    #[inline(always)]
    pub(super) fn spend(&self, steps: usize) {
        self.left.set(self.left.get().saturating_sub(steps));
    }

    /// A text costs enough that the budget ends before the suite passes its limit.
    pub(super) fn spend_on_text(&self, length: usize) {
        self.spend(2 * STEPS_PER_CHARACTER * (length + 1));
    }

    pub(super) fn spend_on_verdict(&self, terminals: usize) {
        self.spend(STEPS_PER_CHECKED_TERMINAL * (terminals + 1));
    }

    /// Whether the present task has used up its share.
    #[inline(always)]
    pub(super) fn is_spent(&self) -> bool {
        self.left.get() <= self.floor.get()
    }

    pub(super) fn for_one_variant<T>(&self, task: impl FnOnce() -> T) -> T {
        self.with_at_most(self.per_variant, task)
    }

    pub(super) fn with_two_thirds<T>(&self, task: impl FnOnce() -> T) -> T {
        self.with_at_most(self.left.get() / 3 * 2, task)
    }

    fn with_at_most<T>(&self, steps: usize, task: impl FnOnce() -> T) -> T {
        let outer = self.floor.get();
        self.floor.set(outer.max(self.left.get().saturating_sub(steps)));
        let result = task();
        self.floor.set(outer);
        result
    }
}
