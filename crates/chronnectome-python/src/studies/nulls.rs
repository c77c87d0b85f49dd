use std::path::PathBuf;

use chronnectome::analysis::NullTest;
use chronnectome::analysis::nulls::{MeasureTest, NullStudy};
use chronnectome::io::SweepDirectory;
use pyo3::prelude::*;

use super::{pipeline_for, runner_for, warn_of_failures};
use crate::cohort::Subjects;
use crate::error::{Result, warn_of};
use crate::from_python::{Given, Object, field};
use crate::to_python::{ToPython, dictionary, record};
use crate::work::in_parallel;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: null_study)
}

#[pyfunction]
fn null_study<'py>(
    settings: &Object<'py>,
    subjects: Given<Subjects>,
    folder: Option<PathBuf>,
) -> Result<Object<'py>> {
    let (py, Given(subjects)) = (settings.py(), subjects);
    let (measures, null) = (field(settings, "measures")?, field(settings, "null")?);
    let (test, pipeline): (NullTest, _) =
        (field(settings, "test")?, pipeline_for(settings, &subjects)?);
    let each_node: bool = field(settings, "each_node")?;
    let runner = runner_for(settings)?;
    let results = in_parallel(&settings.getattr("progress")?, |caller| {
        // One subject's draws say more than a count of one.
        let study = match subjects.list.len() {
            1 => NullStudy::new(measures, null, test.progress(caller.progress())).runner(runner),
            _ => NullStudy::new(measures, null, test).runner(runner.progress(caller.progress())),
        };
        let study = study.pipeline(pipeline);
        let study = if each_node { study.each_node() } else { study };
        match folder {
            Some(folder) => study.resume(&subjects.list, &SweepDirectory::new(folder)),
            None => study.run(&subjects.list),
        }
    })??;
    warn_of(py, &results.notes())?;
    warn_of_failures(py, &results.failures)?;
    Ok(record!(
        py,
        NullResults {
            _warnings: results.warnings(),
            _tables: dictionary!(py,
                subjects: results.table(),
                cohort: results.cohort_table(),
                nodes: results.nodes_table(),
                cohort_nodes: results.cohort_nodes_table(),
            ),
            cohort: results.cohort,
            failures: results.failures,
            resumed: results.resumed,
            outdated: results.outdated,
        }
    ))
}

impl ToPython for MeasureTest {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            MeasureTest {
                measure: self.measure.name(),
                test: self.test,
                p_adjusted: self.p_adjusted
            }
        ))
    }
}
