//! SVG figures of networks and of the studies' results.
//!
//! Each function returns a [`Figure`], whose SVG text you write where you like. Series differ in
//! both colour and shape, and the colours are Okabe and Ito's, which colour-blind readers can tell
//! apart. Names are escaped, so they always stay text. The look of a figure may change between
//! releases.
//!
//! ```
//! use chronnectome_graph::{TemporalGraph, ndarray::array};
//!
//! let network = TemporalGraph::from_contacts(2, 1, [(0, 0, 1)])?;
//! let figure = chronnectome_plot::square_snapshot(&network, &array![[[0.2, 0.2], [0.3, 0.4]]], 0)?;
//! assert!(figure.title("Two nodes").to_svg().starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod chart;
mod communities;
mod conditions;
mod connectivity;
mod directed;
mod error;
mod groups;
mod heat_map;
mod joint_fit;
mod null_distribution;
mod regions;
#[doc(hidden)]
pub mod sketch;
mod slices;
mod small_world;
mod snapshot;
mod states;
mod structure;
#[doc(hidden)]
pub mod values;
mod violin;

pub use chart::Figure;
pub use communities::{allegiance_matrix, community_labels};
pub use conditions::{condition_inter_contact_times, condition_scatter, condition_violins};
pub use connectivity::connectivity_overview;
pub use directed::{directed_network, directed_network_dot};
pub use error::Error;
pub use groups::{edge_components, group_values};
pub use joint_fit::small_world_joint_fit;
pub use null_distribution::null_distributions;
pub use regions::{RegionValues, component_map, region_matrices, region_values};
pub use slices::slice_plot;
pub use small_world::{small_world_curves, small_world_per_degree};
pub use snapshot::{poincare_disk, square_snapshot, torus_snapshot};
pub use states::{state_centres, state_occupancies, state_sequences};
pub use structure::{
    correlation_histograms, static_measures, static_null_models, structure_function_maps,
};
