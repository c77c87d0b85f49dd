pub(crate) mod bootstrap;
mod sort;

use chronnectome_internal::memory;
use ndarray::Array2;

use crate::algebra::product;
use crate::connectivity::correlator::FEWEST_VOLUMES;
use crate::error::long_enough;
use crate::time_series::unit_scores;
use crate::{Error, TimeSeries};

/// Entry (i, j) is the Pearson correlation of region i with region j `lag` volumes later, so i
/// leads. The diagonal holds the autocorrelations.
///
/// A pair of volumes is left out if either is censored or they lie in different runs, and an entry is NaN if a region is constant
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
    memory::check_bytes("the correlations", 8.0 * (regions as f64).powi(2))?;
    let late: Vec<usize> = early.iter().map(|volume| volume + lag).collect();
    let [early, late] = [early, late].map(|volumes| unit_scores(series.values(), &volumes));
    Ok(product(early.t(), late.view()).mapv_into(|correlation| correlation.clamp(-1.0, 1.0)))
}

fn leading_volumes(series: &TimeSeries, lag: usize) -> Result<Vec<usize>, Error> {
    long_enough(series.kept.len(), lag.saturating_add(FEWEST_VOLUMES), "this lag")?;
    let volumes: Vec<usize> = series
        .kept
        .iter()
        .copied()
        .filter(|&volume| series.is_kept(volume + lag) && series.is_same_run(volume, volume + lag))
        .collect();
    long_enough(volumes.len(), FEWEST_VOLUMES, "this lag, between censored volumes,")?;
    Ok(volumes)
}
