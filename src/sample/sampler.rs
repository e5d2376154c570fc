//! Ways to draw that may fail, and the sampler that makes one of them into a source that never does.

use super::Rng;
use super::automaton::trail::Trail;
use super::grammar::derive::Record;
use crate::error::Result;
use crate::request::{LengthRange, Request};
use crate::util::Shareable;

/// The string being drawn, and buffers that the next draw can use again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub(crate) text: String,
    /// The accepted string that a rejected one was made from.
    pub(super) base: String,
    pub(super) trail: Trail,
    pub(super) record: Record,
}

/// One way to draw strings.
pub(crate) trait Generator: Shareable {
    /// Makes one attempt. On success `draft.text` has the right verdict, alphabet and length.
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool;
}

/// Whether a few attempts from a fixed seed show that a way of drawing will do on its own.
pub(crate) fn succeeds_often(draw: &dyn Generator, request: &Request) -> bool {
    let (mut rng, mut draft) = (Rng::new(0), Draft::default());
    (0..24)
        .filter(|_| draw.attempt(&mut rng, request.length_range, &mut draft))
        .nth(2)
        .is_some()
}

/// Uses `second` for `share` percent of the attempts, and whenever `first` keeps failing.
pub(crate) struct Mixture {
    pub(crate) first: Box<dyn Generator>,
    pub(crate) second: Box<dyn Generator>,
    pub(crate) share: usize,
}

impl Generator for Mixture {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        (!rng.percent(self.share) && (0..4).any(|_| self.first.attempt(rng, length_range, draft)))
            || self.second.attempt(rng, length_range, draft)
    }
}

/// A way to draw strings that never fails, because it has found some to fall back on.
pub(crate) struct Sampler {
    draw: Box<dyn Generator>,
    length_range: LengthRange,
    /// Found from a fixed seed, so a draw depends on its own seed alone.
    found: Vec<String>,
}

impl Sampler {
    const FIRST_ATTEMPTS: usize = 2000;
    const ATTEMPTS: usize = 64;

    pub(crate) fn new(draw: Box<dyn Generator>, request: &Request) -> Result<Sampler> {
        let (mut rng, mut draft, mut found) = (Rng::new(0), Draft::default(), Vec::new());
        let attempts = Self::FIRST_ATTEMPTS.min(Self::ATTEMPTS.max(4_000_000 / (request.length_range.min + 1)));
        for tried in 1..=attempts {
            if draw.attempt(&mut rng, request.length_range, &mut draft) {
                found.push(draft.text.clone());
            }
            // Only where strings are rare will later draws lean on these.
            if found.len() * 8 >= tried {
                break;
            }
        }
        if found.is_empty() {
            Err(request.gave_up())
        } else {
            Ok(Sampler {
                draw,
                length_range: request.length_range,
                found,
            })
        }
    }

    /// Leaves a string in `draft.text`. With a `size`, one that is no longer than that if it can be had.
    #[inline]
    pub(crate) fn draw(&self, rng: &mut Rng, size: Option<usize>, draft: &mut Draft) {
        let mut length_range = size.map_or(self.length_range, |size| self.length_range.capped(size));
        for _ in 0..Self::ATTEMPTS {
            if self.draw.attempt(rng, length_range, draft) {
                return;
            }
            while size.is_some() && length_range.max < self.length_range.max {
                if (0..8).any(|_| self.draw.attempt(rng, length_range, draft)) {
                    return;
                }
                length_range = self.length_range.capped(length_range.max + length_range.max / 4 + 1);
            }
        }
        draft.text.clone_from(rng.pick(&self.found));
    }
}
