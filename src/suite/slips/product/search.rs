//! The search among the pairs of a state of the original and one of the variant.

use std::collections::VecDeque;

use super::{Difference, Differences, MOST_NEAR_PAIRS, Order, Product, Search, SubsetId, plainest};
use crate::automaton::Label;
use crate::suite::slips::letters::Letter;
use crate::suite::slips::nfa::Version;
use crate::util::{Interner, SharedSort};

/// The steps of the budget for one move of a pair or a subset, which takes about as long as so many states of a closure.
const STEPS_PER_MOVE: usize = 4;

/// Stands in the key of a pair for an original that has rejected.
const DEAD: u32 = u32::MAX;

/// The pairs that a search has found.
///
/// The key of a pair is the original's state and then the variant's kernel. Where that is the original's, as it is until
/// a patch is met, the key has a single [`DEAD`] in its place.
struct Pairs {
    keys: Interner,
    arrivals: Vec<Option<(usize, Letter)>>,
}

impl Pairs {
    fn add(&mut self, key: &[u32], from: usize, letter: Letter) {
        if self.keys.intern(key) == self.arrivals.len() {
            self.arrivals.push(Some((from, letter)));
        }
    }
}

impl Product<'_> {
    pub(super) fn search(&mut self, search: Search) -> Differences {
        let Search {
            from,
            is_restriction,
            wanted,
            ..
        } = search;
        let mut pairs = Pairs {
            keys: Interner::new(),
            arrivals: vec![None],
        };
        pairs.keys.intern(&[from.0, DEAD]);
        let mut found = Differences::default();
        let mut pending = VecDeque::from([0]);
        while let Some(pair) = pending.pop_front() {
            let has_losses = found.losses.len() == wanted;
            // Where several words are wanted, the gains may all be of no use, so losses get a while to show too.
            let awaits_losses = wanted > 1 && !has_losses && pairs.arrivals.len() < MOST_NEAR_PAIRS;
            let has_gains = found.gains.len() == wanted && !awaits_losses;
            let has_enough = has_gains || (is_restriction && has_losses);
            if has_enough || pairs.arrivals.len() > search.most_pairs || self.budget.is_spent() {
                return found;
            }
            let known = pairs.arrivals.len();
            let (original, variant) = self.expand_pair(&mut pairs, pair, has_losses, search.is_odd);
            let new = known..pairs.arrivals.len();
            match search.order {
                Order::BreadthFirst => pending.extend(new),
                Order::DepthFirst => new.rev().for_each(|pair| pending.push_front(pair)),
            }
            let is_empty_word = pair == 0 && from == SubsetId::default();
            if original != variant && (self.has_empty_word || !is_empty_word) {
                let list = if variant.is_some() {
                    &mut found.gains
                } else {
                    &mut found.losses
                };
                if list.len() < wanted {
                    let word = self.word_to(&pairs, pair, from);
                    list.push(Difference {
                        word,
                        original,
                        variant,
                    });
                }
            }
        }
        found.is_complete = true;
        found
    }

    fn word_to(&self, pairs: &Pairs, pair: usize, from: SubsetId) -> Vec<Letter> {
        let steps = std::iter::successors(pairs.arrivals[pair], |&(earlier, _)| pairs.arrivals[earlier]);
        let backwards: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
        let mut word = self.access(from);
        word.extend(backwards.iter().rev());
        word
    }

    /// Adds the successors of a pair, and returns its two labels. With `has_losses`, no more of those are looked for.
    fn expand_pair(
        &mut self,
        pairs: &mut Pairs,
        index: usize,
        has_losses: bool,
        is_odd: bool,
    ) -> (Option<Label>, Option<Label>) {
        let key = pairs.keys.get(index).to_vec();
        let original = (key[0] != DEAD).then(|| self.subset(SubsetId(key[0])));
        let kernel = match (&original, &key[1..]) {
            (Some(subset), [DEAD]) if !self.is_patched(subset) => {
                self.budget.spend(STEPS_PER_MOVE * subset.moves.len());
                for (mask, target) in &subset.moves {
                    pairs.add(&[target.0, DEAD], index, plainest(mask));
                }
                return (subset.label, subset.label);
            }
            (_, [DEAD]) => self.kernels.get(key[0] as usize).to_vec(),
            (_, []) if has_losses => return (None, None),
            (_, kernel) => kernel.to_vec(),
        };
        let mut variant = self.expand(&kernel, Version::Variant);
        let own_moves = original.as_ref().map_or(&[][..], |subset| &subset.moves);
        let mut successors: Vec<(Letter, Vec<u32>)> = Vec::new();
        for (mask, target) in own_moves {
            let mut lost = mask.clone();
            for (letters, kernel) in variant
                .moves
                .iter_mut()
                .filter(|(letters, _)| !letters.is_disjoint(mask))
            {
                let both = letters.intersection(mask).next().map(Letter::new);
                let is_same = kernel == self.kernels.get(target.index());
                let kernel = if is_same { &[DEAD] } else { &kernel[..] };
                successors.extend(both.map(|letter| (letter, [&[target.0], kernel].concat())));
                lost.difference_with(letters);
                letters.difference_with(mask);
            }
            successors.extend(lost.minimum().map(|letter| (Letter::new(letter), vec![target.0])));
        }
        for (gained, kernel) in &variant.moves {
            let key = || [&[DEAD], &kernel[..]].concat();
            let letter = if is_odd { gained.maximum() } else { gained.minimum() };
            successors.extend(letter.map(|letter| (Letter::new(letter), key())));
        }
        self.budget
            .spend(STEPS_PER_MOVE * successors.len() + own_moves.len() * variant.moves.len());
        successors.order_by_key(|&(letter, _)| letter);
        for (letter, key) in successors {
            pairs.add(&key, index, letter);
        }
        (original.and_then(|subset| subset.label), variant.label)
    }
}
