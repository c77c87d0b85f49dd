use chronnectome_signal::{PooledBootstrap, lagged_correlation};
use ndarray::{Array2, Axis, s};
use proptest::prelude::*;

use crate::{assert_close, assert_fails, noise, pearson, series};

proptest! {
    #[test]
    fn entries_are_plain_correlations_of_shifted_signals(lag in 0..20usize, seed: u64) {
        let values = noise(30, 4, seed);
        let plain = |(a, b): (usize, usize)| pearson(values.slice(s![..30 - lag, a]), values.slice(s![lag.., b]));
        assert_close(&lagged_correlation(&series(&values), lag)?, &Array2::from_shape_fn((4, 4), plain), 1e-12);
    }
}

#[test]
fn autocorrelated_signals_get_uniform_p_values_where_the_textbook_test_fails() {
    let mut values = noise(1302, 60, 1);
    values.accumulate_axis_inplace(Axis(0), |before, now| *now += 0.8 * before);
    // Neither the regions' scales nor their means may matter.
    let signals = series(&(&values * &noise(1, 60, 2).exp() + noise(1, 60, 3) * 50.0));
    let (null, found) = (
        PooledBootstrap::new(50).run(&signals, 3).unwrap(),
        lagged_correlation(&signals, 3).unwrap(),
    );
    let pairs = || (0..60).flat_map(|a| (0..a).map(move |b| (a, b)));
    let ours: Vec<f64> = pairs().map(|pair| null.p_value(found[pair]).unwrap()).collect();
    let textbook = pairs().map(|(a, b)| {
        let [a, b] =
            [values.slice(s![..1299, a]), values.slice(s![3.., b])].map(|part| part.to_vec());
        chronnectome_stats::pearson(&a, &b).unwrap().unwrap().p_value
    });
    let uniformity =
        |p_values: &[f64]| chronnectome_stats::ks_one_sample(p_values, |p| p).unwrap().p_value;
    assert!(uniformity(&ours) > 1e-3 && uniformity(&textbook.collect::<Vec<_>>()) < 1e-50);
    assert_eq!((null.values().len(), null.p_value(1.0)), (50 * 1770, Some(1.0 / 88_501.0)));
}

#[test]
fn what_does_not_fit_is_an_error_and_a_constant_region_is_undefined() {
    let mut values = noise(50, 3, 1);
    values.column_mut(2).fill(0.1);
    let signals = series(&values);
    let found = lagged_correlation(&signals, 1).unwrap();
    assert_eq!(found.is_nan(), Array2::from_shape_fn((3, 3), |(a, b)| a.max(b) == 2));
    assert_eq!(PooledBootstrap::new(7).block(9).run(&signals, 1).unwrap().values().len(), 7);
    assert_fails(lagged_correlation(&signals, 48), "this lag needs 51");
    assert_fails(PooledBootstrap::new(7).run(&signals, 1), "a block of this length needs 101");
}
