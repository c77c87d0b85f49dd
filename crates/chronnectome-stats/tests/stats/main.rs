//! The statistics against worked values, plain versions and SciPy.

mod curves;
mod hidden_markov;
mod hypotheses;
mod k_means;
mod linear;
mod resampling;
mod robust;
mod robust_levels;

use std::sync::LazyLock;

use serde_json::Value;

/// Values that `scripts/fixtures` computed, in row-major order.
fn fixture(name: &str) -> Vec<f64> {
    static FILES: LazyLock<[Value; 5]> = LazyLock::new(|| {
        [
            include_str!("scipy.json"),
            include_str!("linear.json"),
            include_str!("sklearn.json"),
            include_str!("designs.json"),
            include_str!("states.json"),
        ]
        .map(|text| serde_json::from_str(text).unwrap())
    });
    let entry = FILES.iter().find_map(|file| file.get(name)).expect(name);
    serde_json::from_value(entry["values"].clone()).expect(name)
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, chronnectome_stats::Error>, cause: &str) {
    let message = result.expect_err(cause).to_string();
    assert!(message.contains(cause), "{message}");
}
