//! The statistics against worked values, plain versions and SciPy.

mod curves;
mod hypotheses;
mod resampling;

use std::sync::LazyLock;

use serde_json::Value;

/// Values that `scripts/fixtures` computed, in row-major order.
fn fixture(name: &str) -> Vec<f64> {
    static FILE: LazyLock<Value> =
        LazyLock::new(|| serde_json::from_str(include_str!("scipy.json")).unwrap());
    serde_json::from_value(FILE[name]["values"].clone()).expect(name)
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, chronnectome_stats::Error>, cause: &str) {
    let message = result.expect_err(cause).to_string();
    assert!(message.contains(cause), "{message}");
}
