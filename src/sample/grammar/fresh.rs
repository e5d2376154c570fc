//! Keeps the few shortest sentences of a sparse language from taking a large share of the draws.
//!
//! `*("(" s ")")` has four sentences of up to four characters, and a short goal leads to one of them. A trial finds the
//! texts that come often, and a draw that gives one is mostly made again. Nothing is kept from draw to draw, so this
//! holds for strings from separate seeds too.

use super::sentences::Sentences;
use super::table::ENDLESS;
use super::tuning;
use crate::request::{LengthRange, Request};
use crate::sample::{Draft, Generator, Rng};
use crate::util::SharedSort;

struct Fresh {
    sentences: Sentences,
    common: Vec<String>,
    /// The length in bytes of the longest of those.
    longest: usize,
    /// Whether they came so often that any text as short is likely to repeat.
    is_sparse: bool,
}

impl Sentences {
    /// These sentences with few repeats. Weights and lengths that the user has asked for are left to decide.
    pub(crate) fn with_few_repeats(self, request: &Request) -> Box<dyn Generator> {
        let table = &self.table;
        let is_small_and_endless = table.tour_percent == 0 && table.node(table.root).max == ENDLESS;
        if !is_small_and_endless || self.grammar.syntax.has_weights() || !request.length_range.is_unrestricted() {
            return Box::new(self);
        }
        let mut common = self.repeated_texts(request.length_range);
        let is_sparse = 100 * common.len() >= tuning::SPARSE_PERCENT * tuning::REPEAT_TRIALS;
        common.dedup();
        match common.iter().map(String::len).max() {
            Some(longest) => Box::new(Fresh {
                sentences: self,
                common,
                longest,
                is_sparse,
            }),
            None => Box::new(self),
        }
    }

    /// The trials that gave the same text as another, in order.
    fn repeated_texts(&self, length_range: LengthRange) -> Vec<String> {
        if self.shortest() > tuning::LONGEST_COMMON {
            return Vec::new();
        }
        let mut rng = Rng::new(0);
        let mut draft = Draft::default();
        let mut texts = Vec::new();
        for _ in 0..tuning::REPEAT_TRIALS {
            if self.attempt(&mut rng, length_range, &mut draft) {
                texts.push(draft.text.clone());
            }
        }
        texts.order_by(Ord::cmp);
        let groups = texts.chunk_by(|left, right| left == right);
        groups.filter(|group| group.len() > 1).flatten().cloned().collect()
    }
}

impl Fresh {
    #[inline(always)]
    fn is_common(&self, text: &String) -> bool {
        text.len() <= self.longest && (self.is_sparse || self.common.contains(text))
    }
}

impl Generator for Fresh {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        if !self.sentences.attempt(rng, length_range, draft) {
            return false;
        }
        if !self.is_common(&draft.text) || rng.percent(tuning::KEPT_COMMON_PERCENT) {
            return true;
        }
        let longer = LengthRange {
            min: self.longest + 1,
            ..length_range
        };
        (self.is_sparse && self.sentences.attempt(rng, longer, draft))
            || self.sentences.attempt(rng, length_range, draft)
    }
}
