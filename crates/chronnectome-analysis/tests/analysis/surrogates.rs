//! The level and the power of tests against a pipeline's surrogates.

use chronnectome_analysis::nulls::{MeasureTest, NullResults, NullStudy};
use chronnectome_analysis::{Measures, NullModel, NullTest, Subject};
use chronnectome_models::seeded_rng;
use chronnectome_signal::{Cleaning, Pipeline, Recording, TimeSeries};
use ndarray::{Array2, Axis};
use rand::RngExt;

use crate::noise;

const MEASURES: [&str; 4] = ["clustering", "temporal_correlation", "volatility", "s"];
const SURROGATES: [NullModel; 2] = [NullModel::Phase, NullModel::Autoregression(1)];
const VOLUMES: usize = 1200;
const REGIONS: usize = 24;

/// Stationary Gaussian signals that remember their last value.
fn remembering(columns: usize, memory: f64, seed: u64) -> Array2<f64> {
    let mut values = noise(VOLUMES, columns, seed);
    values.row_mut(0).mapv_inplace(|first| first / (1.0 - memory * memory).sqrt());
    values.accumulate_axis_inplace(Axis(0), |before, now| *now += memory * before);
    values
}

/// Signals in four communities, to which each region belongs at each volume as `community` says.
fn in_communities(seed: u64, community: impl Fn(usize, usize) -> usize) -> Array2<f64> {
    let sources = remembering(REGIONS + 4, 0.7, seed);
    Array2::from_shape_fn((VOLUMES, REGIONS), |(volume, region)| {
        sources[(volume, region)] + sources[(volume, REGIONS + community(volume, region))]
    })
}

fn recorded(values: &Array2<f64>) -> Recording {
    TimeSeries::new(values).unwrap().with_repetition_time(0.72).unwrap().into()
}

fn steady(seed: u64) -> Recording {
    recorded(&in_communities(seed, |_, region| region % 4))
}

/// With strong shared confounds, a drift, and a few wild volumes that have spike regressors.
fn confounded(seed: u64) -> Recording {
    let confounds = remembering(3, 0.9, !seed);
    let mut values = in_communities(seed, |_, region| region % 4)
        + confounds.dot(&noise(3, REGIONS, seed + (1 << 40)));
    let spikes = [100, 101, 555, 900];
    for ((volume, region), value) in values.indexed_iter_mut() {
        *value += 1000.0
            + 0.002 * (volume * region) as f64
            + if spikes.contains(&volume) { 80.0 } else { 0.0 };
    }
    recorded(&values).with_confounds(&confounds).unwrap().with_spikes(spikes).unwrap()
}

/// Without 15 % of its volumes, in bursts.
fn censored(recording: Recording, seed: u64) -> Recording {
    let (mut rng, mut moved) = (seeded_rng(seed), std::collections::BTreeSet::new());
    while moved.len() < VOLUMES * 15 / 100 {
        let start = rng.random_range(0..VOLUMES);
        moved.extend(start..VOLUMES.min(start + rng.random_range(1..=5)));
    }
    recording.censor(moved).unwrap()
}

fn run(
    null: NullModel,
    pipeline: Pipeline,
    recordings: impl Iterator<Item = Recording>,
    draws: usize,
) -> NullResults {
    let subjects: Vec<_> = recordings.map(|recording| Subject::new("s", recording)).collect();
    let measures = Measures::new(MEASURES.map(|name| name.parse().unwrap()));
    NullStudy::new(measures, null, NullTest::new(draws)).pipeline(pipeline).run(&subjects).unwrap()
}

#[test]
fn a_switch_of_communities_is_found() {
    let switching = |seed| {
        recorded(&in_communities(
            seed,
            |volume, region| if volume < VOLUMES / 2 { region % 4 } else { region / 6 },
        ))
    };
    for null in SURROGATES {
        let results = run(null, Pipeline::new(), (0..6).map(switching), 199);
        assert_eq!(results.warnings(), Vec::<String>::new());
        // Within each half the neighbours last longer than stationary signals would have them.
        let tests =
            results.subjects.iter().map(|subject| &subject.tests[1]).chain([&results.cohort[1]]);
        for test in tests.map(|measure_test| measure_test.test.as_ref().unwrap()) {
            assert!(test.p_value <= 0.01 && test.z_score.unwrap() > 3.0, "{null}");
        }
    }
}

#[test]
fn signals_that_came_filtered_are_warned_of() {
    let filtered = steady(0).clean(&Cleaning::new().band_pass(0.01, 0.08)).unwrap();
    let warnings = |null| {
        run(
            null,
            Pipeline::new().cleaning(Cleaning::new()),
            [filtered.clone().into()].into_iter(),
            9,
        )
        .warnings()
    };
    assert!(warnings(NullModel::Phase)[0].contains("look filtered already"));
    assert!(warnings(NullModel::Autoregression(1))[0].contains("far from white"));
}

#[test]
fn surrogates_keep_the_gaps_and_lose_the_confounds() {
    use chronnectome_graph::TemporalNetwork;
    use rand::distr::Distribution;

    let (pipeline, recording) = (Pipeline::new(), confounded(0).censor(300..500).unwrap());
    let network = pipeline.network(&recording).unwrap();
    for null in
        [pipeline.phase_surrogates(&recording), pipeline.autoregressive_surrogates(&recording, 1)]
    {
        let draw = null.unwrap().sample(&mut seeded_rng(0));
        assert!(
            !network.unobserved_steps().is_empty()
                && draw.unobserved_steps() == network.unobserved_steps()
        );
        // The confounds, the drift or the spikes would each join most pairs.
        assert!((draw.average_degree() - network.average_degree()).abs() < 1.0);
    }
}

#[test]
fn a_large_cohort_is_warned_of_the_autoregressions_bias() {
    let results = run(NullModel::Autoregression(1), Pipeline::new(), (0..9).map(steady), 9);
    assert!(results.warnings()[0].contains("z of about 1.2"));
}

/// Counts each measure's rejections at the 5 % level among stationary recordings, and among their `count` cohorts of four.
///
/// The tests have 48 such counts in all. At a true 5 %, one lies 3.8 standard errors from its mean less than once in 2,000
/// times.
fn assert_level(null: NullModel, count: u64, make: fn(u64) -> Recording) {
    let is_rejected = |test: &MeasureTest| test.test.as_ref().unwrap().p_value <= 0.05;
    let errors = |rejected: usize, of: u64| {
        (rejected as f64 - 0.05 * of as f64) / (0.0475 * of as f64).sqrt()
    };
    let seeds = (0..count).map(|cohort| 4 * cohort..4 * cohort + 4);
    let cohorts: Vec<_> =
        seeds.map(|seeds| run(null, Pipeline::new(), seeds.map(make), 39)).collect();
    for (place, measure) in MEASURES.iter().enumerate() {
        let subjects = cohorts.iter().flat_map(|results| &results.subjects);
        let of_subjects = subjects.filter(|subject| is_rejected(&subject.tests[place])).count();
        let of_cohorts =
            cohorts.iter().filter(|results| is_rejected(&results.cohort[place])).count();
        let found = format!(
            "{null}, {measure}: {of_subjects} subjects, and {of_cohorts} of {count} cohorts"
        );
        println!("{found}");
        assert!(errors(of_subjects, 4 * count).max(errors(of_cohorts, count)) < 3.8, "{found}");
        // A test that never rejects has no level to speak of. A fitted autoregression may be cautious.
        assert!(null != NullModel::Phase || errors(of_subjects, 4 * count) > -3.8, "{found}");
    }
}

#[test]
#[ignore = "slow"]
fn the_level_holds_for_plain_signals() {
    for null in SURROGATES {
        assert_level(null, 120, steady);
    }
}

#[test]
#[ignore = "slow"]
fn the_level_holds_with_censoring() {
    let make = |seed| censored(steady(seed), seed);
    // Censoring biases phase surrogates a little, so a larger sample holds them to a tighter share.
    assert_level(NullModel::Phase, 360, make);
    assert_level(NullModel::Autoregression(1), 120, make);
}

#[test]
#[ignore = "slow"]
fn the_level_holds_with_confounds_and_censoring() {
    for null in SURROGATES {
        assert_level(null, 120, |seed| censored(confounded(seed), seed));
    }
}
