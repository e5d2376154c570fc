//! Bounds the work that shrinking does without a success, counted in steps of a DFA.
//!
//! proptest drains the candidates when its own budget is spent, so this must be bounded for texts of any length.
//! Work on candidates that are thrown away is counted apart, for each pass, so that no pass can starve the later ones.

/// The work on offered candidates that a short text gets. It is about a tenth of a second when optimised.
const LEAST_WORK: u64 = 20_000_000;

/// The offered candidates that a text gets however long it is. With it, cuts get down to a 32nd of the text.
const LEAST_OFFERS: u64 = 512;

/// The work that one pass may throw away, and the candidates that it may throw away however long they are.
const LEAST_WASTE: u64 = LEAST_WORK / 8;
const LEAST_DISCARDS: u64 = 32;

#[derive(Clone)]
pub(super) struct Budget {
    /// What it costs to label one text as long as the best.
    price: u64,
    offered: u64,
    wasted: u64,
}

impl Budget {
    pub(super) fn new(price: u64) -> Budget {
        Budget {
            price,
            offered: 0,
            wasted: 0,
        }
    }

    pub(super) fn spend_on_offer(&mut self, work: u64) {
        self.offered += work;
    }

    pub(super) fn waste(&mut self, work: u64) {
        self.wasted += work;
    }

    pub(super) fn start_pass(&mut self) {
        self.wasted = 0;
    }

    pub(super) fn is_spent(&self) -> bool {
        self.offered >= LEAST_WORK.max(LEAST_OFFERS * self.price)
    }

    pub(super) fn pass_is_spent(&self) -> bool {
        self.wasted >= LEAST_WASTE.max(LEAST_DISCARDS * self.price)
    }
}
