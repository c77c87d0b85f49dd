//! The two stores of a binary temporal network.

use chronnectome::graph::{self, TemporalNetwork};
use chronnectome::ndarray::{Array2, Ix3};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::{Graph, rows, temporal_methods};
use crate::error::Result;
use crate::from_python::{Given, Object, array, indices, names_of};
use crate::to_python::{ToPython, dictionary, pickled};

/// A binary, undirected network in discrete steps, with a bit for each pair and step.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
pub(crate) struct TemporalGraph(pub(crate) graph::TemporalGraph);

/// A binary temporal network as a sorted list, whose memory follows its contacts. It suits large, sparse networks.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
pub(crate) struct ContactSequence(pub(crate) graph::ContactSequence);

macro_rules! binary_methods {
    ($class:ident, $($(#[$doc:meta])* fn $constructor:ident($($argument:ident: $type:ty),+) $build:block)*, $($methods:tt)+) => {
        temporal_methods! {
            $class,
            /// A network from rows of (step, node, node), all counted from 0.
            fn from_contacts(nodes: Given<usize>, steps: Given<usize>, contacts: &Object<'_>) {
                let contacts = rows::<3>(contacts, "a step and two nodes")?;
                graph::$class::from_contacts(nodes.0, steps.0, contacts.into_iter().map(Into::into))?
            }
            $($(#[$doc])* fn $constructor($($argument: $type),+) $build)*,

            /// The number of edges, summed over the steps.
            fn contact_count(&self) -> usize {
                self.0.contact_count()
            }

            /// The mean number of neighbours of a node in an observed step.
            fn average_degree(&self) -> f64 {
                self.0.average_degree()
            }

            /// A row of (step, lower node, higher node) for each contact.
            fn contacts<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
                let contacts: Vec<[usize; 3]> = self.0.contacts().map(Into::into).collect();
                Array2::from(contacts).into_python(py)
            }

            /// The graph of one step.
            fn to_snapshot(&self, step: Given<usize>) -> Result<Graph> {
                Ok(Graph(self.0.to_snapshot(step.0)?))
            }

            $($methods)+
        }

        impl $class {
            fn recipe<'py>(&self, py: Python<'py>) -> Result<(&'static str, Bound<'py, PyDict>)> {
                let (nodes, steps) = (self.0.node_count(), self.0.step_count());
                let contacts = self.contacts(py)?.call_method1("astype", ("uint32",))?;
                Ok(("from_contacts", dictionary!(py, nodes: nodes, steps: steps, contacts: contacts)))
            }
        }
    };
}

binary_methods! {
    TemporalGraph,
    /// A network from a symmetric [step, node, node] array of booleans, or of zeros and ones.
    fn from_adjacency(adjacency: &Object<'_>) {
        // As floats, booleans would take eight times the memory.
        match array::<u8, Ix3>(adjacency, "as_bytes") {
            Ok(bytes) => graph::TemporalGraph::from_adjacency(bytes.as_array())?,
            Err(_) => graph::TemporalGraph::from_adjacency(array::<f64, Ix3>(adjacency, "real")?.as_array())?,
        }
    },

    /// The [step, node, node] array of booleans. An unobserved step has no edges.
    fn to_adjacency<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.to_adjacency().into_python(py)
    }

    /// The graph of each step. An unobserved step has no edges.
    fn snapshots(&self) -> Vec<Graph> {
        self.0.snapshots().iter().cloned().map(Graph).collect()
    }

    /// The same network in the other store.
    fn to_contact_sequence(&self) -> ContactSequence {
        ContactSequence((&self.0).into())
    }
}

binary_methods! {
    ContactSequence,,

    /// The same network in the other store.
    fn to_temporal_graph(&self) -> Result<TemporalGraph> {
        Ok(TemporalGraph((&self.0).try_into()?))
    }
}
