//! Numbers sequences of integers in order of first appearance: subsets, pairs of states, stacks.
//!
//! A `HashMap<Vec<u32>, _>` does the same, but allocates for each key and is many times slower in the
//! unoptimised builds where users compile their patterns.

const VACANT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Interner {
    items: Vec<u32>,
    /// Key `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// Open addressing: a key's hash and number. At most half full, and a power of two long.
    slots: Vec<(u32, u32)>,
}

impl Interner {
    pub(crate) fn new() -> Interner {
        Interner {
            items: Vec::new(),
            bounds: vec![0],
            slots: vec![(0, VACANT); 16],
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

    /// The number of `key`, which is `len()` if the key is new.
    pub(crate) fn intern(&mut self, key: &[u32]) -> usize {
        let (mut wide, mut i) = (key.len() as u64, 0);
        while i < key.len() {
            wide = ((wide >> 29) ^ wide ^ key[i] as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            i += 1;
        }
        let hash = (wide >> 32) as u32;
        let slots = self.slots.as_slice();
        let mask = slots.len() - 1;
        let mut at = hash as usize & mask;
        while slots[at].1 != VACANT {
            if slots[at].0 == hash && self.get(slots[at].1 as usize) == key {
                return slots[at].1 as usize;
            }
            at = (at + 1) & mask;
        }
        let index = self.len();
        self.slots[at] = (hash, index as u32);
        self.items.extend_from_slice(key);
        self.bounds.push(self.items.len());
        if index * 2 > mask {
            self.grow();
        }
        index
    }

    fn grow(&mut self) {
        let mut slots = vec![(0, VACANT); self.slots.len() * 4];
        let mask = slots.len() - 1;
        for &slot in &self.slots {
            if slot.1 != VACANT {
                let mut at = slot.0 as usize & mask;
                while slots[at].1 != VACANT {
                    at = (at + 1) & mask;
                }
                slots[at] = slot;
            }
        }
        self.slots = slots;
    }
}
