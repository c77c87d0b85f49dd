//! Measures and null models by name, and the test of a cohort.

use chronnectome_analysis::nulls::NullStudy;
use chronnectome_analysis::{BoxError, Measure, Measures, NullModel, NullTest, Subject};
use chronnectome_graph::{ContactSequence, TemporalGraph, TemporalNetwork};
use chronnectome_metrics::{temporal_clustering, temporal_correlation, volatility};
use chronnectome_models::{Geometry, SnapshotShuffle, Square, seeded_rng};
use chronnectome_stats::{pearson, standard_deviation};
use rand::distr::Distribution;

use crate::{assert_fails, assert_uniform, noise, on_threads, series};

fn networks(count: usize, seed: u64) -> Vec<TemporalGraph> {
    Square::new(0.2)
        .unwrap()
        .with_degree(16, 9, 4.0)
        .unwrap()
        .sample_iter(seeded_rng(seed))
        .take(count)
        .collect()
}

fn subject(name: &str, network: &TemporalGraph) -> Subject {
    let listed = ContactSequence::from(network);
    Subject::lazy_network(name, move || Ok::<_, BoxError>(listed.clone()))
}

fn measures(names: &[&str]) -> Measures {
    Measures::new(names.iter().map(|name| name.parse().unwrap()))
}

#[test]
fn a_cohorts_p_values_are_uniform_under_its_null() {
    let model = Square::new(0.2).unwrap().with_degree(16, 9, 4.0).unwrap();
    let p_value = |seed| {
        let cohort = networks(8, seed);
        NullTest::new(99)
            .run_cohort(cohort.iter().map(|network| (network, &model)), temporal_clustering)
            .unwrap()
            .cohort
            .p_value
    };
    assert_uniform((0..300).map(p_value).collect(), 0.02);
}

#[test]
fn subjects_draw_independently_and_whatever_their_place() {
    let cohort = networks(16, 0);
    let test = |cohort: &[TemporalGraph]| {
        NullTest::new(999)
            .run_cohort(
                cohort.iter().map(|network| (network, SnapshotShuffle::new(network))),
                temporal_correlation,
            )
            .unwrap()
    };
    let found = test(&cohort);
    assert!(
        pearson(&found.subjects[0].null, &found.subjects[1].null)
            .unwrap()
            .unwrap()
            .coefficient
            .abs()
            < 0.12
    );
    let variance: f64 = found
        .subjects
        .iter()
        .map(|of_subject| standard_deviation(&of_subject.null).unwrap().powi(2))
        .sum();
    assert!(
        (standard_deviation(&found.cohort.null).unwrap() / (variance.sqrt() / 16.0) - 1.0).abs()
            < 0.1
    );
    assert_eq!(test(&cohort[5..]).subjects[0], found.subjects[5]);
}

#[test]
fn every_measure_runs_against_every_null_model() {
    let cohort: Vec<_> = (0..2)
        .map(|seed| Subject::new(format!("s{seed}"), series(&noise(150, 12, seed))))
        .collect();
    for name in NullModel::names() {
        let (alpha, speed) =
            ((name == "rth").then_some(0.7), ["rth", "rts", "rtt"].contains(&name).then_some(0.3));
        let null = NullModel::named(name, alpha, speed).unwrap();
        assert_eq!(null.to_string(), name);
        let pipeline = chronnectome_signal::Pipeline::new()
            .edges(chronnectome_signal::EdgeRule::AtLeast(0.1))
            .unwrap();
        let draws_signals = matches!(null, NullModel::Phase | NullModel::Autoregression(_));
        let list = || Measure::all().filter(|measure| draws_signals || measure.is_of_edges());
        let measures = Measures::new(list())
            .systems(chronnectome_analysis::Systems::new((0..12).map(|region| region % 2)));
        let study = NullStudy::new(measures, null, NullTest::new(9)).pipeline(pipeline).each_node();
        let results = study.run(&cohort).unwrap();
        assert!(results.cohort.iter().all(|measure_test| measure_test.test.is_some()), "{name}");
        assert_eq!(
            results.cohort_nodes.len(),
            12 * list().filter(|measure| measure.is_of_nodes()).count()
        );
        assert_eq!(on_threads(1, || study.run(&cohort).unwrap().cohort), results.cohort);
    }
}

#[test]
fn nodes_are_matched_by_name_and_a_planted_one_is_found() {
    // Node 0 keeps its neighbours, while the others' come and go at random.
    let planted = |seed| {
        let chance = noise(30, 144, seed);
        let pairs =
            (0..30).flat_map(|step| (0..12).flat_map(move |b| (0..b).map(move |a| (step, a, b))));
        let contacts = pairs.filter(|&(step, a, b)| {
            if a == 0 { b % 2 == step / 15 } else { chance[(step, 12 * a + b)] > 0.0 }
        });
        TemporalGraph::from_contacts(12, 30, contacts)
            .unwrap()
            .with_names((0..12).map(|node| format!("R{node}")))
            .unwrap()
    };
    let study =
        NullStudy::new(measures(&["volatility"]), NullModel::Rtpt, NullTest::new(999)).each_node();
    let reversed = planted(1).select_nodes((0..12).rev()).unwrap();
    let results = study.run(&[subject("a", &planted(0)), subject("b", &reversed)]).unwrap();
    for nodes in [&results.subjects[1].nodes, &results.cohort_nodes] {
        assert!(
            nodes[0].p_adjusted < 0.05
                && nodes[1..].iter().all(|node| node.z_score > nodes[0].z_score + 5.0)
        );
    }
    let mean = (volatility(&planted(0)).unwrap() + volatility(&planted(1)).unwrap()) / 2.0;
    assert_eq!(results.cohort[0].test.as_ref().unwrap().observed, mean);
}

#[test]
fn a_test_that_can_show_nothing_says_so() {
    let cohort = [
        subject("a", &networks(1, 0)[0]),
        subject("empty", &TemporalGraph::from_contacts(5, 4, []).unwrap()),
    ];
    let study = NullStudy::new(
        measures(&["clustering", "burstiness"]),
        NullModel::SnapshotShuffle,
        NullTest::new(19),
    );
    let warnings = study.run(&cohort).unwrap().warnings();
    assert!(
        warnings[0].contains("clustering is the same in every draw")
            && warnings[1].contains("undefined for 1 of 2"),
        "{warnings:?}"
    );
}

#[test]
fn choices_that_do_not_fit_name_their_cause() {
    assert_fails("smallness".parse::<Measure>(), "choose from s, s_sb, clustering");
    assert_fails(NullModel::named("rth", None, Some(0.3)), "takes an alpha and a speed");
    assert_fails(NullModel::named("rte", None, Some(0.3)), "takes neither");
    let cohort = [subject("a", &networks(1, 0)[0])];
    let study = |name, null| NullStudy::new(measures(&[name]), null, NullTest::new(9));
    assert_fails(study("s", NullModel::Phase).run(&cohort), "a: it is a network");
    assert_fails(study("closeness", NullModel::Rte).run(&cohort), "a measure of each node");
    assert_fails(study("s", NullModel::Rte).each_node().run(&cohort), "no value for a node");
}
