//! Numbers sequences of integers in order of first appearance: subsets, pairs of states, stacks.
//!
//! A `HashMap<Vec<u32>, _>` does the same, but allocates for each key and is many times slower in the
//! unoptimised builds where users compile their patterns. For those builds the loops here use no iterators.

/// The table starts small because most interners get few keys. This must be a power of two.
const FIRST_SLOTS: usize = 16;
/// A factor above two spends memory to move the slots less often. This must be a power of two.
const GROWTH: usize = 4;
/// 2^64 divided by the golden ratio, the multiplier of Fibonacci hashing.
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

/// The number in a slot that holds no key. An `Option` would make each slot half as large again.
const VACANT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    number: u32,
}

impl Slot {
    const EMPTY: Slot = Slot {
        hash: 0,
        number: VACANT,
    };
}

#[derive(Clone, Debug)]
pub(crate) struct Interner {
    items: Vec<u32>,
    /// Key `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// A hash table with linear probing. It is a power of two long, and grows when it is half full.
    slots: Vec<Slot>,
}

#[inline(always)]
fn hash(key: &[u32]) -> u32 {
    let mut mixed = key.len() as u64;
    let mut i = 0;
    while i < key.len() {
        // Multiplying only carries upwards, so the shift brings the high bits back down.
        mixed = ((mixed >> 29) ^ mixed ^ key[i] as u64).wrapping_mul(GOLDEN_RATIO);
        i += 1;
    }
    (mixed >> 32) as u32
}

impl Interner {
    pub(crate) fn new() -> Interner {
        Interner {
            items: Vec::new(),
            bounds: vec![0],
            slots: vec![Slot::EMPTY; FIRST_SLOTS],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u32] {
        let bounds = self.bounds.as_slice();
        &self.items[bounds[index]..bounds[index + 1]]
    }

    /// The number of `key`. A new key gets the number that `len()` gave before the call.
    pub(crate) fn intern(&mut self, key: &[u32]) -> usize {
        let hash = hash(key);
        let slots = self.slots.as_slice();
        let mask = slots.len() - 1;
        let mut at = hash as usize & mask;
        while slots[at].number != VACANT {
            if slots[at].hash == hash && self.get(slots[at].number as usize) == key {
                return slots[at].number as usize;
            }
            at = (at + 1) & mask;
        }
        let number = self.len();
        self.slots[at] = Slot {
            hash,
            number: number as u32,
        };
        self.items.extend_from_slice(key);
        self.bounds.push(self.items.len());
        if number * 2 > mask {
            self.grow();
        }
        number
    }

    fn grow(&mut self) {
        let mut slots = vec![Slot::EMPTY; self.slots.len() * GROWTH];
        debug_assert!(slots.len().is_power_of_two());
        let mask = slots.len() - 1;
        for &slot in &self.slots {
            if slot.number == VACANT {
                continue;
            }
            let mut at = slot.hash as usize & mask;
            while slots[at].number != VACANT {
                at = (at + 1) & mask;
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::sample::Rng;

    #[test]
    fn numbers_keys_as_a_hash_map_would() {
        let mut rng = Rng::new(1);
        let mut interner = Interner::new();
        let mut expected = HashMap::new();
        for _ in 0..3000 {
            let key: Vec<u32> = (0..rng.below(5)).map(|_| rng.below(6) as u32).collect();
            let next = expected.len();
            let number = *expected.entry(key.clone()).or_insert(next);
            assert_eq!(interner.intern(&key), number);
            assert_eq!(interner.get(number), key);
        }
        assert_eq!(interner.len(), expected.len());
    }
}
