use chronnectome_signal::TimeSeries;
use chronnectome_signal::surrogate::*;
use ndarray::{Array2, ArrayView2, Axis, concatenate, s};
use proptest::prelude::*;
use rand::distr::Distribution;

use crate::{assert_close, assert_fails, noise, rng, series};

/// The mean products of centred regions at a circular lag.
fn covariances(values: ArrayView2<f64>, lag: usize) -> Array2<f64> {
    let centred = &values - &values.mean_axis(Axis(0)).unwrap();
    let later = concatenate![Axis(0), centred.slice(s![lag.., ..]), centred.slice(s![..lag, ..])];
    centred.t().dot(&later) / values.nrows() as f64
}

proptest! {
    #[test]
    fn random_phases_conserve_circular_covariances(volumes in 5..60usize, lag in 0..5usize, seed: u64) {
        let original = series(&(noise(volumes, 3, seed) + 10.0));
        let expected = covariances(original.values(), lag);
        let shared = PhaseRandomisation::new(&original).sample(&mut rng(seed));
        assert_close(&covariances(shared.values(), lag), &expected, 1e-12);
        assert_close(&shared.values().sum_axis(Axis(0)), &original.values().sum_axis(Axis(0)), 1e-10);
        prop_assert!((&shared.values() - &original.values()).abs().sum() > 1e-3);
        let separate = covariances(PhaseRandomisation::new(&original).separate_phases().sample(&mut rng(seed)).values(), lag);
        assert_close(&separate.diag(), &expected.diag(), 1e-12);
        prop_assert!((separate - expected).abs().sum() > 1e-6);
    }

    #[test]
    fn shuffles_conserve_whole_blocks(block in 1..12usize, seed: u64) {
        let original = series(&Array2::from_shape_fn((40, 2), |(volume, region)| (volume + 100 * region) as f64));
        let draw = BlockShuffle::new(&original, block)?.sample(&mut rng(seed));
        let mut order: Vec<usize> = draw.values().column(0).iter().map(|&volume| volume as usize).collect();
        prop_assert_eq!(draw.values(), original.values().select(Axis(0), &order));
        prop_assert!(order.windows(2).all(|pair| pair[1] % block == 0 || pair[1] == pair[0] + 1));
        order.sort();
        prop_assert!(order.into_iter().eq(0..40));
    }
}

/// Region 0 follows itself two volumes back, and leads region 1 by one.
fn coupled(volumes: usize) -> Array2<f64> {
    let mut values = noise(volumes, 2, 1);
    for volume in 2..volumes {
        values[(volume, 0)] += 0.5 * values[(volume - 2, 0)];
        values[(volume, 1)] += 0.7 * values[(volume - 1, 0)] + 0.4 * values[(volume, 0)];
    }
    values + 50.0
}

#[test]
fn an_autoregression_conserves_lagged_covariances_and_a_time_shuffle_does_not() {
    let original = series(&coupled(2000));
    let draws: Vec<_> =
        Autoregression::fit(&original, 2).unwrap().sample_iter(rng(1)).take(100).collect();
    for lag in 0..=2 {
        let mean = draws
            .iter()
            .fold(Array2::zeros((2, 2)), |sum, draw| sum + covariances(draw.values(), lag) / 100.0);
        assert_close(&mean, &covariances(original.values(), lag), 0.03);
    }
    let shuffled = TimeShuffle::new(&original).sample(&mut rng(1));
    assert_close(&covariances(shuffled.values(), 1), &Array2::zeros((2, 2)), 0.2);
}

#[test]
fn censoring_and_flat_regions_carry_over() {
    let flat = Array2::from_shape_fn((80, 2), |(_, region)| [0.1, f64::NAN][region]);
    let original = series(&concatenate![Axis(1), flat, coupled(80)]).censor([0, 30, 79]).unwrap();
    let draws: [TimeSeries; 3] = [
        TimeShuffle::new(&original).sample(&mut rng(1)),
        PhaseRandomisation::new(&original).sample(&mut rng(1)),
        Autoregression::fit(&original, 1).unwrap().sample(&mut rng(1)),
    ];
    for draw in draws {
        assert_eq!(draw.values().is_nan(), original.values().is_nan());
        assert_close(&draw.values().column(0), &original.values().column(0), 0.0);
        assert_ne!(draw, original);
    }
}

#[test]
fn impossible_fits_name_their_cause() {
    assert_fails(Autoregression::fit(&series(&noise(20, 30, 1)), 1), "too short");
    let growing = Array2::from_shape_fn((60, 1), |(volume, _)| 1.1f64.powi(volume as i32));
    assert_fails(Autoregression::fit(&series(&growing), 1), "unstable");
    assert_fails(BlockShuffle::new(&series(&growing), 60), "too short");
}

/// Each weight is within rounding of its exact value, so the draws' distribution is the same.
#[test]
fn a_draws_weights_are_those_of_double_precision_in_any_unit() {
    use chronnectome_signal::{Connectivity, Pipeline, SlidingWindow, Taper};

    let units = ndarray::Array1::from_shape_fn(37, |region| 10f64.powi(4 * region as i32 - 72));
    let mut values = (noise(400, 37, 1) + noise(400, 1, 2) + 1e4) * units;
    values.column_mut(5).fill(3.0);
    let signals = series(&values).censor(90..130).unwrap();
    let window = SlidingWindow::volumes(83, 42).unwrap();
    for window in
        [window, window.taper(Taper::Hamming).unwrap(), SlidingWindow::volumes(60, 1).unwrap()]
    {
        let rough = Pipeline::new()
            .connectivity(Connectivity::Window(window))
            .weights_of_draw(&signals)
            .unwrap();
        assert_close(
            &rough.to_weights(1.0).unwrap(),
            &window.correlate(&signals).unwrap().to_weights(1.0).unwrap(),
            2e-6,
        );
    }
}

#[test]
fn a_surrogate_that_is_filtered_as_it_is_made_equals_one_that_is_filtered_afterwards() {
    use chronnectome_signal::{Cleaning, Pipeline, Recording};

    let joined = Cleaning::new().detrend().apply(&series(&noise(300, 21, 1))).unwrap();
    let apart = |all: ArrayView2<f64>| {
        Recording::from(series(&all.slice(s![.., ..18]).to_owned()))
            .with_confounds(all.slice(s![.., 18..]))
            .unwrap()
    };
    let pipeline =
        Pipeline::new().cleaning(Cleaning::new().detrend().band_pass(0.001, 0.08).normalise());
    let found = pipeline
        .phase_surrogates(&apart(joined.values()))
        .unwrap()
        .sample_signals(&mut rng(2))
        .unwrap();
    let plain = pipeline
        .signals(&apart(PhaseRandomisation::new(&joined).sample(&mut rng(2)).values()))
        .unwrap();
    assert_close(&found.values(), &plain.values(), 1e-10);
}
