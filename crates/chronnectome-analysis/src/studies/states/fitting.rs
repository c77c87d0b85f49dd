//! Fits a cohort's states: how many, and then by k-means or by a hidden Markov model.

use chronnectome_signal::Note;
use ndarray::{Array2, Axis};

use super::centres::Layout;
use super::sample::Sample;
use super::study::Store;
use super::{StateCentres, StateCount, StateResults, StateSearch, StateStudy, SubjectSteps};
use crate::Error;
use crate::cohort::Subject;
use crate::engine::CohortRun;

impl StateStudy {
    pub(super) fn fit(
        &self,
        subjects: &[Subject],
        store: Option<&Store<'_>>,
    ) -> Result<StateResults, Error> {
        if let Some(range) = &self.chosen_from {
            crate::error::require(
                *range.start() >= 1 && !range.is_empty(),
                "the least number of states",
                *range.start() as f64,
                "from 1 to the largest",
            )?;
            StateSearch::new(*range.end()).check()?;
        }
        let mut run = self.steps(subjects, None, store)?;
        if self.runner.is_shard() {
            let regions = run.subjects.first().map_or(0, |subject_run| subject_run.outline.regions);
            return Ok(self.results(
                run,
                Layout::new(self.search.kind, regions, &[]).spread(&Array2::zeros((0, 0))),
            ));
        }
        let axes = self.search.is_hidden_markov.then(|| self.axes(subjects, &run)).transpose()?;
        let (mut study, mut counts) = (self.clone(), Vec::new());
        if let Some(range) = &self.chosen_from {
            let (found, note) = self.stability(range, subjects, &run.subjects, axes.as_ref())?;
            study.search.states = found
                .iter()
                .find(|count| count.chosen)
                .map_or(*range.start(), |count| count.states);
            for subject in run.subjects.iter_mut() {
                subject.output.sequence.count = study.search.states;
            }
            run.notes.extend(note);
            counts = found;
        }
        let mut results = match axes {
            Some(axes) => study.fit_markov(subjects, run, axes)?,
            None => study.fit_centres(subjects, run, store)?,
        };
        for StateCount { states, inertia, silhouette, .. } in results.counts.drain(..) {
            let scored = counts.extract_if(.., |count| count.states == states).next();
            counts.push(StateCount {
                inertia,
                silhouette,
                ..scored.unwrap_or(StateCount::blank(states))
            });
        }
        counts.sort_by_key(|count| count.states);
        Ok(StateResults { counts, ..results })
    }

    fn fit_markov(
        &self,
        subjects: &[Subject],
        mut run: CohortRun<SubjectSteps>,
        axes: Array2<f64>,
    ) -> Result<StateResults, Error> {
        if self.compared.is_some() {
            return Err(Error::Choice { problem: "a hidden Markov model has no inertia or silhouette to compare: choose from a range instead".into() });
        }
        let data = self.projected(subjects, &run.subjects, &axes)?;
        let hidden = self.fit_hidden(&data, axes, &mut run)?;
        let (fitted_steps, centres) = (
            data.iter().map(|subject| subject.observed().len()).sum(),
            hidden.means_in_regions(hidden.chain.means()),
        );
        Ok(StateResults {
            fitted_steps,
            hidden: Some(hidden),
            ..self.results(run, centres.into_dyn())
        })
    }

    fn fit_centres(
        &self,
        subjects: &[Subject],
        mut run: CohortRun<SubjectSteps>,
        store: Option<&Store<'_>>,
    ) -> Result<StateResults, Error> {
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
            for (subject_run, steps) in run.subjects.iter_mut().zip(&steps) {
                subject_run
                    .output
                    .sequence
                    .fill(steps, labels.split_off(..steps.len()).unwrap_or_default());
            }
        } else {
            let states = StateCentres {
                names: run.names.clone(),
                ..StateCentres::new(layout.spread(&clusters.centres))
            };
            let fitted: Vec<Subject> = run
                .subjects
                .iter()
                .map(|subject_run| subjects[subject_run.index].clone())
                .collect();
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
            let fitted = k_means.fit(points)?;
            Ok(StateCount {
                states,
                inertia: fitted.inertia,
                silhouette: k_means.silhouette(points, &fitted.labels)?,
                ..StateCount::blank(states)
            })
        };
        self.compared.clone().into_iter().flatten().map(count).collect()
    }
}

/// Numbers the states by their falling share of all steps, and returns each one's old number.
fn by_occupancy(run: &mut CohortRun<SubjectSteps>, states: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..states).collect();
    order.sort_by_cached_key(|&state| {
        std::cmp::Reverse(
            run.subjects
                .iter()
                .map(|subject_run| subject_run.output.sequence.steps_in(state))
                .sum::<usize>(),
        )
    });
    for state in
        run.subjects.iter_mut().flat_map(|subject_run| &mut subject_run.output.sequence.states)
    {
        *state = state.and_then(|old| order.iter().position(|&number| number == old));
    }
    order
}
