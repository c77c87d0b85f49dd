//! The measures of a static graph.

use chronnectome::metrics::{self, Pairs};
use pyo3::prelude::*;

use crate::error::Result;
use crate::from_python::{FromPython, Object};
use crate::graphs::Graph;
use crate::to_python::ToPython;
use crate::work::serially;

/// Functions of one argument of a native class, which call those of the same names in a module.
macro_rules! measures_of {
    ($argument:ident: $class:ident in $module:ident, $($(#[$doc:meta])+ $name:ident;)+) => {
        $(
            $(#[$doc])+
            #[pyfunction]
            fn $name<'py>(py: Python<'py>, $argument: &$class) -> Result<Object<'py>> {
                serially(py, || $module::$name(&$argument.0))?.into_python(py)
            }
        )+

        fn register_without_settings(module: &Bound<'_, PyModule>) -> PyResult<()> {
            crate::add_functions!(module: $($name),+)
        }
    };
}
pub(super) use measures_of;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    register_without_settings(module)?;
    crate::add_functions!(module: path_length)
}

measures_of! {
    graph: Graph in metrics,
    /// The share of pairs that are joined.
    density;
    /// Each node's number of neighbours.
    node_degree;
    /// The correlation of the degrees at the two ends of an edge, or None if they do not vary.
    assortativity;
    /// The number of triangles.
    triangle_count;
    /// Closed triplets over all triplets, or 0 if there are none.
    transitivity;
    /// The share of each node's pairs of neighbours that are joined, which is 0 below two neighbours.
    node_clustering;
    /// The mean of `node_clustering`.
    average_clustering;
    /// Each node's share of the shortest paths between other nodes.
    node_betweenness;
    /// The nodes of each connected component.
    connected_components;
    /// The matrix of the edges on each shortest path.
    distances;
    /// The mean of 1 / distance over the pairs.
    global_efficiency;
    /// The `global_efficiency` of each node's neighbours.
    node_local_efficiency;
    /// The mean of `node_local_efficiency`.
    local_efficiency;
}

/// The mean distance over "all" pairs, the "reachable" ones, or those of the "largest_component". It is None
/// where it is undefined.
#[pyfunction]
#[pyo3(signature = (graph, *, pairs="all"))]
fn path_length(py: Python<'_>, graph: &Graph, pairs: &str) -> Result<Option<f64>> {
    let pairs = Pairs::from_python(&pairs.into_python(py)?)?;
    serially(py, || metrics::path_length(&graph.0, pairs))
}
