use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_graph::raw::Frame;
use chronnectome_internal::vectorised;
use ndarray::{Array2, AsArray, Axis, Ix2};
use num_traits::Float;

use super::correlator::{Correlator, FEWEST_VOLUMES};
use super::{LEAST_USABLE, push_unobserved};
use crate::error::{long_enough, same_count};
use crate::{Error, TimeSeries, WeightSteps, to_matrix};

/// Weighted Pearson correlations, with a step for each row of `[step, volume]` weights.
///
/// A step's weights need not sum to 1. It is unobserved if censored volumes have most of its weight, or
/// fewer than three others have any. It costs O(weights above 0 × regions²).
///
/// # Errors
/// If there is not a weight for each volume, one is negative or not finite, there are no steps or
/// only one region, or the result is too large.
pub fn weighted_correlation<'a, A: Float + 'a>(
    series: &TimeSeries,
    weights: impl AsArray<'a, A, Ix2>,
) -> Result<WeightedTemporalGraph, Error> {
    let weights = to_matrix(weights.into());
    same_count((weights.ncols(), "weights in a step"), (series.volume_count(), "volumes"))?;
    if let Some(((row, column), &value)) =
        weights.indexed_iter().find(|(_, w)| !(0.0..f64::INFINITY).contains(w))
    {
        return Err(Error::Value {
            what: "the weights",
            row,
            column,
            value,
            accepted: "finite and not negative",
        });
    }
    let mut correlator = Correlator::<f64>::new(series);
    let frame = Frame { run_starts: Vec::new(), ..series.frame() };
    WeightSteps::new(series.region_count(), weights.nrows(), frame, |step, highs, out| {
        let usable: f64 = series.kept.iter().map(|&volume| weights[(step, volume)]).sum();
        if usable < LEAST_USABLE * weights.row(step).sum() {
            return push_unobserved(highs, out);
        }
        correlator.push(weights.row(step).iter().copied().enumerate(), highs, out);
    })?
    .gather()
}

pub(super) fn by_distance(series: &TimeSeries) -> Result<WeightSteps<'_>, Error> {
    long_enough(series.kept.len(), FEWEST_VOLUMES + 1, "distance-weighted correlation")?;
    let by_region = to_matrix(series.values.select(Axis(0), &series.kept).t());
    let mut correlator = Correlator::<f64>::new(series);
    WeightSteps::new(
        series.region_count(),
        series.volume_count(),
        series.frame(),
        move |volume, highs, out| {
            let weights = series
                .kept
                .binary_search(&volume)
                .map(|centre| likeness(&by_region, centre))
                .unwrap_or_default();
            correlator.push(series.kept.iter().copied().zip(weights), highs, out);
        },
    )
}

/// The weight of each volume for the step of `own`, from `[region, volume]` values.
fn likeness(by_region: &Array2<f64>, centre: usize) -> Vec<f64> {
    let mut squares = vec![0.0; by_region.ncols()];
    vectorised(
        #[inline(always)]
        || {
            for values in crate::cells(by_region).chunks_exact(squares.len()) {
                let origin = values[centre];
                if !origin.is_nan() {
                    for (sum, value) in squares.iter_mut().zip(values) {
                        *sum += (value - origin).powi(2);
                    }
                }
            }
        },
    );
    let inverses = squares.iter().map(|sum| sum.sqrt().recip());
    let others = inverses.clone().filter(|inverse| inverse.is_finite());
    let (least, most) = (others.clone().fold(f64::INFINITY, f64::min), others.fold(0.0, f64::max));
    inverses
        .map(|inverse| {
            if inverse.is_finite() && least < most {
                (inverse - least) / (most - least)
            } else {
                1.0
            }
        })
        .collect()
}
