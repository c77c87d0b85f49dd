//! The registry, and methods from outside the libraries.

use approx::assert_abs_diff_eq;
use chronnectome_analysis::methods::{
    About, ConnectivityMethod, MeasureInput, MeasureMethod, NullMethod,
};
use chronnectome_analysis::nulls::NullStudy;
use chronnectome_analysis::states::StateSearch;
use chronnectome_analysis::{Measure, Measures, NullModel, NullTest, Subject, Systems};
use chronnectome_graph::{ContactSequence, TemporalGraph, TemporalNetwork};
use chronnectome_metrics::communities::CommunitySearch;
use chronnectome_models::{RandomisedEdges, SeededRng};
use chronnectome_signal::{Connectivity, EdgeRule, Pipeline, SlidingWindow, TimeSeries};
use chronnectome_stats::{mean, pearson, standard_deviation};
use ndarray::{Array1, Array2, ArrayViewMut2};
use rand::distr::Distribution;
use rayon::prelude::*;

use crate::{assert_fails, noise, series};

/// Stationary signals in three communities.
fn stationary(volumes: usize, seed: u64) -> TimeSeries {
    let shared = noise(volumes, 3, !seed);
    series(
        &(Array2::from_shape_fn((volumes, 12), |(volume, region)| shared[(volume, region % 3)])
            + 1.2 * noise(volumes, 12, seed)),
    )
}

/// For each measure, Welch's t of 100 recordings of 900 volumes against 100 of 150.
fn effects_of_length(measures: &[Measure], threshold: f64) -> Vec<f64> {
    const SUBJECTS: u64 = 100;
    let pipeline = Pipeline::new().edges(EdgeRule::AtLeast(threshold)).unwrap();
    let settings = Measures::new(measures.iter().copied())
        .communities(CommunitySearch::new().omega(0.2).runs(1))
        .states(StateSearch::new(3).starts(1))
        .systems(Systems::new((0..12).map(|region| region % 3)));
    let values_of = |volumes: usize, seed: u64| -> Vec<f64> {
        let (whole, nodes) =
            settings.of_recording(&stationary(volumes, seed).into(), &pipeline).unwrap();
        let value = |(place, measure): (usize, &Measure)| {
            if measure.is_of_network() {
                whole[place]
            } else {
                nodes.row(place).mapv(f64::abs).mean().unwrap()
            }
        };
        measures.iter().enumerate().map(value).collect()
    };
    let groups = [(150, 0), (900, SUBJECTS)].map(|(volumes, first)| {
        (first..first + SUBJECTS)
            .into_par_iter()
            .map(|seed| values_of(volumes, seed))
            .collect::<Vec<_>>()
    });
    let t = |place: usize| {
        let [(short, short_error), (long, long_error)] = groups.each_ref().map(|group| {
            let of_measure: Vec<f64> =
                group.iter().map(|values| values[place]).filter(|value| !value.is_nan()).collect();
            (
                mean(&of_measure).unwrap_or(f64::NAN),
                standard_deviation(&of_measure).unwrap_or(f64::NAN)
                    / (of_measure.len() as f64).sqrt(),
            )
        });
        (long - short) / short_error.hypot(long_error)
    };
    (0..measures.len()).map(t).collect()
}

/// A measure that does not change has a t beyond 4 once in 10,000 times. Some change only in sparse networks.
#[test]
fn the_measures_that_change_with_length_are_those_that_say_so() {
    let all: Vec<Measure> = Measure::all().collect();
    let effects = effects_of_length(&all, 0.5).into_iter().zip(effects_of_length(&all, 0.75));
    let is_wrong = |(measure, (dense, sparse)): &(&Measure, (f64, f64))| {
        (dense.abs().max(sparse.abs()) > 4.0) != measure.about().changes_with_length
    };
    assert_eq!(all.iter().zip(effects).filter(is_wrong).collect::<Vec<_>>(), []);
}

struct Pearson;

impl ConnectivityMethod for Pearson {
    fn about(&self) -> About {
        About::new("pearson", "")
    }

    fn window(&self) -> Option<SlidingWindow> {
        SlidingWindow::seconds(40.0, 20.0).ok()
    }

    fn gives_correlations(&self) -> bool {
        true
    }

    fn weigh(&self, series: &TimeSeries, volumes: &[usize], mut weights: ArrayViewMut2<f64>) {
        let signal = |region: usize| {
            volumes.iter().map(|&volume| series.values()[(volume, region)]).collect::<Vec<_>>()
        };
        for ((a, b), weight) in weights.indexed_iter_mut() {
            *weight = pearson(&signal(a), &signal(b))
                .ok()
                .flatten()
                .map_or(0.0, |found| found.coefficient);
        }
    }
}

#[test]
fn an_own_method_of_connectivity_gets_the_gaps_of_a_built_in_one() {
    let signals = stationary(150, 1)
        .censor(30..52)
        .unwrap()
        .with_run_starts([85])
        .unwrap()
        .with_missing_regions([4])
        .unwrap();
    let methods = [Connectivity::own(&Pearson), Connectivity::Window(Pearson.window().unwrap())];
    let [custom, built_in] = methods.map(|method| method.correlate(&signals).unwrap());
    assert!(!custom.unobserved_steps().is_empty());
    for step in 0..built_in.step_count() {
        assert_abs_diff_eq!(
            custom.weight(step, 0, 3).unwrap_or(9.0),
            built_in.weight(step, 0, 3).unwrap_or(9.0),
            epsilon = 1e-12
        );
    }
    for rule in [EdgeRule::AtLeast(0.4), EdgeRule::Deviations(1.0)] {
        let [custom, built_in] = methods.map(|method| {
            Pipeline::new()
                .connectivity(method)
                .edges(rule)
                .unwrap()
                .network(&signals.clone().into())
                .unwrap()
        });
        assert!(custom == built_in && custom.lost_nodes() == [4] && custom.run_starts().len() == 1);
    }
}

struct Volatility(&'static str, usize);

impl MeasureMethod for Volatility {
    fn about(&self) -> About {
        About::new(self.0, "").levels(true, true)
    }

    fn of_network(&self, input: &MeasureInput) -> Option<f64> {
        chronnectome_metrics::volatility(input.network)
    }

    fn of_nodes(&self, _: &MeasureInput) -> Option<Array1<f64>> {
        Some(Array1::zeros(self.1))
    }
}

struct Rewired;

impl NullMethod for Rewired {
    fn about(&self) -> About {
        About::new("rewired", "")
    }

    fn draw(&self, network: &TemporalGraph, rng: &mut SeededRng) -> TemporalGraph {
        RandomisedEdges::new(network).sample(rng)
    }
}

#[test]
fn an_own_measure_and_null_model_give_what_their_built_in_twins_give() {
    let (subjects, built_in) =
        ([Subject::new("a", stationary(200, 2))], "volatility".parse().unwrap());
    let test = |measure: Measure, null| {
        let results = NullStudy::new(Measures::new([measure]), null, NullTest::new(19))
            .run(&subjects)
            .unwrap();
        results.cohort[0].test.clone().unwrap()
    };
    let custom = Measure::own(&Volatility("own", 3));
    assert_eq!(test(custom, NullModel::own(&Rewired)), test(built_in, NullModel::Rte));

    let list = ContactSequence::from(&Pipeline::new().network(&stationary(200, 2).into()).unwrap());
    let values = Measures::new([custom, built_in]).of_network(&list).unwrap();
    assert!(values[0] > 0.0 && values[0] == values[1]);
    assert_fails(
        Measures::new([custom]).of_network_and_nodes(&list),
        "own gave 3 values for 12 nodes",
    );
    let twins = Measures::new([built_in, Measure::own(&Volatility("volatility", 12))]);
    assert_fails(
        NullStudy::new(twins, NullModel::Rte, NullTest::new(9)).run(&subjects),
        "two measures are named volatility",
    );
}

#[test]
fn a_test_of_weights_does_not_depend_on_the_threshold() {
    let [low, high] = [0.3, 0.6].map(|threshold| {
        let study = NullStudy::new(
            Measures::new(["variability".parse().unwrap()]),
            NullModel::Phase,
            NullTest::new(19),
        );
        let study = study.pipeline(Pipeline::new().edges(EdgeRule::AtLeast(threshold)).unwrap());
        study.run(&[Subject::new("a", stationary(200, 3))]).unwrap().cohort
    });
    assert_eq!(low, high);
}
