use chronnectome_internal::vectorised;
use ndarray::{Array2, Axis};

use super::{LEAST_USABLE, push_panels, push_unobserved};
use crate::algebra::panels::Panels;
use crate::error::{at_least_one, long_enough};
use crate::lanes::Lanes;
use crate::{Error, TimeSeries, WeightSteps, cells};

pub(super) fn multiply(series: &TimeSeries, averaged: usize) -> Result<WeightSteps<'_>, Error> {
    at_least_one("the number of derivatives to average", averaged)?;
    let regions = series.region_count();
    long_enough(series.longest_run(), averaged.saturating_add(1), "averaging the derivatives")?;
    // A derivative needs its volume and the next.
    let defined: Vec<usize> = series
        .kept
        .iter()
        .copied()
        .filter(|&volume| series.is_kept(volume + 1) && series.is_same_run(volume, volume + 1))
        .collect();
    long_enough(defined.len() + 1, 3, "scaling the derivatives")?;
    let mut slopes = Array2::from_shape_fn((defined.len(), regions), |(row, region)| {
        series.values[(defined[row] + 1, region)] - series.values[(defined[row], region)]
    });
    let (spreads, sizes) = (slopes.std_axis(Axis(0), 0.0), slopes.row(0).abs());
    // A steady slope has no spread but its rounding error.
    slopes /= &ndarray::Zip::from(&spreads)
        .and(&sizes)
        .map_collect(|&spread, size| if spread > 1e-9 * size { spread } else { f64::NAN });
    let mut panels = Panels::default();
    let (starts, frame) = series.spans(averaged + 1, 1);
    WeightSteps::new(regions, starts.len(), frame, move |step, highs, out| {
        let [first, end] = [starts[step], starts[step] + averaged]
            .map(|volume| defined.partition_point(|&other| other < volume));
        if ((end - first) as f64) < LEAST_USABLE * averaged as f64 {
            return push_unobserved(highs, out);
        }
        let rows = &cells(&slopes)[first * regions..end * regions];
        for (panel, cells) in panels.reshape(end - first, highs.end).enumerate() {
            for (lanes, row) in cells.iter_mut().zip(rows.chunks_exact(regions)) {
                *lanes = Lanes::of(row, panel);
            }
        }
        panels.products(highs, |strip, sums| {
            vectorised(
                #[inline(always)]
                || {
                    for high in strip.highs.clone() {
                        let (row, count) = (&sums[strip.row(high)], (end - first) as f64);
                        push_panels(high, out, |panel| row[panel].0.map(|sum| sum / count));
                    }
                },
            );
        });
    })
}
