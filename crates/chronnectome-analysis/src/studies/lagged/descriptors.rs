use std::fmt;

use chronnectome_graph::DirectedGraph;
use chronnectome_metrics::{Pairs, directed, path_length};

/// The paper's in- plus out-degree from which a node is a hub.
const HUB_DEGREE: usize = 7;

/// A number that describes a directed graph. It displays in snake case, as `self_loops`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Descriptor {
    /// The number of [`directed::weak_components`].
    Components,
    /// [`directed::self_loop_count`].
    SelfLoops,
    /// [`directed::feedback_loop_count`].
    FeedbackLoops,
    /// [`directed::hub_count`] from degree 7.
    Hubs,
    /// The mean [`directed::node_neighbour_clustering`] of the largest weak component.
    Clustering,
    /// The mean [`directed::node_cycle_clustering`] of the largest weak component.
    CycleClustering,
    /// The path length of the largest weak component, ignoring direction. It is undefined for one node.
    PathLength,
}

impl fmt::Display for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Components => "components",
            Self::SelfLoops => "self_loops",
            Self::FeedbackLoops => "feedback_loops",
            Self::Hubs => "hubs",
            Self::Clustering => "clustering",
            Self::CycleClustering => "cycle_clustering",
            Self::PathLength => "path_length",
        })
    }
}

pub(super) fn descriptors(graph: &DirectedGraph) -> [(Descriptor, Option<f64>); 7] {
    let largest = directed::largest_weak_component(graph);
    [
        (Descriptor::Components, Some(directed::weak_components(graph).len() as f64)),
        (Descriptor::SelfLoops, Some(directed::self_loop_count(graph) as f64)),
        (Descriptor::FeedbackLoops, Some(directed::feedback_loop_count(graph) as f64)),
        (Descriptor::Hubs, Some(directed::hub_count(graph, HUB_DEGREE) as f64)),
        (Descriptor::Clustering, directed::node_neighbour_clustering(&largest).mean()),
        (Descriptor::CycleClustering, directed::node_cycle_clustering(&largest).mean()),
        (Descriptor::PathLength, path_length(&largest.to_undirected(), Pairs::All)),
    ]
}
