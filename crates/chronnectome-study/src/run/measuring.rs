//! What `[measures]` takes of each subject, and of each of its conditions.

use std::sync::Arc;

use chronnectome_analysis::engine::{CohortRun, Regions, Stages, Task};
use chronnectome_analysis::{BoxError, Systems};
use chronnectome_io::SweepDirectory;
use chronnectome_signal::Pipeline;
use serde::{Deserialize, Serialize};

use super::probe::{Probe, Taken};
use super::{Study, conditions};
use crate::data::{Input, TaskEvents};
use crate::error::Result;

/// Raise this with any change that gives a subject other values for the same input and settings.
pub(super) const METHOD_VERSION: u64 = 2;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct SubjectValues {
    pub(super) whole: Taken,
    /// For each of the task's conditions, if the subject has a step in it.
    pub(super) conditions: Vec<Option<Taken>>,
    /// Each measure of the network at each step, if the report needs that.
    pub(super) courses: Vec<Vec<f64>>,
}

pub(crate) struct Measuring {
    pub(super) probe: Probe,
    task: Option<Arc<TaskEvents>>,
    takes_courses: bool,
}

impl Measuring {
    /// `None` if the plan measures nothing.
    pub(crate) fn of(study: &Study, systems: Option<Systems>) -> Result<Option<Self>> {
        let (probe, task) = (Probe::of(study.settings(), systems)?, study.found.task.clone());
        let takes_courses =
            task.is_some() || study.settings().checks().motion && study.found.has_displacements();
        let has_work = probe.has_work() && !matches!(study.found.input, Input::Values(_));
        Ok(has_work.then_some(Self { probe, task, takes_courses }))
    }

    pub(crate) fn without_conditions(self) -> Self {
        Self { task: None, ..self }
    }

    /// Only what a test of measures needs.
    pub(super) fn for_variant(self) -> Self {
        Self { probe: self.probe.without_edges(), takes_courses: false, ..self }
    }
}

impl Task for Measuring {
    type Output = SubjectValues;

    fn name(&self) -> &str {
        "measures"
    }

    fn settings(&self) -> String {
        format!("{METHOD_VERSION} {} {} {:?}", self.probe.settings(), self.takes_courses, self.task)
    }

    fn pipeline(&self) -> Pipeline {
        self.probe.pipeline.clone()
    }

    fn regions(&self) -> Regions {
        Regions::Shared
    }

    fn compute(&self, subject: &Stages) -> Result<SubjectValues, BoxError> {
        let mut values = SubjectValues::default();
        // The weights come first, since they are not kept for the network's sake alone.
        if let Some(task) = &self.task {
            values.conditions = conditions::measure(&self.probe, task, subject)?;
        }
        values.whole = self.probe.take(subject)?;
        if self.takes_courses {
            values.courses = self.probe.courses(subject)?;
        }
        Ok(values)
    }
}

pub(super) fn run(
    study: &Study,
    store: &SweepDirectory,
) -> Result<Option<(Probe, CohortRun<SubjectValues>)>> {
    let Some(task) = Measuring::of(study, study.systems())? else { return Ok(None) };
    let run = study.runner("Measuring").resume(&task, &study.roster.subjects(), store)?;
    Ok(Some((task.probe, run)))
}
