//! Whether a surrogate's assumptions fit the signals.

use ndarray::Array2;

const LONGEST_LAG: usize = 5;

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
