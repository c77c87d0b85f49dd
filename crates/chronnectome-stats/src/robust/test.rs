use std::ops::Range;

use chronnectome_internal::{Reporter, Stage};
use ndarray::{ArrayView2, AsArray, Ix2};
use num_traits::Float;
use rayon::prelude::*;

use super::fitted::{Fitted, Seen};
use super::tally::Tally;
use crate::error::check_count;
use crate::linear::test::checked_values;
use crate::{Design, Error, Fdr, LinearResult, Progress};

/// The draws of one task, and the tasks whose results are held at once.
const BATCH: usize = 32;
const BATCHES_HELD: usize = 32;

/// Variables in double precision, eight side by side.
pub(super) type Exact = Fitted<f64, 8>;

/// Tests a [`Design`] in each of several variables, where groups may differ in spread and rows may be related.
///
/// The effects are those of least squares. Their standard errors come from leaving out one [cluster](Design::clusters) at
/// a time, which is known as CR3, or as HC3 if each cluster is one row. The p-values come from the residuals of the model
/// without the tested columns, in up to three ways, of which the largest p-value is reported:
///
/// 1. Each cluster's residuals get a random sign, which is the wild cluster bootstrap. With few clusters, every pattern of
///    signs is used once.
/// 2. Signs assume symmetric errors, so the residuals are also permuted: within people for a design
///    [`within`](Design::within) people, and otherwise among clusters of one size.
/// 3. If the tested columns are groups, the whole model's residuals are permuted once more, and each takes the spread of
///    the group that it lands in. This covers a group that is both skewed and more spread.
///
/// An interval excludes 0 exactly when its p-value is at most 0.05. With five clusters or fewer it is unbounded. A test
/// costs O(draws × rows × variables × columns).
///
/// Cameron, Gelbach and Miller (2008), [Bootstrap-based improvements for inference with clustered errors](https://doi.org/10.1162/rest.90.3.414).
///
/// ```
/// use chronnectome_stats::{Design, RobustTest, ndarray::Array2};
///
/// // Three groups of ten, of which the last is higher.
/// let in_group = |group: usize| (0..30).map(move |row| f64::from(row / 10 == group));
/// let design = Design::new(in_group(1)).also_testing(in_group(2)).contrast([1.0, 0.0]).contrast([0.0, 1.0]);
/// let values = Array2::from_shape_fn((30, 1), |(row, _)| (row as f64).sin() + 3.0 * f64::from(row >= 20));
/// let result = RobustTest::new(999).run(&design, &values)?.remove(0).unwrap();
/// assert!(result.joint.unwrap().p_value < 0.01);
/// assert!(result.contrasts[0].interval.contains(&0.0) && result.contrasts[1].interval.contains(&3.0));
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct RobustTest {
    pub(super) draws: usize,
    pub(super) seed: u64,
    pub(super) reporter: Reporter,
}

/// The outcome of a [`RobustTest`] for one variable. The corrected p-values allow for all variables and contrasts together.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RobustResult {
    /// The test of all tested columns at once, if there are several.
    pub joint: Option<JointResult>,
    /// The test of the only tested column, or else of each [contrast](Design::contrast).
    pub contrasts: Vec<LinearResult>,
    /// The rows that took part.
    pub rows: usize,
    /// The clusters that those form.
    pub clusters: usize,
    /// Whether the residuals were permuted too, or the design has no need of that. If not, skewed errors make the
    /// familywise p-value too small.
    pub allows_for_skew: bool,
}

/// The test of several columns at once.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct JointResult {
    /// Wald's statistic over the number of tested columns.
    pub f: f64,
    /// (b + 1) / (m + 1), where b of the m draws have at least this F.
    pub p_value: f64,
    /// As [`LinearResult::p_adjusted`].
    pub p_adjusted: f64,
    /// As [`LinearResult::p_familywise`].
    pub p_familywise: f64,
}

impl RobustTest {
    /// A test with this many draws of each kind, and seed 0.
    pub fn new(draws: usize) -> Self {
        Self { draws, seed: 0, reporter: Reporter::default() }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as draws finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Tests each column of `[row, variable]` values. A NaN leaves its row out for that variable. A result is `None` if the
    /// covariates leave nothing of the variable, or its rows cannot bear the design.
    ///
    /// # Errors
    /// As [`LinearTest::run`](crate::LinearTest::run), or if an effect cannot be estimated without one of the clusters.
    pub fn run<'a, A: Float + 'a>(
        &self,
        design: &Design,
        values: impl AsArray<'a, A, Ix2>,
    ) -> Result<Vec<Option<RobustResult>>, Error> {
        self.run_checked(design, checked_values(design, values)?.view())
    }

    fn run_checked(
        &self,
        design: &Design,
        values: ArrayView2<f64>,
    ) -> Result<Vec<Option<RobustResult>>, Error> {
        check_count("the number of draws", self.draws)?;
        let fitted = Exact::new(design, values)?;
        let (model, statistics) = (&fitted.model, fitted.observed());
        let sizes: Vec<f64> = statistics.iter().map(|statistic| statistic.abs()).collect();
        let kinds = fitted.exchange.kinds(model, self.draws);
        let stage = self.reporter.stage("draws", kinds.iter().map(|(_, count)| count).sum());
        // The p-value, the familywise one and the critical size, each the largest over the kinds of draws.
        let mut outcomes = vec![[f64::NAN; 3]; sizes.len()];
        for &(kind, count) in kinds.iter().filter(|_| sizes.iter().any(|size| !size.is_nan())) {
            let mut tally = Tally::new(model, &sizes, count);
            in_batches(
                count,
                &stage,
                &|draws| fitted.drawn((kind, self.seed), draws),
                &mut |drawn| {
                    for draw in drawn.outer_iter() {
                        tally.add(draw);
                    }
                },
            );
            for (largest, found) in outcomes.iter_mut().zip(tally.finish()) {
                *largest = std::array::from_fn(|place| largest[place].max(found[place]));
            }
        }
        let adjusted = Fdr::benjamini_hochberg()
            .adjust(&outcomes.iter().map(|outcome| outcome[0]).collect::<Vec<_>>())?;
        let mut results = vec![None; values.ncols()];
        fitted.visit_data(|seen| {
            let places = seen.variable * model.statistic_count()..;
            let mut tests =
                places.map(|place| (statistics[place], outcomes[place], adjusted[place]));
            let joint = if model.tested_count() > 1 { tests.next() } else { None };
            let contrasts = (0..model.contrasts.nrows())
                .zip(tests)
                .map(|(contrast, test)| seen.contrast(contrast, test));
            results[seen.variable] = Some(RobustResult {
                joint: joint.map(|(f, [p_value, p_familywise, _], p_adjusted)| JointResult {
                    f,
                    p_value,
                    p_adjusted,
                    p_familywise,
                }),
                contrasts: contrasts.collect(),
                rows: seen.model.basis.rows.len(),
                clusters: seen.model.clusters.len(),
                allows_for_skew: kinds.len() > 1 || model.is_within,
            });
        });
        Ok(results)
    }
}

impl Seen<'_, f64, 8> {
    fn contrast(
        &self,
        place: usize,
        (t, [p_value, p_familywise, critical], p_adjusted): (f64, [f64; 3], f64),
    ) -> LinearResult {
        let (weights, estimates) = (self.model.contrasts.row(place), self.fit.estimates(self.lane));
        let effect = self.length * weights.dot(&estimates);
        let error = self.length
            * weights.dot(&self.fit.covariance(self.lane).dot(&weights)).max(0.0).sqrt();
        let reach = if critical.is_finite() { critical * error } else { f64::INFINITY };
        let unexplained = (1.0 - estimates.dot(&estimates)).max(0.0);
        LinearResult {
            effect,
            interval: effect - reach..=effect + reach,
            t,
            rows: self.model.basis.rows.len(),
            degrees_of_freedom: self.model.degrees_of_freedom,
            p_value,
            p_adjusted,
            p_familywise,
            residual_deviation: self.length
                * (unexplained / self.model.degrees_of_freedom as f64).sqrt(),
        }
    }
}

/// Does `work` for batches of draws on all threads, and hands the results to `take` in order.
pub(super) fn in_batches<T: Send>(
    count: usize,
    stage: &Stage,
    work: &(dyn Fn(Range<usize>) -> T + Sync),
    take: &mut dyn FnMut(T),
) {
    let starts: Vec<usize> = (0..count).step_by(BATCH).collect();
    for held in starts.chunks(BATCHES_HELD) {
        let batch = |&start: &usize| {
            let draws = start..count.min(start + BATCH);
            let outcome = work(draws.clone());
            stage.advance(draws.len());
            outcome
        };
        held.par_iter().map(batch).collect::<Vec<T>>().into_iter().for_each(&mut *take);
    }
}
