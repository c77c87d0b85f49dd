use chronnectome::graph;
use chronnectome::ndarray::Ix3;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::{TemporalGraph, temporal_methods};
use crate::error::{Result, value_error};
use crate::from_python::{Given, Object, array, indices, names_of};
use crate::to_python::{ToPython, dictionary, pickled};

/// A weight for each pair and step, such as the correlations in sliding windows. An undefined one is NaN.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
pub(crate) struct WeightedTemporalGraph(pub(crate) graph::WeightedTemporalGraph);

temporal_methods! {
    WeightedTemporalGraph,
    /// The weights in a symmetric [step, node, node] array. Diagonals are ignored.
    fn from_weights(weights: &Object<'_>) {
        graph::WeightedTemporalGraph::from_weights(array::<f64, Ix3>(weights, "real")?.as_array())?
    },

    /// The [step, node, node] array, with this value on its diagonals.
    #[pyo3(signature = (diagonal=0.0))]
    fn to_weights<'py>(&self, py: Python<'py>, diagonal: f64) -> Result<Object<'py>> {
        self.0.to_weights(diagonal).into_python(py)
    }

    /// The network of the pairs that weigh at least this.
    fn threshold(&self, threshold: f64) -> Result<TemporalGraph> {
        Ok(TemporalGraph(self.0.threshold(number(threshold)?)))
    }

    /// The network of the pairs whose absolute weight is at least this.
    fn threshold_absolute(&self, threshold: f64) -> Result<TemporalGraph> {
        Ok(TemporalGraph(self.0.threshold_absolute(number(threshold)?)))
    }

    /// The network of this share of each step's pairs, the strongest first.
    fn threshold_share(&self, share: f64) -> Result<TemporalGraph> {
        Ok(TemporalGraph(self.0.threshold_share(share)?))
    }
}

impl WeightedTemporalGraph {
    fn recipe<'py>(&self, py: Python<'py>) -> Result<(&'static str, Bound<'py, PyDict>)> {
        Ok(("from_weights", dictionary!(py, weights: self.0.to_weights(0.0))))
    }
}

fn number(threshold: f64) -> Result<f64> {
    if threshold.is_nan() {
        Err(value_error("the threshold must not be NaN"))
    } else {
        Ok(threshold)
    }
}
