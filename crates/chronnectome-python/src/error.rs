//! The libraries' errors as Python's, and their warnings too.

use std::error::Error as StdError;

use chronnectome::io::{self, Setting};
use chronnectome::{analysis, graph, metrics, models, plot, signal, stats, study};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

/// An exception, which `?` makes of any error of the libraries.
pub(crate) struct Error(PyErr);

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn value_error(message: impl Into<String>) -> Error {
    Error(PyValueError::new_err(message.into()))
}

pub(crate) fn wrong_type(found: &Bound<'_, PyAny>, expected: &str) -> Error {
    let is_method = found
        .getattr("__self__")
        .is_ok_and(|owner| !owner.is_none() && !owner.is_instance_of::<PyModule>());
    let found = match found.get_type().name() {
        _ if is_method => "a method: call it, with ()".into(),
        Ok(name) => name.to_string(),
        Err(_) => "that".into(),
    };
    Error(PyTypeError::new_err(format!("expected {expected}, not {found}")))
}

impl Error {
    /// Says which argument a `TypeError` or `ValueError` is about.
    pub(crate) fn about(self, py: Python<'_>, name: &str) -> Self {
        let message = format!("{name}: {}", self.0.value(py));
        if self.0.is_instance_of::<PyTypeError>(py) {
            Self(PyTypeError::new_err(message))
        } else if self.0.is_instance_of::<PyValueError>(py) {
            value_error(message)
        } else {
            self
        }
    }

    fn of_library(error: &(dyn StdError + 'static)) -> Self {
        let causes = || std::iter::successors(Some(error), |&error| error.source());
        let message = match causes().find_map(keyword_for) {
            Some(keyword) => format!("{error} ({keyword})"),
            None => error.to_string(),
        };
        match causes().find_map(|cause| cause.downcast_ref::<std::io::Error>()) {
            // The kind chooses the subclass of OSError.
            Some(cause) => Self(std::io::Error::new(cause.kind(), message).into()),
            None => value_error(message),
        }
    }
}

/// The keyword argument that would settle a doubt.
fn keyword_for(error: &(dyn StdError + 'static)) -> Option<&'static str> {
    let of_signals = match error.downcast_ref() {
        Some(analysis::Error::Signal(cause)) => Some(cause),
        _ => error.downcast_ref(),
    };
    match of_signals {
        Some(signal::Error::MissingRepetitionTime { .. }) => {
            return Some("repetition_time=SECONDS");
        }
        Some(signal::Error::Gap { .. }) => return Some("censor_gaps=True"),
        _ => {}
    }
    let io::Error::NeedsSetting { setting, .. } = error.downcast_ref()? else { return None };
    Some(match setting {
        Setting::RepetitionTime => "repetition_time=SECONDS",
        Setting::Layout => "layout='time_by_region' or 'region_by_time'",
        Setting::Header => "header='present' or 'absent'",
        Setting::Variable => "variable=NAME, or confounds_variable=NAME",
        Setting::CensorGaps => "censor_gaps=True",
        Setting::FirstColumn => "first_column='labels' or 'data'",
        Setting::MotionUnit | Setting::MotionFormat => {
            "motion_format='hcp', 'fsl', 'spm' or 'afni'"
        }
        Setting::Atlas => "atlas=ATLAS or mask=ATLAS",
        Setting::Maps => "map=INDEX or probabilistic=True",
        Setting::Selection => "select={KEY: VALUE}",
        _ => return None,
    })
}

macro_rules! from_libraries {
    ($($error:ty),+) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                Self::of_library(&error)
            }
        }
    )+};
}
from_libraries!(
    analysis::Error,
    graph::Error,
    io::Error,
    metrics::Error,
    models::Error,
    plot::Error,
    serde_json::Error,
    signal::Error,
    stats::Error,
    study::Error
);

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

/// An item of one of the package's Python modules.
pub(crate) fn helper<'py>(
    py: Python<'py>,
    module: &str,
    name: &str,
) -> PyResult<Bound<'py, PyAny>> {
    py.import(format!("chronnectome.{module}"))?.getattr(name)
}

/// Issues a `DataWarning` for each text.
pub(crate) fn warn(py: Python<'_>, texts: impl IntoIterator<Item: ToString>) -> Result<()> {
    for text in texts {
        helper(py, "_warnings", "warn")?.call1((text.to_string(),))?;
    }
    Ok(())
}

/// The same for notes, whose warnings also carry their code, subject and measure.
pub(crate) fn warn_of(py: Python<'_>, notes: &[signal::Note]) -> Result<()> {
    for note in notes {
        let parts = (&note.message, &note.code, &note.subject, &note.measure);
        helper(py, "_warnings", "warn")?.call1(parts)?;
    }
    Ok(())
}
