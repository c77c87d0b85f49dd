//! Temporal scale-freeness: a power-law tail of the degrees within steps, and also of their sums over the steps.

use std::collections::BTreeMap;
use std::fmt;

use chronnectome_graph::{TemporalGraph, TemporalNetwork};
use chronnectome_metrics::node_degree;
use chronnectome_stats::{PowerLawTail, critical_t, mean, quantile, standard_deviation};

/// The average degree at which tails are fitted. A denser network leaves its hubs no room.
pub(super) const DEGREE: f64 = 4.0;
const KINDS: [&str; 2] = ["instant", "sustained"];

/// Each degree with how often it occurs.
type Counts = Vec<(usize, usize)>;

/// For each kind of degree, its fit and its counts.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Tails(pub(super) [(Option<PowerLawTail>, Counts); 2]);

impl Tails {
    pub(super) fn of(network: &TemporalGraph) -> Self {
        let present: Vec<usize> =
            (0..network.node_count()).filter(|node| !network.lost_nodes().contains(node)).collect();
        let (mut instant, mut sustained) = (Vec::new(), vec![0; present.len()]);
        for (_, snapshot) in network
            .snapshots()
            .iter()
            .enumerate()
            .filter(|(step, _)| network.unobserved_steps().binary_search(step).is_err())
        {
            let degrees = node_degree(snapshot);
            instant.extend(present.iter().map(|&node| degrees[node]));
            for (sum, &node) in sustained.iter_mut().zip(&present) {
                *sum += degrees[node];
            }
        }
        Self([instant, sustained].map(|mut degrees| {
            degrees.sort_unstable();
            (
                PowerLawTail::fit(degrees.iter().copied()),
                degrees.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect(),
            )
        }))
    }
}

/// What some networks' tails say. It displays in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Half or more of the tails are [too short](PowerLawTail::is_too_short).
    TooShort,
    /// A power law fits better than an exponential, and in the median network not clearly worse than a log-normal.
    PowerLaw,
    /// It does not.
    Other,
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TooShort => "too short to tell",
            Self::PowerLaw => "consistent with a power law",
            Self::Other => "no power law",
        })
    }
}

/// The tails of the subjects, or of a model's draws, at an average degree of 4.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TailSummary {
    /// `data`, or a model's name.
    pub model: &'static str,
    /// `instant` for the degrees within steps, or `sustained` for their sums over the steps.
    pub kind: &'static str,
    /// Each network's fit, if it has one.
    pub fits: Vec<Option<PowerLawTail>>,
    /// Each degree, rising, with the share of all networks' degrees that are at least as large.
    pub survival: Vec<(usize, f64)>,
}

impl TailSummary {
    pub(super) fn of(model: &'static str, all: &[&Tails]) -> [Self; 2] {
        [0, 1].map(|kind| {
            let mut counts = BTreeMap::<usize, usize>::new();
            for &(degree, count) in all.iter().flat_map(|tails| &tails.0[kind].1) {
                *counts.entry(degree).or_default() += count;
            }
            let total: usize = counts.values().sum();
            let mut left = total;
            let survival = counts.into_iter().map(|(degree, count)| {
                left -= count;
                (degree, (left + count) as f64 / total as f64)
            });
            Self {
                model,
                kind: KINDS[kind],
                fits: all.iter().map(|tails| tails.0[kind].0).collect(),
                survival: survival.collect(),
            }
        })
    }

    /// The mean of a number over the networks, and the ends of its 95 % interval. A network's steps are not independent, so
    /// only the networks tell the uncertainty.
    pub fn mean(&self, number: impl Fn(&PowerLawTail) -> f64) -> [f64; 3] {
        let values: Vec<f64> = self.fits.iter().flatten().map(number).collect();
        let (middle, spread) =
            (mean(&values).unwrap_or(f64::NAN), standard_deviation(&values).unwrap_or(f64::NAN));
        let reach =
            critical_t(values.len().saturating_sub(1)) * spread / (values.len() as f64).sqrt();
        [middle, middle - reach, middle + reach]
    }

    /// The share of the networks whose tail is too short.
    pub fn too_short(&self) -> f64 {
        self.fits.iter().filter(|fit| fit.is_none_or(|fit| fit.is_too_short())).count() as f64
            / self.fits.len() as f64
    }

    /// The verdict.
    pub fn shape(&self) -> Shape {
        // A log-normal has one more parameter, which by chance gains under 1.92 in 95 % of samples.
        let losses: Vec<f64> = self
            .fits
            .iter()
            .flatten()
            .map(|fit| -fit.against_log_normal * fit.count as f64)
            .collect();
        if self.too_short() >= 0.5 {
            return Shape::TooShort;
        }
        let beats_exponential = self.mean(|fit| fit.against_exponential)[1] > 0.0;
        let needs_no_cutoff = quantile(&losses, 0.5).is_some_and(|loss| loss < 1.92);
        if beats_exponential && needs_no_cutoff { Shape::PowerLaw } else { Shape::Other }
    }
}
