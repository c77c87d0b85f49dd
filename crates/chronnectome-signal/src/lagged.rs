use chronnectome_graph::raw::{limits, pair_count};
use chronnectome_stats::Progress;
use chronnectome_stats::raw::{Reporter, TaskKey};
use faer::{Mat, MatRef};
use ndarray::{Array2, ArrayViewMut1, Axis};
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::connectivity::correlator::{FEWEST_VOLUMES, upper_products};
use crate::error::{at_least_one, long_enough, require};
use crate::time_series::unit_scores;
use crate::{Error, TimeSeries, cells, to_matrix};

/// Entry (i, j) is the Pearson correlation of region i with region j `lag` volumes later, so i
/// leads. The diagonal holds the autocorrelations.
///
/// A pair of volumes is left out if either is censored, and an entry is NaN if a region is constant
/// or missing. It costs O(volumes × regions²).
///
/// # Errors
/// If the lag leaves fewer than three pairs of volumes, or the matrix would exceed 8 GiB.
///
/// ```
/// use chronnectome_signal::{TimeSeries, lagged_correlation, ndarray::Array2};
///
/// let impulses = Array2::from_shape_fn((20, 2), |(t, region)| f64::from(t == 5 + 3 * region));
/// let found = lagged_correlation(&TimeSeries::new(&impulses)?, 3)?;
/// assert!(found[(0, 1)] > 0.999 && found[(1, 0)] < 0.0);
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
pub fn lagged_correlation(series: &TimeSeries, lag: usize) -> Result<Array2<f64>, Error> {
    let (early, regions) = (leading_volumes(series, lag)?, series.region_count());
    let mut correlations = limits::array("the correlations", (regions, regions), 0.0)?;
    let late: Vec<usize> = early.iter().map(|volume| volume + lag).collect();
    let [early, late] = [early, late].map(|volumes| unit_scores(series.values(), &volumes));
    let [early, late] = [&early, &late]
        .map(|scores| MatRef::from_row_major_slice(cells(scores), scores.nrows(), regions));
    let products = early.transpose() * late;
    correlations.indexed_iter_mut().for_each(|(pair, r)| *r = products[pair].clamp(-1.0, 1.0));
    Ok(correlations)
}

fn leading_volumes(series: &TimeSeries, lag: usize) -> Result<Vec<usize>, Error> {
    long_enough(series.kept.len(), lag.saturating_add(FEWEST_VOLUMES), "this lag")?;
    let volumes: Vec<usize> =
        series.kept.iter().copied().filter(|volume| series.is_kept(volume + lag)).collect();
    long_enough(volumes.len(), FEWEST_VOLUMES, "this lag, between censored volumes,")?;
    Ok(volumes)
}

/// The null distribution of correlations between unrelated signals that are as autocorrelated as
/// these (Dablander 2017).
///
/// Each region is standardised and cut into blocks and one remainder. A round pools the blocks of
/// all regions, deals them out without replacement, and gives each new signal one remainder, all in
/// random order. The absolute correlations of all pairs, over all rounds, are the null. It assumes
/// that the regions are about equally autocorrelated. Constant and missing regions stay out, and
/// censored volumes are closed up.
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
        Self { reporter: Reporter::new(callback), ..self }
    }

    /// The null for [`lagged_correlation`] at `lag`. Rounds run in parallel, each in
    /// O(volumes × regions²), and the result takes 8 bytes for each pair and round.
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
        let mut sorted = limits::filled("the null distribution", &[self.rounds, pairs], 0.0)?;
        let signals = to_matrix(series.unit_scores().select(Axis(1), &regions).t());
        let (key, stage) = (
            TaskKey::new(self.seed, "pooled bootstrap"),
            self.reporter.stage("rounds", self.rounds),
        );
        sorted.par_chunks_mut(pairs).enumerate().for_each_init(
            || (Mat::zeros(length, regions.len()), Mat::zeros(regions.len(), regions.len())),
            |(dealt, products), (round, out)| {
                self.deal(&signals, dealt, &mut key.with_index(round).stream());
                absolute_correlations(dealt, products, out);
                stage.advance(1);
            },
        );
        // Without a sign, floats are in the order of their bits, which compare faster.
        sorted.par_sort_unstable_by_key(|value| value.to_bits());
        Ok(LaggedNull { sorted })
    }

    /// Fills each column of `dealt` from the pooled rows of `signals`.
    fn deal(&self, signals: &Array2<f64>, dealt: &mut Mat<f64>, rng: &mut impl rand::Rng) {
        let rows =
            || cells(signals).chunks_exact(signals.ncols()).map(|row| row.chunks_exact(self.block));
        let mut remainders: Vec<&[f64]> = rows().map(|blocks| blocks.remainder()).collect();
        let mut blocks: Vec<&[f64]> = rows().flatten().collect();
        blocks.shuffle(rng);
        remainders.shuffle(rng);
        for (column, (hand, remainder)) in
            blocks.chunks(signals.ncols() / self.block).zip(&remainders).enumerate()
        {
            let (before, after) = hand.split_at(rng.random_range(0..=hand.len()));
            let mut free = dealt.col_as_slice_mut(column);
            for piece in before.iter().chain([remainder]).chain(after) {
                let (now, later) = free.split_at_mut(piece.len().min(free.len()));
                now.copy_from_slice(&piece[..now.len()]);
                free = later;
            }
        }
    }
}

fn absolute_correlations(signals: &mut Mat<f64>, products: &mut Mat<f64>, out: &mut [f64]) {
    for column in 0..signals.ncols() {
        let mut signal = ArrayViewMut1::from(signals.col_as_slice_mut(column));
        signal -= signal.sum() / signal.len() as f64;
    }
    upper_products(products, signals.transpose());
    // A hand of flat blocks correlates with nothing.
    let scale = |signal| {
        Some(products[(signal, signal)])
            .filter(|&squares| squares > 1e-20)
            .map_or(0.0, |squares| squares.sqrt().recip())
    };
    let scales: Vec<f64> = (0..signals.ncols()).map(scale).collect();
    for (high, own) in scales.iter().enumerate() {
        let (slots, sums) = (&mut out[pair_count(high)..][..high], products.col_as_slice(high));
        slots
            .iter_mut()
            .zip(sums)
            .zip(&scales)
            .for_each(|((slot, sum), other)| *slot = (sum * own * other).abs());
    }
}

impl LaggedNull {
    /// (b + 1) / (m + 1), where b of the m values are at least |`correlation`|, or `None` for NaN.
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
