//! The paper's measures of a single network, as tables.

use chronnectome_graph::TemporalNetwork;
use ndarray::Array2;

use crate::Error;
use crate::cohort::table::{Table, TableOf};
use crate::methods::{Measure, Measures};

const OF_NETWORK: [&str; 9] = [
    "efficiency",
    "reachability_latency",
    "reachability_ratio",
    "fluctuability",
    "volatility",
    "burstiness",
    "temporal_correlation",
    "reachability_latency_reached",
    "inverse_mean_distance",
];
const OF_NODES: [&str; 8] = [
    "degree",
    "closeness",
    "fluctuability",
    "efficiency",
    "reachability_latency",
    "volatility",
    "burstiness",
    "temporal_correlation",
];

/// What the example `temporal_measures` writes. A column that mixes counts with other numbers or with gaps is text, so
/// that its counts stay whole in a file.
#[doc(hidden)]
#[derive(Debug)]
#[non_exhaustive]
pub struct NetworkSummary {
    pub values: Vec<(&'static str, f64)>,
    pub network: Table,
    pub nodes: Table,
}

impl NetworkSummary {
    /// `more_of_nodes` are taken after the usual measures of nodes.
    ///
    /// # Errors
    /// If the network is too large for a measure.
    pub fn of(
        network: &impl TemporalNetwork,
        names: &[String],
        hops: chronnectome_metrics::Hops,
        more_of_nodes: &[&str],
    ) -> Result<Self, Error> {
        let of_nodes = [&OF_NODES[..], more_of_nodes].concat();
        let all = OF_NETWORK.iter().chain(&of_nodes).map(|name| name.parse());
        let measures = Measures::new(all.collect::<Result<Vec<Measure>, _>>()?).hops(hops);
        let (whole, by_node) = measures.of_network_and_nodes(network)?;
        let values: Vec<_> = OF_NETWORK.into_iter().zip(whole).collect();

        let count = |name, count: usize| (name, count.to_string());
        let number = |value: f64| if value.is_nan() { String::new() } else { format!("{value:?}") };
        let mut rows = vec![
            count("nodes", network.node_count()),
            count("steps", network.step_count()),
            count("contacts", network.contact_count()),
        ];
        rows.extend(values.iter().map(|&(name, value)| (name, number(value))));
        rows.push(count("observed_steps", network.observed_step_count()));
        rows.push(count("lost_nodes", network.lost_nodes().len()));
        let table = TableOf::new(&rows).text("measure", |row| row.0).text("value", |&row| &row.1);
        let nodes = nodes_table(&measures, &of_nodes, &by_node, names);
        Ok(Self { values, network: table.finish(), nodes })
    }
}

fn nodes_table(
    measures: &Measures,
    shown: &[&str],
    values: &Array2<f64>,
    names: &[String],
) -> Table {
    let mut table = TableOf::new(names.iter().enumerate()).text("node", |&(_, name)| name);
    for &name in shown {
        let place = measures.list.iter().position(|measure| measure.name() == name);
        let value =
            |node: usize| values.get((place?, node)).copied().filter(|value| !value.is_nan());
        table = if name == "degree" {
            table.text(name, |&(node, _)| {
                value(node).map(|count| count.to_string()).unwrap_or_default()
            })
        } else {
            table.numbers(name, |&(node, _)| value(node))
        };
    }
    table.finish()
}
