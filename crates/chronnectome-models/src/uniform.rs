//! Uniform indices that spend little randomness.

use rand::{Rng, RngExt};

/// A uniform index below `count`, which must fit 32 bits. It takes half the randomness of a `usize`.
#[inline]
pub(crate) fn index_below<R: Rng + ?Sized>(count: usize, rng: &mut R) -> usize {
    rng.random_range(0..count as u32) as usize
}

/// Four independent uniform indices below `count`.
///
/// Where they fit, they are the first four digits in base `count` of one random 64-bit fraction.
#[inline]
pub(crate) fn four_indices_below<R: Rng + ?Sized>(count: usize, rng: &mut R) -> [u32; 4] {
    if count > usize::from(u16::MAX) {
        return std::array::from_fn(|_| index_below(count, rng) as u32);
    }
    let outcomes = (count as u64).pow(4);
    loop {
        let mut fraction = rng.next_u64();
        let digits = std::array::from_fn(|_| {
            let scaled = u128::from(fraction) * count as u128;
            fraction = scaled as u64;
            (scaled >> 64) as u32
        });
        // Refusing 2⁶⁴ mod `outcomes` of the fractions leaves equally many for each outcome.
        if fraction >= outcomes || fraction >= outcomes.wrapping_neg() % outcomes {
            return digits;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seeded_rng;

    #[test]
    fn four_indices_are_uniform_and_independent() {
        // At 60,000 three fractions in ten are refused, and above 65,535 each index is drawn alone.
        for count in [3, 303, 60_000, 65_535, 65_538, 3_000_000_000] {
            let (rng, mut thirds) = (&mut seeded_rng(1), [0.0; 81]);
            for _ in 0..81_000 {
                let indices = four_indices_below(count, rng).map(|index| index as usize);
                assert!(indices.iter().all(|&index| index < count));
                thirds[indices.iter().fold(0, |cell, index| 3 * cell + 3 * index / count)] += 1.0;
            }
            let chi_squared: f64 = thirds.iter().map(|n: &f64| (n - 1e3).powi(2) / 1e3).sum();
            // The 99.99th percentile for 80 degrees of freedom.
            assert!(chi_squared < 136.0, "{chi_squared} for {count}");
        }
    }
}
