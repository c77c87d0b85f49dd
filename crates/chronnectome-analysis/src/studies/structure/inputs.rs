//! Regions that a matrix has no values for, and pairs that it has no length for.

use chronnectome_graph::Graph;
use ndarray::{Array2, ArrayView2};
use num_traits::Float;

/// The length to give a pair whose own is 0 or NaN, as it is where tractography found no fibre.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MissingLengths {
    /// The mean of the known lengths.
    Mean,
    /// The shortest way along known fibres, or the mean where there is none.
    ShortestPath,
    /// 0, so that such an edge has no delay.
    Zero,
}

/// The regions of a square matrix that have a value with any other. The rest are lost, not isolated.
pub(super) fn present_regions<A: Float>(matrix: ArrayView2<A>) -> Vec<usize> {
    let has_values = |&region: &usize| {
        matrix.nrows() == 1
            || matrix
                .row(region)
                .iter()
                .enumerate()
                .any(|(other, value)| other != region && !value.is_nan())
    };
    (0..matrix.nrows()).filter(has_values).collect()
}

fn is_missing(length: f64) -> bool {
    length == 0.0 || length.is_nan()
}

/// The first edge without a length. Lengths that are all 0 ask for no delays, and lack nothing.
pub(super) fn edge_without_length(graph: &Graph, lengths: &Array2<f64>) -> Option<(usize, usize)> {
    if lengths.iter().all(|&length| length == 0.0) {
        return None;
    }
    graph.edges().find(|&(a, b)| is_missing(lengths[(a, b)]) || is_missing(lengths[(b, a)]))
}

impl MissingLengths {
    pub(super) fn fill(self, lengths: &mut Array2<f64>) {
        let known =
            lengths.indexed_iter().filter(|&((a, b), &length)| a != b && !is_missing(length));
        let known: Vec<f64> = known.map(|(_, &length)| length).collect();
        let mean = chronnectome_stats::mean(&known).unwrap_or(0.0);
        let filler = match self {
            Self::Mean => Array2::from_elem(lengths.dim(), mean),
            Self::ShortestPath => {
                shortest_ways(lengths).mapv(|way| if way.is_finite() { way } else { mean })
            }
            Self::Zero => Array2::zeros(lengths.dim()),
        };
        for (pair, length) in lengths.indexed_iter_mut().filter(|(_, length)| is_missing(**length))
        {
            *length = filler[pair];
        }
    }
}

/// By Floyd and Warshall's method, which on a dense matrix is three loops.
fn shortest_ways(lengths: &Array2<f64>) -> Array2<f64> {
    let mut ways = lengths.mapv(|length| if is_missing(length) { f64::INFINITY } else { length });
    for via in 0..ways.nrows() {
        for (from, to) in ndarray::indices(ways.dim()) {
            ways[(from, to)] = ways[(from, to)].min(ways[(from, via)] + ways[(via, to)]);
        }
    }
    ways
}
