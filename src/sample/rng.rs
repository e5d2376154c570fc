//! A small private generator (wyrand), so that a seed means the same on every platform and with every
//! version of rand.
//!
//! The order and the number of calls to it decide which string a seed draws. So a call that is added, dropped or moved
//! in a sampler changes the strings of every seed.

/// The two constants of wyrand.
const INCREMENT: u64 = 0xA076_1D64_78BD_642F;
const MIXER: u64 = 0xE703_7ED1_A0B4_28DB;
/// The multiplier of [`stir`]. It is odd, so an odd state stays odd and never falls to zero.
const MULTIPLIER: u64 = 0xF135_7AEA_2E62_A9C5;

#[derive(Clone, Debug)]
pub(crate) struct Rng(u64);

/// Maps 32 random bits to `0..bound`, for a bound that fits in 32 bits. The high bits decide, and there is no
/// division. A bound of zero gives zero.
#[inline(always)]
pub(crate) fn scale(bits: u32, bound: usize) -> usize {
    ((bits as u64 * bound as u64) >> 32) as usize
}

/// The next value of a multiplicative generator, for inner loops. `bits` must be odd, and only the high bits are good.
#[inline(always)]
pub(crate) fn stir(bits: u64) -> u64 {
    bits.wrapping_mul(MULTIPLIER)
}

/// A table to pick from evenly, with each value as often as its weight. The weights must add up to `N`.
pub(crate) const fn weighted<T: Copy, const N: usize>(weights: &[(T, usize)]) -> [T; N] {
    let mut table = [weights[0].0; N];
    let mut filled = 0;
    let mut row = 0;
    while row < weights.len() {
        let (value, weight) = weights[row];
        let end = filled + weight;
        while filled < end {
            table[filled] = value;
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
        self.0 = self.0.wrapping_add(INCREMENT);
        let product = self.0 as u128 * (self.0 ^ MIXER) as u128;
        (product >> 64) as u64 ^ product as u64
    }

    /// A number in `0..bound`, or zero if that is empty.
    #[inline(always)]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        scale(self.next() as u32, bound)
    }

    /// A number in `least..=most`.
    #[inline(always)]
    pub(crate) fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    /// True in `chance` of a hundred calls.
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
        let bits = self.next() >> (u64::BITS - f64::MANTISSA_DIGITS);
        bits as f64 / (1u64 << f64::MANTISSA_DIGITS) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn between_is_even_and_includes_both_ends() {
        let mut rng = Rng::seeded(1);
        let mut counts = [0; 5];
        for _ in 0..5000 {
            counts[rng.between(3, 7) - 3] += 1;
        }
        assert!(counts.iter().all(|count| (900..1100).contains(count)), "{counts:?}");
    }

    #[test]
    fn a_weighted_table_repeats_each_value() {
        assert_eq!(weighted(&[('a', 2), ('b', 0), ('c', 1)]), ['a', 'a', 'c']);
    }
}
