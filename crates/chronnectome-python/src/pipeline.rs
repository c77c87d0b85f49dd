//! The steps from signals to a network.

use chronnectome::signal::{Cleaning, Connectivity, Pipeline, Recording, TimeSeries};
use pyo3::prelude::*;

use crate::error::{Result, warn, warn_of};
use crate::from_python::{Given, Object};
use crate::graphs::WeightedTemporalGraph;
use crate::to_python::ToPython;
use crate::work::serially;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: clean, correlate, pipeline_weights, pipeline_threshold, pipeline_network)
}

#[pyfunction]
fn clean<'py>(
    py: Python<'py>,
    cleaning: Given<Cleaning>,
    recording: Given<Recording>,
) -> Result<Object<'py>> {
    let pipeline = Pipeline::new().cleaning(cleaning.0);
    warn_of(py, &pipeline.notes(&recording.0))?;
    serially(py, || pipeline.signals(&recording.0))?.into_python(py)
}

#[pyfunction]
fn correlate<'py>(
    py: Python<'py>,
    method: Given<Connectivity>,
    series: Given<TimeSeries>,
) -> Result<Object<'py>> {
    warn(py, series.0.warnings())?;
    serially(py, || method.0.correlate(&series.0))?.into_python(py)
}

#[pyfunction]
fn pipeline_weights<'py>(
    py: Python<'py>,
    pipeline: Given<Pipeline>,
    recording: Given<Recording>,
) -> Result<Object<'py>> {
    warn_of(py, &pipeline.0.notes(&recording.0))?;
    serially(py, || pipeline.0.weights(&recording.0))?.into_python(py)
}

#[pyfunction]
fn pipeline_threshold<'py>(
    py: Python<'py>,
    pipeline: Given<Pipeline>,
    weights: &WeightedTemporalGraph,
) -> Result<Object<'py>> {
    serially(py, || pipeline.0.threshold(weights.0.clone()))?.into_python(py)
}

#[pyfunction]
fn pipeline_network<'py>(
    py: Python<'py>,
    pipeline: Given<Pipeline>,
    recording: Given<Recording>,
) -> Result<Object<'py>> {
    warn_of(py, &pipeline.0.notes(&recording.0))?;
    let network = serially(py, || pipeline.0.network(&recording.0))??;
    warn_of(py, chronnectome::signal::Note::of_density(&network).as_slice())?;
    network.into_python(py)
}
