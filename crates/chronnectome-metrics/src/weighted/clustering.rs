use chronnectome_graph::WeightedTemporalGraph;
use ndarray::Array2;

use super::step::{by_node, positive};
use crate::share;

/// Each node's clustering, as `[step, node]`: the sum of the cube roots of its triangles' products, over
/// k(k − 1) for its k neighbours, or 0 if it has under two. Weights are taken as they are, and not
/// divided by the largest. It costs O(steps × nodes³).
///
/// Onnela et al. (2005), [Intensity and coherence of motifs in weighted complex networks](https://doi.org/10.1103/PhysRevE.71.065103).
pub fn step_clustering(weights: &WeightedTemporalGraph) -> Array2<f64> {
    by_node(
        weights,
        |weight| positive(weight).cbrt(),
        |step| {
            let paths = step.matrix.dot(&step.matrix);
            let clustering =
                step.matrix.outer_iter().zip(paths.outer_iter()).map(|(node_weights, paths)| {
                    let neighbours = node_weights.iter().filter(|&&root| root > 0.0).count() as f64;
                    share(node_weights.dot(&paths), neighbours * (neighbours - 1.0))
                });
            clustering.collect()
        },
    )
}
