use std::path::PathBuf;

use chronnectome::io::{self, AtlasReader};
use pyo3::prelude::*;

use crate::error::{Result, wrong_type};
use crate::from_python::{FromPython, Given, Object, inside};
use crate::work::serially;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Atlas>()?;
    crate::add_functions!(module: read_atlas)
}

/// The regions that an image is averaged over. `AtlasReader` reads more kinds.
#[pyclass(frozen, module = "chronnectome")]
struct Atlas(io::Atlas);

#[pymethods]
impl Atlas {
    /// Reads an image of labels, with the names in a table beside it.
    #[staticmethod]
    fn read_labels(py: Python<'_>, path: PathBuf) -> Result<Self> {
        Ok(Self(serially(py, || io::Atlas::read_labels(path))??))
    }

    /// Reads a table of coordinates, for spheres of this radius in millimetres.
    #[staticmethod]
    fn read_spheres(path: PathBuf, radius: f64) -> Result<Self> {
        Ok(Self(io::Atlas::read_spheres(path, radius)?))
    }

    /// Reads the masks of white matter and CSF for CompCor, from a mask, a segmentation or probabilities.
    #[staticmethod]
    fn read_tissues(py: Python<'_>, path: PathBuf) -> Result<Vec<Self>> {
        Ok(serially(py, || io::Atlas::read_tissues(path))??.into_iter().map(Self).collect())
    }

    /// The regions' names.
    fn names(&self) -> &[String] {
        self.0.names()
    }

    fn __repr__(&self) -> String {
        format!("<Atlas of {} regions>", self.0.names().len())
    }
}

#[pyfunction]
fn read_atlas(py: Python<'_>, reader: Given<AtlasReader>, path: PathBuf) -> Result<Atlas> {
    Ok(Atlas(serially(py, || reader.0.read(path))??))
}

impl FromPython for io::Atlas {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        let expected = "an Atlas, such as Atlas.read_labels(path)";
        Ok(inside::<Atlas>(value).ok_or_else(|| wrong_type(value, expected))?.0.clone())
    }
}
