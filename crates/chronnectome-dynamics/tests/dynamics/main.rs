//! The simulation against known answers and SciPy's solvers.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use chronnectome_dynamics::*;
use chronnectome_signal::{TimeSeries, correlation_matrix};
use ndarray::{Array2, Axis, array, s};

/// Values that `scripts/fixtures` computed, in row-major order.
fn fixture(name: &str) -> Vec<f64> {
    let file: serde_json::Value = serde_json::from_str(include_str!("scipy.json")).unwrap();
    serde_json::from_value(file[name]["values"].clone()).expect(name)
}

fn largest_error(found: &Array2<f64>, name: &str) -> f64 {
    assert_eq!(found.len(), fixture(name).len());
    found
        .iter()
        .zip(fixture(name))
        .map(|(found, expected)| (found - expected).abs())
        .fold(0.0, f64::max)
}

fn pair(lengths: [f64; 2]) -> Connectome {
    Connectome::new(&array![[9.0, 1.0], [0.5, 9.0]], &array![[0.0, lengths[0]], [lengths[1], 0.0]])
        .unwrap()
}

fn samples<const VARIABLES: usize>(
    simulation: &Simulation,
    model: impl NeuralModel<VARIABLES>,
    connectome: &Connectome,
) -> Array2<f64> {
    simulation.start(model, connectome).unwrap().next_chunk(usize::MAX).unwrap().unwrap()
}

fn quiet() -> FitzHughNagumo {
    FitzHughNagumo::new().noise(0.0).unwrap()
}

#[test]
fn a_lone_node_rings_down_to_its_fixed_point() {
    // The fixed point solves (0.85 − x) / 0.2 + x − x³ / 3 = 0.
    let rest = (0..20).fold(1.0f64, |x, _| x + (4.25 - 4.0 * x - x.powi(3) / 3.0) / (4.0 + x * x));
    let (trace, determinant) = (1.25 * (1.0 - rest * rest) - 0.16, 1.0 - 0.2 * (1.0 - rest * rest));
    let frequency = (determinant - trace * trace / 4.0).sqrt();
    let x = samples(
        &Simulation::new(5.0).coupling(0.0).time_step(1e-4).sampling_interval(1e-4),
        quiet(),
        &pair([1.0; 2]),
    );
    let x = x.column(0).to_vec();
    assert_abs_diff_eq!(x[49_999], rest, epsilon = 1e-9);
    let peaks: Vec<usize> =
        (20_000..30_000).filter(|&t| x[t - 1] < x[t] && x[t] >= x[t + 1]).collect();
    let (first, last) = (peaks[0], peaks[peaks.len() - 1]);
    let units = (last - first) as f64 / 100.0;
    assert_relative_eq!(
        units / (peaks.len() - 1) as f64,
        std::f64::consts::TAU / frequency,
        max_relative = 1e-3
    );
    assert_relative_eq!(
        ((x[last] - rest) / (x[first] - rest)).ln() / units,
        trace / 2.0,
        max_relative = 1e-3
    );
}

#[test]
fn noise_free_runs_converge_at_second_order() {
    for (name, coupling, lengths) in
        [("lone", 0.0, [1.0; 2]), ("delayed", 0.3, [40.0, 7.0]), ("instant", 0.3, [0.0; 2])]
    {
        let errors = [1.0, 4.0, 16.0].map(|finer| {
            let simulation = Simulation::new(0.2).coupling(coupling).time_step(5e-4 / finer);
            largest_error(&samples(&simulation, quiet(), &pair(lengths)), name)
        });
        assert!(
            errors[0] < 0.02 && errors[1] < errors[0] / 12.0 && errors[2] < errors[1] / 12.0,
            "{name}: {errors:?}"
        );
    }
}

struct Leaky;

impl NeuralModel<1> for Leaky {
    fn time_unit(&self) -> f64 {
        0.01
    }

    fn initial_state(&self) -> [f64; 1] {
        [1.0]
    }

    fn noise_strengths(&self) -> [f64; 1] {
        [0.2]
    }

    fn drift(&self, [x]: [f64; 1], input: f64) -> [f64; 1] {
        [input - x]
    }
}

#[test]
fn noise_gives_an_ornstein_uhlenbeck_process_its_variance_and_correlation() {
    let connectome =
        Connectome::new(&(1.0 - Array2::<f64>::eye(2)), &Array2::<f64>::zeros((2, 2))).unwrap();
    let activity = Simulation::new(2000.0).coupling(0.5).record(Leaky, &connectome).unwrap();
    // The covariance is D² / 2 times the inverse of [[1, −c], [−c, 1]].
    assert_relative_eq!(
        activity.standard_deviations()[0].powi(2),
        0.02 / 0.75,
        max_relative = 0.02
    );
    assert_abs_diff_eq!(activity.correlations()[(0, 1)], 0.5, epsilon = 0.012);
}

/// Eleven nodes with delays from under one step to over a hundred.
fn tangle() -> Connectome {
    let lengths = Array2::from_shape_fn((11, 11), |(a, b)| ((a * 11 + b) as f64).powi(2) / 80.0);
    Connectome::new(&Array2::from_shape_fn((11, 11), |(a, b)| ((a + 2 * b) % 3) as f64), &lengths)
        .unwrap()
}

#[test]
fn the_chunk_size_changes_nothing() {
    let simulation = Simulation::new(0.7).seed(3);
    let whole = samples(&simulation, FitzHughNagumo::new(), &tangle());
    for size in [1, 7, 699] {
        let mut run = simulation.start(FitzHughNagumo::new(), &tangle()).unwrap();
        let chunks: Vec<_> = std::iter::from_fn(|| run.next_chunk(size).unwrap()).collect();
        assert!(chunks.iter().flatten().eq(&whole));
    }
    assert_ne!(samples(&simulation.seed(4), FitzHughNagumo::new(), &tangle()), whole);
}

#[test]
fn the_impulse_response_equals_scipy() {
    let reciprocal = BalloonWindkessel::new().rates(1.0 / 0.65, 1.0 / 0.41).unwrap();
    for (name, model) in [("impulse", BalloonWindkessel::new()), ("impulse_reciprocal", reciprocal)]
    {
        for per_half_second in [1, 7, 500] {
            let input = Array2::from_shape_fn((60 * per_half_second, 1), |(sample, _)| {
                f64::from(sample < per_half_second)
            });
            let input = TimeSeries::new(&input)
                .unwrap()
                .with_repetition_time(0.5 / per_half_second as f64)
                .unwrap();
            assert!(
                largest_error(&model.respond(&input, 0.5).unwrap().values().to_owned(), name)
                    < 1e-9
            );
        }
    }
}

#[test]
fn a_record_agrees_with_keeping_every_sample() {
    let simulation = Simulation::new(40.0);
    let all = samples(&simulation, FitzHughNagumo::new(), &tangle());
    let activity = simulation.record(FitzHughNagumo::new(), &tangle()).unwrap();
    let scores = (&all - &all.mean_axis(Axis(0)).unwrap()) / all.std_axis(Axis(0), 0.0);
    let scores = TimeSeries::new(&scores).unwrap().with_repetition_time(1e-3).unwrap();
    assert!((activity.correlations() - correlation_matrix(&scores).unwrap()).abs().sum() < 1e-10);
    let expected = BalloonWindkessel::new()
        .respond(&scores, 0.5)
        .unwrap()
        .values()
        .slice(s![40.., ..])
        .to_owned();
    let error = &activity.bold(&BalloonWindkessel::new(), 0.5).unwrap().values() - &expected;
    assert!(
        error.std(0.0) < 0.01 * expected.std(0.0),
        "{} of {}",
        error.std(0.0),
        expected.std(0.0)
    );
}

#[test]
fn bad_input_names_its_cause() {
    let (square, model) = (Array2::<f64>::ones((2, 2)), FitzHughNagumo::new());
    let low = TimeSeries::new(&Array2::from_elem((30, 1), -1.0))
        .unwrap()
        .with_repetition_time(1.0)
        .unwrap();
    let errors = [
        (
            Connectome::new(&square, &Array2::<f64>::ones((3, 3))).err(),
            "2 x 2 and the lengths 3 x 3",
        ),
        (Connectome::new(&square, &-&square).err(), "the length at (0, 1), counted from 0, is -1"),
        (Simulation::new(1.0).coupling(1e4).record(model, &tangle()).err(), "diverged at 0.0"),
        (
            Simulation::new(1.0).time_step(3e-4).start(model, &tangle()).err(),
            "whole number of time steps",
        ),
        (Simulation::new(f64::NAN).start(model, &tangle()).err(), "the duration"),
        (
            Simulation::new(9.0)
                .record(model, &tangle())
                .unwrap()
                .bold(&BalloonWindkessel::new(), 1.0)
                .err(),
            "to settle",
        ),
        (BalloonWindkessel::new().respond(&low, 1.0).err(), "blood flow"),
    ];
    for (error, cause) in errors {
        let message = error.expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}
