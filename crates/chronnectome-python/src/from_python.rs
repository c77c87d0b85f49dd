//! Python's values as Rust's, with messages that name what was expected.

use std::path::PathBuf;

use chronnectome::ndarray::{Array, Dimension};
use numpy::{Element, PyReadonlyArray};
use pyo3::PyClass;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::types::{PyBool, PyString};

use crate::error::{Error, Result, value_error, wrong_type};
use crate::to_python::helper;

pub(crate) type Object<'py> = Bound<'py, PyAny>;

/// As PyO3's `FromPyObject`, which cannot be implemented here for the libraries' types.
pub(crate) trait FromPython: Sized {
    fn from_python(value: &Object<'_>) -> Result<Self>;
}

/// An argument that [`FromPython`] reads.
pub(crate) struct Given<T>(pub(crate) T);

impl<T: FromPython> FromPyObject<'_, '_> for Given<T> {
    type Error = Error;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> Result<Self> {
        T::from_python(&value).map(Self)
    }
}

pub(crate) fn field<T: FromPython>(of: &Object<'_>, name: &str) -> Result<T> {
    T::from_python(&of.getattr(name)?).map_err(|error| error.about(of.py(), name))
}

/// Whether a value is of one of the package's classes.
pub(crate) fn is_a(value: &Object<'_>, class: &str) -> Result<bool> {
    Ok(value.is_instance(&value.py().import("chronnectome")?.getattr(class)?)?)
}

pub(crate) fn expect(value: &Object<'_>, class: &str) -> Result<()> {
    if is_a(value, class)? { Ok(()) } else { Err(wrong_type(value, class)) }
}

/// What a native object holds, if it is of this class.
pub(crate) fn inside<'a, T: PyClass<Frozen = True> + Sync>(value: &'a Object<'_>) -> Option<&'a T> {
    value.cast::<T>().ok().map(Bound::get)
}

/// The variant that a string names.
pub(crate) fn choice<T: Copy>(value: &Object<'_>, choices: &[(&str, T)]) -> Result<T> {
    let given = String::from_python(value)?;
    let found = choices.iter().find(|(name, _)| given.replace('-', "_").eq_ignore_ascii_case(name));
    found.map(|&(_, variant)| variant).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        value_error(format!("{given:?} is none of {}", names.join(", ")))
    })
}

macro_rules! plain {
    ($($type:ty: $expected:literal),+) => {$(
        impl FromPython for $type {
            fn from_python(value: &Object<'_>) -> Result<Self> {
                value.extract().map_err(|_| wrong_type(value, $expected))
            }
        }
    )+};
}
plain!(bool: "True or False", String: "a string", PathBuf: "a path");

impl FromPython for f64 {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        // To Python True is 1, but despike=True asks for no limit of one deviation.
        let number = value.extract().ok().filter(|_| !value.is_instance_of::<PyBool>());
        number.ok_or_else(|| wrong_type(value, "a number"))
    }
}

macro_rules! whole {
    ($($type:ty),+) => {$(
        impl FromPython for $type {
            fn from_python(value: &Object<'_>) -> Result<Self> {
                if value.is_instance_of::<PyBool>() || !value.hasattr("__index__")? {
                    return Err(wrong_type(value, "a whole number"));
                }
                value.extract().map_err(|_| {
                    value_error(format!("{value} must be a whole number from 0 to {}", Self::MAX))
                })
            }
        }
    )+};
}
whole!(u32, u64, usize);

impl<T: FromPython> FromPython for Option<T> {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        if value.is_none() { Ok(None) } else { T::from_python(value).map(Some) }
    }
}

/// A lone string is a list of one, and not of its letters.
impl<T: FromPython> FromPython for Vec<T> {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        if value.is_instance_of::<PyString>() {
            return Ok(vec![T::from_python(value)?]);
        }
        let items = value.try_iter().map_err(|_| wrong_type(value, "a list"))?;
        items.map(|item| T::from_python(&item?)).collect()
    }
}

impl<A: FromPython, B: FromPython> FromPython for (A, B) {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        if value.len().ok() != Some(2) {
            return Err(wrong_type(value, "a pair"));
        }
        Ok((A::from_python(&value.get_item(0)?)?, B::from_python(&value.get_item(1)?)?))
    }
}

impl<D: Dimension> FromPython for Array<f64, D> {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        Ok(array::<f64, D>(value, "real")?.as_array().as_standard_layout().into_owned())
    }
}

/// The array that a function of `_arrays.py` makes of a value. It is not copied if it has the right type.
pub(crate) fn array<'py, A: Element, D: Dimension>(
    value: &Object<'py>,
    function: &str,
) -> Result<PyReadonlyArray<'py, A, D>> {
    let array = helper(value.py(), "_arrays", function)?.call1((value, D::NDIM))?;
    array.extract().map_err(|_| wrong_type(value, "an array of numbers"))
}

/// Indices, which may also come as a boolean for each of `count`. `None` is none.
pub(crate) fn indices(value: Option<&Object<'_>>, count: usize) -> Result<Vec<usize>> {
    let Some(value) = value else { return Ok(Vec::new()) };
    Vec::from_python(&helper(value.py(), "_arrays", "indices")?.call1((value, count))?)
}

/// The names that were given, or else the columns of a data frame.
pub(crate) fn names_of(
    values: &Object<'_>,
    names: Option<&Object<'_>>,
) -> Result<Option<Vec<String>>> {
    Option::from_python(&helper(values.py(), "_arrays", "names")?.call1((values, names))?)
}
