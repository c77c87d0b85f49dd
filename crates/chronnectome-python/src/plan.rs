//! Plans, and the program that runs them.

use std::ffi::OsString;
use std::path::PathBuf;

use chronnectome::analysis::Participants;
use chronnectome::study::Plan;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cohort::Subjects;
use crate::error::{Result, warn, warn_of};
use crate::from_python::{Given, Object};
use crate::to_python::{ToPython, record};
use crate::work::in_parallel;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: run_plan, program)
}

/// `json` stands in for the text of a plan that is no file.
#[pyfunction]
fn run_plan<'py>(
    file: Option<PathBuf>,
    json: Option<String>,
    out: Option<PathBuf>,
    signals: Option<Given<Subjects>>,
    participants: Option<Given<Participants>>,
    progress: &Object<'py>,
) -> Result<Object<'py>> {
    let py = progress.py();
    let mut plan = match file {
        Some(file) => Plan::read(file)?,
        None => Plan::parse_json(&json.unwrap_or_default(), ".")?,
    };
    if let Some(Given(subjects)) = signals {
        plan = plan.subjects(subjects.list);
    }
    if let Some(Given(table)) = participants {
        plan = plan.participants(table);
    }
    let out = out.unwrap_or_else(|| plan.usual_folder());
    let outcome = in_parallel(progress, |caller| plan.progress(caller.progress()).run(&out))??;
    warn_of(py, &outcome.notes)?;
    for (old, new) in &outcome.kept {
        let (old, new) = (old.display(), new.display());
        warn(py, [format!("{old} was not as a run had left it, so it is kept as {new}")])?;
    }
    let tables = PyDict::new(py);
    for (name, table) in outcome.tables {
        tables.set_item(name, table.into_python(py)?)?;
    }
    Ok(record!(
        py,
        Outcome {
            report: std::path::absolute(&outcome.report)
                .unwrap_or(outcome.report)
                .into_pyobject(py)?,
            findings: outcome.findings,
            failures: outcome.failures,
            tables: tables,
        }
    ))
}

#[pyfunction]
fn program(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| chronnectome_cli::run(words))
}
