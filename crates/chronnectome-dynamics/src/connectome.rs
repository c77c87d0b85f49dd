use chronnectome_graph::Graph;
use ndarray::{AsArray, Ix2};
use num_traits::Float;

use crate::Error;

/// Who hears whom, how strongly, and over what length of fibre.
///
/// Entry (i, j) of either matrix is about what i receives from j, and neither needs to be
/// symmetric. Diagonals are ignored. A `DirectedGraph`'s weights run the other way, so transpose them.
///
/// The [crate](crate) has an example.
#[derive(Debug, Clone, PartialEq)]
pub struct Connectome {
    nodes: usize,
    /// By receiver, rising.
    pub(crate) fibres: Vec<Fibre>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Fibre {
    pub(crate) receiver: usize,
    pub(crate) sender: usize,
    pub(crate) weight: f64,
    pub(crate) length: f64,
}

impl Connectome {
    /// Weighted coupling, with a connection wherever the weight is not 0. Lengths are in millimetres.
    ///
    /// # Errors
    /// If the matrices are not square and of one size, a weight is not finite, a length is
    /// negative, or a connection's length is not finite.
    pub fn new<'a, A: Float + 'a, B: Float + 'a>(
        weights: impl AsArray<'a, A, Ix2>,
        lengths: impl AsArray<'a, B, Ix2>,
    ) -> Result<Self, Error> {
        let (weights, lengths) = (weights.into(), lengths.into());
        if !weights.is_square() || weights.is_empty() || weights.dim() != lengths.dim() {
            return Err(Error::Shape { weights: weights.dim(), lengths: lengths.dim() });
        }
        let mut fibres = Vec::new();
        for ((row, column), weight) in
            weights.indexed_iter().filter(|((row, column), _)| row != column)
        {
            let (weight, length) = (
                weight.to_f64().unwrap_or(f64::NAN),
                lengths[(row, column)].to_f64().unwrap_or(f64::NAN),
            );
            if !weight.is_finite() {
                return Err(Error::Entry {
                    what: "weight",
                    row,
                    column,
                    value: weight,
                    accepted: "finite",
                });
            }
            if length < 0.0 || weight != 0.0 && !length.is_finite() {
                return Err(Error::Entry {
                    what: "length",
                    row,
                    column,
                    value: length,
                    accepted: "finite and not negative",
                });
            }
            if weight != 0.0 {
                fibres.push(Fibre { receiver: row, sender: column, weight, length });
            }
        }
        Ok(Self { nodes: weights.nrows(), fibres })
    }

    /// Binary coupling, with a weight of 1 both ways along each edge.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn from_graph<'a, A: Float + 'a>(
        graph: &Graph,
        lengths: impl AsArray<'a, A, Ix2>,
    ) -> Result<Self, Error> {
        Self::new(&graph.to_adjacency().mapv(f64::from), lengths.into().view())
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes
    }
}
