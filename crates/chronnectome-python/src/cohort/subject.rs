use chronnectome::analysis::{self, BoxError, SyntheticBold};
use chronnectome::graph;
use chronnectome::signal::{self, Cleaning};
use pyo3::prelude::*;

use crate::error::{Result, warn, wrong_type};
use crate::from_python::{FromPython, Given, Object, inside};
use crate::graphs::{Network, WeightedTemporalGraph};
use crate::series::{Recording, TimeSeries};
use crate::work::serially;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Subject>()?;
    crate::add_functions!(module: synthetic_series, synthetic_cohort)
}

/// A named `TimeSeries` or `Recording` in a cohort, or the weights or the network that were made of one.
///
/// Only a `NullStudy` takes a finished network, since the other studies choose edges themselves.
#[pyclass(frozen, module = "chronnectome")]
pub(super) struct Subject {
    pub(super) subject: analysis::Subject,
    /// Whether its files say that it is filtered already.
    pub(super) is_cleaned: bool,
}

#[pymethods]
impl Subject {
    #[new]
    fn new(name: String, data: &Object<'_>) -> Result<Self> {
        // Sharing the Python objects saves a copy of the whole cohort.
        let subject = if let Ok(series) = data.cast::<TimeSeries>() {
            let series = series.clone().unbind();
            analysis::Subject::lazy(name, move || Ok::<_, BoxError>(series.get().0.clone()))
        } else if let Ok(recording) = data.cast::<Recording>() {
            let recording = recording.clone().unbind();
            analysis::Subject::lazy(name, move || Ok::<_, BoxError>(recording.get().0.clone()))
        } else if let Ok(weights) = data.cast::<WeightedTemporalGraph>() {
            let weights = weights.clone().unbind();
            analysis::Subject::lazy_weights(name, move || {
                Ok::<_, BoxError>(weights.get().0.clone())
            })
        } else {
            let network: graph::ContactSequence = match Network::of(data) {
                Ok(Network::Packed(network)) => network.into(),
                Ok(Network::Listed(network)) => network.clone(),
                // Its error says how to make signals of an array.
                Err(_) => {
                    return Err(signal::TimeSeries::from_python(data)
                        .expect_err("it is no series")
                        .about(data.py(), &name));
                }
            };
            analysis::Subject::lazy_network(name, move || Ok::<_, BoxError>(network.clone()))
        };
        Ok(Self { subject, is_cleaned: false })
    }

    /// The name by which results and a table of participants know it.
    fn name(&self) -> &str {
        self.subject.name()
    }

    fn __repr__(&self) -> String {
        format!("<Subject {}>", self.name())
    }
}

/// What a study takes: subjects, or a mapping from names to their data.
pub(crate) struct Subjects {
    pub(crate) list: Vec<analysis::Subject>,
    are_cleaned: bool,
}

impl Subjects {
    /// Warns of filtering signals for a second time.
    pub(crate) fn check_cleaning(&self, py: Python<'_>, cleaning: &Cleaning) -> Result<()> {
        let text = "XCP-D or CONN has cleaned these signals, and they are cleaned again: give cleaning=Cleaning() to take them as they are";
        warn(py, (self.are_cleaned && *cleaning != Cleaning::new()).then_some(text))
    }
}

impl FromPython for Subjects {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        let expected = "subjects, such as {name: series} or cohort.subjects(reader)";
        let mut subjects = Self { list: Vec::new(), are_cleaned: false };
        if value.hasattr("items")? {
            for item in value.call_method0("items")?.try_iter()? {
                let (name, data): (Object, Object) = item?.extract()?;
                subjects.list.push(Subject::new(name.to_string(), &data)?.subject);
            }
            return Ok(subjects);
        }
        for item in value.try_iter().map_err(|_| wrong_type(value, expected))? {
            let item = item?;
            let wrapped = inside::<Subject>(&item).ok_or_else(|| wrong_type(&item, expected))?;
            subjects.list.push(wrapped.subject.clone());
            subjects.are_cleaned |= wrapped.is_cleaned;
        }
        Ok(subjects)
    }
}

#[pyfunction]
fn synthetic_series(
    py: Python<'_>,
    runs: Given<SyntheticBold>,
    subject: Given<usize>,
) -> Result<TimeSeries> {
    Ok(TimeSeries(serially(py, || runs.0.series(subject.0))??))
}

#[pyfunction]
fn synthetic_cohort(runs: Given<SyntheticBold>, count: Given<usize>) -> Result<Vec<Subject>> {
    let bytes = (size_of::<Subject>() + 256) as f64 * count.0 as f64;
    chronnectome_internal::memory::check_available("the subjects", bytes)
        .map_err(analysis::Error::from)?;
    Ok(runs
        .0
        .cohort(0..count.0)
        .into_iter()
        .map(|subject| Subject { subject, is_cleaned: false })
        .collect())
}
