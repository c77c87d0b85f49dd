use approx::assert_abs_diff_eq;
use chronnectome_analysis::nulls::NullStudy;
use chronnectome_analysis::states::{StateResults, StateSearch, StateStudy};
use chronnectome_analysis::{Measures, NullModel, NullTest, Subject};
use chronnectome_metrics::communities::CommunitySearch;
use chronnectome_signal::{
    Cleaning, SlidingWindow, StateKind, TimeSeries, leading_eigenvectors, synchrony,
};
use ndarray::{Array2, Axis};

use crate::{assert_fails, assert_uniform, noise, on_threads, series};

fn fixture(name: &str) -> Vec<f64> {
    let file: serde_json::Value = serde_json::from_str(include_str!("numpy.json")).unwrap();
    serde_json::from_value(file[name]["values"].clone()).unwrap()
}

/// Blocks of 40 volumes, of which every third is in state 1.
fn planted_state(volume: usize) -> usize {
    usize::from(volume / 40 % 3 == 2)
}

/// In state 0 regions 0 to 2 swing against the other five, and in state 1 regions 5 to 7 do. For co-activation they stand still instead.
fn planted(seed: u64, swings: bool) -> TimeSeries {
    let pattern = Array2::from_shape_fn((240, 8), |(volume, region)| {
        let sign = if [region < 3, region > 4][planted_state(volume)] { 1.0 } else { -1.0 };
        sign * if swings { (0.9 * volume as f64).sin() } else { 1.0 }
    });
    series(&(pattern + 0.1 * noise(240, 8, seed)))
        .with_names(["a", "b", "c", "d", "e", "f", "g", "h"])
        .unwrap()
}

fn study(kind: StateKind) -> StateStudy {
    StateStudy::new(StateSearch::new(2).kind(kind)).cleaning(Cleaning::new())
}

fn windows() -> StateKind {
    StateKind::Window(SlidingWindow::volumes(20, 20).unwrap())
}

fn cohort(swings: bool) -> Vec<Subject> {
    (0..3).map(|seed| Subject::new(seed.to_string(), planted(seed, swings))).collect()
}

fn sequences(results: &StateResults) -> Vec<Vec<Option<usize>>> {
    results.subjects.iter().map(|of_subject| of_subject.sequence.states().to_vec()).collect()
}

#[test]
fn eigenvectors_and_synchrony_equal_numpys() {
    let signals = series(&Array2::from_shape_vec((30, 6), fixture("signals")).unwrap());
    assert_abs_diff_eq!(
        leading_eigenvectors(&signals).unwrap().as_slice().unwrap(),
        &fixture("vectors")[..],
        epsilon = 1e-10
    );
    let with_lost = series(&signals.values().select(Axis(1), &[0, 0, 1, 2, 3, 4, 5]))
        .with_missing_regions([0])
        .unwrap();
    let found = synchrony(&with_lost).unwrap();
    assert_abs_diff_eq!(
        [found.mean, found.metastability][..],
        fixture("synchrony")[..],
        epsilon = 1e-12
    );
}

#[test]
fn planted_states_are_recovered_by_every_kind() {
    for (kind, stride) in
        [(windows(), 20), (StateKind::Coactivation, 1), (StateKind::LeadingEigenvector, 1)]
    {
        for states in sequences(&study(kind).run(&cohort(kind != StateKind::Coactivation)).unwrap())
        {
            let right = states
                .iter()
                .enumerate()
                .filter(|(step, state)| **state == Some(planted_state(step * stride)))
                .count();
            // A Hilbert phase is blurred for a volume or two where the state changes.
            assert!(
                right as f64
                    >= states.len() as f64
                        * if kind == StateKind::LeadingEigenvector { 0.95 } else { 1.0 },
                "{kind:?}: {right}"
            );
        }
    }
}

#[test]
fn a_sample_given_centres_other_orders_and_other_threads_give_the_same_labels() {
    let whole = on_threads(2, || study(windows()).run(&cohort(true)).unwrap());
    assert_eq!(
        format!("{whole:?}"),
        format!("{:?}", on_threads(1, || study(windows()).run(&cohort(true)).unwrap()))
    );
    let sampled = study(windows()).memory(4 * 28 * 8).run(&cohort(true)).unwrap();
    assert_eq!((sequences(&sampled), sampled.fitted_steps), (sequences(&whole), 8));
    let other = planted(0, true)
        .select_regions([7, 6, 5, 4, 3, 2, 1, 0])
        .unwrap()
        .with_missing_regions([3])
        .unwrap();
    let labelled = study(windows())
        .label(&[Subject::new("new", other)], whole.centres.view(), whole.names.as_deref())
        .unwrap();
    assert_eq!(sequences(&labelled)[0], sequences(&whole)[0]);
    assert_fails(
        study(StateKind::Coactivation).label(&cohort(true), whole.centres.view(), None),
        "the centres have shape",
    );
    assert_fails(
        StateStudy::new(StateSearch::new(40).kind(windows())).run(&cohort(true)),
        "only 36 observed steps",
    );
}

#[test]
fn a_visit_ends_at_a_gap_and_a_state_without_one_has_no_dwell_time() {
    let gapped = planted(0, true).censor(20..40).unwrap();
    let short = planted(1, true).select_volumes(..80).unwrap();
    let results = study(windows())
        .run(&[Subject::new("gapped", gapped), Subject::new("short", short)])
        .unwrap();
    // The states are 0 - 0 0 1 1 0 0 0 0 1 1, at 40 s a step.
    let [gapped, short] = [0, 1].map(|subject| &results.subjects[subject].sequence);
    assert_eq!(
        (gapped.visits(), gapped.dwell_times()),
        (vec![3, 2], vec![Some(280.0 / 3.0), Some(80.0)])
    );
    assert_eq!((gapped.occupancy()[1], gapped.switching_rate()), (4.0 / 11.0, Some(3.0 / 360.0)));
    assert_eq!(gapped.transition_probabilities().row(0).to_vec(), [4.0 / 6.0, 2.0 / 6.0]);
    assert_eq!(
        (short.dwell_times()[1], short.transition_probabilities()[(1, 0)].is_nan()),
        (None, true)
    );
}

fn p_values(signals: TimeSeries, null: NullModel, names: &[&str], test: NullTest) -> Vec<f64> {
    let measures = Measures::new(names.iter().map(|name| name.parse().unwrap()))
        .communities(CommunitySearch::new().omega(0.2).runs(1))
        .states(StateSearch::new(2).starts(2));
    let results = NullStudy::new(measures, null, test).run(&[Subject::new("x", signals)]).unwrap();
    results.cohort.into_iter().map(|measure_test| measure_test.test.unwrap().p_value).collect()
}

#[test]
fn tests_of_weights_communities_and_states_keep_their_level() {
    let names = ["variability", "modularity", "flexibility", "dwell_time", "metastability"];
    let all: Vec<_> = (0..150)
        .map(|seed| {
            p_values(
                series(&(noise(200, 8, seed) + 0.5 * noise(200, 1, !seed))),
                NullModel::Phase,
                &names,
                NullTest::new(39).seed(seed),
            )
        })
        .collect();
    for (measure, name) in names.iter().enumerate() {
        let of_measure: Vec<f64> = all.iter().map(|each| each[measure]).collect();
        // 3.5 standard errors above 5 %.
        assert!(of_measure.iter().filter(|&&p| p <= 0.05).count() <= 16, "{name}");
        // Counts of changes tie often, which makes their tests cautious.
        if !["flexibility", "dwell_time"].contains(name) {
            assert_uniform(of_measure, 0.05);
        }
    }
}

#[test]
fn a_planted_switch_is_found_and_a_null_without_weights_is_refused() {
    let shared = noise(600, 2, 1);
    let values = Array2::from_shape_fn((600, 12), |(volume, region)| {
        shared[(volume, if volume < 300 { region / 6 } else { region % 2 })]
    });
    let signals = series(&(values + 0.5 * noise(600, 12, 2)));
    // Under a true null, each of these p-values would be so small once in 100 times.
    let test = || NullTest::new(199);
    let both = ["variability", "dwell_time"];
    assert_eq!(p_values(signals.clone(), NullModel::Phase, &both, test()), [0.01; 2]);
    assert_eq!(
        p_values(signals.clone(), NullModel::SnapshotShuffle, &["flexibility"], test()),
        [0.01]
    );
    let study = NullStudy::new(
        Measures::new(["flexibility".parse().unwrap()]),
        NullModel::Rte,
        NullTest::new(9),
    );
    assert_fails(
        study.run(&[Subject::new("x", signals)]),
        "which the null model rte does not draw",
    );
}
