//! Draws targets without replacement, as from a deck of cards.
//!
//! Independent draws need three times as many strings as there are targets to meet 95% of them, while dealing meets
//! them all in one pass. A deck is shuffled once and never changes. The place in it belongs to a [`Dealer`], which one
//! stream of strings keeps from draw to draw. A new dealer cuts each deck at random, so a string that is drawn from a
//! seed of its own gets any card with the same chance.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Rng;

/// Tells decks apart. Its value has no effect on what is dealt.
#[derive(Clone, Copy, Debug)]
struct DeckId(usize);

pub(super) struct Deck<T> {
    id: DeckId,
    cards: Box<[T]>,
}

/// The index of the card that was last dealt from a deck.
#[derive(Clone, Copy, Debug)]
struct Place {
    deck: DeckId,
    index: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Dealer {
    /// A stream uses few decks, so a search is quicker than a map.
    places: Vec<Place>,
}

impl Dealer {
    /// Forgets what was dealt.
    #[cfg(any(test, feature = "proptest", feature = "quickcheck"))]
    #[inline(always)]
    pub(super) fn restart(&mut self) {
        self.places.clear();
    }

    #[inline(always)]
    fn next_index(&mut self, rng: &mut Rng, deck: DeckId, cards: usize) -> usize {
        let places = self.places.as_mut_slice();
        let mut at = 0;
        while at < places.len() {
            let place = &mut places[at];
            if place.deck.0 == deck.0 {
                place.index = if place.index + 1 < cards { place.index + 1 } else { 0 };
                return place.index;
            }
            at += 1;
        }
        let index = rng.below(cards);
        self.places.push(Place { deck, index });
        index
    }
}

impl<T> Deck<T> {
    pub(super) fn new(mut cards: Vec<T>) -> Deck<T> {
        static DECKS: AtomicUsize = AtomicUsize::new(0);
        let mut rng = Rng::new(0);
        for last in 1..cards.len() {
            cards.swap(last, rng.below(last + 1));
        }
        Deck {
            id: DeckId(DECKS.fetch_add(1, Ordering::Relaxed)),
            cards: cards.into(),
        }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.cards.len()
    }

    /// The next card, or `None` if the deck has none. After the last card it starts again.
    #[inline(always)]
    pub(super) fn deal(&self, rng: &mut Rng, dealer: &mut Dealer) -> Option<&T> {
        match self.cards.len() {
            0 => None,
            cards => Some(&self.cards[dealer.next_index(rng, self.id, cards)]),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn one_pass_deals_every_card_though_decks_take_turns() {
        let decks = [Deck::new(Vec::from_iter(0..30)), Deck::new(Vec::from_iter(30..60))];
        let mut rng = Rng::new(1);
        let mut dealer = Dealer::default();
        let dealt = (0..60).filter_map(|turn| decks[turn % 2].deal(&mut rng, &mut dealer));
        assert_eq!(BTreeSet::from_iter(dealt).len(), 60);
    }

    #[test]
    fn after_a_restart_the_seed_alone_decides() {
        let deck = Deck::new(Vec::from_iter(0..10));
        let mut dealer = Dealer::default();
        let mut firsts = BTreeSet::new();
        for seed in 0..100 {
            dealer.restart();
            let card = deck.deal(&mut Rng::seeded(seed), &mut dealer);
            assert_eq!(card, deck.deal(&mut Rng::seeded(seed), &mut Dealer::default()));
            firsts.insert(card);
        }
        assert_eq!(firsts.len(), 10);
    }
}
