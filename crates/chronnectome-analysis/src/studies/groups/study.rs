use chronnectome_graph::raw::pair_index;
use chronnectome_internal::{Keyed, TaskKey, memory};
use chronnectome_signal::{Needs, Note, Pipeline};
use ndarray::Array2;

use super::cautions::{Lengths, many_lost_regions};
use super::measured::Values;
use super::{CohortValues, EdgeSummary, SubjectValues};
use crate::cohort::Subject;
use crate::engine::store::Converted;
use crate::engine::{CohortRun, Regions, ResultStore, Runner, Stages, Task, runner_settings};
use crate::methods::{Measure, Measures};
use crate::{BoxError, Error};

/// Raise this with any change that gives a subject other values for the same input and settings.
const METHOD_VERSION: u64 = 1;

/// Measures each subject of a cohort, for a [`GroupTest`](super::GroupTest). See the [module](super) for its use.
///
/// Named regions are matched by name, and a region that any subject lacks is left out of all.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct GroupStudy {
    pub(super) measures: Measures,
    pub(super) pipeline: Pipeline,
    pub(super) takes_areas: bool,
    pub(super) edges: Option<EdgeSummary>,
    runner: Runner,
}

runner_settings!(GroupStudy);

impl GroupStudy {
    /// These measures, of the networks of the default [`Pipeline`].
    pub fn new(measures: Measures) -> Self {
        Self {
            measures,
            pipeline: Pipeline::new(),
            takes_areas: false,
            edges: None,
            runner: Runner::new(),
        }
    }

    /// Replaces the default steps from signals to a network. Weights take only the last of them.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { measures: self.measures.of_method(pipeline.method()), pipeline, ..self }
    }

    /// Takes each measure's area over a sweep of thresholds in place of the pipeline's rule for edges, and
    /// adds `_area` to its name. Measures of weights or signals have no threshold, and stay as they are.
    ///
    /// Each subject's thresholds give average degrees of 5, 10, … 30 % of the other regions. The area is
    /// divided by that range, so it has the measure's own unit.
    pub fn areas(self) -> Self {
        Self { takes_areas: true, ..self }
    }

    /// Also keeps a value for each pair of regions.
    pub fn edges(self, summary: EdgeSummary) -> Self {
        Self { edges: Some(summary), ..self }
    }

    /// Measures the subjects in parallel, with one subject's signals in memory for each thread.
    ///
    /// # Errors
    /// If there are no subjects, a measure is only of nodes, the shard does not exist, or a subject cannot be
    /// loaded or analysed, has no observed step, or has other regions than most.
    pub fn measure(&self, subjects: &[Subject]) -> Result<CohortValues, Error> {
        self.check()?;
        self.gather(self.runner.run(&Measuring(self), subjects)?)
    }

    /// As [`measure`](Self::measure), but saves each subject's result when it is ready, and uses a saved one that has the same
    /// input, settings and regions.
    ///
    /// # Errors
    /// As `measure`, or if the store fails.
    pub fn resume(
        &self,
        subjects: &[Subject],
        store: &impl ResultStore<SubjectValues>,
    ) -> Result<CohortValues, Error> {
        self.resume_from(subjects, store)
    }

    fn resume_from(
        &self,
        subjects: &[Subject],
        store: &dyn ResultStore<SubjectValues>,
    ) -> Result<CohortValues, Error> {
        self.check()?;
        self.gather(self.runner.resume(&Measuring(self), subjects, &Converted(store))?)
    }

    fn check(&self) -> Result<(), Error> {
        if let Some(measure) = self.measures.list.iter().find(|measure| !measure.is_of_network()) {
            return Err(Error::Choice {
                problem: format!("{measure} is a measure of each node, and not of the network"),
            });
        }
        self.measures.check_settings()?;
        self.measures.check(Needs::Signals)
    }

    pub(super) fn has_area(&self, measure: Measure) -> bool {
        self.takes_areas && measure.is_of_edges()
    }

    fn gather(&self, run: CohortRun<Values>) -> Result<CohortValues, Error> {
        let column = |&measure: &Measure| {
            format!("{measure}{}", if self.has_area(measure) { "_area" } else { "" })
        };
        let mut values = run.values(self.measures.list.iter().map(column), |of_subject| {
            (0..of_subject.values.len())
                .map(|place| cell(&of_subject.values, place))
                .collect::<Vec<_>>()
        });
        let regions = run.subjects.first().map_or(0, |subject_run| subject_run.order.len());
        let recordings = run.subjects.iter().map(|subject| {
            (
                subject.outline.volumes.max(subject.outline.usable_volumes),
                subject.outline.repetition_time,
            )
        });
        let lengths =
            Lengths { recordings: recordings.collect(), method: Some(self.pipeline.method()) };
        let columns = values.variables.iter().zip(values.values.columns());
        let mut notes =
            lengths.notes(columns.map(|(name, column)| (name.as_str(), column.to_vec())));
        let lost = run
            .subjects
            .iter()
            .map(|subject| (subject.outline.observation.lost_regions.len(), subject.name.as_str()));
        notes.extend(many_lost_regions(lost.collect(), run.left_out.len(), regions));
        values.warnings.extend(Note::messages(&notes));
        values.notes.extend(notes);
        if self.edges.is_some() {
            let present: Vec<usize> =
                (0..regions).filter(|place| !run.left_out.contains(place)).collect();
            values.pairs = present
                .iter()
                .flat_map(|&a| present.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
                .collect();
            let mut edges: Array2<f64> =
                memory::array("the edges", (run.subjects.len(), values.pairs.len()), 0.0)?;
            for (mut row, subject_run) in edges.outer_iter_mut().zip(&run.subjects) {
                for (value, &(a, b)) in row.iter_mut().zip(&values.pairs) {
                    let (a, b) = (subject_run.order[a], subject_run.order[b]);
                    *value = cell(&subject_run.output.edges, pair_index(a.min(b), a.max(b)));
                }
            }
            values.edges = Some(edges);
        }
        Ok(values)
    }
}

fn cell(values: &[Option<f64>], place: usize) -> f64 {
    values.get(place).copied().flatten().unwrap_or(f64::NAN)
}

struct Measuring<'a>(&'a GroupStudy);

impl Task for Measuring<'_> {
    type Output = Values;

    fn name(&self) -> &str {
        "values"
    }

    fn settings(&self) -> String {
        let GroupStudy { measures, pipeline, takes_areas, edges, runner: _ } = self.0;
        let key = measures
            .mix_into(pipeline.mix_into(TaskKey::new(0, "group values").with(METHOD_VERSION)));
        let key = key
            .with(u64::from(*takes_areas))
            .with_numbers(edges.map(|summary| f64::from(summary == EdgeSummary::Mean)));
        format!("{:016x}", key.digest())
    }

    fn key(&self) -> String {
        self.settings()
    }

    fn pipeline(&self) -> Pipeline {
        self.0.pipeline.clone()
    }

    fn regions(&self) -> Regions {
        Regions::Shared
    }

    fn compute(&self, subject: &Stages) -> Result<Values, BoxError> {
        self.0.measure_subject(subject)
    }
}
