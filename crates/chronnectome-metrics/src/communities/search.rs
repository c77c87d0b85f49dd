use std::collections::BTreeMap;

use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_internal::{Keyed, TaskKey, interrupt};
use ndarray::{Array1, Array2};
use rayon::prelude::*;

use super::Partition;
use super::layers::Layers;
use super::optimise::optimise;
use crate::Error;
use crate::error::require;
use crate::weighted::over_time;
use crate::weighted::step::{Step, positive};

/// Finds communities over time. See the [module](super) for what it optimises.
///
/// Many partitions are nearly as good as the best, so each measure is averaged over several runs. A run
/// takes a few rounds of O(steps × nodes²), and runs are parallel.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct CommunitySearch {
    gamma: f64,
    omega: f64,
    runs: usize,
    seed: u64,
}

/// What a [`CommunitySearch`] found. A node's measures are means over the runs, and are NaN if it is lost.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Communities {
    /// The partition with the highest modularity.
    pub best: Partition,
    /// That modularity.
    pub modularity: f64,
    /// The label that most runs give each node at each step, once each of their communities is named
    /// after the best run's that it overlaps most.
    pub consensus: Partition,
    /// Each run's modularity.
    pub run_modularities: Vec<f64>,
    /// Each run's mean flexibility, whose spread shows how arbitrary one optimum is.
    pub run_flexibilities: Vec<f64>,
    /// The mean number of communities.
    pub community_count: f64,
    /// See [`Partition::flexibility`].
    pub flexibility: Array1<f64>,
    /// See [`Partition::promiscuity`].
    pub promiscuity: Array1<f64>,
    /// The mean over time of [`step_participation`](crate::weighted::step_participation).
    pub participation: Array1<f64>,
    /// The mean over time of [`step_within_module_z`](crate::weighted::step_within_module_z).
    pub within_module_z: Array1<f64>,
    /// See [`Partition::allegiance`].
    pub allegiance: Array2<f64>,
}

impl Default for CommunitySearch {
    fn default() -> Self {
        Self { gamma: 1.0, omega: 1.0, runs: 100, seed: 0 }
    }
}

impl CommunitySearch {
    /// 100 runs with γ = ω = 1, and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the resolution. A larger one gives smaller communities.
    pub fn gamma(self, gamma: f64) -> Self {
        Self { gamma, ..self }
    }

    /// Sets the coupling between steps. A larger one gives fewer changes.
    pub fn omega(self, omega: f64) -> Self {
        Self { omega, ..self }
    }

    /// Sets the number of runs.
    pub fn runs(self, runs: usize) -> Self {
        Self { runs, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The modularity Q of any partition.
    ///
    /// # Errors
    /// As [`run`](Self::run), or if the partition has another size or lacks a label outside the gaps.
    pub fn modularity(
        &self,
        weights: &WeightedTemporalGraph,
        partition: &Partition,
    ) -> Result<f64, Error> {
        partition.check_size(weights)?;
        let layers = self.layers(weights)?;
        let labels = layers.labels(partition).ok_or(Error::Parameter {
            name: "a label outside the gaps",
            value: -1.0,
            accepted: "at least 0",
        })?;
        Ok(layers.modularity(&labels))
    }

    /// Runs the search.
    ///
    /// # Errors
    /// If γ or ω is negative or not finite, the runs are not from 1 to 10⁶, no weight is positive, or the
    /// matrices would exceed 8 GiB.
    pub fn run(&self, weights: &WeightedTemporalGraph) -> Result<Communities, Error> {
        let layers = self.layers(weights)?;
        chronnectome_internal::memory::check_bytes(
            "the runs' labels",
            12.0 * self.runs as f64 * (weights.step_count() * weights.node_count()) as f64,
        )?;
        let run = |run: usize| {
            interrupt::check();
            optimise(&layers, &mut TaskKey::new(self.seed, "communities").with_index(run).stream())
        };
        let (run_modularities, labels): (Vec<f64>, Vec<Vec<usize>>) =
            (0..self.runs).into_par_iter().map(run).unzip();
        let best = (0..self.runs).fold(0, |best, run| {
            if run_modularities[run] > run_modularities[best] { run } else { best }
        });
        let consensus = layers.partition(&majority(&labels, &labels[best]), weights);
        let partitions: Vec<Partition> =
            labels.iter().map(|run_labels| layers.partition(run_labels, weights)).collect();
        drop(layers);

        let (nodes, runs) = (weights.node_count(), self.runs as f64);
        let by_run = |measure: fn(&Partition) -> Array1<f64>| {
            let values = partitions.iter().flat_map(measure).collect();
            Array2::from_shape_vec((self.runs, nodes), values).expect("each run has each node")
        };
        let [mut participation, mut within_module_z] =
            [(); 2].map(|()| Array2::from_elem((weights.step_count(), nodes), f64::NAN));
        for step in Step::each(weights, positive) {
            interrupt::check();
            let each: Vec<_> = partitions
                .par_iter()
                .map(|partition| (step.participation(partition), step.within_module_z(partition)))
                .collect();
            for (place, &node) in step.nodes.iter().enumerate() {
                participation[(step.index, node)] =
                    each.iter().map(|of_run| of_run.0[place]).sum::<f64>() / runs;
                within_module_z[(step.index, node)] =
                    each.iter().map(|of_run| of_run.1[place]).sum::<f64>() / runs;
            }
        }
        let flexibility = by_run(Partition::flexibility);
        Ok(Communities {
            best: partitions[best].clone(),
            modularity: run_modularities[best],
            consensus,
            run_modularities,
            run_flexibilities: over_time(&flexibility.t().to_owned()).to_vec(),
            community_count: partitions
                .iter()
                .map(|partition| partition.community_count() as f64)
                .sum::<f64>()
                / runs,
            flexibility: over_time(&flexibility),
            promiscuity: over_time(&by_run(Partition::promiscuity)),
            participation: over_time(&participation),
            within_module_z: over_time(&within_module_z),
            allegiance: partitions
                .iter()
                .fold(Array2::zeros((nodes, nodes)), |sum, partition| sum + partition.allegiance())
                / runs,
        })
    }

    fn layers(&self, weights: &WeightedTemporalGraph) -> Result<Layers, Error> {
        self.check()?;
        Layers::of(weights, self.gamma, self.omega)
    }

    /// Refuses settings that suit no network.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        require((0.0..1e100).contains(&self.gamma), "gamma", self.gamma, "finite and at least 0")?;
        require((0.0..1e100).contains(&self.omega), "omega", self.omega, "finite and at least 0")?;
        require(
            (1..=1_000_000).contains(&self.runs),
            "the number of runs",
            self.runs as f64,
            "from 1 to 1,000,000",
        )
    }
}

fn majority(runs: &[Vec<usize>], best: &[usize]) -> Vec<usize> {
    // The lowest label wins a tie, unless the `favourite` is in it.
    let winner = |votes: &BTreeMap<usize, usize>, favourite: Option<usize>| {
        votes
            .iter()
            .rev()
            .max_by_key(|&(&label, &count)| (count, Some(label) == favourite))
            .map_or(0, |(&label, _)| label)
    };
    let mut votes = vec![BTreeMap::new(); best.len()];
    for labels in runs {
        let mut overlaps = vec![BTreeMap::new(); labels.iter().max().map_or(0, |last| last + 1)];
        for (&label, &other) in labels.iter().zip(best) {
            *overlaps[label].entry(other).or_default() += 1;
        }
        let renamed: Vec<usize> = overlaps.iter().map(|overlap| winner(overlap, None)).collect();
        for (cell_votes, &label) in votes.iter_mut().zip(labels) {
            *cell_votes.entry(renamed[label]).or_default() += 1;
        }
    }
    votes.iter().zip(best).map(|(cell_votes, &label)| winner(cell_votes, Some(label))).collect()
}

#[doc(hidden)]
impl Keyed for CommunitySearch {
    fn mix_into(&self, key: TaskKey) -> TaskKey {
        let Self { gamma, omega, runs, seed } = *self;
        key.with_numbers([gamma, omega]).with_index(runs).with(seed)
    }
}
