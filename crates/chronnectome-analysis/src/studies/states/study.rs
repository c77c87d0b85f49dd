use std::ops::RangeInclusive;

use chronnectome_signal::{Cleaning, Note, Pipeline, Synchrony};
use ndarray::{Array2, ArrayD, ArrayViewD, Axis};

use super::centres::{Layout, lost_in};
use super::sample::Sample;
use super::steps::Stepping;
use super::{StateCentres, StateCount, StateResults, StateSearch, SubjectStates, SubjectSteps};
use crate::Error;
use crate::cohort::Subject;
use crate::engine::store::Saving;
use crate::engine::{CohortRun, Measured, Pass, ResultStore, Runner, runner_settings};

/// A cohort whose cleaned signals fit in this is cleaned once for the fit, and a larger one twice.
const KEPT_BYTES: usize = 256 << 20;

type Store<'a> = dyn ResultStore<Measured<SubjectSteps>> + 'a;

/// Clusters the steps of a whole cohort into states. See the [module](super) for its use.
///
/// Named regions are matched by name, and a region that any subject lacks is left out of all.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct StateStudy {
    pub(super) search: StateSearch,
    pub(super) pipeline: Pipeline,
    pub(super) budget: usize,
    compared: Option<RangeInclusive<usize>>,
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

    fn steps(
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
        states.check_fit(&self.search)?;
        let run = self.steps(subjects, Some(states), store)?;
        let mut centres = states.in_order(run.names.as_deref())?;
        if let Some(first) = run.subjects.first() {
            let lost = [lost_in(centres.view()), run.left_out.clone()].concat();
            let layout = Layout::new(self.search.kind, first.outline.regions, &lost);
            centres = layout.spread(&layout.gather(centres.view())?);
        }
        Ok(self.results(run, centres))
    }

    fn fit(&self, subjects: &[Subject], store: Option<&Store<'_>>) -> Result<StateResults, Error> {
        let mut run = self.steps(subjects, None, store)?;
        if self.runner.is_shard() {
            let regions = run.subjects.first().map_or(0, |own| own.outline.regions);
            return Ok(self.results(
                run,
                Layout::new(self.search.kind, regions, &[]).spread(&Array2::zeros((0, 0))),
            ));
        }
        let Sample { points, steps, is_whole } = self.sample(subjects, &run.subjects)?;
        let most = self.compared.as_ref().map_or(0, |range| *range.end()).max(self.search.states);
        if most > points.nrows() {
            return Err(Error::Choice {
                problem: format!(
                    "{most} states were asked for, but there are only {} observed steps to fit them on",
                    points.nrows()
                ),
            });
        }
        let (reporter, k_means) =
            (self.runner.reporter.clone(), self.search.k_means(self.search.states));
        let clusters =
            k_means.progress(move |progress| reporter.report(progress.into())).fit(&points)?;
        let (counts, fitted_steps) = (self.counts(&points)?, points.nrows());
        drop(points);

        let layout = Layout::new(self.search.kind, run.subjects[0].outline.regions, &run.left_out);
        if is_whole {
            let mut labels = &clusters.labels[..];
            for (own, steps) in run.subjects.iter_mut().zip(&steps) {
                own.output
                    .sequence
                    .fill(steps, labels.split_off(..steps.len()).unwrap_or_default());
            }
        } else {
            let states = StateCentres {
                names: run.names.clone(),
                ..StateCentres::new(layout.spread(&clusters.centres))
            };
            let fitted: Vec<Subject> =
                run.subjects.iter().map(|own| subjects[own.index].clone()).collect();
            let labelled = self.steps(&fitted, Some(&states), store)?;
            run.subjects = labelled.subjects;
            run.failures.extend(labelled.failures);
        }
        let order = by_occupancy(&mut run, self.search.states);
        if !clusters.is_converged {
            run.notes.push(Note::warning(
                "unsettled_states",
                "k-means had not settled after 300 rounds",
            ));
        }
        Ok(StateResults {
            fitted_steps,
            counts,
            ..self.results(run, layout.spread(&clusters.centres.select(Axis(0), &order)))
        })
    }

    fn counts(&self, points: &Array2<f32>) -> Result<Vec<StateCount>, Error> {
        let count = |states: usize| {
            let k_means = self.search.k_means(states);
            let own = k_means.fit(points)?;
            Ok(StateCount {
                states,
                inertia: own.inertia,
                silhouette: k_means.silhouette(points, &own.labels)?,
            })
        };
        self.compared.clone().into_iter().flatten().map(count).collect()
    }

    fn results(&self, run: CohortRun<SubjectSteps>, centres: ArrayD<f64>) -> StateResults {
        let CohortRun { subjects, names, failures, resumed, outdated, mut notes, .. } = run;
        let subjects: Vec<SubjectStates> = subjects
            .into_iter()
            .map(|own| SubjectStates {
                name: own.name,
                usable_volumes: own.outline.usable_volumes,
                censored_volumes: own.outline.censored_volumes,
                sequence: own.output.sequence,
                synchrony: own
                    .output
                    .synchrony
                    .map(|(mean, metastability)| Synchrony::new(mean, metastability)),
            })
            .collect();
        let private = private_states(&subjects, centres.shape().first().copied().unwrap_or(0));
        notes.extend(private.map(|text| Note::warning("private_state", text)));
        if subjects.iter().any(|own| own.sequence.seconds.is_none()) {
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
        let steps = |own: &&SubjectStates| own.sequence.steps_in(state);
        let (most, all) = (subjects.iter().max_by_key(steps)?, subjects.iter().map(|own| steps(&own)).sum::<usize>());
        (2 * steps(&most) > all).then(|| format!("state {state} has {} of its {all} steps in {}, so it is that subject's, and not the cohort's: try fewer states", steps(&most), most.name))
    })
}

/// Numbers the states by their falling share of all steps, and returns each one's old number.
fn by_occupancy(run: &mut CohortRun<SubjectSteps>, states: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..states).collect();
    order.sort_by_cached_key(|&state| {
        std::cmp::Reverse(
            run.subjects.iter().map(|own| own.output.sequence.steps_in(state)).sum::<usize>(),
        )
    });
    for state in run.subjects.iter_mut().flat_map(|own| &mut own.output.sequence.states) {
        *state = state.and_then(|old| order.iter().position(|&own| own == old));
    }
    order
}
