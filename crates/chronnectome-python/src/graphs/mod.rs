//! The graphs. Each is immutable, so that work can read it while the interpreter is released.

mod fixed;
mod temporal;
mod weighted;

use chronnectome::graph;
use chronnectome::ndarray::Ix2;
use pyo3::prelude::*;

pub(crate) use self::fixed::Graph;
pub(crate) use self::temporal::{ContactSequence, TemporalGraph};
pub(crate) use self::weighted::WeightedTemporalGraph;
use crate::error::{Result, value_error, wrong_type};
use crate::from_python::{Object, array, inside};
use crate::to_python::ToPython;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Graph>()?;
    module.add_class::<TemporalGraph>()?;
    module.add_class::<ContactSequence>()?;
    module.add_class::<WeightedTemporalGraph>()
}

/// A binary temporal network in either store.
#[derive(Clone, Copy)]
pub(crate) enum Network<'a> {
    Packed(&'a graph::TemporalGraph),
    Listed(&'a graph::ContactSequence),
}

impl<'a> Network<'a> {
    pub(crate) fn of(value: &'a Object<'_>) -> Result<Self> {
        let packed = inside::<TemporalGraph>(value).map(|wrapped| Self::Packed(&wrapped.0));
        let listed = inside::<ContactSequence>(value).map(|wrapped| Self::Listed(&wrapped.0));
        let expected = if value.is_instance_of::<WeightedTemporalGraph>() {
            "a binary network, such as weights.threshold(0.5)"
        } else {
            "a network, such as TemporalGraph.from_adjacency(array)"
        };
        packed.or(listed).ok_or_else(|| wrong_type(value, expected))
    }
}

/// Evaluates an expression with a [`Network`] as whichever store it is.
macro_rules! in_either_store {
    ($network:ident, $expression:expr) => {
        match $network {
            $crate::graphs::Network::Packed($network) => $expression,
            $crate::graphs::Network::Listed($network) => $expression,
        }
    };
}
pub(crate) use in_either_store;

/// A temporal class's constructor, with the keywords for its gaps, and the methods that all three have.
macro_rules! temporal_methods {
    (
        $class:ident,
        $($(#[$doc:meta])* fn $constructor:ident($($argument:ident: $type:ty),+) $build:block)+,
        $($methods:tt)+
    ) => {
        #[pymethods]
        impl $class {
            $(
            $(#[$doc])*
            ///
            /// Measures and null models leave `unobserved_steps` and `lost_nodes` out. `run_starts` are the steps
            /// at which a later run begins.
            #[staticmethod]
            #[pyo3(signature = ($($argument),+, *, names=None, unobserved_steps=None, lost_nodes=None, run_starts=None))]
            fn $constructor(
                $($argument: $type),+,
                names: Option<&Object<'_>>,
                unobserved_steps: Option<&Object<'_>>,
                lost_nodes: Option<&Object<'_>>,
                run_starts: Option<&Object<'_>>,
            ) -> Result<Self> {
                let mut graph: graph::$class = $build;
                let (nodes, steps) = (graph.node_count(), graph.step_count());
                if let Some(names) = names {
                    graph = graph.with_names(names_of(names, Some(names))?.unwrap_or_default())?;
                }
                let graph = graph
                    .with_unobserved_steps(indices(unobserved_steps, steps)?)?
                    .with_lost_nodes(indices(lost_nodes, nodes)?)?;
                Ok(Self(graph.with_run_starts(indices(run_starts, steps)?)?))
            }
            )+

            /// The number of nodes, lost ones included.
            fn node_count(&self) -> usize {
                self.0.node_count()
            }

            /// The number of steps, unobserved ones included.
            fn step_count(&self) -> usize {
                self.0.step_count()
            }

            /// The nodes' names, if they are known.
            fn names(&self) -> Option<&[String]> {
                self.0.names()
            }

            /// The steps of which nothing is known, such as windows that are mostly censored.
            fn unobserved_steps(&self) -> &[usize] {
                self.0.unobserved_steps()
            }

            /// The nodes without signal.
            fn lost_nodes(&self) -> &[usize] {
                self.0.lost_nodes()
            }

            /// The steps other than 0 at which a run begins.
            fn run_starts(&self) -> &[usize] {
                self.0.run_starts()
            }

            /// These nodes alone, in the order given.
            fn select_nodes(&self, nodes: &Object<'_>) -> Result<Self> {
                Ok(Self(self.0.select_nodes(indices(Some(nodes), self.0.node_count())?)?))
            }

            /// The steps from `start` up to, but without, `stop`.
            fn select_steps(&self, start: Given<usize>, stop: Given<usize>) -> Result<Self> {
                Ok(Self(self.0.select_steps(start.0..stop.0)?))
            }

            fn __repr__(&self) -> String {
                let (nodes, steps) = (self.0.node_count(), self.0.step_count());
                format!("<{} of {nodes} nodes x {steps} steps>", stringify!($class))
            }

            fn __reduce__<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
                let (py, graph) = (this.py(), &this.get().0);
                let (constructor, arguments) = this.get().recipe(py)?;
                let gaps = dictionary!(py,
                    names: graph.names(),
                    unobserved_steps: graph.unobserved_steps(),
                    lost_nodes: graph.lost_nodes(),
                    run_starts: graph.run_starts(),
                );
                arguments.update(gaps.as_mapping())?;
                pickled(this, Some(constructor), arguments)
            }

            $($methods)+
        }
    };
}
use temporal_methods;

/// The rows of an array of indices, such as edges.
pub(crate) fn rows<const WIDTH: usize>(
    value: &Object<'_>,
    meaning: &str,
) -> Result<Vec<[usize; WIDTH]>> {
    let cells = array::<u64, Ix2>(value, "rows")?;
    let cells = cells.as_array();
    if cells.nrows() > 0 && cells.ncols() != WIDTH {
        let found = cells.ncols();
        return Err(value_error(format!("each row must be {meaning}, but has {found} numbers")));
    }
    Ok(cells.outer_iter().map(|row| std::array::from_fn(|place| row[place] as usize)).collect())
}

macro_rules! into_classes {
    ($($class:ident),+) => {$(
        impl ToPython for graph::$class {
            fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
                Ok(Bound::new(py, $class(self))?.into_any())
            }
        }
    )+};
}
into_classes!(Graph, TemporalGraph, ContactSequence, WeightedTemporalGraph);
