//! Models of static, undirected graphs.

pub(crate) mod configuration;
pub(crate) mod double_edge_swap;
pub(crate) mod erdos_renyi;
pub(crate) mod maslov_sneppen;

use chronnectome_graph::Graph;

/// A rewired graph, and how far the rewiring got.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewired {
    /// The draw.
    pub graph: Graph,
    /// The swaps that were made. A star, a complete graph and an empty one allow none.
    pub swaps: u64,
}
