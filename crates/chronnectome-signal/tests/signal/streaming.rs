//! Weights that come a step at a time are those that come at once.

use chronnectome_graph::TemporalNetwork;
use chronnectome_signal::{
    Cleaning, Connectivity, EdgeRule, Error, Pipeline, Recording, SlidingWindow, Taper, TimeSeries,
};
use ndarray::{Axis, s};

use crate::{assert_close, assert_fails, noise, pearson, series};

fn methods() -> [Connectivity; 7] {
    let window = SlidingWindow::volumes(27, 14).unwrap();
    [
        Connectivity::Window(window),
        Connectivity::Window(window.taper(Taper::Hamming).unwrap()),
        Connectivity::Window(SlidingWindow::volumes(20, 1).unwrap()),
        Connectivity::DistanceWeighted,
        Connectivity::Jackknife,
        Connectivity::Derivatives(3),
        Connectivity::PhaseSynchrony,
    ]
}

/// A whole series, one with every kind of gap, and one with a single region that varies.
fn recordings() -> [TimeSeries; 3] {
    let mut values = noise(220, 19, 1);
    let whole = series(&values);
    values.column_mut(18).fill(2.0);
    // This region seems lost in the first windows.
    values.slice_mut(s![..60, 5]).fill(1.0);
    let messy = series(&values).with_missing_regions([0]).unwrap().with_run_starts([120]).unwrap();
    let messy = messy.censor((70..95).chain([0, 150])).unwrap();
    let named = messy.with_names((0..19).map(|region| format!("r{region}"))).unwrap();
    [whole.clone(), named, whole.with_missing_regions(1..19).unwrap()]
}

#[test]
fn each_step_has_the_bits_of_the_whole() {
    for series in recordings() {
        for method in methods() {
            let whole = method.correlate(&series).unwrap();
            let (array, steps) = (whole.to_weights(1.0).unwrap(), method.steps(&series).unwrap());
            assert_eq!((steps.len(), steps.run_starts()), (whole.step_count(), whole.run_starts()));
            let expected = |step| array.select(Axis(0), &[step]);
            for (step, weights) in steps.enumerate() {
                assert_close(&weights.to_weights(1.0).unwrap(), &expected(step), 0.0);
                assert_eq!(weights.names(), series.names());
                assert_eq!(
                    weights.observed_step_count() == 0,
                    whole.unobserved_steps().contains(&step)
                );
            }
            for (step, weights) in method.steps(&series).unwrap().enumerate().step_by(3) {
                assert_close(&weights.to_weights(1.0).unwrap(), &expected(step), 0.0);
            }
        }
    }
}

#[test]
fn a_network_is_the_threshold_of_its_weights() {
    for recording in recordings().map(Recording::from) {
        for method in methods() {
            for rule in [EdgeRule::AtLeast(0.1), EdgeRule::Share(0.3), EdgeRule::Deviations(1.0)] {
                let pipeline = Pipeline::new().cleaning(Cleaning::new()).connectivity(method);
                let pipeline = pipeline.edges(rule).unwrap();
                let expected = pipeline.threshold(pipeline.weights(&recording).unwrap()).unwrap();
                let mut shown = 0;
                let watched = pipeline.network_with(&recording, |_| {
                    shown += 1;
                    Ok::<_, Error>(())
                });
                for found in [pipeline.network(&recording).unwrap(), watched.unwrap()] {
                    assert!(found == expected, "{method:?} with {rule:?}");
                    assert_eq!(found.names(), expected.names());
                }
                assert_eq!(shown, expected.step_count());
            }
        }
    }
}

#[test]
fn an_error_of_the_inspector_ends_the_work() {
    let mut shown = 0;
    let outcome = Pipeline::new().network_with(&series(&noise(400, 4, 1)).into(), |_| {
        shown += 1;
        Err(Box::<dyn std::error::Error>::from("the disk is full"))
    });
    assert_eq!((outcome.unwrap_err().to_string().as_str(), shown), ("the disk is full", 1));
}

#[test]
fn steps_need_two_regions() {
    assert_fails(Connectivity::Jackknife.steps(&series(&noise(30, 1, 1))), "nodes");
}

#[test]
fn windows_that_share_blocks_are_pearson_beside_an_outlier_and_an_offset() {
    let mut values = noise(300, 18, 2);
    values.column_mut(3).mapv_inplace(|value| value + 1e8);
    values[(100, 7)] = 1e14;
    let censored = [0, 42, 43, 130, 131, 132, 250];
    let series = series(&values).censor(censored).unwrap();
    // Subtracting the offset again is exact, and spares the plain formula its rounding.
    values.column_mut(3).mapv_inplace(|value| value - 1e8);
    let few_overlap = [(83, 42), (84, 42), (100, 70), (90, 13), (64, 25), (30, 29)];
    let many_overlap = [(83, 1), (100, 3), (200, 14), (10, 1)];
    for (length, stride) in few_overlap.into_iter().chain(many_overlap) {
        let weights = SlidingWindow::volumes(length, stride).unwrap().correlate(&series).unwrap();
        for step in 0..weights.step_count() {
            let volumes: Vec<usize> = (step * stride..step * stride + length)
                .filter(|at| !censored.contains(at))
                .collect();
            let window = values.select(Axis(0), &volumes);
            for (a, b) in (0..18).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let expected = pearson(window.column(a), window.column(b));
                assert!((weights.weight(step, a, b).unwrap() - expected).abs() < 1e-14);
            }
        }
    }
}
