use std::path::PathBuf;

use chronnectome::analysis::Participants;
use chronnectome::analysis::groups::{
    CohortValues, EdgeResults, EdgeSummary, GroupStudy, GroupTest,
};
use chronnectome::io::SweepDirectory;
use chronnectome::ndarray::{Array1, Array2};
use chronnectome::plot;
use pyo3::prelude::*;

use super::{pipeline_for, warn_of_failures};
use crate::cohort::Subjects;
use crate::error::{Result, warn_of};
use crate::from_python::{FromPython, Given, Object, field, is_a};
use crate::settings::{set, switch};
use crate::to_python::{ToPython, dictionary, record};
use crate::work::in_parallel;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: group_study, group_test, values_table, values_select)
}

#[pyfunction]
fn group_study<'py>(
    settings: &Object<'py>,
    subjects: Given<Subjects>,
    folder: Option<PathBuf>,
) -> Result<Object<'py>> {
    let (py, Given(subjects)) = (settings.py(), subjects);
    let mut study =
        GroupStudy::new(field(settings, "measures")?).pipeline(pipeline_for(settings, &subjects)?);
    switch!(study.areas(settings));
    set!(study.edges(settings.edges: EdgeSummary));
    study = study.runner(super::runner_for(settings)?);
    let values = in_parallel(&settings.getattr("progress")?, |caller| {
        let study = study.progress(caller.progress());
        match folder {
            Some(folder) => study.resume(&subjects.list, &SweepDirectory::new(folder)),
            None => study.measure(&subjects.list),
        }
    })??;
    warn_of(py, &values.notes)?;
    warn_of_failures(py, &values.failures)?;
    values.into_python(py)
}

#[pyfunction]
fn group_test<'py>(
    settings: &Object<'py>,
    participants: Given<Participants>,
    values: &Object<'py>,
    missing: Vec<String>,
) -> Result<Object<'py>> {
    let py = settings.py();
    let (participants, values) =
        (participants.0.with_missing(&missing), values_of(values, &missing)?);
    let mut test = GroupTest::new(field::<String>(settings, "column")?)
        .permutations(field(settings, "permutations")?)
        .edge_threshold(field(settings, "edge_threshold")?)
        .seed(field(settings, "seed")?);
    for column in field::<Vec<String>>(settings, "covariates")? {
        test = test.covariate(column);
    }
    for column in field::<Vec<String>>(settings, "factors")? {
        test = test.factor(column);
    }
    switch!(test.ignore_usable_volumes(settings));
    switch!(test.bootstrap(settings));
    set!(test.clusters(settings.clusters: String));
    let levels = |name: &str| settings.call_method1("_as_text", (name,))?.extract::<Vec<String>>();
    test =
        levels("reference")?.into_iter().fold(test.levels(levels("levels")?), GroupTest::reference);
    let results = in_parallel(&settings.getattr("progress")?, |caller| {
        test.progress(caller.progress()).run(&participants, &values)
    })??;
    warn_of(py, &results.notes)?;
    Ok(record!(
        py,
        GroupResults {
            _contrast: results.contrast(),
            _description: results.description(),
            _tables: dictionary!(py, tests: results.table()),
            _figure: plot::group_values(&results).title(results.contrast()),
            column: results.column,
            covariates: results.covariates,
            subjects: results.subjects,
            edges: results.edges,
            warnings: results.warnings,
        }
    ))
}

#[pyfunction]
fn values_table<'py>(py: Python<'py>, values: Given<CohortValues>) -> Result<Object<'py>> {
    values.0.table().into_python(py)
}

#[pyfunction]
fn values_select<'py>(
    py: Python<'py>,
    values: &Object<'py>,
    variables: Given<Option<Vec<String>>>,
    missing: Vec<String>,
) -> Result<Object<'py>> {
    let values = values_of(values, &missing)?;
    match variables.0 {
        Some(variables) => values.select(&variables).into_python(py),
        None => values.into_python(py),
    }
}

/// A study's values, or those of a table with a row for each subject.
fn values_of(given: &Object<'_>, missing: &[String]) -> Result<CohortValues> {
    if is_a(given, "CohortValues")? {
        return CohortValues::from_python(given);
    }
    let values =
        CohortValues::from_table(&Participants::from_python(given)?.with_missing(missing))?;
    warn_of(given.py(), &values.notes)?;
    Ok(values)
}

impl ToPython for EdgeResults {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            EdgeResults {
                _tables: dictionary!(py, components: self.components_table(), edges: self.edges_table()),
                _figure: plot::edge_components(&self),
                pairs: pairs_array(&self.pairs),
                names: self.names,
                threshold: self.threshold,
                effects: Array1::from(self.result.effects),
                t: Array1::from(self.result.t),
            }
        ))
    }
}

fn pairs_array(pairs: &[(usize, usize)]) -> Array2<usize> {
    pairs.iter().map(|&(low, high)| [low, high]).collect::<Vec<_>>().into()
}

impl ToPython for CohortValues {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            CohortValues {
                subjects: self.subjects,
                usable_volumes: self.usable_volumes,
                censored_volumes: self.censored_volumes,
                variables: self.variables,
                values: self.values,
                pairs: pairs_array(&self.pairs),
                edges: self.edges,
                names: self.names,
                failures: self.failures,
                resumed: self.resumed,
                outdated: self.outdated,
                warnings: self.warnings,
            }
        ))
    }
}

/// What only tells of the run is not read.
impl FromPython for CohortValues {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        let mut values = Self::default();
        values.subjects = field(value, "subjects")?;
        values.usable_volumes = field(value, "usable_volumes")?;
        values.censored_volumes = field(value, "censored_volumes")?;
        values.variables = field(value, "variables")?;
        values.values = field(value, "values")?;
        let pairs = crate::graphs::rows::<2>(&value.getattr("pairs")?, "two regions")?;
        values.pairs = pairs.into_iter().map(Into::into).collect();
        values.edges = field(value, "edges")?;
        values.names = field(value, "names")?;
        Ok(values)
    }
}
