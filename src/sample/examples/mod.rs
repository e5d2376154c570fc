//! Strings that are made from given texts: variations of the user's examples, and near misses in both.
//!
//! This folder has what all languages share, and the variations of a [run] of an automaton. Those of a grammar's
//! derivations are in `grammar/vary`.

mod run;
mod runs;

pub(crate) use runs::RunVarier;

use super::rng::weighted;
use super::{Draft, Generator, Mixture, Rng};
use crate::request::{Gate, LengthRange, Request, Units, Verdict};
use crate::util::Shareable;

/// How many strings in a hundred owe nothing to the examples, which keeps all of the language within reach.
const FRESH_SHARE: usize = 30;

/// How many edits an accepted string is from its example. Each may break what the parser checks beyond syntax, so few
/// are the rule.
static EDITS_OF_ACCEPTED: [usize; 20] = weighted(&[(0, 1), (1, 9), (2, 5), (3, 3), (5, 2)]);
/// The same for the text that a near miss is made in. Only an example itself is known to mean something.
static EDITS_BEFORE_SLIP: [usize; 10] = weighted(&[(0, 6), (1, 3), (2, 1)]);

/// The tries at one edit. An edit fails if the text has no place for it, or if it changes nothing.
pub(super) const TRIES_PER_EDIT: usize = 12;

/// The edits that may be spent on reaching a least length.
pub(super) const GROWING_EDITS: usize = 12;

/// An example of more bytes is mostly cut down to a part, so that the average draw costs the same however long it is.
pub(super) const LONG_TEXT: usize = 2000;

/// Makes strings of one verdict from accepted texts.
pub(crate) trait Varier: Shareable {
    /// Makes one attempt from one of the examples. On success `draft.text` has the verdict, but may miss the lengths
    /// and the alphabet.
    fn vary_example(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool;

    /// Leaves in `draft.text` a text with the verdict that is one edit or one slip from `text`. It fails if `text` is
    /// rejected or costly to parse.
    fn vary_text(&self, rng: &mut Rng, text: &str, draft: &mut Draft) -> bool;
}

/// The variations that meet a request, with a share of `fresh` strings, which also stand in where no variation does.
pub(crate) fn with_variations(
    fresh: Box<dyn Generator>,
    varier: Box<dyn Varier>,
    request: &Request,
) -> Box<dyn Generator> {
    let of_alphabet = Request {
        length_range: LengthRange::open(&request.limits),
        ..request.clone()
    };
    let gate = Gate::new(&of_alphabet, Units::Chars);
    Box::new(Mixture {
        first: Box::new(Variations { varier, gate }),
        second: fresh,
        share: FRESH_SHARE,
    })
}

struct Variations {
    varier: Box<dyn Varier>,
    /// It checks the alphabet alone, since each attempt has its own lengths.
    gate: Gate,
}

impl Generator for Variations {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        self.varier.vary_example(rng, length_range, draft)
            && length_range.holds(&draft.text)
            && self.gate.admits(&draft.text)
    }
}

/// How many edits to make in an example for a string with this verdict.
pub(super) fn choose_edit_count(rng: &mut Rng, verdict: Verdict) -> usize {
    match verdict {
        Verdict::Accepted => *rng.pick(&EDITS_OF_ACCEPTED),
        Verdict::Rejected => *rng.pick(&EDITS_BEFORE_SLIP),
    }
}

/// About how much to keep of an example of this length, or `None` to keep it all.
pub(super) fn choose_excerpt_length(rng: &mut Rng, length: usize, length_range: LengthRange) -> Option<usize> {
    let affordable = LONG_TEXT.max(length_range.min);
    if length <= length_range.max && rng.below(length) < affordable {
        return None;
    }
    let most = length_range.max.min(length_range.min + LONG_TEXT);
    // The lesser of two draws leaves room for what has to stand around the part.
    let first = rng.between(length_range.min, most);
    let second = rng.between(length_range.min, most);
    Some(first.min(second))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::accepted;

    #[test]
    fn the_average_length_kept_does_not_grow_with_the_example() {
        let mut rng = Rng::new(1);
        let open = accepted().length_range;
        assert!((0..100).all(|_| choose_excerpt_length(&mut rng, LONG_TEXT, open).is_none()));
        for length in [10_000, 100_000] {
            let kept = (0..5000).map(|_| choose_excerpt_length(&mut rng, length, open).unwrap_or(length));
            let kept: Vec<usize> = kept.collect();
            assert!(kept.contains(&length));
            assert!(kept.iter().sum::<usize>() / kept.len() < 2 * LONG_TEXT);
        }
    }
}
