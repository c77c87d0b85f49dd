//! Planted states, and their planted number, for each kind of state.

use chronnectome_analysis::states::{StateCentres, StateResults, StateSearch, StateStudy};
use chronnectome_analysis::{RegionTable, Subject};
use chronnectome_signal::{Cleaning, SlidingWindow, StateKind};
use chronnectome_stats::adjusted_rand_index;
use ndarray::Array2;

use crate::{assert_fails, noise, series};

fn planted(person: usize, volume: usize, states: usize) -> usize {
    (volume / 30 + person * (volume / 90 + 1)) % states
}

/// In state k, the k-th three of 12 regions are raised, or follow a common signal, or swing against the others.
fn cohort(kind: &str, states: usize) -> Vec<Subject> {
    let subject = |person: usize| {
        let sources = noise(360, 13, 50 + person as u64);
        let value = |(volume, region): (usize, usize)| {
            let (leads, private) = (
                f64::from(region / 3 == planted(person, volume, states)),
                sources[(volume, region)],
            );
            match kind {
                "means" => private + 3.5 * leads,
                "covariances" => private * (1.0 - 0.75 * leads) + leads * sources[(volume, 12)],
                _ => {
                    0.3 * private
                        + (1.0 - 2.0 * leads) * (volume as f64 * std::f64::consts::TAU / 5.0).sin()
                }
            }
        };
        let signals =
            series(&Array2::from_shape_fn((360, 12), value)).with_run_starts([180]).unwrap();
        Subject::new(format!("p{person}"), signals.censor([7, 100, 101, 102]).unwrap())
    };
    (0..8).map(subject).collect()
}

fn study(search: StateSearch) -> StateStudy {
    StateStudy::new(search).cleaning(Cleaning::new())
}

fn agreement(results: &StateResults, states: usize) -> f64 {
    let steps = results.subjects.iter().enumerate().flat_map(|(person, subject)| {
        subject
            .sequence
            .states()
            .iter()
            .enumerate()
            .map(move |(volume, state)| (person, volume, state))
    });
    let (found, truth): (Vec<usize>, Vec<usize>) = steps
        .filter_map(|(person, volume, state)| Some(((*state)?, planted(person, volume, states))))
        .unzip();
    adjusted_rand_index(&found, &truth).unwrap()
}

#[test]
#[ignore = "slow"]
fn the_planted_number_is_chosen_for_each_kind_of_state() {
    let search = StateSearch::new(2);
    for (kind, search) in [
        ("means", search.kind(StateKind::Coactivation)),
        ("covariances", search.kind(StateKind::Window(SlidingWindow::volumes(30, 30).unwrap()))),
        ("phases", search.kind(StateKind::LeadingEigenvector)),
        ("means", search.hidden_markov()),
        ("covariances", search.hidden_markov().without_means()),
    ] {
        for states in [3, 4] {
            let results = study(search).choose(2..=5).run(&cohort(kind, states)).unwrap();
            let chosen = results.counts.iter().find(|count| count.chosen).unwrap();
            assert!(
                chosen.states == states && results.notes.is_empty(),
                "{search:?}: {:?} {:?}",
                results.counts,
                results.notes
            );
            assert!(
                chosen.seed_agreement > Some(0.95)
                    && chosen.half_agreement > Some(0.9)
                    && results.centres.shape()[0] == states
            );
        }
    }
}

#[test]
fn in_noise_no_number_stands_out() {
    let subjects: Vec<Subject> = (0..8)
        .map(|person| Subject::new(format!("p{person}"), series(&noise(200, 10, person))))
        .collect();
    for search in
        [StateSearch::new(2).kind(StateKind::Coactivation), StateSearch::new(2).hidden_markov()]
    {
        let notes = study(search).choose(2..=4).run(&subjects).unwrap().notes;
        assert!(notes.iter().any(|note| note.code == "no_clear_state_count"), "{search:?}");
    }
}

#[test]
fn a_hidden_markov_model_recovers_planted_states_through_gaps_and_labels_them_again() {
    let systems = RegionTable::new((0..12).map(|region| region.to_string()))
        .with_systems((0..12).map(|region| ["A", "B", "C", "D"][region / 3]));
    for (kind, search) in [
        ("covariances", StateSearch::new(3).hidden_markov().without_means()),
        ("means", StateSearch::new(3).hidden_markov().components(5)),
    ] {
        let (subjects, study) = (cohort(kind, 3), study(search));
        let results = study.run(&subjects).unwrap();
        assert!(
            agreement(&results, 3) > 0.9 && results.subjects[0].sequence.states()[101].is_none()
        );
        let mut names = results.names_by_systems(&systems);
        names.sort();
        assert_eq!(names, ["A", "B", "C"]);

        let (hidden, moments) =
            (results.hidden.as_ref().unwrap(), results.subjects[0].moments.as_ref().unwrap());
        let distance = (hidden.covariances_in_regions(moments.covariances.view())
            - hidden.covariances_in_regions(hidden.chain.covariances()))
        .abs();
        assert!(
            (moments.probabilities.sum() - 360.0).abs() < 0.01 && distance.mean().unwrap() < 0.1
        );

        let saved = StateCentres::from(&results);
        assert_eq!(
            study.label_by(&subjects, &saved).unwrap().values().variables,
            results.values().variables
        );
        assert_eq!(
            study.label_by(&subjects, &saved).unwrap().subjects[3].sequence,
            results.subjects[3].sequence
        );
        assert_fails(
            StateStudy::new(search).label_by(&subjects, &saved),
            "fitted with the cleaning none",
        );
        assert_fails(
            StateStudy::new(StateSearch::new(3)).label_by(&subjects, &saved),
            "fitted with the kind hidden_markov",
        );
    }
}
