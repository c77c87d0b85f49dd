//! The studies of a cohort. Each issues its result's warnings.

mod communities;
mod groups;
mod nulls;
mod small_world;
mod states;

use chronnectome::analysis::SubjectFailure;
use chronnectome::analysis::engine::Runner;
use chronnectome::signal::Pipeline;
use pyo3::prelude::*;

use crate::cohort::Subjects;
use crate::error::{Result, warn};
use crate::from_python::{Object, field};
use crate::settings::switch;
use crate::to_python::{ToPython, record};

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    communities::register(module)?;
    groups::register(module)?;
    nulls::register(module)?;
    small_world::register(module)?;
    states::register(module)
}

/// A study's pipeline, for these subjects.
fn pipeline_for(study: &Object<'_>, subjects: &Subjects) -> Result<Pipeline> {
    let pipeline = field(study, "pipeline")?;
    subjects.check_cleaning(study.py(), &field(&study.getattr("pipeline")?, "cleaning")?)?;
    Ok(pipeline)
}

/// The runner of a study's settings, without its progress.
fn runner_for(study: &Object<'_>) -> Result<Runner> {
    let mut runner = Runner::new();
    switch!(runner.skip_failures(study));
    if let Some((index, count)) = field(study, "shard")? {
        runner = runner.shard(index, count);
    }
    Ok(runner)
}

fn warn_of_failures(py: Python<'_>, failures: &[SubjectFailure]) -> Result<()> {
    warn(py, failures.iter().map(|failure| format!("skipped {failure}")))
}

impl ToPython for SubjectFailure {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(py, SubjectFailure { name: self.name, cause: self.cause }))
    }
}
