use std::ops::RangeInclusive;

use rand::RngExt;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::descriptive::{quantile_of_sorted, sorted};
use crate::error::{check_count, require};
use crate::{Error, Progress, mean, standard_deviation};
use chronnectome_internal::{Reporter, TaskKey, memory};

/// The sampling distribution of any statistic, by resampling with replacement (Efron 1979).
///
/// Observations can be of any type, so pairs stay together as tuples. Resamples run in parallel,
/// with the same result on any number of threads.
///
/// Efron (1979), [Bootstrap methods: Another look at the jackknife](https://doi.org/10.1214/aos/1176344552).
///
/// ```
/// use chronnectome_stats::{Bootstrap, mean};
///
/// let sample: Vec<f64> = (0..100).map(f64::from).collect();
/// let result = Bootstrap::new(2000).run(&sample, |values| mean(values).unwrap())?;
/// assert!(result.interval.unwrap().contains(&49.5));
/// assert!((result.standard_error - 2.9).abs() < 0.2);
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Bootstrap {
    resamples: usize,
    block: usize,
    interval: Interval,
    confidence: f64,
    seed: u64,
    reporter: Reporter,
}

/// How a confidence interval is read off the resamples.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interval {
    /// Their central quantiles.
    #[default]
    Percentile,
    /// Quantiles corrected for bias and skewness (Efron 1987). The jackknife that this needs costs
    /// one more statistic for each observation, or for each block.
    ///
    /// Efron (1987), [Better bootstrap confidence intervals](https://doi.org/10.1080/01621459.1987.10478410).
    Bca,
}

/// The outcome of a [`Bootstrap`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BootstrapResult {
    /// The statistic of the data.
    pub estimate: f64,
    /// The statistic of each resample for which it is not NaN, rising.
    pub replicates: Vec<f64>,
    /// The sample standard deviation of the replicates.
    pub standard_error: f64,
    /// The confidence interval. BCa has none if all replicates lie on one side of the estimate, or
    /// the jackknife gives NaN.
    pub interval: Option<RangeInclusive<f64>>,
}

impl Bootstrap {
    /// This many ordinary resamples, a 95 % percentile interval, and seed 0.
    pub fn new(resamples: usize) -> Self {
        Self {
            resamples,
            block: 1,
            interval: Interval::Percentile,
            confidence: 0.95,
            seed: 0,
            reporter: Reporter::default(),
        }
    }

    /// Resamples overlapping runs of this many observations, for a series that is autocorrelated:
    /// the moving-block bootstrap (Künsch 1989).
    ///
    /// Künsch (1989), [The jackknife and the bootstrap for general stationary observations](https://doi.org/10.1214/aos/1176347265).
    pub fn block(self, length: usize) -> Self {
        Self { block: length, ..self }
    }

    /// Sets the kind of interval.
    pub fn interval(self, interval: Interval) -> Self {
        Self { interval, ..self }
    }

    /// Sets the interval's coverage, between 0 and 1.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as resamples finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Resamples the data, at the cost of a copy and a statistic each.
    ///
    /// # Errors
    /// If the block is 0 or not shorter than the data, the confidence is not between 0 and 1, the
    /// number of resamples is not from 2 to 10⁸, or the statistic is NaN for the data or for all
    /// resamples but one.
    pub fn run<T: Clone + Sync>(
        &self,
        data: &[T],
        statistic: impl Fn(&[T]) -> f64 + Sync,
    ) -> Result<BootstrapResult, Error> {
        check_count("the number of resamples", self.resamples)?;
        // The replicates are held twice while they are sorted.
        let fits = memory::check_available("the replicates", 16.0 * self.resamples as f64).is_ok();
        require(
            fits,
            "the number of resamples",
            self.resamples as f64,
            "few enough for the memory available",
        )?;
        let block = self.block;
        require(
            (1..data.len()).contains(&block),
            "the length of a block",
            block as f64,
            "at least 1 and less than the data's",
        )?;
        require(
            self.confidence > 0.0 && self.confidence < 1.0,
            "the confidence",
            self.confidence,
            "between 0 and 1",
        )?;
        let estimate = statistic(data);
        require(!estimate.is_nan(), "the statistic of the data", estimate, "a number")?;
        let (key, stage) = (
            TaskKey::new(self.seed, "bootstrap"),
            self.reporter.stage("resamples", self.resamples),
        );
        let replicates = (0..self.resamples).into_par_iter().map(|index| {
            let mut rng = key.with_index(index).stream();
            let blocks = std::iter::repeat_with(|| {
                &data[rng.random_range(0..=data.len() - block)..][..block]
            });
            let replicate =
                statistic(&blocks.flatten().take(data.len()).cloned().collect::<Vec<_>>());
            stage.advance(1);
            replicate
        });
        let replicates = sorted(&replicates.collect::<Vec<_>>());
        let too_few = Error::TooFew {
            what: "the list of defined replicates",
            count: replicates.len(),
            least: 2,
        };
        let standard_error = standard_deviation(&replicates).ok_or(too_few)?;
        let mut levels = [(1.0 - self.confidence) / 2.0, (1.0 + self.confidence) / 2.0];
        if self.interval == Interval::Bca {
            let without = |start: usize| {
                statistic(&[&data[..start], &data[data.len().min(start + block)..]].concat())
            };
            let jackknife: Vec<f64> =
                (0..data.len()).into_par_iter().step_by(block).map(without).collect();
            levels = levels.map(|level| corrected(level, estimate, &replicates, &jackknife));
        }
        let [low, high] = levels.map(|level| quantile_of_sorted(&replicates, level));
        Ok(BootstrapResult {
            estimate,
            standard_error,
            interval: low.zip(high).map(|(low, high)| low..=high),
            replicates,
        })
    }
}

/// The level at which BCa reads a quantile, or NaN.
fn corrected(level: f64, estimate: f64, replicates: &[f64], jackknife: &[f64]) -> f64 {
    let normal = Normal::standard();
    let below = replicates.partition_point(|&x| x < estimate)
        + replicates.partition_point(|&x| x <= estimate);
    let bias = normal.inverse_cdf(below as f64 / (2 * replicates.len()) as f64);
    let centre = mean(jackknife).unwrap_or(f64::NAN);
    let [squares, cubes] =
        [2, 3].map(|power| jackknife.iter().map(|value| (centre - value).powi(power)).sum::<f64>());
    let acceleration = if squares == 0.0 { 0.0 } else { cubes / (6.0 * squares.powf(1.5)) };
    let shifted = bias + normal.inverse_cdf(level);
    match bias + shifted / (1.0 - acceleration * shifted) {
        score if score.is_finite() => normal.cdf(score),
        _ => f64::NAN,
    }
}
