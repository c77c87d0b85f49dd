//! Measures of temporal and static networks.

mod kernels;
mod statics;
mod step_graph;
mod temporal;

pub use chronnectome_graph as graph;
pub use statics::clustering::{
    average_clustering, node_clustering, node_triangle_count, transitivity, triangle_count,
};
pub use temporal::clustering::{temporal_clustering, temporal_local_clustering};
pub use temporal::correlation::{node_temporal_correlation, temporal_correlation};
pub use temporal::path_length::temporal_path_length;
pub use temporal::small_worldness::{SmallWorldness, small_worldness};

/// `part / whole`, or 0 if the whole is 0.
fn share(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}
