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

struct Fresh {
    sentences: Sentences,
    common: Vec<String>,
    /// The length in bytes of the longest of those.
    longest: usize,
}

impl Sentences {
    /// These sentences with few repeats. Weights and lengths that the user has asked for are left to decide.
    pub(crate) fn with_few_repeats(self, request: &Request) -> Box<dyn Generator> {
        let table = &self.table;
        let is_small_and_endless = table.tour_percent == 0 && table.node(table.root).max == ENDLESS;
        if !is_small_and_endless || self.grammar.syntax.has_weights() || !request.length_range.is_unrestricted() {
            return Box::new(self);
        }
        let common = self.common_texts(request.length_range);
        match common.iter().map(String::len).max() {
            Some(longest) => Box::new(Fresh {
                sentences: self,
                common,
                longest,
            }),
            None => Box::new(self),
        }
    }

    fn common_texts(&self, length_range: LengthRange) -> Vec<String> {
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
        texts.sort_unstable();
        let groups = texts.chunk_by(|left, right| left == right);
        groups.filter(|group| group.len() > 1).map(|group| group[0].clone()).collect()
    }
}

impl Generator for Fresh {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        for _ in 0..tuning::REDRAWS {
            let is_drawn = self.sentences.attempt(rng, length_range, draft);
            let is_common = is_drawn && draft.text.len() <= self.longest && self.common.contains(&draft.text);
            if !is_common || rng.percent(tuning::KEPT_COMMON_PERCENT) {
                return is_drawn;
            }
        }
        true
    }
}
