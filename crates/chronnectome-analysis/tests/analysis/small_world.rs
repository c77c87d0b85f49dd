use std::collections::HashMap;
use std::sync::Mutex;

use approx::assert_abs_diff_eq;
use chronnectome_analysis::small_world::*;
use chronnectome_analysis::{BoxError, Subject};
use chronnectome_graph::Convention;
use chronnectome_metrics::small_worldness;
use chronnectome_models::{Geometry, Hyperbolic, Square, seeded_rng};
use chronnectome_signal::{Cleaning, Recording, SlidingWindow, TimeSeries};
use rand::distr::Distribution;

use crate::{assert_fails, noise, on_threads, series};

fn subject(index: u64, regions: usize) -> Subject {
    Subject::new(format!("s{index}"), series(&noise(180, regions, index)))
}

fn cohort(size: u64) -> Vec<Subject> {
    (0..size).map(|index| subject(index, 20)).collect()
}

/// A sweep whose data are replaced by draws from a known model.
fn sweep_of(space: impl Geometry) -> Sweep {
    let study = SmallWorldStudy::new().thresholds([0.1, 0.2, 0.3, 0.4, 0.5, 0.6]);
    let mut sweep =
        study.sweep(&(0..40).map(|index| subject(index, 64)).collect::<Vec<_>>()).unwrap();
    let mut rng = seeded_rng(1);
    for row in sweep.subjects.iter_mut().flat_map(|subject| &mut subject.rows) {
        if row.source == Source::Data {
            let model = space.with_degree(64, 11, 40.0 - 62.0 * row.threshold).unwrap();
            row.measures = small_worldness(&model.sample(&mut rng), Convention::Defined);
        }
    }
    sweep
}

#[test]
#[ignore = "slow"]
fn the_fit_recovers_the_model_that_made_the_data() {
    let fit = SmallWorldStudy::new().fit(&sweep_of(Square::new(0.15).unwrap())).unwrap();
    // Three models can match S alone, so which of them comes first is chance. C and L together must tell them apart.
    for target in [JointTarget::CL, JointTarget::CLTc] {
        let best = fit.joint_ranking(target)[0];
        let wins = best.uncertainty.as_ref().unwrap().wins.unwrap();
        assert!(best.model == Source::Rts && wins >= 0.95, "{target}: {} wins {wins}", best.model);
    }
    assert_eq!(fit.ranking(SmallWorldMeasure::SSb)[0].model, Source::Rts);
    assert_abs_diff_eq!(
        fit.ranking(SmallWorldMeasure::SSb)[0].speed.unwrap(),
        0.15,
        epsilon = 0.021
    );

    let fit = SmallWorldStudy::new().fit(&sweep_of(Hyperbolic::new(0.65, 0.6).unwrap())).unwrap();
    let best = fit.ranking(SmallWorldMeasure::S)[0];
    assert_eq!(best.model, Source::Rth);
    assert!(best.distances.mean_abs < 0.01);
    let close = fit
        .per_degree
        .iter()
        .filter(|at| at.model == Source::Rth && (at.fitted.median - at.observed).abs() < 0.03);
    assert_eq!(close.count(), 2 * 6);
}

#[test]
fn data_that_never_move_put_the_speed_on_the_boundary() {
    let fit = SmallWorldStudy::new().fit(&sweep_of(Square::new(0.0).unwrap())).unwrap();
    let square = fit
        .ranking(SmallWorldMeasure::SSb)
        .into_iter()
        .find(|fit| fit.model == Source::Rts)
        .unwrap();
    assert_eq!((square.speed, square.on_boundary), (Some(0.01), true));
}

#[test]
fn results_depend_on_the_seed_but_not_on_threads_or_the_rest_of_the_cohort() {
    let (study, subjects) = (SmallWorldStudy::new().search_draws(1).report_draws(2), cohort(3));
    let sweep = study.sweep(&subjects).unwrap();
    let run = || study.fit(&study.sweep(&subjects).unwrap()).unwrap();
    assert_eq!(on_threads(1, run), on_threads(2, run));
    assert_eq!(study.sweep(&subjects[2..]).unwrap().subjects[0], sweep.subjects[2]);
    assert_ne!(study.seed(1).sweep(&subjects).unwrap(), sweep);
}

#[test]
fn a_subject_is_cleaned_of_its_own_confounds() {
    let confound = noise(180, 1, 9);
    let signals = series(&(noise(180, 8, 1) + &confound * 5.0));
    let study = SmallWorldStudy::new().thresholds([0.5]);
    let recording = Recording::from(signals.clone()).with_confounds(&confound).unwrap();
    let sweep = study.sweep(&[Subject::new("s", recording)]).unwrap();
    let clean = Cleaning::new()
        .detrend()
        .band_pass(0.01, 0.08)
        .confounds(&confound)
        .apply(&signals)
        .unwrap();
    let network = SlidingWindow::volumes(30, 15).unwrap().correlate(&clean).unwrap().threshold(0.5);
    assert_eq!(sweep.subjects[0].rows[0].measures, small_worldness(&network, Convention::Defined));
}

#[test]
fn bad_subjects_are_named_and_can_be_skipped() {
    let broken = Subject::lazy("broken", || Err::<TimeSeries, _>("no such file"));
    let subjects = [subject(0, 21), subject(1, 20), broken, subject(3, 20)];
    let study = SmallWorldStudy::new();
    assert_fails(study.sweep(&subjects[1..]), "broken: no such file");
    assert_fails(study.sweep(&subjects[..2]), "s1: it has 20 regions, but s0 has 21");
    let without_tr = Subject::new("raw", TimeSeries::new(&noise(99, 3, 1)).unwrap());
    assert_fails(study.clone().skip_failures().sweep(&[without_tr]), "raw: the repetition time");
    let sweep = study.clone().skip_failures().sweep(&subjects).unwrap();
    assert!(sweep.failures.iter().map(|failure| &failure.name).eq(["s0", "broken"]));
    assert_eq!(sweep.subjects.len(), 2);
    assert_fails(
        study.fit(&study.clone().thresholds([0.5]).sweep(&cohort(1)).unwrap()),
        "no curve",
    );
}

#[derive(Default)]
struct Memory(Mutex<HashMap<String, SavedSweep>>);

impl SweepStore for Memory {
    fn load(&self, name: &str) -> Result<Option<SavedSweep>, BoxError> {
        Ok(self.0.lock().unwrap().get(name).cloned())
    }

    fn save(&self, saved: &SavedSweep) -> Result<(), BoxError> {
        self.0.lock().unwrap().insert(saved.result.name.clone(), saved.clone());
        Ok(())
    }
}

#[test]
fn shards_resume_into_the_whole_and_changes_are_noticed() {
    let (study, mut subjects, store) = (SmallWorldStudy::new(), cohort(5), Memory::default());
    for index in [0, 2] {
        study.clone().shard(index, 3).resume(&subjects, &store).unwrap();
    }
    let mut check = |study: SmallWorldStudy, change: Option<Subject>, counts| {
        if let Some(subject) = change {
            subjects[0] = subject;
        }
        let resumed = study.resume(&subjects, &store).unwrap();
        assert_eq!(resumed.subjects, study.sweep(&subjects).unwrap().subjects);
        assert_eq!((resumed.resumed, resumed.outdated), counts);
    };
    check(study.clone(), None, (3, 0));
    check(study.clone(), Some(Subject::new("s0", series(&noise(180, 20, 77)))), (4, 1));
    let study = study.seed(1);
    check(study.clone(), None, (0, 5));
    let study = study.convention(Convention::Published);
    check(study.clone(), None, (0, 5));
    check(study.cleaning(Cleaning::new().detrend()), None, (0, 5));
}
