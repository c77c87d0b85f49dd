use std::sync::Mutex;

use approx::assert_abs_diff_eq;
use chronnectome_analysis::NullTest;
use chronnectome_metrics::{node_temporal_correlation, temporal_clustering, temporal_correlation};
use chronnectome_models::{Geometry, Hyperbolic, SnapshotShuffle, seeded_rng};
use chronnectome_stats::Alternative;
use rand::distr::{Distribution, Uniform};

use crate::{assert_fails, assert_uniform, on_threads};

#[test]
fn z_and_p_follow_a_known_distribution() {
    let test = NullTest::new(40_000).alternative(Alternative::Greater);
    let result = test.run(&0.9, &Uniform::new(0.0, 1.0).unwrap(), |x: &f64| *x).unwrap();
    assert_abs_diff_eq!(result.p_value, 0.1, epsilon = 0.006);
    assert_abs_diff_eq!(result.z_score.unwrap(), 0.4 * 12f64.sqrt(), epsilon = 0.025);
}

#[test]
fn p_values_are_uniform_when_the_data_come_from_the_model() {
    let model = Hyperbolic::new(0.7, 0.5).unwrap().with_degree(20, 4, 6.0).unwrap();
    let p_values = (0..400).map(|seed| {
        let data = model.sample(&mut seeded_rng(seed));
        NullTest::new(99).seed(seed).run(&data, &model, temporal_clustering).unwrap().p_value
    });
    assert_uniform(p_values.collect(), 0.02);
}

#[test]
fn a_conserved_measure_has_no_z_and_a_destroyed_one_is_found_on_any_number_of_threads() {
    let model = Hyperbolic::new(0.7, 0.1).unwrap().with_degree(50, 20, 9.0).unwrap();
    let data = model.sample(&mut seeded_rng(1));
    let (test, null) = (NullTest::new(99).seed(3), SnapshotShuffle::new(&data));
    let conserved = test.run(&data, &null, temporal_clustering).unwrap();
    assert_eq!((conserved.z_score, conserved.p_value), (None, 1.0));
    let run = || test.run(&data, &null, temporal_correlation).unwrap();
    assert_eq!(run().p_value, 0.02);
    assert_eq!(on_threads(1, run), on_threads(3, run));
    let nodes = test.run_each(&data, &null, node_temporal_correlation).unwrap();
    let mean_over_nodes = nodes.iter().flatten().map(|node| node.null_mean).sum::<f64>() / 50.0;
    assert_abs_diff_eq!(mean_over_nodes, run().null_mean, epsilon = 1e-12);
}

#[test]
fn undefined_values_and_failures_are_reported() {
    let (test, model) = (NullTest::new(100), Uniform::new(0.0, 1.0).unwrap());
    let above = |limit: f64| move |x: &f64| (*x > limit).then_some(*x);
    let result = test.run(&2.0, &model, above(0.5)).unwrap();
    assert!(result.undefined_draws > 0 && result.undefined_draws + result.null.len() == 100);
    assert_fails(test.run(&0.1, &model, above(0.5)), "undefined for the data");
    assert_fails(test.run(&2.0, &model, above(1.0)), "every draw");
    assert_fails(test.run(&2.0, &model, |x| above(0.5)(x).ok_or("too low")), "failed: too low");
    let each = |x: &f64| if *x > 0.5 { Ok(ndarray::array![[*x, 1.0]]) } else { Err("too low") };
    assert_fails(test.run_each(&2.0, &model, each), "failed: too low");
    assert_fails(NullTest::new(0).run(&2.0, &model, above(0.5)), "number of draws is 0");
}

#[test]
fn progress_counts_every_draw_in_order() {
    static SEEN: Mutex<Vec<usize>> = Mutex::new(Vec::new());
    let test = NullTest::new(50).progress(|progress| SEEN.lock().unwrap().push(progress.done));
    test.run(&0.5, &Uniform::new(0.0, 1.0).unwrap(), |x: &f64| *x).unwrap();
    assert!(SEEN.lock().unwrap().iter().copied().eq(0..=50));
}

/// Each of 50 subjects has skewed draws on a scale of its own, and an observed value that is raised by `shift` of that scale.
fn pooled_p_value(shift: f64, draws: usize, seed: u64) -> f64 {
    let of_subject = |subject: u64| {
        let (scale, seed) = (1.0 + subject as f64 / 10.0, 50 * seed + subject);
        let model = Uniform::new(0.0, 1.0).unwrap().map(move |share: f64| -scale * share.ln());
        let observed = model.sample(&mut seeded_rng(seed)) + shift * scale;
        NullTest::new(draws).seed(seed).run(&observed, &model, |value: &f64| *value).unwrap()
    };
    NullTest::new(999)
        .seed(seed)
        .pool(&(0..50).map(of_subject).collect::<Vec<_>>())
        .unwrap()
        .p_value
}

#[test]
fn a_cohorts_test_from_19_draws_holds_its_level_and_has_the_power_of_many() {
    assert_uniform((0..1000).map(|seed| pooled_p_value(0.0, 19, seed)).collect(), 0.002);
    let power =
        |draws: usize| (0..200).filter(|&seed| pooled_p_value(0.35, draws, seed) <= 0.05).count();
    let (of_few, of_many) = (power(19), power(199));
    assert!(of_few > 80 && of_few.abs_diff(of_many) <= 20, "{of_few} and {of_many} of 200");
}
