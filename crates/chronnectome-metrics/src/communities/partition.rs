use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_internal::vectorised;
use ndarray::{Array1, Array2, ArrayView2};

use crate::Error;
use crate::error::require;

/// A community's label for each node at each step. Its measures are NaN for a lost node.
///
/// Bassett et al. (2011), [Dynamic reconfiguration of human brain networks during learning](https://doi.org/10.1073/pnas.1018985108).
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Partition {
    labels: Array2<i32>,
    run_starts: Vec<usize>,
}

impl Partition {
    /// From `[step, node]` labels. A negative one marks a gap.
    pub fn new(labels: ArrayView2<i32>) -> Self {
        Self {
            labels: Array2::from_shape_fn(labels.dim(), |cell| labels[cell].max(-1)),
            run_starts: Vec::new(),
        }
    }

    /// Marks these steps as the first of a run, so that no change is counted before them.
    #[must_use]
    pub fn with_run_starts(self, steps: impl IntoIterator<Item = usize>) -> Self {
        Self { run_starts: steps.into_iter().collect(), ..self }
    }

    /// The labels as `[step, node]`, which are −1 at an unobserved step or a lost node.
    pub fn labels(&self) -> ArrayView2<'_, i32> {
        self.labels.view()
    }

    /// The number of different labels.
    pub fn community_count(&self) -> usize {
        distinct(self.labels.iter())
    }

    /// The share of adjacent steps between which each node changes its label. No change is counted across a gap.
    pub fn flexibility(&self) -> Array1<f64> {
        let flexibility = self.labels.columns().into_iter().map(|node_labels| {
            let adjacent = (1..node_labels.len()).filter(|step| {
                node_labels[step - 1] >= 0
                    && node_labels[*step] >= 0
                    && !self.run_starts.contains(step)
            });
            adjacent.clone().filter(|&step| node_labels[step - 1] != node_labels[step]).count()
                as f64
                / adjacent.count() as f64
        });
        flexibility.collect()
    }

    /// For each node, (the labels that it ever has − 1) / (all labels − 1), which is NaN if there is one label.
    pub fn promiscuity(&self) -> Array1<f64> {
        let others = self.community_count() as f64 - 1.0;
        self.labels
            .columns()
            .into_iter()
            .map(|node_labels| {
                distinct(node_labels.iter())
                    .checked_sub(1)
                    .map_or(f64::NAN, |more| more as f64 / others)
            })
            .collect()
    }

    /// For each two nodes, the share of the steps in which they have one label, in O(steps × nodes²).
    pub fn allegiance(&self) -> Array2<f64> {
        let nodes = self.labels.ncols();
        let (mut together, mut present) = (vec![0u32; nodes * nodes], vec![0u32; nodes * nodes]);
        vectorised(
            #[inline(always)]
            || {
                for step in self
                    .labels
                    .as_slice()
                    .expect("it is in row-major order")
                    .chunks_exact(nodes.max(1))
                {
                    for (node, &node_label) in
                        step.iter().enumerate().filter(|(_, node_label)| **node_label >= 0)
                    {
                        for ((together, present), &other) in together[node * nodes..]
                            .iter_mut()
                            .zip(&mut present[node * nodes..])
                            .zip(step)
                        {
                            *together = together.wrapping_add(u32::from(node_label == other));
                            *present = present.wrapping_add(u32::from(other >= 0));
                        }
                    }
                }
            },
        );
        Array2::from_shape_fn((nodes, nodes), |(a, b)| {
            f64::from(together[a * nodes + b]) / f64::from(present[a * nodes + b])
        })
    }

    pub(crate) fn check_size(&self, weights: &WeightedTemporalGraph) -> Result<(), Error> {
        let (steps, nodes) = self.labels.dim();
        require(
            steps == weights.step_count(),
            "the partition's number of steps",
            steps as f64,
            "that of the weights",
        )?;
        require(
            nodes == weights.node_count(),
            "the partition's number of nodes",
            nodes as f64,
            "that of the weights",
        )
    }
}

fn distinct<'a>(labels: impl Iterator<Item = &'a i32>) -> usize {
    labels.filter(|&&label| label >= 0).collect::<std::collections::BTreeSet<_>>().len()
}

/// Each node's mean [allegiance](Partition::allegiance) to the other nodes of its system, or NaN if there
/// are none. `systems` has a number for each node.
///
/// # Errors
/// If the matrix does not have a row and a column for each.
pub fn recruitment(allegiance: ArrayView2<f64>, systems: &[usize]) -> Result<Array1<f64>, Error> {
    mean_allegiance(allegiance, systems, |system, other| system == other)
}

/// The same to the nodes of the other systems.
///
/// # Errors
/// As [`recruitment`].
pub fn integration(allegiance: ArrayView2<f64>, systems: &[usize]) -> Result<Array1<f64>, Error> {
    mean_allegiance(allegiance, systems, |system, other| system != other)
}

fn mean_allegiance(
    allegiance: ArrayView2<f64>,
    systems: &[usize],
    counts: fn(usize, usize) -> bool,
) -> Result<Array1<f64>, Error> {
    let nodes = systems.len();
    require(
        allegiance.dim() == (nodes, nodes),
        "the number of nodes with a system",
        nodes as f64,
        "that of the network",
    )?;
    let counted = |(other, node): (usize, usize)| {
        if other != node && counts(systems[node], systems[other]) {
            allegiance[(node, other)]
        } else {
            f64::NAN
        }
    };
    Ok(crate::weighted::over_time(&Array2::from_shape_fn((nodes, nodes), counted)))
}
