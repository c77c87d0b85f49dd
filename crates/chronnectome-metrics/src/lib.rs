//! Measures of temporal, static and [directed] networks.
//!
//! A temporal measure takes either store, a `TemporalGraph` or a `ContactSequence`. A plain name
//! gives one number for the network, and `node_`, `pair_`, `step_` or `group_` before it gives an
//! array. An undefined value is `None`, or NaN in an array. Only a bad index or parameter, or an
//! array that would be too large, is an [`Error`].
//!
//! Unobserved steps and lost nodes are left out. Means are over the rest, paths and inter-contact
//! times count observed steps only, and nothing is compared across a gap. A lost node's value is
//! NaN. Without an observed step every measure is undefined, and a plain `f64` is then NaN. Arrays
//! of counts keep their indices and have nothing to count in a gap, so they hold 0 there.
//!
//! | Topic | Start at |
//! |---|---|
//! | Temporal small-worldness | [`small_worldness`] |
//! | Temporal paths | [`path_summary`], [`reachability_latency`], [`temporal_distances`], [`node_temporal_betweenness`] |
//! | Change over time | [`volatility`], [`fluctuability`], [`burstiness`], [`temporal_correlation`] |
//! | Lasting edges and hubs | [`edge_persistence`], [`hub_persistence`], [`core_share`], [`peak_degree`] |
//! | Static graphs | [`average_clustering`], [`path_length`], [`global_efficiency`], [`map_snapshots`] |
//!
//! ```
//! use chronnectome_metrics::{graph::TemporalGraph, *};
//!
//! // Contacts are (step, node, node).
//! let network = TemporalGraph::from_contacts(3, 2, [(0, 0, 1), (1, 1, 2)])?;
//! assert_eq!(volatility(&network), Some(2.0));
//! assert_eq!(temporal_distances(&network, Hops::ONE)?.get(0, 0, 2), Some(2));
//! # Ok::<(), Error>(())
//! ```
//!
//! The inner loops use AVX-512 or AVX2 where the processor has them, with the same results.

pub mod communities;
pub mod directed;
mod error;
mod kernels;
mod statics;
mod step_graph;
mod temporal;
pub mod weighted;

#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use chronnectome_graph as graph;
pub use error::Error;
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use ndarray;
pub use statics::betweenness::node_betweenness;
pub use statics::clustering::{
    average_clustering, node_clustering, node_triangle_count, transitivity, triangle_count,
};
pub use statics::degree::{assortativity, degree_distribution, density, node_degree};
pub use statics::paths::{
    Pairs, connected_components, distances, global_efficiency, local_efficiency,
    node_local_efficiency, path_length,
};
pub use temporal::betweenness::node_temporal_betweenness;
pub use temporal::burstiness::{
    burstiness, burstiness_of, group_burstiness, inter_contact_times, inter_contact_times_between,
    node_burstiness, pair_burstiness, pair_local_variation,
};
pub use temporal::clustering::{temporal_clustering, temporal_local_clustering};
pub use temporal::correlation::{node_temporal_correlation, temporal_correlation};
pub use temporal::degree::{node_temporal_degree, step_degree};
pub use temporal::fluctuability::{fluctuability, node_fluctuability};
pub use temporal::path_length::temporal_path_length;
pub use temporal::paths::distances::{
    TemporalDistances, temporal_distances, temporal_distances_from,
};
pub use temporal::paths::hops::Hops;
pub use temporal::paths::latency::{Latency, reachability_latency};
pub use temporal::paths::route::temporal_path;
pub use temporal::paths::summary::{PathSummary, path_summary, temporal_efficiency};
pub use temporal::profile::{
    core_share, degree_variation, density_variation, edge_persistence, hub_persistence,
    isolated_share, peak_degree, temporal_assortativity,
};
pub use temporal::small_worldness::{SmallWorldness, small_worldness, small_worldness_given};
pub use temporal::steps::{map_observed_snapshots, map_snapshots};
pub use temporal::volatility::{
    node_volatility, pair_volatility, step_volatility, volatility, volatility_share,
};

/// `part / whole`, or 0 if the whole is 0.
fn share(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}
