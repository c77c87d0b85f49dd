//! The measures of a binary temporal network.

use chronnectome::graph::Convention;
use chronnectome::metrics::{self, Hops, Latency, PathSummary, SmallWorldness};
use chronnectome::ndarray::Array1;
use pyo3::prelude::*;

use crate::error::Result;
use crate::from_python::{FromPython, Given, Object};
use crate::graphs::{Network, in_either_store};
use crate::to_python::{ToPython, record};
use crate::work::serially;

/// Takes a measure of the network in an argument, and converts its value.
macro_rules! take {
    ($network:ident, $measure:expr) => {{
        let (py, $network) = ($network.py(), Network::of($network)?);
        serially(py, || in_either_store!($network, $measure))?.into_python(py)
    }};
}

macro_rules! without_settings {
    ($($(#[$doc:meta])+ $name:ident;)+) => {
        $(
            $(#[$doc])+
            #[pyfunction]
            fn $name<'py>(network: &Object<'py>) -> Result<Object<'py>> {
                take!(network, metrics::$name(network))
            }
        )+

        fn register_without_settings(module: &Bound<'_, PyModule>) -> PyResult<()> {
            crate::add_functions!(module: $($name),+)
        }
    };
}

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    register_without_settings(module)?;
    crate::add_functions!(
        module: small_worldness, path_summary, temporal_efficiency, temporal_distances,
        reachability_latency, inter_contact_times
    )
}

without_settings! {
    /// C: the mean over steps of closed triplets over all triplets. A step with no triplet counts as 0.
    temporal_clustering;
    /// The mean over steps and nodes of the share of a node's pairs of neighbours that are joined.
    temporal_local_clustering;
    /// L: the mean over ordered pairs of the steps needed from step 0, at one edge a step. A pair that is never
    /// reached counts as the number of observed steps.
    temporal_path_length;
    /// TC: the mean of `node_temporal_correlation`, or None if no two consecutive steps are observed.
    temporal_correlation;
    /// How well each node keeps its neighbours from one step to the next (Tang et al. 2010).
    node_temporal_correlation;
    /// Each node's number of contacts over all steps.
    node_temporal_degree;
    /// The degrees as [step, node].
    step_degree;
    /// Each node's share of the shortest temporal paths between other nodes, at one edge a step.
    node_temporal_betweenness;
    /// The pairs that ever meet, over the contacts (Thompson et al. 2017).
    fluctuability;
    /// Each node's partners, over its contacts.
    node_fluctuability;
    /// The mean number of edges that change between consecutive steps, or None if no two are observed.
    volatility;
    /// The `volatility` as a share of the pairs.
    volatility_share;
    /// The number of edges that change from each step to the next, which is 0 across a gap.
    step_volatility;
    /// The `volatility` of each node's edges.
    node_volatility;
    /// The `volatility` of each pair, as a matrix.
    pair_volatility;
    /// (deviation - mean) / (deviation + mean) of the times between a pair's contacts (Goh and Barabasi 2008), pooled
    /// over the pairs. It is None if there are too few.
    burstiness;
    /// The `burstiness` of each node's pairs.
    node_burstiness;
    /// The `burstiness` of each pair, as a matrix.
    pair_burstiness;
    /// The local variation of the times between each pair's contacts, as a matrix.
    pair_local_variation;
}

/// Temporal small-worldness and its parts (Rossi, Deslauriers-Gauthier and Natale 2024).
///
/// `convention` is "defined", as that paper's text has it, or "published", as its figures were made.
#[pyfunction]
#[pyo3(signature = (network, *, convention="defined"))]
fn small_worldness<'py>(network: &Object<'py>, convention: &str) -> Result<Object<'py>> {
    let convention = Convention::from_python(&convention.into_python(network.py())?)?;
    take!(network, metrics::small_worldness(network, convention))
}

fn hops_or_all(hops: Option<Given<Hops>>) -> Hops {
    hops.map_or(Hops::UNLIMITED, |hops| hops.0)
}

/// Efficiency, closeness and reachability, where a path takes at most `hops` edges in a step.
#[pyfunction]
#[pyo3(signature = (network, *, hops=None))]
fn path_summary<'py>(network: &Object<'py>, hops: Option<Given<Hops>>) -> Result<Object<'py>> {
    take!(network, metrics::path_summary(network, hops_or_all(hops)))
}

/// The mean of 1 / the temporal distance, over ordered pairs and starts.
#[pyfunction]
#[pyo3(signature = (network, *, hops=None))]
fn temporal_efficiency<'py>(
    network: &Object<'py>,
    hops: Option<Given<Hops>>,
) -> Result<Object<'py>> {
    take!(network, metrics::temporal_efficiency(network, hops_or_all(hops)))
}

/// The temporal distances as [start, source, target], with NaN where there is no path.
#[pyfunction]
#[pyo3(signature = (network, *, hops=None))]
fn temporal_distances<'py>(
    network: &Object<'py>,
    hops: Option<Given<Hops>>,
) -> Result<Object<'py>> {
    take!(
        network,
        metrics::temporal_distances(network, hops_or_all(hops)).and_then(|all| all.to_array())
    )
}

/// The steps from each start and node until a `ratio` of the nodes is reached.
#[pyfunction]
#[pyo3(signature = (network, *, hops=None, ratio=1.0))]
fn reachability_latency<'py>(
    network: &Object<'py>,
    hops: Option<Given<Hops>>,
    ratio: f64,
) -> Result<Object<'py>> {
    take!(network, metrics::reachability_latency(network, hops_or_all(hops), ratio))
}

/// The steps between the consecutive contacts of every pair.
#[pyfunction]
fn inter_contact_times<'py>(network: &Object<'py>) -> Result<Object<'py>> {
    take!(network, Array1::from(metrics::inter_contact_times(network)))
}

impl ToPython for SmallWorldness {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            SmallWorldness {
                average_degree: self.average_degree,
                clustering: self.clustering,
                path_length: self.path_length,
                temporal_correlation: self.temporal_correlation,
                s: self.s,
                s_sb: self.s_sb,
            }
        ))
    }
}

impl ToPython for PathSummary {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            PathSummary {
                efficiency: self.efficiency,
                inverse_mean_distance: self.inverse_mean_distance,
                reachability_ratio: self.reachability_ratio,
                node_efficiency: self.node_efficiency,
                node_closeness: self.node_closeness,
            }
        ))
    }
}

impl ToPython for Latency {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            Latency {
                mean: self.mean(),
                mean_reached: self.mean_reached(),
                node_means: self.node_means(),
                node_means_reached: self.node_means_reached(),
            }
        ))
    }
}
