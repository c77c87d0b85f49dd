//! The inner loops over bit rows. Each has a portable version that the others are tested against.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod x86;

use chronnectome_graph::raw::{BitMatrix, Block, Ones};
#[cfg(target_arch = "x86_64")]
use chronnectome_internal::InstructionSet;
use chronnectome_internal::Level;

/// The number of triangles.
pub(crate) fn triangles(set: InstructionSet, bits: &BitMatrix) -> u64 {
    match set.level() {
        // SAFETY: `set` proves that the processor has the features that the kernel enables.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { x86::triangles_avx512(bits) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => unsafe { x86::triangles_avx2(bits) },
        // A closed pair is half a triangle: each is found at its highest node, from both of the others.
        _ => closed_pairs(bits) / 2,
    }
}

/// Over all nodes, the ordered pairs of lower neighbours that are joined.
fn closed_pairs(bits: &BitMatrix) -> u64 {
    let mut lower = Vec::new();
    let mut total = 0;
    for node in 0..bits.size() {
        lower.clear();
        lower.extend_from_slice(&bits.words(node)[..=node / 64]);
        lower[node / 64] &= (1 << (node % 64)) - 1;
        total += Ones::new(&lower).map(|other| common(&lower, bits.words(other))).sum::<u64>();
    }
    total
}

/// The number of bits that two rows share.
#[inline(always)]
pub(crate) fn common(a: &[u64], b: &[u64]) -> u64 {
    a.iter().zip(b).map(|(a, b)| u64::from((a & b).count_ones())).sum()
}

/// For each node, the number of neighbours that it has in both graphs. With one graph twice, these
/// are its degrees.
pub(crate) fn common_neighbours(set: InstructionSet, a: &BitMatrix, b: &BitMatrix) -> Vec<u32> {
    let mut counts = vec![0; a.size()];
    match set.level() {
        // SAFETY: `set` proves that the processor has the features that the kernel enables.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { x86::common_neighbours_avx512(a, b, &mut counts) },
        _ => set.run(
            #[inline(always)]
            || {
                for (node, count) in counts.iter_mut().enumerate() {
                    *count = common(a.words(node), b.words(node)) as u32;
                }
            },
        ),
    }
    counts
}

/// Gives each node what it and its neighbours had `before`. A node that has `all` is skipped.
pub(crate) fn spread(
    set: InstructionSet,
    bits: &BitMatrix,
    all: &Block,
    before: &[Block],
    after: &mut [Block],
) {
    set.run(
        #[inline(always)]
        || {
            for (node, after) in after.iter_mut().enumerate() {
                let mut reached = before[node];
                for (word, others) in bits.words(node).iter().zip(before.chunks(64)) {
                    if reached.same_as(all) {
                        break;
                    }
                    for other in Ones::new(&[*word]) {
                        reached = reached.or(&others[other]);
                    }
                }
                *after = reached;
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{RngExt, SeedableRng};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(60))]

        #[test]
        fn every_instruction_set_agrees_with_the_portable_one(
            nodes in prop::sample::select(vec![0, 1, 3, 63, 64, 65, 255, 256, 257, 511, 512, 513, 1002]),
            density in prop_oneof![0.0..0.02, 0.0..1.0, Just(1.0)],
            seed: u64,
        ) {
            let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
            let mut word = |_, _| (0..64).fold(0, |w, _| w << 1 | u64::from(rng.random_bool(density)));
            let (a, b) = (BitMatrix::from_lower(nodes, &mut word), BitMatrix::from_lower(nodes, &mut word));
            let before: Vec<Block> = (0..nodes).map(|node| b.row(node)[0]).collect();
            let mut results = InstructionSet::available().map(|set| {
                let mut after = before.clone();
                spread(set, &a, &Block([u64::MAX; 8]), &before, &mut after);
                (triangles(set, &a), common_neighbours(set, &a, &b), after)
            });
            let portable = results.next().unwrap();
            prop_assert!(results.all(|result| result == portable));
        }
    }
}
