use chronnectome_graph::Graph;
use chronnectome_metrics::{self as metrics, Pairs};
use chronnectome_stats::mean;
use rand::distr::Distribution;

use crate::Error;
use crate::engine::Ensemble;

/// The whole-graph measures of one graph, or their means over draws. See `chronnectome_metrics`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StaticMeasures {
    /// The number of edges, which every model here conserves.
    pub edges: usize,
    /// [`metrics::density`].
    pub density: f64,
    /// The mean degree.
    pub average_degree: f64,
    /// The number of [`metrics::connected_components`].
    pub components: f64,
    /// [`metrics::average_clustering`].
    pub clustering: f64,
    /// [`metrics::transitivity`].
    pub transitivity: f64,
    /// [`metrics::path_length`]. A mean leaves out the draws that have none.
    pub path_length: Option<f64>,
    /// [`metrics::global_efficiency`].
    pub global_efficiency: f64,
    /// [`metrics::local_efficiency`].
    pub local_efficiency: f64,
    /// [`metrics::assortativity`]. A mean leaves out the draws that have none.
    pub assortativity: Option<f64>,
}

impl StaticMeasures {
    /// Takes the measures, with the path length over `pairs`.
    pub fn of(graph: &Graph, pairs: Pairs) -> Self {
        Self {
            edges: graph.edge_count(),
            density: metrics::density(graph),
            average_degree: graph.average_degree(),
            components: metrics::connected_components(graph).len() as f64,
            clustering: metrics::average_clustering(graph),
            transitivity: metrics::transitivity(graph),
            path_length: metrics::path_length(graph, pairs),
            global_efficiency: metrics::global_efficiency(graph),
            local_efficiency: metrics::local_efficiency(graph),
            assortativity: metrics::assortativity(graph),
        }
    }

    /// There must be a draw.
    pub(super) fn mean(draws: &[Self]) -> Self {
        let defined = |field: fn(&Self) -> Option<f64>| {
            mean(&draws.iter().filter_map(field).collect::<Vec<_>>())
        };
        let always =
            |field: fn(&Self) -> f64| draws.iter().map(field).sum::<f64>() / draws.len() as f64;
        Self {
            components: always(|draw| draw.components),
            clustering: always(|draw| draw.clustering),
            transitivity: always(|draw| draw.transitivity),
            path_length: defined(|draw| draw.path_length),
            global_efficiency: always(|draw| draw.global_efficiency),
            local_efficiency: always(|draw| draw.local_efficiency),
            assortativity: defined(|draw| draw.assortativity),
            ..draws[0]
        }
    }
}

/// (C / C_rand) / (L / L_rand), after Humphries and Gurney (2008), against any null model.
///
/// C is the average clustering and L the path length over `pairs`. C_rand and L_rand are their means
/// over the draws for which they are defined. It is `None` if L or L_rand is undefined or C_rand is 0.
///
/// Humphries and Gurney (2008), [Network 'small-world-ness': A quantitative method for determining canonical network equivalence](https://doi.org/10.1371/journal.pone.0002051).
///
/// # Errors
/// If the ensemble has no draws.
pub fn small_world_index(
    graph: &Graph,
    model: &(impl Distribution<Graph> + Sync),
    ensemble: &Ensemble,
    pairs: Pairs,
) -> Result<Option<f64>, Error> {
    let measure =
        |graph: &Graph| (metrics::average_clustering(graph), metrics::path_length(graph, pairs));
    let (clustering, lengths): (Vec<_>, Vec<_>) = ensemble.map(model, measure)?.into_iter().unzip();
    let lengths: Vec<f64> = lengths.into_iter().flatten().collect();
    Ok(index(measure(graph), (mean(&clustering).unwrap_or(0.0), mean(&lengths))))
}

/// The index from the clustering and path length of a graph and of its reference.
pub(super) fn index(observed: (f64, Option<f64>), random: (f64, Option<f64>)) -> Option<f64> {
    Some((observed.0 / random.0) / (observed.1? / random.1?)).filter(|index| index.is_finite())
}
