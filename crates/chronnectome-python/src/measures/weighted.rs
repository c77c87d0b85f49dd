//! The measures of weights.

use chronnectome::metrics::weighted;
use pyo3::prelude::*;

use super::fixed::measures_of;
use crate::error::Result;
use crate::from_python::Object;
use crate::graphs::WeightedTemporalGraph;
use crate::to_python::ToPython;
use crate::work::serially;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    register_without_settings(module)
}

measures_of! {
    weights: WeightedTemporalGraph in weighted,
    /// The sum of each node's positive weights, as [step, node].
    step_strength;
    /// The same for the magnitudes of its negative weights.
    step_negative_strength;
    /// The weighted clustering of positive weights (Onnela et al. 2005), as [step, node].
    step_clustering;
    /// Each step's global efficiency, where an edge's length is 1 / its positive weight.
    step_efficiency;
    /// The standard deviation of each pair's weight over the steps, as a matrix.
    pair_variability;
    /// The correlation of each two steps' weights, also called functional connectivity dynamics.
    recurrence;
}
