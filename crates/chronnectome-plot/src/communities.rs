use chronnectome_metrics::communities::Partition;
use ndarray::ArrayView2;

use crate::chart::{Axis, Panel};
use crate::error::check_shape;
use crate::heat_map::{add_keys, add_strip, matrix_panel};
use crate::{Error, Figure};

/// Each node's community over time, with like nodes together. Gaps are white.
pub fn community_labels(partition: &Partition) -> Figure {
    let labels = partition.labels();
    let history = |node_labels: ndarray::ArrayView1<i32>| {
        node_labels.iter().map(|&label| usize::try_from(label).ok()).collect()
    };
    let mut nodes: Vec<Vec<Option<usize>>> = labels.columns().into_iter().map(history).collect();
    nodes.sort();
    let x = Axis::new("Step").range(-0.5, labels.nrows() as f64 - 0.5).whole();
    let mut panel = Panel::new(
        "",
        x,
        Axis::new("Node, sorted by its communities").range(-0.5, nodes.len() as f64 - 0.5).whole(),
    );
    add_keys(&mut panel, "Community", nodes.iter().flatten().flatten().copied());
    for (row, node_labels) in nodes.iter().enumerate() {
        add_strip(&mut panel, "Community", row as f64, node_labels);
    }
    Figure::single(panel, (480.0, 380.0))
}

/// The share of steps that each two nodes spend in one community.
///
/// # Errors
/// If the matrix is not square.
pub fn allegiance_matrix(allegiance: ArrayView2<f64>) -> Result<Figure, Error> {
    check_shape("the allegiances", allegiance.shape(), &[allegiance.nrows(); 2])?;
    Ok(Figure::single(
        matrix_panel("", allegiance, "Node (from 0)", "Allegiance (share of steps)", (0.0, 1.0)),
        (400.0, 400.0),
    ))
}
