use std::path::PathBuf;

use chronnectome::analysis::states::{StateCentres, StateStudy};
use chronnectome::io::SweepDirectory;
use chronnectome::ndarray::ArrayD;
use chronnectome::plot;
use pyo3::prelude::*;

use super::{runner_for, warn_of_failures};
use crate::cohort::Subjects;
use crate::error::{Result, warn};
use crate::from_python::{Given, Object, field};
use crate::settings::set;
use crate::to_python::{dictionary, record};
use crate::work::in_parallel;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: state_study)
}

/// With `centres` it only labels. `fitted` has their kind and distance.
#[pyfunction]
fn state_study<'py>(
    settings: &Object<'py>,
    subjects: Given<Subjects>,
    centres: Option<Given<ArrayD<f64>>>,
    names: Given<Option<Vec<String>>>,
    fitted: Option<(Option<String>, Option<String>)>,
    folder: Option<PathBuf>,
) -> Result<Object<'py>> {
    let (py, Given(subjects), cleaning) = (settings.py(), subjects, field(settings, "cleaning")?);
    subjects.check_cleaning(py, &cleaning)?;
    let mut study = StateStudy::new(field(settings, "search")?)
        .cleaning(cleaning)
        .runner(runner_for(settings)?);
    set!(study.memory(settings.memory: usize));
    if let Some((least, most)) = field(settings, "compare")? {
        study = study.compare(least..=most);
    }
    let results = in_parallel(&settings.getattr("progress")?, |caller| {
        let study = study.progress(caller.progress());
        let states = centres.map(|Given(centres)| {
            let mut states = StateCentres::new(centres);
            (states.names, (states.kind, states.distance)) = (names.0, fitted.unwrap_or_default());
            states
        });
        match (states, folder.map(SweepDirectory::new)) {
            (Some(states), Some(store)) => study.resume_labelling(&subjects.list, &states, &store),
            (Some(states), None) => study.label_by(&subjects.list, &states),
            (None, Some(store)) => study.resume(&subjects.list, &store),
            (None, None) => study.run(&subjects.list),
        }
    })??;
    warn(py, &results.warnings)?;
    warn_of_failures(py, &results.failures)?;
    Ok(record!(
        py,
        StateResults {
            _values: results.values(),
            _tables: dictionary!(py,
                sequence: results.sequence_table(),
                transitions: results.transitions_table(),
                counts: results.counts_table(),
            ),
            _figures: dictionary!(py,
                centres: plot::state_centres(&results),
                sequences: plot::state_sequences(&results),
                occupancies: plot::state_occupancies(&results),
            ),
            centres: results.centres,
            kind: results.kind,
            distance: results.distance,
            names: results.names,
            fitted_steps: results.fitted_steps,
            warnings: results.warnings,
            failures: results.failures,
            resumed: results.resumed,
            outdated: results.outdated,
        }
    ))
}
