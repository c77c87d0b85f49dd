use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_internal::{interrupt, vectorised};
use ndarray::Array1;

use super::step::by_step;

/// Each step's mean of 1 / distance over the pairs, where an edge's length is 1 / its weight. It costs
/// O(steps × nodes³).
pub fn step_efficiency(weights: &WeightedTemporalGraph) -> Array1<f64> {
    by_step(weights, |step| {
        let nodes = step.nodes.len();
        let mut distances: Vec<f64> =
            step.matrix.iter().map(|weight| weight.abs().recip()).collect();
        // Floyd and Warshall's method suits a dense matrix, and fills vector lanes.
        vectorised(
            #[inline(always)]
            || {
                for via in 0..nodes {
                    interrupt::check();
                    // By symmetry, only the part below the diagonal is kept up to date.
                    let onwards: Vec<f64> = (0..nodes)
                        .map(|node| distances[node.max(via) * nodes + node.min(via)])
                        .collect();
                    for (node, row) in distances.chunks_exact_mut(nodes).enumerate() {
                        let first = onwards[node];
                        for (distance, second) in row[..node].iter_mut().zip(&onwards) {
                            *distance =
                                if first + second < *distance { first + second } else { *distance };
                        }
                    }
                }
            },
        );
        let below = distances.chunks_exact(nodes).enumerate().flat_map(|(node, row)| &row[..node]);
        below.map(|distance| distance.recip()).sum::<f64>() / (nodes * (nodes - 1) / 2) as f64
    })
}
