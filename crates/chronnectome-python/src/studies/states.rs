use std::path::PathBuf;

use chronnectome::analysis::states::{HiddenStates, StateCentres, StateStudy};
use chronnectome::io::SweepDirectory;
use chronnectome::ndarray::ArrayD;
use chronnectome::plot;
use pyo3::prelude::*;

use super::{runner_for, warn_of_failures};
use crate::cohort::Subjects;
use crate::error::{Result, warn_of};
use crate::from_python::{Given, Object, field};
use crate::settings::set;
use crate::to_python::{dictionary, record};
use crate::work::in_parallel;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: state_study)
}

/// With `centres` it only labels. `fitted` is the result that they come from.
#[pyfunction]
fn state_study<'py>(
    settings: &Object<'py>,
    subjects: Given<Subjects>,
    centres: Option<Given<ArrayD<f64>>>,
    names: Given<Option<Vec<String>>>,
    fitted: Option<Object<'py>>,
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
    if let Some((least, most)) = field(settings, "choose")? {
        study = study.choose(least..=most);
    }
    let states =
        centres.map(|Given(centres)| saved_states(centres, names.0, fitted)).transpose()?;
    let results = in_parallel(&settings.getattr("progress")?, |caller| {
        let study = study.progress(caller.progress());
        match (states, folder.map(SweepDirectory::new)) {
            (Some(states), Some(store)) => study.resume_labelling(&subjects.list, &states, &store),
            (Some(states), None) => study.label_by(&subjects.list, &states),
            (None, Some(store)) => study.resume(&subjects.list, &store),
            (None, None) => study.run(&subjects.list),
        }
    })??;
    warn_of(py, &results.notes)?;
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
            covariances: results
                .hidden
                .as_ref()
                .map(|hidden| hidden.covariances_in_regions(hidden.chain.covariances())),
            probabilities: results
                .subjects
                .iter()
                .map(|subject| Some(subject.moments.as_ref()?.probabilities.mapv(f64::from)))
                .collect::<Option<Vec<_>>>(),
            _hidden: results.hidden.map(|HiddenStates { chain, axes, .. }| {
                let parts = [
                    chain.initial().into_dyn(),
                    chain.transitions().into_dyn(),
                    chain.means().into_dyn(),
                    chain.covariances().into_dyn(),
                    axes.view().into_dyn(),
                ];
                parts.map(|part| part.to_owned()).to_vec()
            }),
            cleaning: results.cleaning,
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

fn saved_states(
    centres: ArrayD<f64>,
    names: Option<Vec<String>>,
    fitted: Option<Object<'_>>,
) -> Result<StateCentres> {
    let mut states = StateCentres::new(centres);
    states.names = names;
    let Some(fitted) = fitted else { return Ok(states) };
    (states.kind, states.distance, states.cleaning) =
        (field(&fitted, "kind")?, field(&fitted, "distance")?, field(&fitted, "cleaning")?);
    if let Some(parts) = field::<Option<Vec<ArrayD<f64>>>>(&fitted, "_hidden")? {
        fn part<D: chronnectome::ndarray::Dimension>(
            parts: &[ArrayD<f64>],
            place: usize,
        ) -> Result<chronnectome::ndarray::Array<f64, D>> {
            parts
                .get(place)
                .and_then(|part| part.clone().into_dimensionality().ok())
                .ok_or_else(|| crate::error::value_error("the hidden Markov model is damaged"))
        }
        let chain = chronnectome::stats::GaussianChain::new(
            part(&parts, 0)?,
            part(&parts, 1)?,
            part(&parts, 2)?,
            part(&parts, 3)?,
        )?;
        states.hidden = Some(HiddenStates::new(chain, part(&parts, 4)?)?);
    }
    Ok(states)
}
