use chronnectome::{graph, signal};
use pyo3::prelude::*;

use crate::error::Result;
use crate::from_python::{FromPython, Object, inside};
use crate::graphs::{Graph, Network};
use crate::series::TimeSeries;
use crate::to_python::ToPython;

/// Whatever a model draws, or a null test takes as its data.
#[derive(Clone)]
pub(crate) enum Drawn {
    Packed(graph::TemporalGraph),
    Listed(graph::ContactSequence),
    Fixed(graph::Graph),
    Signals(signal::TimeSeries),
}

impl Drawn {
    /// Its kind and size, which a draw must share with the data.
    pub(crate) fn description(&self) -> String {
        let network = |nodes, steps| format!("a network of {nodes} nodes x {steps} steps");
        match self {
            Self::Packed(drawn) => network(drawn.node_count(), drawn.step_count()),
            Self::Listed(drawn) => network(drawn.node_count(), drawn.step_count()),
            Self::Fixed(drawn) => format!("a static graph of {} nodes", drawn.node_count()),
            Self::Signals(drawn) => {
                format!(
                    "signals of {} volumes x {} regions",
                    drawn.volume_count(),
                    drawn.region_count()
                )
            }
        }
    }
}

impl FromPython for Drawn {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        if let Some(Graph(graph)) = inside(value) {
            return Ok(Self::Fixed(graph.clone()));
        } else if let Some(TimeSeries(series)) = inside(value) {
            return Ok(Self::Signals(series.clone()));
        }
        Ok(match Network::of(value)? {
            Network::Packed(network) => Self::Packed(network.clone()),
            Network::Listed(network) => Self::Listed(network.clone()),
        })
    }
}

impl ToPython for Drawn {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        match self {
            Self::Packed(network) => network.into_python(py),
            Self::Listed(network) => network.into_python(py),
            Self::Fixed(graph) => graph.into_python(py),
            Self::Signals(series) => series.into_python(py),
        }
    }
}
