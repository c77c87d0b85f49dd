//! Measures of weights under a division of the nodes.

use chronnectome_graph::WeightedTemporalGraph;
use ndarray::{Array1, Array2};

use super::step::{Step, by_node, by_step, positive};
use crate::communities::Partition;
use crate::error::require;
use crate::{Error, share};

/// Each node's participation under its step's own partition, as `[step, node]`: 1 − Σ (strength into a
/// community / strength)², or 0 without strength. It costs O(steps × nodes²).
///
/// Guimerà and Amaral (2005), [Functional cartography of complex metabolic networks](https://doi.org/10.1038/nature03288).
///
/// # Errors
/// If the partition has other steps or nodes.
pub fn step_participation(
    weights: &WeightedTemporalGraph,
    partition: &Partition,
) -> Result<Array2<f64>, Error> {
    partition.check_size(weights)?;
    Ok(by_node(weights, positive, |step| step.participation(partition)))
}

/// Each node's strength inside its own community, standardised over that community with the population
/// deviation, or 0 if all are equal. Otherwise as [`step_participation`].
///
/// # Errors
/// If the partition has other steps or nodes.
pub fn step_within_module_z(
    weights: &WeightedTemporalGraph,
    partition: &Partition,
) -> Result<Array2<f64>, Error> {
    partition.check_size(weights)?;
    Ok(by_node(weights, positive, |step| step.within_module_z(partition)))
}

/// Each step's (mean weight within systems − mean between) / mean within, where a negative weight counts
/// as 0. `systems` has a number for each node.
///
/// # Errors
/// If it has another length.
pub fn step_segregation(
    weights: &WeightedTemporalGraph,
    systems: &[usize],
) -> Result<Array1<f64>, Error> {
    require(
        systems.len() == weights.node_count(),
        "the number of nodes with a system",
        systems.len() as f64,
        "that of the network",
    )?;
    Ok(by_step(weights, |step| {
        let mut sums = [(0.0, 0.0); 2];
        for ((a, b), weight) in step.matrix.indexed_iter().filter(|((a, b), _)| a < b) {
            let (sum, count) =
                &mut sums[usize::from(systems[step.nodes[a]] == systems[step.nodes[b]])];
            (*sum, *count) = (*sum + weight, *count + 1.0);
        }
        let [between, within] = sums.map(|(sum, count)| sum / count);
        if within > 0.0 { (within - between) / within } else { f64::NAN }
    }))
}

impl Step {
    /// Each node's community, counted from 0 within the step, and `[community, node]` strengths.
    fn strengths_into(&self, partition: &Partition) -> (Vec<usize>, Array2<f64>) {
        let step_labels: Vec<i32> =
            self.nodes.iter().map(|&node| partition.labels()[(self.index, node)]).collect();
        let mut distinct = step_labels.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let communities: Vec<usize> = step_labels
            .iter()
            .map(|label| distinct.partition_point(|other| other < label))
            .collect();
        let mut strengths = Array2::zeros((distinct.len(), step_labels.len()));
        for (&community, row) in communities.iter().zip(self.matrix.outer_iter()) {
            strengths.row_mut(community).scaled_add(1.0, &row);
        }
        (communities, strengths)
    }

    pub(crate) fn participation(&self, partition: &Partition) -> Array1<f64> {
        let (_, strengths) = self.strengths_into(partition);
        strengths
            .columns()
            .into_iter()
            .map(|by_community| {
                share(
                    by_community.sum().powi(2) - by_community.dot(&by_community),
                    by_community.sum().powi(2),
                )
            })
            .collect()
    }

    pub(crate) fn within_module_z(&self, partition: &Partition) -> Array1<f64> {
        let (communities, strengths) = self.strengths_into(partition);
        let mut scores = Array1::zeros(communities.len());
        for (community, into_community) in strengths.outer_iter().enumerate() {
            let members: Vec<usize> =
                (0..communities.len()).filter(|&node| communities[node] == community).collect();
            let inside = into_community.select(ndarray::Axis(0), &members);
            let (mean, deviation) = (inside.mean().unwrap_or(0.0), inside.std(0.0));
            for &node in members.iter().filter(|_| deviation > 1e-12 * mean) {
                scores[node] = (into_community[node] - mean) / deviation;
            }
        }
        scores
    }
}
