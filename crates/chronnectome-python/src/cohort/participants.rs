use std::path::PathBuf;

use chronnectome::{analysis, io};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::Result;
use crate::from_python::{FromPython, Given, Object, inside};
use crate::to_python::{dictionary, helper, pickled};

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Participants>()?;
    crate::add_functions!(module: read_participants)
}

/// A table with a row for each participant, or for each of their sessions, from a data frame or a dict of columns.
///
/// The identifier is the column named like `participant_id`, `subject` or `id`, or else the first, which may be a
/// frame's index. `sub-01` and `01` are one person. A column `session_id` tells a person's rows apart.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
pub(super) struct Participants(pub(super) analysis::Participants);

#[pymethods]
impl Participants {
    #[new]
    fn new(columns: Given<analysis::Participants>) -> Self {
        Self(columns.0)
    }

    /// Each row's name: its identifier, followed by its session if a person has several.
    fn names(&self) -> &[String] {
        self.0.names()
    }

    /// The columns, as text.
    fn table<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let columns = PyDict::new(py);
        for name in self.0.column_names() {
            columns.set_item(name, self.0.column(name))?;
        }
        Ok(columns)
    }

    /// The rows that have one of these values in a column.
    fn select(&self, column: &str, values: Given<Vec<String>>) -> Result<Self> {
        Ok(Self(self.0.select(column, &values.0)?))
    }

    fn __repr__(&self) -> String {
        let columns: Vec<&str> = self.0.column_names().collect();
        format!("<Participants of {} rows: {}>", self.0.names().len(), columns.join(", "))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
        let py = this.py();
        pickled(this, None, dictionary!(py, columns: this.get().table(py)))
    }
}

/// Reads a table of participants, such as participants.tsv. Identifiers keep their leading zeros.
#[pyfunction]
fn read_participants(path: PathBuf) -> Result<Participants> {
    Ok(Participants(io::read_participants(path)?))
}

impl FromPython for analysis::Participants {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        if let Some(Participants(table)) = inside(value) {
            return Ok(table.clone());
        }
        let columns = helper(value.py(), "_arrays", "text_columns")?.call1((value,))?;
        Ok(Self::new(Vec::<(String, Vec<String>)>::from_python(&columns)?)?)
    }
}
