//! The vectors that the centres are fitted on.

use std::sync::{Mutex, PoisonError};

use chronnectome_internal::memory;
use chronnectome_signal::TimeSeries;
use ndarray::Array2;

use super::{StateStudy, SubjectSteps};
use crate::Error;
use crate::cohort::Subject;
use crate::engine::{Regions, Stages, SubjectRun, parallel};

pub(super) struct Sample {
    pub(super) points: Array2<f32>,
    /// Each subject's steps among them.
    pub(super) steps: Vec<Vec<usize>>,
    /// Whether no observed step was passed over.
    pub(super) is_whole: bool,
}

impl StateStudy {
    pub(super) fn reloaded<'a>(
        &'a self,
        subjects: &[Subject],
        found: &'a SubjectRun<SubjectSteps>,
    ) -> Result<Stages<'a>, Error> {
        let (subject, settings) = (&subjects[found.index], (&self.pipeline, Regions::Aligned));
        Stages::new(&found.name, subject.load(true)?, settings, found.outline.placement())
            .map_err(|cause| subject.blame(cause))
    }

    /// Shows a subject's cleaned signals, which are loaded again if they were too large to keep.
    pub(super) fn with_signals<T>(
        &self,
        subjects: &[Subject],
        found: &SubjectRun<SubjectSteps>,
        work: &dyn Fn(&TimeSeries) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = match &found.output.signals {
            Some(signals) => work(signals),
            None => self.reloaded(subjects, found)?.signals().and_then(work),
        };
        outcome.map_err(|cause| subjects[found.index].blame(cause))
    }

    /// An even sample of the steps that fits the budget. `found` has at least one of the `subjects`.
    pub(super) fn sample(
        &self,
        subjects: &[Subject],
        found: &[SubjectRun<SubjectSteps>],
    ) -> Result<Sample, Error> {
        let (counts, length) = (
            found.iter().map(|subject_run| subject_run.output.sequence.states.len()),
            found[0].output.length,
        );
        let stride = counts.clone().sum::<usize>().div_ceil((self.budget / (4 * length)).max(1));
        let (mut wanted, mut before) = (Vec::<Vec<usize>>::new(), 0usize);
        for steps in counts {
            wanted
                .push((before.next_multiple_of(stride) - before..steps).step_by(stride).collect());
            before += steps;
        }
        // Each subject writes into its own part of one array, whose unused rows are then closed up.
        let rows = before.div_ceil(stride);
        memory::check_bytes("the vectors", 4.0 * rows as f64 * length as f64)?;
        let mut cells = vec![0f32; rows * length];
        let mut rest = &mut cells[..];
        let parts: Vec<Mutex<&mut [f32]>> = wanted
            .iter()
            .map(|wanted_steps| {
                Mutex::new(rest.split_off_mut(..wanted_steps.len() * length).unwrap_or_default())
            })
            .collect();
        let stage = self.runner.reporter.stage("vectors", wanted.len());
        let steps = parallel::try_map(found.len(), |place| {
            let part = |signals: &TimeSeries| {
                self.fill(
                    signals,
                    &wanted[place],
                    length,
                    &mut parts[place].lock().unwrap_or_else(PoisonError::into_inner),
                )
            };
            let steps = self.with_signals(subjects, &found[place], &part);
            stage.advance(1);
            steps
        })?;
        drop(parts);
        let (mut from, mut to) = (0, 0);
        for (with_vectors, wanted) in steps.iter().zip(&wanted) {
            if from != to {
                cells.copy_within(from..from + with_vectors.len() * length, to);
            }
            (from, to) = (from + wanted.len() * length, to + with_vectors.len() * length);
        }
        cells.truncate(to);
        let points =
            Array2::from_shape_vec((to / length, length), cells).expect("it has whole rows");
        Ok(Sample { points, steps, is_whole: stride == 1 })
    }

    /// Writes the vectors of those `wanted` steps that are observed, and returns those steps.
    fn fill(
        &self,
        signals: &TimeSeries,
        wanted: &[usize],
        length: usize,
        part: &mut [f32],
    ) -> Result<Vec<usize>, Error> {
        let mut steps = Vec::new();
        self.search.kind.vectors(signals)?.for_each(wanted.iter().copied(), |step, vector| {
            for (cell, &entry) in part[steps.len() * length..].iter_mut().zip(vector) {
                *cell = entry as f32;
            }
            steps.push(step);
        })?;
        Ok(steps)
    }
}
