//! Stable sorts that share one copy of the standard library's sort.
//!
//! The standard sorts are compiled anew for each closure, at some 25 kB of code each. Users compile this crate for their
//! tests, so it sorts positions through one `dyn` comparison instead. Hot loops that sort plain numbers use
//! `sort_unstable`, which is compiled once for each type.

use std::cmp::Ordering;

pub(crate) trait SharedSort<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_cached_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> SharedSort<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let sources = sorted_positions(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        if self.len() < 2 {
            return;
        }
        let sources = positions_by_key(self, &mut key);
        permute(sources, &mut |a, b| self.swap(a, b));
    }
}

fn positions_by_key<T, K: Ord>(items: &[T], key: &mut dyn FnMut(&T) -> K) -> Vec<usize> {
    let mut keys = Vec::with_capacity(items.len());
    for item in items {
        keys.push(key(item));
    }
    sorted_positions(keys.len(), &mut |a, b| keys[a].cmp(&keys[b]))
}

fn sorted_positions(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..length).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Brings the item at `sources[place]` to each place, one cycle after another.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        while sources[place] != start {
            let source = sources[place];
            swap(place, source);
            sources[place] = place;
            place = source;
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::SharedSort;
    use crate::sample::Rng;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let mut rng = Rng::new(1);
        for length in 0..80 {
            let items: Vec<(usize, usize)> = (0..length).map(|place| (rng.below(7), place)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);
            let mut by_key = items.clone();
            by_key.order_by_key(|&(key, _)| key);
            let mut by_comparison = items;
            by_comparison.order_by(|a, b| a.0.cmp(&b.0));
            assert_eq!(by_key, expected);
            assert_eq!(by_comparison, expected);
        }
    }
}
