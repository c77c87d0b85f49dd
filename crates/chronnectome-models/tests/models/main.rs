//! What each model conserves, and the geometric ones against their definitions.

mod gaps;
mod geometric;
mod spherical;
mod statics;
mod temporal;

/// Asserts that `counts` could come from equally likely outcomes: Pearson's statistic must lie
/// below the χ² quantile that is four standard normal deviations out (Wilson and Hilferty 1931).
fn assert_uniform(counts: impl IntoIterator<Item = usize>, outcomes: usize) {
    let counts: Vec<f64> = counts.into_iter().map(|count| count as f64).collect();
    assert_eq!(counts.len(), outcomes);
    let expected = counts.iter().sum::<f64>() / outcomes as f64;
    let statistic: f64 = counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
    let freedom = (outcomes - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    assert!(statistic < freedom * (1.0 - variance + 4.0 * variance.sqrt()).powi(3), "{counts:?}");
}

fn tally<T: Ord>(items: impl IntoIterator<Item = T>) -> std::collections::BTreeMap<T, usize> {
    let mut counts = std::collections::BTreeMap::new();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    counts
}
