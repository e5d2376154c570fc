//! Rejected strings of a grammar: derive a sentence, make one slip in it, and parse the result.
//!
//! Every text that is returned has been rejected by the exact recogniser, so no slip needs to be sure of its effect.

use fixedbitset::FixedBitSet;

use super::predicates::PredicateMisses;
use super::sentences::Sentences;
use super::slips::Slips;
use super::table::ENDLESS;
use super::tuning;
use crate::error::Result;
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::{Draft, Generator, Rng};

/// The slips that are tried in a given sentence, and the draws for each to find a likely mistake that it has a place for.
const SLIPS_IN_GIVEN: usize = 6;
const MISTAKE_DRAWS: usize = 32;

pub(crate) struct GrammarMisses {
    sentences: Sentences,
    slips: Slips,
    /// Only a PEG has these.
    predicate_misses: Option<PredicateMisses>,
}

impl GrammarMisses {
    pub(crate) fn new(sentences: Sentences, request: &Request) -> Result<GrammarMisses> {
        // With no option to blame, a shortest sentence beyond the limit is reported, and not made up for with junk.
        if request.alphabet.is_none() && !request.length_range.closed && sentences.can_be_written() {
            request.limits.check(Limit::StringLength, sentences.shortest())?;
        }
        sentences.check_ambiguity(request.length_range)?;
        let grammar = &sentences.grammar;
        let universe = grammar.terminals.universe();
        let alphabet = match &request.alphabet {
            Some(chars) => chars.intersection(universe),
            None => universe.clone(),
        };
        let predicate_misses = PredicateMisses::new(grammar, &alphabet);
        let slips = Slips::new(grammar, &sentences.table, alphabet);
        Ok(GrammarMisses {
            sentences,
            slips,
            predicate_misses,
        })
    }

    /// Whether a candidate meets the request and is known to be rejected.
    fn is_wanted(&self, text: &str, length_range: LengthRange) -> bool {
        length_range.holds(text)
            && text.chars().all(|c| self.slips.alphabet.contains(c))
            && self.sentences.verdict(text, length_range) == Some(false)
    }

    /// `base_lengths` is for the sentences, and `length_range` for what the slip makes of them.
    fn attempt_slip(
        &self,
        rng: &mut Rng,
        base_lengths: LengthRange,
        length_range: LengthRange,
        draft: &mut Draft,
    ) -> bool {
        let mistake = self.slips.choose_mistake(rng, &mut draft.dealer);
        let aim = mistake.map(|mistake| mistake.node);
        let effort = if mistake.is_some() {
            tuning::MISTAKE_EFFORT
        } else {
            tuning::BLIND_EFFORT
        };
        for _ in 0..effort.sentences {
            if !self.sentences.derive_spanned(rng, base_lengths, aim, draft) {
                continue;
            }
            for _ in 0..effort.slips_per_sentence {
                if self
                    .slips
                    .apply(rng, &draft.sentence, mistake, &mut draft.dealer, &mut draft.text)
                    && self.is_wanted(&draft.text, length_range)
                {
                    return true;
                }
            }
        }
        false
    }

    /// Overwrites `draft.text` with a near miss of `draft.sentence`, and says whether it found one.
    pub(super) fn slip_in(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Draft {
            sentence,
            dealer,
            text: out,
            ..
        } = draft;
        let used: FixedBitSet = sentence.spans.iter().map(|(node, _)| node.index()).collect();
        (0..SLIPS_IN_GIVEN).any(|_| {
            let mistake = self.slips.choose_mistake(rng, dealer).and_then(|first| {
                let others = (0..MISTAKE_DRAWS).filter_map(|_| self.slips.choose_mistake(rng, dealer));
                let mut mistakes = std::iter::once(first).chain(others);
                mistakes.find(|mistake| used.contains(mistake.node.index()))
            });
            self.slips.apply(rng, sentence, mistake, dealer, out) && self.is_wanted(out, length_range)
        })
    }

    /// Where no sentence comes near the lengths asked for, junk will do.
    fn attempt_junk(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(length) = length_range.choose(rng, 0, ENDLESS) else {
            return false;
        };
        if !rng.percent(tuning::JUNK_PERCENT) {
            return false;
        }
        draft.text = (0..length).map(|_| self.slips.junk_char(rng)).collect();
        self.is_wanted(&draft.text, length_range)
    }
}

impl Generator for GrammarMisses {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let base_lengths = length_range.of_bases(self.sentences.shortest());
        let is_wanted = |text: &str| self.is_wanted(text, length_range);
        if let Some(misses) = &self.predicate_misses
            && misses.attempt(&self.sentences, rng, base_lengths, is_wanted, draft)
        {
            return true;
        }
        self.attempt_slip(rng, base_lengths, length_range, draft) || self.attempt_junk(rng, length_range, draft)
    }
}
