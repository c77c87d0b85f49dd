use std::borrow::Cow;

use ndarray::{Array1, Array2};
use rand::distr::Distribution;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::diagnostics::strongest_autocorrelation;
use super::replace_values;
use crate::algebra::{SymmetricEigen, add_weighted_rows, growth_rate, product};
use crate::cleaning::least_squares;
use crate::error::{at_least_one, long_enough};
use crate::{Error, TimeSeries, cells};

/// A vector autoregression fitted by least squares, and driven by Gaussian noise with the
/// covariance of its residuals (Liégeois et al. 2017). A draw starts from random consecutive volumes.
///
/// **Conserves**, on average, the means and the covariances up to a lag of its order. A draw costs
/// O(volumes × order × regions²).
///
/// Liégeois et al. (2017), [Interpreting temporal fluctuations in resting-state functional connectivity MRI](https://doi.org/10.1016/j.neuroimage.2017.09.012).
#[derive(Debug, Clone, PartialEq)]
pub struct Autoregression<'a> {
    series: Cow<'a, TimeSeries>,
    order: usize,
    regions: Vec<usize>,
    /// The volumes that have all their predecessors.
    predictable: Vec<usize>,
    means: Array1<f64>,
    deviations: Array1<f64>,
    /// From the last `order` standardised volumes, oldest first, to the next, as `[earlier, next]`.
    coefficients: Array2<f64>,
    /// From unit noise to an innovation: the symmetric root of the residuals' covariance.
    mixing: Array2<f64>,
    residual_autocorrelation: f64,
}

impl<'a> Autoregression<'a> {
    /// Fits each volume to the `order` before it, in O((order × regions)² × volumes).
    ///
    /// # Errors
    /// If `order` is 0, there are not more volumes than coefficients for a region, or the fitted
    /// process grows without bound, as happens to drifting or band-passed signals at high orders.
    pub fn fit(series: &'a TimeSeries, order: usize) -> Result<Self, Error> {
        Self::fit_to(Cow::Borrowed(series), order)
    }

    pub(super) fn owning(series: TimeSeries, order: usize) -> Result<Self, Error> {
        Self::fit_to(Cow::Owned(series), order)
    }

    /// The residuals' autocorrelation, pooled over the regions, at the lag from 1 to 5 where it is
    /// furthest from 0.
    pub fn residual_autocorrelation(&self) -> f64 {
        self.residual_autocorrelation
    }

    /// Whether that is within 0.1 of 0, beyond its sampling error. If not, as for filtered signals,
    /// the model misses some of their dynamics, and a test against it rejects too often.
    pub fn has_white_residuals(&self) -> bool {
        self.residual_autocorrelation.abs() < 0.1 + 2.0 / (self.predictable.len() as f64).sqrt()
    }

    fn fit_to(series: Cow<'a, TimeSeries>, order: usize) -> Result<Self, Error> {
        at_least_one("the order", order)?;
        let regions = series.varying_regions();
        let (count, width) = (regions.len(), regions.len().saturating_mul(order));
        at_least_one("the number of regions that vary", count)?;
        let runs = series.kept_by_run().flat_map(|kept| kept.windows(order.saturating_add(1)));
        let predictable: Vec<usize> =
            runs.filter(|run| run[order] - run[0] == order).map(|run| run[order]).collect();
        let usable = if predictable.is_empty() {
            series.kept.len().min(order)
        } else {
            predictable.len() + order
        };
        long_enough(
            usable,
            width.saturating_add(order).saturating_add(2),
            "an autoregression of this order and size",
        )?;
        let kept =
            series.values.select(ndarray::Axis(0), &series.kept).select(ndarray::Axis(1), &regions);
        let (means, deviations) = (
            kept.sum_axis(ndarray::Axis(0)) / kept.nrows() as f64,
            kept.std_axis(ndarray::Axis(0), 0.0),
        );
        let mut model = Self {
            series,
            order,
            regions,
            predictable,
            means,
            deviations,
            coefficients: Array2::zeros((0, 0)),
            mixing: Array2::zeros((0, 0)),
            residual_autocorrelation: 0.0,
        };

        let rows = model.predictable.len();
        let past = Array2::from_shape_fn((rows, width), |(row, at)| {
            model.score(model.predictable[row] - order + at / count, at % count)
        });
        let next = Array2::from_shape_fn((rows, count), |(row, at)| {
            model.score(model.predictable[row], at)
        });
        model.coefficients = least_squares(&past, &next);
        let residuals = next - product(past.view(), model.coefficients.view());
        model.residual_autocorrelation = strongest_autocorrelation(&residuals, &model.predictable);
        let covariance = product(residuals.t(), residuals.view()) / rows as f64;
        model.mixing = SymmetricEigen::of(covariance)
            .ok_or(Error::NoConvergence { what: "the decomposition of the signals" })?
            .with_values(|variance| variance.max(0.0).sqrt());

        // One step of the process, from the last `order` volumes to the same a volume later.
        let companion = Array2::from_shape_fn((width, width), |(row, column)| {
            match (row + count).checked_sub(width) {
                Some(region) => model.coefficients[(column, region)],
                None => f64::from(column == row + count),
            }
        });
        match growth_rate(companion)? {
            Some(growth) => Err(Error::Unstable { growth }),
            None => Ok(model),
        }
    }

    fn score(&self, volume: usize, index: usize) -> f64 {
        (self.series.values[(volume, self.regions[index])] - self.means[index])
            / self.deviations[index]
    }
}

impl Distribution<TimeSeries> for Autoregression<'_> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> TimeSeries {
        let (count, width) = (self.regions.len(), self.coefficients.nrows());
        let volumes = self.series.volume_count() - self.series.kept[0];
        let start = self.predictable.choose(rng).map_or(0, |volume| volume - self.order);
        let mut scores: Vec<f64> =
            (0..width).map(|at| self.score(start + at / count, at % count)).collect();
        let shape = (volumes.saturating_sub(self.order), count);
        let noise = Array2::from_shape_simple_fn(shape, || rng.sample(StandardNormal));
        scores.extend(cells(&product(noise.view(), self.mixing.view())));
        for start in (width..scores.len()).step_by(count) {
            let (past, future) = scores.split_at_mut(start);
            add_weighted_rows(
                &mut future[..count],
                &past[start - width..],
                cells(&self.coefficients),
            );
        }
        let mut values = Array2::zeros((volumes, self.series.region_count()));
        for (cell, score) in scores.iter().enumerate() {
            let index = cell % count;
            values[(cell / count, self.regions[index])] =
                self.means[index] + self.deviations[index] * score;
        }
        replace_values(&self.series, values)
    }
}
