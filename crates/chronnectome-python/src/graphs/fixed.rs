use chronnectome::graph;
use chronnectome::ndarray::Array2;
use pyo3::prelude::*;

use super::rows;
use crate::error::Result;
use crate::from_python::{Given, Object, indices};
use crate::to_python::{ToPython, dictionary, pickled};

/// A binary, undirected graph that does not change.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
pub(crate) struct Graph(pub(crate) graph::Graph);

#[pymethods]
impl Graph {
    /// A graph from rows of two nodes, counted from 0.
    #[staticmethod]
    fn from_edges(nodes: Given<usize>, edges: &Object<'_>) -> Result<Self> {
        let edges = rows::<2>(edges, "two nodes")?;
        Ok(Self(graph::Graph::from_edges(nodes.0, edges.into_iter().map(Into::into))?))
    }

    /// A graph from a symmetric matrix of booleans, or of zeros and ones.
    #[staticmethod]
    fn from_adjacency(adjacency: Given<Array2<f64>>) -> Result<Self> {
        Ok(Self(graph::Graph::from_adjacency(&adjacency.0)?))
    }

    /// The graph of the pairs that weigh at least `threshold` in a symmetric matrix.
    #[staticmethod]
    fn from_weights(weights: Given<Array2<f64>>, threshold: f64) -> Result<Self> {
        Ok(Self(graph::Graph::from_weights(&weights.0, threshold)?))
    }

    /// The number of nodes.
    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    /// The number of edges.
    fn edge_count(&self) -> usize {
        self.0.edge_count()
    }

    /// The mean number of neighbours.
    fn average_degree(&self) -> f64 {
        self.0.average_degree()
    }

    /// A row of (lower node, higher node) for each edge.
    fn edges<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let edges: Vec<[usize; 2]> = self.0.edges().map(Into::into).collect();
        Array2::from(edges).into_python(py)
    }

    /// The matrix of booleans.
    fn to_adjacency<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.to_adjacency().into_python(py)
    }

    /// These nodes alone, in the order given.
    fn select_nodes(&self, nodes: &Object<'_>) -> Result<Self> {
        Ok(Self(self.0.select_nodes(indices(Some(nodes), self.0.node_count())?)?))
    }

    fn __repr__(&self) -> String {
        format!("<Graph of {} nodes and {} edges>", self.0.node_count(), self.0.edge_count())
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
        let (py, graph) = (this.py(), this.get());
        let arguments = dictionary!(py, nodes: graph.node_count(), edges: graph.edges(py));
        pickled(this, Some("from_edges"), arguments)
    }
}
