//! `chronnectome._native`, the part of the Python package that calls the libraries.
//!
//! Signals, graphs and measures are classes and functions here. Settings and results are dataclasses in
//! `python/chronnectome`: `settings` reads the first into builders, and `record!` fills the second.

#![cfg(feature = "python")]
#![forbid(unsafe_code)]

mod cohort;
mod error;
mod from_python;
mod graphs;
mod measures;
mod models;
mod null_test;
mod pipeline;
mod plan;
mod series;
mod settings;
mod studies;
mod to_python;
mod work;

use pyo3::prelude::*;

/// Adds functions to a module.
macro_rules! add_functions {
    ($module:ident: $($function:ident),+ $(,)?) => {{
        $($module.add_function(pyo3::wrap_pyfunction!($function, $module)?)?;)+
        Ok(())
    }};
}
use add_functions;

/// The native part of chronnectome. Import everything from `chronnectome` itself.
#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    cohort::register(module)?;
    graphs::register(module)?;
    measures::register(module)?;
    models::register(module)?;
    null_test::register(module)?;
    pipeline::register(module)?;
    plan::register(module)?;
    series::register(module)?;
    settings::register(module)?;
    studies::register(module)?;
    // PyO3 lists every function, but only `__init__.py` says which are public.
    module.delattr("__all__")
}
