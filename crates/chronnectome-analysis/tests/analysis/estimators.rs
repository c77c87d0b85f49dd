//! Partial, cofluctuation and exponential weights against scikit-learn, NumPy and pandas.

use chronnectome_analysis::methods::connectivity;
use chronnectome_signal::{SlidingWindow, TimeSeries};
use ndarray::Array2;

use crate::{assert_fails, series};

fn fixture(name: &str) -> Array2<f64> {
    let all: serde_json::Value = serde_json::from_str(include_str!("estimators.json")).unwrap();
    let values: Vec<f64> = serde_json::from_value(all[name]["values"].clone()).unwrap();
    Array2::from_shape_vec((values.len() / 6, 6), values).unwrap()
}

#[test]
fn each_estimator_equals_its_reference_also_after_another_run_and_beside_a_lost_region() {
    let (signals, window) = (fixture("signals"), SlidingWindow::volumes(20, 10).unwrap());
    let with_flat = |values: &Array2<f64>| {
        series(&ndarray::concatenate![ndarray::Axis(1), *values, Array2::ones((40, 1))])
    };
    for (reference, given, censored) in [
        ("partial", vec![], vec![]),
        ("cofluctuation", vec![], vec![]),
        ("exponential", vec![("half_life", 15.0)], vec![]),
        ("exponential_censored", vec![("half_life", 15.0)], vec![75, 76]),
    ] {
        let joined = TimeSeries::concatenate([&with_flat(&signals.pow2()), &with_flat(&signals)])
            .unwrap()
            .censor(censored)
            .unwrap();
        let weights = connectivity(reference.split('_').next().unwrap(), window, &given)
            .unwrap()
            .correlate(&joined)
            .unwrap();
        assert_eq!(weights.lost_nodes(), [6]);
        for ((a, b), expected) in fixture(reference).indexed_iter().filter(|((a, b), _)| a < b) {
            assert!(
                (weights.weight(weights.step_count() - 1, a, b).unwrap() - expected).abs() < 1e-9,
                "{reference}"
            );
        }
    }
    assert_fails(
        connectivity("partial", window, &[("half_life", 1.0)]),
        "has no parameter half_life",
    );
    assert_fails(connectivity("exponential", window, &[("half_life", 0.0)]), "half_life is 0");
}
