use std::fmt;

use chronnectome_graph::Graph;
use chronnectome_internal::{Reporter, TaskKey};
use chronnectome_metrics::Pairs;
use chronnectome_models::{
    Configuration, DoubleEdgeSwap, ErdosRenyi, MaslovSneppen, PartialRandomisation,
};
use chronnectome_stats::Progress;
use ndarray::{AsArray, Ix2};
use num_traits::Float;
use rand::distr::Distribution;

use super::StaticMeasures;
use super::inputs::present_regions;
use super::measures::index;
use crate::Error;
use crate::engine::Ensemble;
use crate::error::finite_list;

/// Static measures over thresholds, for a graph and for five null models.
///
/// Bayrak, Hövel and Vuksanović (2016), [Comparison of functional connectivity between empirical and randomized structural brain networks](https://doi.org/10.7287/peerj.preprints.1784v1).
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct StaticStudy {
    thresholds: Vec<f64>,
    draws: usize,
    pairs: Pairs,
    forbidden: Option<Graph>,
    seed: u64,
    reporter: Reporter,
}

/// Where a graph comes from. It displays in snake case, as `erdos_renyi`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum StaticSource {
    /// The thresholded matrix.
    Data,
    /// [`ErdosRenyi`] with as many edges.
    ErdosRenyi,
    /// [`DoubleEdgeSwap`].
    DoubleEdgeSwap,
    /// [`MaslovSneppen`].
    MaslovSneppen,
    /// [`Configuration`].
    Configuration,
    /// [`PartialRandomisation`].
    PartialRandomisation,
}

/// One source at one threshold.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StaticRow {
    /// The least probability that makes an edge.
    pub threshold: f64,
    /// The data, or a model.
    pub source: StaticSource,
    /// The measures, which for a model are means over its draws.
    pub measures: StaticMeasures,
    /// The [`small_world_index`](super::small_world_index) against the Erdős–Rényi row.
    pub small_world_index: Option<f64>,
}

impl fmt::Display for StaticSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Data => "data",
            Self::ErdosRenyi => "erdos_renyi",
            Self::DoubleEdgeSwap => "double_edge_swap",
            Self::MaslovSneppen => "maslov_sneppen",
            Self::Configuration => "configuration",
            Self::PartialRandomisation => "partial_randomisation",
        })
    }
}

impl Default for StaticStudy {
    fn default() -> Self {
        let thresholds = (2..=98).step_by(4).map(|percent| f64::from(percent) / 100.0).collect();
        Self {
            thresholds,
            draws: 20,
            pairs: Pairs::All,
            forbidden: None,
            seed: 0,
            reporter: Reporter::default(),
        }
    }
}

impl StaticStudy {
    /// The default settings, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the thresholds 0.02 to 0.98 by 0.04.
    pub fn thresholds(self, thresholds: impl IntoIterator<Item = f64>) -> Self {
        Self { thresholds: thresholds.into_iter().collect(), ..self }
    }

    /// Sets the draws of each model at each threshold, which are 20 by default.
    pub fn draws(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// Gives disconnected graphs a path length, which by default they lack.
    pub fn pairs(self, pairs: Pairs) -> Self {
        Self { pairs, ..self }
    }

    /// Sets where partial randomisation may make no edge. By default that is where the data have one.
    pub fn forbidden(self, mask: Graph) -> Self {
        Self { forbidden: Some(mask), ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as thresholds finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// A row for each threshold and source. Draws run in parallel.
    ///
    /// # Errors
    /// If the matrix is not square and symmetric, the mask has another size, or there are no
    /// thresholds or no draws.
    pub fn run<'a, A: Float + 'a>(
        &self,
        probabilities: impl AsArray<'a, A, Ix2>,
    ) -> Result<Vec<StaticRow>, Error> {
        finite_list("a threshold", "the number of thresholds", &self.thresholds)?;
        let (probabilities, mut rows) = (probabilities.into(), Vec::new());
        let present = present_regions(probabilities);
        let forbidden = match &self.forbidden {
            Some(mask) if mask.node_count() == probabilities.nrows() => {
                Some(mask.select_nodes(present.iter().copied())?)
            }
            other => other.clone(),
        };
        let stage = self.reporter.stage("thresholds", self.thresholds.len());
        for &threshold in &self.thresholds {
            let graph = Graph::from_weights(probabilities, threshold)?
                .select_nodes(present.iter().copied())?;
            let partial = PartialRandomisation::new(&graph, forbidden.as_ref().unwrap_or(&graph))?;
            let measured = [
                (StaticSource::Data, StaticMeasures::of(&graph, self.pairs)),
                self.mean(threshold, StaticSource::ErdosRenyi, ErdosRenyi::matching(&graph))?,
                self.mean(threshold, StaticSource::DoubleEdgeSwap, DoubleEdgeSwap::new(&graph))?,
                self.mean(threshold, StaticSource::MaslovSneppen, MaslovSneppen::new(&graph))?,
                self.mean(threshold, StaticSource::Configuration, Configuration::matching(&graph))?,
                self.mean(threshold, StaticSource::PartialRandomisation, partial)?,
            ];
            let parts = |of: StaticMeasures| (of.clustering, of.path_length);
            rows.extend(measured.map(|(source, measures)| StaticRow {
                threshold,
                source,
                measures,
                small_world_index: index(parts(measures), parts(measured[1].1)),
            }));
            stage.advance(1);
        }
        Ok(rows)
    }

    fn mean(
        &self,
        threshold: f64,
        source: StaticSource,
        model: impl Distribution<Graph> + Sync,
    ) -> Result<(StaticSource, StaticMeasures), Error> {
        let seed = TaskKey::new(self.seed, &source.to_string()).with_number(threshold).digest();
        let draws = Ensemble::new(self.draws)
            .seed(seed)
            .map(&model, |draw| StaticMeasures::of(draw, self.pairs))?;
        Ok((source, StaticMeasures::mean(&draws)))
    }
}
