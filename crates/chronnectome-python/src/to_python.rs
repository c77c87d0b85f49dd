//! Rust's results as Python's.

use chronnectome::analysis::{Column, Table};
use chronnectome::ndarray::{Array, Array1, Dimension};
use chronnectome::plot::Figure;
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::error::{Error, Result};
use crate::from_python::Object;

/// As PyO3's `IntoPyObject`, which cannot be implemented here for the libraries' types.
pub(crate) trait ToPython {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>>;
}

pub(crate) use crate::error::helper;

/// A dictionary of converted values.
macro_rules! dictionary {
    ($py:ident, $($key:ident: $value:expr),* $(,)?) => {{
        let items = pyo3::types::PyDict::new($py);
        $(items.set_item(stringify!($key), $crate::to_python::ToPython::into_python($value, $py)?)?;)*
        items
    }};
}
pub(crate) use dictionary;

/// One of the package's dataclasses, with these fields.
macro_rules! record {
    ($py:ident, $class:ident { $($fields:tt)* }) => {{
        let fields = $crate::to_python::dictionary!($py, $($fields)*);
        $py.import("chronnectome")?.getattr(stringify!($class))?.call((), Some(&fields))?
    }};
}
pub(crate) use record;

/// What `__reduce__` returns: a call of a public constructor, under the version of the format.
pub(crate) fn pickled<'py>(
    object: &Object<'py>,
    constructor: Option<&str>,
    arguments: Bound<'py, PyDict>,
) -> Result<Object<'py>> {
    let reduce = helper(object.py(), "_pickling", "reduce")?;
    Ok(reduce.call1((object.get_type(), constructor, arguments))?)
}

macro_rules! plain {
    ($($type:ty),+) => {$(
        impl ToPython for $type {
            fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
                Ok(self.into_bound_py_any(py)?)
            }
        }
    )+};
}
plain!(bool, f64, usize, String, &str, &[usize], &[String], Py<PyAny>);

impl<T> ToPython for Bound<'_, T> {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(self.into_any().unbind().into_bound(py))
    }
}

macro_rules! arrays {
    ($($element:ty),+) => {$(
        impl<D: Dimension> ToPython for Array<$element, D> {
            fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
                Ok(self.into_pyarray(py).into_any())
            }
        }
    )+};
}
arrays!(bool, f64, i32, i64);

/// Signed, since NumPy wraps the difference of unsigned counts around.
impl<D: Dimension> ToPython for Array<usize, D> {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        self.mapv(|count| count as i64).into_python(py)
    }
}

impl<T: ToPython> ToPython for Option<T> {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        self.map_or_else(|| Ok(py.None().into_bound(py)), |value| value.into_python(py))
    }
}

impl<T: ToPython, E: Into<Error>> ToPython for std::result::Result<T, E> {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        self.map_err(Into::into)?.into_python(py)
    }
}

impl<T: ToPython> ToPython for Vec<T> {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        let items = self.into_iter().map(|item| item.into_python(py));
        Ok(PyList::new(py, items.collect::<Result<Vec<_>>>()?)?.into_any())
    }
}

impl<A: ToPython, B: ToPython> ToPython for (A, B) {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok((self.0.into_python(py)?, self.1.into_python(py)?).into_bound_py_any(py)?)
    }
}

/// A dictionary of columns, as `pandas.DataFrame` takes it.
impl ToPython for Table {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        let columns = PyDict::new(py);
        for (name, column) in self.columns() {
            let cells = match column {
                Column::Text(cells) => cells.clone().into_python(py),
                Column::Counts(cells) => Array1::from(cells.clone()).into_python(py),
                Column::Numbers(cells) => Array1::from(cells.clone()).into_python(py),
                Column::Flags(cells) => Array1::from(cells.clone()).into_python(py),
                _ => unreachable!("the libraries have this crate's version"),
            };
            columns.set_item(name, cells?)?;
        }
        Ok(columns.into_any())
    }
}

impl ToPython for Figure {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(py, Figure { _svg: self.to_svg() }))
    }
}
