//! The null test and the studies, on synthetic data whose answer is known.

mod adequacy;
mod conditions;
mod engine;
mod estimators;
mod gaps;
mod groups;
mod joint_fit;
mod lagged;
mod methods;
mod null_study;
mod null_test;
mod small_world;
mod state_counts;
mod states;
mod stored;
mod structure;
mod surrogates;

use chronnectome_models::seeded_rng;
use chronnectome_signal::TimeSeries;
use ndarray::Array2;
use rand::RngExt;

fn noise(volumes: usize, regions: usize, seed: u64) -> Array2<f64> {
    let mut rng = seeded_rng(seed);
    Array2::from_shape_simple_fn((volumes, regions), || rng.sample(rand_distr::StandardNormal))
}

fn series(values: &Array2<f64>) -> TimeSeries {
    TimeSeries::new(values).unwrap().with_repetition_time(2.0).unwrap()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Asserts that p-values stay within the Dvoretzky–Kiefer–Wolfowitz band, which uniform ones leave
/// once in 10,000 times, widened by the `grain` of a discrete test.
#[track_caller]
fn assert_uniform(mut p_values: Vec<f64>, grain: f64) {
    p_values.sort_by(f64::total_cmp);
    let count = p_values.len() as f64;
    let band = (20_000f64.ln() / (2.0 * count)).sqrt() + grain;
    for (rank, p) in p_values.iter().enumerate() {
        assert!((p - (rank as f64 + 0.5) / count).abs() < band, "rank {rank} has p = {p}");
    }
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, chronnectome_analysis::Error>, cause: &str) {
    let message = result.expect_err(cause).to_string();
    assert!(message.contains(cause), "{message}");
}
