//! A lagged network and its tests as tables.

use chronnectome_graph::DirectedGraph;

use super::{Descriptor, LaggedNetwork};
use crate::cohort::table::{Table, TableOf};
use crate::engine::NullTestResult;

/// A row for each edge: `source`, `target`, `weight`, and `p` and `p_adjusted` if the graph is that of `tested`. A
/// node without a name has its index.
pub fn edges_table(
    graph: &DirectedGraph,
    names: &[String],
    tested: Option<&LaggedNetwork>,
) -> Table {
    let name = |node: usize| names.get(node).cloned().unwrap_or_else(|| node.to_string());
    TableOf::new(graph.edges())
        .text("source", |&(source, ..)| name(source))
        .text("target", |&(_, target, _)| name(target))
        .numbers("weight", |&(.., weight)| weight)
        .numbers("p", |&(source, target, _)| tested?.p_values.get((source, target)).copied())
        .numbers("p_adjusted", |&(source, target, _)| {
            tested?.p_adjusted.get((source, target)).copied()
        })
        .finish()
}

/// A row for each of the [described](super::LaggedStudy::describe) tests: `descriptor`, `observed`, `null_mean` and `p`.
pub fn descriptors_table(tests: &[(Descriptor, Option<NullTestResult>)]) -> Table {
    TableOf::new(tests)
        .text("descriptor", |(descriptor, _)| *descriptor)
        .numbers("observed", |(_, test)| test.as_ref().map(|test| test.observed))
        .numbers("null_mean", |(_, test)| test.as_ref().map(|test| test.null_mean))
        .numbers("p", |(_, test)| test.as_ref().map(|test| test.p_value))
        .finish()
}
