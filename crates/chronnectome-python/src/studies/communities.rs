use std::path::PathBuf;

use chronnectome::analysis::Systems;
use chronnectome::analysis::communities::{CommunityStudy, SubjectCommunities};
use chronnectome::io::SweepDirectory;
use chronnectome::metrics::communities::{Communities, CommunitySearch, Partition};
use chronnectome::ndarray::{Array1, Array2, Ix2};
use chronnectome::plot;
use pyo3::prelude::*;

use super::{pipeline_for, runner_for, warn_of_failures};
use crate::cohort::Subjects;
use crate::error::{Result, warn_of};
use crate::from_python::{FromPython, Given, Object, array, field};
use crate::graphs::WeightedTemporalGraph;
use crate::settings::set;
use crate::to_python::{ToPython, dictionary, record};
use crate::work::in_parallel;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: community_search, community_study, community_labels, allegiance_matrix)
}

#[pyfunction]
fn community_search<'py>(
    settings: &Object<'py>,
    weights: &WeightedTemporalGraph,
) -> Result<Object<'py>> {
    let (py, search) = (settings.py(), CommunitySearch::from_python(settings)?);
    in_parallel(&false.into_python(py)?, |_| search.run(&weights.0))?.into_python(py)
}

#[pyfunction]
fn community_study<'py>(
    settings: &Object<'py>,
    subjects: Given<Subjects>,
    folder: Option<PathBuf>,
) -> Result<Object<'py>> {
    let (py, Given(subjects)) = (settings.py(), subjects);
    let mut study = CommunityStudy::new(field(settings, "search")?)
        .pipeline(pipeline_for(settings, &subjects)?)
        .runner(runner_for(settings)?);
    set!(study.systems(settings.systems: Systems));
    let results = in_parallel(&settings.getattr("progress")?, |caller| {
        let study = study.progress(caller.progress());
        match folder {
            Some(folder) => study.resume(&subjects.list, &SweepDirectory::new(folder)),
            None => study.run(&subjects.list),
        }
    })??;
    warn_of(py, &results.notes)?;
    warn_of_failures(py, &results.failures)?;
    Ok(record!(
        py,
        CommunityResults {
            _values: results.values(),
            _allegiance: results.allegiance(),
            _tables: dictionary!(py, nodes: results.nodes_table(), runs: results.runs_table()),
            subjects: results.subjects,
            warnings: results.warnings,
            failures: results.failures,
            resumed: results.resumed,
            outdated: results.outdated,
        }
    ))
}

/// A figure of [step, node] labels, such as `communities.best`.
#[pyfunction]
fn community_labels<'py>(labels: &Object<'py>) -> Result<Object<'py>> {
    let partition = Partition::new(array::<i32, Ix2>(labels, "labels")?.as_array());
    plot::community_labels(&partition).into_python(labels.py())
}

/// A figure of how often each two nodes share a community.
#[pyfunction]
fn allegiance_matrix<'py>(py: Python<'py>, allegiance: Given<Array2<f64>>) -> Result<Object<'py>> {
    plot::allegiance_matrix(allegiance.0.view()).into_python(py)
}

impl ToPython for Communities {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            Communities {
                best: self.best.labels().to_owned(),
                modularity: self.modularity,
                consensus: self.consensus.labels().to_owned(),
                run_modularities: Array1::from(self.run_modularities),
                run_flexibilities: Array1::from(self.run_flexibilities),
                community_count: self.community_count,
                flexibility: self.flexibility,
                promiscuity: self.promiscuity,
                participation: self.participation,
                within_module_z: self.within_module_z,
                allegiance: self.allegiance,
            }
        ))
    }
}

impl ToPython for SubjectCommunities {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            SubjectCommunities {
                name: self.name,
                names: self.names,
                communities: self.communities
            }
        ))
    }
}
