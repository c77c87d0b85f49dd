//! The package's dataclasses of settings, read into the libraries' builders.

mod analysis;
mod reading;
mod signal;

use chronnectome::analysis::states::StateSearch;
use chronnectome::analysis::{Measure, Measures, NullModel, NullTest, SyntheticBold};
use chronnectome::io::{AtlasReader, RecordingReader, TimeSeriesReader};
use chronnectome::metrics::communities::CommunitySearch;
use chronnectome::signal::{Cleaning, Connectivity, Pipeline};
use pyo3::prelude::*;

use crate::error::{Result, value_error};
use crate::from_python::{FromPython, Object};

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: check, measure_names, null_model_names)
}

/// Calls a builder's method with a field, unless that is `None`.
macro_rules! set {
    ($builder:ident.$method:ident($settings:ident.$name:ident: $type:ty)) => {
        if let Some(value) =
            $crate::from_python::field::<Option<$type>>($settings, stringify!($name))?
        {
            $builder = $builder.$method(value);
        }
    };
}
pub(crate) use set;

/// Calls a builder's method if the field of its name is true.
macro_rules! switch {
    ($builder:ident.$method:ident($settings:ident)) => {
        if $crate::from_python::field($settings, stringify!($method))? {
            $builder = $builder.$method();
        }
    };
}
pub(crate) use switch;

/// Reads settings as they are made, so that a mistake shows on its own line.
#[pyfunction]
fn check(settings: &Object<'_>, name: &str) -> Result<()> {
    fn reads<T: FromPython>(settings: &Object<'_>) -> Result<()> {
        T::from_python(settings).map(drop)
    }
    match name {
        "AtlasReader" => reads::<AtlasReader>(settings),
        "Cleaning" => reads::<Cleaning>(settings),
        "CommunitySearch" => reads::<CommunitySearch>(settings),
        "Connectivity" | "SlidingWindow" => reads::<Connectivity>(settings),
        "Measures" => reads::<Measures>(settings),
        "NullModel" => reads::<NullModel>(settings),
        "NullTest" => reads::<NullTest>(settings),
        "Pipeline" => reads::<Pipeline>(settings),
        "RecordingReader" => reads::<RecordingReader>(settings),
        "StateSearch" => reads::<StateSearch>(settings),
        "SyntheticBold" => reads::<SyntheticBold>(settings),
        "TimeSeriesReader" => reads::<TimeSeriesReader>(settings),
        _ => Err(value_error(format!("{name} has no check"))),
    }
}

#[pyfunction]
fn measure_names() -> Vec<&'static str> {
    Measure::all().map(Measure::name).collect()
}

#[pyfunction]
fn null_model_names() -> Vec<&'static str> {
    NullModel::names().collect()
}
