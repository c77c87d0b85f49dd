//! The contest of models, in cohorts that were drawn from one of them.

use chronnectome_analysis::adequacy::{AdequacyStudy, DENSITIES, Profiles};
use chronnectome_graph::TemporalGraph;
use chronnectome_models::{Geometry, Hyperbolic, Spherical, Square, Torus, seeded_rng};
use chronnectome_stats::PowerLawTail;
use rand::distr::Distribution;

use crate::assert_fails;

const TRUTHS: [(&str, &[f64]); 4] = [
    ("spherical", &[0.3, 0.75, 0.5, 9.0]),
    ("rth", &[0.9, 0.6]),
    ("rts", &[0.15]),
    ("rtt", &[0.15]),
];

fn subject(model: &str, parameters: &[f64], seed: u64) -> [TemporalGraph; 3] {
    DENSITIES.map(|density| {
        let (degree, rng) = (39.0 * density, &mut seeded_rng(seed));
        match (model, parameters) {
            (_, &[shared, decay, noise, samples]) => Spherical::new(shared, decay, noise, samples)
                .unwrap()
                .with_degree(40, 10, degree)
                .unwrap()
                .sample(rng),
            (_, &[alpha, speed]) => Hyperbolic::new(alpha, speed)
                .unwrap()
                .with_degree(40, 10, degree)
                .unwrap()
                .sample(rng),
            ("rts", _) => {
                Square::new(parameters[0]).unwrap().with_degree(40, 10, degree).unwrap().sample(rng)
            }
            _ => {
                Torus::new(parameters[0]).unwrap().with_degree(40, 10, degree).unwrap().sample(rng)
            }
        }
    })
}

/// Thirty subjects, of which the odd ones have the second parameters.
fn cohort(model: &str, parameters: [&[f64]; 2], seed: u64) -> Profiles {
    let subjects: Vec<_> = (0..30)
        .map(|index| subject(model, parameters[index as usize % 2], 100 * seed + index))
        .collect();
    AdequacyStudy::new().of_networks(&subjects).unwrap()
}

#[test]
#[ignore = "slow"]
fn the_true_model_wins() {
    for (model, truth) in TRUTHS {
        let contest = AdequacyStudy::new().fit(&cohort(model, [truth; 2], 0)).unwrap();
        let best = contest.groups[0].best();
        println!(
            "{model}: {} wins {:?} with a misfit of {:.2}",
            best.model, best.wins, best.held_out_misfit
        );
        assert!(best.model == model && best.wins > Some(0.9) && best.held_out_misfit < 0.5);
    }
}

#[test]
#[ignore = "slow"]
fn intervals_cover_the_truth_and_random_groups_seldom_differ() {
    let groups: Vec<Option<&str>> = (0..30).map(|index| Some(["a", "b"][index % 2])).collect();
    let (mut covered, mut differing) = (Vec::new(), Vec::new());
    for ((model, truth), cohorts) in TRUTHS.into_iter().zip([8, 8, 16, 16]) {
        for seed in 0..cohorts {
            let contest = AdequacyStudy::new()
                .models(&[model])
                .unwrap()
                .seed(seed)
                .fit_by(&cohort(model, [truth; 2], seed), &groups)
                .unwrap();
            covered.extend(
                contest.groups[0]
                    .best()
                    .parameters
                    .iter()
                    .zip(truth)
                    .map(|(found, truth)| found.interval.contains(truth)),
            );
            differing.extend(contest.differences.iter().map(|test| test.p_value <= 0.05));
        }
        println!(
            "up to {model}: {:?} of {}",
            [&covered, &differing].map(|all| all.iter().filter(|holds| **holds).count()),
            covered.len()
        );
    }
    // Of 80 at 5 %, over ten fail with a chance of 0.2 %.
    assert!(
        covered.iter().filter(|holds| !**holds).count() <= 10
            && differing.iter().filter(|holds| **holds).count() <= 10
    );
    let planted = cohort("spherical", [TRUTHS[0].1, &[0.3, 0.75, 0.5, 18.0]], 99);
    let contest =
        AdequacyStudy::new().models(&["spherical"]).unwrap().fit_by(&planted, &groups).unwrap();
    assert!(
        contest.differences[3].p_value <= 0.01 && contest.differences[3].parameter == "samples"
    );
}

#[test]
fn a_speed_is_recovered_and_too_few_subjects_are_refused() {
    let (study, mut profiles) =
        (AdequacyStudy::new().models(&["rtt"]).unwrap(), cohort("rtt", [&[0.15]; 2], 1));
    assert!(
        (study.fit(&profiles).unwrap().groups[0].best().parameters[0].value - 0.15).abs() < 0.015
    );
    profiles.subjects.truncate(2);
    assert_fails(study.fit(&profiles), "has 2 of the 3 subjects");
}

#[test]
fn a_large_hyperbolic_graph_has_the_exponent_two_alpha_plus_one() {
    for alpha in [0.6, 0.9] {
        let graph = Hyperbolic::new(alpha, 0.0)
            .unwrap()
            .sparse_with_degree(100_000, 1, 10.0)
            .unwrap()
            .sample(&mut seeded_rng(1));
        let tail = PowerLawTail::fit(chronnectome_metrics::node_temporal_degree(&graph)).unwrap();
        assert!(
            (tail.exponent - (2.0 * alpha + 1.0)).abs() < 0.12
                && !tail.is_too_short()
                && tail.against_exponential > 0.0,
            "{tail:?}"
        );
    }
}
