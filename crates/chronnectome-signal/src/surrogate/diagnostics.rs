//! Whether a surrogate's assumptions fit the signals.

use ndarray::Array2;

use crate::TimeSeries;

const LONGEST_LAG: usize = 5;

/// Whether the upper frequencies are empty, as after a low-pass filter.
///
/// Differencing multiplies the power at frequency ω by 4 sin²(ω / 2), so after five differences only
/// the highest frequencies present are left. A sixth then multiplies their power by 3.7 if they reach
/// the Nyquist frequency, and by under 2 if they end at half of it.
pub(super) fn looks_filtered(series: &TimeSeries) -> bool {
    let (mut fifth, mut sixth) = (0.0, 0.0);
    let regions = series.varying_regions();
    for volumes in series
        .kept_by_run()
        .flat_map(|kept| kept.windows(7))
        .filter(|volumes| volumes[6] - volumes[0] == 6)
    {
        for &region in &regions {
            let difference = |from: usize| -> f64 {
                let weights = [1.0, -5.0, 10.0, -10.0, 5.0, -1.0];
                weights
                    .iter()
                    .zip(&volumes[from..])
                    .map(|(weight, &at)| weight * series.values[(at, region)])
                    .sum()
            };
            fifth += difference(0).powi(2);
            sixth += (difference(1) - difference(0)).powi(2);
        }
    }
    sixth < 2.8 * fifth
}

/// The columns' pooled autocorrelation at the short lag where it is furthest from 0. Row k is at `volumes[k]`.
pub(super) fn strongest_autocorrelation(residuals: &Array2<f64>, volumes: &[usize]) -> f64 {
    let power = residuals.iter().map(|residual| residual * residual).sum::<f64>();
    let at_lag = |lag: usize| {
        let rows = (lag..volumes.len()).filter(|&row| volumes[row] - volumes[row - lag] == lag);
        let products: f64 = rows.map(|row| residuals.row(row).dot(&residuals.row(row - lag))).sum();
        if power > 0.0 { products / power } else { 0.0 }
    };
    (1..=LONGEST_LAG).map(at_lag).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
}
