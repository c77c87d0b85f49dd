use chronnectome_graph::Graph;
use ndarray::Array1;

use super::clustering::ordered_pairs;
use crate::share;

/// The number of each node's neighbours.
pub fn node_degree(graph: &Graph) -> Array1<usize> {
    (0..graph.node_count()).map(|node| graph.degree(node)).collect()
}

/// The number of nodes of each degree, from 0 to the largest.
pub fn degree_distribution(graph: &Graph) -> Array1<usize> {
    let degrees = node_degree(graph);
    let mut counts = Array1::zeros(degrees.iter().max().map_or(0, |largest| largest + 1));
    for &degree in degrees.iter() {
        counts[degree] += 1;
    }
    counts
}

/// The share of pairs that are joined, or 0 below two nodes.
pub fn density(graph: &Graph) -> f64 {
    share(2.0 * graph.edge_count() as f64, ordered_pairs(graph.node_count()))
}

/// The Pearson correlation of the degrees at the two ends of an edge (Newman 2002), or `None` if
/// all ends have the same degree or there are no edges. Costs O(edges).
///
/// Newman (2002), [Assortative mixing in networks](https://doi.org/10.1103/PhysRevLett.89.208701).
///
/// ```
/// # use chronnectome_metrics::{graph::Graph, *};
/// assert_eq!(assortativity(&Graph::from_edges(4, [(0, 1), (0, 2), (0, 3)])?), Some(-1.0));
/// # Ok::<(), Error>(())
/// ```
pub fn assortativity(graph: &Graph) -> Option<f64> {
    let degrees = node_degree(graph).mapv(|degree| degree as i128);
    correlation_of_ends(
        degrees.iter().copied(),
        graph.edges().map(|(a, b)| [degrees[a], degrees[b]]),
    )
}

/// From the nodes' degrees and those at each edge's ends. Whole numbers make a variance of 0 exact.
pub(crate) fn correlation_of_ends(
    degrees: impl Iterator<Item = i128> + Clone,
    edges: impl Iterator<Item = [i128; 2]>,
) -> Option<f64> {
    let [ends, sum, squares] =
        [1, 2, 3].map(|power| degrees.clone().map(|degree| degree.pow(power)).sum::<i128>());
    let products: i128 = edges.map(|[a, b]| 2 * a * b).sum();
    let variance = ends * squares - sum * sum;
    (variance > 0).then(|| (ends * products - sum * sum) as f64 / variance as f64)
}
