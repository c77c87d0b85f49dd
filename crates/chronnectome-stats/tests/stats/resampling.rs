use approx::{assert_abs_diff_eq, assert_relative_eq};
use chronnectome_stats::*;

use crate::{assert_fails, fixture};

fn average(values: &[f64]) -> f64 {
    mean(values).unwrap()
}

fn population_deviation(values: &[f64]) -> f64 {
    standard_deviation(values).unwrap() * (1.0 - 1.0 / values.len() as f64).sqrt()
}

fn ends_and_error(result: BootstrapResult) -> Vec<f64> {
    let (low, high) = result.interval.unwrap().into_inner();
    vec![low, high, result.standard_error]
}

#[test]
fn intervals_equal_scipys_from_the_same_replicates() {
    let data = fixture("skewed");
    for (name, interval) in [("percentile", Interval::Percentile), ("BCa", Interval::Bca)] {
        let replicates = std::sync::Mutex::new(fixture("replicates"));
        let statistic = |values: &[f64]| {
            let is_resample = values.len() == data.len() && values != data;
            if is_resample {
                replicates.lock().unwrap().pop().unwrap()
            } else {
                population_deviation(values)
            }
        };
        let found = Bootstrap::new(499).interval(interval).run(&data, statistic).unwrap();
        assert_abs_diff_eq!(ends_and_error(found)[..], fixture(name)[..], epsilon = 1e-9);
    }
}

#[test]
fn many_resamples_approach_scipys_distribution() {
    let found = Bootstrap::new(1_000_000).run(&fixture("skewed"), population_deviation).unwrap();
    // Both sides are resampled, and these quantiles of a million vary by about 0.001.
    assert_abs_diff_eq!(ends_and_error(found)[..], fixture("ideal")[..], epsilon = 0.004);
}

#[test]
fn moving_blocks_give_the_variance_of_their_means() {
    let wave: Vec<f64> = (0..200).map(|t| (f64::from(t) / 9.0).sin()).collect();
    let means: Vec<f64> = wave.windows(20).map(average).collect();
    let expected = standard_deviation(&means).unwrap() * (180.0f64 / 181.0 / 10.0).sqrt();
    let found =
        Bootstrap::new(50_000).block(20).interval(Interval::Bca).run(&wave, average).unwrap();
    assert_relative_eq!(found.standard_error, expected, max_relative = 0.015);
    assert!(found.interval.unwrap().contains(&found.estimate));
    assert_fails(Bootstrap::new(9).block(201).run(&wave, average), "length of a block is 201");
    let constant = Bootstrap::new(9).interval(Interval::Bca).run(&[0.1; 9], average).unwrap();
    assert_eq!(constant.interval, Some(0.1..=0.1));
}

#[test]
fn kolmogorov_smirnov_equals_scipy() {
    let check = |found: Result<KsResult, Error>, name: &str, tolerance: f64| {
        let (found, expected) = (found.unwrap(), fixture(name));
        assert_abs_diff_eq!(found.statistic, expected[0], epsilon = 1e-14);
        assert_relative_eq!(found.p_value, expected[1], epsilon = 0.0, max_relative = tolerance);
    };
    let uniform = fixture("uniform");
    // Above 140 values, SciPy's one-sample p-values are themselves approximate.
    for (size, tolerance) in [(5, 1e-9), (60, 1e-9), (400, 1e-4)] {
        for power in [1.0, 1.25, 3.0] {
            check(
                ks_one_sample(&uniform[..size], |x| x.powf(power)),
                &format!("ks_one_{size}_{power}"),
                tolerance,
            );
        }
        check(ks_two_sample(&uniform[..size], &fixture("other")), &format!("ks_two_{size}"), 1e-9);
    }
    let grid: Vec<f64> = (0..30_000).map(|cell| (f64::from(cell) + 0.5) / 30_000.0).collect();
    check(ks_one_sample(&grid, |x| x.powf(1.02)), "ks_one_large", 1e-4);
    check(
        ks_two_sample(&grid, &grid.iter().step_by(2).map(|x| x.powf(1.03)).collect::<Vec<_>>()),
        "ks_two_large",
        1e-4,
    );
    assert_eq!(ks_two_sample(&uniform, &uniform).unwrap().p_value, 1.0);
    assert_fails(ks_one_sample(&[], |x| x), "0 values");
}
