//! Orders whose every beginning is spread over the whole, so that a suite may be cut off anywhere.

use std::collections::VecDeque;

/// The items in the order of their indices with the bits reversed: the first, the middle one, those at the quarters,
/// and so on.
pub(in crate::suite::grammar) fn scattered<T>(items: Vec<T>) -> Vec<T> {
    let mut numbered: Vec<(usize, T)> = (0..).map(usize::reverse_bits).zip(items).collect();
    numbered.sort_unstable_by_key(|&(key, _)| key);
    numbered.into_iter().map(|(_, item)| item).collect()
}

/// All the items, from another one on for each `turn`.
pub(in crate::suite::grammar) fn rotated<T: Copy>(items: &[T], turn: usize) -> impl Iterator<Item = T> + '_ {
    let (head, tail) = items.split_at(turn % items.len().max(1));
    tail.iter().chain(head).copied()
}

/// The first item of every place, then the second of every place that has one, and so on. Within a round the places are
/// scattered. No item is asked for before it is needed.
pub(in crate::suite::grammar) fn in_turns<I: Iterator>(
    places: impl Iterator<Item = I>,
) -> impl Iterator<Item = I::Item> {
    let mut queue = VecDeque::from(scattered(places.collect()));
    std::iter::from_fn(move || {
        loop {
            let mut place = queue.pop_front()?;
            if let Some(item) = place.next() {
                queue.push_back(place);
                return Some(item);
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_has_its_turn_before_any_has_another() {
        let places = ["abc", "d", "", "ef", "g"].map(str::chars);
        assert_eq!(String::from_iter(in_turns(places.into_iter())), "agdebfc");
    }

    #[test]
    fn a_beginning_leaves_no_large_gap() {
        let mut first = scattered(Vec::from_iter(0..1000));
        first.truncate(50);
        first.push(1000);
        first.sort_unstable();
        assert!(first.windows(2).all(|pair| pair[1] - pair[0] <= 40), "{first:?}");
    }
}
