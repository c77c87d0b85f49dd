use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_signal::postprocess::*;
use chronnectome_signal::{Connectivity, weighted_correlation};
use ndarray::{Array2, Array3, Axis, Ix2, Ix3, array, s};
use proptest::prelude::*;

use crate::{assert_close, assert_fails, fixture, noise, pearson, series};

const METHODS: [Connectivity; 4] = [
    Connectivity::DistanceWeighted,
    Connectivity::Jackknife,
    Connectivity::Derivatives(1),
    Connectivity::PhaseSynchrony,
];

fn weights(method: Connectivity, values: &Array2<f64>, diagonal: f64) -> Array3<f64> {
    method.correlate(&series(values)).unwrap().to_weights(diagonal).unwrap()
}

#[test]
fn each_method_equals_numpy() {
    let signals = fixture::<Ix2>("signals");
    for (method, (name, diagonal)) in METHODS.into_iter().zip([
        ("distance", 1.0),
        ("jackknife", 0.0),
        ("derivative", 0.0),
        ("phase", 1.0),
    ]) {
        assert_close(&weights(method, &signals, diagonal), &fixture(name), 1e-11);
    }
    let odd = signals.slice(s![..9, ..]).to_owned();
    assert_close(&weights(Connectivity::PhaseSynchrony, &odd, 1.0), &fixture("phase_odd"), 1e-11);
    let averaged = weights(Connectivity::Derivatives(4), &signals, 0.0);
    let expected = fixture::<Ix3>("derivative").slice(s![55.., .., ..]).mean_axis(Axis(0)).unwrap();
    assert_close(&averaged.index_axis(Axis(0), 55), &expected, 1e-11);
}

#[test]
fn post_processing_equals_scipy() {
    let correlations =
        Connectivity::DistanceWeighted.correlate(&series(&fixture("signals"))).unwrap();
    let transformed = box_cox(shift_minimum_to_one(fisher(correlations.clone()).unwrap())).unwrap();
    let expected = fixture::<Ix3>("box_cox");
    assert_close(&transformed.to_weights(0.0).unwrap(), &expected, 1e-10);
    let scores =
        (&expected - &expected.mean_axis(Axis(0)).unwrap()) / expected.std_axis(Axis(0), 0.0);
    assert_close(&standardise(transformed).to_weights(f64::NAN).unwrap(), &scores, 1e-9);
    assert_eq!(
        METHODS[0].peak_network(correlations, 1.0).unwrap().to_adjacency().unwrap(),
        scores.mapv(|z| z > 1.0)
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(30))]

    #[test]
    fn box_cox_finds_the_power_that_a_plain_search_does(spread in 0.01..2.0f64, centre in -3.0..3.0f64, seed: u64) {
        let draws = noise(40, 25, seed);
        let array = Array3::from_shape_fn((40, 5, 5), |(step, a, b)| match (step + a + b) % 9 {
            0 => f64::NAN,
            _ => (centre + spread * draws[(step, 5 * a.min(b) + a.max(b))]).exp(),
        });
        let found = box_cox(WeightedTemporalGraph::from_weights(&array)?)?.to_weights(0.0)?;
        for (a, b) in [(0, 1), (1, 3), (3, 4)] {
            let logs = array.slice(s![.., a, b]).ln();
            let shaped = |power: f64| logs.mapv(|log| if power == 0.0 { log } else { (power * log).exp_m1() / power });
            let defined = |values: ndarray::Array1<f64>| values.into_iter().filter(|x| !x.is_nan()).collect::<ndarray::Array1<f64>>();
            let likelihood = |power: f64| power * defined(logs.clone()).mean().unwrap() - defined(shaped(power)).std(0.0).ln();
            let best = (-50..=50).map(|tenths| f64::from(tenths) / 10.0).max_by(|&p, &q| likelihood(p).total_cmp(&likelihood(q)));
            let expected = shaped(best.unwrap());
            assert_close(&(&found.slice(s![.., a, b]) / &expected), &(&expected / &expected), 1e-11);
        }
    }
}

#[test]
fn given_weights_count_volumes_that_often() {
    let values = noise(4, 2, 1);
    let found = weighted_correlation(&series(&values), &array![[3.0, 1.0, 0.0, 2.0]]).unwrap();
    let repeated = values.select(Axis(0), &[0, 0, 0, 1, 3, 3]);
    approx::assert_abs_diff_eq!(
        found.weight(0, 0, 1).unwrap(),
        pearson(repeated.column(0), repeated.column(1)),
        epsilon = 1e-14
    );
    assert_fails(
        weighted_correlation(&series(&values), &array![[1.0, -1.0, 1.0, 1.0]]),
        "not negative",
    );
}

#[test]
fn an_identical_volume_has_weight_one_and_stays_out_of_the_rescaling() {
    let values = series(&array![[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [0.0, 2.0], [4.0, 0.0]]);
    let expected = weighted_correlation(&values, &array![[1.0, 1.0, 1.0, 1.0 / 3.0, 0.0]]).unwrap();
    assert_eq!(
        Connectivity::DistanceWeighted.correlate(&values).unwrap().weight(0, 0, 1),
        expected.weight(0, 0, 1)
    );
}

#[test]
fn the_jackknife_is_exact_without_a_huge_spike() {
    let mut values = noise(30, 2, 1);
    values[(0, 0)] = 1e12;
    let expected = -pearson(values.slice(s![1.., 0]), values.slice(s![1.., 1]));
    approx::assert_abs_diff_eq!(
        weights(Connectivity::Jackknife, &values, 0.0)[(0, 0, 1)],
        expected,
        epsilon = 1e-13
    );
}

#[test]
fn constant_missing_and_censored_values_are_undefined_in_every_method() {
    let mut values = noise(20, 4, 1);
    values.column_mut(0).fill(0.1);
    values.column_mut(1).fill(f64::NAN);
    for method in METHODS {
        let found = method.correlate(&series(&values).censor([0, 7]).unwrap()).unwrap();
        let joined: Vec<_> = found.threshold(f64::MIN).contacts().collect();
        let is_defined =
            |&step: &usize| step != 7 && (step != 6 || method != Connectivity::Derivatives(1));
        assert!(
            joined
                .into_iter()
                .eq((1..found.step_count()).filter(is_defined).map(|step| (step, 2, 3))),
            "{method:?}"
        );
        assert_fails(method.correlate(&series(&noise(2, 3, 1))), "too short");
    }
}

#[test]
fn a_constant_edge_is_never_present() {
    let mut values = noise(100, 3, 1);
    let copy = &values.column(0) * 3.7 + 0.1;
    values.column_mut(1).assign(&copy);
    let network = METHODS[0]
        .peak_network(Connectivity::DistanceWeighted.correlate(&series(&values)).unwrap(), 0.5)
        .unwrap();
    assert!(network.contact_count() > 0 && network.contacts().all(|(_, _, high)| high == 2));
    assert_fails(
        fisher(Connectivity::Derivatives(1).correlate(&series(&values)).unwrap()),
        "Fisher",
    );
}
