//! The measures, as functions of the same names.

mod fixed;
mod temporal;
mod weighted;

use chronnectome::analysis::{Measure, Measures};
use chronnectome::ndarray::Array2;
use chronnectome::signal::{self, Pipeline, Recording, Synchrony, TimeSeries};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Result, warn};
use crate::from_python::{FromPython, Given, Object, field};
use crate::graphs::{Network, in_either_store};
use crate::to_python::{ToPython, record};
use crate::work::{in_parallel, serially};

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    fixed::register(module)?;
    temporal::register(module)?;
    weighted::register(module)?;
    crate::add_functions!(module: measures_of_network, measures_of_recording, synchrony, leading_eigenvectors)
}

#[pyfunction]
fn measures_of_network<'py>(
    settings: &Object<'py>,
    network: &Object<'py>,
    with_nodes: bool,
) -> Result<Object<'py>> {
    let (measures, network) = (Measures::from_python(settings)?, Network::of(network)?);
    let values = serially(settings.py(), || match with_nodes {
        true => in_either_store!(network, measures.of_network_and_nodes(network)),
        false => in_either_store!(network, measures.of_network(network))
            .map(|whole| (whole, Array2::default((0, 0)))),
    })??;
    by_name(settings, values)
}

#[pyfunction]
fn measures_of_recording<'py>(
    settings: &Object<'py>,
    recording: Given<Recording>,
    pipeline: Given<Pipeline>,
) -> Result<Object<'py>> {
    let (py, measures) = (settings.py(), Measures::from_python(settings)?);
    warn(py, pipeline.0.warnings(&recording.0))?;
    let values = in_parallel(&false.into_python(py)?, |_| {
        measures.of_recording(&recording.0, &pipeline.0)
    })??;
    by_name(settings, values)
}

/// Two dictionaries: the measures of the network, and those of its nodes.
fn by_name<'py>(
    settings: &Object<'py>,
    (whole, nodes): (Vec<f64>, Array2<f64>),
) -> Result<Object<'py>> {
    let py = settings.py();
    let (of_network, of_nodes) = (PyDict::new(py), PyDict::new(py));
    // `Measures` takes each once.
    let mut list = Vec::new();
    for measure in field::<Vec<Measure>>(settings, "names")? {
        if !list.contains(&measure) {
            list.push(measure);
        }
    }
    for (place, measure) in list.into_iter().enumerate() {
        if measure.is_of_network() {
            of_network.set_item(measure.name(), whole[place])?;
        }
        if measure.is_of_nodes() && !nodes.is_empty() {
            of_nodes.set_item(measure.name(), nodes.row(place).to_owned().into_python(py)?)?;
        }
    }
    (of_network, of_nodes).into_python(py)
}

/// The mean of the Kuramoto order parameter over time, and its deviation, of signals in a narrow band.
#[pyfunction]
fn synchrony<'py>(py: Python<'py>, series: Given<TimeSeries>) -> Result<Object<'py>> {
    let Synchrony { mean, metastability, .. } = serially(py, || signal::synchrony(&series.0))??;
    Ok(record!(py, Synchrony { mean: mean, metastability: metastability }))
}

/// The leading eigenvector of the phases' coherence at each volume, as [time, region] (LEiDA, Cabral et al. 2017).
#[pyfunction]
fn leading_eigenvectors<'py>(py: Python<'py>, series: Given<TimeSeries>) -> Result<Object<'py>> {
    serially(py, || signal::leading_eigenvectors(&series.0))?.into_python(py)
}
