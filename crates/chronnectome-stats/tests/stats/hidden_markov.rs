//! Hidden Markov models against hmmlearn, and on runs that could trip a fit.

use approx::assert_abs_diff_eq;
use chronnectome_stats::{GaussianChain, HiddenMarkov, adjusted_rand_index, best_matching};
use ndarray::{Array1, Array2, Array3, Axis, array};

use crate::linear::noise;
use crate::{assert_fails, fixture};

#[test]
fn from_the_same_start_the_fit_equals_hmmlearns() {
    let exact = Array2::from_shape_vec((300, 5), fixture("hmm_signals")).unwrap();
    let (signals, covariances) = (
        exact.mapv(|value| value as f32),
        Array3::from_shape_fn((3, 5, 5), |(_, a, b)| 4.0 * f64::from(a == b)),
    );
    let start = GaussianChain::new(
        Array1::from_elem(3, 1.0 / 3.0),
        0.7 * Array2::eye(3) + 0.1,
        exact.select(Axis(0), &[0, 100, 200]) / 2.0,
        covariances,
    )
    .unwrap();
    let runs: [_; 2] = signals.view().split_at(Axis(0), 170).into();
    let fit = HiddenMarkov::new(3)
        .rounds(10)
        .tolerance(f64::NEG_INFINITY)
        .fit_from(&runs, &start)
        .unwrap();
    let chain = &fit.chain;
    let parameters: Vec<f64> = chain
        .initial()
        .into_iter()
        .chain(chain.transitions())
        .chain(chain.means())
        .chain(chain.covariances())
        .copied()
        .collect();
    assert_abs_diff_eq!(&fit.log_likelihoods[..], &fixture("hmm_history")[..], epsilon = 1e-7);
    assert_abs_diff_eq!(&parameters[..], &fixture("hmm_parameters")[..], epsilon = 1e-8);
    assert_abs_diff_eq!(
        chain.probabilities(runs[1]).unwrap().0.as_slice().unwrap(),
        &fixture("hmm_probabilities")[..],
        epsilon = 1e-8
    );
    let [path, truth] = ["hmm_path", "hmm_truth"]
        .map(|name| fixture(name).iter().map(|&state| state as usize).collect::<Vec<_>>());
    assert_eq!(chain.path(runs[1]).unwrap(), path);
    assert_abs_diff_eq!(
        adjusted_rand_index(&truth, &path).unwrap(),
        fixture("hmm_rand_index")[0],
        epsilon = 1e-12
    );
}

#[test]
fn the_chain_goes_on_through_a_censored_volume() {
    let transitions = array![[0.9, 0.1], [0.3, 0.7]];
    let chain = GaussianChain::new(
        array![0.5, 0.5],
        transitions.clone(),
        array![[0.0], [1.0]],
        Array3::ones((2, 1, 1)),
    )
    .unwrap();
    let density = |value: f64| {
        array![value, value - 1.0]
            .mapv(|distance| (-distance * distance / 2.0).exp() / std::f64::consts::TAU.sqrt())
    };
    let expected =
        (0.5 * density(0.25)).dot(&transitions).dot(&transitions).dot(&density(2.0)).ln();
    assert_abs_diff_eq!(
        chain.probabilities(array![[0.25], [f32::NAN], [2.0]].view()).unwrap().1,
        expected,
        epsilon = 1e-12
    );
}

#[test]
fn the_likelihood_never_falls_and_no_state_collapses_on_any_number_of_threads() {
    // A stretch of equal volumes invites a state without variance.
    let mut values = noise(600, 3, 1).mapv(|value| value as f32);
    values.slice_axis_mut(Axis(0), (100..160).into()).fill(2.0);
    values.row_mut(300).fill(f32::NAN);
    let runs: Vec<_> = values.axis_chunks_iter(Axis(0), 200).collect();
    for search in
        [HiddenMarkov::new(3), HiddenMarkov::new(11), HiddenMarkov::new(4).without_means()]
    {
        let on_threads = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| search.clone().starts(2).rounds(60).fit(&runs).unwrap())
        };
        let fit = on_threads(1);
        assert!(
            fit.log_likelihoods.windows(2).all(|pair| pair[1] >= pair[0] - 1e-9)
                && fit == on_threads(3)
        );
        assert!(
            fit.chain
                .covariances()
                .outer_iter()
                .all(|covariance| covariance.diag().iter().all(|&variance| variance > 1e-4))
        );
        assert_abs_diff_eq!(fit.volumes.iter().sum::<f64>(), 599.0, epsilon = 1e-6);
    }
}

/// Runs share their memory, so whatever one left behind would change the next one's likelihood.
#[test]
fn unequal_and_censored_runs_have_the_likelihood_that_each_has_alone() {
    let run_of = |run: usize| {
        Array2::from_shape_fn((20 + run * 7 % 23, 5), |(volume, signal)| {
            let is_censored = (volume + run).is_multiple_of(9) && signal == run % 5;
            let angle = (volume * volume * (signal + 1) + run) as f32;
            if is_censored { f32::NAN } else { angle.sin() + 3.0 * (volume / 10 % 2) as f32 }
        })
    };
    let runs: Vec<_> = (0..70).map(run_of).collect();
    let views: Vec<_> = runs.iter().map(|run| run.view()).collect();
    let fit = HiddenMarkov::new(2).starts(1).rounds(3).fit(&views).unwrap();
    let alone: f64 = views.iter().map(|&run| fit.chain.probabilities(run).unwrap().1).sum();
    let together = fit.log_likelihoods.last().unwrap();
    assert!((together / alone - 1.0).abs() < 1e-10, "{together} against {alone}");
}

#[test]
fn too_few_volumes_and_a_singular_covariance_are_named() {
    let mut values = noise(100, 4, 2).mapv(|value| value as f32);
    assert_fails(
        HiddenMarkov::new(11).fit(&[values.view()]),
        "there are 100 uncensored volumes, but 11 states of 4 signals need at least 110",
    );
    let mixture = &values.column(0) + &values.column(1);
    values.column_mut(2).assign(&mixture);
    assert_fails(HiddenMarkov::new(2).fit(&[values.view()]), "singular, since signal 2");
}

#[test]
fn no_permutation_beats_the_best_matching() {
    for seed in 0..50 {
        let scores = noise(4, 4, seed).round();
        let total = |columns: &[usize]| {
            columns.iter().enumerate().map(|(row, &column)| scores[(row, column)]).sum::<f64>()
        };
        let all = (0..256)
            .map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3))
            .filter(|columns| (0..4).all(|column| columns.contains(&column)));
        assert_eq!(
            total(&best_matching(scores.view()).unwrap()),
            all.map(|columns| total(&columns)).fold(f64::MIN, f64::max)
        );
    }
}
