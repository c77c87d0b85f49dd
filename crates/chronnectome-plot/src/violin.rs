use chronnectome_stats::standard_deviation;

use crate::chart::Point;

/// The outline of a Gaussian kernel density, with Scott's bandwidth, mirrored around `slot`.
///
/// It ends at the least and the largest value, so that it never shows a share below 0.
pub(crate) fn violin(values: &[f64], slot: f64) -> Vec<Point> {
    let values: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
    let Some(deviation) = standard_deviation(&values).filter(|&deviation| deviation > 0.0) else {
        return Vec::new();
    };
    let bandwidth = deviation * (values.len() as f64).powf(-0.2);
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let heights = (0..=60).map(|level| low + (high - low) * f64::from(level) / 60.0);
    let density = |at: f64| {
        values.iter().map(|value| (-0.5 * ((at - value) / bandwidth).powi(2)).exp()).sum::<f64>()
    };
    let scale = 0.36 / heights.clone().map(density).fold(0.0, f64::max);
    let left = heights.clone().map(|at| (slot - scale * density(at), at));
    left.chain(heights.rev().map(|at| (slot + scale * density(at), at))).collect()
}
