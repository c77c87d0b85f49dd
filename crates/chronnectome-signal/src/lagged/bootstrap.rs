use chronnectome_graph::raw::pair_count;
use chronnectome_internal::{Reporter, TaskKey, memory, vectorised};
use chronnectome_stats::Progress;
use ndarray::{Array2, Axis};
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::leading_volumes;
use super::sort::sort_magnitudes;
use crate::algebra::{SumsOfProducts, add_scaled};
use crate::error::{at_least_one, long_enough, require};
use crate::lanes::{LANES, Lanes};
use crate::{Error, TimeSeries, cells, to_matrix};

/// The null distribution of correlations between unrelated signals that are as autocorrelated as
/// these (Dablander 2017).
///
/// Each region is standardised and cut into blocks and one remainder. A round pools the blocks of
/// all regions, deals them out without replacement, and gives each new signal one remainder, all in
/// random order. The absolute correlations of all pairs, over all rounds, are the null. It assumes
/// that the regions are about equally autocorrelated. Constant and missing regions stay out, and
/// censored volumes are closed up.
///
/// Dablander (2017), *Network Analysis of Brain Activity during Processing of Natural Human Interaction*.
///
/// ```
/// use chronnectome_signal::{PooledBootstrap, TimeSeries, ndarray::Array2};
///
/// let signals = TimeSeries::new(&Array2::from_shape_fn((400, 6), |(t, region)| ((t * t * (region + 1)) as f64).sin()))?;
/// let null = PooledBootstrap::new(50).block(20).run(&signals, 1)?;
/// assert!(null.p_value(0.5).is_some_and(|p| p < 0.01));
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct PooledBootstrap {
    rounds: usize,
    block: usize,
    seed: u64,
    reporter: Reporter,
}

/// Absolute correlations that arose by chance.
#[derive(Debug, Clone, PartialEq)]
pub struct LaggedNull {
    sorted: Vec<f64>,
}

impl PooledBootstrap {
    /// This many rounds, with blocks of 100 volumes and seed 0.
    pub fn new(rounds: usize) -> Self {
        Self { rounds, block: 100, seed: 0, reporter: Reporter::default() }
    }

    /// Sets the volumes in a block, which should far exceed the signals' memory.
    pub fn block(self, length: usize) -> Self {
        Self { block: length, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as rounds finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// The null for [`lagged_correlation`](crate::lagged_correlation) at `lag`. Rounds run in
    /// parallel, each in O(volumes × regions²), and the result takes 8 bytes for each pair and round.
    ///
    /// # Errors
    /// If the lag or the block does not fit the series, fewer than two regions vary, there are no
    /// rounds, or the result would exceed 8 GiB.
    pub fn run(&self, series: &TimeSeries, lag: usize) -> Result<LaggedNull, Error> {
        let length = leading_volumes(series, lag)?.len();
        at_least_one("the number of rounds", self.rounds)?;
        long_enough(
            series.kept.len(),
            at_least_one("the length of a block", self.block)?.saturating_add(1),
            "a block of this length",
        )?;
        let regions = series.varying_regions();
        require(
            regions.len() > 1,
            "the number of regions that vary",
            regions.len() as f64,
            "at least 2",
        )?;
        let pairs = pair_count(regions.len());
        let mut sorted = memory::filled("the null distribution", &[self.rounds, pairs], 0.0)?;
        // Rounding at 10⁻⁶ does not change a null distribution, and single precision is twice as fast.
        let signals = to_matrix(series.unit_scores().select(Axis(1), &regions).t())
            .mapv(|score| score as f32);
        let (key, stage) = (
            TaskKey::new(self.seed, "pooled bootstrap"),
            self.reporter.stage("rounds", self.rounds),
        );
        sorted.par_chunks_mut(pairs).enumerate().for_each_init(
            || SumsOfProducts::new(regions.len()),
            |products, (round, out)| {
                let hands = self.deal(&signals, &mut key.with_index(round).stream());
                let sums = multiply_hands(hands, length, products);
                absolute_correlations(products.lower(), &sums, length, out);
                stage.advance(1);
            },
        );
        sort_magnitudes(&mut sorted);
        Ok(LaggedNull { sorted })
    }

    /// A new signal for each row of `signals`, from the pooled pieces of all.
    fn deal<'a>(&self, signals: &'a Array2<f32>, rng: &mut impl rand::Rng) -> Vec<Hand<'a>> {
        let values = signals.as_slice().expect("its order is standard");
        let rows = || values.chunks_exact(signals.ncols()).map(|row| row.chunks_exact(self.block));
        let mut remainders: Vec<&[f32]> = rows().map(|blocks| blocks.remainder()).collect();
        let mut blocks: Vec<&[f32]> = rows().flatten().collect();
        blocks.shuffle(rng);
        remainders.shuffle(rng);
        let hands = blocks.chunks(signals.ncols() / self.block).zip(&remainders);
        let hands = hands.map(|(blocks, remainder)| {
            let (before, after) = blocks.split_at(rng.random_range(0..=blocks.len()));
            Hand(before.iter().chain([remainder]).chain(after).rev().copied().collect())
        });
        hands.collect()
    }
}

/// The pieces of a signal that are yet to be read, the next one last.
struct Hand<'a>(Vec<&'a [f32]>);

impl Hand<'_> {
    /// Writes the next volumes into one lane of these rows.
    fn read_into(&mut self, mut rows: &mut [Lanes<f32>], lane: usize) {
        while let Some(piece) = self.0.pop() {
            for (Lanes(row), &value) in rows.iter_mut().zip(piece) {
                row[lane] = value;
            }
            if let Some(unread) = piece.get(rows.len()..) {
                return self.0.push(unread);
            }
            rows = &mut rows[piece.len()..];
        }
    }
}

/// Fills `products` with the dot products of the hands' first `length` volumes, and returns their sums.
fn multiply_hands(
    mut hands: Vec<Hand>,
    length: usize,
    products: &mut SumsOfProducts<f32>,
) -> Vec<f64> {
    let mut sums = vec![0.0; hands.len()];
    let even_slab = length.div_ceil(length.div_ceil(SumsOfProducts::<f32>::SLAB));
    products.clear();
    for start in (0..length).step_by(even_slab) {
        products.add_slab(even_slab.min(length - start), |panel, rows| {
            for (lane, hand) in hands[panel * LANES..].iter_mut().take(LANES).enumerate() {
                hand.read_into(rows, lane);
            }
            let totals = vectorised(
                #[inline(always)]
                || {
                    let mut totals = [0.0; LANES];
                    for Lanes(row) in rows.iter() {
                        add_scaled(&mut totals, 1.0, row);
                    }
                    totals
                },
            );
            add_scaled(&mut sums[panel * LANES..], 1.0, &totals.map(f64::from));
        });
    }
    sums
}

/// The signals were standardised, so their means are small and can be taken off the products.
fn absolute_correlations(products: &Array2<f64>, sums: &[f64], length: usize, out: &mut [f64]) {
    let means: Vec<f64> = sums.iter().map(|sum| sum / length as f64).collect();
    let scale = |signal: usize| {
        let raw = products[(signal, signal)];
        let squares = raw - sums[signal] * means[signal];
        // A hand of flat blocks correlates with nothing.
        if squares > 1e-20 + 1e-5 * raw { squares.sqrt().recip() } else { 0.0 }
    };
    let scales: Vec<f64> = (0..sums.len()).map(scale).collect();
    for (high, (high_scale, sum)) in scales.iter().zip(sums).enumerate() {
        let others = cells(products)[high * sums.len()..].iter().zip(&means).zip(&scales);
        for (slot, ((raw, mean), other)) in out[pair_count(high)..][..high].iter_mut().zip(others) {
            *slot = ((raw - sum * mean) * high_scale * other).abs();
        }
    }
}

impl LaggedNull {
    /// (b + 1) / (m + 1), where b of the m values are at least |`correlation`|, or `None` for NaN.
    ///
    /// Phipson and Smyth (2010), [Permutation p-values should never be zero: Calculating exact p-values when permutations are randomly drawn](https://doi.org/10.2202/1544-6115.1585).
    pub fn p_value(&self, correlation: f64) -> Option<f64> {
        let smaller = self.sorted.partition_point(|&value| value < correlation.abs());
        (!correlation.is_nan())
            .then(|| (self.sorted.len() - smaller + 1) as f64 / (self.sorted.len() + 1) as f64)
    }

    /// The values, rising.
    pub fn values(&self) -> &[f64] {
        &self.sorted
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn slabs_give_the_plain_correlations_of_the_hands(
            volumes in prop_oneof![20..40usize, 500..530usize, 1000..1600usize],
            block in 1..20usize,
            lag in 0..10usize,
            seed: u64,
        ) {
            let (rng, length) = (&mut TaskKey::new(seed, "test").stream(), volumes - lag);
            let signals = Array2::from_shape_simple_fn((4, volumes), || rng.random_range(-1.0..2.0));
            let hands = PooledBootstrap::new(1).block(block).deal(&signals, rng);
            let whole: Vec<Vec<f64>> =
                hands.iter().map(|hand| hand.0.iter().rev().copied().flatten().map(|&value| value.into()).collect()).collect();
            let (mut products, mut found) = (SumsOfProducts::new(4), [0.0; 6]);
            let sums = multiply_hands(hands, length, &mut products);
            absolute_correlations(products.lower(), &sums, length, &mut found);
            for ((a, b), found) in (0..4).flat_map(|a| (0..a).map(move |b| (a, b))).zip(found) {
                let plain = chronnectome_stats::pearson(&whole[a][..length], &whole[b][..length])?;
                prop_assert!((found - plain.unwrap().coefficient.abs()).abs() < 1e-5);
            }
        }
    }
}
