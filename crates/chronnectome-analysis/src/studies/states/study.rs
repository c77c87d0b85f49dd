use std::ops::RangeInclusive;

use chronnectome_signal::{Cleaning, Note, Pipeline};
use ndarray::{ArrayD, ArrayViewD};

use super::centres::{Layout, lost_in};
use super::steps::Stepping;
use super::{StateCentres, StateResults, StateSearch, SubjectStates, SubjectSteps};
use crate::cohort::Subject;
use crate::engine::store::Saving;
use crate::engine::{
    CohortRun, Measured, Outline, Pass, ResultStore, Runner, Stages, Task, runner_settings,
};
use crate::{BoxError, Error};

/// A cohort whose cleaned signals fit in this is cleaned once for the fit, and a larger one twice.
const KEPT_BYTES: usize = 256 << 20;

pub(super) type Store<'a> = dyn ResultStore<Measured<SubjectSteps>> + 'a;

/// Clusters the steps of a whole cohort into states. See the [module](super) for its use.
///
/// Named regions are matched by name, and a region that any subject lacks is left out of all.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct StateStudy {
    pub(super) search: StateSearch,
    pub(super) pipeline: Pipeline,
    pub(super) budget: usize,
    pub(super) chosen_from: Option<RangeInclusive<usize>>,
    pub(super) compared: Option<RangeInclusive<usize>>,
    pub(super) runner: Runner,
}

runner_settings!(StateStudy);

impl StateStudy {
    /// This search, in signals that are detrended and band-passed from 0.01 to 0.08 Hz.
    pub fn new(search: StateSearch) -> Self {
        Self {
            search,
            pipeline: Pipeline::new(),
            budget: 512 << 20,
            chosen_from: None,
            compared: None,
            runner: Runner::new(),
        }
    }

    /// Replaces that cleaning. A subject's own confounds are regressed out in any case.
    pub fn cleaning(self, cleaning: Cleaning) -> Self {
        Self { pipeline: self.pipeline.cleaning(cleaning), ..self }
    }

    /// Sets the bytes of vectors to hold, which are 512 MiB by default. Beyond it, the centres are fitted on an
    /// even sample of the steps, and every step is then computed again and labelled.
    pub fn memory(self, bytes: usize) -> Self {
        Self { budget: bytes, ..self }
    }

    /// Scores how well each of these numbers of states comes back, and fits the one that stands out in place of the search's own.
    ///
    /// The states are fitted to halves of the people, and scored on the other halves. A number stands out if its last state
    /// improves that score at least three times as much as any further state does. If none does, the number whose halves
    /// agree best is taken, with a note. A range of one number only scores it. At most 200 people are compared, and each
    /// number costs about seven fits.
    pub fn choose(self, states: RangeInclusive<usize>) -> Self {
        Self { chosen_from: Some(states), ..self }
    }

    /// Also fits each of these numbers of states, for its inertia and silhouette.
    pub fn compare(self, states: RangeInclusive<usize>) -> Self {
        Self { compared: Some(states), ..self }
    }

    /// Fits the states, numbers them by falling occupancy, and labels every step. A [shard](Self::shard) fits
    /// nothing: its result has no centres, and its steps have no states.
    ///
    /// # Errors
    /// If there are no subjects, more states than different steps, or a subject has no signals or no observed
    /// step, or has other regions than most.
    pub fn run(&self, subjects: &[Subject]) -> Result<StateResults, Error> {
        self.runner.cancellable(|| self.fit(subjects, None))
    }

    /// As [`run`](Self::run), but saves what it finds of each subject alone, and uses what is saved. The fit needs all
    /// subjects' vectors, so those are always computed again.
    ///
    /// # Errors
    /// As `run`, or if the store fails.
    pub fn resume(
        &self,
        subjects: &[Subject],
        store: &impl ResultStore<Measured<SubjectSteps>>,
    ) -> Result<StateResults, Error> {
        self.runner.cancellable(|| self.fit(subjects, Some(store)))
    }

    /// Labels a new cohort by the [`centres`](StateResults::centres) of an earlier one, whose regions have
    /// these `names` if they are known. Give the kind and the distance that they were fitted with.
    ///
    /// # Errors
    /// As [`run`](Self::run), or if the centres have other regions or another kind.
    pub fn label(
        &self,
        subjects: &[Subject],
        centres: ArrayViewD<f64>,
        names: Option<&[String]>,
    ) -> Result<StateResults, Error> {
        let names = names.map(<[String]>::to_vec);
        self.label_by(subjects, &StateCentres { names, ..StateCentres::new(centres.to_owned()) })
    }

    /// As [`label`](Self::label), and refuses centres that are known to be of another kind or distance.
    ///
    /// # Errors
    /// As `label`.
    pub fn label_by(
        &self,
        subjects: &[Subject],
        states: &StateCentres,
    ) -> Result<StateResults, Error> {
        self.runner.cancellable(|| self.label_with(subjects, states, None))
    }

    /// As [`label_by`](Self::label_by), but saves each subject's result when it is ready, and uses a saved one that has the same
    /// input, settings and regions.
    ///
    /// # Errors
    /// As `label_by`, or if the store fails.
    pub fn resume_labelling(
        &self,
        subjects: &[Subject],
        states: &StateCentres,
        store: &impl ResultStore<Measured<SubjectSteps>>,
    ) -> Result<StateResults, Error> {
        self.runner.cancellable(|| self.label_with(subjects, states, Some(store)))
    }

    /// The [`values`](StateResults::values) that one subject has under given centres.
    #[doc(hidden)]
    pub fn values_of(&self, states: &StateCentres, subject: &Stages) -> Result<Vec<f64>, BoxError> {
        let task = Stepping {
            search: &self.search,
            pipeline: &self.pipeline,
            centres: Some(states),
            kept_bytes: 0,
        };
        let found = task.compute(subject)?.into_states(String::new(), &Outline::default());
        Ok(super::results::values_of(&[found]).values.into_iter().collect())
    }

    pub(super) fn steps(
        &self,
        subjects: &[Subject],
        centres: Option<&StateCentres>,
        store: Option<&Store<'_>>,
    ) -> Result<CohortRun<SubjectSteps>, Error> {
        self.search.check()?;
        let kept_bytes = KEPT_BYTES / subjects.len().max(1);
        let task = Stepping { search: &self.search, pipeline: &self.pipeline, centres, kept_bytes };
        let mut pass = Pass::new(&self.runner, &task, store.map(|store| Saving::of(&task, store)));
        pass.stage = if centres.is_some() { "labelling" } else { "subjects" };
        pass.run(subjects)
    }

    fn label_with(
        &self,
        subjects: &[Subject],
        states: &StateCentres,
        store: Option<&Store<'_>>,
    ) -> Result<StateResults, Error> {
        states.check_fit(&self.search, &self.pipeline.cleaning_in_words())?;
        // A saved subject lacks the probabilities and moments of a hidden Markov model.
        let run = self.steps(subjects, Some(states), store.filter(|_| states.hidden.is_none()))?;
        let hidden = states.hidden_in_order(run.names.as_deref())?;
        let mut centres = states.in_order(run.names.as_deref())?;
        if let Some(first) = run.subjects.first() {
            let lost = [lost_in(centres.view()), run.left_out.clone()].concat();
            let layout = Layout::new(self.search.kind, first.outline.regions, &lost);
            centres = layout.spread(&layout.gather(centres.view())?);
        }
        Ok(StateResults { hidden, ..self.results(run, centres) })
    }

    pub(super) fn results(
        &self,
        run: CohortRun<SubjectSteps>,
        centres: ArrayD<f64>,
    ) -> StateResults {
        let CohortRun { subjects, names, failures, resumed, outdated, mut notes, .. } = run;
        let subjects: Vec<SubjectStates> = subjects
            .into_iter()
            .map(|subject| subject.output.into_states(subject.name, &subject.outline))
            .collect();
        let private = private_states(&subjects, centres.shape().first().copied().unwrap_or(0));
        notes.extend(private.map(|text| Note::warning("private_state", text)));
        if subjects.iter().any(|of_subject| of_subject.sequence.seconds.is_none()) {
            let message = "without a repetition time there are no dwell times or switching rates";
            notes.push(Note::notice("no_repetition_time", message));
        }
        let [kind, distance] = self.search.names().map(String::from);
        let warnings = Note::messages(&notes);
        StateResults {
            centres,
            names,
            subjects,
            fitted_steps: 0,
            counts: Vec::new(),
            kind,
            distance,
            cleaning: self.pipeline.cleaning_in_words(),
            hidden: None,
            warnings,
            notes,
            failures,
            resumed,
            outdated,
        }
    }
}

/// Warns of each state that is mostly one subject's, in a cohort where chance would not make it so.
fn private_states(subjects: &[SubjectStates], states: usize) -> impl Iterator<Item = String> {
    (0..states).filter(|_| subjects.len() >= 8).filter_map(|state| {
        let steps = |of_subject: &&SubjectStates| of_subject.sequence.steps_in(state);
        let (most, all) = (subjects.iter().max_by_key(steps)?, subjects.iter().map(|of_subject| steps(&of_subject)).sum::<usize>());
        (2 * steps(&most) > all).then(|| format!("state {state} has {} of its {all} steps in {}, so it is that subject's, and not the cohort's: try fewer states", steps(&most), most.name))
    })
}
