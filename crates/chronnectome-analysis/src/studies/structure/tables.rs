//! The two studies' results as tables.

use chronnectome_stats::{mean, quantile};

use super::{GridPoint, StaticRow, StaticSource};
use crate::cohort::table::{Table, TableOf};

/// The data's rows: `threshold`, each of the [measures](super::StaticMeasures), and `small_world_index`.
pub fn static_table(rows: &[StaticRow]) -> Table {
    with_measures(TableOf::new(rows.iter().filter(|row| row.source == StaticSource::Data)))
}

/// The null models' rows, with the `model` before those columns.
pub fn null_models_table(rows: &[StaticRow]) -> Table {
    let table = TableOf::new(rows.iter().filter(|row| row.source != StaticSource::Data));
    with_measures(table.text("model", |row| row.source))
}

fn with_measures(table: TableOf<&StaticRow>) -> Table {
    table
        .numbers("threshold", |row| row.threshold)
        .counts("edges", |row| row.measures.edges)
        .numbers("density", |row| row.measures.density)
        .numbers("average_degree", |row| row.measures.average_degree)
        .numbers("components", |row| row.measures.components)
        .numbers("clustering", |row| row.measures.clustering)
        .numbers("transitivity", |row| row.measures.transitivity)
        .numbers("path_length", |row| row.measures.path_length)
        .numbers("global_efficiency", |row| row.measures.global_efficiency)
        .numbers("local_efficiency", |row| row.measures.local_efficiency)
        .numbers("assortativity", |row| row.measures.assortativity)
        .numbers("small_world_index", |row| row.small_world_index)
        .finish()
}

/// A row for each point and `signal`, which is `neural` or `bold`: `threshold`, `coupling`, the two distances,
/// `mean_deviation_of_x`, the number of random `graphs`, and the mean, least and largest distance to those.
pub fn comparison_table(grid: &[GridPoint]) -> Table {
    let rows = grid.iter().flat_map(|at| [(at, "neural", &at.neural), (at, "bold", &at.bold)]);
    TableOf::new(rows)
        .numbers("threshold", |(at, ..)| at.threshold)
        .numbers("coupling", |(at, ..)| at.coupling)
        .text("signal", |&(_, signal, _)| signal)
        .numbers("distance_to_random", |(.., found)| found.distance_to_random)
        .numbers("distance_to_self", |(.., found)| found.distance_to_self)
        .numbers("mean_deviation_of_x", |(at, ..)| at.mean_deviation)
        .counts("graphs", |(.., found)| found.distances_to_random.len())
        .numbers("distance_to_random_mean", |(.., found)| mean(&found.distances_to_random))
        .numbers("distance_to_random_min", |(.., found)| quantile(&found.distances_to_random, 0.0))
        .numbers("distance_to_random_max", |(.., found)| quantile(&found.distances_to_random, 1.0))
        .finish()
}
