use std::fmt;

use ndarray::{Array2, AsArray, Ix2};
use num_traits::Float;

use crate::adjacency::{side, symmetric_weight};
use crate::raw::{Assembly, BitMatrix, Frame, Ones, Parts, Trusted, limits};
use crate::{AdjacencyEntry, Error, TemporalGraph};

/// An undirected graph without self-loops or weights, with a bit for each pair of nodes.
///
/// It is also the snapshot of a [`TemporalGraph`]. See [`visit`](crate::visit)
/// for its use with petgraph.
///
/// ```
/// # use chronnectome_graph::Graph;
/// let path = Graph::from_edges(3, [(0, 1), (2, 1)])?;
/// assert_eq!(path.neighbours(1).collect::<Vec<_>>(), [0, 2]);
/// assert_eq!(Graph::from_adjacency(&path.to_adjacency())?, path);
/// # Ok::<(), chronnectome_graph::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Graph {
    pub(crate) bits: BitMatrix,
}

impl Graph {
    /// A graph with no edges.
    ///
    /// # Errors
    /// If there are more nodes than the [limit](crate#limits).
    pub fn new(nodes: usize) -> Result<Self, Error> {
        limits::check_count("nodes", nodes, 0, limits::MAX_PACKED_NODES)?;
        Ok(Self { bits: BitMatrix::zeros(nodes) })
    }

    /// A graph with these edges, given either way round. A repeated edge counts once.
    ///
    /// # Errors
    /// For too many nodes, a self-loop, or an end that is not below `nodes`.
    pub fn from_edges(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let mut graph = Self::new(nodes)?;
        for (a, b) in edges {
            graph.add_edge(a, b)?;
        }
        Ok(graph)
    }

    /// A graph from a matrix of booleans, or of zeros and ones. The diagonal is ignored.
    ///
    /// # Errors
    /// If the matrix is not square, binary and symmetric, or is too large.
    pub fn from_adjacency<'a, A: AdjacencyEntry + 'a>(
        adjacency: impl AsArray<'a, A, Ix2>,
    ) -> Result<Self, Error> {
        let adjacency = adjacency.into();
        let entry = |row, column| match adjacency[(row, column)].number() {
            value if value == 0.0 || value == 1.0 => Ok(value),
            value => Err(Error::NotBinary { row, column, value }),
        };
        Self::from_rule(side(&adjacency)?, |row, column| {
            match (entry(row, column)?, entry(column, row)?) {
                (value, mirrored) if value == mirrored => Ok(value == 1.0),
                (value, mirrored) => Err(Error::NotSymmetric { row, column, value, mirrored }),
            }
        })
    }

    /// A graph with an edge wherever the weight is at least `threshold`. The diagonal is ignored,
    /// and a weight or a threshold of NaN gives no edge.
    ///
    /// # Errors
    /// If the matrix is not square, is not symmetric to one part in 10⁶, or is too large.
    pub fn from_weights<'a, A: Float + 'a>(
        weights: impl AsArray<'a, A, Ix2>,
        threshold: f64,
    ) -> Result<Self, Error> {
        let weights = weights.into();
        // In the weights' own precision, so that 0.7f32 is at least 0.7.
        let threshold =
            A::from(threshold).and_then(|rounded| rounded.to_f64()).unwrap_or(threshold);
        Self::from_rule(side(&weights)?, |row, column| {
            Ok(symmetric_weight(&weights, row, column)? >= threshold)
        })
    }

    fn from_rule(
        nodes: usize,
        is_joined: impl Fn(usize, usize) -> Result<bool, Error>,
    ) -> Result<Self, Error> {
        let mut graph = Self::new(nodes)?;
        for low in 0..nodes {
            for high in low + 1..nodes {
                graph.bits.set_pair(low, high, is_joined(low, high)?);
            }
        }
        Ok(graph)
    }

    /// Joins two nodes, and tells whether the edge is new.
    ///
    /// # Errors
    /// If the nodes are equal, or the graph lacks one of them.
    pub fn add_edge(&mut self, a: usize, b: usize) -> Result<bool, Error> {
        limits::check_pair(a, b, self.node_count())?;
        let is_new = !self.bits.get(a, b);
        self.bits.set_pair(a, b, true);
        Ok(is_new)
    }

    /// Removes an edge, and tells whether it was there.
    pub fn remove_edge(&mut self, a: usize, b: usize) -> bool {
        let was_there = self.contains_edge(a, b);
        if was_there {
            self.bits.set_pair(a, b, false);
        }
        was_there
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.bits.size()
    }

    /// The number of edges, counted in O(N²) bit operations.
    pub fn edge_count(&self) -> usize {
        self.bits.count_ones() / 2
    }

    /// Twice the edges over the nodes, or 0 without nodes.
    pub fn average_degree(&self) -> f64 {
        self.bits.count_ones() as f64 / self.node_count().max(1) as f64
    }

    /// Whether the graph has both nodes, and an edge between them.
    pub fn contains_edge(&self, a: usize, b: usize) -> bool {
        a.max(b) < self.node_count() && self.bits.get(a, b)
    }

    /// The number of a node's neighbours, or 0 if the graph lacks the node.
    pub fn degree(&self, node: usize) -> usize {
        self.row(node).iter().map(|word| word.count_ones() as usize).sum()
    }

    /// A node's neighbours in rising order, or none if the graph lacks the node.
    #[doc(alias = "neighbors")]
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        Ones::new(self.row(node))
    }

    /// Each edge once, with the lower node first, in rising order.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.node_count()).flat_map(|low| {
            Ones::starting_at(self.bits.words(low), low).map(move |high| (low, high))
        })
    }

    /// The symmetric adjacency matrix.
    pub fn to_adjacency(&self) -> Array2<bool> {
        Array2::from_shape_fn([self.node_count(); 2], |(a, b)| self.bits.get(a, b))
    }

    pub(crate) fn row(&self, node: usize) -> &[u64] {
        if node < self.node_count() { self.bits.words(node) } else { &[] }
    }
}

impl Assembly for Graph {
    const IS_SPARSE: bool = false;

    fn size_and_degree(&self) -> (usize, usize, f64) {
        (self.node_count(), 1, self.average_degree())
    }

    fn frame(&self) -> &Frame {
        static WHOLE: Frame = Frame::WHOLE;
        &WHOLE
    }

    fn into_parts(self, _: Trusted) -> Parts {
        Parts::Snapshots(vec![self])
    }

    fn assemble(parts: Parts, frame: Frame) -> Self {
        TemporalGraph::assemble(parts, frame).snapshots.swap_remove(0)
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edges: Vec<_> = self.edges().collect();
        f.debug_struct("Graph").field("nodes", &self.node_count()).field("edges", &edges).finish()
    }
}
