//! What lets petgraph's algorithms run on a `&`[`Graph`]. You rarely need to name these types.
//!
//! A node's id is its index, and an edge's id is `(lower node, higher node)`. For an algorithm that
//! needs weights or numbered edges, such as a flow, convert to petgraph's own graph with `From`, and back with `TryFrom`.
//!
//! ```
//! use chronnectome_graph::Graph;
//! use chronnectome_graph::petgraph::{algo::connected_components, graph::UnGraph};
//!
//! let graph = Graph::from_edges(4, [(0, 1), (2, 3)])?;
//! assert_eq!(connected_components(&graph), 2);
//! assert_eq!(Graph::try_from(&UnGraph::from(&graph))?, graph);
//! # Ok::<(), chronnectome_graph::Error>(())
//! ```

use std::ops::Range;

use petgraph::graph::{IndexType, NodeIndex, UnGraph};
use petgraph::visit::{self, EdgeRef};
use petgraph::{Direction, Undirected};

use crate::raw::Ones;
use crate::{Error, Graph};

impl From<&Graph> for UnGraph<(), ()> {
    fn from(graph: &Graph) -> Self {
        let mut copy = Self::with_capacity(graph.node_count(), graph.edge_count());
        for _ in 0..graph.node_count() {
            copy.add_node(());
        }
        for (a, b) in graph.edges() {
            copy.add_edge(NodeIndex::new(a), NodeIndex::new(b), ());
        }
        copy
    }
}

/// Drops the weights and merges parallel edges. Fails on a self-loop or too many nodes.
impl<N, E, Ix: IndexType> TryFrom<&UnGraph<N, E, Ix>> for Graph {
    type Error = Error;

    fn try_from(graph: &UnGraph<N, E, Ix>) -> Result<Self, Error> {
        let edges = graph.edge_references().map(|e| (e.source().index(), e.target().index()));
        Self::from_edges(graph.node_count(), edges)
    }
}

/// An edge, seen from one of its ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Edge {
    source: usize,
    target: usize,
}

impl EdgeRef for Edge {
    type NodeId = usize;
    type EdgeId = (usize, usize);
    type Weight = ();

    fn source(&self) -> usize {
        self.source
    }

    fn target(&self) -> usize {
        self.target
    }

    fn weight(&self) -> &() {
        &()
    }

    fn id(&self) -> (usize, usize) {
        (self.source.min(self.target), self.source.max(self.target))
    }
}

/// The neighbours of a node.
#[derive(Debug, Clone)]
pub struct Neighbours<'a>(Ones<'a>);

impl Iterator for Neighbours<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next()
    }
}

/// The edges of a node.
#[derive(Debug, Clone)]
pub struct NodeEdges<'a> {
    node: usize,
    others: Ones<'a>,
    direction: Direction,
}

impl Iterator for NodeEdges<'_> {
    type Item = Edge;

    #[inline]
    fn next(&mut self) -> Option<Edge> {
        self.others.next().map(|other| match self.direction {
            Direction::Outgoing => Edge { source: self.node, target: other },
            Direction::Incoming => Edge { source: other, target: self.node },
        })
    }
}

/// Each edge of a graph once.
#[derive(Debug, Clone)]
pub struct Edges<'a> {
    graph: &'a Graph,
    source: usize,
    targets: Ones<'a>,
}

impl Iterator for Edges<'_> {
    type Item = Edge;

    fn next(&mut self) -> Option<Edge> {
        while self.source < self.graph.node_count() {
            if let Some(target) = self.targets.next() {
                return Some(Edge { source: self.source, target });
            }
            self.source += 1;
            self.targets = Ones::starting_at(self.graph.row(self.source), self.source);
        }
        None
    }
}

/// The nodes of a graph, each with its empty weight.
#[derive(Debug, Clone)]
pub struct Nodes(Range<usize>);

impl Iterator for Nodes {
    type Item = (usize, ());

    fn next(&mut self) -> Option<(usize, ())> {
        self.0.next().map(|node| (node, ()))
    }
}

/// The nodes that a search has seen.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Visited(Vec<bool>);

impl visit::VisitMap<usize> for Visited {
    fn visit(&mut self, node: usize) -> bool {
        self.0.get_mut(node).is_some_and(|seen| !std::mem::replace(seen, true))
    }

    fn is_visited(&self, node: &usize) -> bool {
        self.0.get(*node) == Some(&true)
    }

    fn unvisit(&mut self, node: usize) -> bool {
        self.0.get_mut(node).is_some_and(std::mem::take)
    }
}

impl visit::GraphBase for Graph {
    type NodeId = usize;
    type EdgeId = (usize, usize);
}

impl visit::GraphProp for Graph {
    type EdgeType = Undirected;
}

impl visit::Data for Graph {
    type NodeWeight = ();
    type EdgeWeight = ();
}

impl visit::NodeCount for Graph {
    fn node_count(&self) -> usize {
        self.node_count()
    }
}

impl visit::EdgeCount for Graph {
    fn edge_count(&self) -> usize {
        self.edge_count()
    }
}

impl visit::NodeIndexable for Graph {
    fn node_bound(&self) -> usize {
        self.node_count()
    }

    fn to_index(&self, node: usize) -> usize {
        node
    }

    fn from_index(&self, index: usize) -> usize {
        index
    }
}

impl visit::NodeCompactIndexable for Graph {}

impl visit::Visitable for Graph {
    type Map = Visited;

    fn visit_map(&self) -> Visited {
        Visited(vec![false; self.node_count()])
    }

    fn reset_map(&self, map: &mut Visited) {
        *map = self.visit_map();
    }
}

impl visit::GetAdjacencyMatrix for Graph {
    type AdjMatrix = ();

    fn adjacency_matrix(&self) {}

    fn is_adjacent(&self, (): &(), a: usize, b: usize) -> bool {
        self.contains_edge(a, b)
    }
}

impl visit::IntoNodeIdentifiers for &Graph {
    type NodeIdentifiers = Range<usize>;

    fn node_identifiers(self) -> Range<usize> {
        0..self.node_count()
    }
}

impl visit::IntoNodeReferences for &Graph {
    type NodeRef = (usize, ());
    type NodeReferences = Nodes;

    fn node_references(self) -> Nodes {
        Nodes(0..self.node_count())
    }
}

impl<'a> visit::IntoNeighbors for &'a Graph {
    type Neighbors = Neighbours<'a>;

    fn neighbors(self, node: usize) -> Neighbours<'a> {
        Neighbours(Ones::new(self.row(node)))
    }
}

impl<'a> visit::IntoNeighborsDirected for &'a Graph {
    type NeighborsDirected = Neighbours<'a>;

    fn neighbors_directed(self, node: usize, _: Direction) -> Neighbours<'a> {
        Neighbours(Ones::new(self.row(node)))
    }
}

impl<'a> visit::IntoEdgeReferences for &'a Graph {
    type EdgeRef = Edge;
    type EdgeReferences = Edges<'a>;

    fn edge_references(self) -> Edges<'a> {
        Edges { graph: self, source: 0, targets: Ones::new(self.row(0)) }
    }
}

impl<'a> visit::IntoEdges for &'a Graph {
    type Edges = NodeEdges<'a>;

    fn edges(self, node: usize) -> NodeEdges<'a> {
        visit::IntoEdgesDirected::edges_directed(self, node, Direction::Outgoing)
    }
}

impl<'a> visit::IntoEdgesDirected for &'a Graph {
    type EdgesDirected = NodeEdges<'a>;

    fn edges_directed(self, node: usize, direction: Direction) -> NodeEdges<'a> {
        NodeEdges { node, others: Ones::new(self.row(node)), direction }
    }
}
