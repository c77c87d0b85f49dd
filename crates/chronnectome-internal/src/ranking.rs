//! The n-th largest of many numbers, without moving them all.

use crate::vectorised;

/// Below this many, a sample saves nothing.
const LEAST_FOR_SAMPLING: usize = 4096;

/// The values that are not NaN.
pub fn defined_count<A: PartialOrd>(values: &[A]) -> usize {
    vectorised(
        #[inline(always)]
        || values.iter().filter(|value| value.partial_cmp(value).is_some()).count(),
    )
}

/// The `rank`-th largest value, from 1, of which there must be so many that are not NaN.
///
/// A sample tells between which two values it probably lies (Floyd and Rivest 1975). One pass then counts what is above
/// those, and collects the few between them.
pub fn nth_largest<A: PartialOrd + Copy>(values: &[A], rank: usize) -> A {
    let falling = |a: &A, b: &A| b.partial_cmp(a).expect("neither is NaN");
    let defined = |value: &A| value.partial_cmp(value).is_some();
    if values.len() >= LEAST_FOR_SAMPLING {
        // Steps of the golden ratio never fall into step with the rows of a matrix.
        let count = (values.len() as f64).powf(0.66) as u64;
        let place = |index: u64| {
            ((u128::from(index.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * values.len() as u128) >> 64)
                as usize
        };
        let mut sample: Vec<A> =
            (0..count).map(|index| values[place(index)]).filter(defined).collect();
        let expected = rank as f64 * count as f64 / values.len() as f64;
        let [first, last] =
            [-3.5, 3.5].map(|side| (expected + side * (expected.sqrt() + 1.0)) as usize);
        if last < sample.len() {
            let low = *sample.select_nth_unstable_by(last, falling).1;
            let high = *sample[..=last].select_nth_unstable_by(first, falling).1;
            let (above, mut between) = split(values, low, high);
            if (above + 1..=above + between.len()).contains(&rank) {
                return *between.select_nth_unstable_by(rank - above - 1, falling).1;
            }
        }
    }
    *values
        .iter()
        .copied()
        .filter(defined)
        .collect::<Vec<A>>()
        .select_nth_unstable_by(rank - 1, falling)
        .1
}

/// How many are above `high`, and those from `low` to `high`.
fn split<A: PartialOrd + Copy>(values: &[A], low: A, high: A) -> (usize, Vec<A>) {
    let ((chunks, rest), mut above, mut between) = (values.as_chunks::<64>(), 0, Vec::new());
    vectorised(
        #[inline(always)]
        || {
            for chunk in chunks {
                let (mut larger, mut reaching) = (0u64, 0u64);
                for (bit, &value) in chunk.iter().enumerate() {
                    larger |= u64::from(value > high) << bit;
                    reaching |= u64::from(value >= low) << bit;
                }
                above += larger.count_ones() as usize;
                let mut inside = reaching & !larger;
                while inside != 0 {
                    between.push(chunk[inside.trailing_zeros() as usize]);
                    inside &= inside - 1;
                }
            }
        },
    );
    between.extend(rest.iter().filter(|&&value| value >= low && value <= high));
    (above + rest.iter().filter(|&&value| value > high).count(), between)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn it_agrees_with_sorting(count in 2..20_000usize, levels in prop::sample::select(vec![2u64, 50, u64::MAX]), share in 0.0..1.0f64, seed: u64) {
            let value = |index: usize| if index % 7 == 1 { f64::NAN } else { (crate::TaskKey::new(seed, "").with_index(index).digest() % levels) as f64 };
            let values: Vec<f64> = (0..count).map(value).collect();
            let mut sorted: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
            sorted.sort_by(|a, b| b.total_cmp(a));
            let place = (share.powi(3) * sorted.len() as f64) as usize;
            prop_assert_eq!((super::defined_count(&values), super::nth_largest(&values, place + 1)), (sorted.len(), sorted[place]));
        }
    }
}
