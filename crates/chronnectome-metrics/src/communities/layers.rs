//! A network as the modularity matrix of each observed step.

use chronnectome_graph::{WeightedTemporalGraph, raw};
use chronnectome_internal::memory;
use ndarray::Array2;

use super::Partition;
use crate::Error;
use crate::weighted::step::positive;

/// A *cell* is one node in one layer, at `layer * nodes + node`. Labels are a list with one for each cell.
pub(super) struct Layers {
    pub(super) nodes: usize,
    /// For each layer, A − γ k k / 2m with a diagonal of 0, in row-major order.
    pub(super) matrices: Vec<Vec<f64>>,
    pub(super) omega: f64,
    /// The mean over the cells of their positive weights' sum.
    pub(super) mean_strength: f64,
    /// The sum of the true diagonals, which no labels change.
    diagonal: f64,
    /// 2μ
    total: f64,
    /// A gain below this may be rounding, and moves for it could go round for ever.
    pub(super) rounding: f64,
    steps: Vec<usize>,
    present: Vec<usize>,
}

impl Layers {
    pub(super) fn of(
        weights: &WeightedTemporalGraph,
        gamma: f64,
        omega: f64,
    ) -> Result<Self, Error> {
        let (frame, pairs) = (raw::weights_frame(weights), raw::pair_count(weights.node_count()));
        let steps: Vec<usize> =
            (0..weights.step_count()).filter(|&step| frame.is_observed(step)).collect();
        let present: Vec<usize> =
            (0..weights.node_count()).filter(|&node| !frame.is_lost(node)).collect();
        let (nodes, mut matrices, mut diagonal, mut total) = (present.len(), Vec::new(), 0.0, 0.0);
        memory::check_bytes(
            "the modularity matrices",
            8.0 * steps.len() as f64 * (nodes as f64).powi(2),
        )?;
        for &step in &steps {
            let (step_weights, mut matrix) =
                (&raw::weights(weights)[step * pairs..], vec![0.0; nodes * nodes]);
            for (high, &node) in present.iter().enumerate() {
                for (low, &other) in present[..high].iter().enumerate() {
                    let weight = positive(step_weights[raw::pair_index(other, node)]);
                    (matrix[high * nodes + low], matrix[low * nodes + high]) = (weight, weight);
                }
            }
            let strengths: Vec<f64> =
                matrix.chunks_exact(nodes).map(|row| row.iter().sum()).collect();
            let sum: f64 = strengths.iter().sum();
            for (node, row) in matrix.chunks_exact_mut(nodes).enumerate().filter(|_| sum > 0.0) {
                let scale = gamma * strengths[node] / sum;
                for (entry, strength) in row.iter_mut().zip(&strengths) {
                    *entry -= scale * strength;
                }
                diagonal += std::mem::take(&mut row[node]);
            }
            total += sum;
            matrices.push(matrix);
        }
        if total == 0.0 {
            return Err(Error::NoPositiveWeight);
        }
        crate::error::require(total < 1e150, "the sum of the weights", total, "finite")?;
        let mean_strength = total / (nodes * steps.len()) as f64;
        total += 2.0 * omega * (nodes * (steps.len() - 1)) as f64;
        let rounding = 1e-12 * total * gamma.max(1.0);
        Ok(Self {
            nodes,
            matrices,
            omega,
            mean_strength,
            diagonal,
            total,
            rounding,
            steps,
            present,
        })
    }

    pub(super) fn cell_count(&self) -> usize {
        self.nodes * self.matrices.len()
    }

    pub(super) fn modularity(&self, labels: &[usize]) -> f64 {
        let mut sum = 0.0;
        for (matrix, layer_labels) in self.matrices.iter().zip(labels.chunks_exact(self.nodes)) {
            for (node, row) in matrix.chunks_exact(self.nodes).enumerate() {
                sum += row[..node]
                    .iter()
                    .zip(layer_labels)
                    .map(|(&entry, &label)| if label == layer_labels[node] { entry } else { 0.0 })
                    .sum::<f64>();
            }
        }
        let kept =
            labels.iter().zip(&labels[self.nodes..]).filter(|(now, next)| now == next).count();
        (2.0 * sum + self.diagonal + 2.0 * self.omega * kept as f64) / self.total
    }

    /// The labels among the gaps of the `weights`.
    pub(super) fn partition(&self, labels: &[usize], weights: &WeightedTemporalGraph) -> Partition {
        let mut all = Array2::from_elem((weights.step_count(), weights.node_count()), -1);
        for (cell, label) in renumbered(labels.iter().copied()).into_iter().enumerate() {
            all[(self.steps[cell / self.nodes], self.present[cell % self.nodes])] = label as i32;
        }
        Partition::new(all.view()).with_run_starts(weights.run_starts().iter().copied())
    }

    /// The reverse, or `None` if a cell lacks its label.
    pub(super) fn labels(&self, partition: &Partition) -> Option<Vec<usize>> {
        let cells =
            self.steps.iter().flat_map(|&step| self.present.iter().map(move |&node| (step, node)));
        cells.map(|cell| usize::try_from(partition.labels()[cell]).ok()).collect()
    }
}

/// A number for each value, from 0 in the order of their first appearance.
pub(super) fn renumbered(values: impl Iterator<Item = usize>) -> Vec<usize> {
    let (mut numbers, mut count) = (Vec::new(), 0);
    let number = |value: usize| {
        numbers.resize(numbers.len().max(value + 1), None);
        *numbers[value].get_or_insert_with(|| {
            count += 1;
            count - 1
        })
    };
    values.map(number).collect()
}
