//! Generators, whose attempts may fail, and the sampler that makes one of them into a source that never does.
//!
//! Whatever is tried out beforehand is tried from a fixed seed, so a draw depends only on its own seed and on
//! the targets that its [`Draft`] has been dealt.

use super::Rng;
use super::automaton::trail::Trail;
use super::deck::Dealer;
use super::grammar::{DerivationBuffers, SpannedSentence, WalkBuffers};
use crate::error::Result;
use crate::request::{LengthRange, Request};
use crate::util::Shareable;

/// A generator does on its own if this many of a few attempts succeed. At that rate of one in eight, all the
/// [`ATTEMPTS`] of a draw seldom fail.
const TRIAL_SUCCESSES: usize = 3;
const TRIAL_ATTEMPTS: usize = 24;

/// The attempts of a mixture's first generator before the second stands in. More keep the mixture nearer to its
/// shares, and cost time where the first cannot meet the request.
const ATTEMPTS_OF_FIRST: usize = 4;

/// The attempts of one draw before it repeats a string that was found beforehand.
const ATTEMPTS: usize = 64;

/// The attempts to find a first string. They are many because giving up is an error, but fewer for long strings, so
/// that about [`SEARCH_CHARACTERS`] are written in all.
const SEARCH_ATTEMPTS: usize = 2000;
const SEARCH_CHARACTERS: usize = 4_000_000;

/// The search stops once one attempt in this many has succeeded, since draws will then seldom need what it finds.
const COMMON_ONE_IN: usize = 8;

/// The attempts at each size before a longer string is allowed.
const ATTEMPTS_PER_SIZE: usize = 8;

/// The size then grows by one part in this many, which stays near what was asked for and yet takes few steps.
const SIZE_GROWTH_DIVISOR: usize = 4;

/// The string being drawn, and buffers that the next draw can use again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub(crate) text: String,
    /// Whether the generator has seen a tree of the text that meets the steering, which saves the gate a parse.
    pub(crate) has_sound_tree: bool,
    /// The accepted string that a rejected one is made from, where no spans are needed.
    pub(super) base: String,
    /// The same with its spans, for the slips of a grammar.
    pub(super) sentence: SpannedSentence,
    pub(super) trail: Trail,
    pub(super) derivation: DerivationBuffers,
    pub(super) walk: WalkBuffers,
    /// The only part that makes a draw depend on earlier ones.
    pub(super) dealer: Dealer,
}

impl Draft {
    /// Makes the next draw depend on its seed alone.
    #[cfg(any(feature = "proptest", feature = "quickcheck"))]
    #[inline(always)]
    pub(crate) fn forget_earlier_draws(&mut self) {
        self.dealer.restart();
    }

    /// A bound on how often a rule has stood inside itself in the derivations since the last time that this was asked.
    pub(crate) fn take_call_depth(&mut self) -> usize {
        std::mem::take(&mut self.derivation.deepest_call) as usize
    }
}

/// One way to draw strings.
pub(crate) trait Generator: Shareable {
    /// Makes one attempt. On success `draft.text` has the right verdict, alphabet and length.
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool;
}

/// Whether a few attempts show that a generator will do on its own.
pub(crate) fn succeeds_often(generator: &dyn Generator, request: &Request) -> bool {
    let mut rng = Rng::new(0);
    let mut draft = Draft::default();
    let mut successes = 0;
    for _ in 0..TRIAL_ATTEMPTS {
        if generator.attempt(&mut rng, request.length_range, &mut draft) {
            successes += 1;
        }
        if successes == TRIAL_SUCCESSES {
            return true;
        }
    }
    false
}

/// Uses `second` for `share` percent of the attempts, and whenever `first` keeps failing.
pub(crate) struct Mixture {
    pub(crate) first: Box<dyn Generator>,
    pub(crate) second: Box<dyn Generator>,
    pub(crate) share: usize,
}

impl Generator for Mixture {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        if !rng.percent(self.share) {
            for _ in 0..ATTEMPTS_OF_FIRST {
                if self.first.attempt(rng, length_range, draft) {
                    return true;
                }
            }
        }
        self.second.attempt(rng, length_range, draft)
    }
}

/// A source of strings that never fails, because it has found some to fall back on.
pub(crate) struct Sampler {
    generator: Box<dyn Generator>,
    length_range: LengthRange,
    /// There is at least one.
    fallbacks: Vec<String>,
}

impl Sampler {
    /// Fails if the generator gives no string in many attempts.
    pub(crate) fn new(generator: Box<dyn Generator>, request: &Request) -> Result<Sampler> {
        let length_range = request.length_range;
        let attempts = (SEARCH_CHARACTERS / (length_range.min + 1)).clamp(ATTEMPTS, SEARCH_ATTEMPTS);
        let mut rng = Rng::new(0);
        let mut draft = Draft::default();
        let mut fallbacks = Vec::new();
        for tried in 1..=attempts {
            if generator.attempt(&mut rng, length_range, &mut draft) {
                fallbacks.push(draft.text.clone());
            }
            if fallbacks.len() * COMMON_ONE_IN >= tried {
                break;
            }
        }
        if fallbacks.is_empty() {
            return Err(request.gave_up());
        }
        Ok(Sampler {
            generator,
            length_range,
            fallbacks,
        })
    }

    /// Leaves a string in `draft.text`. With a `size`, it is no longer than that if such a string can be had.
    #[inline]
    pub(crate) fn draw(&self, rng: &mut Rng, size: Option<usize>, draft: &mut Draft) {
        let mut length_range = match size {
            Some(size) => self.length_range.capped(size),
            None => self.length_range,
        };
        for _ in 0..ATTEMPTS {
            if self.generator.attempt(rng, length_range, draft) {
                return;
            }
            // The size may be what rules strings out, so it gives way step by step.
            while length_range.max < self.length_range.max {
                for _ in 0..ATTEMPTS_PER_SIZE {
                    if self.generator.attempt(rng, length_range, draft) {
                        return;
                    }
                }
                let larger = length_range.max + length_range.max / SIZE_GROWTH_DIVISOR + 1;
                length_range = self.length_range.capped(larger);
            }
        }
        draft.text.clone_from(rng.pick(&self.fallbacks));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;
    use crate::sample::testing::accepted;

    /// Gives the longest run of `a` that is allowed, up to 1000, if that has `least` characters and luck allows.
    struct Runs {
        least: usize,
        one_in: usize,
    }

    impl Generator for Runs {
        fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
            let succeeds = length_range.max >= self.least && rng.below(self.one_in) == 0;
            draft.text = if succeeds {
                "a".repeat(length_range.max.min(1000))
            } else {
                "failed".to_owned()
            };
            succeeds
        }
    }

    #[test]
    fn a_generator_that_seldom_succeeds_still_gives_a_string_at_every_draw() {
        let rare = Runs { least: 0, one_in: 200 };
        assert!(!succeeds_often(&rare, &accepted()));
        let sampler = Sampler::new(Box::new(rare), &accepted()).unwrap();
        let mut draft = Draft::default();
        for seed in 0..50 {
            sampler.draw(&mut Rng::seeded(seed), None, &mut draft);
            assert_eq!(draft.text.len(), 1000);
        }
    }

    #[test]
    fn a_size_gives_way_little_more_than_it_must() {
        let sampler = Sampler::new(Box::new(Runs { least: 40, one_in: 1 }), &accepted()).unwrap();
        let mut draft = Draft::default();
        for size in 0..=50 {
            sampler.draw(&mut Rng::new(0), Some(size), &mut draft);
            assert!((40..=50).contains(&draft.text.len()), "{size}");
        }
    }

    #[test]
    fn a_generator_that_never_succeeds_is_an_error() {
        let never = Runs {
            least: usize::MAX,
            one_in: 1,
        };
        let error = Sampler::new(Box::new(never), &accepted()).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::GaveUp);
    }
}
