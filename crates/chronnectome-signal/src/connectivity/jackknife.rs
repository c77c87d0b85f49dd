use chronnectome_graph::raw;

use super::correlator::{Correlator, FEWEST_VOLUMES};
use super::{push_pairs, push_unobserved};
use crate::error::long_enough;
use crate::{Error, TimeSeries, WeightSteps};

/// Takes each volume's share out of the whole series' sums of products.
pub(super) fn correlate(series: &TimeSeries) -> Result<WeightSteps<'_>, Error> {
    let (count, regions) = (series.kept.len(), series.region_count());
    long_enough(count, FEWEST_VOLUMES + 1, "the jackknife")?;
    let scores = series.unit_scores() * (count as f64 / (count - 1) as f64).sqrt();
    let mut correlator = Correlator::<f64>::new(series);
    // The whole series' correlations, for the pairs that were last asked for.
    let (mut whole, mut held) = (Vec::new(), 0..0);
    let all_but = move |left_out| {
        (0..series.volume_count())
            .filter(move |&volume| volume != left_out)
            .map(|volume| (volume, 1.0))
    };
    WeightSteps::new(regions, series.volume_count(), series.frame(), move |volume, highs, out| {
        let Ok(row) = series.kept.binary_search(&volume) else {
            return push_unobserved(highs, out);
        };
        if held != highs {
            whole.clear();
            correlator.push(all_but(usize::MAX), highs.clone(), &mut whole);
            held = highs.clone();
        }
        let (volume_scores, start) = (scores.row(row), out.len());
        let left = volume_scores.mapv(|score| 1.0 - score * score);
        // A spike that holds nearly all of a region's variance would leave only rounding error.
        if left.iter().any(|&share| share < 1e-3) {
            correlator.push(all_but(volume), highs, out);
        } else {
            let first = raw::pair_count(highs.start);
            push_pairs(highs, out, |a, b| {
                (whole[raw::pair_index(a, b) - first] - volume_scores[a] * volume_scores[b])
                    / (left[a] * left[b]).sqrt()
            });
        }
        for r in out[start..].iter_mut() {
            *r = -r.clamp(-1.0, 1.0);
        }
    })
}
