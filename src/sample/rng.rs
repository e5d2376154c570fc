//! A small private generator (wyrand), so that a seed means the same on every platform and with every
//! version of rand.

#[derive(Clone, Debug)]
pub(crate) struct Rng(u64);

/// Maps 32 random bits to `0..bound`, for a bound that fits in 32 bits.
#[inline(always)]
pub(crate) fn scale(bits: u32, bound: usize) -> usize {
    ((bits as u64 * bound as u64) >> 32) as usize
}

/// The next value of a multiplicative generator, for inner loops. `bits` must be odd, and only the high bits are good.
#[inline(always)]
pub(crate) fn stir(bits: u64) -> u64 {
    bits.wrapping_mul(0xF135_7AEA_2E62_A9C5)
}

/// A table to pick from evenly, with each value as often as its weight. The weights must add up to `N`.
pub(crate) const fn weighted<T: Copy, const N: usize>(weights: &[(T, usize)]) -> [T; N] {
    let (mut table, mut filled, mut row) = ([weights[0].0; N], 0, 0);
    while row < weights.len() {
        let end = filled + weights[row].1;
        while filled < end {
            table[filled] = weights[row].0;
            filled += 1;
        }
        row += 1;
    }
    assert!(filled == N);
    table
}

impl Rng {
    pub(crate) fn new(seed: u64) -> Rng {
        Rng(seed)
    }

    /// For a user's seed. Neighbouring ones must not give one stream, shifted.
    pub(crate) fn seeded(seed: u64) -> Rng {
        Rng(Rng(!seed).next())
    }

    #[inline(always)]
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0xA076_1D64_78BD_642F);
        let product = self.0 as u128 * (self.0 ^ 0xE703_7ED1_A0B4_28DB) as u128;
        (product >> 64) as u64 ^ product as u64
    }

    #[inline(always)]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        scale(self.next() as u32, bound)
    }

    #[inline(always)]
    pub(crate) fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    #[inline(always)]
    pub(crate) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    #[inline(always)]
    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A number in `0.0..1.0`.
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }
}
